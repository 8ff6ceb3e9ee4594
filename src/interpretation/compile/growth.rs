//! `xs := xs ++ …` and `s := s | {v}` on a whole variable: the commonest chains, without the general machinery.

use super::bounds::Check;
use super::chain::{Change, ELEMENT_WEIGHT, Link, SMALL_CHANGE};
use super::place::Variable;
use super::{Code, Compiler};
use crate::interpretation::machine::{LIGHT, Machine};
use crate::interpretation::tree::{ExprId, ExprKind};

use crate::value::{End, Value};

/// Whether a slot may grow by `weight` with no limit in sight.
#[inline]
fn is_roomy(machine: &Machine, slot: usize, weight: u64) -> bool {
    let own = machine.slots[slot].weight() + weight;
    own < LIGHT || own + machine.data().iter().map(Value::weight).sum::<u64>() < machine.most_weight / 2
}

impl Compiler<'_> {
    /// Falls back on `general` for any other chain, and near a bound or a limit.
    pub(super) fn growth(&self, variable: Variable, links: &[Link], check: &Check, general: Code<()>) -> Code<()> {
        if let &[Link { change: change @ (Change::Insert | Change::Push(End::Back)), operand }] = links
            && let Some(element) = self.only_element(operand)
        {
            return add_one(variable, change, element, check, general);
        }
        if check.element().is_none() && links.iter().all(|link| link.change == Change::Push(End::Back)) {
            return append_all(variable, links.iter().map(|link| self.value(link.operand)).collect(), general);
        }
        general
    }

    /// For `[v]`, `{v}`, and `s[i]` of a string.
    fn only_element(&self, collection: ExprId) -> Option<Code<Value>> {
        match &self.tree[collection].kind {
            ExprKind::List { elements } | ExprKind::Set { elements } if elements.len() == 1 => {
                Some(self.value(elements[0]))
            }
            _ => self.code_point(collection),
        }
    }
}

fn add_one(variable: Variable, change: Change, element: Code<Value>, check: &Check, general: Code<()>) -> Code<()> {
    let Variable { slot, is_field } = variable;
    let bounds = check.element();
    Box::new(move |m| {
        let element = element(m)?;
        let is_outside = bounds.as_ref().is_some_and(|ty| ty.outside(&element).is_some());
        if is_outside || !is_roomy(m, slot, ELEMENT_WEIGHT + element.weight()) {
            return general(m);
        }
        m.charge_copy(slot, 0..0)?;
        let length = m.slots[slot].len();
        let inserted = (change == Change::Insert).then(|| element.share());
        m.slots[slot].add(element, Value::UNIT);
        if is_field && m.slots[slot].len() > length {
            match inserted {
                Some(element) => m.journal.note_inserted(slot, element),
                None => m.journal.note_appended(slot, 1),
            }
        }
        m.charge(1)
    })
}

fn append_all(variable: Variable, lists: Vec<Code<Value>>, general: Code<()>) -> Code<()> {
    let Variable { slot, is_field } = variable;
    Box::new(move |m| {
        let base = m.push_values(&lists)?;
        let mut count = 0;
        let mut weight = 0;
        for list in &m.stack[base..] {
            count += list.len();
            weight += list.weight();
        }
        if count > SMALL_CHANGE || !is_roomy(m, slot, weight) {
            m.stack.truncate(base);
            return general(m);
        }
        m.charge_copy(slot, 0..0)?;
        for list in m.stack.drain(base..) {
            m.slots[slot].append(list.list());
        }
        if is_field && count > 0 {
            m.journal.note_appended(slot, count);
        }
        m.charge(count)
    })
}
