//! Evaluates constants for the checker, with the closures that run everything else.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::check::{Budget, Evaluator, Inquiry, Unevaluated};
use super::compile::Library;
use super::fingerprint::Fingerprints;
use super::tree::{ExprBody, Functions};
use super::{Halt, Machine};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::syntax::{Cause, Code, Diagnostic, Span};
use crate::value::Value;

/// For the constants of a file that must not hold up other work.
pub struct ConstantBudget {
    /// The weight of all of them together, and of any value on the way to one.
    pub bytes: u64,
    pub interrupt: Interrupt,
}

pub struct Constants<'a> {
    library: Cow<'a, Library>,
    /// Its allowance is the shared budget.
    shared: Machine,
    range_ends: RangeEnds,
    /// Whether a fault has said that the shared budget is spent. Each further constant would only repeat it.
    has_reported_budget: bool,
}

fn budgeted_machine(work: u64) -> Machine {
    let mut machine = Machine::new(0, 0, 0);
    machine.allow(work);
    machine
}

impl<'a> Constants<'a> {
    /// The functions that the library lacks are compiled when the first constant needs evaluating.
    pub fn new(library: Cow<'a, Library>) -> Constants<'a> {
        Constants {
            library,
            shared: budgeted_machine(limits::CONSTANT_WORK),
            range_ends: RangeEnds::new(),
            has_reported_budget: false,
        }
    }

    pub fn hold_to(&mut self, budget: &ConstantBudget) {
        self.range_ends.machine.allow(limits::CONSTANT_WORK);
        for machine in [&mut self.shared, &mut self.range_ends.machine] {
            machine.allow_weight(budget.bytes);
            machine.interrupt = budget.interrupt.clone();
        }
    }

    /// Takes an editor's terms, before anything is evaluated.
    pub fn heed(&mut self, inquiry: &Inquiry) {
        for machine in [&mut self.shared, &mut self.range_ends.machine] {
            machine.interrupt = inquiry.interrupt.clone();
            if let Some(work) = inquiry.work {
                machine.allow(work);
            }
        }
    }

    /// Whether something was left without its value, for lack of work or by an interrupt.
    pub fn is_spent(&self) -> bool {
        self.has_reported_budget || self.range_ends.is_spent
    }

    fn constant(&mut self, body: &ExprBody) -> Result<Value, Diagnostic> {
        // The one before this may have ended past the budget, between two looks at it.
        let result =
            if self.shared.is_spent() { Err(Halt::Interrupted) } else { self.shared.run(&self.library.value(body)) };
        self.has_reported_budget = result.is_err() && self.shared.is_spent();
        match result {
            Ok(value) if self.shared.has_weight_budget() => {
                self.shared.most_weight = self.shared.most_weight.saturating_sub(value.weight());
                Ok(value)
            }
            Err(Halt::Interrupted) if !self.shared.is_spent() => {
                self.has_reported_budget = true;
                Err(Diagnostic::new(Code::Limit, Span::default(), "this passes the limit on memory for constants"))
            }
            result => result.map_err(Halt::in_constant),
        }
    }
}

impl Evaluator for Constants<'_> {
    fn evaluate(&mut self, body: &ExprBody, functions: &Arc<Functions>, budget: Budget) -> Result<Value, Unevaluated> {
        if budget == Budget::Shared && self.has_reported_budget {
            return Err(Unevaluated::BudgetSpent);
        }
        if !self.library.has_all(functions) {
            self.library.to_mut().extend(functions);
        }
        match budget {
            Budget::Shared => self.constant(body),
            Budget::RangeEnds => self.range_ends.evaluate(body, functions, &self.library),
        }
        .map_err(Unevaluated::Fault)
    }
}

/// Evaluates the ends of range types. A type is written out wherever it is used, so each end is computed only once.
struct RangeEnds {
    /// Its allowance is the budget of all ends together.
    machine: Machine,
    work_for_each: u64,
    fingerprints: Fingerprints,
    /// By fingerprint.
    known: HashMap<usize, Value>,
    /// After one end has passed a budget the file is refused, so no more work is spent on the others.
    is_spent: bool,
}

