//! A file has a graph, a `main` or processes, and only the items that go with that.

use crate::syntax::ast::{Item, ItemKind};
use crate::syntax::{Cause, Code, Diagnostic, Span};

/// How a file says what comes after what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Graph,
    Main,
    Processes,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Form::Graph => "graph",
            Form::Main => "main",
            Form::Processes => "processes",
        }
    }
}

/// Reports the first item that does not go with the form.
pub fn check_form(items: &[Item], diagnostics: &mut Vec<Diagnostic>) -> Form {
    let first = |is_wanted: fn(&ItemKind) -> bool| items.iter().find(|item| is_wanted(&item.kind));
    if let Some(main) = first(|kind| matches!(kind, ItemKind::Main(_))) {
        diagnostics.extend(items.iter().find_map(|item| beside_main(item, main)));
        return Form::Main;
    } else if let Some(ItemKind::Process(process)) =
        first(|kind| matches!(kind, ItemKind::Process(_))).map(|item| &item.kind)
    {
        diagnostics.extend(items.iter().find_map(|item| beside_processes(item, process.name.span)));
        return Form::Processes;
    }
    let procedure = first(|kind| matches!(kind, ItemKind::Procedure(_)));
    if let Some(Item { kind: ItemKind::Procedure(procedure), .. }) = procedure
        && first(|kind| matches!(kind, ItemKind::Graph { .. })).is_some()
    {
        let fix = "write a `main` in place of the graph, or make this an `op` or a `fn`";
        let diagnostic = Diagnostic::new(Code::Syntax, procedure.name.span, "a graph cannot call a `proc`");
        diagnostics.push(diagnostic.fix(fix).caused_by(Cause::ProcedureInGraph));
    }
    Form::Graph
}

fn beside_main(item: &Item, main: &Item) -> Option<Diagnostic> {
    let word = Span { start: main.span.start, end: main.span.start + "main".len() as u32 };
    let fix = match &item.kind {
        ItemKind::Operation { .. } => "write a `proc`, and call it",
        ItemKind::Predicate { .. } => "write a `fn` or a `proc` that gives a `Bool`",
        ItemKind::Intake { .. } => "take the first input with `main(x)`, and later ones with `ask`",
        ItemKind::Outlet { .. } => "give the last output with `return`, and earlier ones with `ask`",
        ItemKind::Graph { .. } => "remove one of them",
        ItemKind::Process(process) => {
            let diagnostic =
                Diagnostic::new(Code::Syntax, process.name.span, "a file has `main` or processes, and not both");
            let fix = "all processes start by themselves: make `main` one more, or set the fields up in `ini(x) { … }`";
            return Some(diagnostic.related(word, "it has `main`").fix(fix));
        }
        _ => return None,
    };
    let message = "a file with `main` has no `graph`, `ini`, `fin`, `inp`, `outp`, `op` or `pred`";
    Some(Diagnostic::new(Code::Syntax, item.span, message).related(word, "it has `main`").fix(fix))
}

fn beside_processes(item: &Item, process: Span) -> Option<Diagnostic> {
    let fix = match &item.kind {
        _ if goes_with_processes(item) => return None,
        ItemKind::Operation { .. } => "write a `proc` and call it, or put its body in `atomic { … }`",
        ItemKind::Predicate { .. } => "write a `fn` that gives a `Bool`",
        ItemKind::Graph { .. } => "remove one of them",
        _ => "processes take one input with `ini` and give one output with `fin`; model a user as one more process",
    };
    let message = "a file with processes has no `graph`, `inp`, `outp`, `op` or `pred`";
    Some(Diagnostic::new(Code::Syntax, item.span, message).related(process, "it has this process").fix(fix))
}

pub fn goes_with_processes(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Operation { .. } | ItemKind::Predicate { .. } | ItemKind::Graph { .. } => false,
        ItemKind::Intake { names, .. } => names.iter().all(|name| &*name.text == "ini"),
        ItemKind::Outlet { name, .. } => &*name.text == "fin",
        _ => true,
    }
}
