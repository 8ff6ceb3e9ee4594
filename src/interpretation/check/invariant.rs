//! Checks invariants, which may name each other in any order.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use foldhash::HashMap;

use super::definitions::defined_twice;
use super::file::Domains;
use super::invocation::Barrier;
use super::{Checker, Definitions, Evaluator, Meaning};
use crate::interpretation::tree::{ExprBody, ExprId, ExprKind, Live, Whereabouts};
use crate::limits;
use crate::sort::Sort;
use crate::syntax::ast::{self, Item, ItemKind, Name};
use crate::syntax::{Code, Diagnostic, Span, nearest};
use crate::value::Type;

#[derive(Clone)]
pub struct Invariant {
    pub name: String,
    /// What follows `at`, without spaces. It is for the graph to say what that means.
    pub place: Option<Name>,
    pub claim: Arc<ExprBody>,
    /// The variables that the claim sees.
    pub live: Live,
    /// Its expressions, with those of the invariants that it names.
    size: usize,
}

/// How far the checking of an invariant has come.
pub enum Claim {
    Unchecked,
    /// It has an error.
    Unusable,
    Checked(Invariant),
}

/// In the order of the file. `places` are those of a program.
pub fn check_invariants(
    items: &[Item],
    definitions: &mut Definitions,
    domains: &Domains,
    places: Option<&HashMap<Box<str>, Live>>,
    evaluator: &mut dyn Evaluator,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Invariant> {
    let written =
        items.iter().filter_map(|item| if let ItemKind::Invariant(it) = &item.kind { Some(it) } else { None });
    let written: Vec<&ast::Invariant> = written.collect();
    let mut spans = HashMap::default();
    for invariant in &written {
        diagnostics.extend(
            spans.insert(&invariant.name.text, invariant.name.span).map(|first| defined_twice(&invariant.name, first)),
        );
    }
    let mut checked = vec![None; written.len()];
    for index in named_first(&written, definitions) {
        let mut checker = Checker::new(definitions, Some(&domains.fields), evaluator);
        checked[index] = checker.invariant(written[index], places);
        diagnostics.append(&mut checker.diagnostics);
        let usable = checked[index].clone().filter(|_| !checker.tainted);
        definitions.reveal_claim(&written[index].name.text, usable.map_or(Claim::Unusable, Claim::Checked));
    }
    checked.into_iter().flatten().collect()
}

/// The indexes, each after those of the invariants that it names, as far as no cycle forbids that.
fn named_first(invariants: &[&ast::Invariant], definitions: &Definitions) -> Vec<usize> {
    enum Visit {
        Enter(usize),
        Leave(usize),
    }
    let names = invariants.iter().map(|invariant| &*invariant.name.text);
    let index_of: HashMap<&str, usize> = names.zip(0..).filter(|(name, _)| definitions.value(name).is_none()).collect();
    let mut is_entered = vec![false; invariants.len()];
    let mut order = vec![];
    let mut waiting: Vec<Visit> = (0..invariants.len()).rev().map(Visit::Enter).collect();
    while let Some(visit) = waiting.pop() {
        match visit {
            Visit::Leave(index) => order.push(index),
            Visit::Enter(index) if std::mem::replace(&mut is_entered[index], true) => {}
            Visit::Enter(index) => {
                waiting.push(Visit::Leave(index));
                invariants[index].claim.find(&mut |expr| {
                    if let ast::ExprKind::Name(name) = &expr.kind {
                        waiting.extend(index_of.get(&**name).map(|&named| Visit::Enter(named)));
                    }
                    false
                });
            }
        }
    }
    order
}

impl Checker<'_> {
    /// `None` has been reported.
    fn invariant(&mut self, written: &ast::Invariant, places: Option<&HashMap<Box<str>, Live>>) -> Option<Invariant> {
        let place = written.place.as_ref().map(|place| Name { text: place.to_string().into(), span: place.span });
        let live = match (&place, places) {
            (Some(place), Some(places)) => self.live_at(place, places)?,
            _ => Live::default(),
        };
        self.barrier = Some(Barrier::Claim);
        self.reveal_variables(live);
        let before = self.definitions.named_claims.load(Ordering::Relaxed);
        let claim = self.expect(&written.claim, &Type::Bool);
        let size = self.tree.exprs.len() + self.definitions.named_claims.load(Ordering::Relaxed) - before;
        let claim = Arc::new(self.finish_expression(vec![], claim));
        Some(Invariant { name: written.name.text.to_string(), place, claim, live, size })
    }

    /// `None` has been reported, or follows from text that did not parse.
    fn live_at(&mut self, place: &Name, places: &HashMap<Box<str>, Live>) -> Option<Live> {
        if let Some(&live) = places.get(&place.text) {
            return Some(live);
        } else if matches!(&*place.text, "ini" | "fin") {
            return Some(Live::default());
        } else if !self.definitions.may_be_skipped(&place.text) {
            let mut known: Vec<&str> = places.keys().map(|name| &**name).collect();
            known.order();
            let unknown =
                Diagnostic::new(Code::Name, place.span, format!("there is no label or `proc` `{}`", place.text));
            self.report(match nearest(&place.text, known.into_iter().take(200)) {
                None => unknown.fix(format!("put `{}:` before a statement", place.text)),
                near => unknown.suggest(near),
            });
        }
        None
    }

    /// The name of an invariant, as its truth value.
    pub(super) fn named_claim(&mut self, name: &str, claim: &Claim, span: Span) -> ExprId {
        self.record_mention(span, Meaning::Invariant);
        let Invariant { place, claim, live, size, .. } = match claim {
            Claim::Checked(invariant) => invariant,
            Claim::Unusable => return self.add_error(span),
            Claim::Unchecked => {
                return self.refuse(Diagnostic::new(Code::Recursion, span, format!("`{name}` depends on itself")));
            }
        };
        let is_in_file = self.barrier == Some(Barrier::Claim);
        if is_in_file {
            self.note_new_form();
            let before = self.definitions.named_claims.fetch_add(*size, Ordering::Relaxed);
            if before > limits::NAMED_CLAIMS {
                return self.add_error(span);
            } else if before + size > limits::NAMED_CLAIMS {
                let message =
                    "with the invariants that they name written out, the claims pass the limit of a million parts";
                return self.refuse(Diagnostic::new(Code::Limit, span, message).fix("put what they share in a `fn`"));
            }
        }
        // The debugger asks the claim itself wherever it can, so that one can watch it on the way to its place.
        let is_asked_here = !is_in_file && !self.definitions.has_processes() && self.sees_all(*live);
        match place.as_ref().filter(|_| !is_asked_here) {
            None => self.add(ExprKind::Claim(claim.clone()), Type::Bool, span),
            Some(place) => {
                let place = self.named_place(place);
                self.add_whereabouts(Whereabouts::HoldsAt { claim: claim.clone(), place }, Type::Bool, span)
            }
        }
    }
}
