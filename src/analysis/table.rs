//! The hash table of an arena. A search waits mostly for this memory, so a slot has four bytes, a lookup reads one
//! place, and that place can be fetched ahead. General tables read two places, and do not say which.

use super::arena::DataId;

/// Open addressing with linear probing. The low bits of a slot are a number plus one, and the others are from its hash.
pub struct Table {
    /// A power of two of them.
    slots: Vec<u32>,
}

const EMPTY: u32 = 0;

impl Default for Table {
    fn default() -> Table {
        Table { slots: vec![EMPTY; 16] }
    }
}

/// Where a hash that was not found belongs.
pub struct Vacancy {
    position: usize,
    hash_bits: u32,
}

impl Table {
    pub fn bytes(&self) -> usize {
        4 * self.slots.len()
    }

    /// Whether the numbers below `count` fit.
    #[inline]
    pub fn has_room_for(&self, count: usize) -> bool {
        3 * count <= 2 * self.slots.len()
    }

    /// Doubles it. `hashes` are those of all numbers, in order.
    #[cold]
    pub fn grow(&mut self, hashes: impl Iterator<Item = u64>) {
        let size = 2 * self.slots.len();
        self.slots.clear();
        self.slots.resize(size, EMPTY);
        for (index, hash) in hashes.enumerate() {
            if let Err(vacancy) = self.find(hash, |_| false) {
                self.fill(vacancy, index.into());
            }
        }
    }

    /// Brings the places of several hashes into the cache at once.
    #[inline]
    pub fn fetch(&self, hashes: &[u64]) {
        let last = self.slots.len() - 1;
        std::hint::black_box(hashes.iter().fold(0, |seen, &hash| seen | self.slots[hash as usize & last]));
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(DataId) -> bool) -> Result<DataId, Vacancy> {
        let last = self.slots.len() - 1;
        let number_bits = last as u32;
        let hash_bits = (hash >> 32) as u32 & !number_bits;
        let mut position = hash as usize & last;
        loop {
            let slot = self.slots[position];
            if slot == EMPTY {
                return Err(Vacancy { position, hash_bits });
            } else if slot & !number_bits == hash_bits {
                let id = DataId::from((slot & number_bits) as usize - 1);
                if is_wanted(id) {
                    return Ok(id);
                }
            }
            position = (position + 1) & last;
        }
    }

    /// There must be room for the number, and nothing may have changed since the vacancy was found.
    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, id: DataId) {
        self.slots[vacancy.position] = vacancy.hash_bits | (id.index() as u32 + 1);
    }
}
