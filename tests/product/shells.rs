//! Completions in real shells, with a real Tab, and the man page in `man`. `.ci/run` installs those.

use std::process::Command;

use crate::program::Folder;
use crate::pty::{Pty, Size};

/// What is typed, and the arguments that the program then gets, between `|`.
const COMPLETIONS: &[(&str, &str)] = &[
    // Commands.
    ("expl\t", "explore"),
    ("--json expl\t", "--json|explore"),
    ("help expl\t", "help|explore"),
    ("examples\t", "examples"),
    // Flags.
    ("--no-r\t", "--no-record"),
    ("mine.palg --se\t", "mine.palg|--seed"),
    ("--choose run --max-st\t", "--choose|run|--max-states"),
    ("run --tr\t", "run|--trace"),
    ("--ascii run mine.palg --tr\t", "--ascii|run|mine.palg|--trace"),
    ("run example:nim --input 1 --inp\t", "run|example:nim|--input|1|--input"),
    ("compare mine.palg example:late --any\t", "compare|mine.palg|example:late|--any-map"),
    ("check --js\t", "check|--json"),
    // Values.
    ("export mine.palg --to mer\t", "export|mine.palg|--to|mermaid"),
    ("export --to=mer\t", "export|--to=mermaid"),
    ("export --to sv\t", "export|--to|svg"),
    ("compare a b --require iso\t", "compare|a|b|--require|isomorphic"),
    ("completions z\t", "completions|zsh"),
    ("examples col\t", "examples|collatz"),
    ("run --seed min\t", "run|--seed|min"),
    // Files.
    ("min\t", "mine.palg"),
    ("--seed 1 min\t", "--seed|1|mine.palg"),
    ("run \t", "run"),
    ("check \t", "check"),
    ("run a --record \t", "run|a|--record"),
    ("run a \t", "run|a"),
    ("mine.palg \t", "mine.palg"),
    ("repl min\t", "repl|mine.palg"),
    ("run --const N=3 --input -4 min\t", "run|--const|N=3|--input|-4|mine.palg"),
    ("runs --computational min\t", "runs|--computational|mine.palg"),
    ("explore two\t", "explore|two words.palg"),
    ("explore two\\ w\t", "explore|two words.palg"),
    ("explore 'two w\t", "explore|two words.palg"),
    ("explore exact\t", "explore|exact (1).palg"),
    ("export fol\tin\t", "export|folder one/inner.jsonl"),
    ("check a b min\t", "check|a|b|mine.palg"),
    ("compare example:early min\t", "compare|example:early|mine.palg"),
    ("replay a ./min\t", "replay|a|./mine.palg"),
    ("replay a --against two\t", "replay|a|--against|two words.palg"),
    ("run a --record fol\tin\t", "run|a|--record|folder one/inner.jsonl"),
    ("run a --record=two\t", "run|a|--record=two words.palg"),
    ("run ~/set\t", "run|.home/setup"),
    ("run a <min\t --tr\t", "run|a|--trace"),
    ("run < mine.palg two\t", "run|two words.palg"),
    // Examples.
    ("example:col\t", "example:collatz"),
    ("run example:\tcol\t", "run|example:collatz"),
    ("run 'example:col\t", "run|example:collatz"),
    ("run example:nim-\t", "run|example:nim-tour"),
    ("run example:two\t", "run|example:two"),
    ("compare example:early example:lat\t", "compare|example:early|example:late"),
    ("check a b example:col\t", "check|a|b|example:collatz"),
    ("replay a --against example:col\t", "replay|a|--against|example:collatz"),
    ("replay a --against=example:col\t", "replay|a|--against=example:collatz"),
    ("run a --record example:col\t", "run|a|--record|example:col"),
];

