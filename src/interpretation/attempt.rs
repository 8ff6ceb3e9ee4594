//! One way through a step. The caller gives the picks, and where they run out it learns what there is to pick from.

use std::sync::Arc;

use super::machine::{Machine, Stop};
use super::tree::{Pick, PickSite, SymbolId};
use super::{Body, Halt};
use crate::limits;
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::{Value, integer};

/// After all but `Exit`, the data is as it was.
pub enum Attempt {
    Exit(Exit),
    Fault(Box<Diagnostic>),
    /// It met a false `await`, or an element that does not fit.
    Blocked,
    /// It needs a further pick.
    Fork(Box<Fork>),
    Interrupted,
}

/// How a symbol has ended. A graph says where the first three lead.
pub enum Exit {
    Done,
    Answer(bool),
    Output(Value),
    /// With an answer, it was a test.
    Arrives {
        vertex: SymbolId,
        answer: Option<bool>,
    },
    Asks {
        output: Value,
        inp: SymbolId,
    },
    Ends(Value),
}

pub struct Fork {
    pub site: Arc<PickSite>,
    pub candidates: Candidates,
    /// Whether each distinct candidate is exactly one way through the rest of the step.
    pub is_decisive: bool,
}

/// What may be picked, in order. Not all of them need lead to an option.
pub enum Candidates {
    /// Integers. The count may be past any limit on collections.
    Range { low: Value, count: Value },
    /// A list, which may have an element twice.
    List(Value),
}

impl Candidates {
    pub fn count(&self) -> Value {
        match self {
            Candidates::Range { count, .. } => count.clone(),
            Candidates::List(list) => list.len().into(),
        }
    }

    /// `position` counts from 0.
    pub fn get(&self, position: &Value) -> Option<Value> {
        match self {
            Candidates::Range { low, count } => (position < count).then(|| match position.small() {
                Some(position) => integer::offset(low, position),
                None => (&*integer::to_big(low) + &*integer::to_big(position)).into(),
            }),
            Candidates::List(list) => list.child(position),
        }
    }

    /// `value` has the type of the candidates.
    pub fn contains(&self, value: &Value) -> bool {
        match self {
            Candidates::Range { low, count } => low <= value && integer::count(low, value) <= *count,
            Candidates::List(list) => list.list().contains(value),
        }
    }
}

/// The picks of the attempt in progress.
#[derive(Default)]
pub struct Picks {
    given: Vec<Value>,
    used: usize,
    /// The reason of the `Stop` that is unwinding, if it is no halt.
    pause: Option<Attempt>,
    /// The statement that last blocked an attempt, or asked it for a pick.
    paused_at: Span,
    /// Whether a false `await` says why, which takes time.
    pub(super) explains: bool,
    pub(super) reason_to_wait: Option<String>,
}

impl Picks {
    #[inline(never)]
    fn start(&mut self, picks: &[Pick]) {
        self.given.clear();
        self.given.extend(picks.iter().map(|pick| pick.value.share()));
        self.used = 0;
    }
}

impl Machine {
    /// Applies a symbol, on top of what has been done since `begin`.
    #[inline(always)]
    pub fn attempt(&mut self, body: &Body, picks: &[Pick]) -> Attempt {
        if !picks.is_empty() || !self.picks.given.is_empty() {
            self.picks.start(picks);
        }
        let result = match body {
            Body::Effect(code) => code(self).map(|()| Exit::Done),
            Body::Condition(code) => code(self).map(Exit::Answer),
            Body::Output(code) => code(self).map(Exit::Output),
            Body::Flow(code) => code(self),
        };

        result.map_or_else(|Stop| self.stopped(), Attempt::Exit)
    }

    #[inline(never)]
    fn stopped(&mut self) -> Attempt {
        self.undo();
        match (self.halted(), self.picks.pause.take()) {
            (_, Some(pause)) => pause,
            (Halt::Fault(fault), None) => Attempt::Fault(fault),
            (Halt::Interrupted, None) => Attempt::Interrupted,
        }
    }

    /// `None` when the given picks have run out.
    pub(super) fn next_pick(&mut self) -> Result<Option<Value>, Stop> {
        self.charge(1)?;
        let pick = self.picks.given.get(self.picks.used).map(Value::share);
        self.picks.used += usize::from(pick.is_some());
        Ok(pick)
    }

    pub(super) fn fork(&mut self, fork: Fork, span: Span) -> Stop {
        if self.picks.given.len() >= limits::PICKS {
            let diagnostic = Diagnostic::new(Code::Limit, span, "one step passes the limit of 10,000 picks");
            return self.fail(diagnostic.fix("spread them over several steps"));
        }
        self.picks.paused_at = span;
        self.picks.pause = Some(Attempt::Fork(Box::new(fork)));
        Stop
    }

    /// After `Blocked` or `Fork`, the statement that caused it.
    pub fn paused_at(&self) -> Span {
        self.picks.paused_at
    }

    /// From now on, each false `await` leaves its reason for `take_reason_to_wait`.
    pub fn explain_waits(&mut self) {
        self.picks.explains = true;
    }

    pub fn take_reason_to_wait(&mut self) -> Option<String> {
        self.picks.reason_to_wait.take()
    }

    pub(super) fn block(&mut self, span: Span) -> Stop {
        self.picks.paused_at = span;
        self.picks.pause = Some(Attempt::Blocked);
        Stop
    }
}
