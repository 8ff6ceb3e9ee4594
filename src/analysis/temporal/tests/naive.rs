//! Temporal logic and fairness as the textbooks have them, on the tables of a `System`.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;

use super::system::{Ltl, Offer, System};
use crate::syntax::ast::Fairness;

/// The states of a run, and the position that follows the last.
pub struct Run {
    pub states: Vec<usize>,
    pub loop_start: usize,
}

impl Run {
    pub fn satisfies(&self, formula: &Ltl, position: usize) -> bool {
        let next =
            |&position: &usize| Some(if position + 1 < self.states.len() { position + 1 } else { self.loop_start });
        let mut onwards = std::iter::successors(Some(position), next).take(self.states.len());
        match formula {
            Ltl::Atom(states) => states.contains(&self.states[position]),
            Ltl::Not(operand) => !self.satisfies(operand, position),
            Ltl::And(left, right) => self.satisfies(left, position) && self.satisfies(right, position),
            Ltl::Or(left, right) => self.satisfies(left, position) || self.satisfies(right, position),
            Ltl::Implies(left, right) => !self.satisfies(left, position) || self.satisfies(right, position),
            Ltl::Always(operand) => onwards.all(|later| self.satisfies(operand, later)),
            Ltl::Eventually(operand) => onwards.any(|later| self.satisfies(operand, later)),
            Ltl::Until(left, right) => onwards
                .find(|&later| self.satisfies(right, later) || !self.satisfies(left, later))
                .is_some_and(|later| self.satisfies(right, later)),
        }
    }
}

pub fn may_stop(system: &System, state: usize) -> bool {
    let offers = system.offers(state);
    offers.is_empty() || offers.iter().any(|offer| offer.target.is_none())
}

/// Whether it is fair to take just these options, from these states, for ever.
pub fn is_fair(system: &System, steps: &[(usize, Offer)]) -> bool {
    let has_option = |state, subject| system.offers(state).iter().any(|offer| offer.subjects.contains(subject));
    let offered: Vec<_> =
        steps.iter().flat_map(|&(state, _)| system.offers(state)).flat_map(|offer| offer.subjects).collect();
    offered.iter().all(|subject| {
        steps.iter().any(|(_, taken)| taken.subjects.contains(subject))
            || subject.1 == Fairness::Weak && steps.iter().any(|&(state, _)| !has_option(state, subject))
    })
}

/// A state, with a guess at the value of each temporal subformula in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Guess {
    state: usize,
    bits: u32,
}

/// The tableau of Lichtenstein and Pnueli.
pub struct Tableau<'a> {
    system: &'a System,
    formula: &'a Ltl,
    pub temporal: Vec<&'a Ltl>,
}

impl<'a> Tableau<'a> {
    pub fn new(system: &'a System, formula: &'a Ltl) -> Tableau<'a> {
        let mut temporal = vec![];
        let mut unseen = vec![formula];
        while let Some(part) = unseen.pop() {
            match part {
                Ltl::Atom(_) => {}
                Ltl::Not(only) | Ltl::Always(only) | Ltl::Eventually(only) => unseen.push(only),
                Ltl::And(left, right) | Ltl::Or(left, right) | Ltl::Implies(left, right) | Ltl::Until(left, right) => {
                    unseen.extend([&**left, &**right])
                }
            }
            temporal
                .extend(Some(part).filter(|part| matches!(part, Ltl::Always(_) | Ltl::Eventually(_) | Ltl::Until(..))));
        }
        Tableau { system, formula, temporal }
    }

    fn value(&self, part: &Ltl, guess: Guess) -> bool {
        match part {
            Ltl::Atom(states) => states.contains(&guess.state),
            Ltl::Not(operand) => !self.value(operand, guess),
            Ltl::And(left, right) => self.value(left, guess) && self.value(right, guess),
            Ltl::Or(left, right) => self.value(left, guess) || self.value(right, guess),
            Ltl::Implies(left, right) => !self.value(left, guess) || self.value(right, guess),
            _ => guess.bits >> self.temporal.iter().position(|&known| std::ptr::eq(known, part)).unwrap() & 1 == 1,
        }
    }

    fn may_follow(&self, now: Guess, next: Guess) -> bool {
        self.temporal.iter().all(|part| {
            self.value(part, now)
                == match part {
                    Ltl::Always(operand) => self.value(operand, now) && self.value(part, next),
                    Ltl::Eventually(operand) => self.value(operand, now) || self.value(part, next),
                    Ltl::Until(left, right) => {
                        self.value(right, now) || self.value(left, now) && self.value(part, next)
                    }
                    _ => unreachable!(),
                }
        })
    }

    /// Whether a cycle through these guesses comes to all that they wait for.
    fn fulfils(&self, cycle: &[Guess]) -> bool {
        self.temporal.iter().all(|part| {
            cycle.iter().any(|&guess| match part {
                Ltl::Always(operand) => self.value(part, guess) || !self.value(operand, guess),
                Ltl::Eventually(goal) | Ltl::Until(_, goal) => !self.value(part, guess) || self.value(goal, guess),
                _ => unreachable!(),
            })
        })
    }

    fn guesses(&self, state: usize) -> impl Iterator<Item = Guess> {
        (0..1 << self.temporal.len()).map(move |bits| Guess { state, bits })
    }

    pub fn holds(&self) -> bool {
        let mut unseen: Vec<Guess> = self.guesses(0).filter(|&guess| !self.value(self.formula, guess)).collect();
        let mut reached = BTreeSet::from_iter(unseen.clone());
        let mut edges = vec![];
        while let Some(now) = unseen.pop() {
            if may_stop(self.system, now.state) && self.may_follow(now, now) && self.fulfils(&[now]) {
                return false;
            }
            for offer in self.system.offers(now.state) {
                for next in offer.target.into_iter().flat_map(|target| self.guesses(target)) {
                    if self.may_follow(now, next) {
                        edges.push((now, offer.clone(), next));
                        unseen.extend(reached.insert(next).then_some(next));
                    }
                }
            }
        }
        // A fair cycle is among the components that are left when the run keeps to some set of states.
        !(1..1u32 << self.system.states).any(|allowed| {
            let is_allowed = |guess: &Guess| allowed >> guess.state & 1 == 1;
            let kept = edges.iter().filter(|(from, _, to)| is_allowed(from) && is_allowed(to));
            let graph: DiGraphMap<Guess, ()> = kept.clone().map(|&(from, _, to)| (from, to)).collect();
            petgraph::algo::kosaraju_scc(&graph).iter().any(|members| {
                let inner = kept.clone().filter(|(from, _, to)| members.contains(from) && members.contains(to));
                let steps: Vec<_> = inner.map(|(from, offer, _)| (from.state, offer.clone())).collect();
                !steps.is_empty() && self.fulfils(members) && is_fair(self.system, &steps)
            })
        })
    }
}
