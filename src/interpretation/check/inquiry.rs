//! What the checker writes down for an editor: what each name means, and what could stand at the cursor.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::Checker;
use crate::interrupt::Interrupt;
use crate::syntax::Span;
use crate::value::{Type, Value};

/// An editor's terms for checking a file, and the place for what is found.
pub struct Inquiry {
    /// For all constants together, and again for all ends of range types. Without it, the usual limits hold.
    pub work: Option<u64>,
    pub interrupt: Interrupt,
    /// A byte of a name that is being typed.
    pub cursor: Option<u32>,
    pub findings: Mutex<Findings>,
}

/// The span of a name may have more in it, such as brackets or arguments. The name is then its first.
#[derive(Default)]
pub struct Findings {
    /// A name may be here several times. It then means each of its locals and parts, as `x` in `P.x` or in a view can.
    /// If it has none, the last counts.
    pub mentions: Vec<(Span, Meaning)>,
    pub locals: BTreeMap<Span, Type>,
    pub constants: BTreeMap<Span, (Type, Option<Value>)>,
    /// `None` if checking did not come to the cursor.
    pub expected: Option<Expected>,
    /// Whether a constant has no value because the work was spent, or was interrupted.
    pub is_cut_short: bool,
}

/// The first five are name spaces, where the name may be unknown or built in.
#[derive(Clone)]
pub enum Meaning {
    /// A field, a constant, a variant or a process.
    Value,
    Type,
    /// A `fn` or a `proc`.
    Callable,
    Invariant,
    /// A label, a routine, or a vertex with its tag.
    Place,
    Local {
        declaration: Span,
    },

    /// Of a record.
    Part {
        record: Type,
        role: PartRole,
    },
}

/// Where the name of a part stands, with the best claim to define it first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PartRole {
    InType,
    InValue,
    AfterDot,
}

/// What could stand at the cursor.
pub enum Expected {
    Value { locals: Vec<Span>, reach: Reach },
    Type,
    PartOf(Type),
    LocalOfProcess { locals: Vec<Span> },
}

/// What code can use, besides constants, helpers and its locals.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Constants,
    Fields,
    /// And each `proc`.
    Routine,
    /// The fields, the invariants and the processes.
    Claim,
}

impl Findings {
    /// For a `let` without a type. The bounds of its value are none that the reader wrote.
    pub(super) fn widen_locals_in(&mut self, pattern: Span) {
        let from = |start| Span { start, end: 0 };
        self.locals.range_mut(from(pattern.start)..from(pattern.end)).for_each(|(_, ty)| *ty = ty.widened());
    }

    /// A body may be checked before what it needs is ready, and again for each instance of a formula.
    pub(super) fn add_local(&mut self, name: Span, ty: &Type) {
        let known = self.locals.entry(name).or_insert(Type::Hole);
        if known.has_holes() {
            *known = ty.clone();
        }
    }
}

impl Inquiry {
    pub fn record(&self, write: impl FnOnce(&mut Findings)) {
        write(&mut self.findings.lock().expect("nothing panics while it is locked"));
    }
}

/// These do nothing unless an editor asks.
impl Checker<'_> {
    pub(super) fn record(&self, write: impl FnOnce(&mut Findings)) {
        if let Some(inquiry) = &self.definitions.inquiry {
            inquiry.record(write);
        }
    }

    pub(super) fn record_mention(&self, span: Span, meaning: Meaning) {
        self.record(|findings| findings.mentions.push((span, meaning)));
    }

    pub(super) fn record_part(&self, span: Span, record: &Type, role: PartRole) {
        self.record(|findings| findings.mentions.push((span, Meaning::Part { record: record.clone(), role })));
    }

    /// Does nothing unless the cursor is in `span`.
    pub(super) fn record_expected(&self, span: Span, expected: impl FnOnce() -> Expected) {
        let cursor = self.definitions.inquiry.as_ref().and_then(|inquiry| inquiry.cursor);
        if cursor.is_some_and(|cursor| span.range().contains(&(cursor as usize))) {
            self.record(|findings| findings.expected = Some(expected()));
        }
    }

    /// For a name in an expression, or a statement that did not parse.
    pub(super) fn record_scope(&self, span: Span) {
        self.record_expected(span, || {
            let reach = match self.fields {
                None => Reach::Constants,
                Some(_) if self.sees_control() => Reach::Claim,
                Some(_) if self.barrier.is_none() => Reach::Routine,
                Some(_) => Reach::Fields,
            };
            Expected::Value { locals: self.scope.declarations().collect(), reach }
        });
    }
}
