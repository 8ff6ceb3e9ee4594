pub mod random;

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use dashu_int::IBig;

use super::integer::Arithmetic;
use super::pack::{pack, unpack};
use super::{Map, Type, Value, read_printed};
use crate::algorithm::Algorithm;
use crate::interpretation::Sees;
use crate::testing::check;
use random::{Declared, declared_type, stored_otherwise, value};

fn packed(value: &Value, ty: &Type) -> Vec<u8> {
    let mut bytes = vec![];
    pack(value, ty, &mut bytes);
    bytes
}

#[test]
fn unpacking_gives_the_value_back_and_takes_exactly_its_bytes() {
    check(3_000, |random| {
        let ty = declared_type(random).ty;
        let values = [value(random, &ty), value(random, &ty)];
        let bytes: Vec<u8> = values.iter().flat_map(|value| packed(value, &ty)).collect();
        let mut rest = &bytes[..];
        for value in values {
            assert_eq!(unpack(&ty, &mut rest), value, "of {ty}");
        }
        assert!(rest.is_empty(), "{rest:?} is left of {ty}");
    });
}

#[test]
fn equal_values_pack_hash_and_weigh_alike_however_they_are_stored() {
    check(2_000, |random| {
        let ty = declared_type(random).ty;
        let original = value(random, &ty);
        let copy = stored_otherwise(random, &original);
        assert_eq!(copy, original);
        assert!(copy.cmp(&original).is_eq(), "{original:?}");
        assert_eq!(packed(&copy, &ty), packed(&original, &ty), "{original:?}");
        assert_eq!(copy.weight(), original.weight(), "{original:?}");
        let hasher = foldhash::fast::FixedState::default();
        assert_eq!(hasher.hash_one(&copy), hasher.hash_one(&original), "{original:?}");
    });
}

#[test]
fn values_pack_alike_only_when_they_are_equal() {
    check(1_000, |random| {
        let ty = declared_type(random).ty;
        let values: Vec<Value> = (0..6).map(|_| value(random, &ty)).collect();
        let bytes: Vec<Vec<u8>> = values.iter().map(|value| packed(value, &ty)).collect();
        for (a, a_bytes) in values.iter().zip(&bytes) {
            for (b, b_bytes) in values.iter().zip(&bytes) {
                assert_eq!(a_bytes == b_bytes, a == b, "{a:?} and {b:?}");
            }
        }
    });
}

#[test]
fn the_quick_reader_reads_what_is_printed() {
    check(3_000, |random| {
        let ty = declared_type(random).ty;
        let value = value(random, &ty);
        let text = value.show(&ty);
        assert_eq!(read_printed(&text, &ty), Some(value), "{text}");
    });
}

#[test]
fn the_parser_and_the_checker_read_what_is_printed() {
    check(1_500, |random| {
        let Declared { ty, source } = declared_type(random);
        let algorithm = Algorithm::of(&source);
        let interpretation = &algorithm.interpretation;
        assert_eq!(interpretation.input, ty);
        let value = value(random, &ty);
        let text = value.show(&ty);
        let Ok(expression) = interpretation.expression(&text, Sees::Constants, Some(&ty)) else {
            panic!("{text} is refused as {ty}")
        };
        assert_eq!(interpretation.machine().evaluate(&expression).ok(), Some(value), "{text}");
    });
}

#[test]
fn the_least_machine_integer_packs_and_prints() {
    let least = Value::Int(i64::MIN);
    assert_eq!(unpack(&Type::INT, &mut &packed(&least, &Type::INT)[..]), least);
    assert_eq!(least.show(&Type::INT), "-9223372036854775808");
    assert_eq!(read_printed("-9223372036854775808", &Type::INT), Some(least));
}

#[test]
fn a_finite_type_lists_each_of_its_values_once_and_in_order() {
    let finite =
        ["()", "Bool", "-1..1", "Shape", "(Bool, 0..2)", "Set<Shape>", "Map<Bool, Set<0..1>>", "Set<Set<Bool>>"];
    for first in finite {
        for second in finite {
            let algorithm = Algorithm::of(&format!(
                "algorithm a  enum Shape {{ Dot(()), Line(Bool, 1..2), Blank }}  input ({first}, {second})
                 graph {{ ini -> fin }}"
            ));
            let ty = &algorithm.interpretation.input;
            let values = ty.values(1 << 20).unwrap();
            assert_eq!(Some(values.len() as u128), ty.cardinality(), "{ty}");
            assert!(values.is_sorted_by(|a, b| a < b), "{ty}");
            assert!(values.iter().all(|value| ty.outside(value).is_none()), "{ty}");
        }
    }
}

#[test]
fn a_table_keeps_its_entries_when_a_value_or_a_key_of_another_kind_comes() {
    check(60, |random| {
        let mut map = Map::default();
        let mut naive = BTreeMap::new();
        let first_of_any_kind = random.below(300);
        for round in 0..300 {
            let is_any = round >= first_of_any_kind && random.one_in(4);
            let number = random.below(90) as i64 - 20;
            let key = if is_any && random.one_in(2) { (IBig::from(number) << 70).into() } else { Value::Int(number) };
            let value = Value::Int(is_any.into());
            if random.one_in(4) {
                assert_eq!(map.remove(&key), naive.remove(&key));
            } else {
                assert_eq!(map.insert(key.clone(), value.clone()), naive.insert(key.clone(), value));
            }
            assert_eq!((map.len(), map.get(&Value::Int(number))), (naive.len(), naive.get(&Value::Int(number))));
            if random.one_in(100) {
                assert!(map.iter().eq(&naive));
            }
        }
        assert!(map.iter().eq(&naive));
        assert_eq!(Value::from(map), naive.into_iter().collect::<Map>().into());
    });
}

#[test]
fn arithmetic_in_place_gives_what_exact_arithmetic_does() {
    use Arithmetic::*;
    let mut in_place = 0;

    check(300, |random| {
        let mut integer = || {
            let number = (IBig::from(random.below(7)) << random.of(&[0, 62, 63, 64, 200])) + random.below(3);
            if random.one_in(3) { -number } else { number }
        };
        let (left, right) = (integer(), Value::from(integer()));
        for operator in [Add, Subtract, Multiply, Divide, Remainder] {
            let shared = Value::from(left.clone());
            assert_eq!(operator.in_place(shared.clone(), &right), Err(shared.clone()));
            match operator.in_place(left.clone().into(), &right) {
                Ok(result) => {
                    assert_eq!(Ok(result), operator.exact(&shared, &right));
                    in_place += 1;
                }
                Err(given_back) => assert_eq!(given_back, shared),
            }
        }
    });
    assert!(in_place > 200, "{in_place}");
}
