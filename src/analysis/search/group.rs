//! Expands a few states of a graph in a row together. It adds the states that `Search::expand` would, in the same
//! order, and is quicker: the data that they lead to is looked up at once, so that the waits for memory overlap.

use super::Search;
use super::scouts::{Reached, Scouted};
use crate::algorithm::Algorithm;
use crate::analysis::arena::{Arena, DataId};
use crate::analysis::space::Point;
use crate::analysis::store::Key;
use crate::analysis::{Cut, Space};
use crate::interpretation::{Field, Machine};
use crate::run::{Control, PlainStep, plain_step};
use crate::value::pack::Short;

/// The most states in a group.
pub const GROUP: usize = 32;
/// It ends once it has added this many bytes to the arena, so that the budget of memory is looked at.
const MOST_BYTES: u64 = 1 << 16;

/// It is kept from one use to the next only for its memory.
#[derive(Default)]
pub struct Group {
    steps: Vec<Made>,
    /// The data that steps lead to, where that is a few small integers.
    batch: Vec<Short>,
    /// Room to work in.
    hashes: Vec<u64>,
    /// The number of each in the batch.
    reached: Vec<DataId>,
}

struct Made {
    step: PlainStep,
    /// `None` if it is in the batch.
    data: Option<DataId>,
}

/// What the visitor has said of the state after a group, which has not been expanded.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    NotAsked,
    Wanted,
    NotWanted,
}

pub struct Expanded {
    /// The index of the state after the group.
    pub next: usize,
    pub verdict: Verdict,
}

impl Search {
    /// Takes states from the start of `states` for as long as they are internal and have a `plain_step`. The
    /// search must have no cut, and its algorithm only fields.
    #[inline(always)]
    pub(super) fn expand_group(
        &mut self,
        algorithm: &Algorithm,
        states: std::ops::Range<usize>,
        group: &mut Group,
        is_wanted: &mut impl FnMut(Point, &mut Machine, &Control) -> bool,
    ) -> Expanded {
        let Search { space, machine, is_stream, scouts, .. } = self;
        let fields = &algorithm.interpretation.fields;
        let report = scouts.as_mut().and_then(|scouts| scouts.report_for(states.start, space));
        let mut verdict = Verdict::NotAsked;
        let most_bytes = space.store.arena.bytes() + MOST_BYTES;
        for state in states.clone().map(Into::into) {
            let Key::Internal { control, data } = space.store.key(state) else { break };
            let control = Control::from_id(control);
            if space.may_conceal(&control) {
                break;
            }
            let arena = &mut space.store.arena;
            arena.load(Some(data), machine, fields);
            if is_wanted(Point { state, passed: 0 }, machine, &control) {
                verdict = Verdict::Wanted;
                break;
            }
            let made = if let Some(report) = report
                && let Some(Scouted { step, data: reached }) = report.of(state.index())
            {
                let data = match reached {
                    Reached::Kept => Some(data),
                    Reached::Short(short) => {
                        group.batch.push(*short);
                        None
                    }
                    Reached::Long(extent) => {
                        Some(arena.intern_with(|bytes| bytes.extend(&report.bytes[extent.range()])))
                    }
                };
                Made { step: *step, data }
            } else if let Some(step) = plain_step(algorithm, &control, machine) {
                let history = if *is_stream { arena.tag(data) } else { 0 };
                let data =
                    if machine.has_written() { group.take_data(history, machine, fields, arena) } else { Some(data) };
                Made { step, data }
            } else {
                verdict = Verdict::NotWanted;
                break;
            };
            let may_have_grown = made.data.is_some();
            group.steps.push(made);
            if may_have_grown && arena.bytes() > most_bytes {
                break;
            }
        }
        let next = states.start + group.steps.len();
        space.cut = group.add_transitions(algorithm, space).err();
        space.note_parent(states.start.into());
        Expanded { next, verdict }
    }
}

impl Group {
    /// Packs what a step has written, and undoes it. `None` means that it has gone into the batch.
    #[inline(always)]
    fn take_data(&mut self, tag: usize, machine: &mut Machine, fields: &[Field], arena: &mut Arena) -> Option<DataId> {
        let is_short = self.batch.push_mut(Short::EMPTY).fill(tag as u64, machine.data()).is_some();
        let data = (!is_short).then(|| {
            self.batch.pop();
            arena.intern(tag, machine.data(), fields)
        });
        machine.undo();
        data
    }

    /// After a cut, the rest are left open.
    #[inline(never)]
    fn add_transitions(&mut self, algorithm: &Algorithm, space: &mut Space) -> Result<(), Cut> {
        self.reached.clear();
        space.store.arena.intern_shorts(&self.batch, &mut self.hashes, &mut self.reached);
        self.batch.clear();
        space.store.fetch(&self.reached);
        let mut reached = self.reached.iter().copied();
        for Made { step, data } in self.steps.drain(..) {
            let data = data.or_else(|| reached.next()).expect("the batch has the rest");
            space.store.intern_with_data(data, step.successors(algorithm).map(|next| next.id()), &mut space.targets)?;
            space.offsets.push(space.targets.len() as u32);
        }
        Ok(())
    }
}
