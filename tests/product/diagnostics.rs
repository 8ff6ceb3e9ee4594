//! Each message beside its source.

use crate::program::{Folder, command, files_in, finish, in_project};

#[test]
fn each_rule() {
    let folder = in_project("tests/cases/invalid");
    let checked = files_in(&folder, "palg")
        .into_iter()
        .map(|path| finish(command(&folder, &format!("check {}", path.file_name().unwrap().display())), b""));
    insta::assert_snapshot!(checked.map(|ran| ran.out + "\n").collect::<String>());
}

#[test]
fn habits_from_other_languages_are_told_what_to_write() {
    let mut all = String::new();
    for (item, advice) in [
        ("op f { n = 1 }", ":="),
        ("op f { if n > 0 && n < 5 { n := 1 } }", "and"),
        ("op f { if n > 0 || !true { n := 1 } }", "or"),
        ("op f { while n > 0 { n := n - 1 } }", "graph"),
        ("op f { return n }", "fin"),
        ("op f { n += 1 }", "x := x + 1"),
        ("op f { n := n // 2 }", "#"),
        ("op f { if n = 0 { n := 1 } }", "=="),
        ("op f { n := 1\nfin = ()", "}"),
        ("op f { for (k, v) in {1: 2} { n := v } }", "keys"),
        ("op f { n := get({1: 2}, 1) }", "get(m, k, default)"),
        ("op f { n := len([1, 2][0:1]) }", "xs[a..<b]"),
        ("pred p = n > 0 op f { if p { n := 1 } }", "symbol"),
        ("op f { } graph { start -> f -> fin }", "`ini`"),
        ("op f { } graph { ini --> f -> fin }", "`->`"),
        ("op f { n := N }", "`n`"),
        ("op f { n := if True { 1 } else { 0 } }", "true"),
        ("op f { n := 1.5 }", "round(x)"),
        ("op f { n := floor(math.sqrt(n)) }", "sqrt(x)"),
        ("op f { n := floor(.5) }", "0.5"),
        ("op f { n := floor(2. * n) }", "2.0"),
        ("op f { n := len(f'{n}') }", "f\"…\""),
        ("op f { n := len('ab') }", "\""),
        ("op f { if 0 < n < 5 { n := 1 } }", "and"),
        ("op f { } pred p = n > 0 graph { ini -> p -true-> f -> fin; p -no-> fin }", "yes"),
        ("op f { } graph { ini -> f -> FIN }", "`fin`"),
        ("op f { } graph { INI -> f -> fin }", "`ini`"),
    ] {
        let graph = if item.contains("graph") { "" } else { "graph { ini -> f -> fin }" };
        let ran = Folder::new()
            .write("a.palg", format!("algorithm a\nstate {{ n: Int }}\n{item}\n{graph}\n"))
            .run("check a.palg");
        assert!(
            ran.status == 1 && ran.out.lines().any(|line| line.contains("help:") && line.contains(advice)),
            "{item}\n{}",
            ran.out
        );
        all += &(ran.out + "\n");
    }
    insta::assert_snapshot!(all);
}

#[test]
fn one_pass_reports_every_error_and_the_file_never_runs() {
    let folder = Folder::new();
    folder.write("a.palg", "algorithm a\nstate { n: Int }\nop f { n := 1 + }\nop g { n := true }\nop h { m := 1 }\nop e { }\ngraph { ini -> f -> g -> h | k -> e }\n");
    assert_eq!(
        folder.run("check a.palg --json").json()["errors"],
        serde_json::json!(["dead-end", "name", "syntax", "type", "undefined-symbol"])
    );
    for verb in ["run", "repl", "explore", "runs", ""] {
        let ran = folder.run(&format!("{verb} a.palg"));
        assert_eq!(ran.status, 2, "{verb}");
        assert_eq!(ran.out, "", "{verb}");
        assert_eq!(ran.errors.matches("error[").count(), 5, "{verb}");
    }
}

#[test]
fn a_slip_in_arguments_is_one_error() {
    for item in ["const C = abs(1 + )", "const C = len([1 2])", "op f { let y = max(1 2) }"] {
        let ran = Folder::new()
            .write("a.palg", format!("algorithm a {item} graph {{ ini -> fin }}"))
            .run("check a.palg --json");
        assert_eq!(ran.json()["errors"], serde_json::json!(["syntax"]), "{item}");
    }
}

const STATE: &str = "state { n: Int, i: Int, xs: List<Int> = [1, 2], m: Map<Int, Int>, r: (x: Int, y: Int), s: Str }";

