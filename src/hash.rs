//! Hashing for the busiest tables.

use std::hash::{BuildHasher, Hash, Hasher};

/// `BuildHasher::hash_one`, which is not inlined across code-generation units.
#[inline(always)]
#[allow(clippy::manual_hash_one)]
pub fn hash_with(builder: impl BuildHasher, value: impl Hash) -> u64 {
    let mut hasher = builder.build_hasher();
    value.hash(&mut hasher);
    hasher.finish()
}
