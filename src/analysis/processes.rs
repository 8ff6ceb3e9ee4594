//! The processes of stored states. The *local state* of one is its vertex, its variables and its calls. Each is kept
//! once, so the data of a state has a number for each process, and a step changes one of those.

use typed_index_collections::TiVec;

use super::Cut;
use super::arena::{Arena, DataId};
use super::context::{Contexts, FrameId};
use super::store::Store;
use crate::algorithm::Algorithm;
use crate::interpretation::{Machine, ProcessId, SymbolId};
use crate::run::Control;
use crate::value::pack::{pack, put_number, take_number, unpack};

#[derive(Default)]
pub struct LocalStates {
    arena: Arena,
    /// Those of the state that `load_changed` has given its machine.
    loaded: TiVec<ProcessId, DataId>,
}

impl LocalStates {
    pub fn bytes(&self) -> u64 {
        self.arena.bytes()
    }

    #[inline]
    fn intern(&mut self, algorithm: &Algorithm, process: ProcessId, machine: &Machine, top: Option<FrameId>) -> DataId {
        self.arena.intern_with(|bytes| {
            put_number(machine.processes().vertex(process).index() as u64, bytes);
            put_number(top.map_or(0, |top| top.index() as u64 + 1), bytes);
            for (field, value) in machine.variables_of(process) {
                pack(value, &algorithm.interpretation.fields[field.index()].ty, bytes);
            }
        })
    }

    #[inline]
    fn load(
        &self,
        algorithm: &Algorithm,
        process: ProcessId,
        local: DataId,
        contexts: &Contexts,
        machine: &mut Machine,
    ) {
        let interpretation = &algorithm.interpretation;
        let mut packed = self.arena.packed(local);
        let vertex = take_number(&mut packed) as usize;
        let top = (take_number(&mut packed) as usize).checked_sub(1).map(FrameId::from);
        let live = interpretation.layout.variables(algorithm.graph[vertex as u32].live);
        let variables = live.map(|field| unpack(&interpretation.fields[field.index()].ty, &mut packed));
        machine.load_process(process, SymbolId::from(vertex), variables, contexts.stack(top));
    }
}

/// The control under which a state is stored. Which process moved last is no part of a state, so it is always the first.
#[inline]
pub fn stored_control(algorithm: &Algorithm, control: &Control, machine: &Machine) -> Control {
    match machine.processes().running() {
        Some(_) if algorithm.graph[control.current_vertex()].is_scheduled => Control::of_process(0.into(), machine),
        Some(_) | None => control.clone(),
    }
}

impl Store {
    /// The number of the data that a machine with processes has. `moved` is set if it is the machine that `load` was
    /// given, and only that process has moved since.
    pub(super) fn intern_processes(
        &mut self,
        algorithm: &Algorithm,
        machine: &Machine,
        tag: usize,
        moved: Option<ProcessId>,
    ) -> Result<DataId, Cut> {
        let mut locals = std::mem::take(&mut self.locals.loaded);
        let mut intern = |process| {
            let calls = machine.calls_of(process);
            let top = if calls.depth() == 0 { None } else { self.contexts.top_of(calls, self.most_bytes)? };
            Ok(self.locals.intern(algorithm, process, machine, top))
        };
        let data = match moved {
            Some(process) => intern(process).map(|local| {
                let before = std::mem::replace(&mut locals[process], local);
                let data = self.intern_shared(algorithm, machine, tag, &locals.raw);
                locals[process] = before;
                data
            }),
            None => {
                let all: Result<Vec<DataId>, Cut> = algorithm.processes().map(intern).collect();
                all.map(|all| self.intern_shared(algorithm, machine, tag, &all))
            }
        };
        self.locals.loaded = locals;
        data
    }

    #[inline]
    fn intern_shared(&mut self, algorithm: &Algorithm, machine: &Machine, tag: usize, locals: &[DataId]) -> DataId {
        let interpretation = &algorithm.interpretation;
        self.arena.intern_with(|bytes| {
            put_number(tag as u64, bytes);
            locals.iter().for_each(|local| put_number(local.index() as u64, bytes));
            for (value, field) in machine.data().iter().zip(&interpretation.fields[..interpretation.layout.declared]) {
                pack(value, &field.ty, bytes);
            }
        })
    }

    /// Gives a machine the fields, and each process whose local state is not what `loaded` says. That is brought up to date.
    #[inline]
    fn load_into(
        &self,
        algorithm: &Algorithm,
        data: DataId,
        machine: &mut Machine,
        loaded: &mut TiVec<ProcessId, DataId>,
    ) {
        let interpretation = &algorithm.interpretation;
        let mut packed = self.arena.packed(data);
        take_number(&mut packed);
        for process in algorithm.processes() {
            let local = DataId::from(take_number(&mut packed) as usize);
            match loaded.get_mut(process) {
                Some(known) if *known == local => continue,
                Some(known) => *known = local,
                None => loaded.push(local),
            }
            self.locals.load(algorithm, process, local, &self.contexts, machine);
        }
        let declared = &interpretation.fields[..interpretation.layout.declared];
        machine.load_some(declared.iter().map(|field| unpack(&field.ty, &mut packed)).enumerate());
    }

    /// For any machine.
    pub(super) fn load_processes(&self, algorithm: &Algorithm, data: Option<DataId>, machine: &mut Machine) {
        machine.begin();
        machine.forget_printed();
        match data {
            Some(data) => {
                if machine.processes().running().is_some() {
                    machine.switch_to(0.into());
                }
                self.load_into(algorithm, data, machine, &mut TiVec::new());
            }
            None => {
                machine.load(algorithm.interpretation.fields.iter().map(|field| field.start.clone()));
                machine.start_processes();
            }
        }
    }

    /// For the same machine each time. Whoever changes its data must undo that.
    #[inline]
    pub(super) fn load_changed(&mut self, algorithm: &Algorithm, data: Option<DataId>, machine: &mut Machine) {
        let mut loaded = std::mem::take(&mut self.locals.loaded);
        match data {
            Some(data) => {
                self.load_into(algorithm, data, machine, &mut loaded);
                self.locals.loaded = loaded;
            }
            None => self.load_processes(algorithm, None, machine),
        }
    }
}
