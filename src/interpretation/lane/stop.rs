//! The state that a stretch must not arrive in.

use super::assemble::ZERO;
use super::frames::Frames;
use super::instruction::Register;
use super::program::ScalarField;
use super::registers::Registers;
use super::{NodeId, State};
use crate::interpretation::{Machine, Stack};

pub struct Stop<'a> {
    state: State<'a>,
    /// Those of its fields that are in registers.
    scalars: Vec<Expected>,
}

/// What most states differ in from that one. It is all that the lane looks at, most of the time.
#[derive(Clone, Copy)]
pub struct Glance {
    node: NodeId,
    /// With no such state, it is one that no run has.
    depth: usize,
    /// One that differed last time, and so probably does again.
    suspect: Expected,
}

#[derive(Clone, Copy)]
struct Expected {
    register: Register,
    value: i64,
}

impl Glance {
    pub fn at(state: Option<State>) -> Glance {
        Glance {
            node: state.map_or(0, |state| state.node),
            depth: state.map_or(usize::MAX, |state| state.calls.depth()),
            suspect: Expected { register: ZERO, value: 0 },
        }
    }

    #[inline(always)]
    pub fn differs(&self, node: NodeId, registers: &Registers, frames: &Frames) -> bool {
        frames.depth() != self.depth || registers[self.suspect.register] != self.suspect.value || node != self.node
    }
}

impl<'a> Stop<'a> {
    pub fn new(state: State<'a>, scalars: &[ScalarField]) -> Stop<'a> {
        // No register equals a big integer, so any value is safe for one: at worst the lane leaves early.
        let expected = |&ScalarField { field, register }| {
            let value = state.data[field].small().unwrap_or(0);
            state.fields.binary_search(&field).is_ok().then_some(Expected { register, value })
        };
        let scalars = scalars.iter().filter_map(expected).collect();
        Stop { state, scalars }
    }

    /// For a state that does not differ at a glance. It compares no elements of collections, so `true` may be a false
    /// alarm.
    pub fn looks_alike(
        &self,
        glance: &mut Glance,
        registers: &Registers,
        has_calls: impl FnOnce(&Stack) -> bool,
        machine: &Machine,
    ) -> bool {
        if let Some(&differing) = self.scalars.iter().find(|scalar| registers[scalar.register] != scalar.value) {
            glance.suspect = differing;
            return false;
        }
        let State { data, fields, calls, .. } = self.state;
        has_calls(calls) && fields.iter().all(|&field| data[field].try_len() == machine.data()[field].try_len())
    }
}
