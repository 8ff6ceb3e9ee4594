//! One slip gives one error: the examples, each with one token changed.

use std::ops::Range;

use crate::algorithm::{Algorithm, Form, Rejected};
use crate::syntax::{Diagnostic, Source, Token, lex};
use crate::testing::{Random, seeds};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Slip {
    Misspell,
    Drop,
    Double,
    SwapWithNext,
    WrongOperator,
    Foreign,
}

const SLIPS: [Slip; 6] =
    [Slip::Misspell, Slip::Drop, Slip::Double, Slip::SwapWithNext, Slip::WrongOperator, Slip::Foreign];
const OPERATORS: &[&str] =
    &["+", "-", "*", "/", "%", "++", "|", "&", "==", "!=", "<", ">", "and", "or", "in", "..", "=", ":=", "->"];
/// Each goes right after an operand.
const FOREIGN: &[&str] = &["'", "[0:1]", ".len()", "++", " ^ 2", " mod 2", "?", "\"", " && true"];

/// The texts that have a graph, or those that have none.
fn examples(form: Form) -> Vec<String> {
    let project = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["examples", "tests/cases", "tests/cases/programs", "examples/programs"]
        .map(|folder| std::fs::read_dir(project.join(folder)).unwrap());
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "palg"));
    paths.sort();
    let texts = paths.iter().map(|path| std::fs::read_to_string(path).unwrap());
    texts.filter(|text| Algorithm::of(text).form() == form).collect()
}

struct Edit {
    range: Range<usize>,
    replacement: String,
}

/// `None` if the slip cannot happen at that token.
fn edit(text: &str, slip: Slip, random: &mut Random) -> Option<Edit> {
    let lexed = lex(text, &mut vec![]).unwrap();
    let at = random.below(lexed.tokens.len() - 1);
    let token = lexed.tokens[at];
    let word = lexed.word(at);
    let mut range = lexed.spans[at].range();
    let replacement = match slip {
        Slip::Misspell if token.is_name() || token.is_reserved() => format!("{word}q"),
        Slip::Drop => " ".into(),
        Slip::Double => format!("{word} {word}"),
        Slip::SwapWithNext => {
            let next = lexed.spans[at + 1].range();
            let gap = &text[range.end..next.start];
            range.end = next.end;
            format!(" {} {gap}{word} ", lexed.word(at + 1))
        }
        Slip::WrongOperator if OPERATORS.contains(&word) => format!(" {} ", random.of(OPERATORS)),
        Slip::Foreign if token == Token::Name => format!("{word}{}", random.of(FOREIGN)),
        Slip::Misspell | Slip::WrongOperator | Slip::Foreign => return None,
    };
    Some(Edit { range, replacement })
}

fn errors_of(text: &str) -> Vec<Diagnostic> {
    match Algorithm::new(Source::new("slip.palg", text.into()), &[]) {
        Ok(_) => vec![],
        Err(Rejected::Invalid(_, all)) => all.into_iter().filter(Diagnostic::is_error).collect(),
        Err(other) => panic!("{other:?}"),
    }
}

/// How many of the files with a slip are refused, and with how many errors.
#[derive(Debug, Default, PartialEq)]
struct Tally {
    one_error: usize,
    several: usize,
}

/// Some slips leave a text that is wrong in several places whichever way it is read: another graph, as when the
/// vertex that starts a line is dropped, or a local of another type. So the rest is counted, and not ruled out.
#[test]
fn one_slip_gives_one_error() {
    const TRIES: usize = 3_000;
    let examples = examples(Form::Graph);
    let mut in_graph = Tally::default();
    let mut elsewhere = Tally::default();
    for mut random in seeds(TRIES as u64).take(TRIES) {
        let mut text = random.of(&examples);
        let slip = random.of(&SLIPS);
        let Some(Edit { range, replacement }) = edit(&text, slip, &mut random) else { continue };
        let is_in_graph = range.start > text.rfind("graph {").expect("each has a graph");
        text.replace_range(range, &replacement);
        let errors = errors_of(&text);
        let tally = if is_in_graph { &mut in_graph } else { &mut elsewhere };
        tally.one_error += usize::from(errors.len() == 1);
        if errors.len() > 1 {
            assert!(!matches!(slip, Slip::Misspell | Slip::Foreign), "{text}{errors:#?}");
            println!("{text}{errors:#?}");
            tally.several += 1;
        }
    }
    assert!(in_graph.one_error > 300 && elsewhere.one_error > 1_200, "{in_graph:?} {elsewhere:?}");
    assert_eq!((in_graph.several, elsewhere.several), (5, 2));
}

/// A slip may still leave a program that is wrong in several places, as when a local gets another type.
#[test]
fn one_slip_in_a_program_gives_one_error() {
    const TRIES: usize = 3_000;
    let examples = examples(Form::Main);
    let mut tally = Tally::default();
    for mut random in seeds(TRIES as u64).take(TRIES) {
        let mut text = random.of(&examples);
        let slip = random.of(&SLIPS);
        let Some(Edit { range, replacement }) = edit(&text, slip, &mut random) else { continue };
        text.replace_range(range, &replacement);
        let errors = errors_of(&text);
        tally.one_error += usize::from(errors.len() == 1);
        if errors.len() > 1 {
            assert!(!matches!(slip, Slip::Misspell | Slip::Foreign), "{text}{errors:#?}");
            println!("{text}{errors:#?}");
            tally.several += 1;
        }
    }
    assert!(tally.one_error > 1_500 && tally.several * 50 < tally.one_error, "{tally:?}");
}
