//! Calls and returns. Unlike `transfer`, they leave dead scalars as they are.

use typed_index_collections::TiVec;

use super::{Builder, Trail};
use crate::interpretation::Layout;
use crate::interpretation::lane::NodeId;
use crate::interpretation::lane::assemble::{Assembler, RESULT, ZERO};
use crate::interpretation::lane::frames::in_frame;
use crate::interpretation::lane::instruction::{Home, Instruction, Path, Register, Slot};
use crate::interpretation::lane::lower::Lowering;
use crate::interpretation::lane::program::{Arrival, Resume};
use crate::interpretation::tree::{CallId, CallSite, ExprId, ExprKind, FieldId, Live, ProcedureId, Tree};

/// What a `proc` leaves for its caller.
#[derive(Clone, Default)]
pub struct Handover {
    /// Where the result waits. `None` if no call uses it.
    result: Option<Home>,
    /// The `var` parameters, which keep their values.
    by_var: Vec<FieldId>,
}

pub fn handovers(layout: &Layout, code: &mut Assembler) -> TiVec<ProcedureId, Handover> {
    let mut all: TiVec<ProcedureId, Handover> = vec![Handover::default(); layout.routines.len()].into();
    let result_slot = code.new_slots(1);
    for call in &layout.calls {
        let handover = &mut all[call.callee];
        let home = |result| if layout.is_scalar(result) { Home::Register(RESULT) } else { Home::Slot(result_slot) };
        handover.result = handover.result.or(call.result.map(home));
        handover.by_var = var_arguments(call, layout).map(|each| each.parameter).collect();
    }
    all
}

#[derive(Clone, Copy)]
struct VarArgument {
    variable: FieldId,
    parameter: FieldId,
}

fn var_arguments(call: &CallSite, layout: &Layout) -> impl Iterator<Item = VarArgument> {
    let parameters = &layout.routines[call.callee].parameters;
    call.moved.iter().map(|moved| VarArgument { variable: moved.variable, parameter: parameters[moved.position] })
}

/// Building takes time for each variable at each call, so calls with more are left to the closures.
fn has_small_frame(call: &CallSite, layout: &Layout) -> bool {
    const MOST_VARIABLES: usize = 100;
    layout.variables(call.kept).nth(MOST_VARIABLES).is_none()
}

fn scalars_in_frame(call: CallId, layout: &Layout) -> Option<Register> {
    in_frame(&layout.calls[call], layout).filter(|&variable| layout.is_scalar(variable)).count().try_into().ok()
}

/// An argument that has been evaluated to where no variable is kept.
pub struct Argument {
    parameter: FieldId,
    value: Home,
}

/// It leaves out a `var` parameter that a recursive call passes on as it is.
pub fn arguments(
    lowering: &mut Lowering,
    tree: &Tree,
    values: &[ExprId],
    call: &CallSite,
    layout: &Layout,
) -> Option<Vec<Argument>> {
    let stays = |&(&value, &parameter): &(&ExprId, &FieldId)| {
        matches!(tree[value].kind, ExprKind::Field(field) if field == parameter)
            && var_arguments(call, layout).any(|each| each.parameter == parameter)
    };
    let argument = |(&value, &parameter)| {
        let value = match layout.is_scalar(parameter) {
            true => Home::Register(lowering.steady_scalar(value)?),
            false => Home::Slot(lowering.value_in_new_slot(value)?),
        };
        Some(Argument { parameter, value })
    };
    values.iter().zip(&layout.routines[call.callee].parameters).filter(|pair| !stays(pair)).map(argument).collect()
}

impl Handover {
    pub fn take_result(&self, lowering: &mut Lowering, value: Option<ExprId>) -> Option<()> {
        match (value, self.result) {
            (Some(value), Some(Home::Register(to))) => lowering.store(value, to.into()),
            (Some(value), Some(Home::Slot(to))) => lowering.value_in(value, to),
            (Some(value), None) => lowering.evaluate_in_vain(value),
            (None, Some(Home::Register(to))) => lowering.code.copy(ZERO, to),
            (None, Some(Home::Slot(_)) | None) => Some(()),
        }
    }
}

