//! Data states, packed end to end and numbered in the order in which they were met. Lookup is exact.

use std::ops::Range;

use foldhash::quality::FixedState;

use super::table::{Table, Vacancy};
use crate::hash::hash_with;
use crate::index::index_type;
use crate::interpretation::{Field, Machine};
use crate::value::Value;
use crate::value::pack::{Short, pack, put_number, take_number, unpack};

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

    #[inline(never)]
    fn get(&self, index: usize) -> u64 {
        let high_bits = self.wraps.partition_point(|&first| first <= index);
        (high_bits as u64) << 32 | u64::from(self.low_bits[index])
    }

    #[inline(always)]
    fn range(&self, id: DataId) -> Range<usize> {
        if self.wraps.is_empty()
            && let Some(&[start, end]) = self.low_bits.get(id.index().wrapping_sub(1)..=id.index())
        {
            return start as usize..end as usize;
        }
        let start = if id.index() == 0 { 0 } else { self.get(id.index() - 1) };
        start as usize..self.get(id.index()) as usize
    }
}

/// Packed data to be looked up together, so that the waits for memory overlap.
#[derive(Default)]
pub struct Batch {
    bytes: Vec<u8>,
    ranges: Vec<Range<usize>>,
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

/// Appends data as an arena has it.
#[inline(always)]
pub fn pack_data<'a>(tag: usize, values: impl Iterator<Item = (&'a Value, &'a Field)>, bytes: &mut Vec<u8>) {
    put_number(tag as u64, bytes);
    for (value, field) in values {
        pack(value, &field.ty, bytes);
    }
}

/// The value of each field.
#[inline]
pub fn unpack_data<'a>(mut packed: &[u8], fields: impl IntoIterator<Item = &'a Field>) -> impl Iterator<Item = Value> {
    take_number(&mut packed);
    fields.into_iter().map(move |field| unpack(&field.ty, &mut packed))
}

