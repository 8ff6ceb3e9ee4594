//! Checks what asks where a run is: `@place`, `P[0]@place`, `P[0].x` and `ended`.

use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use super::definitions::Named;
use super::invocation::Barrier;
use super::{Checker, Expected, Meaning};
use crate::interpretation::tree::{
    ExprId, ExprKind, Family, FieldId, NamedPlace, NamedProcess, ProcedureId, SymbolId, Whereabouts,
};
use crate::syntax::ast::{self, Name};
use crate::syntax::{ALWAYS, Code, Diagnostic, Span, nearest};
use crate::value::Type;

pub const ENDED: &str = "ended";

/// The vertices of a place, in order, or why there is no such place.
pub type PlaceFinder = Box<dyn Fn(&str) -> Result<Box<[SymbolId]>, String> + Send + Sync>;

/// The places that expressions name. Those of the file wait until it has a graph.
#[derive(Default)]
pub struct Places {
    /// The routine that each label is in.
    pub(super) labels: HashMap<Box<str>, ProcedureId>,
    waiting: Mutex<Vec<Arc<NamedPlace>>>,
    finder: Option<PlaceFinder>,
}

impl Places {
    pub fn are_none(&self) -> bool {
        self.waiting.lock().expect("nothing panics while it is locked").is_empty()
    }

    /// Gives the places of the file their vertices, and keeps `finder` for expressions from outside it.
    pub fn settle(&mut self, finder: PlaceFinder, diagnostics: &mut Vec<Diagnostic>) {
        self.finder = Some(finder);
        let waiting = std::mem::take(self.waiting.get_mut().expect("nothing panics while it is locked"));
        diagnostics.extend(waiting.iter().filter_map(|place| self.find(place).err()));
    }

    fn find(&self, place: &Arc<NamedPlace>) -> Result<(), Diagnostic> {
        let Some(finder) = &self.finder else {
            self.waiting.lock().expect("nothing panics while it is locked").push(place.clone());
            return Ok(());
        };
        let vertices = match finder(&place.name.text) {
            Ok(vertices) => vertices,
            // No run reaches its statement, which has been dropped.
            Err(_) if self.labels.contains_key(&place.name.text) => Box::default(),
            Err(message) => return Err(Diagnostic::new(Code::Name, place.name.span, message)),
        };
        place.vertices.get_or_init(|| vertices);
        Ok(())
    }
}

