//! What a state without an option waits for, and what each process does.

use super::turn::try_turn;
use super::ways::{Tried, Ways, try_picks};
use super::{Control, Interrupted, Stepper};
use crate::interpretation::{Machine, Pick, ProcessId};
use crate::syntax::Span;
use crate::value::Value;

/// A false `await`, or a `choose` that no element fits.
#[derive(Clone, Debug, PartialEq)]
pub struct Wait {
    pub process: Option<ProcessId>,
    pub statement: Span,
    /// Why the condition of an `await` is false, after what its step has done before it.
    pub reason: Option<String>,
}

/// Whether a process can move.
#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Ready,
    /// With the first statements that block it. It is also what is left when finding out takes too long.
    Blocked(Vec<Wait>),
    Ended,
}

const MOST_WAITS: usize = 8;
/// It takes about a tenth of a second.
const WORK: u64 = 2_000_000;
/// For each process, if there are so many that they have less of that.
const LEAST_WORK: u64 = 10_000;

/// `None` if the step that `try_picks` makes has a way. Otherwise the first statements that block one.
fn waits(
    process: Option<ProcessId>,
    machine: &mut Machine,
    try_picks: impl Fn(&mut Machine, &[Pick]) -> Result<Tried, Interrupted>,
) -> Option<Vec<Wait>> {
    let mut waits: Vec<Wait> = vec![];
    let way = Ways::starting_with(&[]).next(|picks| {
        let tried = try_picks(machine, picks)?;
        let is_blocked = match &tried {
            Tried::Blocked => true,
            Tried::Fork(fork) => fork.candidates.get(&Value::Int(0)).is_none(),
            Tried::Way(_) => false,
        };
        let (statement, reason) = (machine.paused_at(), machine.take_reason_to_wait());
        if is_blocked && waits.len() < MOST_WAITS && waits.iter().all(|known| known.statement != statement) {
            waits.push(Wait { process, statement, reason });
        }
        Ok(tried)
    });
    machine.undo();
    // If it is cut short, those found so far are still worth telling.
    (!matches!(way, Ok(Some(_)))).then_some(waits)
}

impl Stepper {
    fn machine_for_waits(&self) -> Machine {
        let mut machine = self.machine.duplicate();
        machine.explain_waits();
        machine
    }

    /// The first statements that block a way through the next step, in the order of the ways. With processes, there
    /// are some for each that is blocked.
    pub fn waits(&self) -> Vec<Wait> {
        if self.stage().has_data() && self.algorithm.schedule.is_some() {
            let blocked = |standing| if let Standing::Blocked(waits) = standing { waits } else { vec![] };
            return self.standings(self.algorithm.processes()).into_iter().flat_map(blocked).collect();
        }
        let mut machine = self.machine_for_waits();
        machine.tighten(WORK);
        waits(None, &mut machine, |machine, picks| try_picks(&self.algorithm, &self.state, machine, picks))
            .unwrap_or_default()
    }

    /// Of some processes, in a state that has data.
    pub fn standings(&self, processes: impl ExactSizeIterator<Item = ProcessId>) -> Vec<Standing> {
        let mut machine = self.machine_for_waits();
        let work = (WORK / processes.len().max(1) as u64).max(LEAST_WORK);
        let standing = |process| {
            if machine.has_ended(process) {
                return Standing::Ended;
            }
            machine.allow(work);
            let found =
                waits(Some(process), &mut machine, |machine, picks| try_turn(&self.algorithm, process, machine, picks));
            match found {
                None => Standing::Ready,
                Some(mut waits) => {
                    let statement = self.algorithm.graph[Control::of_process(process, &machine).vertex].span;
                    waits.extend(waits.is_empty().then_some(Wait { process: Some(process), statement, reason: None }));
                    Standing::Blocked(waits)
                }
            }
        };
        processes.map(standing).collect()
    }
}
