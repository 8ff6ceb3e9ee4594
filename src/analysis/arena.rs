//! Data states, packed end to end and numbered in the order in which they were met. Lookup is exact.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::table::{Table, Vacancy};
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
    ends: Ends,
    table: Table,
    /// The one that the machine holds, so that states with the same data are unpacked once.
    loaded: Option<DataId>,
}

/// Where each data state ends in the bytes, in four bytes each.
#[derive(Default)]
struct Ends {
    low_bits: Vec<u32>,
    /// For each multiple of 4 GiB, the first that ends there or later.
    wraps: Vec<usize>,
}

impl Ends {
    #[inline(always)]
    fn push(&mut self, end: u64) {
        while end >> 32 > self.wraps.len() as u64 {
            self.wraps.push(self.low_bits.len());
        }
        self.low_bits.push(end as u32);
    }

    #[inline(always)]
    fn get(&self, index: usize) -> u64 {
        let high_bits = if self.wraps.is_empty() { 0 } else { self.wraps.partition_point(|&first| first <= index) };
        (high_bits as u64) << 32 | u64::from(self.low_bits[index])
    }

    #[inline(always)]
    fn range(&self, id: DataId) -> std::ops::Range<usize> {
        let start = if id.index() == 0 { 0 } else { self.get(id.index() - 1) };
        start as usize..self.get(id.index()) as usize
    }
}

/// Packed data to be looked up together, so that the waits for memory overlap.
#[derive(Default)]
pub struct Batch {
    bytes: Vec<u8>,
    ranges: Vec<std::ops::Range<usize>>,
    hashes: Vec<u64>,
}

impl Batch {
    /// Adds the bytes that `write` appends.
    #[inline(always)]
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len();
        write(&mut self.bytes);
        self.ranges.push(start..self.bytes.len());
    }
}

/// Up to this many bytes are quicker to read one by one, just after they were written so.
const SHORT: usize = 7;

#[inline(always)]
fn hash_of(packed: &[u8]) -> u64 {
    if packed.len() > SHORT {
        return FixedState::default().hash_one(packed);
    }

    let number = packed.iter().fold(1, |number, &byte| number << 8 | u64::from(byte));
    FixedState::default().hash_one(number)
}

#[inline(always)]
fn are_same(one: &[u8], other: &[u8]) -> bool {
    if one.len() > SHORT { one == other } else { one.iter().eq(other) }
}

impl Arena {
    pub fn len(&self) -> usize {
        self.ends.low_bits.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        (self.bytes.len() + 4 * self.len() + self.table.bytes()) as u64
    }

    #[inline(always)]
    pub fn packed(&self, id: DataId) -> &[u8] {
        &self.bytes[self.ends.range(id)]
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
        self.make_room();
        let start = self.bytes.len();
        write(&mut self.bytes);
        let new = &self.bytes[start..];
        match self.table.find(hash_of(new), |known| are_same(new, self.packed(known))) {
            Ok(known) => {
                self.bytes.truncate(start);
                known
            }
            Err(vacancy) => self.close(vacancy),
        }
    }

    /// Appends the number of each in a batch to `ids`, and leaves the batch empty.
    #[inline]
    pub fn intern_all(&mut self, batch: &mut Batch, ids: &mut Vec<DataId>) {
        let Batch { bytes, ranges, hashes } = batch;
        hashes.extend(ranges.iter().map(|range| hash_of(&bytes[range.clone()])));
        self.table.fetch(hashes);
        for (range, hash) in ranges.drain(..).zip(hashes.drain(..)) {
            self.make_room();
            let new = &bytes[range];
            let found = self.table.find(hash, |known| are_same(new, self.packed(known)));
            ids.push(found.unwrap_or_else(|vacancy| {
                self.bytes.extend_from_slice(new);
                self.close(vacancy)
            }));
        }
        bytes.clear();
    }

    /// For one more.
    #[inline(always)]
    fn make_room(&mut self) {
        let used = self.bytes.len();
        // Doubling hundreds of megabytes would reserve more than a capped process may have.
        if used > 1 << 26 && self.bytes.capacity() - used < 1 << 24 {
            self.bytes.reserve_exact(used / 4);
        }
        let count = self.len();
        if !self.table.has_room_for(count + 1) {
            self.table.grow((0..count).map(|index| hash_of(&self.bytes[self.ends.range(index.into())])));
        }
    }

    /// Numbers the bytes after the last end.
    #[inline(always)]
    fn close(&mut self, vacancy: Vacancy) -> DataId {
        let id = DataId::from(self.len());
        self.ends.push(self.bytes.len() as u64);
        self.table.fill(vacancy, id);
        id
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check;

    #[test]
    fn equal_bytes_get_one_number_alone_or_in_a_batch() {
        check(20, |random| {
            let mut arena = Arena::default();
            let mut naive = indexmap::IndexSet::new();
            for _ in 0..200 {
                let mut batch = Batch::default();
                let mut ids = vec![];
                let mut expected = vec![];
                let is_batched = random.one_in(2);
                for _ in 0..random.below(8) {
                    let packed: Vec<u8> = (0..random.below(11)).map(|_| random.below(2) as u8).collect();
                    if is_batched {
                        batch.push(|bytes| bytes.extend(&packed));
                    } else {
                        ids.push(arena.intern_with(|bytes| bytes.extend(&packed)));
                    }
                    expected.push(DataId::from(naive.insert_full(packed).0));
                }
                arena.intern_all(&mut batch, &mut ids);
                assert_eq!(ids, expected);
            }
            assert!(naive.iter().enumerate().all(|(index, packed)| arena.packed(index.into()) == packed));
        });
    }

    #[test]
    fn ends_go_past_four_gibibytes() {
        let all = [7, (1 << 32) - 1, 1 << 32, (1 << 32) + 5, (3 << 32) + 1];
        let mut ends = Ends::default();
        all.into_iter().for_each(|end| ends.push(end));
        assert_eq!([0, 1, 2, 3, 4].map(|index| ends.get(index)), all);
    }
}
