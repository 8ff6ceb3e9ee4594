//! Assignment: from the quickest way for one scalar to the general way for several places at once.

use foldhash::HashSet;

use super::bounds::Check;
use super::chain::Chain;
use super::operand::{Operand, Sink, with_operands};
use super::place::{Place, Variable};
use super::{Code, Compiler};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{Assignment, ExprId, PlaceId, PlaceKind};
use crate::syntax::Span;
use crate::value::{Edit, Type, Value};

/// Stores in a whole variable.
struct Store {
    variable: Variable,
    check: Check,
    span: Span,
}

impl Sink for Store {
    type Out = ();

    #[inline(always)]
    fn small(&self, m: &mut Machine, n: i64) -> Result<(), Stop> {
        let Variable { slot, is_field } = self.variable;
        match &mut m.slots[slot] {
            Value::Int(old) if self.check.admits(n) => {
                let old = std::mem::replace(old, n);
                if is_field {
                    m.journal.note_small(slot, old);
                }
                Ok(())
            }
            _ => self.any(m, Value::Int(n)),
        }
    }

    #[inline(never)]
    fn any(&self, m: &mut Machine, value: Value) -> Result<(), Stop> {
        let Variable { slot, is_field } = self.variable;
        self.check.pass(m, &value)?;
        let old = std::mem::replace(&mut m.slots[slot], value);
        if is_field {
            m.journal.note(slot, &[], Edit::Replace { value: old });
        }
        m.check_slot(slot, self.span)
    }
}

/// A place and its new value.
struct Target {
    place: Place,
    value: Code<Value>,
    check: Check,
    /// Set when the value is a chain of changes to the place.
    chain: Option<Chain>,
}

impl Target {
    /// Evaluates everything and leaves it on the stack: the keys, then either `false` and the value, or `true` and
    /// what the chain has prepared.
    fn prepare(&self, m: &mut Machine) -> Result<(), Stop> {
        let base = m.push_values(&self.place.keys)?;
        let after_keys = m.stack.len();
        if let Some(chain) = &self.chain
            && let Some(length) = m.slots[self.place.variable.slot].at(&m.stack[base..]).map(|part| part.try_len())
        {
            m.stack.push(true.into());
            // `x := x` is a chain of no links, whatever `x` is.
            if chain.prepare(m, &self.place, length.unwrap_or(0), &self.check)? {
                return Ok(());
            }
            m.stack.truncate(after_keys);
        }
        let value = (self.value)(m)?;
        self.check.pass(m, &value)?;
        m.stack.extend([false.into(), value]);
        Ok(())
    }

    /// Stores what `prepare` left from `base` on, and returns where that ends.
    fn commit(&self, m: &mut Machine, base: usize) -> Result<usize, Stop> {
        let after_keys = base + self.place.keys.len();
        let prepared = after_keys + 1;
        if let Some(chain) = &self.chain
            && m.stack[after_keys].is_true()
        {
            return chain.commit(m, &self.place, base..after_keys, prepared);
        }
        let value = m.take_from_stack(prepared);
        self.place.store(m, base, value)?;
        Ok(prepared + 1)
    }

    /// For the only target of a statement, if it has no chain.
    fn alone(self) -> Code<()> {
        Box::new(move |m| {
            let base = m.push_values(&self.place.keys)?;
            let value = (self.value)(m)?;
            self.check.pass(m, &value)?;
            self.place.store(m, base, value)?;
            m.stack.truncate(base);
            Ok(())
        })
    }
}

/// Evaluates all keys and values, then stores from left to right.
fn together(targets: Vec<Target>) -> Code<()> {
    Box::new(move |m| {
        let base = m.stack.len();
        for target in &targets {
            target.prepare(m)?;
        }
        let mut next = base;
        for target in &targets {
            next = target.commit(m, next)?;
        }
        m.stack.truncate(base);
        Ok(())
    })
}

