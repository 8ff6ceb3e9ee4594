//! How properties and `fair` are read and checked.

use super::form_tests::{errors, uses_new_forms, with_items};
use super::{Formula, FormulaKind};
use crate::algorithm::{Algorithm, Rejected};
use crate::syntax::Source;

const STATE: &str = "state { x: Int, xs: List<Int> }";

/// Its operators, and the number and the text of each atom.
fn shape(items: &str) -> String {
    fn shown(formula: &Formula, algorithm: &Algorithm) -> String {
        let call = |name: &str, operands: Vec<&Formula>| {
            format!("{name}({})", operands.iter().map(|each| shown(each, algorithm)).collect::<Vec<_>>().join(", "))
        };
        match &formula.kind {
            FormulaKind::Atom(atom) => {
                format!("{}:{}", atom.index(), algorithm.properties[0].text_of(formula, &algorithm.source))
            }
            FormulaKind::Not(operand) => call("not", vec![operand]),
            FormulaKind::All(operands) => call("all", operands.iter().collect()),
            FormulaKind::Any(operands) => call("any", operands.iter().collect()),
            FormulaKind::Implies { premise, conclusion } => call("if", vec![premise, conclusion]),
            FormulaKind::Always(operand) => call("G", vec![operand]),
            FormulaKind::Eventually(operand) => call("F", vec![operand]),
            FormulaKind::Until { meanwhile, goal } => call("U", vec![meanwhile, goal]),
        }
    }
    let algorithm = Algorithm::of(&with_items(&format!("{STATE} {items}")));
    shown(&algorithm.properties[0].formula, &algorithm)
}

#[test]
fn a_largest_part_without_a_temporal_word_is_one_atom() {
    for (formula, expected) in [
        ("x > 0 and all(n > 0 for n in xs)", "0:x > 0 and all(n > 0 for n in xs)"),
        ("always((x > 0 or x < 0) -> eventually(x>0 or x<0))", "G(if(0:x > 0 or x < 0, F(0:x>0 or x<0)))"),
        ("not until(x == 0, not true) or x == 1", "any(not(U(0:x == 0, 1:not true)), 2:x == 1)"),
        ("any([always(x == 0), x == 1])", "any(G(0:x == 0), 1:x == 1)"),
    ] {
        assert_eq!(shape(&format!("property p = {formula}")), expected);
    }
    assert_eq!(shape("fn always(b: Bool) -> Bool = b  property p = eventually(always(x == 0))"), "F(0:always(x == 0))");
}

#[test]
fn all_and_any_are_written_out_with_their_values() {
    for (formula, expected) in [
        ("all(eventually(xs[i] == x) for i in 0..<2)", "all(F(0:xs[0] == x), F(1:xs[1] == x))"),
        ("any(always(x == i) for i in 1..0)", "any()"),
        (
            "all(any(always(x == j) for j in 0..i if j != 1) for i in 1..2)",
            "all(any(G(0:x == 0)), any(G(0:x == 0), G(1:x == 2)))",
        ),
        (r#"all([always(str(x) != s or b) for (s, b) in {("a", true)}])"#, r#"all(G(0:str(x) != "a" or true))"#),
        ("all(always(all(i > 0 for i in [i, x])) for i in [7])", "all(G(0:all(i > 0 for i in [7, x])))"),
    ] {
        assert_eq!(shape(&format!("property p = {formula}")), expected);
    }
}

#[test]
fn each_slip_draws_one_error() {
    let too_large = "the properties pass the limit of 200,000 parts, with each `all` and `any` written out";
    let changing = "`all` and `any` over temporal formulas need a constant collection, and this can change";
    for (items, expected) in [
        ("invariant i = always(x > 0)", "`always` cannot stand outside a `property`"),
        ("fn f(b: Bool) -> Bool = eventually(b)", "`eventually` cannot stand outside a `property`"),
        ("property p = always(x) == 1", "`always` cannot stand in a comparison"),
        ("property p = if x > 0 { always(x > 0) } else { true }", "`always` cannot stand in an `if`"),
        ("property p = len([until(true, true)]) > 0", "`until` cannot stand inside this expression"),
        (
            "property p = all(true for i in 0..1 if always(true))",
            "`always` cannot stand in a clause of a comprehension",
        ),
        ("property p = until(x > 0)", "`until` takes 2 values, not 1"),
        ("property p = always(x)", "expected Bool, found Int"),
        ("property p = all(always(y > i) for i in 0..9)", "unknown name `y`"),
        ("property p = all(always(y > i) for i in 1..0)", "unknown name `y`"),
        ("property p = all(always(x > i) for i in xs)", changing),
        ("property p = all(always(x > i) for i in 0..1 if x > 0)", changing),
        ("property p = all(always(x > i) for i in 0..1 / 0)", "division by zero in 1 / 0"),
        ("property p = all(always(x > i) for i in 0..10 ** 30)  property q = always(true)", too_large),
        ("property p = true  property p = true", "`p` is defined twice"),
    ] {
        assert_eq!(errors(&format!("{STATE} {items}")), [expected], "{items}");
    }
}

#[test]
fn a_fair_label_must_exist_and_a_broken_item_hides_no_other() {
    let messages = |items: &str| {
        let source = Source::new("a.palg", format!("algorithm a\n{items}"));
        let Err(Rejected::Invalid(_, all)) = Algorithm::new(source, &[]) else { panic!("{items}") };
        all.iter().map(|each| format!("{}: {}", each.message, each.fix.as_deref().unwrap_or(""))).collect::<Vec<_>>()
    };
    assert_eq!(messages("main { send: skip }\nfair sent"), ["there is no label `sent`: did you mean `send`?"]);
    assert_eq!(
        messages("op send {}\ngraph { ini -> send -> fin }\nstrongly fair sent"),
        ["there is no vertex or label `sent`: did you mean `send`?"]
    );
    assert_eq!(messages("graph { ini -> fin }\nproperty p = always(1 2)\nfair sent\nproperty q = y").len(), 3);
}

#[test]
fn the_new_words_are_still_names() {
    let own = "state { property: Int, fair: Int, strongly: Int }  fn until(always: Int) -> Int = always
op eventually {\nfair := until(1)\nproperty, strongly := fair,\nproperty\n}  invariant always = fair > 0";
    assert!(!uses_new_forms(own));
    assert!(uses_new_forms("property p = true") && uses_new_forms("fair fin"));
}
