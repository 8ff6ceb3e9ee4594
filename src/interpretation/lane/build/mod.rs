//! From a table of transitions and a set of guards to a lane. `None` means that a step is beyond the lane.
//!
//! The code of a leg is a tree. After a step comes that of the next, on each way by itself, until the leg lands.

mod calls;
mod flow;
mod guards;

use std::sync::Arc;

use typed_index_collections::TiVec;

use super::assemble::{Assembler, Label};
use super::instruction::{Instruction, Register};
use super::lower::{Effects, Lowering, When};
use super::program::{Arrival, Landing};
use super::{Guard, LONGEST_LEG, Lane, Node, NodeId, StopWhen, Transition, keys_of};
use crate::interpretation::Interpretation;
use crate::interpretation::tree::{CallId, ExprBody, ProcedureId, SymbolBody, Tree};
use calls::Handover;

/// A leg of this many instructions takes in no further step.
const LONG_PIECE: usize = 96;

struct Builder<'a> {
    code: Assembler,
    interpretation: &'a Interpretation,
    table: &'a [Node<'a>],
    guards: &'a [Guard<'a>],
    guard_values: Vec<Option<Register>>,
    handovers: TiVec<ProcedureId, Handover>,
    /// For each node, whether its step is part of a leg that starts elsewhere.
    is_taken_in: Vec<bool>,
    /// The nodes at which a leg lands, and none starts yet.
    waiting: Vec<NodeId>,
}

/// One way through a leg, as far as it is built.
#[derive(Clone, Default)]
struct Trail {
    /// Where the leg starts. It is not known after a return.
    start: Option<NodeId>,
    arrivals: Vec<Arrival>,
    has_passed_join: bool,
    /// Those that it has made and not returned from.
    calls: Vec<CallId>,
    /// Where the step in progress started, unless it has called or returned.
    from: Option<NodeId>,
    /// Whether the step in progress has more than one way.
    has_forked: bool,
    /// Of the step in progress.
    effects: Effects,
}

impl Lane {
    /// The lane neither leaves nor reaches a node without a transition. The symbols and the guards' expressions are
    /// those of `interpretation`.
    pub fn new(interpretation: &Interpretation, table: &[Node], guards: &[Guard]) -> Lane {
        let mut code = Assembler::new(interpretation.slots);
        code.program.starts = vec![None; table.len()];
        code.program.most_moved = interpretation.layout.calls.iter().map(|call| call.moved.len()).max().unwrap_or(0);
        let value_register = |guard: &Guard| match guard.when {
            StopWhen::Differs(..) => code.new_register(),
            StopWhen::Always | StopWhen::True(_) | StopWhen::False(_) | StopWhen::Written(_) => None,
        };
        let guard_values = guards.iter().map(value_register).collect();
        let handovers = calls::handovers(&interpretation.layout, &mut code);
        let is_taken_in = vec![false; table.len()];
        let mut builder =
            Builder { code, interpretation, table, guards, guard_values, handovers, is_taken_in, waiting: vec![] };
        builder.all_legs();

        let (program, registers) = builder.code.finish();
        Lane {
            general: program.link(&|_| true),
            special: None,
            stop_node: None,
            steps_with_stop_node: 0,
            landed: vec![0; program.landings.len()],
            program,
            registers,
            guard_values: builder.guard_values,
            built_for: keys_of(guards),
        }
    }
}

