//! Calls and returns. Each variable has one slot, so a call puts the caller's aside in a frame until it returns.
//!
//! The values move and are not copied: one that the journal or a frame still shared would be copied at its next change.

use super::Binding;
use super::journal::Journal;
use super::machine::{Halt, Machine, Stop};
use super::stack::Stack;
use super::tree::{CallId, CallSite, FieldId, Live, Release};
use crate::limits;
use crate::sort::Sort;
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::{Edit, Value};

/// What undoes a call or a return.
#[derive(Clone, Copy)]
pub enum Transfer {
    /// It came after all that the journal has.
    Called,
    /// It came before all that the journal has. `ended` are the callee's variables, whose values the journal keeps.
    Returned { call: CallId, ended: Live },
}

/// A step that has left a call.
#[derive(Clone, Debug, PartialEq)]
pub struct Returned {
    pub call: CallId,
    /// With the field that has its type. `None` unless the caller uses it.
    pub result: Option<Binding>,
}

fn take(slots: &mut [Value], field: FieldId) -> Value {
    std::mem::replace(&mut slots[field.index()], Value::UNIT)
}

fn put(slots: &mut [Value], field: FieldId, value: Value) {
    std::mem::replace(&mut slots[field.index()], value).release();
}

impl Machine {
    /// The call that the step since `begin` has left.
    pub fn returned(&self) -> Option<Returned> {
        let Some(Transfer::Returned { call, .. }) = self.journal.transfer else { return None };
        let result = self.layout.calls[call].result.zip(self.journal.result.clone());
        Some(Returned { call, result: result.map(|(field, value)| Binding { field: field.index(), value }) })
    }

    /// Whether the step since `begin` has entered a call.
    pub fn has_called(&self) -> bool {
        matches!(self.journal.transfer, Some(Transfer::Called))
    }

    /// Stores in a variable, as a pattern does.
    #[inline]
    pub(super) fn set_variable(&mut self, slot: usize, value: Value) {
        match std::mem::replace(&mut self.slots[slot], value) {
            Value::Int(old) => self.journal.note_small(slot, old),
            value => self.journal.note(slot, &[], Edit::Replace { value }),
        }
    }

    pub(super) fn release(&mut self, release: Release) {
        for field in self.layout.dying(release) {
            let value = take(&mut self.slots, field);
            self.journal.note(field.index(), &[], Edit::Replace { value });
        }
    }

    /// Puts the caller's variables in a new frame.
    fn suspend(&mut self, call: CallId) {
        let CallSite { kept, moved, .. } = &self.layout.calls[call];
        for each in moved {
            take(&mut self.slots, each.variable);
        }
        self.calls.push(call, self.layout.variables(*kept).map(|field| take(&mut self.slots, field)).collect());
    }

    /// Takes the caller's variables back from its frame, and its `var` arguments from the callee's parameters.
    /// The callee's variables are taken out by `clear`.
    fn resume(&mut self, clear: impl FnOnce(&mut Machine)) -> CallId {
        let (call, saved) = self.calls.pop();
        let CallSite { callee, moved, .. } = &self.layout.calls[call];
        let parameters = &self.layout.routines[*callee].parameters;
        self.stack.extend(moved.iter().map(|each| self.slots[parameters[each.position].index()].share()));
        clear(self);
        let CallSite { kept, moved, .. } = &self.layout.calls[call];
        for (field, value) in self.layout.variables(*kept).zip(saved) {
            put(&mut self.slots, field, value);
        }
        for each in moved.iter().rev() {
            put(&mut self.slots, each.variable, self.stack.pop().expect("it was pushed"));
        }
        call
    }

    /// Those of the other processes count too, once the running one has more than its share of the limit.
    #[inline]
    fn frame_bytes(&self) -> u64 {
        let own = self.calls.bytes();
        let is_slight = own < limits::FRAME_BYTES / limits::PROCESSES as u64;
        if is_slight { own } else { own + self.processes.stacks().map(Stack::bytes).sum::<u64>() }
    }

