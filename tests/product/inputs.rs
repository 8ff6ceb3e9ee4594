//! Nothing that is given is lost or misread in silence.

use crate::program::{Folder, Ran};

const ECHO: &str = "algorithm a input Str output Str state { line: Str }
    ini, inp(given) { line := given } outp = line graph { ini | inp -> outp -> inp }";

fn echoed(flags: &str, lines: &str) -> Ran {
    Folder::new().write("a.palg", ECHO).feed(&format!("run a.palg --json {flags}"), lines)
}

#[test]
fn losing_empty_lines_or_outer_spaces_is_told_once() {
    for (lines, warnings) in [("a\nb c\n", 0), ("a\n\nb\n", 1), (" a\n", 1), ("a\t\n\n  b\n\n", 1), ("a\r\nb\r\n", 0)] {
        let ran = echoed("", lines);
        assert_eq!(ran.errors.matches("--verbatim").count(), warnings, "{lines:?}: {ran:?}");
    }
    assert_eq!(Folder::new().feed("run example:collatz", "\n 6 \n").errors, "");
}

#[test]
fn verbatim_takes_each_line_as_it_is() {
    let ran = echoed("--verbatim", " a \n\n\"b\"\r\n1 + 1\n\tlast");
    assert_eq!(
        ran.json()["outputs"],
        serde_json::json!(["\" a \"", "\"\"", "\"\\\"b\\\"\"", "\"1 + 1\"", "\"\\tlast\""])
    );
    assert_eq!(ran.errors, "");
}

#[test]
fn an_answer_that_is_never_used_is_named() {
    let folder = Folder::new();
    folder.write("a.palg", "algorithm a op a {} op b {} graph { ini -> a | b -> fin }");
    for command in ["run", "repl"] {
        assert_eq!(folder.run(&format!("{command} a.palg --choose a")).errors, "");
        let ran = folder.run(&format!("{command} a.palg --choose a,b,2"));
        assert_eq!(ran.status, 0);
        assert!(ran.errors.contains("--choose: `b` and `2` were not used"), "{ran:?}");
    }
}

#[test]
fn a_session_opens_whatever_constant_it_was_written_with() {
    let folder = Folder::new();
    for (start, given, length) in [
        ("[1]", "1..300_000", "300000"),
        ("{1}", "{n for n in 1..100_000}", "100000"),
        ("{1: \"a\"}", "{n: str(-n) for n in 1..50_000}", "50000"),
    ] {
        folder
            .write("a.palg", format!("algorithm a const XS = {start} output Nat fin = len(XS) graph {{ ini -> fin }}"));
        let session = format!("{length}.jsonl");
        assert_eq!(folder.run(&format!("run a.palg --const 'XS={given}' --record {session}")).out.trim(), length);
        assert_eq!(folder.run(&format!("replay {session} --json")).json()["outputs"][0], length);
    }
}

/// What a program that prints its input says, given the text by `--input`, by a pipe, at a `read` and in the REPL.
fn told_everywhere(ty: &str, typed: &str) -> [String; 4] {
    let folder = Folder::new();
    folder.write("takes.palg", format!("algorithm a input {ty} main(x) {{ print(f\"<{{x}}>\") }}"));
    folder.write("reads.palg", format!("algorithm a main {{ let x: {ty} = read(); print(f\"<{{x}}>\") }}"));
    [
        folder.run(&format!("run takes.palg --input {}", shell_words::quote(typed))),
        folder.feed("run takes.palg", typed),
        folder.feed("run reads.palg", typed),
        folder.feed("repl takes.palg", format!("{typed}\ncontinue\n")),
    ]
    .map(|ran| ran.out + &ran.errors)
}

#[test]
fn a_number_reads_the_same_however_it_is_typed() {
    for (ty, value, spellings) in [
        (
            "Real",
            "2.5",
            &["2,5", "+2.5", "25E-1", " 2.5\u{a0}", "２．５", "２，５", "2。5", "٢٫٥", "२.५", "\u{202d}2.5\u{202c}"][..],
        ),
        ("Real", "-0.5", &["-.5", "-,5", "−0.5", "–0,5", "\u{2010}0.5", "－０．５", "-1 / 2.0", "- 0.5"]),
        ("Real", "5.0", &["5", "5.", "5,", "005"]),
        ("0..9", "5", &["+5", "５", "＋５", "۵", "\u{200e}5"]),
        ("List<Real>", "[1.0, 2.5]", &["1 2.5", "1,2.5", "１、２．５", "[+1., 2.5]"]),
        ("List<Real>", "[1.0, 2.0, 3.0]", &["1,2,3", "1, 2, 3"]),
    ] {
        for typed in spellings {
            for told in told_everywhere(ty, typed) {
                assert!(told.contains(&format!("<{value}>")), "{typed}: {told}");
            }
        }
    }
}

#[test]
fn a_number_that_is_not_clear_is_refused_with_what_to_type() {
    for (ty, fix, spellings) in [
        ("Real", "write `1.500` or `1500`", &["1,500", "１，５００"][..]),
        ("Real", "write `2.5` or `2 * 5`", &["2·5"]),
        ("Real", "as in `1500.5`", &["1 500", "1\u{202f}500,5", "1'500.5", "1’500", "1,500.5", "1.500.000", "2, 5"]),
        ("Real", "as in `a / 2.0`", &["1/2", "-3 / 4"]),
        ("Real", "write `70` alone", &["70 kg", "70kg", "$70", "70€", "70%", "\"70\""]),
        ("Int", "as in `1500`", &["2.5", "5.0", "1,500", "1.500", "1 500"]),
        ("0..9", "10 is outside 0..9", &["+10", "１０"]),
        ("List<Real>", "as in `2.5, 3.5`", &["2,5 3,5", "2,5, 3,5", "[2,5; 3]"]),
        ("List<Real>", "as in `a / 2.0`", &["1/2, 1/4"]),
        ("(Real, Real)", "as in `2.5, 3.5`", &["70,5 175", "70,5, 175"]),
    ] {
        for typed in spellings {
            for told in told_everywhere(ty, typed) {
                assert!(told.contains(fix), "{typed}: {told}");
            }
        }
    }
}

#[test]
fn a_fraction_for_a_real_constant_or_domain_is_not_taken_as_zero() {
    let folder = Folder::new();
    folder.write("a.palg", "algorithm a const P = 0.1 input Real output Real main(x) { return x + P }");
    assert_eq!(folder.run("run a.palg --input 1 --const P=０，５").out, "1.5\n");
    for arguments in ["run a.palg --input 1 --const P=1/2", "explore a.palg --inputs '[1/2, 1/4]'"] {
        let ran = folder.run(arguments);
        assert!(ran.status == 2 && ran.errors.contains("as in `a / 2.0`"), "{ran:?}");
    }
}
