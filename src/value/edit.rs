//! Changes made in place. Each returns the edit that undoes it, which is how a fault leaves a state whole.

use triomphe::Arc;

use super::{End, List, Value};

#[derive(Clone, Debug)]
pub enum Edit {
    /// Stores a whole new value.
    Replace {
        value: Value,
    },
    /// Stores under an index or a key.
    Put {
        key: Value,
        value: Value,
    },
    /// Takes a key out of a set or map, if it is there.
    Remove {
        key: Value,
    },
    Push {
        value: Value,
        end: End,
    },
    /// Takes an element off a list, if it has one.
    Pop {
        end: End,
    },
    Nothing,
}

impl Value {
    /// Applies `edit` to the part that `path` leads to, and returns its inverse. `None` means that an index or key is
    /// not there, and that nothing changed.
    pub fn edit(&mut self, path: &[Value], edit: Edit) -> Option<Edit> {
        let Some((key, rest)) = path.split_first() else { return self.edit_here(edit) };
        match self {
            Value::Tuple(parts) => Arc::make_mut(parts).get_mut(key.as_index()?)?.edit(rest, edit),
            Value::List(list) => Arc::make_mut(list).edit_element(key.as_index()?, rest, edit),
            Value::Map(map) => Arc::make_mut(map).edit_value(key, rest, edit),
            Value::Int(_) | Value::Big(_) => None,
        }
    }

    /// The elements that an edit of the part at `path` copies, because other values share them.
    #[cold]
    pub fn shared_elements(&self, path: &[Value]) -> usize {
        let holders = |value: &Value| match value {
            Value::Tuple(parts) => Arc::count(parts),
            Value::List(list) => Arc::count(list),
            Value::Map(map) => Arc::count(map),
            Value::Int(_) | Value::Big(_) => 0,
        };
        let mut elements = 0;
        let mut is_shared = false;
        let mut keys = path.iter();
        for part in std::iter::successors(Some(self.clone()), |part| part.child(keys.next()?)) {
            // Its owner and this loop hold it.
            is_shared |= holders(&part) > 2;
            elements += if is_shared { part.try_len().unwrap_or(0) } else { 0 };
        }
        elements
    }

    /// `edit`, on a part of a collection that keeps the sum of its parts' weights in `total`.
    #[inline]
    pub(super) fn edit_weighed(&mut self, path: &[Value], edit: Edit, total: &mut u64) -> Option<Edit> {
        let old_weight = self.weight();
        let inverse = self.edit(path, edit)?;
        *total = *total + self.weight() - old_weight;
        Some(inverse)
    }

    #[inline]
    fn edit_here(&mut self, edit: Edit) -> Option<Edit> {
        Some(match (edit, self) {
            (Edit::Nothing, _) => Edit::Nothing,
            (Edit::Replace { value: new }, whole) => Edit::Replace { value: std::mem::replace(whole, new) },
            (Edit::Put { key, value: new }, Value::Map(map)) => match Arc::make_mut(map).insert(key.share(), new) {
                Some(old) => Edit::Put { key, value: old },
                None => Edit::Remove { key },
            },
            (Edit::Put { key, value: new }, Value::List(list)) => {
                let old = Arc::make_mut(list).replace(key.as_index()?, new)?;
                Edit::Put { key, value: old }
            }
            (Edit::Put { key, value: new }, Value::Tuple(parts)) => {
                let old = std::mem::replace(Arc::make_mut(parts).get_mut(key.as_index()?)?, new);
                Edit::Put { key, value: old }
            }
            (Edit::Remove { key }, Value::Map(map)) => {
                Arc::make_mut(map).remove(&key).map_or(Edit::Nothing, |old| Edit::Put { key, value: old })
            }
            (Edit::Push { value, end }, Value::List(list)) => {
                Arc::make_mut(list).push(value, end);
                Edit::Pop { end }
            }
            (Edit::Pop { end }, Value::List(list)) => {
                Arc::make_mut(list).pop(end).map_or(Edit::Nothing, |value| Edit::Push { value, end })
            }
            _ => return None,
        })
    }

    /// Appends `element` to a list, or stores `value` under it in a set or map.
    #[inline]
    pub fn add(&mut self, element: Value, value: Value) {
        match self {
            Value::List(list) => Arc::make_mut(list).push(element, End::Back),
            Value::Map(map) => drop(Arc::make_mut(map).insert(element, value)),
            _ => self.expected("a collection"),
        }
    }

    /// Appends to a list or a string.
    #[inline(always)]
    pub fn push(&mut self, element: Value) {
        let Value::List(list) = self else { self.expected("a list or a string") };
        Arc::make_mut(list).push(element, End::Back);
    }

    /// Inserts in a set. Returns whether the element is new.
    #[inline]
    pub fn insert(&mut self, element: Value) -> bool {
        let Value::Map(set) = self else { self.expected("a set") };
        Arc::make_mut(set).insert(element, Value::UNIT).map(Value::release).is_none()
    }

    /// Needs a list or a string.
    pub fn append(&mut self, more: &List) {
        let Value::List(list) = self else { self.expected("a list or a string") };
        Arc::make_mut(list).append(more);
    }

    /// The list, if this is one that nothing else holds.
    #[inline(always)]
    pub fn unshared_list(&mut self) -> Option<&mut List> {
        if let Value::List(list) = self { Arc::get_mut(list) } else { None }
    }

    /// Swaps a machine integer in a list, a map or a tuple for another, if that is all it takes, and returns the old one.
    /// `None` means that nothing changed, and that `edit` has to do it.
    #[inline(always)]
    pub fn replace_small(&mut self, index: usize, new: i64) -> Option<i64> {
        match self {
            Value::List(list) => Arc::get_mut(list)?.replace_small(index, new),
            Value::Map(map) => Arc::get_mut(map)?.replace_small(index, new),
            Value::Tuple(parts) => Arc::get_mut(parts)?.replace_small(index, new),
            Value::Int(_) | Value::Big(_) => None,
        }
    }

    /// `replace_small`, in an element of a list.
    #[inline(always)]
    pub fn replace_small_in_element(&mut self, index: usize, part: usize, new: i64) -> Option<i64> {
        self.unshared_list()?.element_of_same_weight(index)?.replace_small(part, new)
    }

    /// `replace_small`, under `key` in the part that `path` leads to through lists and tuples.
    #[inline]
    pub fn replace_small_at(&mut self, path: &[Value], key: &Value, new: i64) -> Option<i64> {
        let mut part = self;
        for step in path {
            part = match part {
                Value::List(list) => Arc::get_mut(list)?.element_of_same_weight(step.as_index()?)?,
                Value::Tuple(parts) => Arc::get_mut(parts)?.get_mut(step.as_index()?)?,
                Value::Int(_) | Value::Big(_) | Value::Map(_) => return None,
            };
        }
        match part {
            Value::Map(map) if key.small().is_none() => Arc::get_mut(map)?.replace_small_under(key, new),
            _ => part.replace_small(key.as_index()?, new),
        }
    }
}

impl Edit {
    /// The size of the value that it keeps alive.
    pub fn footprint(&self) -> u64 {
        match self {
            Edit::Replace { value } | Edit::Put { value, .. } | Edit::Push { value, .. } => value.footprint(),
            Edit::Remove { .. } | Edit::Pop { .. } | Edit::Nothing => 0,
        }
    }
}
