//! What a property sees of a state: which of its atoms hold there.

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use crate::algorithm::{Algorithm, Property};
use crate::index::index_type;
use crate::interpretation::{AtomId, Halt, Machine};
use crate::run::{Control, Interrupted};
use crate::syntax::Diagnostic;

index_type! {
    /// A truth value for each atom of one property.
    pub struct Letter;
}

#[derive(Default)]
pub struct Letters {
    /// A bit for each atom.
    known: IndexSet<Box<[u64]>, FixedState>,
    bits: Vec<u64>,
    /// The first. An atom that faults is false.
    pub fault: Option<Diagnostic>,
}

impl Letters {
    /// The letter of the state that the machine holds.
    pub fn read(
        &mut self,
        property: &Property,
        control: &Control,
        algorithm: &Algorithm,
        machine: &mut Machine,
    ) -> Result<Letter, Interrupted> {
        control.show_to(algorithm, machine);
        self.bits.clear();
        self.bits.resize(property.atoms.len().div_ceil(64), 0);
        for (index, atom) in property.atoms.iter().enumerate() {
            match machine.holds(atom) {
                Ok(holds) => self.bits[index / 64] |= u64::from(holds) << (index % 64),
                Err(Halt::Fault(fault)) => self.fault = self.fault.take().or(Some(*fault)),
                Err(Halt::Interrupted) => return Err(Interrupted),
            }
        }
        let index = self.known.get_index_of(&self.bits[..]);
        Ok(index.unwrap_or_else(|| self.known.insert_full(self.bits[..].into()).0).into())
    }

    pub fn holds(&self, letter: Letter, atom: AtomId) -> bool {
        self.known[letter.index()][atom.index() / 64] >> (atom.index() % 64) & 1 == 1
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn bytes(&self) -> usize {
        self.known.len() * (56 + 8 * self.bits.len())
    }
}
