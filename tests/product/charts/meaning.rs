//! A chart prints what the manual's rules say.

use super::draw::*;

#[test]
fn expressions_follow_flowgorithm() {
    let rows = [
        ("7 / 2 & \" \" & 6 / 2 & \" \" & n ÷ 2", "3.5 3 -3.5"),
        ("n % 2 & \" \" & 7 mod -2 & \" \" & n MOD -4 & \" \" & -7.5 % 2", "-1 1 -3 -1.5"),
        ("n % 2 = 1 or n % 7 ≠ 0", "False"),
        ("-2 ^ 2 & \" \" & 2 ^ -1 & \" \" & 2 ↑ 3 ^ 2 & \" \" & 4 ^ 0.5", "4 0.5 64 2"),
        ("1 + 2 × 3 & 4 - 1 == \"73\"", "True"),
        ("not false ∧ ¬true || 1 <> 2 && 2 ≤ 2", "True"),
        ("0.1 + 0.2 & \" \" & 2 / 3 & \" \" & 100 / 3", "0.3 0.666666666666667 33.3333333333333"),
        ("0.9999999999999999 & \" \" & 99999999999.9999 & \" \" & 1e16", "1 99999999999.9999 10000000000000000"),
        ("1499795641880372.5 & \" \" & -2000000000000000.25", "1.49979564188037e+15 -2e+15"),
        ("0.0001 & \" \" & 1 / 30000 & \" \" & -1.5e-12", "0.0001 3.33333333333333e-05 -1.5e-12"),
        ("Int(n / 2) & Sgn(n) & Sgn(0) & Abs(n) & ToInteger(\"12\") + ToReal(\".5\")", "-3-10712.5"),
        ("ToFixed(PI, 2) & ToFixed(n, 1) & Log10(100) & Log(1) & Sqrt(16)", "3.14-7.0204"),
        ("Char(\"abc\", 3 / 2) & Len(\"é\") & ToCode(\"A\") & ToChar(34) & ToString(true)", "b165\"True"),
        ("\"{a}\\n#\" & n", "{a}\\n#-7"),
    ];
    let mut body = vec![declare("Integer", "n"), input("N")];
    body.extend(rows.map(|(expression, _)| output(expression)));
    assert_eq!(printed(&[main(&body)], "--input -7"), rows.map(|(_, shown)| shown));
}

#[test]
fn storing_in_an_integer_cuts_towards_zero() {
    let body = [declare("Integer", "n"), assign("n", "-7 / 2"), output("n"), output("Half(-9.9)")];
    let half = function("Half", "Integer x", "Integer y", &[declare("Real", "y"), assign("y", "x / 2")]);
    assert_eq!(printed(&[main(&body), half], ""), ["-3", "-4"]);
}

#[test]
fn a_number_that_turns_negative_in_a_later_round_keeps_its_remainder() {
    let round = [output("a % 3"), assign("a", "b"), assign("b", "b - 5")];
    let body = [declare("Integer", "i, a, b"), assign("a", "4"), assign("b", "0"), count("i; 1; 3", &round)];
    assert_eq!(printed(&[main(&body)], ""), ["1", "0", "-2"]);
}

#[test]
fn a_for_tests_its_end_in_every_round_and_leaves_its_variable() {
    let body = [
        declare("Integer", "i, n"),
        declare("Real", "x"),
        assign("n", "5"),
        count("i; 1; n", &[output("i"), assign("n", "n - 1")]),
        count("i; 7; 2; dec; 3", &[]),
        output("i"),
        count("i; 1; 4", &[assign("i", "i * 2"), output("i")]),
        count("i; 3; 3 / 2; dec", &[output("i")]),
        count("x; 0; 1; inc; 0.5", &[output("x")]),
    ];
    assert_eq!(printed(&[main(&body)], "").join(" "), "1 2 3 1 2 6 3 2 0 0.5 1");
}

#[test]
fn a_variable_outlasts_the_block_and_the_round_that_set_it() {
    let round = [branch("i > 1", &[output("last")], &[]), assign("last", "i * 10")];
    let side = |value| [declare("String", "word"), assign("word", value)];
    let body = [
        declare("Integer", "i, last"),
        count("i; 1; 3", &round),
        branch("last = 30", &side("\"yes\""), &side("\"no\"")),
        output("word"),
    ];
    assert_eq!(given(&[main(&body)], "run").out, "10\n20\nyes\n");
}

#[test]
fn calls_in_an_expression_print_in_order_and_may_be_skipped() {
    let say = function("Say", "Integer n", "Integer n", &[output("n")]);
    let body = [output("Say(1) & \"+\" & Say(2)"), output("Say(3) = 0 and Say(4) = 0"), call("Say(5)")];
    assert_eq!(printed(&[main(&body), say], ""), ["1", "2", "1+2", "3", "False", "5"]);
}

#[test]
fn arrays_pass_by_reference_even_twice_in_one_call() {
    let functions = [
        main(&[array("Integer", "a", "2"), call("Both(a, a)"), output("a[1]"), output("First(a, Raise(a))")]),
        function("Both", "Integer[] to, Integer[] from", "None", &[call("Raise(to)"), assign("to[1]", "from[0] * 7")]),
        function(
            "Raise",
            "Integer[] xs",
            "Integer n",
            &[assign("xs[0]", "xs[0] + 1"), declare("Integer", "n"), assign("n", "0")],
        ),
        function("First", "Integer[] xs, Integer n", "Integer n", &[assign("n", "xs[0]")]),
    ];
    assert_eq!(printed(&functions, ""), ["7", "2"]);
}

#[test]
fn main_may_be_called_again() {
    let body = [declare("Boolean", "again"), input("again"), branch("again", &[call("main")], &[]), output("again")];
    assert_eq!(printed(&[main(&body)], "--input True --input false"), ["False", "True"]);
}

#[test]
fn our_words_are_free_as_names() {
    let words = "in if else for let match while loop break continue return skip assert await choose either atomic main \
        proc var where process algorithm input output state ini inp outp fin op pred graph const type enum fn invariant \
        fair strongly property view always eventually until ended \
        at print write read ask str repeat reversed fixed floor chr show rem f pi Total ÉTÉ İl";
    for word in words.split(' ') {
        let name = if word == "main" { "other" } else { word };
        let own =
            [array("Integer", "xs", "1"), assign("xs[0]", word), assign(word, &format!("xs[0] % 4 + {word} / 4"))];
        let functions = [
            main(&[declare("Real", word), input(word), output(&format!("{name}({word}) & {word}"))]),
            function(name, &format!("Real {word}"), &format!("Real {word}"), &own),
        ];
        assert_eq!(printed(&functions, "--input 6"), ["3.56"], "{word}");
    }
}

#[test]
fn random_is_a_choice_of_each_value() {
    let body = [declare("Integer", "die"), assign("die", "Random(2) + 1"), output("die * 10 + Random(die)")];
    let results = given(&[main(&body)], "runs --json").json()["results"].take();
    let texts: Vec<_> = results.as_array().unwrap().iter().map(|each| each["outputs"][0].as_str().unwrap()).collect();
    assert_eq!(texts, ["\"10\\n\"", "\"20\\n\"", "\"21\\n\""]);
}

#[test]
fn a_chart_without_input_or_output_shows_nothing() {
    assert_eq!(printed(&[main(&[])], ""), [""; 0]);
    assert_eq!(printed(&[main(&[declare("Integer", "n"), assign("n", "1")])], ""), [""; 0]);
}