impl Builder<'_> {
    fn all_legs(&mut self) {
        let resumes = self.interpretation.layout.calls.keys().map(|call| self.resume(call)).collect();
        self.code.program.resumes = resumes;
        self.code.program.end_of_resumes = self.code.program.code.len();
        for (node, each) in (0..).zip(self.table) {
            if each.transition.is_some() && !self.is_taken_in[node as usize] {
                self.start_of(node);
            }
            while let Some(node) = self.waiting.pop() {
                self.leg(node);
            }
        }
    }

    /// Asks for a leg from a node.
    fn start_of(&mut self, node: NodeId) -> Label {
        self.code.program.starts[node as usize].unwrap_or_else(|| {
            self.waiting.push(node);
            let start = self.code.label();
            *self.code.program.starts[node as usize].insert(start)
        })
    }

    fn leg(&mut self, node: NodeId) {
        let start = self.start_of(node);
        self.code.begin_piece(start);
        if self.attempt(|this| this.step(node, Trail { start: Some(node), ..Trail::default() })).is_none() {
            self.code.emit(Instruction::Leave).expect("an empty leg has room");
        }
    }

    /// Leaves no code if it fails.
    fn attempt(&mut self, build: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let mark = self.code.mark();
        build(self).or_else(|| {
            self.code.go_back_to(mark);
            None
        })
    }

    fn lowering<'b>(&'b mut self, tree: &'b Arc<Tree>, trail: &'b mut Trail) -> Lowering<'b> {
        Lowering::new(&mut self.code, &mut trail.effects, self.interpretation, tree)
    }

    fn jump_if(&mut self, when: When, body: &ExprBody, to: Label, trail: &mut Trail) -> Option<()> {
        self.lowering(&body.tree, trail).jump_if(when, body.result, to)
    }

    fn step(&mut self, node: NodeId, trail: Trail) -> Option<()> {
        let mut trail = Trail { from: Some(node), has_forked: false, effects: Effects::default(), ..trail };
        match self.table[node as usize].transition? {
            Transition::Operation { symbol, next } => {
                let SymbolBody::Effect(body) = &symbol.checked else { unreachable!("an operation has an effect") };
                self.lowering(&body.tree, &mut trail).block(&body.statements)?;
                self.arrive(Arrival { node: next, answer: None }, trail)
            }
            Transition::Test { symbol, yes, no } => {
                let SymbolBody::Condition(body) = &symbol.checked else { unreachable!("a test has a condition") };
                let failed = self.code.label();
                self.jump_if(When::False, body, failed, &mut trail)?;
                trail.has_forked = true;
                self.arrive(Arrival { node: yes, answer: Some(true) }, trail.clone())?;
                self.code.place(failed);
                self.arrive(Arrival { node: no, answer: Some(false) }, trail)
            }
            Transition::Jump { symbol } => {
                let SymbolBody::Flow(step) = symbol.checked else { unreachable!("only a step of a program jumps") };
                self.fragment(step.start, step.live, trail)
            }
        }
    }

    /// Ends the step, unless a guard stops it, and goes on with the next or lands.
    fn arrive(&mut self, arrival: Arrival, mut trail: Trail) -> Option<()> {
        let node = arrival.node;
        // The step to a node without a transition is left to the closures, which know what it changed.
        if self.table[node as usize].transition.is_none() || self.always_stops(node, &trail) {
            return self.give_up(&trail);
        }
        let stopped = self.check_guards(node, &mut trail)?;
        self.code.emit(Instruction::Arrive { node })?;
        trail.arrivals.push(arrival);
        self.go_on(node, trail)?;
        let Some(stopped) = stopped else { return Some(()) };
        self.code.place(stopped);
        self.code.emit(Instruction::Leave)
    }

    /// Ends a way that the lane never completes. If its step has no other, that step is not worth beginning.
    fn give_up(&mut self, trail: &Trail) -> Option<()> {
        trail.has_forked.then(|| self.code.emit(Instruction::Leave))?
    }

    fn go_on(&mut self, node: NodeId, trail: Trail) -> Option<()> {
        if self.may_take_in(node, &trail) {
            let has_passed_join = trail.has_passed_join || self.table[node as usize].is_join;
            if self.attempt(|this| this.step(node, Trail { has_passed_join, ..trail.clone() })).is_some() {
                self.is_taken_in[node as usize] = true;
                return Some(());
            }
        }
        let steps = trail.arrivals.len() as u8;
        let landing = self.code.program.landings.push_and_get_key(Landing { arrivals: trail.arrivals.into() });
        let to = self.start_of(node);
        self.code.emit(Instruction::Land { landing, steps, to })
    }

    /// A step after a join is built again for each way to it, so a way passes only one.
    fn may_take_in(&self, node: NodeId, trail: &Trail) -> bool {
        trail.arrivals.len() < LONGEST_LEG.into()
            && self.code.length_of_piece() < LONG_PIECE
            && !trail.effects.ends_leg
            && trail.start != Some(node)
            && !(trail.has_passed_join && self.table[node as usize].is_join)
    }
}
