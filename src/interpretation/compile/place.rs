//! What an assignment stores in. Whatever is overwritten in a field is noted in the journal.

use std::ops::Range;

use super::expression::constant;
use super::{Code, Compiler};
use crate::interpretation::counting_from_the_end;
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{PlaceId, PlaceKind};
use crate::syntax::{self, Diagnostic, Span};
use crate::value::{Edit, Type, Value};

/// A whole field or local.
#[derive(Clone, Copy)]
pub struct Variable {
    pub slot: usize,
    pub is_field: bool,
}

/// A variable and the keys after it. Evaluated keys wait on the machine's stack.
pub struct Place {
    pub variable: Variable,
    pub keys: Vec<Code<Value>>,
    /// For each key, for messages.
    indexed: Vec<Indexed>,
    /// Of the variable.
    pub span: Span,
}

struct Indexed {
    collection: Type,
    span: Span,
}

impl Compiler<'_> {
    /// `None` for a part of a variable.
    pub(super) fn variable(&self, id: PlaceId) -> Option<Variable> {
        match self.tree[id].kind {
            PlaceKind::Field(field) => Some(Variable { slot: field.index(), is_field: true }),
            PlaceKind::Local(local) => Some(Variable { slot: self.local_slot(local), is_field: false }),
            PlaceKind::Index { .. } | PlaceKind::Part { .. } => None,
            PlaceKind::Error => unreachable!("a body with an error is never compiled"),
        }
    }

    pub(super) fn place(&self, id: PlaceId) -> Place {
        let span = self.tree[id].span;
        let (base, key) = match self.tree[id].kind {
            PlaceKind::Index { collection, key } => (collection, self.value(key)),
            PlaceKind::Part { tuple, index } => (tuple, constant(index.into())),
            PlaceKind::Field(_) | PlaceKind::Local(_) | PlaceKind::Error => {
                let variable = self.variable(id).expect("it has no key");
                return Place { variable, keys: vec![], indexed: vec![], span };
            }
        };
        let mut place = self.place(base);
        place.keys.push(key);
        place.indexed.push(Indexed { collection: self.tree[base].ty.clone(), span });
        place
    }
}

impl Place {
    /// Edits the part that the keys at `path` on the stack lead to. `None` means that it is not there.
    #[inline]
    pub fn edit(&self, m: &mut Machine, path: Range<usize>, edit: Edit) -> Option<()> {
        let Variable { slot, is_field } = self.variable;
        let inverse = m.slots[slot].edit(&m.stack[path.clone()], edit)?;
        if is_field {
            m.journal.note(slot, &m.stack[path], inverse);
        }
        Some(())
    }

    /// Stores `value` under the keys that stand on the stack from `base`.
    pub fn store(&self, m: &mut Machine, base: usize, value: Value) -> Result<(), Stop> {
        let stored = if self.keys.is_empty() {
            self.edit(m, base..base, Edit::Replace { value })
        } else {
            let last = base + self.keys.len() - 1;
            m.charge_copy(self.variable.slot, base..last)?;
            self.edit(m, base..last, Edit::Put { key: m.stack[last].share(), value })
        };
        match stored {
            Some(()) => m.check_slot(self.variable.slot, self.span),
            None => Err(self.missing_key(m, base)),
        }
    }

    #[cold]
    fn missing_key(&self, m: &mut Machine, base: usize) -> Stop {
        let mut part = m.slots[self.variable.slot].share();
        for (key, indexed) in m.stack[base..].iter().zip(&self.indexed) {
            match part.child(key) {
                Some(child) => part = child,
                None => return m.fail(absent(&part, key, &indexed.collection, indexed.span)),
            }
        }
        unreachable!("a store fails only at a key that is not there")
    }
}

/// The fault for an index or key that is not in a collection of type `ty`.
#[cold]
pub fn absent(collection: &Value, key: &Value, ty: &Type, span: Span) -> Diagnostic {
    let fault = |message: String| Diagnostic::new(syntax::Code::Fault, span, message);
    let shown = collection.brief(ty, 60);
    if let Type::Map(map) = ty {
        return fault(format!("the key {} is not in {shown}", key.brief(&map.key, 40))).fix("test with `in` first");
    }
    // `{}` takes an index of any type.
    let index = if let Value::Int(_) | Value::Big(_) = key { key.brief(&Type::INT, 40) } else { "0".into() };
    let length = collection.len();
    let fault = fault(format!("the index {index} is outside {shown}, which has length {length}"));
    if let &Value::Int(index @ ..0) = key {
        return fault.fix(counting_from_the_end(index));
    }
    if *key == length.into() && length > 0 {
        return fault.fix("indexes start at 0, and `0..<len(xs)` leaves the length out");
    }
    fault
}
