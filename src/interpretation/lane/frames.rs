//! The calls that a stretch has made and not yet returned from. They become frames of the machine when it ends.
//!
//! A frame is its scalars and then the number of its call, in the registers from `FIRST_OF_FRAMES` up. Its other
//! values are on a stack of their own.

use super::Depths;
use super::instruction::{FIRST_OF_FRAMES, Position, Register};
use super::program::Resumes;
use super::registers::Registers;
use crate::interpretation::journal::Journal;
use crate::interpretation::tree::{CallId, CallSite, FieldId};
use crate::interpretation::{Layout, Machine, Stack};
use crate::limits;
use crate::value::{Edit, Value};

/// Above it is room for the scalars of a call that is then refused.
const CEILING: Register = Register::MAX - (1 << 12);

/// The first free register. It is as wide as an address, which saves widening it at each use.
#[derive(Clone, Copy)]
pub struct Top(usize);

impl Top {
    const BOTTOM: Top = Top(FIRST_OF_FRAMES as usize);

    #[inline(always)]
    pub fn is_bottom(self) -> bool {
        self.0 == Top::BOTTOM.0
    }

    #[inline(always)]
    pub fn above(self, offset: Register) -> Register {
        (self.0 + usize::from(offset)) as Register
    }

    /// The register with the number of the call of the top frame.
    #[inline(always)]
    fn of_call(self) -> Register {
        self.0.wrapping_sub(1) as Register
    }

    /// Without a frame of so many scalars.
    #[inline(always)]
    fn less(self, scalars: Register) -> Top {
        Top(self.0 - usize::from(scalars) - 1)
    }
}

pub struct Frames {
    /// At the start of the leg. The handlers carry the present one.
    top: Top,
    /// Up to here, no call passes a limit.
    ceiling: Register,
    /// Of the calls of the lane and the machine together.
    depth: usize,
    least_depth: usize,
    /// From `value_count` on, it has what restoring has displaced.
    values: Vec<Value>,
    value_count: usize,
    committed_value_count: usize,
    /// The variables that this leg has moved values back to, and the machine's journal up to then. Sharing those values
    /// with a journal would make a store in the same step copy them.
    restored: Vec<usize>,
    journal_before_restoring: Journal,
    /// The weight that `values` may yet gain with no limit in sight.
    room: i64,
}

/// A frame of the lane.
struct Saved<'a> {
    call: CallId,
    first_scalar: Register,
    values: &'a [Value],
}

/// The variables that the lane saves for a call. The machine has `()` for each of the others, which have been moved.
pub fn in_frame(call: &CallSite, layout: &Layout) -> impl Iterator<Item = FieldId> + Clone {
    layout.variables(call.kept).filter(|&variable| !is_moved(variable, call))
}

fn is_moved(variable: FieldId, call: &CallSite) -> bool {
    call.moved.iter().any(|moved| moved.variable == variable)
}

fn weight_in_frame(value: &Value) -> i64 {
    (size_of::<Value>() as u64 + value.weight()) as i64
}

impl Frames {
    /// No call has more than `most_moved` arguments by `var`.
    pub fn new(machine: &Machine, depths: Depths, most_moved: usize) -> Frames {
        let depth = machine.calls.depth();
        // Half is for the registers, each of which may stand for a whole frame, and half for the values.
        let room = limits::FRAME_BYTES.saturating_sub(machine.calls.bytes()) / 2;
        let moved = most_moved * size_of::<Value>();
        let calls =
            ((room / (Stack::FRAME_BYTES + moved as u64)) as usize).min((limits::FRAMES - 1).saturating_sub(depth));
        let (ceiling, least_depth) = match depths {
            Depths::From(least) => (FIRST_OF_FRAMES + calls.min((CEILING - FIRST_OF_FRAMES).into()) as Register, least),
            Depths::Unchanged => (FIRST_OF_FRAMES, depth),
        };
        Frames {
            top: Top::BOTTOM,
            ceiling,
            depth,
            least_depth,
            values: vec![],
            value_count: 0,
            committed_value_count: 0,
            restored: vec![],
            journal_before_restoring: Journal::default(),
            room: room as i64,
        }
    }

    #[inline(always)]
    pub fn top(&self) -> Top {
        self.top
    }

    /// Gives the register for the number of the call.
    #[inline(always)]
    pub fn push(&mut self, top: &mut Top, scalars: Register) -> Option<Register> {
        let last = Some(top.above(scalars)).filter(|&last| last < self.ceiling)?;
        top.0 += usize::from(scalars) + 1;
        self.depth += 1;
        Some(last)
    }

    /// Gives where the call resumes.
    #[inline(always)]
    pub fn go_back(&mut self, top: &mut Top, resumes: &Resumes, registers: &Registers) -> Option<Position> {
        let resume = (*resumes.raw.get(registers[top.of_call()] as usize)?)?;
        self.pop(top, resume.scalars);
        Some(resume.at)
    }

    #[inline(always)]
    pub fn pop(&mut self, top: &mut Top, scalars: Register) {
        *top = top.less(scalars);
        self.depth -= 1;
    }

