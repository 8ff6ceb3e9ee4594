//! Sets of the variables of one function.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::index::index_type;
use crate::limits;

index_type! {
    pub struct VariableId;
}

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Variables([u64; limits::CHART_VARIABLES.div_ceil(BITS)]);

impl Variables {
    pub fn contains(&self, variable: VariableId) -> bool {
        self.0[variable.index() / BITS] >> (variable.index() % BITS) & 1 == 1
    }

    pub fn insert(&mut self, variable: VariableId) {
        self.0[variable.index() / BITS] |= 1 << (variable.index() % BITS);
    }

    pub fn remove(&mut self, variable: VariableId) {
        self.0[variable.index() / BITS] &= !(1 << (variable.index() % BITS));
    }

    /// In the order of their declarations.
    pub fn iter(self) -> impl Iterator<Item = VariableId> {
        let words = self.0.into_iter().enumerate().filter(|&(_, word)| word != 0);
        let candidates = words.flat_map(|(number, _)| number * BITS..(number + 1) * BITS);
        candidates.map(VariableId::from).filter(move |&variable| self.contains(variable))
    }

    fn combined(self, other: Variables, combine: impl Fn(u64, u64) -> u64) -> Variables {
        Variables(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }
}

impl From<VariableId> for Variables {
    fn from(only: VariableId) -> Variables {
        [only].into_iter().collect()
    }
}

impl FromIterator<VariableId> for Variables {
    fn from_iter<All: IntoIterator<Item = VariableId>>(all: All) -> Variables {
        let mut set = Variables::default();
        all.into_iter().for_each(|variable| set.insert(variable));
        set
    }
}

impl BitOr for Variables {
    type Output = Variables;

    fn bitor(self, other: Variables) -> Variables {
        self.combined(other, |a, b| a | b)
    }
}

impl BitOrAssign for Variables {
    fn bitor_assign(&mut self, other: Variables) {
        *self = *self | other;
    }
}

impl BitAnd for Variables {
    type Output = Variables;

    fn bitand(self, other: Variables) -> Variables {
        self.combined(other, |a, b| a & b)
    }
}

impl Sub for Variables {
    type Output = Variables;

    fn sub(self, other: Variables) -> Variables {
        self.combined(other, |a, b| a & !b)
    }
}
