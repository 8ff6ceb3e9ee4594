//! The state before the current one, and what the step from there read.

use std::collections::HashMap;
use std::sync::Arc;

use super::Needs;
use crate::debugger::Debugger;
use crate::interpretation::{Collection, Halt, Machine, Reads};
use crate::run::{Label, Stepper};
use crate::timeline::{Cursor, Position};

/// For following one step. Past it, what is read later goes unmarked.
const TRACING_WORK: u64 = 50_000;
const MOST_REMEMBERED: usize = 5_000;

/// What the scenes of one algorithm keep for the next.
pub struct Before {
    /// It follows one step behind with data of its own, so neither makes the other copy a value.
    scout: Cursor,
    /// By the position that first had the step. Going back over these moves no scout.
    reads: HashMap<Position, Reads>,
    needs: Needs,
}

impl Debugger {
    fn before(&mut self) -> &mut Before {
        let algorithm = self.algorithm();
        self.before.take_if(|before| !Arc::ptr_eq(&before.scout.stepper.algorithm, &algorithm));
        let interrupt = self.interrupt();
        self.before.get_or_insert_with(|| Before {
            scout: Cursor::new(&algorithm, &interrupt),
            reads: HashMap::new(),
            needs: Needs::of(&algorithm),
        })
    }

    pub(super) fn needs(&mut self) -> Needs {
        self.before().needs
    }

    /// The run must be past step 0. Getting there may take the work that the debugger has left.
    pub(super) fn state_before(&mut self) -> Result<&mut Stepper, Halt> {
        let interrupt = self.interrupt();
        let work = self.stepper().machine.work_left().min(self.work_for_looking());
        let machine = &mut self.before().scout.stepper.machine;
        machine.interrupt = interrupt;
        machine.allow(work);
        let here = self.timeline().position();
        let scout = &mut self.before.as_mut().expect("it has been made").scout;
        scout.seek(&mut self.session.timeline.history, Position { step: here.step - 1, ..here }).or_halt()?;
        Ok(&mut scout.stepper)
    }

    /// Of a step that has entered or left a call, only what it read of the fields, as the locals are now others.
    pub(super) fn last_reads(&mut self) -> Result<Reads, Halt> {
        let origin = self.timeline().tree().origin(self.timeline().position());
        if let Some(known) = self.before().reads.get(&origin) {
            return Ok(known.clone());
        }
        let algorithm = self.algorithm();
        let interpretation = &algorithm.interpretation;
        let Some(last) = self.stepper().last_step().cloned() else { return Ok(Reads::default()) };
        let depth = self.stepper().depth();
        let has_returned = self.here.has_returned();
        let before = self.state_before()?;
        if before.stage().input().is_some() {
            return Ok(Reads::default());
        }
        let picks = if let Label::Choice(choice) = &last.label { choice.picks() } else { &[] };
        let trace = |machine: &mut Machine, picks| {
            let mut reads = interpretation.reads(algorithm.symbol(last.from.current_vertex()), picks, machine);
            if has_returned || machine.calls().depth() != depth {
                let declared = interpretation.layout.declared;
                reads.parts.retain(|(read, _)| !matches!(*read, Collection::Field(field) if field >= declared));
            }
            reads
        };
        before.machine.allow(TRACING_WORK);
        let reads = match last.turn {
            // The first pick is the process.
            Some(turn) => {
                before.machine.as_process(turn.process, |machine| trace(machine, picks.get(1..).unwrap_or_default()))
            }
            None => trace(&mut before.machine, picks),
        };
        if before.machine.interrupt.is_raised() {
            return Err(Halt::Interrupted);
        }
        let remembered = &mut self.before().reads;
        if remembered.len() == MOST_REMEMBERED {
            remembered.clear();
        }
        remembered.insert(origin, reads.clone());
        Ok(reads)
    }
}
