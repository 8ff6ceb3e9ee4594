//! Simpler values to try in place of one that fails, the boldest first. No chain of them comes back to its start.

use super::small::{LETTERS, collection, entries, least, origin, rank, real, with_one_changed};
use crate::value::{Bounds, Type, Value, integer};

pub fn smaller(ty: &Type, value: &Value) -> Vec<Value> {
    let of_items = |items: Vec<Value>, smaller_item: &dyn Fn(&Value) -> Vec<Value>| {
        let all = shorter(&items).chain(with_one_changed(&items, |_, item| smaller_item(item)));
        all.map(|items| collection(ty, items)).collect()
    };
    match ty {
        Type::Int(bounds) => smaller_integers(bounds, value),
        Type::Real => smaller_reals(value.to_f64()),
        Type::Bool => Vec::from_iter(value.is_true().then_some(false.into())),
        Type::Str => of_items(value.list().iter().collect(), &|code| {
            let own = char::from_u32(code.to_usize() as u32).map_or(LETTERS.len(), rank);
            LETTERS[..own].iter().map(|&letter| Value::Int(letter as i64)).collect()
        }),
        Type::Tuple(product) if product.parts.is_empty() => vec![],
        Type::Tuple(product) => with_one_changed(value.parts(), |index, part| smaller(&product.parts[index], part))
            .map(Value::tuple)
            .collect(),
        Type::Enum(sum) => {
            let number = value.variant_number();
            let payload = &sum.variants[number].payload;
            let earlier = (sum.variants[..number].iter().enumerate())
                .map(|(number, variant)| Value::variant(number, variant.payload.iter().map(least)))
                .filter(|earlier| !sum.is_recursive() || earlier.variant_number() == 0);
            let inner = payload.iter().zip(value.payload()).filter(|(own, _)| own.is_shared_with(ty));
            let changed =
                with_one_changed(value.payload(), |index, part| sum.descend(|| smaller(&payload[index], part)));
            (earlier.chain(inner.map(|(_, part)| part.clone())))
                .chain(changed.map(|parts| Value::variant(number, parts)))
                .collect()
        }
        Type::List(element) | Type::Set(element) => {
            of_items(value.elements().collect(), &|item| smaller(element, item))
        }
        Type::Map(entry) => {
            let pair = Type::product(vec![], vec![entry.key.clone(), entry.value.clone()]);
            of_items(entries(value), &|item| smaller(&pair, item))
        }
        Type::Braces | Type::Hole => vec![],
    }
}

/// Without all items, without a half, without a quarter, and so on down to one item.
pub fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let gaps =
        std::iter::successors(Some(items.len()), |&gap| (gap > 1).then(|| gap.div_ceil(2))).filter(|&gap| gap > 0);
    gaps.flat_map(move |gap| {
        let starts = (0..items.len()).step_by(gap).rev();
        starts.map(move |start| [&items[..start], &items[items.len().min(start + gap)..]].concat())
    })
}

/// The origin, then ever nearer to `n`, so that a threshold is found by halving.
pub fn smaller_integers(bounds: &Bounds, n: &Value) -> Vec<Value> {
    let whole_way = &*integer::to_big(n) - &*integer::to_big(&origin(bounds));
    let ways = std::iter::successors(Some(whole_way), |way| Some(way / 2)).take_while(|way| !way.is_zero());
    let mut all: Vec<Value> = ways.map(|way| (&*integer::to_big(n) - way).into()).collect();
    if *n < Value::Int(0) {
        all.insert(all.len().min(1), integer::magnitude(n));
    }
    all.retain(|smaller| bounds.contains(smaller));
    all
}

fn smaller_reals(x: f64) -> Vec<Value> {
    let whole = smaller_integers(&Bounds { low: None, high: None }, &Value::Int(x as i64));
    let whole = whole.iter().filter_map(Value::small).map(|n| n as f64);
    if x.fract() == 0.0 {
        return whole.map(real).collect();
    }
    let digits = |x: f64| x.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let rounded =
        [1.0, 2.0, 10.0, 100.0].into_iter().map(|scale| (x * scale).round() / scale).filter(|&y| digits(y) < digits(x));
    let with_fraction = whole.filter_map(|n| format!("{n}.{}", x.to_string().split_once('.')?.1).parse().ok());
    [0.0, x.trunc()].into_iter().chain(rounded).chain(with_fraction).map(real).collect()
}

/// The value with each integer changed, where `change` gives one that is within its bounds.
pub fn renumbered(ty: &Type, value: &Value, change: &mut dyn FnMut(&Value) -> Option<Value>) -> Value {
    let mut of_parts = |types: &[Type], parts: &[Value]| -> Vec<Value> {
        types.iter().zip(parts).map(|(ty, part)| renumbered(ty, part, change)).collect()
    };
    match ty {
        Type::Int(bounds) => change(value).filter(|n| bounds.contains(n)).unwrap_or_else(|| value.clone()),
        Type::Tuple(product) if !product.parts.is_empty() => Value::tuple(of_parts(&product.parts, value.parts())),
        Type::Enum(sum) => {
            let number = value.variant_number();
            Value::variant(number, sum.descend(|| of_parts(&sum.variants[number].payload, value.payload())))
        }
        Type::List(element) | Type::Set(element) => {
            collection(ty, value.elements().map(|item| renumbered(element, &item, change)).collect())
        }
        Type::Map(entry) => {
            let pair = [entry.key.clone(), entry.value.clone()];
            collection(ty, entries(value).iter().map(|item| Value::tuple(of_parts(&pair, item.parts()))).collect())
        }
        Type::Tuple(_) | Type::Real | Type::Bool | Type::Str | Type::Braces | Type::Hole => value.clone(),
    }
}
