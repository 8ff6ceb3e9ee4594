//! `xs := xs ++ …` and `s := s | {v}` on a whole variable: the commonest chains, without the general machinery.

use super::bounds::Check;
use super::chain::{ELEMENT_WEIGHT, SMALL_CHANGE};
use super::place::Variable;
use super::{Code, Compiler};
use crate::interpretation::machine::{LIGHT, Machine, Stop};
use crate::interpretation::tree::{Change, ExprId, Link};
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
        if let &[Link { change: Change::Insert | Change::Push(End::Back), operand }] = links
            && let Some(element) = self.element(operand)
        {
            return add_one(variable, element, check, general);
        }
        if check.element().is_none() && links.iter().all(|link| link.change == Change::Push(End::Back)) {
            return append_all(variable, links.iter().map(|link| self.value(link.operand)).collect(), general);
        }
        general
    }

    /// For `[v]`, `{v}`, and `s[i]` of a string.
    fn element(&self, collection: ExprId) -> Option<Code<Value>> {
        self.tree.only_element(collection).map(|element| self.value(element)).or_else(|| self.code_point(collection))
    }
}

impl Machine {
    /// Appends to a list or a string, or inserts in a set. It looks at no limit on size.
    #[inline(always)]
    pub(in crate::interpretation) fn add_element(&mut self, variable: Variable, element: Value) -> Result<(), Stop> {
        let Variable { slot, is_field } = variable;
        self.charge_copy(slot, 0..0)?;
        let collection = &mut self.slots[slot];
        if let Value::List(_) = collection {
            collection.push(element);
            if is_field {
                self.journal.note_appended(slot, 1);
            }
        } else if collection.insert(element.share()) && is_field {
            self.journal.note_inserted(slot, element);
        }
        self.charge(1)
    }
}

fn add_one(variable: Variable, element: Code<Value>, check: &Check, general: Code<()>) -> Code<()> {
    let bounds = check.element();
    Box::new(move |m| {
        let element = element(m)?;
        let is_outside = bounds.as_ref().is_some_and(|ty| ty.outside(&element).is_some());
        if is_outside || !is_roomy(m, variable.slot, ELEMENT_WEIGHT + element.weight()) {
            return general(m);
        }
        m.add_element(variable, element)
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
