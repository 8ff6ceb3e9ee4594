//! Turns the options of one state into stored states.

use std::ops::ControlFlow;

use super::arena::DataId;
use super::context::{Context, TextId};
use super::data::has_only_fields;
use super::processes::stored_control;
use super::space::{Fault, Point};
use super::store::{HistoryId, InputId, Key, OutputId};
use super::{Cut, Space};
use crate::algorithm::Algorithm;
use crate::interpretation::Machine;
use crate::run::{Control, Data, Label, Outcome};
use crate::value::Value;

/// What ends the visit of a state's options.
pub enum Exit {
    /// A predicate step that is concealed leads here.
    Passes(Control),
    Cut(Cut),
}

pub struct Successors<'a> {
    pub space: &'a mut Space,
    pub algorithm: &'a Algorithm,
    pub is_stream: bool,
    pub from: Point,
    /// Where the tests from its state have led.
    pub control: &'a Control,
    /// Of that state.
    pub own_data: Option<DataId>,
    /// Of the last option.
    pub data: Option<DataId>,
    /// On a stream, the outputs so far.
    pub history: HistoryId,
    /// What the next output has before this step prints anything.
    pub text: Option<TextId>,
    /// Whether the output that all options of an `outp` share has been noted.
    pub has_given: bool,
    /// Whether the step has a `choose` or an `either`.
    pub is_picking: bool,
    /// The number of the first input that is offered.
    pub first_input: usize,
    /// Whether a stream has an input left.
    pub has_next_input: bool,
    /// Whether a test is no step of its own.
    pub may_conceal: bool,
    pub has_option: bool,
}

impl Successors<'_> {
    #[inline(always)]
    pub fn note(&mut self, label: Label, outcome: Outcome, machine: &Machine) -> ControlFlow<Exit> {
        self.has_option = true;
        if let Some(recording) = &mut self.space.recording {
            let action = recording.action(self.control, &label, self.algorithm, machine);
            match outcome {
                Outcome::Fault(_) => recording.note_fault(self.from.state, action),
                _ => recording.note_transition(action),
            }
        }
        let noted = match outcome {
            Outcome::Internal { control, data } => match label {
                Label::Answer(_) if self.may_conceal => return ControlFlow::Break(Exit::Passes(control)),
                _ if self.is_only_passing() => Ok(()),
                _ => {
                    if matches!(label, Label::Answer(_)) && !self.control.is_at_predicate(self.algorithm) {
                        self.space.testing.insert(self.from.state);
                    }
                    self.add_internal(&control, data, machine)
                }
            },
            _ => self.note_other(label, outcome, machine),
        };
        match noted {
            Ok(()) => ControlFlow::Continue(()),
            Err(cut) => ControlFlow::Break(Exit::Cut(cut)),
        }
    }

    /// After a cut, a state is asked only for the tests that lead on from it.
    #[inline(always)]
    fn is_only_passing(&self) -> bool {
        self.may_conceal && self.space.cut.is_some()
    }

    /// For an outcome that is no internal state.
    #[inline(never)]
    fn note_other(&mut self, label: Label, outcome: Outcome, machine: &Machine) -> Result<(), Cut> {
        let key = match (label, outcome) {
            (label, Outcome::Fault(fault)) => {
                let choice = if let Label::Choice(choice) = label { Some(choice) } else { None };
                let fault = || Fault { at: self.from, choice, diagnostic: self.control.blame(self.algorithm, fault) };
                self.space.fault.get_or_insert_with(fault);
                return Ok(());
            }
            _ if self.is_only_passing() => return Ok(()),
            (Label::Input(index), Outcome::Interaction { control, output, .. }) => {
                self.interaction(&control, InputId::from(self.first_input + index), output, machine)?
            }
            (_, Outcome::Final { output }) => Key::Final { history: self.end(output, machine)? },
            (_, Outcome::Waiting { .. }) if self.has_next_input => {
                self.space.refusal.get_or_insert(self.from);
                return Ok(());
            }
            (_, Outcome::Waiting { output }) => Key::Waiting { history: self.end(output, machine)? },
            (_, Outcome::Initial { .. } | Outcome::Internal { .. } | Outcome::Interaction { .. }) => {
                unreachable!("no stored state is before the first input, and an input is its label")
            }
        };
        self.add(key)
    }

    /// The output in the making, where the search keeps that.
    #[inline(always)]
    fn text_after(&mut self, machine: &Machine) -> Option<TextId> {
        if self.space.keeps_text {
            self.space.store.contexts.extend_text(self.text, &machine.printed().pending())
        } else {
            None
        }
    }

    #[inline(never)]
    fn intern_data(&mut self, control: &Control, history: HistoryId, machine: &Machine) -> Result<DataId, Cut> {
        let text = self.text_after(machine);
        if let Some(turn) = machine.turn() {
            let store = &mut self.space.store;
            let tag = match self.own_data {
                Some(own) if !self.space.keeps_text => store.arena.tag(own),
                Some(_) | None => store.contexts.number(Context { text, ..Context::of_history(history) }),
            };
            return store.intern_processes(self.algorithm, machine, tag, Some(turn.process));
        }
        Ok(*self.data.insert(self.space.store.intern_data(self.algorithm, machine, control, history, text)?))
    }

    fn intern_output(&mut self, output: &Value, machine: &Machine) -> Result<OutputId, Cut> {
        if !self.algorithm.interpretation.outputs_text {
            return self.space.store.intern_output(output);
        }
        let text = self.text_after(machine);
        let store = &mut self.space.store;
        store.intern_output(&Value::string(&store.contexts.text(text)))
    }

    #[inline(always)]
    fn add_internal(&mut self, control: &Control, data: Data, machine: &Machine) -> Result<(), Cut> {
        // In a program, what is live depends on the control.
        let known = match data {
            Data::Kept if has_only_fields(self.algorithm) => self.own_data,
            Data::Shared => self.data,
            Data::Kept | Data::Written => None,
        };
        let data = match known {
            Some(data) => *self.data.insert(data),
            None => self.intern_data(control, self.history, machine)?,
        };
        self.add(Key::Internal { control: stored_control(self.algorithm, control, machine).id(), data })
    }

    fn interaction(
        &mut self,
        control: &Control,
        input: InputId,
        output: &Value,
        machine: &Machine,
    ) -> Result<Key, Cut> {
        if !std::mem::replace(&mut self.has_given, true) {
            let output = self.intern_output(output, machine)?;
            let history =
                if self.is_stream { self.space.store.extend_history(self.history, output) } else { self.history };
            let data = match self.own_data {
                Some(data) if !self.is_stream && has_only_fields(self.algorithm) => *self.data.insert(data),
                _ => self.intern_data(control, history, machine)?,
            };
            self.space.store.set_output_of(control.id(), data, output);
        }
        Ok(Key::Interaction { control: control.id(), input, data: self.data.expect("the first option has set it") })
    }

    fn end(&mut self, output: &Value, machine: &Machine) -> Result<HistoryId, Cut> {
        let output = self.intern_output(output, machine)?;
        Ok(self.space.store.extend_history(self.history, output))
    }

    #[inline(always)]
    fn add(&mut self, key: Key) -> Result<(), Cut> {
        let space = &mut *self.space;
        space.add_transition(key)?;
        // One step may have any number of options.
        if self.is_picking && space.is_past_memory() {
            return Err(Cut::Memory);
        }
        Ok(())
    }
}
