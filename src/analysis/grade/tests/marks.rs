//! Verdicts, shrunk streams and counts.

use super::*;

fn program(text: &str) -> Arc<Algorithm> {
    Algorithm::of(&format!("algorithm a {text}"))
}

/// The verdict and its stream, as in `differs on 1; 2`.
fn marked(model: &str, answer: &str, options: Options) -> String {
    let model = program(model);
    let on = |witness: &Witness| {
        witness.inputs.iter().map(|input| input.show(&model.interpretation.input)).collect::<Vec<_>>().join("; ")
    };
    match verdict(&suite(&model, options), &program(answer)) {
        Verdict::Same => "same".into(),
        Verdict::Misfit(misfit) => format!("{misfit:?}"),
        Verdict::Fails(Mistake::Differs { .. }, witness) => format!("differs on {}", on(&witness)),
        Verdict::Fails(Mistake::Faults(_), witness) => format!("faults on {}", on(&witness)),
        Verdict::Fails(Mistake::Deadlocks, witness) => format!("deadlocks on {}", on(&witness)),
        Verdict::Fails(Mistake::Diverges, witness) => format!("diverges on {}", on(&witness)),
        Verdict::Unknown(_, witness) => format!("unknown on {}", on(&witness)),
    }
}

#[test]
fn a_failure_that_only_large_inputs_show_is_shrunk() {
    for (ty, condition, least) in [
        ("Int", "x > 700", "701"),
        ("Int", "x < -300", "-301"),
        ("Nat", "x > 20_000", "20001"),
        ("0..10 ** 30", "x > 10 ** 20", "100000000000000000001"),
        ("Real", "x > 400", "401.0"),
        ("Str", "len(x) > 9", "\"aaaaaaaaaa\""),
        ("List<Int>", "len(x) > 11", "[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]"),
        ("List<Int>", "any(n > 50 and count(x, n) > 1 for n in x)", "[51, 51]"),
        ("Map<Int, Bool>", "any(x[k] and k > 40 for k in x)", "{41: true}"),
    ] {
        let returning = |value| format!("input {ty} output Bool main(x) {{ return {value} }}");
        let options = Options { tries: 1_000, ..options() };
        assert_eq!(marked(&returning("false"), &returning(condition), options), format!("differs on {least}"));
    }
}

#[test]
fn the_numbers_and_words_of_the_model_are_tried() {
    let of = |ty, value| format!("input {ty} output Bool main(x) {{ return {value} }}");
    let options = || Options { tries: 1_000, ..options() };
    assert_eq!(
        marked(&of("(Int, Int)", "x.0 >= 900"), &of("(Int, Int)", "x.0 > 900"), options()),
        "differs on (900, 0)"
    );
    assert_eq!(marked(&of("Str", "x == \"quit\""), &of("Str", "false"), options()), "differs on \"quit\"");
}

#[test]
fn what_the_model_cannot_do_comes_before_a_difference() {
    let of = |body| format!("input 0..9 output Int main(n) {{ {body}; return n }}");
    for (model, answer, verdict) in [
        ("skip", "assert n < 5; n := 1", "faults on 5"),
        ("skip", "either { n := 0 } or { skip; await n != 3 }", "deadlocks on 3"),
        ("skip", "while n == 4 { choose n in [4, 0] }", "diverges on 4"),
        ("skip", "let k = 0; while n == 2 { k := k + 1 }", "unknown on 2"),
        ("skip", "let k = 0; while n == 0 { k := k + 1 }; n := 1", "differs on 2"),
        ("let k = 1; while k == 1 { choose k in 0..1 }", "let b = true; while b { choose b in [true, false] }", "same"),
        ("let k = 1; while k == 1 { choose k in 0..1 }", "while n == 7 { }", "differs on 7"),
        ("assert n != 3", "n := n * (n - 3) / (n - 3)", "same"),
    ] {
        assert_eq!(marked(&of(model), &of(answer), options()), verdict, "{answer}");
    }
}

#[test]
fn a_refinement_has_some_results_of_the_model() {
    let of = |body| format!("input 0..3 output Int main(n) {{ {body}; return n }}");
    let model = of("either { n := 0 } or { skip } or { skip; await false }");
    let refines = || Options { demand: Demand::Refines, ..options() };
    assert_eq!(marked(&model, &of("skip"), options()), "differs on 1");
    assert_eq!(marked(&model, &of("skip"), refines()), "same");
    assert_eq!(marked(&model, &of("choose n in 0..n"), refines()), "differs on 2");
    assert_eq!(marked(&model, &of("await n != 3"), refines()), "differs on 3");
}

#[test]
fn only_the_shape_of_a_type_must_be_the_same() {
    let of = |input, output| format!("input {input} output {output} main(x) {{ return 0 }}");
    assert_eq!(marked(&of("Nat", "Int"), &of("Int", "0..1"), options()), "same");
    assert_eq!(marked(&of("Int", "Int"), &of("Nat", "Int"), options()), "differs on -1");
    assert_eq!(marked(&of("Int", "Int"), &of("Bool", "Int"), options()), "Input");
    assert_eq!(marked(&of("Int", "Int"), &of("Int", "Real"), options()), "Output");
    assert_eq!(marked("output Int main { return 1 }", "output Int fin = 1 graph { ini -> fin }", options()), "same");
    assert_eq!(marked("output Int fin = 1 graph { ini -> fin }", "output Int main { return 1 }", options()), "same");
    assert_eq!(marked("main { print(read()) }", "main { print(1) }", options()), "differs on \"\"");
    assert_eq!(marked("main { print(1) }", "main { print(read()) }", options()), "differs on ");
}