/// A file with `STATE` and these items, and a graph of `f` alone unless they have one.
fn with_items(items: &str) -> Folder {
    let f = if items.contains("op f") { "" } else { "op f { }" };
    let graph = if items.contains("graph") { "" } else { "graph { ini -> f -> fin }" };
    let folder = Folder::new();
    folder.write("a.palg", format!("algorithm a\n{STATE}\nenum E {{ A, B(Int) }}\n{items}\n{f}\n{graph}\n"));
    folder
}

/// One key of each diagnostic, in order.
fn told(items: &str, key: &str) -> Vec<String> {
    let report = with_items(items).run("check a.palg --json").json();
    report["diagnostics"].as_array().unwrap().iter().map(|each| each[key].as_str().unwrap_or("").into()).collect()
}

#[test]
fn a_value_that_is_lost_in_silence_gets_a_warning() {
    for (statement, code) in [
        ("n, n := 1, 2", "duplicate-target"),
        ("n, i, n := 1, 2, 3", "duplicate-target"),
        ("let t = 0; t, t := 1, 2", "duplicate-target"),
        ("xs[0], xs[1 - 1] := 1, 2", "duplicate-target"),
        ("xs[i + 1], xs[i + 1] := 1, 2", "duplicate-target"),
        ("r.x, r.0 := 1, 2", "duplicate-target"),
        ("m[1], m[1] := 1, 2", "duplicate-target"),
        ("xs[0], xs := 1, [2]", "duplicate-target"),
        ("r, r.y := r, 2", "duplicate-target"),
        ("m := {1: 1, 2: 2, 3 - 2: 3}", "duplicate-key"),
        ("m := {n: 1, n: i}", "duplicate-key"),
        ("m := {K: 1, 7: 2}", "duplicate-key"),
        (r#"n := len({"tea": 1, "t\u{65}a": 2})"#, "duplicate-key"),
        ("n := len({A: 1, B(1): 2, B(1): 3})", "duplicate-key"),
        ("n := len({(1, n): 1, (1, n): 2})", "duplicate-key"),
        ("if false { n := xs[-1] }", "negative-index"),
        ("if false { xs[-2] := 1 }", "negative-index"),
        ("if false { s := s[-1] }", "negative-index"),
    ] {
        let items = format!("const K = 7 op f {{ {statement} }}");
        assert_eq!(told(&items, "code"), [code], "{statement}");
        assert_eq!(with_items(&items).run("run a.palg").status, 0, "{statement}");
    }
    for statement in [
        "xs[i], xs[n] := xs[n], xs[i]",
        "xs[0], xs[1], r.x, r.y, m[0] := 1, 2, 3, 4, 5",
        "i, xs[i] := 1, 2",
        "m := {n: 1, i: 1, -1: 1}; n := m[-1]",
        "n := len({K, 7}) + len([1, 1]) + len({B(1): 0, B(2): 0})",
    ] {
        assert_eq!(told(&format!("const K = 7 op f {{ {statement} }}"), "code"), [""; 0], "{statement}");
    }
}

#[test]
fn a_warning_stops_no_constant_override_or_input() {
    let folder = with_items(
        "const M = {1: 1, 1: 2}  fn g() -> Int = {0: 1, 0: 5}[0]
        input Map<Int, Int>  ini(given) { m := given }  output Int  fin = M[1] + m[1] + g()",
    );
    assert_eq!(folder.run("check a.palg").out.matches("warning[duplicate-key]").count(), 2);
    assert_eq!(folder.run("run a.palg --input '{1: 1, 2 - 1: 10}'").out, "17\n");
    assert_eq!(folder.run("run a.palg --input '{1: 10}' --const 'M={1: 1, 2 - 1: 100}'").out, "115\n");
}

#[test]
fn a_pattern_too_wide_to_search_is_warned_of_and_faults_where_it_fails() {
    let wide = |first: &str, rest: &str| format!("({first}{})", format!(", {rest}").repeat(7_000));
    let pattern = format!("({}, y)", wide("1", "1"));
    for form in [
        "op f { let PATTERN = VALUE; n := y }",
        "op f { for PATTERN in [VALUE] { n := y } }",
        "op f { n := sum(y for PATTERN in [VALUE]) }",
        "op f { n := { let PATTERN = VALUE; y } }",
        "input (WIDE, Int)  ini(PATTERN) { n := y }",
    ] {
        for (first, end) in [("1", "final"), ("2", "fault")] {
            let value = format!("({}, 5)", wide(first, "1"));
            let items = form.replace("PATTERN", &pattern).replace("VALUE", &value).replace("WIDE", &wide("Int", "Int"));
            let folder = with_items(&format!("{items} output Int fin = n"));
            assert_eq!(folder.run("check a.palg --json").json()["warnings"], serde_json::json!(["refutable-pattern"]));
            let ran = folder.feed("run a.palg --json", value + "\n").json();
            assert_eq!(ran["end"], end, "{form}");
            assert_eq!(ran["outputs"], serde_json::json!(if first == "1" { vec!["5"] } else { vec![] }), "{form}");
        }
    }
    let sure = format!(
        "enum One {{ Only(Int) }} op f {{ let {} = {} }}",
        wide("Only(y)", "Only(_)"),
        wide("Only(1)", "Only(1)")
    );
    assert_eq!(told(&sure, "code"), [""; 0]);
    assert_eq!(told("op f { let (1, y) = (n, n) }", "code"), ["type"]);
}

#[test]
fn each_of_these_slips_is_one_error_that_says_what_to_write() {
    for (items, advice) in [
        ("fn g(a: Integer) -> Int = { let b = a; b / 2 }", "`Int`"),
        ("input List<Strr> ini(a) { let b = a; s := b[0] }", "`Str`"),
        ("inptu Int\nini(a) { n := a }", "`input`"),
        ("op f { xs := [0] * 9 }", "repeat(0, n)"),
        ("op f { xs := n * [0] }", "repeat(0, n)"),
        ("op f { s := \"-\" * 9 }", "join(repeat("),
        ("pred p = xs[0:1] == xs", "xs[a..<b]"),
        ("op f { xs := xs[1..] }", "drop"),
        ("op f { xs := xs[..<1] }", "take"),
        ("op f { n := xs[1:][0] }", "take"),
        ("op f { let t = xs[:1]; xs := t }", "take"),
        ("op f { xs := xs[::-1] }", "reversed"),
        ("invariant grows = n' >= n", "old_x"),
        ("op f { n' = n + 1 }", "x := x + 1"),
        ("op f { if n' > n { n := 1 } }", "old_x"),
        ("invariant ok = forall x in xs: x > 0", "all(x > 0 for x in xs)"),
        ("invariant ok = forall(x > 0 for x in xs)", "all(x > 0 for x in xs)"),
        ("invariant ok = for all x in xs: x > 0", "all(x > 0 for x in xs)"),
        ("invariant ok = ∀x ∈ xs: x > 0", "all(x > 0 for x in xs)"),
        ("op f { if exists x in xs: x > 0 { n := 1 } }", "any(x > 0 for x in xs)"),
        ("invariant ok = ∃ x ∈ xs. x > 0", "any(x > 0 for x in xs)"),
        ("invariant ok = forall(x in xs, x > 0)", "all(x > 0 for x in xs)"),
        ("invariant ok = all(x in xs, x > 0)", "all(x > 0 for x in xs)"),
        ("invariant ok = any(xs, x -> x > 0)", "any(x > 0 for x in xs)"),
        ("op f { xs := filter(x -> x > 0, xs) }", "comprehension"),
        ("op f { xs := map(abs, xs) }", "comprehension"),
        ("op f { xs := sorted(xs, abs) }", ""),
        ("fn g(a: Vec<Int>) -> Int = a[0]", "`List<A>`"),
        ("input list<Int> ini(a) { xs := a }", "`List<A>`"),
        ("input List[Int] ini(a) { xs := a }", "`List<A>`"),
        ("op f { let t: [Int] = xs; xs := t }", "`List<A>`"),
        ("op f { n <- 1 }", ":="),
        ("op f { i := 1\n xs[0] <- 1 }", ":="),
        ("op f { let t <- 1; n := t }", "`=`"),
        ("op f { n := inf; i := -inf }", "no infinity"),
        ("op f { n := Infinity }", "no infinity"),
        ("op f { n := MAX_INT }", "no infinity"),
        ("op f { n := ∞ }", "no infinity"),
        ("const INF = 99 op f { n := inf }", "`INF`"),
        ("fn g(a: Int) -> Int = a op f { n := min(xs, key = g) }", "min((f(x), x) for x in xs).1"),
        ("op f { xs := sorted(xs, reverse = true) }", "reversed(sorted(xs))"),
        ("op f { n := max(xs, default = 0) }", "len(xs) == 0"),
        ("op f { xs := take(xs, n = 2) }", "keyword arguments"),
        ("invariant ok = all(x = 0 for x in xs)", "write `==` to compare"),
        ("op f { n := max(n,\n i i,\n n)\n i := 1 }", ""),
        ("op f { n := take(1, xs) }", ""),
        ("op f { xs := [true, 1, 2] }", ""),
        ("op f { n := match A { a => 1, A => 2, B(_) => 3 } }", "move it up"),
        ("op f { } graph { ini -> f -> done }", "op done"),
        ("op f { } graph { ini -> f@1; f@2 -> fin }", "`f@1 -> fin`"),
        ("op f { } op g { } graph { ini -> f g -> fin }", "`f -> fin`"),
        ("op f { } pred p = true graph { ini -> p -> no -> f -> fin; p -yes-> fin }", "`-no->`"),
    ] {
        let fixes = told(items, "fix");
        assert!(matches!(&fixes[..], [fix] if fix.contains(advice)), "{items}\n{fixes:?}");
    }
}

#[test]
fn slips_that_have_nothing_to_do_with_each_other_are_all_reported() {
    let items = "op f {\n n = 1\n i := true\n n := 1 +* 2\n s := unknown\n n := xs[0:1]\n}\nopp g { }\npred p = 1";
    assert_eq!(told(items, "code"), ["syntax", "type", "syntax", "name", "syntax", "syntax", "unused-symbol", "type"]);
}

#[test]
fn a_negative_index_is_told_how_to_count_from_the_end() {
    let ran = with_items("op f { n := xs[i - 2] }").run("run a.palg");
    assert!(ran.status == 1 && ran.errors.contains("`xs[len(xs) - 2]`"), "{ran:?}");
}

#[test]
fn the_vertex_that_a_hint_adds_does_nothing_and_is_new() {
    for (items, path, vertex, definition) in [
        ("", "ini", "skip", ""),
        ("", "ini -> skip -> skip@2", "skip@3", ""),
        ("op skip { n := n - 1 }", "ini -> skip", "idle", "op idle { }"),
        (
            "pred skip = true op idle { n := 1 }",
            "ini -> idle -> skip -no-> fin; skip -yes-> f@9",
            "idle2",
            "op idle2 { }",
        ),
    ] {
        let file =
            |choice: &str| format!("{items} pred p = true graph {{ {path} -> p -no-> fin; p -yes-> {choice} -> fin }}");
        let proviso = if definition.is_empty() { String::new() } else { format!(", and add `{definition}`") };
        let hint = format!("to choose after a test, write `p -yes-> {vertex} -> a | b`{proviso}");
        assert_eq!(told(&file("f@a | f@b"), "fix"), [hint]);
        let mended = with_items(&(file(&format!("{vertex} -> f@a | f@b")) + definition));
        assert_eq!(mended.run("run a.palg --choose f@a --json").json()["end"], "final");
    }
}

#[test]
fn an_invariant_has_its_truth_value_in_the_debugger_and_in_claims_and_none_in_a_step() {
    let items = "fn pick(a: Int, b: Bool) -> Int = if b { a } else { -a }
        op f { n := n + 1 }  pred more = n < 500
        invariant small at fin = all(pick(x, true) + n < 400 for x in xs)
        invariant stocked at fin = pick(m[n], true) > 0
        invariant i at fin = false
        graph { ini -> f -> more -yes-> f; more -no-> fin }";
    let folder = with_items(items);
    let typed =
        "step 2\nprint (small, stocked, i, [pick(7, small), pick(8, stocked)])\nwatch small\ncontinue\nprint n\n";
    let replies = folder.feed("repl a.palg --json", typed).lines();
    assert_eq!(replies[1]["value"], "(true, false, 0, [7, -8])");
    assert_eq!(replies[4]["value"], "398");
    assert!(folder.run("explore a.palg --find 'not small'").out.contains("398"));
    assert_eq!(told("invariant ok = true invariant too = ok", "code"), [""; 0]);
    assert_eq!(told("invariant ok = true fn too() -> Bool = ok  op f { if too() { } }", "code"), ["name"]);
}

#[test]
fn a_range_that_is_meant_to_count_down_is_warned_of() {
    let is_warned_of = |range: &str| {
        let source = format!("algorithm a const N = 4 input Int main(n) {{ for i in {range} {{ print(i) }} }}");
        let ran = Folder::new().write("a.palg", &source).run("check a.palg");
        assert_eq!(ran.status, 0, "{range}");
        ran.out.contains("warning[backward-range]")
    };
    for range in ["n..1", "n - 1..0", "n..<0", "n - 1..<-1", "N..1", "10..5"] {
        assert!(is_warned_of(range), "{range}");
    }
    for range in ["1..n", "reversed(1..n)", "n..9", "-n..0", "-n + 1..0", "-3..1", "0..<0", "N..3", "5..N"] {
        assert!(!is_warned_of(range), "{range}");
    }
}