    /// The arguments are on the stack of values. `span` is what a fault points at.
    pub(super) fn enter(&mut self, call: CallId, span: Span) -> Result<(), Stop> {
        if self.calls.depth() + 1 >= limits::FRAMES {
            return Err(self.too_deep("2 million frames", span));
        } else if self.frame_bytes() > limits::FRAME_BYTES {
            return Err(self.too_deep("512 MiB in their frames", span));
        }
        self.suspend(call);
        for &parameter in self.layout.routines[self.layout.calls[call].callee].parameters.iter().rev() {
            put(&mut self.slots, parameter, self.stack.pop().expect("each parameter has an argument"));
        }
        self.journal.note_transfer(Transfer::Called);
        Ok(())
    }

    /// Returns from the innermost call, with the result on the stack of values if there is one. `ended` is what was
    /// live when the step began.
    pub(super) fn leave(&mut self, ended: Live) -> CallId {
        let result = self.stack.pop();
        // All that the step has stored so far is in variables that end here.
        let turn = self.journal.turn.take();
        self.undo();
        if let Some(turn) = turn {
            self.journal.note_turn(turn);
        }
        let call = self.resume(|machine| {
            let values = machine.layout.variables(ended).map(|field| take(&mut machine.slots, field));
            machine.journal.ended.extend(values);
        });
        if let (Some(field), Some(result)) = (self.layout.calls[call].result, result) {
            self.journal.result = Some(result.share());
            put(&mut self.slots, field, result);
        }
        self.journal.note_transfer(Transfer::Returned { call, ended });
        call
    }

    /// `undo`, for a step that has called, returned or printed, or is of a process.
    #[inline(never)]
    pub(super) fn undo_all(&mut self) {
        if let Some(mark) = self.journal.text_before {
            if let Some(Halt::Fault(_)) = self.halt {
                self.printed_by_fault = self.printed.after(mark);
            }
            self.printed.go_back_to(mark);
        }
        let Journal { transfer, turn, .. } = self.journal;
        let values = std::mem::take(&mut self.journal.ended);
        if let Some(Transfer::Called) = transfer {
            self.undo_call();
        }
        self.journal.undo(&mut self.slots[..self.fields]);
        if let Some(Transfer::Returned { call, ended }) = transfer {
            self.undo_return(call, ended, values);
        }
        if let Some(turn) = turn {
            self.undo_turn(turn);
        }
    }

    fn undo_call(&mut self) {
        let call = self.calls.top().expect("the call made a frame").call;
        self.resume(|machine| {
            for &parameter in &machine.layout.routines[machine.layout.calls[call].callee].parameters {
                take(&mut machine.slots, parameter);
            }
        });
    }

    fn undo_return(&mut self, call: CallId, ended: Live, values: Vec<Value>) {
        if let Some(result) = self.layout.calls[call].result {
            take(&mut self.slots, result);
        }
        self.suspend(call);
        for (field, value) in self.layout.variables(ended).zip(values) {
            put(&mut self.slots, field, value);
        }
    }

    #[cold]
    fn too_deep(&mut self, limit: &str, span: Span) -> Stop {
        const LISTED: usize = 4;
        let mut counts = vec![0_u64; self.layout.routines.len()];
        for frame in self.calls.frames() {
            counts[self.layout.calls[frame.call].callee.index()] += 1;
        }
        let mut busiest: Vec<_> = self.layout.routines.iter().zip(counts).filter(|&(_, count)| count > 0).collect();
        busiest.order_by(|&(_, count)| std::cmp::Reverse(count));
        let mut summary: Vec<String> = (busiest.iter().take(LISTED))
            .map(|(routine, count)| format!("{} of `{}`", crate::count::counted(*count, "call"), routine.name))
            .collect();
        summary.extend((busiest.len() > LISTED).then(|| "others".into()));
        let caller = self.processes.running().map_or("main", |process| &self.layout.members[process].name);
        let message = format!("the calls pass the limit of {limit}: under `{caller}` stand {}", summary.join(", "));
        let fix = "a recursion needs a case that returns without a call, and each call must come nearer to it";
        self.fail(Diagnostic::new(Code::Limit, span, message).fix(fix))
    }
}
