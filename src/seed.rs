//! Random picks that a seed makes the same on every platform.

/// Which of `count` options a seed gives for decision number `index`: SplitMix64, scaled by a multiplication.
/// Sessions store only the seed, so this can never change.
pub fn pick(seed: u64, index: u64, count: usize) -> usize {
    let mix = |mut z: u64| {
        z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    };
    let random = mix(mix(seed).wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    ((u128::from(random) * count as u128) >> 64) as usize
}

/// A seed short enough to type again.
pub fn fresh_seed() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(()) % 1_000_000_000
}
