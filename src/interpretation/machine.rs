//! The registers that compiled bodies work on. Applying a symbol either happens whole or leaves the data as it was.

use std::sync::Arc;

use super::attempt::Picks;
use super::compile::{Code as Closure, Compiled, OpenCalls};
use super::explain::Explanations;
use super::journal::Journal;
use super::layout::Layout;
use super::printed::Printed;
use super::processes::Processes;
use super::stack::Stack;
use super::tree::SymbolId;
use super::{Body, Expression};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::integer::{self, Arithmetic, Undefined};
use crate::value::{Change, Type, Value};

/// Unwinds compiled code. It has no size so that results stay in registers; the reason is left in the machine.
pub struct Stop;

#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Fault(Box<Diagnostic>),
    /// The interrupt was raised, or the allowed work was spent.
    Interrupted,
}

impl Halt {
    pub fn message(&self) -> String {
        match self {
            Halt::Fault(fault) => fault.one_line(),
            Halt::Interrupted => "interrupted".into(),
        }
    }

    /// As an error of a constant expression.
    pub(super) fn in_constant(self) -> Diagnostic {
        match self {
            Halt::Fault(fault) if fault.code == Code::Limit => *fault,
            Halt::Fault(fault) => Diagnostic { code: Code::Constant, ..*fault },
            Halt::Interrupted => {
                Diagnostic::new(Code::Limit, Span::default(), "this passes the limit on work for constants")
                    .fix("compute it in `ini` or in an operation")
            }
        }
    }
}

/// Work between two looks at the interrupt.
const POLL: u64 = 1 << 13;
/// A store that leaves its slot lighter than this is not held to the limit on a state, which takes a sum over all fields.
pub(super) const LIGHT: u64 = 1 << 18;

/// The work of multiplying or dividing integers of so many words.
#[inline]
pub(super) fn cost_of_product(words: usize) -> usize {
    words * words.isqrt().min(160)
}

pub struct Machine {
    /// The fields, then the locals of each function, then those of the body that is running.
    pub(super) slots: Vec<Value>,
    pub(super) fields: usize,
    /// Where `ini` and `inp` find the input, and a map its `x`.
    argument: usize,
    /// Values that wait while others are evaluated.
    pub(super) stack: Vec<Value>,
    pub(super) open_calls: OpenCalls,
    pub(super) journal: Journal,
    pub(super) layout: Arc<Layout>,
    pub(super) calls: Stack,
    pub(super) processes: Processes,
    /// What `@place` and `ended` go by.
    pub(super) position: Position,
    pub(super) printed: Printed,
    /// What the last step to fault had printed by then. The fault has taken it back with the rest of the step.
    pub printed_by_fault: String,
    /// Whether what is printed is a trace, and so part of no output.
    pub(super) traces: bool,
    /// Whether `PROMPT_MARK` is printed before the prompt of each `read`.
    pub marks_prompts: bool,
    pub(super) picks: Picks,
    pub(super) explanations: Option<Arc<Explanations>>,
    /// The reason of the `Stop` that is unwinding.
    pub(super) halt: Option<Halt>,
    /// Loop rounds, calls and elements touched: a measure of time that is the same on every machine.
    work: u64,
    next_poll: u64,
    /// The `work` past which it is interrupted.
    allowed: u64,
    /// The weight that a collection or the data may have.
    pub(super) most_weight: u64,
    pub interrupt: Interrupt,
}

/// Where the run is. Each process knows its own vertex.
#[derive(Clone, Copy)]
pub struct Position {
    pub vertex: SymbolId,
    /// Whether the next step ends the run.
    pub is_end: bool,
}

impl Machine {
    pub(super) fn new(fields: usize, argument: usize, slots: usize) -> Machine {
        Machine {
            slots: vec![Value::UNIT; slots.max(fields)],
            fields,
            argument,
            stack: vec![],
            open_calls: OpenCalls::default(),
            journal: Journal::default(),
            layout: Arc::default(),
            calls: Stack::default(),
            processes: Processes::default(),
            position: Position { vertex: 0.into(), is_end: false },
            printed: Printed::default(),
            printed_by_fault: String::new(),
            traces: true,
            marks_prompts: false,
            picks: Picks::default(),
            explanations: None,
            halt: None,
            work: 0,
            next_poll: POLL,
            allowed: u64::MAX,
            most_weight: limits::STATE_BYTES,
            interrupt: Interrupt::default(),
        }
    }

