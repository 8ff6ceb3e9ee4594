//! The processes of stored states. The *local state* of one is its vertex, its variables and its calls. Each is kept
//! once, and so are the declared fields. The data of a state is its tag, a number for each process, and one for the
//! fields. A step changes two of those at most.

use typed_index_collections::TiVec;

use super::Cut;
use super::arena::{Arena, Batch, DataId};
use super::context::{Contexts, FrameId};
use super::store::Store;
use crate::algorithm::Algorithm;
use crate::interpretation::{Machine, ProcessId, SymbolId};
use crate::run::Control;
use crate::value::pack::{Short, pack, put_number, take_number, unpack};

#[derive(Default)]
pub struct LocalStates {
    arena: Arena,
    fields: Arena,
    /// The state that `load_changed` has given its machine.
    pub(super) loaded: Loaded,
}

/// What a machine holds.
#[derive(Default)]
pub struct Loaded {
    pub locals: TiVec<ProcessId, DataId>,
    pub fields: Option<DataId>,
}

impl LocalStates {
    pub fn bytes(&self) -> u64 {
        self.arena.bytes() + self.fields.bytes()
    }

    /// The number of the declared fields that a machine has.
    #[inline]
    pub(super) fn intern_fields(&mut self, algorithm: &Algorithm, machine: &Machine) -> DataId {
        let interpretation = &algorithm.interpretation;
        self.fields.intern(0, machine.data(), &interpretation.fields[..interpretation.layout.declared])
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

#[inline]
fn intern_parts(arena: &mut Arena, tag: usize, locals: impl Iterator<Item = DataId>, fields: DataId) -> DataId {
    arena.intern_with(|bytes| {
        put_number(tag as u64, bytes);
        locals.chain([fields]).for_each(|part| put_number(part.index() as u64, bytes));
    })
}

/// The packed data of one state, from which that of its successors is made.
#[derive(Default)]
pub struct Template {
    packed: Vec<u8>,
    /// Where each process starts in it, and then the fields.
    starts: Vec<usize>,
    /// All but the fields, if that is short.
    short: Option<Short>,
}

impl Template {
    #[inline]
    pub fn set(&mut self, packed: &[u8]) {
        self.packed.clear();
        self.packed.extend_from_slice(packed);
        self.starts.clear();
        let mut rest = packed;
        take_number(&mut rest);
        while !rest.is_empty() {
            self.starts.push(packed.len() - rest.len());
            take_number(&mut rest);
        }
        self.short = Short::of(&packed[..self.starts[self.starts.len() - 1]]);
    }

    /// As `vary`, and quicker. `None` if the data is not short, or if the other local state takes more or fewer bytes.
    #[inline(always)]
    pub fn vary_short(&self, process: ProcessId, local: DataId, fields: DataId, batch: &mut Vec<Short>) -> Option<()> {
        let old = self.starts[process.index()]..self.starts[process.index() + 1];
        let short = batch.push_mut(self.short?);
        short.replace_number(old, local.index() as u64)?;
        short.push_number(fields.index() as u64)
    }

    /// Adds to a batch the same data with another local state of one process, and other fields.
    #[inline]
    pub fn vary(&self, process: ProcessId, local: DataId, fields: DataId, batch: &mut Batch) {
        let Template { packed, starts, .. } = self;
        batch.push(|bytes| {
            bytes.extend_from_slice(&packed[..starts[process.index()]]);
            put_number(local.index() as u64, bytes);
            bytes.extend_from_slice(&packed[starts[process.index() + 1]..starts[starts.len() - 1]]);
            put_number(fields.index() as u64, bytes);
        });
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
        let fields = self.locals.intern_fields(algorithm, machine);
        let Some(moved) = moved else {
            let locals = algorithm.processes().map(|process| self.intern_local(algorithm, process, machine));
            let locals: Vec<DataId> = locals.collect::<Result<_, _>>()?;
            return Ok(intern_parts(&mut self.arena, tag, locals.into_iter(), fields));
        };
        let local = self.intern_local(algorithm, moved, machine)?;
        let before = self.locals.loaded.locals.iter_enumerated();
        let locals = before.map(|(process, &before)| if process == moved { local } else { before });
        Ok(intern_parts(&mut self.arena, tag, locals, fields))
    }

    /// The number of the local state that a process has in a machine.
    #[inline]
    pub(super) fn intern_local(
        &mut self,
        algorithm: &Algorithm,
        process: ProcessId,
        machine: &Machine,
    ) -> Result<DataId, Cut> {
        let calls = machine.calls_of(process);
        let top = if calls.depth() == 0 { None } else { self.contexts.top_of(calls, self.most_bytes)? };
        Ok(self.locals.intern(algorithm, process, machine, top))
    }

    /// Gives a machine the parts of some data that are not what `loaded` says. That is brought up to date.
    #[inline]
    fn load_into(&self, algorithm: &Algorithm, data: DataId, machine: &mut Machine, loaded: &mut Loaded) {
        let interpretation = &algorithm.interpretation;
        let mut packed = self.arena.packed(data);
        take_number(&mut packed);
        for process in algorithm.processes() {
            let local = DataId::from(take_number(&mut packed) as usize);
            match loaded.locals.get_mut(process) {
                Some(known) if *known == local => continue,
                Some(known) => *known = local,
                None => loaded.locals.push(local),
            }
            self.locals.load(algorithm, process, local, &self.contexts, machine);
        }
        let fields = DataId::from(take_number(&mut packed) as usize);
        machine.begin();
        if loaded.fields.replace(fields) != Some(fields) {
            let declared = &interpretation.fields[..interpretation.layout.declared];
            machine.load_some(self.locals.fields.values(fields, declared).enumerate());
        }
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
                self.load_into(algorithm, data, machine, &mut Loaded::default());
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
