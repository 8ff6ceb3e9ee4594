//! Each misuse of a program, and each habit from another language, gets one error that says what to write.
//!
//! In the files of `advice/`, a line `= TEXT` says what the fix has in the cases below it. Each other line is a file
//! after its `algorithm` line, or with `! ` before it, a whole file. A line that starts with `|` goes on with the case.

use crate::program::Folder;

struct Case<'a> {
    advice: &'a str,
    text: String,
}

fn cases(list: &str) -> Vec<Case<'_>> {
    let mut cases: Vec<Case> = vec![];
    let mut advice = "";
    for line in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(text) = line.strip_prefix('=') {
            advice = text.trim();
        } else if let Some(more) = line.strip_prefix('|') {
            cases.last_mut().unwrap().text += &format!("{}\n", more.strip_prefix(' ').unwrap_or(more));
        } else if let Some(whole) = line.strip_prefix("! ") {
            cases.push(Case { advice, text: format!("{whole}\n") });
        } else {
            cases.push(Case { advice, text: format!("algorithm a\n{line}\n") });
        }
    }
    cases
}

fn assert_one_error_each(list: &str) {
    let folder = Folder::new();
    let mut wrong = String::new();
    for Case { advice, text } in cases(list) {
        let ran = folder.write("a.palg", &text).run("check a.palg");
        let fixes: Vec<&str> = ran.out.lines().filter(|line| line.contains("= help:")).collect();
        let is_advised = advice.is_empty() || fixes.iter().any(|fix| fix.contains(advice));
        let is_alone = ran.out.matches("error[").count() == 1 && !ran.out.contains("no run reaches");
        if ran.status != 1 || !is_alone || !is_advised {
            wrong += &format!("{text}should be told {advice:?}, and gets\n{}\n", ran.out);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn each_misuse_is_one_error_that_says_what_to_write() {
    assert_one_error_each(include_str!("advice/misuses.txt"));
}

#[test]
fn each_habit_is_one_error_that_says_what_to_write() {
    assert_one_error_each(include_str!("advice/habits.txt"));
}

#[test]
fn each_slip_with_processes_is_one_error_that_says_what_to_write() {
    assert_one_error_each(include_str!("advice/processes.txt"));
}

#[test]
fn each_formula_of_another_notation_is_one_error_that_says_what_to_write() {
    assert_one_error_each(include_str!("advice/properties.txt"));
}

#[test]
fn a_missing_brace_is_found_by_its_indentation() {
    let text = "algorithm a\nmain {\n  for i in 1..2 {\n    if i > 1 {\n      print(i)\n  }\n}\n";
    let out = Folder::new().write("a.palg", text).run("check a.palg").out;
    assert!(out.contains("if i > 1 {") && out.contains("this is not closed"), "{out}");
}

const WORDS: &[&str] = &[
    "main", "proc", "while", "loop", "choose", "either", "await", "atomic", "assert", "skip", "return", "break",
    "continue", "var", "where", "print", "write", "read", "ask", "process", "fair", "strongly", "ended",
];

/// Files of the first release, in which `W` is a name. Each gives 7.
const NAMED: &[&str] = &[
    "state { W: Int, n: Int }\nop f {\nW := 3\nn := W\nW, n := n, 4\nn, W := W, W + n\n}\nfin =\nW",
    "state { W: List<Int> = [0], n: Int }\nop f {\nn := 1\nW[0] := 3\nW\n[0] := W[0] + 4\n}\nfin = W[0]",
    "state { W: (W: Int, b: Int) }\nop f {\nW.W := 3\nW\n.b := 4\n}\nfin = W.W + W.b",
    "state { W: Bool, n: Int }\nop f {\nif\nW { n := 1 } else { n := 7 }\nW\n:= true\nmatch\nW { _ => { } }\n}\nfin = n",
    "state { n: Int }\nop f {\nlet W = 1\nW := 2\nfor W in [W] { n := W }\nW := 5; n := n + W\n}\nfin = n",
    "fn W(W: Int, x: Int) -> Int =\nW + x\nstate { n: Int }\nop f {\nn :=\nW(3, 4)\n}\nfin =\nW(n, 0)",
    "enum E {\nW(Int), B }\nstate { n: Int }\nop f { match\nW(7) {\nW(x) => { n := x }\nB => { } } }\nfin = n",
    "enum E { B,\nW }\nstate { n: Int }\nop f { match\nW {\nB => { }\nW => { n := 7 } } }\nfin = n",
    "type W = Int\nstate { n:\nW }\nop f { let x:\nW = 7\nn := x }\nfin = n",
    "const W = 7\nconst X =\nW\nop f { }\ninvariant W = X ==\nW\nfin = X",
    "pred W = true\nop f { }\nfin = 7\ninvariant i at\nW = true\ngraph {\nini ->\nW\nW -yes-> f@W -> fin\nW -no-> fin\n}",
    "state { n: Int }\nop W { n := 7 }\nfin = n\ngraph {\nini -> W\nW -> W@2\nW@2 -> fin\n}",
];

#[test]
fn no_word_of_programs_is_reserved() {
    for word in WORDS {
        for items in NAMED {
            let graph = if items.contains("graph") { "" } else { "graph { ini -> f -> fin }" };
            let text = format!("algorithm W\noutput Int\n{items}\n{graph}\n").replace('W', word);
            // `skip` has always been an operation.
            if text.contains("pred skip") {
                continue;
            }
            let folder = Folder::new();
            let ran = folder.write("a.palg", &text).run("run a.palg --record a.jsonl");
            assert_eq!(ran.out, "7\n", "{text}{}", ran.errors);
            assert_eq!(format_of(&folder), 1, "{text}");
        }
    }
}

fn format_of(folder: &Folder) -> u64 {
    let header: serde_json::Value = serde_json::from_str(folder.read("a.jsonl").lines().next().unwrap()).unwrap();
    header["astep_session"].as_u64().unwrap()
}

#[test]
fn an_optional_part_leaves_the_next_line_alone() {
    for body in [
        "let where = 0\nchoose x in [7]\nwhere := x\nprint(where)",
        "let where = [0]\nchoose x in [7] where x > 0\nwhere[0] := x\nprint(where[0])",
        "let where = 7\nchoose x in [where]\nwhere x == where\nprint(x)",
        "either { await false }\nor { print(7) }",
        "at: skip\ninput: let x = 7\noutput: skip\nstate: print(x)\nproc: skip\nwhile: skip\nreturn: skip",
        "let return = 3\nreturn := return + 4\nprint(return)\nreturn",
        "let (skip, break) = (0, 0)\nskip\nskip := 3\nloop {\nbreak := 4\nbreak\n}\nprint(skip + break)",
        "let while = 0\nwhile while < 7 { while := while + 1 }\nprint(while)",
        "let loop = true\nwhile loop { loop := false }\nif not loop { print(7) }",
        "let assert = true\nassert assert\nassert := false\nlet await = [true]\nawait await[0]\nawait [true][0]\nprint(7)",
        "let (main, proc, var) = (1, 2, 4)\nmain := main\nproc := proc\nvar := var\nprint(main + proc + var)",
        "let input = 3\nlet output = 4\ninput, output := output, input\nprint(input + output)",
    ] {
        let ran = Folder::new().write("a.palg", format!("algorithm a\nmain {{\n{body}\n}}\n")).run("run a.palg --json");
        assert_eq!(ran.status, 0, "{body}\n{}", ran.errors);
        assert_eq!(ran.json()["outputs"], serde_json::json!([r#""7\n""#]), "{body}");
    }
}

#[test]
fn each_new_statement_makes_a_session_of_format_2() {
    for statement in [
        "skip",
        "assert true",
        "await true",
        "choose x in [1]",
        "either { }",
        "atomic { }",
        "print()",
        "write(1)",
        "if false { for i in 1..2 { skip } }",
    ] {
        for item in ["op f { S }", "op f { } ini() { S }", "op f { } op unused { S }"] {
            let text = format!("algorithm a {} graph {{ ini -> f -> fin }}", item.replace('S', statement));
            let folder = Folder::new();
            assert_eq!(folder.write("a.palg", &text).run("run a.palg --record a.jsonl").status, 0, "{text}");
            assert_eq!(format_of(&folder), 2, "{text}");
        }
    }
}
