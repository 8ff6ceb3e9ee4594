use dashu_int::IBig;

use super::{Change, ChangeKind, Part, Selector};
use crate::algorithm::Algorithm;
use crate::run::{Decision, Stepper};
use crate::testing::{Random, check};
use crate::value::tests::random::{declared_type, value};
use crate::value::{Edit, List, Type, Value, contrast, integer, shorten_apart};

/// Makes `changes` as a reader would, checking each old value on the way. It knows nothing of how they were found.
pub fn patched(data: &[Value], changes: &[Change]) -> Vec<Value> {
    let key = |selector: &Selector| match selector {
        Selector::Key(key) => key.clone(),
        Selector::Payload { index, .. } => (index + 1).into(),
    };
    let mut data = data.to_vec();
    for Change { part, kind } in changes {
        let field = &mut data[part.field];
        let path: Vec<Value> = part.path.iter().map(key).collect();
        let found = field.at(&path);
        let new = match kind {
            ChangeKind::Replaced { before, after } => {
                assert_ne!(before, after);
                assert_eq!(found.as_ref(), Some(before));
                Some(after.clone())
            }
            ChangeKind::Added(value) => {
                assert_eq!(found, None);
                Some(value.clone())
            }
            ChangeKind::Removed(value) => {
                assert_eq!(found.as_ref(), Some(value));
                None
            }
            ChangeKind::Spliced(splice) => {
                assert_ne!(splice.removed, splice.inserted);
                let mut elements: Vec<Value> = found.unwrap().elements().collect();
                let range = splice.new_index..splice.new_index + splice.removed.len();
                assert!(elements.splice(range, splice.inserted.elements()).eq(splice.removed.elements()));
                Some(List::from_iter(elements).into())
            }
        };
        match (path.split_last(), new) {
            (None, new) => *field = new.unwrap(),
            (Some((key, above)), Some(value)) => drop(field.edit(above, Edit::Put { key: key.clone(), value })),
            (Some((key, above)), None) => drop(field.edit(above, Edit::Remove { key: key.clone() })),
        }
    }
    data
}

fn differences(before: &Value, after: &Value, ty: &Type) -> Vec<Change> {
    let mut changes = vec![];
    Part::whole(0).differences(before, after, ty, &mut changes);
    changes
}

/// `old` with one part changed, inserted or removed, at any depth.
fn altered(random: &mut Random, old: &Value, ty: &Type) -> Value {
    let mut new = old.clone();
    match ty {
        Type::Tuple(product) if !product.parts.is_empty() => {
            let key = Value::from(random.below(product.parts.len()));
            let value = altered(random, &old.child(&key).unwrap(), &ty.child(&key));
            new.edit(&[], Edit::Put { key, value });
        }
        Type::Enum(sum) if !old.payload().is_empty() => {
            let index = random.below(old.payload().len());
            let value = altered(random, &old.payload()[index], &sum.variants[old.variant_number()].payload[index]);
            new.edit(&[], Edit::Put { key: (index + 1).into(), value });
        }
        Type::List(_) | Type::Map(_) if old.len() > 0 && random.one_in(2) => {
            let index = random.below(old.len());
            let key = if let Type::Map(_) = ty { old.elements().nth(index).unwrap() } else { index.into() };
            let value = altered(random, &old.child(&key).unwrap(), &ty.child(&key));
            new.edit(&[], Edit::Put { key, value });
        }
        Type::List(_) | Type::Str => {
            let mut elements: Vec<Value> = old.elements().collect();
            let start = random.below(elements.len() + 1);
            let end = elements.len().min(start + random.below(3));
            elements.splice(start..end, value(random, ty).elements().take(random.below(4)));
            new = List::from_iter(elements).into();
        }
        Type::Set(_) | Type::Map(_) => {
            if let Some(key) = old.elements().nth(random.below(2 * old.len() + 1)) {
                new.edit(&[], Edit::Remove { key });
            } else if let Some((key, value)) = value(random, ty).map().iter().next() {
                new.add(key.clone(), value.clone());
            }
        }
        Type::Int(_) => new = integer::offset(old, 1),
        Type::Real | Type::Bool | Type::Tuple(_) | Type::Enum(_) | Type::Braces | Type::Hole => new = value(random, ty),
    }
    new
}

