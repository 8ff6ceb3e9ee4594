//! The state that a stretch must not arrive in.

use super::assemble::ZERO;
use super::frames::Frames;
use super::instruction::{Register, Registers};
use super::program::ScalarField;
use super::{NodeId, State};
use crate::interpretation::{Layout, Machine};

pub struct Stop<'a> {
    state: State<'a>,
    /// The fields that are part of it.
    fields: Vec<usize>,
    /// Those of them that are in registers.
    scalars: Vec<Expected>,
    /// One that differed last time, and so probably does again.
    suspect: Expected,
}

#[derive(Clone, Copy)]
struct Expected {
    register: Register,
    value: i64,
}

impl<'a> Stop<'a> {
    pub fn new(state: State<'a>, scalars: &[ScalarField], layout: &Layout) -> Stop<'a> {
        let mut fields: Vec<usize> = layout.in_state(layout.live_at(state.node as usize)).collect();
        fields.sort_unstable();
        // No register equals a big integer, so any value is safe for one: at worst the lane leaves early.
        let expected = |&ScalarField { field, register }| {
            fields
                .binary_search(&field)
                .ok()
                .map(|_| Expected { register, value: state.data[field].small().unwrap_or(0) })
        };
        let scalars = scalars.iter().filter_map(expected).collect();
        Stop { state, fields, scalars, suspect: Expected { register: ZERO, value: 0 } }
    }

    /// It compares no elements of collections, so `true` may be a false alarm.
    #[inline(always)]
    pub fn may_be_reached(&mut self, node: NodeId, registers: &Registers, frames: &Frames, machine: &Machine) -> bool {
        node == self.state.node
            && registers[self.suspect.register] == self.suspect.value
            && frames.depth() == self.state.calls.depth()
            && self.looks_alike(registers, frames, machine)
    }

    #[inline(never)]
    fn looks_alike(&mut self, registers: &Registers, frames: &Frames, machine: &Machine) -> bool {
        if let Some(&differing) = self.scalars.iter().find(|scalar| registers[scalar.register] != scalar.value) {
            self.suspect = differing;
            return false;
        }
        frames.are(self.state.calls, registers, machine)
            && self.fields.iter().all(|&field| self.state.data[field].try_len() == machine.data()[field].try_len())
    }
}