impl Builder<'_> {
    fn home(&mut self, variable: FieldId) -> Option<Home> {
        self.code.home(variable, &self.interpretation.layout)
    }

    /// A value that is no scalar is moved.
    fn put(&mut self, variable: FieldId, from: Home, trail: &mut Trail) -> Option<()> {
        trail.effects.written.push(variable);
        match self.home(variable)? {
            Home::Register(to) => self.code.copy(from.register()?, to),
            Home::Slot(variable) => {
                trail.effects.ends_leg = true;
                self.code.emit(Instruction::Move { from: from.slot()?, variable })
            }
        }
    }

    /// For a variable that dies or is moved.
    pub(super) fn release(&mut self, variable: FieldId, trail: &mut Trail) -> Option<()> {
        if self.interpretation.layout.is_scalar(variable) {
            return Some(());
        }
        trail.effects.ends_leg = true;
        self.code.emit(Instruction::Release { variable: variable.index() as Slot })
    }

    /// Moves the value of a variable to where no variable is kept.
    fn take(&mut self, variable: FieldId, trail: &mut Trail) -> Option<Home> {
        let taken = match self.home(variable)? {
            Home::Register(from) => {
                let to = self.code.temporary()?;
                self.code.copy(from, to).map(|()| Home::Register(to))
            }
            Home::Slot(from) => {
                let (path, to) = (self.code.path(Path::whole(from)), self.code.new_slots(1));
                self.code.emit(Instruction::Load { path, to }).map(|()| Home::Slot(to))
            }
        };
        self.release(variable, trail).and(taken)
    }

    pub(super) fn call(&mut self, id: CallId, mut arguments: Vec<Argument>, mut trail: Trail) -> Option<()> {
        let layout = &self.interpretation.layout;
        let call = Some(&layout.calls[id]).filter(|call| has_small_frame(call, layout))?;
        for each in var_arguments(call, layout).filter(|each| each.variable != each.parameter) {
            self.release(each.variable, &mut trail)?;
        }
        let mut offset = 0;
        for kept in in_frame(call, layout) {
            let Home::Register(variable) = self.home(kept)? else {
                trail.effects.ends_leg = true;
                self.code.emit(Instruction::SaveValue { variable: kept.index() as Slot })?;
                continue;
            };
            self.code.emit(match arguments.extract_if(.., |argument| argument.parameter == kept).next() {
                Some(argument) => Instruction::Pass { variable, offset, argument: argument.value.register()? },
                None => Instruction::Save { from: variable, offset },
            })?;
            offset += 1;
        }
        self.code.emit(Instruction::Call { call: id.index() as u32, scalars: offset })?;
        arguments.into_iter().try_for_each(|argument| self.put(argument.parameter, argument.value, &mut trail))?;
        trail.calls.push(id);
        let entry = layout.routines[call.callee].entry.index() as NodeId;
        self.arrive(Arrival { node: entry, answer: None }, Trail { from: None, ..trail })
    }

    /// For the step in progress.
    pub(super) fn returning_procedure(&self, trail: &Trail) -> Option<ProcedureId> {
        self.table[trail.from? as usize].procedure
    }

    /// A return whose result has been handed over. `ended` is what was live when its step began.
    pub(super) fn leave_call(&mut self, ended: Live, mut trail: Trail) -> Option<()> {
        let layout = &self.interpretation.layout;
        let by_var = self.handovers[self.returning_procedure(&trail)?].by_var.clone();
        let stored = std::mem::take(&mut trail.effects.written);
        for dying in layout.variables(ended).chain(stored).filter(|variable| !by_var.contains(variable)) {
            self.release(dying, &mut trail)?;
        }
        if let Some(call) = trail.calls.pop() {
            self.code.emit(Instruction::Pop { scalars: scalars_in_frame(call, layout)? })?;
            return self.after_return(&layout.calls[call], Trail { from: None, ..trail });
        }
        // The code after it is built once for all returns, so it cannot count steps before it.
        trail.arrivals.is_empty().then(|| self.code.emit(Instruction::Return))?
    }

    /// The code that a `Return` goes on with. Its position is a label.
    pub(super) fn resume(&mut self, call: CallId) -> Option<Resume> {
        let layout = &self.interpretation.layout;
        has_small_frame(&layout.calls[call], layout).then_some(())?;
        let at = self.code.label();
        self.code.begin_piece(at);
        let mut trail = Trail::default();
        // The journal may have variables of the callee that share a collection with a field or a `var` argument.
        let mut outliving = (0..layout.declared)
            .map(FieldId::from)
            .chain(var_arguments(&layout.calls[call], layout).map(|each| each.variable));
        trail.effects.ends_leg = outliving.any(|field| !layout.is_scalar(field));
        self.attempt(|this| this.after_return(&layout.calls[call], trail))?;
        Some(Resume { at, scalars: scalars_in_frame(call, layout)? })
    }

    fn after_return(&mut self, call: &CallSite, mut trail: Trail) -> Option<()> {
        let layout = &self.interpretation.layout;
        let mut given_back = vec![];
        for each in var_arguments(call, layout).filter(|each| each.variable != each.parameter) {
            given_back.push((each.variable, self.take(each.parameter, &mut trail)?));
        }
        let (scalars, values): (Vec<_>, Vec<_>) = in_frame(call, layout).partition(|&kept| layout.is_scalar(kept));
        for (offset, scalar) in (0..=Register::MAX).zip(scalars) {
            let variable = self.code.field(scalar)?;
            self.code.emit(Instruction::Restore { variable, offset })?;
        }
        for value in values.into_iter().rev() {
            trail.effects.ends_leg = true;
            self.code.emit(Instruction::RestoreValue { variable: value.index() as Slot })?;
        }
        given_back.into_iter().try_for_each(|(variable, value)| self.put(variable, value, &mut trail))?;
        match (self.handovers[call.callee].result, call.result) {
            (Some(from), Some(variable)) => self.put(variable, from, &mut trail)?,
            (Some(Home::Slot(slot)), None) => self.code.emit(Instruction::Forget { slot })?,
            (Some(Home::Register(_)), None) | (None, _) => {}
        }
        self.fragment(call.resume, call.kept, trail)
    }
}
