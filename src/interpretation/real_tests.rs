//! Reals in expressions and as typed inputs, each rule by a few examples.

use super::form_tests::{assert_outcomes, errors, uses_new_forms, with_items};
use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::value::Type;

#[test]
fn arithmetic_on_reals_gives_a_finite_number_or_faults() {
    assert_outcomes(
        "state { x: Real, n: Int = 7 }",
        &[
            ("(x, -x, x * -1, 0.1 + 0.2, n / 2, n / 2.0)", "(0.0, 0.0, 0.0, 0.30000000000000004, 3, 3.5)"),
            ("(5.5 % -2, -5.5 % 2, -4.0 % 2, 5.5 % 2)", "(-0.5, 0.5, 0.0, 1.5)"),
            ("(2 ** 0.5, 2.0 ** -2, (-2.0) ** 3, -2.0 ** 2, x ** 0)", "(1.4142135623730951, 0.25, -8.0, -4.0, 1.0)"),
            (
                "(1e16, 9999999999999998.0, 0.0001, 0.00009, 1_0.5E+1)",
                "(1e16, 9999999999999998.0, 0.0001, 9e-5, 105.0)",
            ),
            ("(1e-320 / 1e10, 1e-400, 5e-324)", "(0.0, 0.0, 5e-324)"),
            ("1 / x", "division by zero in 1.0 / 0.0"),
            ("1 % x", "division by zero in 1.0 % 0.0"),
            ("x ** -1", "division by zero in 0.0 ** -1.0"),
            ("(-8) ** 0.5", "(-8.0) ** 0.5 is no number; a negative base needs a whole exponent"),
            ("1e308 * 10", "1e308 * 10.0 is too large for a Real; the largest is about 1.8e308"),
            ("1e309", "this number is too large for a Real"),
        ],
    );
}

