//! The fast lane: steps on machine integers as register code, for long stretches where nothing of note happens.
//!
//! It is compiled from a table of transitions between nodes, and knows no step rules. At an overflow, a fault, a symbol
//! that it has no code for, or a state that someone may want to see, it takes back the step in progress and leaves.
//! The closures of `compile` then make that step, so they alone define what a program means.

mod assemble;
mod build;
mod execute;
mod lower;

use super::{Expression, Machine, Symbol};
use crate::value::Value;
use execute::{Instruction, Register, Registers, StopState};

/// A position in the table of transitions.
pub type NodeId = u32;

/// The step from a node.
#[derive(Clone, Copy)]
pub enum Transition<'a> {
    Operation { symbol: &'a Symbol, next: NodeId },
    Test { symbol: &'a Symbol, yes: NodeId, no: NodeId },
}

/// Arrivals that the lane must not make.
pub struct Guard<'a> {
    /// Where it applies, sorted; `None` for everywhere.
    pub nodes: Option<&'a [NodeId]>,
    pub when: StopWhen<'a>,
}

/// A fault of the expression always counts.
#[derive(Clone, Copy)]
pub enum StopWhen<'a> {
    Always,
    True(&'a Expression),
    False(&'a Expression),
    /// A scalar has another value than this. The value may change from one stretch to the next.
    Differs(&'a Expression, i64),
    /// The step stored in a field that the expression reads.
    Written(&'a Expression),
}

/// A node, and the values of all fields.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub node: NodeId,
    pub data: &'a [Value],
}

/// What is asked of one stretch.
pub struct Request<'a> {
    /// No guard that applies everywhere may stop at the state here.
    pub start: NodeId,
    /// At least 1.
    pub most_steps: u64,
    /// The lane must be for these.
    pub guards: &'a [Guard<'a>],
    /// The lane never arrives in this state.
    pub stop_before: Option<State<'a>>,
}

/// One or more steps that the lane has made.
pub struct Stretch {
    pub steps: u64,
    /// How many of them were tests.
    pub tests: u64,
    /// The node that the last of them left, and the one that it reached.
    pub last_from: NodeId,
    pub reached: NodeId,
}

pub struct Lane {
    /// Its length is a power of two.
    code: Vec<Instruction>,
    /// For each node, the first instruction of its step.
    starts: Vec<u32>,
    /// Constants are in theirs already.
    registers: Registers,
    /// The scalar fields in use.
    fields: Vec<FieldRegister>,
    /// For each guard that compares with a value, the register of that value.
    guard_values: Vec<Option<Register>>,
    built_for: Vec<GuardKey>,
}

#[derive(Clone, Copy)]
struct FieldRegister {
    field: usize,
    register: Register,
}

/// All of a guard that the code depends on.
#[derive(PartialEq)]
struct GuardKey {
    nodes: Option<Vec<NodeId>>,
    when: StopKey,
}

/// A `StopWhen`, with the identity of its expression.
#[derive(PartialEq)]
enum StopKey {
    Always,
    True(u64),
    False(u64),
    Differs(u64),
    Written(u64),
}

fn keys_of(guards: &[Guard]) -> Vec<GuardKey> {
    let key = |guard: &Guard| GuardKey {
        nodes: guard.nodes.map(Vec::from),
        when: match guard.when {
            StopWhen::Always => StopKey::Always,
            StopWhen::True(expression) => StopKey::True(expression.identity),
            StopWhen::False(expression) => StopKey::False(expression.identity),
            StopWhen::Differs(expression, _) => StopKey::Differs(expression.identity),
            StopWhen::Written(expression) => StopKey::Written(expression.identity),
        },
    };
    guards.iter().map(key).collect()
}

impl<'a> StopWhen<'a> {
    pub fn expression(self) -> Option<&'a Expression> {
        match self {
            StopWhen::Always => None,
            StopWhen::True(expression)
            | StopWhen::False(expression)
            | StopWhen::Differs(expression, _)
            | StopWhen::Written(expression) => Some(expression),
        }
    }
}

impl Lane {
    /// About how many steps of the closures it costs to enter and leave.
    pub fn overhead(&self) -> u64 {
        32 + self.code.len() as u64 / 4
    }

    pub fn is_for(&self, guards: &[Guard]) -> bool {
        self.built_for == keys_of(guards)
    }

    /// Makes as many steps as it can and may, and counts each arrival in `visits`. It keeps no journal. `None` means
    /// that it made none, and that nothing has changed.
    pub fn run(&self, machine: &mut Machine, request: &Request, visits: &mut [u64]) -> Option<Stretch> {
        let mut registers = self.registers;
        for &FieldRegister { field, register } in &self.fields {
            registers[register] = machine.slots[field].small()?;
        }
        for (register, guard) in self.guard_values.iter().zip(request.guards) {
            if let (&Some(register), StopWhen::Differs(_, value)) = (register, guard.when) {
                registers[register] = value;
            }
        }
        let start = self.starts[request.start as usize];
        let stop = self.stop_state(request.stop_before);
        let end = self.execute(&mut registers, &mut machine.slots, start, request.most_steps, &stop);
        let steps = request.most_steps - end.steps_left;
        if steps == 0 {
            return None;
        }
        for &FieldRegister { field, register } in &self.fields {
            machine.slots[field] = Value::Int(registers[register]);
        }
        let mut tests = 0;
        for instruction in self.code.iter().filter(|instruction| instruction.steps_ended.get() > 0) {
            let departures = instruction.steps_ended.take();
            visits[instruction.node as usize] += departures;
            if instruction.is_test {
                tests += departures;
            }
        }
        // Every departure but the first follows an arrival, and the last arrival has none.
        visits[end.stopped_at.node as usize] += 1;
        visits[request.start as usize] -= 1;
        Some(Stretch { steps, tests, last_from: end.ended_last_step.node, reached: end.stopped_at.node })
    }

    fn stop_state(&self, state: Option<State>) -> StopState {
        let mut registers = Registers::ZERO;
        if let Some(state) = state {
            for &FieldRegister { field, register } in &self.fields {
                // No register equals a big integer, so any value is safe here: at worst the lane leaves early.
                registers[register] = state.data[field].small().unwrap_or(0);
            }
        }
        StopState { node: state.map(|state| state.node), registers }
    }
}
