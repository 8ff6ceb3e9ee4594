//! Data states, packed end to end and numbered in the order in which they were met. Lookup is exact.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::index::index_type;
use crate::interpretation::{Field, Machine};
use crate::value::Value;
use crate::value::pack::{pack, put_number, take_number, unpack};

index_type! {
    pub struct DataId;
}

#[derive(Default)]
pub struct Arena {
    bytes: Vec<u8>,
    /// Where each data state ends in `bytes`.
    ends: Vec<usize>,
    short: HashTable<Short>,
    /// Of all other data, by the hash of its bytes.
    long: HashTable<DataId>,
    /// The one that the machine holds, so that states with the same data are unpacked once.
    loaded: Option<DataId>,
}

/// Short data is its own key, so finding it touches nothing but the table.
#[derive(Clone, Copy)]
struct Short {
    /// Bytes rather than a number, so that an entry takes 12 bytes and not 16.
    key: [u8; 8],
    id: DataId,
}

/// The most bytes that are their own key.
const SHORT: usize = 7;

#[inline]
fn key_of(packed: &[u8]) -> [u8; 8] {
    packed.iter().fold(1, |key, &byte| key << 8 | u64::from(byte)).to_ne_bytes()
}

#[inline]
fn hash_of(key: [u8; 8]) -> u64 {
    FixedState::default().hash_one(u64::from_ne_bytes(key))
}

#[inline]
fn stretch<'a>(bytes: &'a [u8], ends: &[usize], id: DataId) -> &'a [u8] {
    let start = if id.index() == 0 { 0 } else { ends[id.index() - 1] };
    &bytes[start..ends[id.index()]]
}

impl Arena {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        (self.bytes.len() + 8 * self.ends.len() + 15 * self.short.capacity() + 6 * self.long.capacity()) as u64
    }

    #[inline]
    pub fn packed(&self, id: DataId) -> &[u8] {
        stretch(&self.bytes, &self.ends, id)
    }

    /// The number of `data`, which is added if it is new. Equal data under different tags gets different numbers.
    #[inline]
    pub fn intern(&mut self, tag: usize, data: &[Value], fields: &[Field]) -> DataId {
        self.intern_some(tag, data.iter().zip(fields))
    }

    /// The tag must tell which fields these are.
    #[inline(always)]
    pub fn intern_some<'a>(&mut self, tag: usize, values: impl Iterator<Item = (&'a Value, &'a Field)>) -> DataId {
        self.intern_with(|bytes| {
            put_number(tag as u64, bytes);
            for (value, field) in values {
                pack(value, &field.ty, bytes);
            }
        })
    }

    /// The number of the bytes that `write` appends.
    #[inline(always)]
    pub fn intern_with(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> DataId {
        let start = self.bytes.len();
        // Doubling hundreds of megabytes would reserve more than a capped process may have.
        if start > 1 << 26 && self.bytes.capacity() - start < 1 << 24 {
            self.bytes.reserve_exact(start / 4);
        }
        write(&mut self.bytes);
        let found = if self.bytes.len() - start <= SHORT { self.find_short(start) } else { self.find_long(start) };
        match found {
            Some(known) => {
                self.bytes.truncate(start);
                known
            }
            None => {
                self.ends.push(self.bytes.len());
                DataId::from(self.ends.len() - 1)
            }
        }
    }

    /// Looks for the bytes from `start` on. If they are new, it enters them under the next number.
    #[inline(always)]
    fn find_short(&mut self, start: usize) -> Option<DataId> {
        let key = key_of(&self.bytes[start..]);
        let found = self.short.find(hash_of(key), |known| known.key == key).map(|known| known.id);
        if found.is_none() {
            self.short
                .insert_unique(hash_of(key), Short { key, id: self.ends.len().into() }, |known| hash_of(known.key));
        }
        found
    }

    /// Like `find_short`.
    #[inline]
    fn find_long(&mut self, start: usize) -> Option<DataId> {
        let Arena { bytes, ends, long, .. } = self;
        let new = &bytes[start..];
        let hash = FixedState::default().hash_one(new);
        let found = long.find(hash, |&known| stretch(bytes, ends, known) == new).copied();
        if found.is_none() {
            let hash_again = |&known: &DataId| FixedState::default().hash_one(stretch(bytes, ends, known));
            long.insert_unique(hash, ends.len().into(), hash_again);
        }
        found
    }

    pub fn tag(&self, id: DataId) -> usize {
        take_number(&mut self.packed(id)) as usize
    }

    /// The value of each field.
    #[inline]
    pub fn values<'a>(&self, id: DataId, fields: impl IntoIterator<Item = &'a Field>) -> impl Iterator<Item = Value> {
        let mut packed = self.packed(id);
        take_number(&mut packed);
        fields.into_iter().map(move |field| unpack(&field.ty, &mut packed))
    }

    /// Gives the machine a data state, or the start values for `None`. It must be the same machine each time, and
    /// whoever changes its data must undo that.
    #[inline]
    pub fn load(&mut self, id: Option<DataId>, machine: &mut Machine, fields: &[Field]) {
        match id {
            Some(_) if id == self.loaded => {}
            Some(id) => machine.load(self.values(id, fields)),
            None => machine.load(fields.iter().map(|field| field.start.clone())),
        }
        self.loaded = id;
    }
}
