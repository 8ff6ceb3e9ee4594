//! The fast lane: steps as register code, for long stretches where nothing of note happens.
//!
//! It is compiled from a table of transitions between nodes, and knows no step rules. It goes by *legs*: a few steps
//! that happen whole or not at all. At an overflow, a fault, a step that it has no code for, or a state that someone
//! may want to see, it takes back the leg in progress and leaves. The closures of `compile` then make those steps, so
//! they alone define what a program means. It also calls them for whatever it has no instruction for.

mod assemble;
mod build;
mod cpu;
mod execute;
mod frames;
mod handlers;
mod instruction;
mod link;
mod lower;
mod parts;
mod program;
mod registers;
mod stop;

use super::{Expression, Machine, ProcedureId, Stack, Symbol};
use crate::value::Value;
use execute::{Execution, Progress};
use frames::Frames;
use instruction::Register;
use link::Linked;
use program::Program;
use registers::Registers;
use stop::{Glance, Stop};

/// A position in the table of transitions. In a program, it is the number of the vertex's symbol.
pub type NodeId = u32;

/// The most steps in a leg. A stretch ends with fewer than this left.
pub const LONGEST_LEG: u8 = 12;

pub struct Node<'a> {
    pub transition: Option<Transition<'a>>,
    /// Whether more than one edge leads to it.
    pub is_join: bool,
    /// In a program.
    pub procedure: Option<ProcedureId>,
}

/// The step from a node.
#[derive(Clone, Copy)]
pub enum Transition<'a> {
    Operation {
        symbol: &'a Symbol,
        next: NodeId,
    },
    Test {
        symbol: &'a Symbol,
        yes: NodeId,
        no: NodeId,
    },
    /// A step of a program that names its successor itself.
    Jump {
        symbol: &'a Symbol,
    },
}

/// Arrivals that the lane must not make.
pub struct Guard<'a> {
    /// Where it applies, sorted; `None` for everywhere.
    pub nodes: Option<&'a [NodeId]>,
    pub when: StopWhen<'a>,
}

/// A fault of the expression always counts. It must not ask where the run is.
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

/// Which calls and returns a stretch may make.
#[derive(Clone, Copy, PartialEq)]
pub enum Depths {
    /// Those that leave at least so many calls open.
    From(usize),
    Unchanged,
}

/// A node, the values of all fields, and the calls that wait.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub node: NodeId,
    pub data: &'a [Value],
    /// The indexes of those that are part of the state, in order.
    pub fields: &'a [usize],
    pub calls: &'a Stack,
}

/// What is asked of one stretch.
pub struct Request<'a> {
    /// The lane must start there, and no guard may stop at the state here.
    pub start: NodeId,
    pub most_steps: u64,
    /// The lane must be for these.
    pub guards: &'a [Guard<'a>],
    pub depths: Depths,
    /// The lane never arrives in this state.
    pub stop_before: Option<State<'a>>,
}

/// One or more steps that have been made.
pub struct Stretch {
    pub steps: u64,
    /// How many of them were tests.
    pub tests: u64,
    /// The node that the last of them left, and the one that it reached.
    pub last_from: NodeId,
    pub reached: NodeId,
    /// Set if that was a test.
    pub last_answer: Option<bool>,
}

pub struct Lane {
    program: Program,
    /// It serves any stretch.
    general: Linked,
    /// It is quicker, and serves the stretches that have `stop_node`.
    special: Option<Linked>,
    /// That of the last stretch, and the steps since it was another.
    stop_node: Option<NodeId>,
    steps_with_stop_node: u64,
    /// Constants are in theirs already.
    registers: Box<Registers>,
    /// How often each landing has been made in this stretch.
    landed: Vec<u64>,
    /// For each guard that compares with a value, the register of that value.
    guard_values: Vec<Option<Register>>,
    built_for: Vec<GuardKey>,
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

impl Depths {
    /// What both allow.
    pub fn and(self, other: Depths) -> Depths {
        match (self, other) {
            (Depths::From(one), Depths::From(other)) => Depths::From(one.max(other)),
            (Depths::Unchanged, _) | (_, Depths::Unchanged) => Depths::Unchanged,
        }
    }
}

impl Lane {
    /// About how many steps of the closures it costs to enter and leave.
    pub fn overhead(&self) -> u64 {
        let Program { landings, fields, slots, resumes, .. } = &self.program;
        32 + (landings.len() + fields.len() + resumes.len() + slots) as u64 / 8
    }

    pub fn is_for(&self, guards: &[Guard]) -> bool {
        self.built_for == keys_of(guards)
    }

    /// Whether a leg starts at a node. If not, one does within `LONGEST_LEG` steps, or a node has no transition.
    pub fn starts_at(&self, node: NodeId) -> bool {
        self.general.starts[node as usize].is_some()
    }

    /// Makes as many steps as it can and may, and counts each arrival in `visits`. `None` means that it made none. The
    /// machine's journal is lost either way.
    pub fn run(&mut self, machine: &mut Machine, request: &Request, visits: &mut [u64]) -> Option<Stretch> {
        let spare_steps = request.most_steps.checked_sub(LONGEST_LEG.into())?;
        self.load_registers(machine, request.guards)?;
        self.expect_stop_at(request.stop_before.map(|state| state.node));
        let slots_before = machine.slots.len();
        machine.make_room(self.program.slots);
        for (slot, constant) in &self.program.constants {
            machine.set_local(*slot as usize, constant.share());
        }
        machine.begin();

        let Lane { program, general, special, registers, landed, .. } = self;
        let linked = special.as_ref().unwrap_or(general);
        let stop = request.stop_before.map(|state| Stop::new(state, &program.fields));
        let frames = Frames::new(machine, request.depths, program.most_moved);
        let mut execution = Execution {
            program,
            code: &linked.code,
            resumes: &linked.resumes,
            machine,
            frames,
            stop,
            glance: Glance::at(request.stop_before),
            landed,
            progress: Progress::default(),
        };
        let start = linked.starts[request.start as usize].expect("the lane starts there");
        let last_legs = execution.run(start, spare_steps, registers);
        execution.frames.hand_over(registers, machine);

        for scalar in &program.fields {
            machine.set_local(scalar.field, Value::Int(registers[scalar.register]));
        }
        machine.slots.truncate(slots_before);
        machine.forget_locals();
        let stretch = program.stretch(request.start, last_legs?, landed, visits);
        self.steps_with_stop_node += stretch.steps;
        Some(stretch)
    }

    /// Links the code for a stop node once the steps with that node have taken longer than linking does.
    fn expect_stop_at(&mut self, node: Option<NodeId>) {
        const STEPS_AN_INSTRUCTION: u64 = 16;
        if self.stop_node != node {
            self.stop_node = node;
            self.steps_with_stop_node = 0;
            self.special = None;
        }
        if self.special.is_none() && self.steps_with_stop_node > STEPS_AN_INSTRUCTION * self.program.code.len() as u64 {
            self.special = Some(self.program.link(&|arrival| Some(arrival) == node));
        }
    }

    /// `None` if a scalar is a big integer.
    fn load_registers(&mut self, machine: &Machine, guards: &[Guard]) -> Option<()> {
        for scalar in &self.program.fields {
            self.registers[scalar.register] = machine.slots[scalar.field].small()?;
        }
        for (register, guard) in self.guard_values.iter().zip(guards) {
            if let (&Some(register), StopWhen::Differs(_, value)) = (register, guard.when) {
                self.registers[register] = value;
            }
        }
        Some(())
    }
}