#[test]
fn a_suite_is_exhaustive_only_if_it_has_all_streams() {
    let counts = |model: &str, tries| {
        let suite = suite(&program(model), Options { tries, ..options() });
        (suite.len(), suite.is_exhaustive)
    };
    assert_eq!(counts("input 1..10 main(n) { skip }", 10), (10, true));
    assert_eq!(counts("input 1..11 main(n) { skip }", 10), (10, false));
    assert_eq!(counts("input 1..10 main(n) { assert n > 3 }", 10), (7, true));
    assert_eq!(counts("input Nat main(n) { assert n < 3 }", 10), (3, false));
    assert_eq!(counts("input 1..10 main(n) { let k = 0; while n == 4 { k := k + 1 } }", 10), (9, false));
    assert_eq!(counts("main { print(1) }", 10), (1, true));
    let two_reads = "main { let a: Bool = read(); if a { let n: 1..9 = read() } }";
    assert_eq!(counts(two_reads, 10), (10, true));
    assert_eq!(counts(two_reads, 9), (9, false));
    // Longer streams are left.
    assert_eq!(counts("input Bool output Bool main(b) { loop { b := ask(b) } }", 100), (64, false));
}

#[test]
fn a_stream_grows_while_the_model_asks() {
    let adding = |term| {
        format!(
            "main {{ let n: Nat = read(); let t = 0; for i in 1..n {{ let x: Int = read(); assert x >= 0; t := t + {term} }} print(t) }}"
        )
    };
    let wrong = adding("if x > 5 { 0 } else { x }");
    assert_eq!(marked(&adding("x"), &wrong, options()), r#"differs on "1"; "6""#);
    let counting =
        |top| format!("input Bool output Int main(b) {{ let n = 0; loop {{ n := min(n + 1, {top}); b := ask(n) }} }}");
    assert_eq!(marked(&counting(99), &counting(6), options()), "same");
    assert_eq!(marked(&counting(99), &counting(2), options()), "differs on false; false; false");
}

#[test]
fn an_output_counts_though_its_run_goes_on_to_no_result() {
    let of = |output| {
        format!(
            "input Bool output Int main(b) {{ either {{ b := ask({output}); loop {{ }} }} or {{ b := ask(0) }} return 0 }}"
        )
    };
    assert_eq!(marked(&of(1), &of(2), options()), "differs on false");
}

#[test]
fn reals_are_equal_but_for_their_last_digits() {
    let of = |value| format!("input 0..1 output List<(Real, Int)> main(n) {{ return [({value}, n)] }}");
    for (model, answer, verdict) in [
        ("0.3", "0.1 + 0.2", "same"),
        ("1e20", "1e20 + 9e10", "same"),
        ("1e20", "1e20 + 2e11", "differs on 0"),
        ("0.0", "9e-13", "same"),
        ("0.0", "2e-12", "differs on 0"),
    ] {
        assert_eq!(marked(&of(model), &of(answer), options()), verdict, "{answer}");
    }
}

#[test]
fn loose_text() {
    let passes = |model: &str, answer: &str, text| {
        let of = |body: &str| format!("main {{ let b = true; {} }}", body.replace('\'', "\""));
        marked(&of(model), &of(answer), Options { text, ..options() }) == "same"
    };
    for (model, answer) in [
        ("b := read('A number? ')", "b := read('Type 1:\\n')"),
        ("b := read('n')", "print('How many?'); b := read()"),
        ("b := read('n')", "write('Go on '); b := read()"),
        ("print('Enter a number'); b := read()", "print('Please type one.'); b := read()"),
        ("either { skip } or { skip } b := read('x')", "either { skip } or { skip } b := read('y')"),
        ("print('Sum: 7')", "write('SUM:7.00 ')"),
        ("print('3 - 2, .5, 1500, 0')", "print('3-2, 0.5, 1.5e3, -0.0')"),
        ("print(0.1 + 0.2)", "print(0.3)"),
    ] {
        assert!(passes(model, answer, TextRule::Loose) && !passes(model, answer, TextRule::Exact), "{answer}");
    }
    assert!(passes("b := read('One\\nTwo\\n')", "print('One\\nTwo'); b := read()", TextRule::Loose));
    for (model, answer) in [
        ("print(1, 2)", "print(12)"),
        ("print(1)", "print(-1)"),
        ("print(10 ** 20)", "print(10 ** 20 + 1)"),
        ("print('yes')", "print('yes!')"),
        ("write('a:')", "write('b:')"),
        ("print(1); b := read()", "print(2); b := read()"),
        ("print('Too high'); b := read()", "print('Too low'); b := read()"),
        ("write(1); b := read('?')", "write(2); b := read('?')"),
    ] {
        assert!(!passes(model, answer, TextRule::Loose), "{answer}");
    }
}
