//! Past each limit there is a short refusal that names it, and just below it there is none.

use crate::program::Folder;

fn refused(text: String, verb: &str, which: &str) {
    let ran = Folder::new().write("a.palg", text).run(&format!("{verb} a.palg"));
    let told = ran.out + &ran.errors;
    assert!(told.len() < 2_000, "{told:.2000}");
    assert_eq!(ran.status, 1, "{told}");
    assert!(told.contains("limit") && told.contains(which), "{told}");
}

fn with_constant(expression: &str) -> String {
    format!("algorithm a const C = {expression} graph {{ ini -> fin }}")
}

fn chain(vertices: usize) -> String {
    format!(
        "algorithm a graph {{ ini -> {} fin }}",
        (2..vertices).map(|tag| format!("skip@{tag} -> ")).collect::<String>()
    )
}

#[test]
fn source() {
    refused(with_constant("1") + &" ".repeat(16 << 20), "check", "16 MiB");
    refused(chain(100_001), "check", "100,000 vertices");
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("-", ""),
        ("not ", ""),
        ("1 + ", ""),
        ("2 ** ", ""),
        ("", "[0]"),
        ("if true { 1 } else { ", "}"),
    ] {
        refused(with_constant(&format!("{}1{}", open.repeat(50_000), close.repeat(50_000))), "check", "1,000");
    }
}

#[test]
fn just_below() {
    let deep = [("(", ")"), ("[", "]"), ("1 + ", "")]
        .map(|(open, close)| with_constant(&format!("{}1{}", open.repeat(990), close.repeat(990))));
    for text in deep.into_iter().chain([chain(100_000), with_constant("2 ** (2 ** 24 - 1)")]) {
        assert_eq!(Folder::new().write("a.palg", text).run("run a.palg").out, "()\n");
    }
}

#[test]
fn values() {
    let running = |body: &str| {
        format!(
            "algorithm a state {{ n: Int, xs: List<Int>, all: List<List<Int>> }} op f {{ {body} }} graph {{ ini -> f -> fin }}"
        )
    };
    refused(running("n := 2 ** 2 ** 24"), "run", "2^24 bits");
    refused(running("xs := 0..50_000_000"), "run", "50 million");
    refused(running("xs := [0]; for _ in 1..30 { xs := xs ++ xs }"), "run", "50 million");
    refused(running("xs := 1..1_000_000; all := [xs for _ in 1..1000]"), "run", "1 GiB");
    refused(with_constant("{ let b = 3 ** 300_000; sum(len(str(b)) for _ in 1..10 ** 6) }"), "check", "constants");
    let doubled: String = (0..15).map(|n| format!("type T{} = (T{n}, T{n}) ", n + 1)).collect();
    let fields: String = (0..2_000).map(|n| format!("r{n}: T15, ")).collect();
    refused(with_constant(&format!("1 type T0 = Int {doubled} state {{ {fields} }}")), "check", "2 million");
    refused(with_constant("sum(1 for _ in 1..10 ** 12)"), "check", "constants");
}

#[test]
fn the_ends_of_range_types_share_one_budget() {
    let ends = "0..sum(1 for _ in 1..10 ** 12), ".repeat(500);
    refused(with_constant(&format!("1 state {{ a: ({ends}) }}")), "check", "ends of range types");
}

/// A cap on the address space holds only on Linux.
#[cfg(target_os = "linux")]
#[test]
fn a_large_source_runs_or_is_refused_under_a_cap_on_memory() {
    let capped_body = |body: String| {
        let folder = Folder::new();
        folder.write("a.palg", format!("algorithm a state {{ x: Int }} op f {{ {body} }} graph {{ ini -> f -> fin }}"));
        let script = r#"ulimit -v 600000 && exec "$0" run a.palg"#;
        let mut shell = std::process::Command::new("sh");
        let ran = shell.args(["-c", script, crate::program::PROGRAM]).current_dir(folder.path("")).output().unwrap();
        (ran.status.code(), String::from_utf8(ran.stderr).unwrap())
    };
    let capped = |statement: &str| capped_body(statement.repeat(2_000_000 / statement.len()));
    assert_eq!(capped("x := x + 1\n"), (Some(0), String::new()));
    assert_eq!(capped_body(format!("x := len([{}])", "[1],".repeat(500_000))), (Some(0), String::new()));
    let (status, told) = capped(&format!("x := {}x\n", "-".repeat(500)));
    assert!(status == Some(2) && told.contains("limit on this process's memory"), "{status:?} {told}");
}

#[test]
fn a_row_has_only_the_first_of_very_many_picks() {
    let folder = Folder::new();
    for (last, arguments) in [("skip", "run a.palg --seed 1 --trace"), ("assert false", "explore a.palg")] {
        folder.write("a.palg", format!("algorithm a main {{ atomic {{ for i in 1..300 {{ choose x in [1] }} either {{ {last} }} or {{ {last} }} }} }}"));
        let ran = folder.run(arguments);
        let told = ran.out + &ran.errors;
        assert!(told.contains("x=1 x=1") && told.lines().all(|line| line.len() < 600), "{told}");
    }
}

