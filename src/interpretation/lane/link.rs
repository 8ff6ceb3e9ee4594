//! From instructions to handlers. A handler owns the code that only it leads to, and the rest is in a table.

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use super::NodeId;
use super::cpu::Handler;
use super::handlers::{self, fused};
use super::instruction::{Bounds, Instruction, Position};
use super::program::{Program, Resume};
use crate::interpretation::tree::CallId;

/// The code that runs. Its positions are those in `code`.
pub struct Linked {
    pub code: Vec<Handler>,
    pub starts: Vec<Option<Position>>,
    pub resumes: TiVec<CallId, Option<Resume>>,
}

/// How an instruction is reached, other than from the one before it.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    None,
    /// By one jump, and in no other way.
    Owned,
    /// It has this position in the table.
    Shared(Position),
}

struct Entries {
    /// For each instruction.
    all: Vec<Entry>,
    shared: Position,
}

impl Entries {
    /// Gives its position in the table.
    fn share(&mut self, position: Position) -> Position {
        let entry = &mut self.all[position as usize];
        if let Entry::Shared(known) = *entry {
            return known;
        }
        *entry = Entry::Shared(self.shared);
        self.shared += 1;
        self.shared - 1
    }

    /// The positions of the few instructions up to `last` that do something, and that nothing jumps between.
    fn row(&self, last: usize, is_idle: impl Fn(usize) -> bool) -> SmallVec<[usize; fused::LONGEST]> {
        let mut row = SmallVec::new();
        for position in (0..=last).rev() {
            if !is_idle(position) {
                row.insert(0, position);
            }
            if self.all[position] != Entry::None || row.len() == fused::LONGEST {
                break;
            }
        }
        row
    }

    /// Within a leg, where all jumps go forward.
    fn note_jump(&mut self, to: Position, code: &[Instruction]) {
        if self.all[to as usize] == Entry::None && !code[to as usize - 1].may_go_on() {
            self.all[to as usize] = Entry::Owned;
        } else {
            self.share(to);
        }
    }
}

impl Program {
    /// The code spends no time on arrivals at other nodes than those that `may_stop`.
    pub fn link(&self, may_stop: &dyn Fn(NodeId) -> bool) -> Linked {
        let mut entries = Entries { all: vec![Entry::None; self.code.len()], shared: 0 };
        let starts = self.starts.iter().map(|start| start.map(|start| entries.share(start))).collect();
        let mut resume = |resume: Resume| Resume { at: entries.share(resume.at), ..resume };
        let resumes = self.resumes.iter().map(|each| each.map(&mut resume)).collect();
        let mut code = self.code.clone();
        log_only_before_ways_out(&mut code, may_stop);
        for instruction in &mut code {
            if let Instruction::Land { to, .. } = instruction {
                *to = entries.share(*to);
            } else if let Some(&mut to) = instruction.target() {
                entries.note_jump(to, &self.code);
            }
        }
        Linked { code: chain(&code, self.end_of_resumes, &entries, may_stop), starts, resumes }
    }
}

/// A write from which every way leads to a landing is never taken back.
fn log_only_before_ways_out(code: &mut [Instruction], may_stop: &dyn Fn(NodeId) -> bool) {
    use Instruction::*;
    let mut surely_lands = vec![false; code.len() + 1];
    for (position, instruction) in code.iter_mut().enumerate().rev() {
        let next_lands = surely_lands[position + 1];
        if let Some(destination) = instruction.destination() {
            destination.is_logged &= !next_lands;
        }
        surely_lands[position] = match *instruction {
            Land { .. } => true,
            Jump { to } => surely_lands[to as usize],
            IfEqual(test) | IfNotEqual(test) | IfLess(test) | IfAtLeast(test) => {
                next_lands && surely_lands[test.to as usize]
            }
            Arrive { node } => next_lands && !may_stop(node),
            Copy { to, .. } => next_lands && to.bounds == Bounds::NONE,
            _ => false,
        };
    }
}

/// Gives the table. It goes backwards, as a handler is made from those after it.
fn chain(
    code: &[Instruction],
    end_of_resumes: usize,
    entries: &Entries,
    may_stop: &dyn Fn(NodeId) -> bool,
) -> Vec<Handler> {
    let mut table: Vec<Handler> = (0..entries.shared).map(|_| handlers::leaving()).collect();
    let mut owned: Vec<Option<Handler>> = code.iter().map(|_| None).collect();
    let mut next = handlers::leaving();
    let is_idle = |position| matches!(code[position], Instruction::Arrive { node } if !may_stop(node));
    let mut position = code.len();
    while position > 0 {
        position -= 1;
        let start = if position < end_of_resumes { fused::Start::Return } else { fused::Start::Leg };
        let at = |to: Position| match entries.all[to as usize] {
            Entry::Shared(shared) => handlers::jumping(shared),
            Entry::Owned | Entry::None => owned[to as usize].take().expect("one jump leads there, from before it"),
        };
        let handler = if is_idle(position) {
            next
        } else {
            let positions = entries.row(position, is_idle);
            let row: SmallVec<[Instruction; fused::LONGEST]> =
                positions.iter().map(|&position| code[position]).collect();
            match fused::of_last(&row, start, next) {
                Ok(fused::Fused { handler, instructions }) => {
                    position = positions[positions.len() - instructions];
                    handler
                }
                Err(next) => handlers::of(code[position], next, at),
            }
        };
        next = match entries.all[position] {
            Entry::None => handler,
            Entry::Owned => {
                owned[position] = Some(handler);
                handlers::leaving()
            }
            Entry::Shared(shared) => {
                table[shared as usize] = handler;
                handlers::jumping(shared)
            }
        };
    }
    table
}
