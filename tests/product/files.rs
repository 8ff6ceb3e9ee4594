//! Files and pipes as people have them.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::program::{Folder, Ran, command, files_in, in_project};

const SOURCE: &str = "algorithm café\ninput Str\noutput Str\nstate { größe: Str }\n\nini, inp(x) { größe := x ++ \"é\" }\n# é\noutp = größe\ngraph { ini | inp -> outp -> inp }\n";

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16 LE", wide(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
        ("UTF-16 BE", wide(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", wide(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace('\n', "\t\n\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("decomposed", text.replace('é', "e\u{301}").replace('ö', "o\u{308}").into()),
        ("blank lines", format!("\n{}", text.replace('\n', "\n\n")).into()),
        ("no last newline", text.trim_end().into()),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
    ]
}

#[test]
fn a_source_a_session_and_piped_input_give_the_same_result_however_they_are_saved() {
    let folder = Folder::new();
    let typed = "à b\né\n";
    let expected = "\"à bé\"\n\"éé\"\n";
    folder.write("my file.palg", SOURCE);
    assert_eq!(folder.feed("run 'my file.palg' --record 'my run.jsonl'", typed).out, expected);
    let check = |name: &str, ran: Ran| {
        assert_eq!(ran.status, 0, "{name}");
        assert_eq!(ran.out, expected, "{name}");
        assert_eq!(ran.errors.contains("Windows-1252"), name == "Windows-1252", "{name}");
    };
    for (name, source) in variants(SOURCE) {
        check(name, folder.write("other.palg", source).feed("run other.palg", typed));
    }
    for (name, input) in variants(typed) {
        check(name, folder.feed("run 'my file.palg'", input));
    }
    let replayed = folder.run("replay 'my run.jsonl' --json").json();
    assert_eq!(replayed["ok"], true);
    assert_eq!(replayed["outputs"], json!(["\"à bé\"", "\"éé\""]));
    for (name, session) in variants(&folder.read("my run.jsonl")) {
        folder.write("my run.jsonl", session);
        assert_eq!(folder.run("replay 'my run.jsonl' --json").json(), replayed, "{name}");
    }
}

#[test]
fn signs_pasted_from_papers_are_read_as_meant() {
    let text = "algorithm a output Str pred p = ¬(1 ≥ 2) ∧ (1 ≤ −1 ∨ 1 ≠ 2) ∧ 1 ∈ {1} fin = “yes” graph { ini → p −yes→ fin; p -no→ skip → skip }";
    assert_eq!(Folder::new().write("a.palg", text).run("run a.palg").out, "\"yes\"\n");
}

#[test]
fn a_sign_that_only_looks_right_is_told_what_to_type() {
    for (statement, fix) in [
        ("print(2 — 1)", "write `-`"),
        ("print(1…2)", "write `..`"),
        ("print(«a»)", "between double quotes"),
        ("print(1，2)", "type the plain one"),
        ("print(１)", "the plain digits 0 to 9"),
        ("```", "remove this line"),
    ] {
        let ran = Folder::new().write("a.palg", format!("algorithm a main {{ {statement} }}")).run("check a.palg");
        assert!(ran.status == 1 && ran.out.contains(fix), "{ran:?}");
    }
}

#[test]
fn an_answer_is_marked_though_an_editor_has_added_to_its_name() {
    let folder = Folder::new();
    let source = "algorithm a input Bool output Bool main(x) { return x }";
    folder.write("a.palg", source).write("b.PALG.txt", source).write("c.palg.rtf", r"{\rtf1}").write("notes.txt", "");
    let rows = folder.run("grade a.palg . --json").lines();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["verdict"])), ["same", "same", "invalid"]);
}

#[test]
fn what_is_no_source_is_named() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("folder.palg")).unwrap();
    folder.write("binary.palg", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0").write("empty.palg", "");
    folder.write("rich.palg", r"{\rtf1\ansi algorithm a}").write("word.palg", b"PK\x03\x04\x14\0\x06\0");
    for (name, cause) in [
        ("folder", "is a directory"),
        ("binary", "is a binary file"),
        ("empty", "is empty"),
        ("rich", "as plain text"),
        ("word", "as plain text"),
        ("nim", "`example:nim` is built in"),
    ] {
        let ran = folder.run(&format!("run {name}.palg --json"));
        assert!(ran.status == 2 && ran.json()["error"].as_str().unwrap().contains(cause), "{ran:?}");
    }
}

#[test]
fn run_answers_each_line_before_it_reads_the_next() {
    let folder = Folder::new();
    let mut child = command(&folder.path(""), "run example:average").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (given, mean) in [(4, "4"), (8, "6")] {
        writeln!(input, "{given}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), mean);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in [
        "run example:peterson --trace --seed 1",
        "examples",
        "completions zsh",
        "man",
        "--help",
        "runs example:nim --length 20 --odds --json",
    ] {
        let folder = Folder::new();
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(&folder.path(""), arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

/// Whole flags, so that `--input` is not found in `--inputs`.
fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-').filter(|word| word.starts_with("--"))
}

#[test]
fn help_completions_the_man_page_and_the_manual_know_every_flag() {
    let folder = Folder::new();
    let read = |page| std::fs::read_to_string(page).unwrap();
    let manual: String = files_in(&in_project("docs"), "md").into_iter().map(read).collect();
    let pages = ["completions bash", "man"].map(|arguments| folder.run(arguments).out.replace("\\-", "-"));
    for verb in ["", "repl", "run", "replay", "check", "runs", "explore", "compare", "grade", "export", "import", "fmt"]
    {
        let help = folder.run(&format!("{verb} --help")).out;
        assert!(help.contains("Example"), "{verb}");
        let flags = Vec::from_iter(help.lines().filter_map(|line| flags_in(line.split_whitespace().next()?).next()));
        assert!(flags.contains(&"--json"), "{verb}: {flags:?}");
        for flag in flags {
            for page in pages.iter().map(String::as_str).chain([&*manual]) {
                assert!(flags_in(page).any(|known| known == flag), "{flag} is not in\n{page:.200}");
            }
        }
    }
}

#[test]
fn short_forms_of_inputs() {
    for (ty, typed, read) in [
        ("(Int, Int)", "12, -18", "(12, -18)"),
        ("List<Int>", "3 1 2", "[3, 1, 2]"),
        ("List<List<Int>>", "[1]", "[[1]]"),
        ("(a: Str, b: Bool)", "word TRUE", "(a: \"word\", b: true)"),
        ("Str", "two words", "\"two words\""),
        ("Str", "", "\"\""),
        ("Key", "push(1 + 1)", "Push(2)"),
    ] {
        let text = format!(
            "algorithm a enum Key {{ Push(Int) }} input {ty} output {ty} state {{ v: {ty} }} ini(x) {{ v := x }} fin = v graph {{ ini -> fin }}"
        );
        assert_eq!(Folder::new().write("a.palg", text).run(&format!("run a.palg --input '{typed}'")).out.trim(), read);
    }
}
