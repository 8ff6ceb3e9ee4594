//! The search for a counterexample to one property.

use super::automaton::Automaton;
use super::cycle::{self, Effort};
use super::lasso::{Lasso, Tail};
use super::normal::{NodeId, Nodes};
use super::product::Product;
use super::recording::Model;
use super::{Counterexample, Doubt, NoCounterexample, Verdict, components, examine, shorten};
use crate::analysis::{Budget, Cut, StateId};

use crate::limits;

/// Once one part has a counterexample, the others are tried for a shorter one until this much work is done.
const WORK_FOR_CHOOSING: usize = 2_000_000;

#[derive(Clone, Copy)]
pub enum Aim {
    ShortRun,
    /// It gives up between two parts, once this much work is done.
    AnyRun {
        most_work: usize,
    },
}

pub struct Hunt<'a> {
    model: Model<'a>,
    aim: Aim,
    budget: &'a Budget,
    nodes: Nodes,
    /// For the automata.
    work_left: u64,
    /// For finding short cycles, and for taking shortcuts in the lassos.
    effort: Effort,
    shortening: Effort,
    /// Roughly the edges of all products so far.
    pub work: usize,
    /// Set once some run has been left out.
    doubt: Option<Doubt>,
}

impl<'a> Hunt<'a> {
    pub fn new(model: Model<'a>, aim: Aim, budget: &'a Budget) -> Hunt<'a> {
        let space = model.space;
        let effort = || match aim {
            Aim::ShortRun => Effort::ample(&budget.interrupt),
            Aim::AnyRun { .. } => Effort::none(),
        };
        Hunt {
            model,
            aim,
            budget,
            nodes: Nodes::default(),
            work_left: limits::AUTOMATON_WORK,
            effort: effort(),
            shortening: effort(),
            work: 0,
            doubt: space.cut.map(Doubt::Cut).or((!space.is_whole()).then_some(Doubt::Stopped)),
        }
    }

    pub fn verdict(&mut self) -> Verdict {
        let Some(lasso) = self.best_lasso() else { return self.doubt.map_or(Verdict::Holds, Verdict::Unknown) };
        // A finding is worth having even after Ctrl-C, so then it takes another to stop the replay.
        let interrupt = &self.budget.interrupt;
        let was_interrupted = matches!(self.aim, Aim::ShortRun) && interrupt.take();
        let replayed = self.replay(&lasso);
        if was_interrupted {
            interrupt.raise();
        }
        match replayed {
            Ok(counterexample) => Verdict::Broken(Box::new(counterexample)),
            Err(_) if interrupt.is_raised() => Verdict::Unknown(Doubt::Cut(Cut::Interrupted)),
            Err(other) => panic!("a lasso of the product is a counterexample, but {other}"),
        }
    }

    pub fn replay(&self, lasso: &Lasso) -> Result<Counterexample, NoCounterexample> {
        let Model { space, reading, .. } = self.model;
        let interrupt = self.budget.interrupt.without_progress();
        let (script, loop_start) = lasso.script(space, &interrupt)?;
        let examination = examine(&space.algorithm, reading.property, &script, loop_start, &interrupt)?;
        // What an interrupt has cut short may be wrong.
        if interrupt.is_raised() {
            return Err(NoCounterexample::Interrupted);
        }
        Ok(Counterexample { script, loop_start, examination, cure: None })
    }

    pub fn best_lasso(&mut self) -> Option<Lasso> {
        let mut best: Option<Lasso> = None;
        for part in self.nodes.parts_of_negation(&self.model.property().formula) {
            match self.aim {
                _ if self.doubt == Some(Doubt::Cut(Cut::Interrupted)) => break,
                Aim::ShortRun if best.is_some() && self.work > WORK_FOR_CHOOSING => break,
                Aim::AnyRun { .. } if best.is_some() => break,
                Aim::AnyRun { most_work } if self.work > most_work => {
                    self.doubt = Some(Doubt::Stopped);
                    break;
                }
                Aim::ShortRun | Aim::AnyRun { .. } => {}
            }
            best = best.into_iter().chain(self.lasso_of(part)).min_by_key(Lasso::length);
        }
        best
    }

    /// A fair run of which `part` is true.
    fn lasso_of(&mut self, part: NodeId) -> Option<Lasso> {
        let space = self.model.space;
        let firsts: Vec<StateId> = space.roots().flat_map(|root| space.successors(root)).copied().collect();
        let mut lasso = self.shortest(Some(part), &firsts)?;
        let first = lasso.stem.first().map_or(lasso.junction, |hop| hop.from);
        let root = space.parent(first).expect("a step from a root leads there");
        lasso.stem.insert(0, self.model.hop_between(root, first));
        if lasso.tail != Tail::Open {
            return Some(shorten::shortened(lasso, self.model, &mut self.shortening));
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
        let automaton = Automaton::new(part, &self.nodes, &self.model.reading.letters, self.work_left, self.budget);
        let mut product = Product::new(self.model, automaton, self.budget);
        let explored = product.explore(starts);
        self.work_left = product.automaton.work_left;
        self.work += product.order.len() * self.model.options_a_state();
        let finite = explored.unwrap_or_else(|doubt| {
            self.doubt = Some(doubt);
            None
        });
        if finite.as_ref().is_some_and(|lasso| lasso.tail == Tail::Open) {
            return finite;
        }
        let lasso = match components::fair_components(&product) {
            Ok(components) => cycle::best_lasso(&product, &components, finite, &mut self.effort),
            Err(cut) => {
                self.doubt = Some(Doubt::Cut(cut));
                finite
            }
        };
        if self.budget.interrupt.is_raised() {
            self.doubt = Some(Doubt::Cut(Cut::Interrupted));
        }
        lasso
    }
}
