//! Simpler streams to try in place of one that fails, the boldest first.

use std::collections::BTreeSet;

use super::pool::{Input, Pool, given};
use super::small::with_one_changed;
use super::smaller::{renumbered, shorter, smaller_integers};
use crate::value::{Bounds, Type, Value, integer};

pub fn simpler_streams<'a>(stream: &'a [Input], pools: &'a [Pool]) -> impl Iterator<Item = Vec<Input>> + 'a {
    let beginnings = (1..stream.len()).map(|length| stream[..length].to_vec());
    let with_gaps = shorter(stream).filter(|shorter| !shorter.is_empty());
    let with_a_smaller_input = with_one_changed(stream, |_, input| pools[input.pool].smaller(input));
    beginnings
        .chain(with_gaps)
        .chain(with_a_smaller_input)
        .chain(with_equals_smaller(stream, pools))
        .chain(with_a_lower_count(stream, pools))
}

/// An integer is made smaller wherever it stands, as the failure may need two to be equal.
fn with_equals_smaller<'a>(stream: &'a [Input], pools: &'a [Pool]) -> impl Iterator<Item = Vec<Input>> + 'a {
    let changed = move |change: &mut dyn FnMut(&Value) -> Option<Value>| -> Vec<Input> {
        let renumber = |input: &Input| match &pools[input.pool] {
            pool if pool.is_listed() => input.clone(),
            pool => pool.input(renumbered(&pool.ty, &input.value, change)),
        };
        stream.iter().map(renumber).collect()
    };
    let mut integers = BTreeSet::new();
    changed(&mut |n| {
        integers.insert(n.clone());
        None
    });
    let replaced = integers.into_iter().flat_map(move |old| {
        let smaller = smaller_integers(&Bounds { low: None, high: None }, &old);
        smaller.into_iter().map(move |new| changed(&mut |n| (*n == old).then(|| new.clone())))
    });
    replaced.filter(|changed| given(changed) != given(stream))
}

/// One input is left out and an integer before it is one less, as that may count those that follow.
fn with_a_lower_count<'a>(stream: &'a [Input], pools: &'a [Pool]) -> impl Iterator<Item = Vec<Input>> + 'a {
    let lowered = stream.iter().enumerate().filter_map(|(index, input)| {
        let pool = &pools[input.pool];
        let lower = matches!(pool.ty, Type::Int(_)).then(|| integer::offset(&input.value, -1))?;
        Some((index, pool.smaller(input).into_iter().find(|smaller| smaller.value == lower)?))
    });
    lowered.flat_map(move |(index, lower)| {
        (index + 1..stream.len()).map(move |gap| {
            let mut simpler = stream.to_vec();
            simpler[index] = lower.clone();
            simpler.remove(gap);
            simpler
        })
    })
}
