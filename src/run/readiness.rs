//! Which processes can move, without the cost of saying why the others cannot.

use super::Stepper;
use super::turn::try_turn;
use super::ways::Ways;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    Ready,
    Blocked,
    Ended,
    /// There was no time to find out.
    Unknown,
}

/// It takes about a second.
const WORK: u64 = 20_000_000;

impl Stepper {
    /// Of each process, within the work that the machine is allowed. There are none before `ini` has been applied.
    pub fn readiness(&self) -> Vec<Readiness> {
        if !self.stage().has_data() {
            let ended = self.algorithm.processes().filter(|_| self.step() > 0);
            return ended.map(|_| Readiness::Ended).collect();
        }
        let mut machine = self.machine.duplicate();
        machine.tighten(WORK);
        let readiness = |process| {
            if machine.has_ended(process) {
                return Readiness::Ended;
            } else if machine.is_spent() {
                return Readiness::Unknown;
            }
            let way = Ways::starting_with(&[]).next(|picks| try_turn(&self.algorithm, process, &mut machine, picks));
            machine.undo();
            match way {
                Ok(Some(_)) => Readiness::Ready,
                Ok(None) => Readiness::Blocked,
                Err(_) => Readiness::Unknown,
            }
        };
        self.algorithm.processes().map(readiness).collect()
    }
}
