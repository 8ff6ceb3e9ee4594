//! Takes the calls that need steps of their own out of expressions.
//!
//! Such a call ends its step, so all that stands to its left is evaluated into temporaries first. The tree is changed
//! in place, until each expression reads variables where it had calls.

use super::Title;
use super::builder::{Cursor, Lowering};
use crate::interpretation::check::Role;
use crate::interpretation::tree::{
    Arm, Block, CallSite, Callee, Case, End, ExprId, ExprKind, FieldId, FragmentId, Invocation, Live, Moved, Passed,
    PatternId, ProcedureId, StatementKind, Target, VarArgument,
};
use crate::syntax::Span;
use crate::value::Type;

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// If it is a call, the statement takes a further step.
    Operand,
    /// If it is a call, the step that ends the call stores it.
    Stored,
    Dropped,
}

impl Lowering<'_> {
    fn invokes(&self, id: ExprId) -> bool {
        self.tree().invokes(id)
    }

    /// For expressions that are evaluated in this order. `last_use` is of the last.
    pub fn hoist_all(&mut self, operands: &[ExprId], last_use: Use) {
        let Some(last_call) = operands.iter().rposition(|&operand| self.invokes(operand)) else { return };
        for &operand in &operands[..last_call] {
            let before = self.at.live;
            self.hoist(operand, Use::Operand);
            self.keep(operand, before);
        }
        self.hoist(operands[last_call], if last_call + 1 == operands.len() { last_use } else { Use::Operand });
    }

    fn hoist(&mut self, id: ExprId, usage: Use) {
        if !self.invokes(id) {
            return;
        }
        let children = self.tree().children(id);
        let calls_later = children.iter().skip(1).any(|&child| self.invokes(child));
        let (ty, span) = (self.tree()[id].ty.clone(), self.tree()[id].span);
        let kind = std::mem::replace(&mut self.tree_mut().exprs[id].kind, ExprKind::Error);
        let mut constant = |value: bool| self.expr(ExprKind::Constant(value.into()), Type::Bool, span);
        let kind = match kind {
            ExprKind::Invoke(invocation) => self.invoke(*invocation, &ty, span, usage),
            ExprKind::And { left, right } if calls_later => {
                let otherwise = constant(false);
                self.select(&[Case { condition: left, body: right }], otherwise, &ty)
            }
            ExprKind::Or { left, right } if calls_later => {
                let body = constant(true);
                self.select(&[Case { condition: left, body }], right, &ty)
            }
            ExprKind::If { cases, otherwise } if calls_later => self.select(&cases, otherwise, &ty),
            ExprKind::Match { subject, arms } if calls_later => self.select_arm(subject, &arms, &ty),
            ExprKind::Block { statements, result } => self.unfold(&statements, result),
            kind => {
                // A bounds check or a conversion is not in the text, so the call within is still the whole.
                let is_unwritten = matches!(children[..], [only] if self.tree()[only].span == span);
                self.hoist_all(&children, if is_unwritten { usage } else { Use::Operand });
                kind
            }
        };
        self.tree_mut().exprs[id].kind = kind;
    }

    /// Evaluates an expression now, unless no call can change its value. What is not in `before` dies.
    fn keep(&mut self, id: ExprId, before: Live) {
        let is_steady = match self.tree()[id].kind {
            ExprKind::Constant(_) => true,
            ExprKind::Local(local) => !self.passed_by_var.contains(&Passed::Local(local)),
            ExprKind::Field(field) => {
                self.fields[field].variable.is_some() && !self.passed_by_var.contains(&Passed::Variable(field))
            }
            _ => false,
        };
        if is_steady {
            return;
        }
        let (ty, span) = (self.tree()[id].ty.clone(), self.tree()[id].span);
        let kept = self.temporary(&ty);
        let kind = std::mem::replace(&mut self.tree_mut().exprs[id].kind, ExprKind::Field(kept));
        let value = self.expr(kind, ty, span);
        self.assign(kept, value);
        self.drop_to(before);
        self.enter(kept);
    }

    /// Stores a value as the result of an expression with several paths, and goes to where they meet.
    fn conclude(&mut self, value: ExprId, meeting: &Meeting) {
        self.hoist(value, Use::Operand);
        self.assign(meeting.result, value);
        let way = self.way_to(Target::Fragment(meeting.fragment), meeting.before);
        self.go(way);
    }

    fn meeting(&mut self, ty: &Type) -> Meeting {
        Meeting { result: self.temporary(ty), fragment: self.fragment(), before: self.at.live }
    }

    fn go_on_from(&mut self, meeting: Meeting) -> ExprKind {
        self.move_to(meeting.fragment, meeting.before);
        self.at.is_certain = false;
        self.enter(meeting.result);
        ExprKind::Field(meeting.result)
    }

    /// Ends the fragment with a test, and gives where each answer leads. There, `live` is what lives on.
    fn branch(&mut self, condition: ExprId, live_if_yes: Live, live_if_no: Live) -> (Cursor, Cursor) {
        self.hoist(condition, Use::Operand);
        let (passed, failed) = (self.fragment(), self.fragment());
        let yes = self.way_to(Target::Fragment(passed), live_if_yes);
        let no = self.way_to(Target::Fragment(failed), live_if_no);
        self.end(End::Branch { condition, yes, no });
        (
            Cursor { fragment: passed, live: live_if_yes, ..self.at },
            Cursor { fragment: failed, live: live_if_no, ..self.at },
        )
    }

    /// Asserts the sides of an `and` or an `or` apart where a call ends a step between them, so that a fault can still
    /// name the side that is false.
    pub fn assertion(&mut self, condition: ExprId) {
        let before = self.at.live;
        match self.tree()[condition].kind {
            ExprKind::And { left, right } if self.invokes(right) => {
                self.assertion(left);
                self.at.is_certain = false;
                self.assertion(right);
            }
            ExprKind::Or { left, right } if self.invokes(right) => {
                let rest = self.fragment();
                let (passed, failed) = self.branch(left, before, before);
                self.at = passed;
                let way = self.way_to(Target::Fragment(rest), before);
                self.go(way);
                self.at = failed;
                self.assertion(right);
                let way = self.way_to(Target::Fragment(rest), before);
                self.go(way);
                self.move_to(rest, before);
                self.at.is_certain = false;
            }
            _ => {
                self.hoist(condition, Use::Operand);
                self.emit_new(StatementKind::Assert { condition }, self.tree()[condition].span);
                self.drop_to(before);
            }
        }
    }

    fn select(&mut self, cases: &[Case<ExprId>], otherwise: ExprId, ty: &Type) -> ExprKind {
        let meeting = self.meeting(ty);
        for case in cases {
            let (passed, failed) = self.branch(case.condition, meeting.before, meeting.before);
            self.at = passed;
            self.conclude(case.body, &meeting);
            self.at = failed;
        }
        self.conclude(otherwise, &meeting);
        self.go_on_from(meeting)
    }

    fn select_arm(&mut self, subject: ExprId, arms: &[Arm<ExprId>], ty: &Type) -> ExprKind {
        let meeting = self.meeting(ty);
        arms.iter().for_each(|arm| self.make_variables(arm.pattern));
        for (arm, start) in arms.iter().zip(self.dispatch(subject, arms)) {
            self.at = start;
            self.conclude(arm.body, &meeting);
        }
        self.go_on_from(meeting)
    }

    /// Matches a subject, and gives where each arm goes on, with its variables live.
    pub fn dispatch<Body>(&mut self, subject: ExprId, arms: &[Arm<Body>]) -> Vec<Cursor> {
        let before = self.at.live;
        self.hoist(subject, Use::Operand);
        if arms.iter().any(|arm| arm.guard.is_some_and(|guard| self.invokes(guard))) {
            self.keep(subject, before);
            return self.dispatch_in_turn(subject, arms);
        }
        let starts: Vec<FragmentId> = arms.iter().map(|_| self.fragment()).collect();
        let ways = (arms.iter().zip(&starts))
            .map(|(arm, &start)| Arm {
                pattern: arm.pattern,
                guard: arm.guard,
                body: self.way_to(Target::Fragment(start), before),
            })
            .collect();
        self.end(End::Match { subject, arms: ways });
        let cursor = |(arm, start): (&Arm<Body>, FragmentId)| {
            self.move_to(start, before);
            self.enter_pattern(arm.pattern);
            self.at
        };
        arms.iter().zip(starts).map(cursor).collect()
    }

    /// Where a guard calls something, the arms are tried one at a time.
    fn dispatch_in_turn<Body>(&mut self, subject: ExprId, arms: &[Arm<Body>]) -> Vec<Cursor> {
        let live = self.at.live;
        let mut starts = vec![];
        for arm in arms {
            let (fits, next_arm) = (self.fragment(), self.fragment());
            let taken = Arm { pattern: arm.pattern, guard: None, body: self.way_to(Target::Fragment(fits), live) };
            let passed = Arm {
                pattern: self.wildcard(subject),
                guard: None,
                body: self.way_to(Target::Fragment(next_arm), live),
            };
            self.end(End::Match { subject, arms: [taken, passed].into() });
            self.at.fragment = fits;
            self.enter_pattern(arm.pattern);
            match arm.guard {
                None => starts.push(self.at),
                Some(guard) => {
                    let (holds, fails) = self.branch(guard, self.at.live, live);
                    starts.push(holds);
                    self.at = fails;
                    let way = self.way_to(Target::Fragment(next_arm), live);
                    self.go(way);
                }
            }
            self.move_to(next_arm, live);
        }
        let way = self.way_to(Target::Nowhere, live);
        self.go(way);
        starts
    }

    /// Makes the `let`s of an expression statements of its head.
    fn unfold(&mut self, statements: &Block, result: ExprId) -> ExprKind {
        for &statement in statements {
            let StatementKind::Let { pattern, value } = self.tree()[statement].kind else {
                unreachable!("an expression has no statement but `let`")
            };
            let before = self.at.live;
            self.hoist(value, Use::Operand);
            self.make_variables(pattern);
            self.bind(pattern, value);
            self.drop_to(before);
            self.enter_pattern(pattern);
        }
        self.hoist(result, Use::Operand);
        ExprKind::Block { statements: [].into(), result }
    }

    /// Lets the locals of a pattern outlast the step. `finish` makes their uses read the fields.
    fn make_variables(&mut self, pattern: PatternId) {
        for local in self.tree().bound_by(pattern) {
            let declared = &self.tree()[local];
            let (name, ty, span) = (declared.name.clone(), declared.ty.clone(), declared.span);
            self.tree_mut().locals[local].variable = Some(self.variable(&name, &ty, Some(span)));
        }
    }

    /// Gives what stands for its value.
    fn invoke(&mut self, invocation: Invocation, ty: &Type, span: Span, usage: Use) -> ExprKind {
        let Invocation { callee, arguments } = invocation;
        let before = self.at.live;
        // A `var` is read when the call is entered, whatever the other arguments have done to it.
        let by_var: &[VarArgument] = if let Callee::Procedure { by_var, .. } = &callee { by_var } else { &[] };
        let is_by_value = |position: &usize| by_var.iter().all(|argument| argument.position != *position);
        let by_value: Vec<ExprId> =
            (0..arguments.len()).filter(is_by_value).map(|position| arguments[position]).collect();
        self.hoist_all(&by_value, Use::Operand);

        let head = self.vertices[self.at.vertex].span;
        let vertex = &mut self.vertices[self.at.vertex];
        if usage == Use::Operand && self.at.is_certain && matches!(vertex.title, Title::Source(_)) {
            vertex.title = Title::Source(span);
        }
        let result = match &callee {
            Callee::Procedure { procedure, by_var } => {
                let result = (usage != Use::Dropped).then(|| self.temporary(ty));
                self.call(*procedure, arguments, by_var, result, before);
                result
            }
            Callee::Ask | Callee::Read => Some(self.exchange(&callee, arguments.first().copied(), ty, before)),
        };
        if usage == Use::Operand {
            let rest = self.join();
            self.arrive(rest);
            self.begin_vertex(rest, Title::Source(head), head);
        }
        result.map_or(ExprKind::Error, ExprKind::Field)
    }

    /// Ends the step by entering a `proc`, and goes on in the step that returns from it.
    fn call(
        &mut self,
        callee: ProcedureId,
        arguments: Box<[ExprId]>,
        by_var: &[VarArgument],
        result: Option<FieldId>,
        kept: Live,
    ) {
        let resume = self.fragment();
        let moved = |&VarArgument { passed, position, .. }| {
            let variable = match passed {
                Passed::Variable(variable) => variable,
                Passed::Local(local) => {
                    self.tree()[local].variable.expect("a local around a call has become a variable")
                }
            };
            Moved { variable, position }
        };
        let moved = by_var.iter().map(moved).collect();
        let call =
            self.calls.push_and_get_key(CallSite { callee, vertex: self.at.vertex, kept, moved, result, resume });
        let way = self.way_to(Target::Call(call), kept);
        self.end(End::Go { values: arguments, way });
        self.move_to(resume, kept);
        for check in by_var.iter().filter_map(|argument| argument.check) {
            let pattern = self.wildcard(check);
            self.bind(pattern, check);
        }
        if let Some(result) = result {
            self.enter(result);
        }
    }

    /// Ends the step with an output, and goes on in the `inp` step. Gives the variable that has the input.
    fn exchange(&mut self, callee: &Callee, argument: Option<ExprId>, ty: &Type, before: Live) -> FieldId {
        let head = self.vertices[self.at.vertex].span;
        let mut output = None;
        match (callee, argument) {
            // It is part of the interaction state, which a search knows by its data.
            (Callee::Ask, Some(value)) => {
                let kept = self.temporary(&self.tree()[value].ty.clone());
                self.assign(kept, value);
                output = Some(kept);
            }
            (_, Some(prompt)) => self.emit_new(StatementKind::Print { texts: [prompt].into(), is_prompt: true }, head),
            (_, None) => {}
        }
        let values = output.map(|output| self.read(output, head)).into_iter().collect();
        let way = self.way_to(Target::Ask { inp: self.vertices.next_key() }, before);
        self.end(End::Go { values, way });

        self.at.live = before;
        output.into_iter().for_each(|output| self.enter(output));
        let inp = self.join();
        self.begin_vertex(inp, Title::Name("inp".into()), head);
        let vertex = &mut self.vertices[self.at.vertex];
        vertex.role = Some(Role::Inp);
        vertex.reads = matches!(callee, Callee::Read).then(|| ty.clone());
        self.drop_to(before);
        self.receive(ty)
    }
}

/// Where the paths of an expression come together.
struct Meeting {
    result: FieldId,
    fragment: FragmentId,
    /// What was live before the expression.
    before: Live,
}
