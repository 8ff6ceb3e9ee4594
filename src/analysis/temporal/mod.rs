//! Whether each fair run has a property, and if not, a short run that shows it.
//!
//! A search makes a `recording`: the atoms that hold in each state, and whose each option is. The negation of a property
//! is put in `normal` form and split into parts. Each part has an `automaton`, which is built as far as its `product`
//! with the space needs. `components` finds where a fair cycle is, `cycle` finds a short one there, and `shorten`
//! tidies the `lasso`. Then `examine` replays it and judges it without the automaton, by `truth`.

mod automaton;
mod blame;
mod components;
mod cycle;
mod examine;
mod fairness;
mod lasso;
mod letters;
mod normal;
mod product;
mod recording;
mod set;
mod shorten;
mod starvation;
#[cfg(test)]
mod tests;
mod truth;

pub use blame::{Fact, Moment};
pub use examine::{Ending, Examination, NoCounterexample, examine};
pub(super) use recording::Recording;
pub use starvation::{Contender, Starved};

use super::{Budget, Cut, Space, StateId};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::run::{Script, Step};
use crate::syntax::Diagnostic;
use automaton::Automaton;
use cycle::Effort;
use lasso::{Lasso, Tail};
use normal::{NodeId, Nodes};
use product::Product;
use recording::{Model, Reading};

pub struct Judgement {
    /// Its index in the algorithm.
    pub property: usize,
    pub verdict: Verdict,
    /// The first of one of its atoms, which then counts as false.
    pub fault: Option<Diagnostic>,
}

pub enum Verdict {
    Holds,
    Broken(Box<Counterexample>),
    Unknown(Doubt),
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Cut(Cut),
    /// The search stopped when it met its goal.
    Stopped,
    /// The automaton passes `limits::AUTOMATON_WORK`.
    TooLarge,
}

pub struct Counterexample {
    /// The stem, and one round of the loop.
    pub script: Script,
    /// As `examine` takes it.
    pub loop_start: Option<Step>,
    pub examination: Examination,
}

/// Once one part has a counterexample, the others are tried for a shorter one until the products had this many nodes.
const NODES_FOR_CHOOSING: usize = 300_000;

/// Of each property that the search was `recording`, in that order.
pub fn judge(space: &Space, budget: &Budget) -> Vec<Judgement> {
    let Some(recording) = &space.recording else { return vec![] };
    let judgement = |reading: &Reading| {
        let model = Model { space, recording, reading };
        Judgement { property: reading.property, verdict: verdict(model, budget), fault: reading.letters.fault.clone() }
    };
    recording.readings.iter().map(judgement).collect()
}

fn verdict(model: Model, budget: &Budget) -> Verdict {
    let space = model.space;
    let mut nodes = Nodes::default();
    let parts = nodes.parts_of_negation(&model.property().formula);
    let mut hunt = Hunt {
        model,
        nodes: &nodes,
        budget,
        work_left: limits::AUTOMATON_WORK,
        effort: Effort::default(),
        visited: 0,
        doubt: space.cut.map(Doubt::Cut).or((!space.is_whole()).then_some(Doubt::Stopped)),
    };
    let mut best: Option<Lasso> = None;
    for part in parts {
        best = best.into_iter().chain(hunt.lasso_of(part)).min_by_key(Lasso::length);
        let has_enough = best.is_some() && hunt.visited > NODES_FOR_CHOOSING;
        if has_enough || hunt.doubt == Some(Doubt::Cut(Cut::Interrupted)) {
            break;
        }
    }
    let Some(lasso) = best else { return hunt.doubt.map_or(Verdict::Holds, Verdict::Unknown) };
    let (script, loop_start) = lasso.script(space);
    // A finding is worth having even after Ctrl-C.
    let examined = examine(&space.algorithm, model.reading.property, &script, loop_start, &Interrupt::default());
    let examination = examined.expect("a lasso of the product is a counterexample");
    Verdict::Broken(Box::new(Counterexample { script, loop_start, examination }))
}

/// The search for a counterexample to one property.
struct Hunt<'a> {
    model: Model<'a>,
    nodes: &'a Nodes,
    budget: &'a Budget,
    /// For the automata.
    work_left: u64,
    effort: Effort,
    /// Nodes of all products so far.
    visited: usize,
    /// Set once some run has been left out.
    doubt: Option<Doubt>,
}

impl Hunt<'_> {
    /// A fair run of which `part` is true.
    fn lasso_of(&mut self, part: NodeId) -> Option<Lasso> {
        let space = self.model.space;
        let firsts: Vec<StateId> = space.roots().flat_map(|root| space.successors(root)).copied().collect();
        let mut lasso = self.shortest(Some(part), &firsts)?;
        let first = lasso.stem.first().map_or(lasso.junction, |hop| hop.from);
        let root = space.parents[first].expect("a step from a root leads there");
        lasso.stem.insert(0, self.model.hop_between(root, first));
        if lasso.tail != Tail::Open {
            return Some(shorten::shortened(lasso, self.model, &mut self.effort));
        }
        // Every run from here will do. One that is fair always exists, though a search that was cut may not have it.
        lasso.decided_after = Some(lasso.stem.len());
        if let Some(rest) = self.shortest(None, &[lasso.junction]) {
            lasso.stem.extend(rest.stem);
            lasso = shorten::rolled_back(Lasso { junction: rest.junction, tail: rest.tail, ..lasso });
        }
        Some(lasso)
    }

    /// A fair run from one of `starts`, of which `part` is true if there is one.
    fn shortest(&mut self, part: Option<NodeId>, starts: &[StateId]) -> Option<Lasso> {
        let automaton = Automaton::new(part, self.nodes, &self.model.reading.letters, self.work_left, self.budget);
        let mut product = Product::new(self.model, automaton, self.budget);
        let explored = product.explore(starts);
        self.work_left = product.automaton.work_left;
        self.visited += product.order.len();
        let finite = explored.unwrap_or_else(|doubt| {
            self.doubt = Some(doubt);
            None
        });
        if finite.as_ref().is_some_and(|lasso| lasso.tail == Tail::Open) {
            return finite;
        }
        match components::fair_components(&product) {
            Ok(components) => cycle::best_lasso(&product, &components, finite, &mut self.effort),
            Err(cut) => {
                self.doubt = Some(Doubt::Cut(cut));
                finite
            }
        }
    }
}
