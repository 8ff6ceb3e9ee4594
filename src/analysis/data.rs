//! Between a machine and a store: the data of states.

use super::Cut;
use super::arena::DataId;
use super::context::{Context, TextId};
use super::store::{HistoryId, Store};
use crate::algorithm::{Algorithm, Form};
use crate::interpretation::{Live, Machine, Stack};
use crate::run::Control;

/// Whether the fields are all that a state has. The tag of its data is then its history, and otherwise its `Context`.
#[inline(always)]
pub fn has_only_fields(algorithm: &Algorithm) -> bool {
    algorithm.form() == Form::Graph && !algorithm.interpretation.outputs_text
}

impl Store {
    /// The number of the data that a machine has at `control`.
    #[inline(always)]
    pub fn intern_data(
        &mut self,
        algorithm: &Algorithm,
        machine: &Machine,
        control: &Control,
        history: HistoryId,
        text: Option<TextId>,
    ) -> Result<DataId, Cut> {
        let fields = &algorithm.interpretation.fields;
        if has_only_fields(algorithm) {
            return Ok(self.arena.intern(history.index(), machine.data(), fields));
        }
        if algorithm.schedule.is_some() {
            let tag = self.contexts.number(Context { text, ..Context::of_history(history) });
            return self.intern_processes(algorithm, machine, tag, None);
        }
        self.intern_with_context(algorithm, machine, control.live(algorithm), history, text)
    }

    #[inline(never)]
    fn intern_with_context(
        &mut self,
        algorithm: &Algorithm,
        machine: &Machine,
        live: Live,
        history: HistoryId,
        text: Option<TextId>,
    ) -> Result<DataId, Cut> {
        let fields = &algorithm.interpretation.fields;
        let top = self.contexts.top_of(machine.calls(), self.most_bytes)?;
        let tag = self.contexts.number(Context { history, live, top, text });
        let values =
            algorithm.interpretation.layout.in_state(live).map(|field| (&machine.data()[field], &fields[field]));
        Ok(self.arena.intern_some(tag, values))
    }

    #[inline(always)]
    pub fn context(&self, algorithm: &Algorithm, data: Option<DataId>) -> Context {
        match data {
            None => Context::of_history(HistoryId::empty()),
            Some(data) if has_only_fields(algorithm) => Context::of_history(self.arena.tag(data).into()),
            Some(data) => self.contexts.get(self.arena.tag(data)),
        }
    }

    /// Gives a machine some data, or the start values for `None`. Nothing has been printed in it. It must be the same
    /// machine each time, and whoever changes the data of a graph or of processes must undo that.
    #[inline(always)]
    pub fn load(&mut self, algorithm: &Algorithm, data: Option<DataId>, machine: &mut Machine) {
        if has_only_fields(algorithm) {
            self.arena.load(data, machine, &algorithm.interpretation.fields);
        } else if algorithm.schedule.is_some() {
            self.load_changed(algorithm, data, machine);
        } else {
            self.load_any(algorithm, data, machine);
        }
    }

    /// `load`, for any machine.
    pub fn load_any(&self, algorithm: &Algorithm, data: Option<DataId>, machine: &mut Machine) {
        let interpretation = &algorithm.interpretation;
        if algorithm.schedule.is_some() {
            return self.load_processes(algorithm, data, machine);
        }
        let Some(id) = data else {
            machine.load(interpretation.fields.iter().map(|field| field.start.clone()));
            return machine.load_context(Stack::default(), None);
        };
        let context = self.context(algorithm, data);
        let in_state = interpretation.layout.in_state(context.live);
        let values = self.arena.values(id, in_state.clone().map(|field| &interpretation.fields[field]));
        machine.load_some(in_state.zip(values));
        machine.load_context(self.contexts.stack(context.top), None);
    }

    /// A machine that holds some data. The fields that are no part of it have their start values.
    pub fn machine(&self, algorithm: &Algorithm, data: Option<DataId>) -> Machine {
        let mut machine = algorithm.interpretation.machine();
        self.load_any(algorithm, data, &mut machine);
        machine
    }
}
