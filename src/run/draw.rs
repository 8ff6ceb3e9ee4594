//! The option that a seed gives: each pick in turn, evenly among those that lead to an option. Sessions store only the
//! seed, so this can never change; `docs/sessions.md` defines it.

use std::collections::HashMap;

use dashu_int::{IBig, UBig};

use super::ways::{Tried, Way, try_picks};
use super::{Choice, State};
use crate::algorithm::Algorithm;
use crate::interpretation::{Fork, Halt, Machine, Pick};
use crate::limits;
use crate::seed::Draws;
use crate::syntax::{Code, Diagnostic};
use crate::value::{Value, integer};

/// The candidates of one fork that have not been drawn.
struct Urn {
    fork: Box<Fork>,
    left: UBig,
    /// A drawn candidate gives its position to the last one. These are the positions that have changed hands.
    moved: HashMap<UBig, UBig>,
}

impl Urn {
    fn new(fork: Box<Fork>) -> Urn {
        let left = UBig::try_from(integer::to_big(&fork.candidates.count()).into_owned());
        Urn { left: left.expect("a count is not negative"), fork, moved: HashMap::new() }
    }

    fn draw(&mut self, draws: &mut Draws) -> Option<Pick> {
        if self.left.is_zero() {
            return None;
        }
        let position = draws.below(&self.left);
        self.left -= 1_u8;
        let last = self.moved.remove(&self.left).unwrap_or_else(|| self.left.clone());
        let drawn =
            if position == self.left { last } else { self.moved.insert(position.clone(), last).unwrap_or(position) };
        let value = self.fork.candidates.get(&Value::from(IBig::from(drawn)));
        Some(Pick { site: self.fork.site.clone(), value: value.expect("the position is below the count") })
    }
}

/// The state must need a choice. The machine holds its data, and is left as it was but for its journal.
pub fn draw(algorithm: &Algorithm, state: &State, machine: &mut Machine, mut draws: Draws) -> Result<Choice, Halt> {
    let vertex = &algorithm.graph[state.control.vertex];
    let mut picks = vec![];
    let mut urns: Vec<Urn> = vec![];
    let mut is_picking = vertex.may_pick();
    while is_picking {
        let tried = try_picks(algorithm, state, machine, &picks)?;
        machine.undo();
        match tried {
            Tried::Way(Way::Successors) if vertex.chooses_successor => {
                is_picking = false;
                continue;
            }
            Tried::Way(_) => return Ok(Choice::new(&picks, None)),
            Tried::Fork(fork) => urns.push(Urn::new(fork)),
            Tried::Blocked => {}
        }
        let pick = loop {
            let urn = urns.last_mut().expect("a state that needs a choice has an option");
            if urn.moved.len() > limits::VAIN_DRAWS {
                let message = "a random choice passes the limit of 10 million elements that lead to no option";
                return Err(Halt::Fault(Box::new(
                    Diagnostic::new(Code::Limit, vertex.span, message).fix("choose among fewer"),
                )));
            }
            match urn.draw(&mut draws) {
                Some(pick) => break pick,
                None => urns.pop(),
            };
        };
        picks.truncate(urns.len() - 1);
        picks.push(pick);
    }
    Ok(Choice::new(&picks, Some(vertex.successors[draws.index_below(vertex.successors.len())])))
}