/// Fewer bytes than this are hashed and compared as one number.
const WIDE: usize = size_of::<u128>();
/// It lets the last data in a buffer be read as such a number.
const PADDING: [u8; WIDE] = [0; WIDE];
/// For each length, the bits of so many bytes.
static MASKS: [u128; WIDE] = {
    let mut masks = [0; WIDE];
    let mut length = 0;
    while length < WIDE {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// Packed data within a buffer.
#[derive(Clone, Copy)]
struct Window<'a> {
    /// From its start to the end of the buffer.
    onwards: &'a [u8],
    length: usize,
}

impl<'a> Window<'a> {
    #[inline(always)]
    fn at(range: Range<usize>, buffer: &'a [u8]) -> Window<'a> {
        Window { onwards: &buffer[range.start..], length: range.end - range.start }
    }

    #[inline(always)]
    fn bytes(self) -> &'a [u8] {
        &self.onwards[..self.length]
    }

    /// `None` unless it is short. The length is no part of it.
    #[inline(always)]
    fn as_number(self) -> Option<u128> {
        let mask = MASKS.get(self.length)?;
        let wide = self.onwards.first_chunk().copied().unwrap_or_else(|| padded(self.onwards));
        Some(u128::from_le_bytes(wide) & mask)
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        self.as_number().map_or_else(|| hash_of_long(self.bytes()), |number| hash_with(FixedState::default(), number))
    }

    #[inline(always)]
    fn equals(self, other: Window) -> bool {
        self.length == other.length
            && match self.as_number() {
                None => self.bytes() == other.bytes(),
                number => number == other.as_number(),
            }
    }
}

#[cold]
fn padded(few: &[u8]) -> [u8; WIDE] {
    let mut wide = PADDING;
    wide[..few.len()].copy_from_slice(few);
    wide
}

#[inline(never)]
fn hash_of_long(bytes: &[u8]) -> u64 {
    hash_with(FixedState::default(), bytes)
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
        self.intern_with(|bytes| pack_data(tag, values, bytes))
    }

    /// The number of the bytes that `write` appends.
    #[inline(always)]
    pub fn intern_with(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> DataId {
        self.make_room(1);
        let start = self.bytes.len();
        write(&mut self.bytes);
        self.intern_from(start)
    }

    /// The number of the bytes from `start` on, which are taken off again if they are known.
    #[inline(never)]
    fn intern_from(&mut self, start: usize) -> DataId {
        let end = self.bytes.len();
        self.bytes.extend_from_slice(&PADDING);
        let new = Window::at(start..end, &self.bytes);
        let found = self.find(new, new.hash());
        self.bytes.truncate(if found.is_ok() { start } else { end });
        found.unwrap_or_else(|vacancy| self.close(vacancy))
    }

    #[inline(always)]
    fn find(&self, wanted: Window, hash: u64) -> Result<DataId, Vacancy> {
        self.table.find(
            hash,
            #[inline(always)]
            |known| wanted.equals(Window::at(self.ends.range(known), &self.bytes)),
        )
    }

    /// Appends the number of each in a batch to `ids`, and leaves the batch empty.
    pub fn intern_all(&mut self, batch: &mut Batch, ids: &mut Vec<DataId>) {
        let Batch { bytes, ranges, hashes } = batch;
        bytes.extend_from_slice(&PADDING);
        self.intern_each(ranges.iter().map(|range| Window::at(range.clone(), bytes)), hashes, ids);
        bytes.clear();
        ranges.clear();
    }

    /// Appends the number of each to `ids`. `hashes` is room to work in.
    pub fn intern_shorts(&mut self, shorts: &[Short], hashes: &mut Vec<u64>, ids: &mut Vec<DataId>) {
        self.intern_each(
            shorts.iter().map(|short| Window { onwards: &short.bytes, length: usize::from(short.length) % WIDE }),
            hashes,
            ids,
        );
    }

    #[inline(always)]
    fn intern_each<'a>(
        &mut self,
        all: impl ExactSizeIterator<Item = Window<'a>> + Clone,
        hashes: &mut Vec<u64>,
        ids: &mut Vec<DataId>,
    ) {
        self.make_room(all.len());
        hashes.clear();
        hashes.extend(all.clone().map(Window::hash));
        self.table.fetch(hashes);
        ids.extend(all.zip(&*hashes).map(
            #[inline(always)]
            |(new, &hash)| self.find(new, hash).unwrap_or_else(|vacancy| self.add(new.bytes(), vacancy)),
        ));
    }

    #[inline(never)]
    fn add(&mut self, new: &[u8], vacancy: Vacancy) -> DataId {
        self.bytes.extend_from_slice(new);
        self.close(vacancy)
    }

    /// For so many more.
    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        let used = self.bytes.len();
        // Doubling hundreds of megabytes would reserve more than a capped process may have.
        if used > 1 << 26 && self.bytes.capacity() - used < 1 << 24 {
            self.bytes.reserve_exact(used / 4);
        }
        while !self.table.has_room_for(self.len() + more) {
            self.grow_table();
        }
    }

    #[cold]
    fn grow_table(&mut self) {
        let hash = |index: usize| Window::at(self.ends.range(index.into()), &self.bytes).hash();
        self.table.grow((0..self.ends.low_bits.len()).map(hash));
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
        unpack_data(self.packed(id), fields)
    }

    /// Gives the machine a data state, or the start values for `None`. It must be the same machine each time, and
    /// whoever changes its data must undo that.
    #[inline(always)]
    pub fn load(&mut self, id: Option<DataId>, machine: &mut Machine, fields: &[Field]) {
        if id.is_none() || id != self.loaded {
            self.load_anew(id, machine, fields);
        }
    }

    #[inline(never)]
    fn load_anew(&mut self, id: Option<DataId>, machine: &mut Machine, fields: &[Field]) {
        match id {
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