#[test]
fn errors_past_ten_thousand_are_left_out() {
    let text = format!(
        "algorithm a state {{ x: Int }} op f {{ {} }} graph {{ ini -> f -> fin }}",
        "x := true\n".repeat(30_000)
    );
    let ran = Folder::new().write("a.palg", text).run("check a.palg");
    assert!(ran.out.ends_with("a.palg: 10,001 errors\n"), "{}", ran.out);
}

#[test]
fn a_long_literal_has_its_elements_wherever_one_is_computed() {
    for place in [0, 1, 700, 1_499, 1_500] {
        let element = |index: usize| if index == place { format!("[x + {index}]") } else { format!("[{index}]") };
        let elements = (0..1_500).map(element).collect::<Vec<_>>().join(", ");
        let claim = format!("[{elements}] == [[n] for n in 0..<1500] and {{{elements}}} == {{[n] for n in 0..<1500}}");
        let text = format!("algorithm a output Bool state {{ x: Int }} fin = {claim} graph {{ ini -> fin }}");
        assert_eq!(Folder::new().write("a.palg", text).run("run a.palg").out, "true\n", "{place}");
    }
}

/// Runs a shell line, where `$0` is the program, with 4 GB of address space and a minute of processor time. The
/// refusal must have the status and the figure, and so must the manual's table.
#[cfg(target_os = "linux")]
fn refused_under_a_cap(text: &str, line: &str, status: i32, figure: &str) {
    let folder = Folder::new();
    folder.write("a", text);
    let script = format!("ulimit -v 4000000 && ulimit -t 60 && {line}");
    let mut shell = std::process::Command::new("sh");
    let ran = shell.args(["-c", &script, crate::program::PROGRAM]).current_dir(folder.path("")).output().unwrap();
    let told = String::from_utf8([ran.stdout, ran.stderr].concat()).unwrap();
    assert_eq!(ran.status.code(), Some(status), "{text:.200}\n{told:.2000}");
    assert!(told.contains(&format!("limit of {figure}")), "{text:.200}\n{told:.2000}");
    let (_, table) = include_str!("../../docs/language.md").split_once("\n## Limits\n").unwrap();
    assert!(table.contains(&figure.replace("a million", "1 million")), "{figure}");
}

#[cfg(target_os = "linux")]
#[test]
fn programs_and_processes_under_a_cap() {
    let doubling = |first: &str, next: fn(usize) -> String| first.to_owned() + &String::from_iter((0..40).map(next));
    let types = doubling("type T0 = Int ", |n| format!("type T{} = (T{n}, T{n}) ", n + 1));
    let claims = doubling("invariant i0 = x == 0 ", |n| format!("invariant i{} = i{n} and i{n} ", n + 1));
    let blocks = format!("main {{ {} skip {} }}", "if true { ".repeat(2_000), "} ".repeat(2_000));
    for (items, verb, figure) in [
        (&*blocks, "check", "1,000"),
        (&format!("{types} main {{ skip }}"), "check", "100,000"),
        (&format!("state {{ x: Int }} {claims} main {{ skip }}"), "check", "a million"),
        ("process P(i in 0..10_000) { skip }", "check", "10,000"),
        ("state { x: Int } property p = all(eventually(x == i) for i in 1..10 ** 6) main { skip }", "check", "200,000"),
        ("fn f(n: Int) -> Int = f(n + 1) + 1 main { print(f(0)) }", "run", "100,000"),
        ("enum L { N, C(L) } main { let t = N loop { t := C(t) } }", "run", "50,000"),
        ("proc p(n: Int) { p(n + 1) } main { p(0) }", "run", "2 million"),
        ("main { print(fixed(1.5, 10_001)) }", "run", "10,000"),
        ("main { let xs = repeat(0, 10 ** 12) }", "run", "50 million"),
        ("main { let xs = repeat(repeat(0, 10 ** 6), 10 ** 6) }", "run", "1 GiB"),
    ] {
        refused_under_a_cap(&format!("algorithm a {items}"), &format!(r#""$0" {verb} a"#), 1, figure);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn commands_under_a_cap() {
    let source = "algorithm a input 0..10 ** 7 main(x) { skip }";
    for (line, status, figure) in [
        (r#""$0" explore a"#, 2, "5 million"),
        (r#""$0" runs example:nim --length 40"#, 2, "5 million"),
        (r#""$0" runs example:ruin --list 1000001"#, 2, "a million"),
        (r#"yes | tr -d '\n' | "$0" run a"#, 2, "16 MiB"),
        (r#"printf 'Content-Length: 999999999999\r\n\r\n' | "$0" lsp"#, 1, "128 MiB"),
        (r#"printf 'Content-Length: 999999999999\r\n\r\n' | "$0" dap"#, 0, "128 MiB"),
    ] {
        refused_under_a_cap(source, line, status, figure);
    }
}