impl Checker<'_> {
    /// Whether this is a claim, or an expression from outside the file about a state.
    pub(super) fn sees_control(&self) -> bool {
        self.fields.is_some() && matches!(self.barrier, Some(Barrier::Claim | Barrier::View | Barrier::Outside))
    }

    pub(super) fn add_whereabouts(&mut self, asked: Whereabouts, ty: Type, span: Span) -> ExprId {
        self.note_new_form();
        self.add(ExprKind::Whereabouts(Box::new(asked)), ty, span)
    }

    /// `what` starts the message.
    fn refuse_outside_claims(&mut self, code: Code, what: &str, span: Span) -> ExprId {
        let message = format!("{what} only in an invariant, a property or the debugger");
        self.refuse(Diagnostic::new(code, span, message).fix("keep what a step must know in a field"))
    }

    pub(super) fn named_place(&mut self, name: &Name) -> Arc<NamedPlace> {
        let place = Arc::new(NamedPlace { name: name.clone(), vertices: OnceLock::new() });
        if let Err(unknown) = self.definitions.places.find(&place) {
            self.report(unknown);
        }
        place
    }

    pub(super) fn at(&mut self, process: Option<&ast::Expr>, place: &Name, span: Span) -> ExprId {
        self.record_mention(place.span, Meaning::Place);
        if !self.sees_control() {
            return self.refuse_outside_claims(Code::Syntax, "`@` asks where the run is, and can stand", span);
        } else if self.barrier != Some(Barrier::Outside) && place.text.starts_with(|first: char| first.is_ascii_digit())
        {
            let diagnostic = Diagnostic::new(Code::Name, place.span, "a line number is a place only in a command");
            return self.refuse(diagnostic.fix("put a label before the statement, as in `wait: …`, and write `@wait`"));
        }
        let process = match process {
            None => None,
            Some(written) if self.names_process(written) => match self.named_process(written) {
                Some(process) => Some(process),
                None => return self.add_error(span),
            },
            Some(written) => return self.refuse_as_process(written),
        };
        let owner = self.definitions.places.labels.get(&place.text);
        let owner = owner.and_then(|&routine| self.definitions.headings[routine].family.as_ref());
        if let Some((NamedProcess { family, .. }, owner)) = process.as_ref().zip(owner)
            && owner.routine != family.routine
        {
            let message =
                format!("`{}` is a label of `{}`, so `{}` is never there", place.text, owner.name, family.name);
            return self.refuse(Diagnostic::new(Code::Name, place.span, message));
        }
        let place = self.named_place(place);
        self.add_whereabouts(Whereabouts::At { process, place }, Type::Bool, span)
    }

    fn refuse_as_process(&mut self, written: &ast::Expr) -> ExprId {
        if self.ty_of(written) == Type::Hole {
            return self.add_error(written.span);
        }
        let diagnostic = Diagnostic::new(Code::Type, written.span, "only a process can stand before `@`");
        self.refuse(diagnostic.fix(match &written.kind {
            ast::ExprKind::List { elements } if elements.is_empty() => ALWAYS,
            _ => "write `P@place` or `P[0]@place`, or `@place` for the run or any process",
        }))
    }

    fn ty_of(&mut self, written: &ast::Expr) -> Type {
        let checked = self.expression(written);
        self.ty(checked)
    }

    fn family_called(&self, written: &ast::Expr) -> Option<&Arc<Family>> {
        let ast::ExprKind::Name(name) = &written.kind else { return None };
        let Named::Process(routine) = self.definitions.value(name).filter(|_| self.scope.get(name).is_none())? else {
            return None;
        };
        self.definitions.headings[routine].family.as_ref()
    }

    /// Whether it is `P` or `P[…]`, for the name of a process.
    pub(super) fn names_process(&self, written: &ast::Expr) -> bool {
        let root = if let ast::ExprKind::Index { collection, .. } = &written.kind { collection } else { written };
        self.family_called(root).is_some()
    }

    /// For what `names_process`. `None` has been reported.
    fn named_process(&mut self, written: &ast::Expr) -> Option<NamedProcess> {
        let (root, key) = match &written.kind {
            ast::ExprKind::Index { collection, key } => (&**collection, Some(key)),
            _ => (written, None),
        };
        let family = self.family_called(root)?.clone();
        self.record_mention(root.span, Meaning::Value);
        let name = &family.name;
        let (message, fix) = match (key, &family.key_type) {
            (None, None) => return Some(NamedProcess { family, key: None }),
            (Some(key), Some(ty)) => {
                self.tainted |= ty.has_holes();
                return Some(NamedProcess { key: Some(self.expect(key, ty)), family });
            }
            (Some(_), None) => (format!("`{name}` is one process, and has no index"), format!("write `{name}`")),
            (None, Some(_)) => {
                let first = family.keys.first().map_or(format!("{name}[…]"), |key| family.name_of(key));
                (format!("`{name}` is a family of processes"), format!("say which, as in `{first}`"))
            }
        };
        self.report(Diagnostic::new(Code::Type, written.span, message).fix(fix));
        None
    }

    /// `process` is one that `names_process`.
    pub(super) fn local_of_process(&mut self, process: &ast::Expr, local: &Name, span: Span) -> ExprId {
        let Some(fields) = self.fields.filter(|_| self.sees_control()) else {
            return self.refuse_outside_claims(Code::Name, "the local of a process can be read from outside it", span);
        };
        let Some(process) = self.named_process(process) else { return self.add_error(span) };
        let own = self.definitions.headings[process.family.routine].variables.clone().map(FieldId::from);
        let variables: Box<[FieldId]> = own.clone().filter(|&field| fields[field].name == *local.text).collect();
        let declaration = |field: FieldId| fields[field].variable?.span;
        self.record(|findings| {
            let declarations = variables.iter().copied().filter_map(declaration);
            findings.mentions.extend(declarations.map(|declaration| (local.span, Meaning::Local { declaration })));
        });
        self.record_expected(local.span, || Expected::LocalOfProcess {
            locals: own.clone().filter_map(declaration).collect(),
        });
        let (family, name) = (&process.family.name, &local.text);
        if variables.is_empty() {
            if self.definitions.may_be_skipped(name) {
                return self.add_error(span);
            }
            let unknown = Diagnostic::new(Code::Name, local.span, format!("`{family}` has no local `{name}`"));
            return self.refuse(match nearest(name, own.take(200).map(|field| fields[field].name.as_str())) {
                _ if self.definitions.places.labels.contains_key(name) => {
                    unknown.fix(format!("for the label, write `@{name}`"))
                }
                None if self.definitions.value(name).is_some() => {
                    unknown.fix(format!("all processes share it: write `{name}`"))
                }
                near => unknown.suggest(near),
            });
        }
        let Some(ty) = variables.iter().try_fold(Type::Hole, |ty, &field| ty.join(&fields[field].ty)) else {
            let message = format!("`{family}` has several locals called `{name}`, of different types");
            return self.refuse(Diagnostic::new(Code::Type, local.span, message).fix("rename one of them"));
        };
        self.tainted |= ty.has_holes();
        self.add_whereabouts(Whereabouts::Local { process, name: name.clone(), variables }, ty, span)
    }

    /// For the name of a process where a value is needed.
    pub(super) fn refuse_process_as_value(&mut self, name: &str, routine: ProcedureId, span: Span) -> ExprId {
        let is_family =
            self.definitions.headings[routine].family.as_ref().is_some_and(|family| family.key_type.is_some());
        let one = if is_family { format!("{name}[i]") } else { name.into() };
        let fix = if self.sees_control() {
            format!("ask where it is with `{one}@LABEL`, or for a local with `{one}.x`")
        } else {
            "processes share the fields, and nothing else".into()
        };
        self.refuse(Diagnostic::new(Code::Type, span, format!("`{name}` is a process, and has no value")).fix(fix))
    }
}