/// `setup` must load the script `~/_astep`, make `astep` print its arguments one a line into `~/got`, and set the
/// prompt to `ready> `.
fn check_completions(shell: &str, start: &str, setup: &str) {
    let folder = Folder::new();
    for inner in ["folder one", "examples", "svg"] {
        std::fs::create_dir(folder.path(inner)).unwrap();
    }
    for file in ["mine.palg", "two words.palg", "exact (1).palg", "folder one/inner.jsonl"] {
        folder.write(file, "");
    }
    std::fs::create_dir(folder.path(".home")).unwrap();
    folder.write(".home/_astep", folder.run(&format!("completions {shell}")).out).write(".home/setup", setup);
    let line = format!("HOME=\"$PWD/.home\" XDG_CONFIG_HOME= XDG_DATA_HOME= exec {start}");
    let mut pty = Pty::start(&folder.path(""), &line, Size { columns: 200, rows: 100 }, "vt100");
    pty.send("source .home/setup\n").see("ready>");

    let mut wrong = vec![];
    for (number, (typed, wanted)) in COMPLETIONS.iter().enumerate() {
        pty.send(&format!("astep {typed} ; printf 'done %s.\\n' {number}\n")).see(&format!("done {number}."));
        pty.until(|pty| pty.parser.screen().contents().trim_end().ends_with("ready>"));
        let got = folder.read(".home/got").lines().collect::<Vec<_>>().join("|");
        let got = got.replace(&folder.path("").display().to_string(), "");
        if got != *wanted {
            wrong.push(format!("{typed:?} gave {got:?}, not {wanted:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const RECORDER: &str = "astep() { printf '%s\\n' \"$@\" > ~/got; }; PS1='ready> '";

#[test]
#[ignore = "needs bash"]
fn reader_bash_completes() {
    check_completions("bash", "bash --norc", &format!("set -u; source ~/_astep; {RECORDER}"));
}

#[test]
#[ignore = "needs zsh"]
fn reader_zsh_completes_when_sourced() {
    check_completions("zsh", "zsh -f", &format!("autoload compinit; compinit -u -D; source ~/_astep; {RECORDER}"));
}

#[test]
#[ignore = "needs zsh"]
fn reader_zsh_completes_from_fpath() {
    check_completions("zsh", "zsh -f", &format!("fpath+=(~); autoload compinit; compinit -u -D; {RECORDER}"));
}

#[test]
#[ignore = "needs fish"]
fn reader_fish_completes() {
    let setup = "source ~/_astep; set fish_autosuggestion_enabled 0
        function astep; printf '%s\\n' $argv > ~/got; end
        function fish_prompt; printf 'ready> '; end";
    check_completions("fish", "fish --no-config", setup);
}

#[test]
fn synopses_show_the_values_of_flags() {
    let page = Folder::new().run("man").out;
    let text = ["\\fB", "\\fI", "\\fR", "\\"].iter().fold(page, |text, markup| text.replace(markup, ""));
    for synopsis in [
        "astep [--const NAME=EXPR]... [--input VALUE]... [--choose a,b,2]... [--seed N] [--record FILE] [--no-record]",
        "astep check [--const NAME=EXPR]... FILES...\n",
        "astep export --to FORMAT [--bodies]",
        "astep examples [NAME]\n",
    ] {
        assert!(text.contains(synopsis), "{synopsis}");
    }
}

#[test]
#[ignore = "needs man and groff"]
fn reader_man_shows_the_page_without_a_warning() {
    let folder = Folder::new();
    folder.write("astep.1", folder.run("man").out);
    let mut man = Command::new("man");
    man.args(["--warnings=w", "--local-file"]).arg(folder.path("astep.1")).env("MANWIDTH", "80");
    let output = man.env("LC_ALL", "C.UTF-8").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let shown = String::from_utf8(output.stdout).unwrap();
    for text in ["[--against FILE]", "printf 'input 6, 4\\ncontinue", "each symbol's body", "EXIT STATUS"] {
        assert!(shown.contains(text), "no `{text}` in\n{shown}");
    }
}
