//! The style, case by case, and what formatting keeps of any text.

use std::path::{Path, PathBuf};

use super::{WIDTH, format};
use crate::algorithm::{Algorithm, Rejected};
use crate::syntax::{Diagnostic, Source, Token, lex, parse_file, print};
use crate::testing::programs::{Allowed, Program};
use crate::testing::{Random, check};

fn formatted(text: &str) -> String {
    format(text).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"))
}

/// The tokens but for separators, and the comments among them.
fn words_and_comments(text: &str) -> Vec<String> {
    let lexed = lex(text, &mut vec![]).unwrap();
    let comments = |between: &str| -> Vec<String> {
        between.lines().filter_map(|line| Some(line[line.find('#')?..].trim_end().to_string())).collect()
    };
    let mut all = vec![];
    let mut end = 0;
    for (at, span) in lexed.spans.iter().enumerate() {
        all.extend(comments(&text[end.min(span.start as usize)..span.start as usize]));
        all.extend((!matches!(lexed.tokens[at], Token::Comma | Token::Semicolon)).then(|| lexed.word(at).into()));
        end = span.end as usize;
    }
    [all, comments(&text[end..])].concat()
}

/// The tree, printed without regard to the layout. `None` if the text does not parse.
fn tree(text: &str) -> Option<Vec<String>> {
    let mut diagnostics = vec![];
    let file = parse_file(text, &mut diagnostics).filter(|_| !diagnostics.iter().any(Diagnostic::is_error))?;
    Some(file.items.iter().map(|item| print::item(&item.kind)).collect())
}

/// The size of the graph, and the codes of the diagnostics.
fn verdict(text: &str) -> (Option<(usize, usize)>, Vec<&'static str>) {
    let codes = |diagnostics: &[Diagnostic]| diagnostics.iter().map(|each| each.code.name()).collect();
    match Algorithm::new(Source::new("", text.into()), &[]) {
        Ok(valid) => (Some((valid.graph.len(), valid.graph.edges().count())), codes(&valid.warnings)),
        Err(Rejected::Invalid(_, diagnostics)) => (None, codes(&diagnostics)),
        Err(Rejected::Override(_)) => unreachable!("nothing is overridden"),
    }
}

/// Gives the result.
fn assert_faithful(text: &str) -> String {
    let once = formatted(text);
    assert_eq!(formatted(&once), once, "a second pass of\n{text}");
    assert_eq!(words_and_comments(&once), words_and_comments(text), "{text}");
    assert_eq!(tree(&once), tree(text), "{text}");
    assert!(once.lines().all(|line| line == line.trim_end()) && !once.contains("\n\n\n"), "{once}");
    once
}

fn sources_in(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let within = |path: PathBuf| match std::fs::read_to_string(&path) {
        _ if path.is_dir() => sources_in(&path),
        Ok(text) if path.extension().is_some_and(|it| it == "palg") => vec![(path, text.replace("\r\n", "\n"))],
        _ => vec![],
    };
    paths.into_iter().flat_map(within).collect()
}

/// Each case of `style.txt` is a text, a line `---` and the result, or else a text that stays. A line `===` ends it.
fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("style.txt").split("===\n").map(|case| case.split_once("---\n").unwrap_or((case, case)))
}

/// With other white space between the tokens, of which one in `odds` gaps has a comment.
fn disturbed(text: &str, random: &mut Random, odds: usize) -> String {
    const SPACES: [&str; 8] = [" ", " ", " ", " ", " ", "\t ", "\n", "\n\n\n  "];
    const COMMENTS: [&str; 4] = ["#N\n", " # N, \"{\n\n", "\n# N\n", " # N\n\n\n  # and N \n\n"];
    let lexed = lex(text, &mut vec![]).unwrap();
    let mut result = String::new();
    let mut end = 0;
    let mut open_strings = 0;
    for (at, span) in lexed.spans.iter().enumerate().filter(|&(at, span)| at == 0 || lexed.spans[at - 1] != *span) {
        let between = &text[end..span.start as usize];
        result += between;
        if open_strings == 0 && random.one_in(odds) {
            result += &random.of(&COMMENTS).replace('N', &at.to_string());
        } else if open_strings == 0 && !between.is_empty() {
            result += random.of(&SPACES);
        }
        result += lexed.word(at);
        open_strings +=
            i32::from(lexed.tokens[at] == Token::FormatStart) - i32::from(lexed.tokens[at] == Token::FormatEnd);
        end = span.end as usize;
    }
    result + random.of(&["", "# the end", "\n\n# the end\n\n"])
}

