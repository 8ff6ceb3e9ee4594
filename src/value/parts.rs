//! The parts of a tuple or a variant. Those of a variant are measured once, as it may hold others to any depth.

use std::ops::Deref;

use smallvec::SmallVec;

use super::{Value, weight};
use crate::stack;

/// Values up to this depth are walked without a look at the stack.
const SHALLOW: u32 = 16;

/// Never empty, as `()` is `Value::UNIT`.
#[derive(Clone, Debug)]
pub struct Parts {
    values: SmallVec<[Value; 3]>,
    /// As `Value::weight`, or 0 if they are not measured.
    weight: u32,
    /// As `Value::depth`, or 0 if they are not measured.
    depth: u32,
}

impl Parts {
    #[inline]
    pub fn new(values: SmallVec<[Value; 3]>) -> Parts {
        Parts { values, weight: 0, depth: 0 }
    }

    /// It visits the tuples and collections among them, and no variant that is measured itself.
    pub fn measured(mut self) -> Parts {
        // What is too heavy for this is past the limit on a state, so nothing is built on it.
        if let (Ok(weight), Ok(depth)) = (self.weight().try_into(), self.depth().try_into()) {
            self.weight = weight;
            self.depth = depth;
        }
        self
    }

    #[inline(never)]
    pub(super) fn weight(&self) -> u64 {
        match self.weight {
            0 => weight::TUPLE + self.iter().map(|part| weight::SLOT + part.weight()).sum::<u64>(),
            known => known.into(),
        }
    }

    pub(super) fn depth(&self) -> usize {
        match self.depth {
            0 => 1 + self.iter().map(Value::depth).max().unwrap_or(0),
            known => known as usize,
        }
    }

    /// Whether their measures alone tell them apart.
    #[inline]
    pub(super) fn measure_differently(&self, other: &Parts) -> bool {
        self.weight != 0 && other.weight != 0 && (self.weight != other.weight || self.depth != other.depth)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, index: usize) -> Option<&mut Value> {
        self.weight = 0;
        self.depth = 0;
        self.values.get_mut(index)
    }

    /// Swaps one machine integer for another, which changes no measure.
    #[inline]
    pub(super) fn replace_small(&mut self, index: usize, new: i64) -> Option<i64> {
        let Value::Int(old) = self.values.get_mut(index)? else { return None };
        Some(std::mem::replace(old, new))
    }

    /// Does `walk`, which may go into the parts, with room on the stack.
    #[inline]
    pub(super) fn descend<T>(&self, walk: impl FnOnce() -> T) -> T {
        if self.depth > SHALLOW { stack::with_room(0, walk) } else { walk() }
    }
}

impl Deref for Parts {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        &self.values
    }
}

impl Drop for Parts {
    #[inline]
    fn drop(&mut self) {
        if self.depth > SHALLOW {
            stack::with_room(0, || self.values.clear());
        }
    }
}
