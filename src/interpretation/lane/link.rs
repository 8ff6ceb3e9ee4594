//! From instructions to handlers. A handler owns the code that only it leads to, and the rest is in a table.

use typed_index_collections::TiVec;

use super::NodeId;
use super::cpu::Handler;
use super::handlers::{self, fused};
use super::instruction::{Instruction, Position};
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

    /// Of the few instructions up to `last` that nothing jumps into.
    fn start_of_row(&self, last: usize) -> usize {
        let earliest = (last + 1).saturating_sub(fused::LONGEST);
        (earliest..=last).rfind(|&position| self.all[position] != Entry::None).unwrap_or(earliest)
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
    let mut position = code.len();
    while position > 0 {
        position -= 1;
        let instruction = code[position];
        let start = if position < end_of_resumes { fused::Start::Return } else { fused::Start::Leg };
        let row = &code[entries.start_of_row(position)..=position];
        let at = |to: Position| match entries.all[to as usize] {
            Entry::Shared(shared) => handlers::jumping(shared),
            Entry::Owned | Entry::None => owned[to as usize].take().expect("one jump leads there, from before it"),
        };
        let handler = match fused::of_last(row, start, next) {
            Ok(fused::Fused { handler, instructions }) => {
                position -= instructions - 1;
                handler
            }
            Err(next) if matches!(instruction, Instruction::Arrive { node } if !may_stop(node)) => next,
            Err(next) => handlers::of(instruction, next, at),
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
