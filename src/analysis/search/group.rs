//! Expands a few states of a graph in a row together. It adds what `Search::expand` would, in the same order, and is
//! quicker: the data that they lead to is looked up at once, so that the waits for memory overlap.

use super::Search;
use crate::algorithm::Algorithm;
use crate::analysis::arena::DataId;
use crate::analysis::space::Point;
use crate::analysis::store::Key;
use crate::analysis::{Cut, Space};
use crate::interpretation::Machine;
use crate::run::{Control, PlainSuccessors, plain_successors};
use crate::value::pack::Short;

/// The most states in a group.
pub const GROUP: usize = 32;
/// It ends once it has added this many bytes to the arena, so that the budget of memory is looked at.
const MOST_BYTES: u64 = 1 << 16;

/// It is empty between uses.
#[derive(Default)]
pub struct Group<'a> {
    steps: Vec<Step<'a>>,
    /// The data that steps lead to, where that is a few small integers.
    batch: Vec<Short>,
    /// One of each for each in the batch.
    hashes: Vec<u64>,
    reached: Vec<DataId>,
}

struct Step<'a> {
    /// `None` if it is in the batch.
    data: Option<DataId>,
    successors: PlainSuccessors<'a>,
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
    /// Takes states from the start of `states` for as long as they are internal and have `plain_successors`. The
    /// search must have no cut, and its algorithm only fields.
    #[inline(always)]
    pub(super) fn expand_group<'a>(
        &mut self,
        algorithm: &'a Algorithm,
        states: std::ops::Range<usize>,
        group: &mut Group<'a>,
        is_wanted: &mut impl FnMut(Point, &mut Machine, &Control) -> bool,
    ) -> Expanded {
        let Search { space, machine, is_stream, .. } = self;
        let fields = &algorithm.interpretation.fields;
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
            let Some(successors) = plain_successors(algorithm, &control, machine) else {
                verdict = Verdict::NotWanted;
                break;
            };
            if !machine.has_written() {
                group.steps.push(Step { data: Some(data), successors });
                continue;
            }
            let history = if *is_stream { arena.tag(data) } else { 0 };
            if group.batch.push_mut(Short::default()).fill(history as u64, machine.data()).is_some() {
                group.steps.push(Step { data: None, successors });
                machine.undo();
                continue;
            }
            group.batch.pop();
            group.steps.push(Step { data: Some(arena.intern(history, machine.data(), fields)), successors });
            machine.undo();
            if arena.bytes() > most_bytes {
                break;
            }
        }
        let next = states.start + group.steps.len();
        space.cut = group.add_transitions(space).err();
        space.note_parent(states.start.into());
        Expanded { next, verdict }
    }
}

impl Group<'_> {
    /// After a cut, the rest are left open.
    #[inline(never)]
    fn add_transitions(&mut self, space: &mut Space) -> Result<(), Cut> {
        self.reached.clear();
        space.store.arena.intern_shorts(&self.batch, &mut self.hashes, &mut self.reached);
        self.batch.clear();
        space.store.fetch(&self.reached);
        let mut reached = self.reached.iter().copied();
        for Step { data, successors } in self.steps.drain(..) {
            let data = data.or_else(|| reached.next()).expect("the batch has the rest");
            space.store.intern_all(data, successors.map(|next| next.id()), &mut space.targets)?;
            space.offsets.push(space.targets.len() as u32);
        }
        Ok(())
    }
}