    /// A machine in the same state, with the same interrupt and what is left of the allowance.
    pub fn duplicate(&self) -> Machine {
        let mut twin = Machine {
            layout: self.layout.clone(),
            calls: self.calls.clone(),
            processes: self.processes.clone(),
            position: self.position,
            traces: self.traces,
            marks_prompts: self.marks_prompts,
            explanations: self.explanations.clone(),
            interrupt: self.interrupt.clone(),
            ..Machine::new(self.fields, self.argument, self.slots.len())
        };
        twin.load(self.data().iter().cloned());
        twin.allow(self.work_left());
        twin
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn calls(&self) -> &Stack {
        &self.calls
    }

    /// To be called before an expression is evaluated in another state.
    #[inline]
    pub fn stand_at(&mut self, position: Position) {
        self.position = position;
    }

    pub fn printed(&self) -> &Printed {
        &self.printed
    }

    /// Sets what a state has besides its fields.
    pub fn load_context(&mut self, calls: Stack, printed: Option<&Printed>) {
        self.calls = calls;
        match printed {
            Some(printed) => self.printed.clone_from(printed),
            None => self.printed.clear(),
        }
    }

    pub fn forget_printed(&mut self) {
        self.printed.clear();
    }

    /// Like `load`, for the fields with these indexes.
    pub fn load_some(&mut self, data: impl IntoIterator<Item = (usize, Value)>) {
        self.journal.clear();
        for (field, value) in data {
            self.set_local(field, value);
        }
    }

    /// The values of the fields, variables that are not live included.
    #[inline]
    pub fn data(&self) -> &[Value] {
        &self.slots[..self.fields]
    }

    /// Sets the fields, and forgets the step that led to their old values.
    pub fn load(&mut self, data: impl IntoIterator<Item = Value>) {
        self.journal.clear();
        for (slot, value) in self.slots.iter_mut().zip(data) {
            std::mem::replace(slot, value).release();
        }
    }

    /// Roughly the bytes that a private copy of the data takes.
    pub fn footprint(&self) -> u64 {
        self.data().iter().map(|value| 16 + value.footprint()).sum::<u64>() + self.processes.footprint()
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// What is left of the allowance.
    pub fn work_left(&self) -> u64 {
        self.allowed.saturating_sub(self.work)
    }

    /// Interrupts whatever runs once this much more work is done.
    #[inline]
    pub fn allow(&mut self, work: u64) {
        self.allowed = self.work.saturating_add(work);
        self.next_poll = self.next_poll.min(self.allowed);
    }

    /// Interrupts whatever builds a value or data heavier than this. Copies and comparisons then count as work by
    /// their size, so that the allowed work bounds the time.
    pub fn allow_weight(&mut self, weight: u64) {
        self.most_weight = weight.min(limits::STATE_BYTES - 1);
    }

    #[inline(always)]
    pub(super) fn has_weight_budget(&self) -> bool {
        self.most_weight < limits::STATE_BYTES
    }

    /// Charges for what a change to a slot has to copy first. The keys of the changed part are at `path` on the stack.
    #[inline(always)]
    pub(super) fn charge_copy(&mut self, slot: usize, path: std::ops::Range<usize>) -> Result<(), Stop> {
        if self.has_weight_budget() {
            self.charge(self.slots[slot].shared_elements(&self.stack[path]) / 4)
        } else {
            Ok(())
        }
    }

    /// Like `allow`, but never raises the allowance. Returns the old one, for `relax`.
    pub fn tighten(&mut self, work: u64) -> u64 {
        let before = self.allowed;
        self.allow(work.min(before.saturating_sub(self.work)));
        before
    }

    /// Puts back the allowance that `tighten` returned.
    pub fn relax(&mut self, allowed: u64) {
        self.allowed = allowed;
    }

    /// Whether the allowed work is done, or the interrupt is raised.
    pub fn is_spent(&self) -> bool {
        self.work > self.allowed || self.interrupt.is_raised()
    }

    /// Sets the input for `ini` or `inp`, or the `x` of a map.
    pub fn give(&mut self, argument: Value) {
        self.slots[self.argument] = argument;
    }

    /// Starts a step: what came before can no longer be undone.
    #[inline(always)]
    pub fn begin(&mut self) {
        self.journal.clear();
    }

    /// Takes back everything since `begin`.
    #[inline(always)]
    pub fn undo(&mut self) {
        if !self.journal.undo_scalars(&mut self.slots) {
            self.undo_values();
        }
    }

    #[inline(never)]
    fn undo_values(&mut self) {
        if self.journal.has_more_than_stores() {
            return self.undo_all();
        }
        self.journal.undo(&mut self.slots[..self.fields]);
    }

    /// Tries further steps on top of this one, whose journal is kept. `attempt` must undo what it stores.
    pub fn on_top<T>(&mut self, attempt: impl FnOnce(&mut Machine) -> T) -> T {
        let journal = std::mem::take(&mut self.journal);
        let result = attempt(self);
        self.journal = journal;
        result
    }

    /// Whether anything was stored in a field since `begin`.
    #[inline]
    pub fn has_written(&self) -> bool {
        !self.journal.is_empty()
    }

    /// Why compiled code stopped.
    #[cold]
    pub fn halted(&mut self) -> Halt {
        self.stack.clear();
        self.halt.take().unwrap_or(Halt::Interrupted)
    }

    /// Applies a symbol of a plain graph. An operation gives `()`, a predicate a Boolean, `outp` and `fin` the output.
    #[inline]
    pub fn apply(&mut self, body: &Body) -> Result<Value, Halt> {
        match body {
            Body::Effect(code) => self.apply_code(&**code).map(|()| Value::UNIT),
            Body::Condition(code) => self.apply_code(&**code).map(Value::from),
            Body::Output(code) => self.apply_code(&**code),
            Body::Flow(_) => panic!("a step of a program is made by `attempt`"),
        }
    }

    /// `apply`, for the code of one kind of body.
    #[inline(always)]
    pub fn apply_code<T>(&mut self, code: &dyn Fn(&mut Machine) -> Result<T, Stop>) -> Result<T, Halt> {
        self.begin();
        code(self).map_err(|Stop| {
            self.undo();
            self.halted()
        })
    }

    #[inline(always)]
    pub(super) fn make_room(&mut self, slots: usize) {
        if self.slots.len() < slots {
            self.slots.resize(slots, Value::UNIT);
        }
    }

    /// Lets go of all but the fields. A dead local would keep a collection shared, and the next write would copy it.
    pub(super) fn forget_locals(&mut self) {
        self.slots[self.fields..].fill(Value::UNIT);
    }

    /// Runs the code of an expression, which changes no field.
    #[inline(always)]
    pub(super) fn run<T>(&mut self, compiled: &Compiled<T>) -> Result<T, Halt> {
        self.make_room(compiled.slots);
        (compiled.code)(self).map_err(|Stop| self.halted())
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value, Halt> {
        self.run(&expression.value)
    }

    /// `evaluate`, for an expression whose type is `Bool`.
    #[inline(always)]
    pub fn holds(&mut self, expression: &Expression) -> Result<bool, Halt> {
        self.run(expression.condition.as_ref().expect("the expression is a Boolean"))
    }

    /// What differs in one field since `begin`.
    pub fn changes_of(&self, field: usize, ty: &Type, into: &mut Vec<Change>) {
        self.journal.changes(field, &self.slots[field], ty, into);
    }

    /// Stores in a slot that is no field's, and so notes nothing.
    #[inline(always)]
    pub(super) fn set_local(&mut self, slot: usize, value: Value) {
        std::mem::replace(&mut self.slots[slot], value).release();
    }

    /// Evaluates each onto the stack, and returns where the first is.
    #[inline(always)]
    pub(super) fn push_values(&mut self, expressions: &[Closure<Value>]) -> Result<usize, Stop> {
        let base = self.stack.len();
        for expression in expressions {
            let value = expression(self)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    /// Leaves `()` in its place.
    #[inline(always)]
    pub(super) fn take_from_stack(&mut self, position: usize) -> Value {
        std::mem::replace(&mut self.stack[position], Value::UNIT)
    }

    /// Counts work, and now and then stops if no more is allowed.
    #[inline(always)]
    pub(super) fn charge(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u64;
        if self.work >= self.next_poll { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.next_poll = self.work + POLL;
        let footprint = self.footprint();
        self.journal.keep_short(&self.slots[..self.fields], footprint);
        if self.is_spent() {
            self.halt = Some(Halt::Interrupted);
            return Err(Stop);
        }
        Ok(())
    }

    #[cold]
    pub(super) fn fault(&mut self, span: Span, message: String) -> Stop {
        self.fail(Diagnostic::new(Code::Fault, span, message))
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: Diagnostic) -> Stop {
        self.printed_by_fault.clear();
        self.halt = Some(Halt::Fault(Box::new(fault)));
        Stop
    }

    /// Holds a collection to the limits on its length and its weight.
    #[inline]
    pub(super) fn check_size(&mut self, elements: usize, weight: u64, span: Span) -> Result<(), Stop> {
        if elements > limits::ELEMENTS {
            return Err(self.past_limit(span, "a collection passes the limit of 50 million elements"));
        }
        self.check_weight(weight, span)
    }

    #[inline]
    pub(super) fn check_weight(&mut self, weight: u64, span: Span) -> Result<(), Stop> {
        if weight > self.most_weight { Err(self.too_heavy(span)) } else { Ok(()) }
    }

    #[cold]
    fn too_heavy(&mut self, span: Span) -> Stop {
        if self.has_weight_budget() {
            // Only a budget was passed.
            self.halt = Some(Halt::Interrupted);
            return Stop;
        }
        self.past_limit(span, "the data passes the limit of 1 GiB for one state")
    }

    #[cold]
    pub(super) fn past_limit(&mut self, span: Span, message: &str) -> Stop {
        self.fail(Diagnostic::new(Code::Limit, span, message))
    }

    /// Checks the size limits after a store that may have made a slot larger.
    #[inline]
    pub(super) fn check_slot(&mut self, slot: usize, span: Span) -> Result<(), Stop> {
        let weight = self.slots[slot].weight();
        if weight < LIGHT {
            return Ok(());
        }
        let weight = if slot < self.fields {
            let of_processes =
                if self.processes.is_empty() { 0 } else { self.processes.values().map(Value::weight).sum() };
            self.data().iter().map(Value::weight).sum::<u64>() + of_processes
        } else {
            weight
        };
        self.check_weight(weight, span)
    }

    /// Arithmetic on integers of any size.
    #[inline(never)]
    pub(super) fn exact(&mut self, operator: Arithmetic, a: Value, b: Value, span: Span) -> Result<Value, Stop> {
        let show = |n: &Value| n.brief(&Type::INT, 40);

        // Most of a power is paid for first, so that a small allowance stops a large one before it starts.
        let least_bits = if operator == Arithmetic::Power { integer::least_bits_of_power(&a, &b) } else { None };
        let paid = least_bits.map_or(0, |bits| cost_of_product(bits / 64));
        self.charge(paid)?;
        let bits_of_a = integer::bits(&a);
        let result = operator.in_place(a, &b).or_else(|a| {
            operator.exact(&a, &b).map_err(|undefined| {
                let sum = format!("{} {} {}", show(&a), operator.sign(), show(&b));
                match undefined {
                    Undefined::DivisionByZero => self.fault(span, format!("division by zero in {sum}")),
                    Undefined::NegativeExponent => self.fault(span, format!("negative exponent in {sum}")),
                    Undefined::TooLarge => self.past_limit(span, &format!("{sum} passes the limit of 2^24 bits")),
                }
            })
        })?;
        let words = integer::bits(&result).max(bits_of_a) / 64;
        let is_linear = matches!(operator, Arithmetic::Add | Arithmetic::Subtract)
            || (operator != Arithmetic::Power && b.small().is_some());
        self.charge(if is_linear { words / 4 } else { cost_of_product(words) - paid })?;
        Ok(result)
    }
}