#[test]
fn the_changes_lead_to_the_new_value_and_no_change_prints_as_none() {
    let mut splices = 0;
    check(4_000, |random| {
        let ty = declared_type(random).ty;
        let before = value(random, &ty);
        let mut after = if random.one_in(5) { value(random, &ty) } else { before.clone() };
        for _ in 0..random.below(4) {
            after = altered(random, &after, &ty);
        }
        let changes = differences(&before, &after, &ty);
        assert_eq!(patched(std::slice::from_ref(&before), &changes), [after.clone()], "of {ty}");
        splices += changes.iter().filter(|change| matches!(change.kind, ChangeKind::Spliced(_))).count();

        let width = random.of(&[8, 16, 24, 60]);
        let [old, new] = contrast(&before, &after, &ty, width);
        assert_eq!(old == new, before == after, "{old} and {new}");
        assert!(old.chars().count() <= width && new.chars().count() <= width, "{old} and {new}");
        for change in &changes {
            let text = change.describe("x", &ty, width, &changes);
            // A string may hold an arrow too.
            for (at, arrow) in text.match_indices(" → ").filter(|_| !text.contains('"')) {
                assert!(!text[..at].ends_with(&format!(" {}", &text[at + arrow.len()..])), "{text}");
            }
        }
    });
    assert!(splices > 300, "{splices}");
}

#[test]
fn an_insertion_or_a_removal_anywhere_is_one_change() {
    check(500, |random| {
        let ty = random.of(&[Type::Str, Type::list(Type::INT)]);
        let kinds = random.of(&[1, 2, 26]);
        let letter = |random: &mut Random| Value::from(97 + random.below(kinds));
        let shorter: Vec<Value> = (0..30 + random.below(100)).map(|_| letter(random)).collect();
        let mut longer = shorter.clone();
        let at = random.below(shorter.len() + 1);
        longer.splice(at..at, (0..1 + random.below(80)).map(|_| letter(random)));
        let [shorter, longer] = [shorter, longer].map(|elements| Value::from(List::from_iter(elements)));
        assert_eq!(differences(&shorter, &longer, &ty).len(), 1);
        assert_eq!(differences(&longer, &shorter, &ty).len(), 1);
    });
}

/// The changes that the journal tells for `body`, after checking that they lead to the new data.
fn told(field: &str, body: &str) -> String {
    let algorithm = Algorithm::of(&format!(
        "algorithm a  enum Box {{ Empty, Full(List<Int>), Pair(Int, Str) }}
         const TEXT = \"a line of text that is much too long for a row\"
         const LONG = \"{}\"
         state {{ {field} }}  op change {{ {body} }}  graph {{ ini -> change -> fin }}",
        "0123456789".repeat(200)
    ));
    let mut stepper = Stepper::new(&algorithm);
    stepper.advance(Some(&Decision::Input(Value::UNIT))).unwrap();
    stepper.advance(None).unwrap();
    let before = stepper.machine.data().to_vec();
    stepper.advance(None).unwrap();
    let changes = stepper.changes().unwrap();
    assert_eq!(patched(&before, &changes), stepper.machine.data(), "{body}");
    let described = changes.iter().map(|change| algorithm.interpretation.describe(change, 24, &changes));
    described.collect::<Vec<_>>().join("; ")
}

#[test]
fn a_change_in_a_list_is_told_where_it_is() {
    // The journal reads the edits of the longer list in place, and compares the shorter one.
    for last in [99, 999] {
        let told = |body| told(&format!("q: List<Int> = list(0..{last})"), body);
        assert_eq!(told("q[70] := 5"), "q[70] 70 → 5");
        assert_eq!(told("q := take(q, 50) ++ [1] ++ drop(q, 50)"), "q[50] 1 added");
        assert_eq!(told("q := take(q, 25) ++ drop(q, 28)"), "q[25..27] [25, 26, 27] removed");
        assert_eq!(told("q := take(q, 25) ++ [7] ++ drop(q, 28)"), "q[25..27] [25, 26, 27] → [7]");
        assert_eq!(told("q := drop(q, 1) ++ [7]"), format!("q[0] 0 removed; q[{last}] 7 added"));
        assert_eq!(told("q := q ++ [7, 8]"), format!("q[{}..{}] [7, 8] added", last + 1, last + 2));
        assert_eq!(told("q := [7, 8] ++ q"), "q[0..1] [7, 8] added");
        assert_eq!(told("q := drop(q, 2)"), "q[0..1] [0, 1] removed");
        assert_eq!(told("q := take(q, len(q) - 2)"), format!("q[{0}..{last}] [{0}, {last}] removed", last - 1));
    }
}

