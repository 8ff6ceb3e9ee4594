//! Where labels may stand, and what they may be called.

use foldhash::HashMap;

use super::definitions::defined_twice;
use crate::interpretation::tree::is_name_of_unlabelled_arm;
use crate::limits;
use crate::syntax::ast::{Item, ItemKind, Name, Statement, StatementKind};
use crate::syntax::{Code, Diagnostic, Span};

/// How far a block goes.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// Each statement has a vertex.
    Steps,
    OneStep,
    /// The same, and its first statement may name it.
    ArmInOneStep,
}

struct Labels<'a> {
    seen: HashMap<&'a str, Span>,
    diagnostics: Vec<Diagnostic>,
}

pub fn check_labels(items: &[Item]) -> Vec<Diagnostic> {
    let mut labels = Labels { seen: HashMap::default(), diagnostics: vec![] };
    for item in items {
        if let ItemKind::Procedure(procedure) = &item.kind
            && &*procedure.name.text == "main"
        {
            let diagnostic = Diagnostic::new(Code::Name, procedure.name.span, "a `proc` cannot be called `main`");
            labels.diagnostics.push(diagnostic.fix("write `main { … }` without `proc`, or choose another name"));
        }
    }
    for item in items {
        labels.block(item.statements(), if item.is_routine() { Extent::Steps } else { Extent::OneStep });
    }
    labels.diagnostics
}

/// Why no label can have this name.
fn objection(name: &str) -> Option<&'static str> {
    match name {
        "process" | "where" => Some("it is a word of the language"),

        _ if is_name_of_unlabelled_arm(name) => Some("an arm without a label has such a name"),
        _ => None,
    }
}

impl<'a> Labels<'a> {
    fn block(&mut self, statements: &'a [Statement], extent: Extent) {
        for (position, written) in statements.iter().enumerate() {
            let statement = written.unlabelled();
            if let StatementKind::Labelled { label, .. } = &written.kind
                && self.diagnostics.len() < limits::DIAGNOSTICS
            {
                let may_stand = extent == Extent::Steps || extent == Extent::ArmInOneStep && position == 0;
                let flaw = self.flaw(label, statement, may_stand);
                self.diagnostics.extend(flaw);
            }
            let inner = match (&statement.kind, extent) {
                (StatementKind::Atomic { .. }, _) => Extent::OneStep,
                (_, Extent::Steps) => Extent::Steps,
                (StatementKind::Either { .. }, _) => Extent::ArmInOneStep,
                _ => Extent::OneStep,
            };
            for block in statement.blocks() {
                self.block(block, inner);
            }
        }
    }

    fn flaw(&mut self, label: &'a Name, statement: &Statement, may_stand: bool) -> Option<Diagnostic> {
        let Name { text, span } = label;
        if let Some(reason) = objection(text) {
            let message = format!("a label cannot be called `{text}`: {reason}");
            return Some(Diagnostic::new(Code::Name, *span, message).fix("choose another name"));
        } else if let Some(first) = self.seen.insert(text, *span) {
            return Some(defined_twice(label, first));
        }
        let (message, fix) = match statement.kind {
            _ if !may_stand => {
                ("within one step, a label may only start an arm of `either`", "remove it, or put it on the whole step")
            }
            StatementKind::Break | StatementKind::Continue => (
                "`break` and `continue` are no steps, so they take no label",
                "remove it, or put it on a `skip` before this",
            ),
            _ => return None,
        };
        Some(Diagnostic::new(Code::Syntax, *span, message).fix(fix))
    }
}