#[test]
fn each_case_has_its_layout() {
    for (text, expected) in cases() {
        let result = assert_faithful(text);
        assert!(result == expected, "{text}gives\n{result}");
    }
}

#[test]
fn the_examples_are_formatted() {
    let examples = sources_in(Path::new("examples"));
    assert!(examples.len() > 40);
    for (path, text) in examples {
        assert!(formatted(&text) == text, "run `astep fmt {}`", path.display());
    }
}

#[test]
fn every_source_keeps_its_words_and_its_meaning() {
    let sources = ["tests", "benches"].into_iter().flat_map(|folder| sources_in(Path::new(folder)));
    let (parsing, others): (Vec<_>, Vec<_>) = sources.map(|(_, text)| text).partition(|text| tree(text).is_some());
    assert!(parsing.len() > 150 && others.len() > 3);
    parsing.iter().for_each(|text| assert_eq!(verdict(&assert_faithful(text)), verdict(text), "{text}"));
    others.iter().for_each(|text| assert!(format(text).is_err(), "{text}"));
}

#[test]
fn a_comment_may_stand_between_any_two_tokens() {
    let examples = sources_in(Path::new("examples")).into_iter().map(|(_, text)| text);
    let texts: Vec<String> = examples.chain(cases().map(|(text, _)| text.into())).collect();
    let mut tried = 0;
    check(3, |random| {
        for text in &texts {
            let odds = random.of(&[1, 4, 40]);
            let text = disturbed(text, random, odds);
            // The grammar heeds a few line ends.
            if tree(&text).is_some() {
                assert_faithful(&text);
                tried += 1;
            }
        }
    });
    assert!(tried > 2 * texts.len(), "{tried}");
}

#[test]
fn a_generated_program_keeps_its_meaning_and_fits() {
    check(20, |random| {
        let program =
            if random.one_in(4) { Program::random_graph(random) } else { Program::random(random, Allowed::ALL) };
        let result = assert_faithful(&program.text);
        assert_eq!(verdict(&result), verdict(&program.text));
        assert!(result.lines().all(|line| line.len() <= WIDTH || line.contains("f\"")), "{result}");
        let text = disturbed(&program.text, random, 20);
        if tree(&text).is_some() {
            assert_faithful(&text);
        }
    });
}

#[test]
fn line_ends_marks_and_odd_characters_stay() {
    for (text, expected) in [
        ("", ""),
        (" \n\n", ""),
        ("const A=1 #x\r\n\r\n\r\nconst B=2", "const A = 1  #x\r\n\r\nconst B = 2\r\n"),
        ("const A=1\rconst B=2\r", "const A = 1\rconst B = 2\r"),
        ("const A=1\r\nconst B=2\nconst C=3\r\n", "const A = 1\r\nconst B = 2\r\nconst C = 3\r\n"),
        ("\u{feff}const\u{a0}A=\"e\u{301}\u{a0}\"#\u{a0}!\n", "\u{feff}const A = \"e\u{301}\u{a0}\"  #\u{a0}!\n"),
    ] {
        assert_eq!(formatted(text), expected);
    }
}

#[test]
fn the_deepest_nesting_is_laid_out() {
    crate::stack::with_room(crate::limits::DEPTH, || {
        assert_faithful(&format!("const A = {}1{}", "f(10000, ".repeat(150), ")".repeat(150)));
    });
}
