//! Checks views. Their names may be locals, so each is checked wherever it could mean something else.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::definitions::defined_twice;
use super::invocation::Barrier;
use super::{Checker, Definitions, Evaluator, Fields};
use crate::interpretation::tree::{ExprBody, FieldId, Live};
use crate::syntax::ast::{self, Item, ItemKind};
use crate::syntax::{Code, Diagnostic};

/// Where a file has more variables with the names that a view uses, it is hidden at the further ones.
const MOST_SCOPES: usize = 200;

pub struct CheckedView {
    pub name: String,
    /// The variables whose names it uses.
    pub mentioned: HashSet<FieldId>,
    /// By the innermost of those that is live, for each scope in which it has no error.
    pub readings: Vec<(Live, Arc<ExprBody>)>,
}

/// In the order of the file. A view has an error only if it fits no scope.
pub(super) fn check_views(
    items: &[Item],
    definitions: &Definitions,
    fields: &Fields,
    evaluator: &mut dyn Evaluator,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<CheckedView> {
    let mut spans = HashMap::default();
    let mut views = vec![];
    for item in items {
        let ItemKind::View(ast::View { name, value }) = &item.kind else { continue };
        definitions.note_new_form();
        diagnostics.extend(spans.insert(&name.text, name.span).map(|first| defined_twice(name, first)));
        let mentioned = mentioned_variables(value, fields);
        let scopes = std::iter::once(Live::default()).chain(mentioned.iter().copied().map(Live::from));
        let mut readings = vec![];
        let mut attempts = vec![];
        for live in scopes.take(MOST_SCOPES) {
            let mut checker = Checker::new(definitions, Some(fields), evaluator);
            checker.barrier = Some(Barrier::View);
            checker.reveal_variables(live);
            let result = checker.expression(value);
            let body = checker.finish_expression(vec![], result);
            if !checker.tainted {
                readings.push((live, Arc::new(body)));
            }
            attempts.push(checker.diagnostics);
        }
        diagnostics.extend(attempts.into_iter().min_by_key(|messages| badness(messages)).into_iter().flatten());
        views.push(CheckedView { name: name.text.to_string(), mentioned: mentioned.into_iter().collect(), readings });
    }
    views
}

/// Where the fewest names are unknown, an error is most likely the real one.
fn badness(messages: &[Diagnostic]) -> (usize, usize) {
    let errors = || messages.iter().filter(|message| message.is_error());
    (errors().filter(|error| error.code == Code::Name).count(), errors().count())
}

fn mentioned_variables(value: &ast::Expr, fields: &Fields) -> Vec<FieldId> {
    let mut names = HashSet::default();
    value.find(&mut |expr| {
        if let ast::ExprKind::Name(name) = &expr.kind {
            names.insert(name.to_string());
        }
        false
    });
    let variables = fields.iter_enumerated().filter(|(_, field)| field.variable.is_some());
    variables.filter(|(_, field)| names.contains(&field.name)).map(|(id, _)| id).collect()
}