impl Compiler<'_> {
    pub(super) fn assignments(&self, assignments: &[Assignment], span: Span) -> Code<()> {
        let are_scalars = self.tree.assigns_only_scalars(assignments);
        match *assignments {
            [only] if are_scalars => self.scalar(only, span),
            [Assignment { place, value }] => self.non_scalar(place, self.tree.unbounded(value), &self.check_of(value)),
            [first, second] if are_scalars && let Some(code) = self.two_scalar_variables(first, second, span) => code,
            _ => {
                // A chain reads its place when it is stored, so no earlier store may touch the same variable.
                let mut touched = HashSet::default();
                let targets = assignments.iter().map(|&Assignment { place, value }| {
                    let unbounded = self.tree.unbounded(value);
                    let mut target = self.target(place, unbounded, self.check_of(value));
                    if touched.insert(target.place.variable.slot) && !are_scalars {
                        target.chain = self.tree.links(place, unbounded).map(|links| self.chain(&links));
                    }
                    target
                });
                together(targets.collect())
            }
        }
    }

    fn target(&self, place: PlaceId, value: ExprId, check: Check) -> Target {
        Target { place: self.place(place), value: self.value(value), check, chain: None }
    }

    fn store(&self, assignment: Assignment, span: Span) -> Option<Store> {
        Some(Store { variable: self.variable(assignment.place)?, check: self.check_of(assignment.value), span })
    }

    fn scalar(&self, assignment: Assignment, span: Span) -> Code<()> {
        let value = self.tree.unbounded(assignment.value);
        if let Some(store) = self.store(assignment, span) {
            return self.computed(value, store);
        }
        let check = self.check_of(assignment.value);
        if let PlaceKind::Index { collection, key } = self.tree[assignment.place].kind
            && matches!(self.tree[collection].ty, Type::List(_) | Type::Map(_))
            && self.variable(collection).is_some()
        {
            return self.scalar_element(self.place(assignment.place), key, value, check);
        }
        self.target(assignment.place, value, check).alone()
    }

    /// `xs[key] := value` or `m[key] := value`.
    fn scalar_element(&self, place: Place, key: ExprId, value: ExprId, check: Check) -> Code<()> {
        let Variable { slot, is_field } = place.variable;
        with_operands!(self, |key, value| Box::new(move |m| {
            let held_key = key.hold(m)?;
            let held_value = value.hold(m)?;
            if let (&Value::Int(index), &Value::Int(new)) = (key.peek(&held_key, m), value.peek(&held_value, m))
                && let Ok(index) = u32::try_from(index)
                && check.admits(new)
                && let Some(old) = m.slots[slot].replace_small(index as usize, new)
            {
                if is_field {
                    m.journal.note_element(slot, index, old);
                }
                key.forget(held_key);
                value.forget(held_value);
                return Ok(());
            }
            let key = key.peek(&held_key, m).clone();
            let value = value.peek(&held_value, m).clone();
            check.pass(m, &value)?;
            let base = m.stack.len();
            m.stack.push(key);
            place.store(m, base, value)?;
            m.stack.truncate(base);
            Ok(())
        }))
    }

    /// `a, b := x, y`
    fn two_scalar_variables(&self, first: Assignment, second: Assignment, span: Span) -> Option<Code<()>> {
        let first_store = self.store(first, span)?;
        let second_store = self.store(second, span)?;
        let first = self.value(self.tree.unbounded(first.value));
        let second = self.value(self.tree.unbounded(second.value));
        Some(Box::new(move |m| {
            let (first, second) = (first(m)?, second(m)?);
            first_store.take(m, first)?;
            second_store.take(m, second)
        }))
    }

    /// Takes the assignment into each branch of its value, where it may turn out to be a chain.
    fn non_scalar(&self, place: PlaceId, value: ExprId, check: &Check) -> Code<()> {
        if let Some(code) = self.branching(value, &|branch| self.non_scalar(place, branch, check)) {
            return code;
        }
        let target = self.target(place, value, check.clone());
        let Some(links) = self.tree.links(place, value) else { return target.alone() };
        let general = together(vec![Target { chain: Some(self.chain(&links)), ..target }]);
        match self.variable(place) {
            Some(variable) => self.growth(variable, &links, check, general),
            None => general,
        }
    }
}
