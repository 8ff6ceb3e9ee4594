//! The calls that have not returned. Copies share their frames, so keeping one costs nothing at any depth.

use std::sync::Arc;

use smallvec::SmallVec;

use super::tree::CallId;
use crate::value::Value;

#[derive(Clone, Default)]
pub struct Stack {
    top: Option<Arc<Frame>>,
}

/// A caller that waits.
#[derive(Clone)]
pub struct Frame {
    pub call: CallId,
    /// Its live variables, the innermost first. One that has moved to the callee is `()`.
    pub saved: Box<[Value]>,
    pub below: Stack,
    /// These two count the frames below as well.
    depth: u32,
    bytes: u64,
}

/// How far into tuples and variants the collections of a frame are looked for.
const LEVELS: usize = 3;

impl Stack {
    /// A frame without its values, with what the allocator adds.
    pub(super) const FRAME_BYTES: u64 = 96;

    pub fn top(&self) -> Option<&Frame> {
        self.top.as_deref()
    }

    /// The innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.top(), |frame| frame.below.top())
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.top().map_or(0, |frame| frame.depth as usize)
    }

    /// Roughly the memory that it takes. It depends on the values alone, so a fault at the limit repeats in a replay.
    pub fn bytes(&self) -> u64 {
        self.top().map_or(0, |frame| frame.bytes)
    }

    /// The `bytes` of the frames that it does not share with `other`. It costs as much as both have of those.
    pub fn bytes_beyond(&self, other: &Stack) -> u64 {
        let (mut own, mut others) = (self, other);
        while own.address() != others.address() {
            let deeper = if own.depth() > others.depth() { &mut own } else { &mut others };
            *deeper = &deeper.top().expect("two empty stacks have one address").below;
        }
        self.bytes() - own.bytes()
    }

    /// The same for two stacks only if they share all their frames.
    pub fn address(&self) -> usize {
        self.top.as_ref().map_or(0, |frame| Arc::as_ptr(frame).addr())
    }

    pub fn push(&mut self, call: CallId, saved: Box<[Value]>) {
        let bytes = self.bytes() + Stack::FRAME_BYTES + size_of_val(&*saved) as u64 + self.bytes_of_news(&saved);
        let depth = self.depth() as u32 + 1;
        self.top = Some(Arc::new(Frame { call, saved, below: std::mem::take(self), depth, bytes }));
    }

    /// The call and the saved values of the top frame, which there must be.
    pub fn pop(&mut self) -> (CallId, Box<[Value]>) {
        let Frame { call, saved, below, .. } = Arc::unwrap_or_clone(self.top.take().expect("a `proc` has a caller"));
        *self = below;
        (call, saved)
    }

    /// A copy of `frame` on top of this stack, which must be equal to the one below that frame.
    pub fn with(&self, frame: &Frame) -> Stack {
        Stack { top: Some(Arc::new(Frame { below: self.clone(), ..frame.clone() })) }
    }

    /// A collection that one of the last two frames has as well is most likely shared with it, and counts for nothing.
    fn bytes_of_news(&self, saved: &[Value]) -> u64 {
        if saved.iter().all(|value| value.small().is_some()) {
            return 0;
        }
        let mut known = Holdings::default();
        self.frames().take(2).for_each(|frame| known.add(&frame.saved, LEVELS));
        let mut own = Holdings::default();
        own.add(saved, LEVELS);
        let is_known =
            |value: &Value| known.collections.iter().any(|&other| other.weight() == value.weight() && other == value);
        own.bytes_of_tuples
            + own.collections.iter().filter(|value| !is_known(value)).map(|value| value.footprint()).sum::<u64>()
    }
}

#[derive(Default)]
struct Holdings<'a> {
    /// And big integers.
    collections: SmallVec<[&'a Value; 8]>,
    bytes_of_tuples: u64,
}

impl<'a> Holdings<'a> {
    fn add(&mut self, values: &'a [Value], levels: usize) {
        for value in values {
            match value {
                Value::Int(_) => {}
                Value::Tuple(_) if levels == 0 => {}
                Value::Tuple(_) => {
                    self.bytes_of_tuples += if levels == LEVELS { 32 + size_of_val(value.parts()) as u64 } else { 0 };
                    self.add(value.parts(), levels - 1);
                }
                Value::Big(_) | Value::List(_) | Value::Map(_) => self.collections.push(value),
            }
        }
    }
}

/// It stops at the frames that the two share.
impl PartialEq for Stack {
    fn eq(&self, other: &Stack) -> bool {
        let unshared = |(a, b): &(&Frame, &Frame)| !std::ptr::eq(*a, *b);
        self.depth() == other.depth()
            && self
                .frames()
                .zip(other.frames())
                .take_while(unshared)
                .all(|(a, b)| a.call == b.call && a.saved == b.saved)
    }
}

/// A frame at a time, as a million nested drops would overflow the thread's stack.
impl Drop for Stack {
    fn drop(&mut self) {
        while let Some(mut frame) = self.top.take().and_then(Arc::into_inner) {
            self.top = frame.below.top.take();
        }
    }
}
