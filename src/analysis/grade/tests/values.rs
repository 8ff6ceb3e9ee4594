//! Small, random and smaller values of every kind of type.

use std::collections::BTreeSet;

use super::*;
use crate::analysis::grade::random::{Literals, Random, Scale};
use crate::analysis::grade::small::{Small, least, size};
use crate::analysis::grade::smaller::smaller;
use crate::seed::Draws;
use crate::value::{Type, read_printed};

const FINITE: [&str; 9] =
    ["()", "Bool", "-3..40", "-9..-2", "(0..2, Bool)", "Shape", "Set<0..5>", "Set<Shape>", "Map<Bool, (Bool, 1..2)>"];
const INFINITE: [&str; 10] = [
    "Int",
    "Pos",
    "Real",
    "Str",
    "List<List<Nat>>",
    "Map<Str, Real>",
    "Set<(Int, Str)>",
    "(name: Str, marks: List<0..100>)",
    "Tree",
    "List<-(10 ** 30)..10 ** 30>",
];

fn type_of(written: &str) -> Type {
    let enums = "enum Shape { Dot(1..2), Line, Box(Bool, 0..1) } enum Tree { Leaf, Node(Tree, Int, List<Tree>) }";
    Algorithm::of(&format!("algorithm a {enums} input {written} main(x) {{ skip }}")).interpretation.input.clone()
}

fn assert_fits(value: &Value, ty: &Type) {
    assert!(ty.outside(value).is_none(), "{value:?} in {ty}");
    assert_eq!(read_printed(&value.show(ty), ty).as_ref(), Some(value), "{}", value.show(ty));
}

#[test]
fn small_values_are_all_of_a_finite_type_once() {
    for ty in FINITE.map(type_of) {
        let mut values: Vec<Value> = Small::new(&ty).collect();
        values.sort();
        assert_eq!(values, ty.values(1_000).unwrap(), "{ty}");
    }
}

#[test]
fn small_values_come_by_increasing_size() {
    for ty in INFINITE.map(type_of) {
        let values: Vec<Value> = Small::new(&ty).take(200).collect();
        assert_eq!(BTreeSet::from_iter(&values).len(), 200, "{ty}");
        assert!(values.iter().map(|value| size(&ty, value)).is_sorted(), "{ty}");
        values.iter().for_each(|value| assert_fits(value, &ty));
    }
    let first = |written, count| {
        let ty = type_of(written);
        Small::new(&ty).take(count).map(|value| value.show(&ty)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(first("List<Int>", 6), "[] [0] [0, 0] [1] [-1] [0, 0, 0]");
    assert_eq!(first("1..100", 5), "1 2 100 3 99");
    assert_eq!(first("Real", 5), "0.0 1.0 -1.0 0.5 -0.5");
    assert_eq!(first("Str", 4), r#""" "a" "aa" "b""#);
}

#[test]
fn random_values_fit_and_shrink_to_the_least() {
    let literals = Literals::of("37 \"yes\"");
    for ty in FINITE.into_iter().chain(INFINITE).map(type_of) {
        for seed in 0..20 {
            let mut random = Random::new(Draws::new(seed, 0), Scale { elements: 8, bits: 6 }, &literals);
            let mut value = random.value(&ty);
            for round in 0.. {
                assert_fits(&value, &ty);
                assert!(round < 1_000, "{} shrinks for ever", value.show(&ty));
                let mut all = smaller(&ty, &value);
                if all.is_empty() {
                    break;
                }
                value = all.swap_remove(random.below(all.len()));
            }
            assert_eq!(value, least(&ty), "{ty}");
        }
    }
}
