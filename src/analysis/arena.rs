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
    table: HashTable<Entry>,
    /// The one that the machine holds, so that states with the same data are unpacked once.
    loaded: Option<u32>,
}

/// Short data is its own key, so finding it touches nothing but the table. Longer data has a hash there.
#[derive(Clone, Copy)]
struct Entry {
    key: [u8; 8],
    number: u32,
}

const SHORT: usize = 7;

#[inline]
fn key_of(packed: &[u8]) -> u64 {
    if packed.len() <= SHORT {
        packed.iter().fold(1, |key, &byte| key << 8 | u64::from(byte))
    } else {
        FixedState::default().hash_one(packed) | 1 << 63
    }
}

fn slice<'a>(bytes: &'a [u8], ends: &[usize], number: u32) -> &'a [u8] {
    &bytes[if number == 0 { 0 } else { ends[number as usize - 1] }..ends[number as usize]]
}

impl Arena {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> u64 {
        (self.bytes.len() + 8 * self.ends.len() + 15 * self.table.capacity()) as u64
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
        let hash = |key: [u8; 8]| FixedState::default().hash_one(u64::from_ne_bytes(key));
        let new = &bytes[start..];
        let key = key_of(new).to_ne_bytes();
        let is_same =
            |known: &Entry| known.key == key && (new.len() <= SHORT || slice(bytes, ends, known.number) == new);
        if let Some(&known) = table.find(hash(key), is_same) {
            bytes.truncate(start);
            return known.number;
        }
        ends.push(bytes.len());
        table.insert_unique(hash(key), Entry { key, number: ends.len() as u32 - 1 }, |entry| hash(entry.key));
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
