//! The value of a formula on one run, straight from the meaning of its words.

use super::letters::{Letter, Letters};
use crate::interpretation::{Formula, FormulaKind};

/// The states with data of a run, as a property sees them.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub letters: &'a Letters,
    /// At least one.
    pub spelling: &'a [Letter],
    /// The position that follows the last. Without one, anything may follow.
    pub loop_start: Option<usize>,
}

impl Word<'_> {
    /// For each position, whether the formula is sure to have this value there. With a loop, it has the one or the other.
    pub fn surely(self, formula: &Formula, value: bool) -> Vec<bool> {
        let everywhere = |holds| vec![holds; self.spelling.len()];
        match (&formula.kind, value) {
            (&FormulaKind::Atom(atom), _) => {
                self.spelling.iter().map(|&letter| self.letters.holds(letter, atom) == value).collect()
            }
            (FormulaKind::Not(operand), _) => self.surely(operand, !value),
            (FormulaKind::All(operands), true) | (FormulaKind::Any(operands), false) => {
                operands.iter().fold(everywhere(true), |others, operand| both(others, self.surely(operand, value)))
            }
            (FormulaKind::All(operands), false) | (FormulaKind::Any(operands), true) => {
                operands.iter().fold(everywhere(false), |others, operand| either(others, self.surely(operand, value)))
            }
            (FormulaKind::Implies { premise, conclusion }, true) => {
                either(self.surely(premise, false), self.surely(conclusion, true))
            }
            (FormulaKind::Implies { premise, conclusion }, false) => {
                both(self.surely(premise, true), self.surely(conclusion, false))
            }
            (FormulaKind::Always(operand), true) | (FormulaKind::Eventually(operand), false) => {
                self.until(&self.surely(operand, value), &everywhere(false), Goal::MayStayAway)
            }
            (FormulaKind::Always(operand), false) | (FormulaKind::Eventually(operand), true) => {
                self.until(&everywhere(true), &self.surely(operand, value), Goal::MustCome)
            }
            (FormulaKind::Until { meanwhile, goal }, true) => {
                self.until(&self.surely(meanwhile, true), &self.surely(goal, true), Goal::MustCome)
            }
            (FormulaKind::Until { meanwhile, goal }, false) => {
                let is_missing = self.surely(goal, false);
                let is_too_late = both(self.surely(meanwhile, false), is_missing.clone());
                self.until(&is_missing, &is_too_late, Goal::MayStayAway)
            }
        }
    }

    fn until(self, meanwhile: &[bool], goal: &[bool], demand: Goal) -> Vec<bool> {
        let mut holds = vec![false; self.spelling.len()];
        let mut holds_next = self.loop_start.is_some() && demand == Goal::MayStayAway;
        // One round backwards gives the right value at the start of the loop, and so after the last position.
        let round = self.loop_start.map_or(0..0, |start| start..holds.len());
        for position in round.rev().chain((0..holds.len()).rev()) {
            holds_next = goal[position] || meanwhile[position] && holds_next;
            holds[position] = holds_next;
        }
        holds
    }

    /// The positions from this one on, in the order of the run, until none is new.
    pub fn onwards(self, position: usize) -> impl Iterator<Item = usize> {
        (position..self.spelling.len()).chain(self.loop_start.map_or(0..0, |start| start..position))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    MustCome,
    MayStayAway,
}

fn both(left: Vec<bool>, right: Vec<bool>) -> Vec<bool> {
    left.into_iter().zip(right).map(|(left, right)| left && right).collect()
}

fn either(left: Vec<bool>, right: Vec<bool>) -> Vec<bool> {
    left.into_iter().zip(right).map(|(left, right)| left || right).collect()
}
