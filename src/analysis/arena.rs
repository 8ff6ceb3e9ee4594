//! Data states, packed end to end and numbered in the order in which they were met. Lookup is exact.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::interpretation::{Field, Machine};
use crate::value::pack::{pack, put_number, take_number, unpack};

#[derive(Default)]
pub struct Arena {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    table: HashTable<u32>,
    /// The one that the machine holds, so that states with the same data are unpacked once.
    loaded: Option<u32>,
}

fn slice<'a>(bytes: &'a [u8], ends: &[usize], number: u32) -> &'a [u8] {
    &bytes[if number == 0 { 0 } else { ends[number as usize - 1] }..ends[number as usize]]
}

impl Arena {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> u64 {
        (self.bytes.len() + 8 * self.ends.len() + 6 * self.table.capacity()) as u64
    }

    /// The number of the machine's data. Equal data under different tags gets different numbers.
    #[inline]
    pub fn intern(&mut self, tag: u32, machine: &Machine, fields: &[Field]) -> u32 {
        let Arena { bytes, ends, table, .. } = self;
        let start = bytes.len();
        // Doubling hundreds of megabytes would reserve more than a capped process may have.
        if start > 1 << 26 && bytes.capacity() - start < 1 << 24 {
            bytes.reserve_exact(start / 4);
        }
        put_number(tag.into(), bytes);
        machine.data().iter().zip(fields).for_each(|(value, field)| pack(value, &field.ty, bytes));
        let hash = |packed: &[u8]| FixedState::default().hash_one(packed);
        let new = &bytes[start..];
        let key = hash(new);
        if let Some(&known) = table.find(key, |&number| slice(bytes, ends, number) == new) {
            bytes.truncate(start);
            return known;
        }
        ends.push(bytes.len());
        table.insert_unique(key, ends.len() as u32 - 1, |&number| hash(slice(bytes, ends, number)));
        ends.len() as u32 - 1
    }

    pub fn tag(&self, number: u32) -> u32 {
        take_number(&mut slice(&self.bytes, &self.ends, number)) as u32
    }

    /// Gives the machine a data state, or the start values for `None`. Whoever changes it must undo that.
    #[inline]
    pub fn load(&mut self, number: Option<u32>, machine: &mut Machine, fields: &[Field]) {
        match number {
            Some(_) if number == self.loaded => {}
            Some(number) => {
                let mut packed = slice(&self.bytes, &self.ends, number);
                take_number(&mut packed);
                machine.load(fields.iter().map(|field| unpack(&field.ty, &mut packed)));
            }
            None => machine.load(fields.iter().map(|field| field.start.clone())),
        }
        self.loaded = number;
    }
}
