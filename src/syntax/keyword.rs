//! The words that mean something to the grammar in some places, and are names in others.

use super::{Lexed, Token as T};

/// Those that start a statement, beside the reserved ones.
pub const STATEMENT_WORDS: &[&str] =
    &["while", "loop", "break", "continue", "return", "skip", "assert", "await", "choose", "either", "atomic"];

/// Those that start an item.
pub const ITEM_WORDS: &[&str] = &[
    "algorithm",
    "input",
    "output",
    "state",
    "const",
    "type",
    "enum",
    "fn",
    "main",
    "proc",
    "process",
    "ini",
    "inp",
    "outp",
    "fin",
    "op",
    "pred",
    "graph",
    "invariant",
    "property",
    "fair",
    "strongly",
    "view",
];

/// Every word that the grammar knows, reserved or not. Some come twice.
pub fn words_of_language() -> impl Iterator<Item = &'static str> {
    let of_tokens = T::ALL.iter().filter(|&&token| token.is_reserved() || token.is_name() && token != T::Name);
    let others = ITEM_WORDS.iter().chain(STATEMENT_WORDS).chain(&["var", "where"]);
    of_tokens.map(|token| token.spelling()).chain(others.copied())
}

pub fn is_word_of_language(word: &str) -> bool {
    words_of_language().any(|known| known == word)
}

/// Whether what follows a word makes it the start of an assignment or of an edge, or a label.
pub fn is_used_as_name(lexed: &Lexed, at: usize) -> bool {
    matches!(lexed.token(at + 1), Some(T::Becomes | T::Colon | T::Arrow | T::Is | T::Comma | T::Dot | T::Tag))
}

/// Whether `process NAME` stands here, perhaps after `fair` or `strongly fair`.
pub fn starts_process(lexed: &Lexed, at: usize) -> bool {
    let skip = |at: usize, word| at + usize::from(lexed.word(at) == word);
    let word = skip(skip(at, "strongly"), "fair");
    lexed.word(word) == "process" && lexed.token(word + 1).is_some_and(T::is_name) && !lexed.starts_line(word + 1)
}

/// Whether to highlight a token of a single line as a word of the language.
pub fn is_keyword(line: &Lexed, at: usize) -> bool {
    let token = line.tokens[at];
    let next = line.token(at + 1);
    match line.word(at) {
        _ if token.is_reserved() => true,
        _ if token.starts_item() => at == 0,
        _ if token != T::Name || is_used_as_name(line, at) => false,
        "main" => at == 0 && matches!(next, Some(T::OpenBrace | T::OpenParen)),
        "proc" | "view" => at == 0 && next.is_some_and(T::is_name),
        "strongly" | "fair" | "process" if starts_process(line, 0) => {
            (0..at).all(|before| line.word(before) != "process")
        }
        "property" | "strongly" => at == 0 && next.is_some_and(T::is_name),
        "fair" => (at == 0 || at == 1 && line.word(0) == "strongly") && next.is_some_and(T::is_name),
        "var" => at > 0 && matches!(line.tokens[at - 1], T::OpenParen | T::Comma) && next.is_some_and(T::is_name),
        "where" => at > 0 && line.tokens[at - 1].ends_expression() && !matches!(line.word(at - 1), "choose" | "where"),
        word => STATEMENT_WORDS.contains(&word) && line.stands_apart(at),
    }
}

#[cfg(test)]
mod tests {
    use super::is_keyword;
    use crate::syntax::lex;

    #[test]
    fn a_word_is_a_keyword_only_where_it_acts_as_one() {
        for (line, expected) in [
            ("proc f(var x: Int, var: Int) { return x }", "proc var return"),
            ("main(x) { a: while loop { skip; break } }", "main while skip break"),
            ("  choose where in xs where where > 0", "choose in where"),
            ("while := main + proc; loop.x, skip := 1, 2", ""),
            ("state { await: Int, either: Bool }", "state"),
            ("view view = view", "view"),
            ("view := 1", ""),
            ("strongly fair process fair(process in c) { skip }", "strongly fair process in skip"),
            ("property fair = always(property)", "property"),
            ("strongly fair fair", "strongly fair"),
        ] {
            let lexed = lex(line, &mut vec![]).unwrap();
            let words = (0..lexed.tokens.len()).filter(|&at| is_keyword(&lexed, at)).map(|at| lexed.word(at));
            assert_eq!(words.collect::<Vec<_>>().join(" "), expected);
        }
    }
}