#[test]
fn a_change_in_a_string_is_text() {
    assert_eq!(told("s: Str = \"ab\"", "s := s ++ \"c\""), r#"s "ab" → "abc""#);
    assert_eq!(told("s: Str = TEXT", "s := s ++ \"!\""), r#"s[46] "!" added after …"ng for a row""#);
    assert_eq!(
        told("s: Str = TEXT", "s := take(s, 2) ++ \"page\" ++ drop(s, 5)"),
        r#"s[2..4] "lin" → "page" after "a ""#
    );
    let long = |body| told("s: Str = LONG", body);
    assert_eq!(long("s := s ++ \"é\\n\""), r#"s[2000..2001] "é\n" added after …"890123456789""#);
    assert_eq!(long("s := drop(s, 3)"), r#"s[0..2] "012" removed before "345678901234"…"#);
    assert_eq!(long("s := take(s, 1998)"), r#"s[1998..1999] "89" removed after …"678901234567""#);
    assert_eq!(
        long("s := \"<\" ++ s ++ \">\""),
        r#"s[0] "<" added before "012345678901"…; s[2001] ">" added after …"890123456789""#
    );
}

#[test]
fn a_nested_change_is_told_by_its_path() {
    assert_eq!(
        told("r: (n: Int, s: Str) = (n: 1, s: TEXT)", "r := (n: 2, s: r.s ++ \"!\")"),
        r#"r.n 1 → 2; r.s[46] "!" added after …"ng for a row""#
    );
    assert_eq!(
        told("m: Map<Int, Str> = {1: LONG}", "m[1] := m[1] ++ \"!\""),
        r#"m[1][2000] "!" added after …"890123456789""#
    );
    assert_eq!(told("b: Box = Full(list(0..99))", "b := Full(list(0..100))"), "b.Full[100] 100 added");
    assert_eq!(told("b: Box = Pair(1, TEXT)", "b := Pair(2, TEXT)"), "b.Pair.0 1 → 2");
    assert_eq!(told("b: Box = Full([1])", "b := Full([2])"), "b Full([1]) → Full([2])");
}

#[test]
fn long_keys_and_huge_integers_show_where_they_differ() {
    assert_eq!(
        told("m: Map<Str, Int> = {TEXT ++ \"1\": 0, TEXT ++ \"2\": 0}", "m[TEXT ++ \"2\"] := 1"),
        r#"m["a line of t…for a row2"] 0 → 1"#
    );
    assert_eq!(
        told("k: Set<Str> = {TEXT ++ \"1\" ++ TEXT}", "k := {TEXT ++ \"2\" ++ TEXT}"),
        r#"k - {"a l… a row1a line of t…}; k + {"a l… a row2a line of t…}"#
    );
    let both = |n: IBig, added: IBig| contrast(&n.clone().into(), &(n + added).into(), &Type::INT, 24);
    let power = |exponent| IBig::from(10).pow(exponent);
    assert_eq!(both(power(99), IBig::ONE), ["1000…0000000", "1000…0000001"]);
    assert_eq!(both(power(99), power(50)), ["1000…000000000000000000…", "1000…000000100000000000…"]);
    assert_eq!(both(IBig::ONE << 99_999, IBig::from(7)), ["<100000 bits>", "<100000 bits> + 7"]);
}

#[test]
fn many_long_texts_are_told_apart() {
    let with_one_at = |position: usize| format!("{}1{}", "0".repeat(position), "0".repeat(99 - position));
    assert_eq!(
        shorten_apart(&[30, 50, 70, 50].map(with_one_at), 10),
        ["00…001000… (at character 31)", "00…001000… (at character 51)", "00…000000…", "00…001000… (at character 51)"]
    );
}

#[test]
fn very_deep_trees_are_told_apart_by_their_depths() {
    let algorithm = Algorithm::of("algorithm a  enum T { Leaf, Node(T) }  state { t: T }  graph { ini -> fin }");
    let tree = |depth| (0..depth).fold(Value::variant(0, []), |below, _| Value::variant(1, [below]));
    let both = |old, new| contrast(&tree(old), &tree(new), &algorithm.interpretation.fields[0].ty, 24);
    assert_eq!(both(2_000, 2_001), ["<2000 deep>", "<2001 deep>"]);
    assert_eq!(both(1, 2), ["Node(Leaf)", "Node(Node(Leaf))"]);
}