impl RangeEnds {
    fn new() -> RangeEnds {
        RangeEnds {
            machine: budgeted_machine(limits::RANGE_ENDS_WORK),
            work_for_each: limits::CONSTANT_WORK,
            fingerprints: Fingerprints::default(),
            known: HashMap::default(),
            is_spent: false,
        }
    }

    fn evaluate(&mut self, end: &ExprBody, functions: &Arc<Functions>, library: &Library) -> Result<Value, Diagnostic> {
        let fingerprint = self.fingerprints.of_constant(end, functions);
        if let Some(value) = self.known.get(&fingerprint) {
            return Ok(value.clone());
        }
        let result = if self.is_spent || self.machine.is_spent() {
            Err(Halt::Interrupted)
        } else {
            let for_all = self.machine.tighten(self.work_for_each);
            let result = self.machine.run(&library.value(end));
            self.machine.relax(for_all);
            result
        };
        match result {
            Ok(value) => Ok(self.known.entry(fingerprint).or_insert(value).clone()),
            // It is said for each end, as a type may be checked in an attempt whose messages are put aside.
            Err(Halt::Interrupted) => {
                self.is_spent = true;
                let message = "this passes the limit on work for the ends of range types";
                Err(Diagnostic::new(Code::Limit, Span::default(), message)
                    .fix("write its value as a number, or use `Int` or `Nat`")
                    .caused_by(Cause::WorkOfRangeEnds))
            }
            Err(fault) => Err(fault.in_constant()),
        }
    }
}

#[test]
fn a_budget_that_was_passed_unnoticed_is_reported_once_at_the_next_constant() {
    let text = "const A = sum(1 for _ in 1..10_010)  const B = abs(5)  const C = abs(6)";
    let mut diagnostics = vec![];
    let file = crate::syntax::parse_file(text, &mut diagnostics).unwrap();
    let mut constants = Constants::new(Cow::Owned(Library::new(0)));
    constants.shared.allow(10_000);
    super::check::check_file(&file, &[], None, &mut constants, &mut diagnostics).unwrap();
    let found: Vec<_> = diagnostics.iter().map(|each| (&text[each.span.range()], each.message.as_str())).collect();
    assert_eq!(found, [("abs(5)", "this passes the limit on work for constants")]);
}

#[test]
fn the_ends_of_all_range_types_draw_on_one_budget() {
    let end = |number: usize| format!("0..sum({number} for _ in 1..4_000)");
    let errors = |items: String| {
        let mut diagnostics = vec![];
        let file = crate::syntax::parse_file(&items, &mut diagnostics).unwrap();
        let mut constants = Constants::new(Cow::Owned(Library::new(0)));
        constants.range_ends.machine.allow(30_000);
        constants.range_ends.work_for_each = 10_000;
        super::check::check_file(&file, &[], None, &mut constants, &mut diagnostics).unwrap();
        diagnostics.into_iter().map(|each| each.message).collect::<Vec<_>>()
    };
    let ends = |count| (0..count).map(|number| end(number) + ", ").collect::<String>();
    assert_eq!(errors(format!("type A = ({})", ends(5))), [""; 0]);
    assert_eq!(errors(format!("type A = ({})", ends(5).repeat(100))), [""; 0]);
    let ends = ends(20);
    for items in [
        "type A = 0..sum(1 for _ in 1..25_000)".into(),
        format!("type A = ({ends})"),
        format!("state {{ a: ({ends}) }}"),
        // These two are checked twice.
        format!("type A = ({ends} Later)  type Later = Int"),
        format!("ini, inp(x) {{ let a: List<({ends})> = [] }}  outp = ()"),
    ] {
        assert_eq!(errors(items), ["this passes the limit on work for the ends of range types"]);
    }
}

#[test]
fn ends_that_differ_only_a_little_keep_their_own_values() {
    let text = "fn f(n: Int) -> Int = n + 1  fn g(n: Int) -> Int = n + 2
        state { a: (0..f(1), 0..g(1), 0..f(2), 0..f(1), 0..len(str(true)), 0..len(str(1))) }";
    let file = crate::syntax::parse_file(text, &mut vec![]).unwrap();
    let checked = super::check_file(&file, &[], &mut vec![]).unwrap();
    assert_eq!(checked.program.fields.raw[0].ty.to_string(), "(0..2, 0..3, 0..3, 0..2, 0..4, 0..1)");
}
