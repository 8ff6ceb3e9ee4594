//! The guards of an arrival. Each costs time only where its answer may have changed.

use super::{Builder, Trail};
use crate::interpretation::lane::assemble::Label;
use crate::interpretation::lane::instruction::{Branch, Instruction};
use crate::interpretation::lane::lower::When;
use crate::interpretation::lane::{Guard, NodeId, StopWhen};

fn may_stop(guard: &Guard, node: NodeId, trail: &Trail) -> bool {
    let applies_at = |node| guard.nodes.is_none_or(|nodes| nodes.binary_search(&node).is_ok());
    // What let the state before pass cannot stop until something that it reads is written.
    let was_checked = guard.nodes.is_none() || trail.from.is_some_and(applies_at);
    let is_unchanged = guard.when.expression().is_some_and(|expression| {
        was_checked && !trail.effects.written.iter().any(|field| expression.reads.contains(&field.index()))
    });
    applies_at(node) && !is_unchanged
}

impl Builder<'_> {
    pub(super) fn always_stops(&self, node: NodeId, trail: &Trail) -> bool {
        let is_certain = |guard: &&Guard| matches!(guard.when, StopWhen::Always | StopWhen::Written(_));
        self.guards.iter().filter(is_certain).any(|guard| may_stop(guard, node, trail))
    }

    /// Gives the label that they jump to if they stop, unless there are none.
    pub(super) fn check_guards(&mut self, node: NodeId, trail: &mut Trail) -> Option<Option<Label>> {
        let mut stopped = None;
        for (index, guard) in self.guards.iter().enumerate() {
            if !may_stop(guard, node, trail) {
                continue;
            }
            let to = *stopped.get_or_insert_with(|| self.code.label());
            match guard.when {
                StopWhen::Always | StopWhen::Written(_) => self.code.emit(Instruction::Jump { to })?,
                StopWhen::True(condition) => self.jump_if(When::True, &condition.checked, to, trail)?,
                StopWhen::False(claim) => self.jump_if(When::False, &claim.checked, to, trail)?,
                StopWhen::Differs(watched, _) => {
                    let a = self.lowering(&watched.checked.tree, trail).scalar(watched.checked.result)?;
                    self.code.emit(Instruction::IfNotEqual(Branch { a, b: self.guard_values[index]?, to }))?;
                }
            }
        }
        Some(stopped)
    }
}