    /// Makes the machine's top frame the lane's, which has none. It must come before any call or return of its leg.
    pub fn take_over(&mut self, resumes: &Resumes, registers: &mut Registers, machine: &mut Machine) -> Option<()> {
        let frame = machine.calls.top().filter(|_| self.depth > self.least_depth)?;
        resumes[frame.call]?;
        let layout = &machine.layout;
        let call = &layout.calls[frame.call];
        let saved = || layout.variables(call.kept).zip(&frame.saved).filter(|&(variable, _)| !is_moved(variable, call));
        let mut next = FIRST_OF_FRAMES;
        for (_, scalar) in saved().filter(|&(variable, _)| layout.is_scalar(variable)) {
            registers[next] = scalar.small()?;
            next += 1;
        }
        registers[next] = frame.call.index() as i64;
        for (_, value) in saved().filter(|&(variable, _)| !layout.is_scalar(variable)) {
            self.room -= weight_in_frame(value);
            self.values.push(value.share());
        }
        machine.calls.pop();
        self.top = Top(usize::from(next) + 1);
        self.value_count = self.values.len();
        self.commit_values();
        Some(())
    }

    /// A leg that saves a value must not restore one.
    #[inline(never)]
    pub fn save_value(&mut self, machine: &mut Machine, variable: usize) -> Option<()> {
        let value = std::mem::replace(&mut machine.slots[variable], Value::UNIT);
        self.room -= weight_in_frame(&value);
        self.values.push(value.share());
        machine.journal.note(variable, &[], Edit::Replace { value });
        self.value_count += 1;

        (self.room >= 0).then_some(())
    }

    /// A leg must restore all its values in a row.
    #[inline(never)]
    pub fn restore_value(&mut self, machine: &mut Machine, variable: usize) -> Option<()> {
        self.value_count = self.value_count.checked_sub(1)?;
        if self.restored.is_empty() {
            std::mem::swap(&mut machine.journal, &mut self.journal_before_restoring);
            machine.journal.note(variable, &[], Edit::Nothing);
        }
        self.restored.push(variable);
        self.room += weight_in_frame(&self.values[self.value_count]);
        std::mem::swap(&mut self.values[self.value_count], &mut machine.slots[variable]);
        Some(())
    }

    #[inline(always)]
    pub fn commit(&mut self, top: Top) {
        self.top = top;
    }

    /// It is needed only after a leg that has left a value in the journal, as saving and restoring one do.
    #[inline(always)]
    pub fn commit_values(&mut self) {
        self.committed_value_count = self.value_count;
        self.restored.clear();
        self.journal_before_restoring.clear();
        if self.values.len() > self.value_count {
            self.values.truncate(self.value_count);
        }
    }

    /// Ends the stretch with the frames and the slots as they were at the start of the leg.
    pub fn take_back(&mut self, machine: &mut Machine) {
        machine.undo();
        if !self.restored.is_empty() {
            for (value, variable) in self.values[self.value_count..].iter_mut().zip(self.restored.drain(..).rev()) {
                std::mem::swap(value, &mut machine.slots[variable]);
            }
            std::mem::swap(&mut machine.journal, &mut self.journal_before_restoring);
            machine.undo();
        }

        self.value_count = self.committed_value_count;
    }

    /// The innermost first.
    fn saved<'a>(
        &'a self,
        mut top: Top,
        registers: &'a Registers,
        layout: &'a Layout,
    ) -> impl Iterator<Item = Saved<'a>> {
        let mut values = &self.values[..self.value_count];
        std::iter::from_fn(move || {
            let call = CallId::from((!top.is_bottom()).then(|| registers[top.of_call()] as usize)?);
            let kept = in_frame(&layout.calls[call], layout);
            let scalars = kept.clone().filter(|&variable| layout.is_scalar(variable)).count();
            top = top.less(scalars as Register);
            let own = values.split_off(values.len() - (kept.count() - scalars)..)?;
            Some(Saved { call, first_scalar: top.above(0), values: own })
        })
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// A quick test that `are` implies. `other` has the same depth.
    pub fn have_calls_of(mut top: Top, mut other: &Stack, registers: &Registers, resumes: &Resumes) -> bool {
        while !top.is_bottom() {
            let frame = other.top().expect("the depths are the same");
            if registers[top.of_call()] != frame.call.index() as i64 {
                return false;
            }
            let Some(resume) = resumes[frame.call] else { break };
            top = top.less(resume.scalars);
            other = &frame.below;
        }
        true
    }

    /// Whether these and then the machine's are `other`, which has the same depth.
    pub fn are(&self, top: Top, other: &Stack, registers: &Registers, machine: &Machine) -> bool {
        let mut below = other;
        for own in self.saved(top, registers, &machine.layout) {
            let frame = below.top().expect("the depths are the same");
            if own.call != frame.call || !own.variables(registers, &machine.layout).eq(frame.saved.iter().cloned()) {
                return false;
            }
            below = &frame.below;
        }
        *below == machine.calls
    }

    pub fn hand_over(self, registers: &Registers, machine: &mut Machine) {
        let Machine { layout, calls, .. } = machine;
        let frames: Vec<Saved> = self.saved(self.top, registers, layout).collect();
        for frame in frames.iter().rev() {
            calls.push(frame.call, frame.variables(registers, layout).collect());
        }
    }
}

impl Saved<'_> {
    /// In the order of the machine's frames.
    fn variables(&self, registers: &Registers, layout: &Layout) -> impl Iterator<Item = Value> {
        let mut scalars = (self.first_scalar..).map(|register| Value::Int(registers[register]));
        let mut values = self.values.iter().cloned();
        let call = &layout.calls[self.call];
        layout.variables(call.kept).filter_map(move |variable| match layout.is_scalar(variable) {
            _ if is_moved(variable, call) => Some(Value::UNIT),
            true => scalars.next(),
            false => values.next(),
        })
    }
}
