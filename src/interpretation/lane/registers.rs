//! The lane's scalars, and the log of those that the leg in progress has overwritten. The machine's journal has the
//! same for the slots.

use std::ops::{Index, IndexMut};

use super::instruction::Register;

const REGISTERS: usize = 1 << Register::BITS;
/// The most registers that one leg can write. It is a power of two, so a mask takes the place of a bounds check.
pub const MOST_WRITES: usize = 2048;

/// They are one block of memory, so that one address reaches all of it.
pub struct Registers {
    values: [i64; REGISTERS],
    overwritten: [Register; MOST_WRITES],
    old_values: [i64; MOST_WRITES],
}

impl Registers {
    pub fn zeroed() -> Box<Registers> {
        Box::new(Registers { values: [0; REGISTERS], overwritten: [0; MOST_WRITES], old_values: [0; MOST_WRITES] })
    }

    /// `entry` is how many the log has.
    #[inline(always)]
    pub fn write_logged(&mut self, entry: usize, register: Register, value: i64) {
        self.overwritten[entry % MOST_WRITES] = register;
        self.old_values[entry % MOST_WRITES] = std::mem::replace(&mut self[register], value);
    }

    /// `entries` is how many the log has.
    pub fn take_back(&mut self, entries: usize) {
        for entry in (0..entries).rev() {
            let register = self.overwritten[entry];
            self[register] = self.old_values[entry];
        }
    }
}

impl Index<Register> for Registers {
    type Output = i64;
    #[inline(always)]
    fn index(&self, register: Register) -> &i64 {
        &self.values[usize::from(register)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut i64 {
        &mut self.values[usize::from(register)]
    }
}