#[test]
fn collections_of_reals_are_ordered_and_summed_as_numbers() {
    assert_outcomes(
        "state { xs: List<Real> = [2.5, -1, 0, -0.5], none: List<Real> }",
        &[
            ("(sorted(xs), min(xs), max(xs), sum(xs), sum(none))", "([-1.0, -0.5, 0.0, 2.5], -1.0, 2.5, 1.0, 0.0)"),
            ("([abs(x) for x in xs], sum(x * x for x in xs))", "([2.5, 1.0, 0.0, 0.5], 7.5)"),
            ("({0.0, -0.0, 0}, {1: 2, -0.5: 3}[1], str(xs[1]))", r#"({0.0}, 2, "-1.0")"#),
            ("sum([1e308, 1e308])", "1e308 + 1e308 is too large for a Real; the largest is about 1.8e308"),
            ("[match x { -0.5 => 1, 0 => 2, 2.5 => 3, _ => 4 } for x in xs]", "[3, 4, 2, 1]"),
        ],
    );
}

#[test]
fn an_integer_is_converted_where_it_meets_a_real_but_a_collection_of_them_is_not() {
    assert_outcomes(
        "const WHOLE = [1, 2]  enum Shape { Circle(Real) }  state { n: Int = 3, ns: List<Int> }
         fn half(x: Real) -> Real = x / 2  fn one() -> Real = 1  fn all_of(xs: List<Real>) -> List<Real> = xs",
        &[
            ("([n, 0.5, 2], min(n, 3.5, 4), max(n, 0.5))", "([3.0, 0.5, 2.0], 3.0, 3.0)"),
            ("(half(n), one(), Circle(n), 1 < 1.5, n == 3.0)", "(1.5, 1.0, Circle(3.0), true, true)"),
            ("[(n, 0.5), (0.5, n)]", "[(3.0, 0.5), (0.5, 3.0)]"),
            ("(if n > 0 { n } else { 0.5 }, match n { 3 => { let a = 1; a }, _ => 0.5 })", "(3.0, 1.0)"),
            ("(all_of([1, 2]), all_of([n]), all_of([0 for _ in 1..2]))", "([1.0, 2.0], [3.0], [0.0, 0.0])"),
            ("([0.5] ++ [n], {1, 2} - {2.0}, n in [3.0], 1.0 in [1, n])", "([0.5, 3.0], {1.0}, true, true)"),
            ("(2 ** 53 + 1 == 2.0 ** 53, real(10 ** 30), real(-(2 ** 64)))", "(true, 1e30, -1.8446744073709552e19)"),
            (
                "2 ** 1024 > 1.0",
                "179769313486231590772930519078902473361… is too large for a Real; the largest is about 1.8e308",
            ),
            ("(1.0 in {1: 2}, 0.5 in {n})", "(true, false)"),
            ("all_of(ns)", "expected List<Real>, found List<Int>"),
            ("all_of(WHOLE)", "expected List<Real>, found List<Int>"),
            ("all_of(1..2)", "expected List<Real>, found List<Int>"),
            ("[ns, [0.5]]", "expected List<Int>, found List<Real>"),
            ("ns[1.0]", "expected Int, found Real"),
            ("1..2.5", "expected Int, found Real"),
            ("0.5..2", "expected Int, found Real"),
            ("0.5 in 0..1", "a range holds integers, and this is a Real"),
        ],
    );
}

#[test]
fn a_quotient_of_integers_that_is_converted_draws_a_warning() {
    let warnings =
        |body: &str| errors(&format!("state {{ x: Real, xs: List<Real>, n: Int }}  ini(_) {{ {body} }}")).len();
    for body in [
        "x := 1 / 2",
        "x := 5 / 9 * (x - 32)",
        "x := x ** (1 / n)",
        "x := sqrt(n / 2)",
        "x := real(n / 2)",
        "x := if n > 0 { n / 2 } else { 0 }",
        "xs := [1 / 2, 1]",
        "xs := [n / 2, 0.5]",
        "n := ceil(n / 2)",
    ] {
        assert_eq!(warnings(body), 1, "{body}");
    }
    for body in ["n := n / 2", "x := n / 2.0", "x := x * n / 2", "x := floor(n / 2)", "x := xs[n / 2]", "x := n % 2"] {
        assert_eq!(warnings(body), 0, "{body}");
    }
}

#[test]
fn the_functions_give_these_bits_and_fault_outside_their_domains() {
    assert_outcomes(
        "",
        &[
            ("(sqrt(2), exp(0), ln(2), log10(1000))", "(1.4142135623730951, 1.0, 0.6931471805599453, 3.0)"),
            ("(sin(pi), cos(pi), tan(pi / 4))", "(1.2246467991473532e-16, -1.0, 0.9999999999999999)"),
            ("(2 * asin(1) == pi, acos(-1) == pi, 4 * atan(1))", "(true, true, 3.141592653589793)"),
            ("sqrt(-1)", "sqrt(-1.0) is no number; `sqrt` takes a number from 0"),
            ("ln(0)", "ln(0.0) is no number; `ln` takes a number above 0"),
            ("acos(2)", "acos(2.0) is no number; `acos` takes a number from -1 to 1"),
            ("exp(710)", "exp(710.0) is too large for a Real; the largest is about 1.8e308"),
        ],
    );
}

#[test]
fn reals_and_strings_become_integers_exactly() {
    assert_outcomes(
        "",
        &[
            ("[(floor(x), ceil(x), round(x), int(x)) for x in [2.5, -2.5]]", "[(2, 3, 3, 2), (-3, -2, -3, -2)]"),
            ("(round(0.49999999999999994), ceil(-0.5), floor(10 ** 20 + 1))", "(0, 0, 100000000000000000001)"),
            (
                "(int(2.0 ** 63), int(-(2.0 ** 63)), floor(-1e23))",
                "(9223372036854775808, -9223372036854775808, -99999999999999991611392)",
            ),
            (
                r#"(int(" +42 "), int("-3.9"), int("-.5"), int("1e3"), int("100000000000000000001"))"#,
                "(42, -3, 0, 1000, 100000000000000000001)",
            ),
            (r#"(real("2.5"), real("7"), real("-.5"), real("-0"))"#, "(2.5, 7.0, -0.5, 0.0)"),
            (r#"int("")"#, r#""" is no number; a number is written as in `42`, `-2.5` or `1e-9`"#),
            (r#"real("inf")"#, r#""inf" is no number; a number is written as in `42`, `-2.5` or `1e-9`"#),
            (r#"real("1e999")"#, r#"the number in "1e999" is too large"#),
        ],
    );
}

#[test]
fn fixed_rounds_the_exact_value_and_gives_zero_no_sign() {
    assert_outcomes(
        "",
        &[
            (
                "[fixed(x, 2) for x in [3, 2.675, 0.999, -0.001, -1.006]]",
                r#"["3.00", "2.67", "1.00", "0.00", "-1.01"]"#,
            ),
            ("(fixed(2.5, 0), fixed(3.5, 0), fixed(1e21, 0))", r#"("2", "4", "1000000000000000000000")"#),
            ("len(fixed(0.1, 10_000))", "10002"),
            ("fixed(1, -1)", "a number cannot have -1 decimals; give `fixed` a count from 0"),
            ("fixed(1, 10_001)", "10001 decimals pass the limit of 10,000"),
        ],
    );
}

#[test]
fn a_name_of_the_file_hides_a_built_in_one() {
    let own = "type Real = 0..9  const pi = 3  fn sqrt(x: Real) -> Int = x + 1  enum E { round(Int) }
               state { t: ((Int, Int), Real) = ((4, 5), 6) }";
    assert_outcomes(own, &[("(sqrt(pi), round(1), t.0.1, t. 0.1, t.1)", "(4, round(1), 5, 5, 6)")]);
    assert!(!uses_new_forms(own));
    assert!(!uses_new_forms("ini(_) { let pi = 3  pi := pi + 1 }"));
    assert_eq!(errors("ini(_) { pi := 3 }"), ["`pi` is a constant, and cannot be assigned"]);
    for new in ["input Real", "const A = 1e9", "const A = pi", "const A = floor(1)"] {
        assert!(uses_new_forms(new), "{new}");
    }
}

/// The printed value, or the cause of the refusal.
fn read(ty: &str, typed: &str) -> String {
    let algorithm = Algorithm::of(&with_items(&format!("input {ty}  enum Key {{ Pay(Real), Text(Str) }}")));
    let interpretation = &algorithm.interpretation;
    interpretation.read_input(typed).map_or_else(|error| error.cause.message, |value| value.show(&interpretation.input))
}

#[test]
fn a_typed_real_may_have_a_comma_only_where_it_is_alone_and_clear() {
    for (ty, typed, expected) in [
        ("Real", " 70 ", "70.0"),
        ("Real", "-.5", "-0.5"),
        ("Real", "+5.", "5.0"),
        ("Real", "70,5", "70.5"),
        ("Real", "-0,500", "-0.5"),
        ("Real", "1234,567", "1234.567"),
        ("Real", "pi / 2", "1.5707963267948966"),
        ("Real", "max(1,500)", "500.0"),
        ("Real", "1,500", "it is ambiguous, as a comma may mark decimals or thousands"),
        ("Real", "1,500.5", "this is not one number"),
        ("Real", "1.500,5", "this is not one number"),
        ("Real", "1e999", "this number is too large for a Real"),
        ("Real", "nan", "unknown name `nan`"),
        ("List<Real>", "70,5", "[70.0, 5.0]"),
        ("List<Real>", ".5 1 -2e3", "[0.5, 1.0, -2000.0]"),
        ("(Str, Real)", "Kim, .5", r#"("Kim", 0.5)"#),
        ("Map<Str, Real>", r#"{"a": 1}"#, r#"{"a": 1.0}"#),
        ("Key", "pay .5", "Pay(0.5)"),
        ("Key", "pay 70,5", "expected an operator or the end, found `,`"),
        ("Int", "2.0", "this is not one whole number"),
    ] {
        assert_eq!(read(ty, typed), expected, "{typed}");
    }
}

#[test]
fn text_that_is_typed_for_a_string_stays_that_text() {
    for typed in ["1.5", "1e999", "str(1.5)", "fixed(1, 2)", "str(pi)", "str(sqrt(-1))", r#"f"{1}""#] {
        assert_eq!(read("Str", typed), format!("{typed:?}"));
        assert_eq!(read("List<Str>", &format!("[{typed}]")), format!("[{typed:?}]"));
        assert_eq!(read("Key", &format!("Text({typed})")), format!("Text({typed:?})"));
    }
}

#[test]
fn a_domain_of_reals_may_be_given_as_integers() {
    let algorithm = Algorithm::of(&with_items("input Real"));
    let listed = |typed| {
        let values = algorithm.interpretation.read_inputs(typed, u64::MAX, &Interrupt::default()).ok()?;
        Some(values.iter().map(|value| value.show(&Type::Real)).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(listed("-1..1").unwrap(), "-1.0 0.0 1.0");
    assert_eq!(listed("[0.5, -2, 0.5]").unwrap(), "-2.0 0.5");
    assert_eq!(listed("{n / 4.0 for n in 1..2}").unwrap(), "0.25 0.5");
    assert_eq!(listed("list({10 ** 400})"), None);
}

#[test]
fn a_real_anywhere_in_a_long_literal_converts_the_rest() {
    let ones = "1, ".repeat(2_000);
    let pairs = "(1, 2), ".repeat(2_000);
    assert_outcomes(
        "state { n: Int = 3 }",
        &[
            (&format!("sum([{ones} 0.5, 2])"), "2002.5"),
            (&format!("sum([0.5, {ones} n])"), "2003.5"),
            (&format!("{{{pairs} (0.5, n)}}"), "{(0.5, 3), (1.0, 2)}"),
        ],
    );
}
