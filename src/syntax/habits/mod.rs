//! What someone who knows another language, or mathematics, should write here.

mod formula;
mod function;
mod item;
mod process;
mod statement;

use std::ops::Range;

pub use formula::{ALWAYS, EVENTUALLY, LEADS_TO, NO_NEXT, instead_of_temporal_word};
pub use function::instead_of_function;
pub use item::is_foreign_definition;
pub use statement::goes_on_with_block;

use super::failure::Failure;
use super::keyword::is_used_as_name;
use super::{Code, Diagnostic, Lexed, Repair, Token as T};

/// How many tokens before a failure are searched for a word of another language.
const LOOK_BACK: usize = 12;
/// The same for the bracket that opens a call.
const LONGEST_CALL: usize = 200;

pub const FOR_ALL: &str = "write `all(x > 0 for x in xs)`";
pub const EXISTS: &str = "write `any(x > 0 for x in xs)`";
pub const NO_INFINITY: &str = "there is no infinity and no largest integer: use a bound that no value reaches, as in \
    `const BIG = 10 ** 9`, or `enum Distance { Finite(Nat), Infinite }`. The type without an upper end is `Nat`";

pub const BRACES: &str = "a body stands between `{` and `}`, as in `if x > 0 { … } else { … }`";
pub const CONDITIONAL: &str = "for one of two values, write `if c { a } else { b }`";
pub const NO_MATH: &str = "its functions are built in: write `sqrt(x)` or `pi`";
pub const LARGEST_REAL: &str = "the largest is about 1.8e308";

const SLICES: &str = "a slice is `xs[a..<b]`, with both ends. For one end, write `take(xs, n)` or `drop(xs, n)`";
const RANDOM: &str =
    "write `choose x in 1..6` as a statement of its own. Whoever runs it picks, or leaves it to chance";
const PRINT: &str = "write `print(x)`, or `write(x)` to stay on the line";
const READ: &str = "write `let s = read(\"Name? \")`, or for a number `let n: Int = read(\"How many? \")`";
const SWAP: &str = "write `a, b := b, a`";
const NO_NULL: &str =
    "compare with `==`. For a value that may be missing, define an enum such as `enum Maybe { None, Some(Int) }`";
const VAR_AT_CALL: &str = "`var` stands only in the heading of the `proc`: pass the local by its name alone";
const COLLECTIONS: &str = "the types of collections are written `List<A>`, `Set<A>` and `Map<K, V>`";

/// Words of other languages. They are legal names here, so they only explain an error that is there anyway.
const FOREIGN_WORDS: &[(&[&str], &str)] = &[
    (&["elif", "elsif", "elseif"], "write `else if`"),
    (&["then"], BRACES),
    (&["mod", "MOD"], "write `%`"),
    (&["AND", "OR", "NOT", "And", "Or", "Not"], "write it in lower case"),
    (&["is"], NO_NULL),
    (&["lambda"], "functions are no values: define a `fn`, or write a comprehension such as `[x + 1 for x in xs]`"),
    (&["div", "DIV"], "write `/`, which rounds down"),
    (&["forall", "Forall", "ForAll", "FORALL", "for_all", "every"], FOR_ALL),
    (&["exists", "Exists", "EXISTS", "exist", "some"], EXISTS),
];

/// A statement or an item that the parser skipped.
pub struct Unparsed {
    pub tokens: Range<usize>,
    /// The first token of the one before, if this is most likely the rest of that. Otherwise its own.
    pub lead: usize,
    pub level: Level,
}

/// Where something stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Item,
    /// In the body of `op`, `ini` or `inp`.
    Symbol,
    /// In that of a `main` or a `proc`.
    Program,
}

/// A failure, seen from the first token of a statement or an item.
#[derive(Clone, Copy)]
struct Site<'a> {
    lexed: &'a Lexed<'a>,
    failure: &'a Failure,
    start: usize,
}

impl<'a> Site<'a> {
    fn word(&self, offset: usize) -> &'a str {
        self.lexed.word(self.start + offset)
    }

    fn token(&self, offset: usize) -> Option<T> {
        self.lexed.token(self.start + offset)
    }

    /// The token that did not fit.
    fn found(&self) -> Option<T> {
        self.lexed.token(self.failure.at)
    }

    /// Its first line, up to a `{`.
    fn head(&self) -> Range<usize> {
        let line = self.lexed.rest_of_line(self.start);
        line.start..line.clone().find(|&at| self.lexed.token(at) == Some(T::OpenBrace)).unwrap_or(line.end)
    }

    fn head_has(&self, word: &str) -> bool {
        self.head().any(|at| self.lexed.word(at).eq_ignore_ascii_case(word))
    }

    fn blame_start(&self, message: &str, fix: &str) -> Option<Diagnostic> {
        Some(Diagnostic::new(Code::Syntax, self.lexed.spans[self.start], message).fix(fix))
    }

    /// Blames the token that did not fit, or the one before it if the line ends there.
    fn blame_found(&self, message: &str, fix: &str) -> Option<Diagnostic> {
        let at = self.failure.at;
        let blamed = if at > self.start && self.lexed.starts_line(at) { at - 1 } else { at };
        Some(Diagnostic::new(Code::Syntax, self.lexed.spans[blamed], message).fix(fix))
    }
}

fn no_such_word(lexed: &Lexed, at: usize, fix: &str) -> Diagnostic {
    let repair = Repair::of_foreign_word(lexed.word(at), lexed.spans[at]);
    Diagnostic::new(Code::Syntax, lexed.spans[at], format!("there is no `{}` here", lexed.word(at)))
        .fix(fix)
        .repair(repair)
}

/// The error for a statement or an item that is written as another language has it.
pub fn foreign_statement_or_item(failure: &Failure, unparsed: &Unparsed, lexed: &Lexed) -> Option<Diagnostic> {
    let own = Site { lexed, failure, start: unparsed.tokens.start };
    let lead = Site { start: unparsed.lead, ..own };
    match unparsed.level {
        Level::Item => formula::habit(own, lead, unparsed.tokens.clone())
            .or_else(|| item::habit(own, lead, unparsed.tokens.clone())),
        Level::Symbol | Level::Program => statement::habit(own, lead, unparsed.level),
    }
}

/// Blames the nearest word of another language, at the token `at` or shortly before it on its line.
pub fn foreign_word(lexed: &Lexed, at: usize) -> Option<Diagnostic> {
    let earliest = at.saturating_sub(LOOK_BACK);
    let line_start = (earliest..=at).rev().find(|&index| lexed.starts_line(index));
    // A failure at the start of a line has its cause above.
    let first = line_start.filter(|&start| start < at).unwrap_or(earliest);
    for index in (first..=at).rev() {
        let word = lexed.word(index);

        let is_defined = index > 0 && matches!(lexed.tokens[index - 1], T::Op | T::Pred | T::Fn | T::Arrow);
        if is_used_as_name(lexed, index) || is_defined || lexed.token(index) == Some(T::FormatText) {
            continue;
        }
        if let Some((_, fix)) = FOREIGN_WORDS.iter().find(|(words, _)| words.contains(&word)) {
            return Some(no_such_word(lexed, index, fix));
        }
    }
    None
}

/// What to write for a form that other languages have, if the failure is in one.
pub fn foreign_form(failure: &Failure, lexed: &Lexed) -> Option<String> {
    let at = failure.at;
    let before = at.checked_sub(1).map_or("", |index| lexed.word(index));
    let next = lexed.token(at + 1);
    let is_in_index = failure.expects(T::CloseBracket) || before == "[";
    if before == "." && at >= 2 && lexed.tokens[at - 2] == T::Integer {
        return Some("write a digit after the point, as in `2.0`".into());
    }
    let fix = match lexed.token(at)? {
        T::Less if next == Some(T::Minus) && failure.expects(T::Becomes) => "write `:=` to assign",
        T::Less if next == Some(T::Minus) && failure.expects(T::Is) => "write `=` to define",
        T::Less if next == Some(T::Minus) && failure.expects(T::In) => "write `for x in xs`",
        T::Less if next == Some(T::Minus) && failure.expects(T::Arrow) => "an edge points to the right: write `a -> b`",
        T::Colon if before == "[" && next == Some(T::Colon) => "a slice has no step: `reversed(xs)` turns a list round",
        T::Colon if is_in_index => SLICES,
        T::Through | T::Until if before == "[" => SLICES,
        T::CloseBracket if matches!(before, ".." | "..<") => SLICES,
        T::Is | T::Colon | T::Becomes if failure.expects(T::CloseParen) => {
            return keyword_argument(lexed, at.checked_sub(1)?);
        }
        T::Minus if next == Some(T::Minus) && failure.expects(T::Becomes) => "write it out, as in `x := x - 1`",
        T::Slash | T::Percent | T::Power | T::Join | T::Bar | T::Ampersand
            if next == Some(T::Is) && failure.expects(T::Becomes) =>
        {
            return Some(format!("write it out, as in `x := x {} y`", lexed.word(at)));
        }
        T::Join if failure.expects(T::AStatement) => "write it out, as in `x := x + 1`",
        T::Greater if before == "<" => "write `!=`",
        T::Else if failure.expects(T::OpenBrace) && !lexed.starts_line(at) => CONDITIONAL,
        T::If if failure.expects(T::AnOperator) && failure.expects(T::Comma) => CONDITIONAL,
        T::Name if before == "var" && failure.expects(T::CloseParen) => VAR_AT_CALL,
        T::Ampersand if matches!(before, "(" | ",") && failure.expects(T::AnExpression) => VAR_AT_CALL,
        _ if before == "choose" && failure.expects(T::AnOperator) => RANDOM,
        T::Name if let Some(fix) = function::without_brackets(before) => return Some(fix),
        T::For if matches!(lexed.word(at + 1), "all" | "each" | "every") => FOR_ALL,
        T::For if matches!(lexed.word(at + 1), "any" | "some") => EXISTS,
        T::Dot if before == ".." => "write `a..b`, with two points",
        T::Dot if next == Some(T::Integer) && !failure.expects(T::AnOperator) => {
            "write a digit before the point, as in `0.5`"
        }
        T::Real if failure.expects(T::AType) => "a range has integers for its ends; the type of fractions is `Real`",
        T::OpenParen if at >= 3 && matches!((lexed.word(at - 3), lexed.word(at - 2)), ("math" | "Math", ".")) => {
            NO_MATH
        }
        T::OpenParen if at >= 2 && lexed.tokens[at - 2] == T::Dot => return Some(function::instead_of_method(before)),
        T::Name if before == "all" => FOR_ALL,
        T::Name if before == "any" => EXISTS,
        T::Less if failure.expects(T::Through) && lexed.token(at.checked_sub(1)?) == Some(T::Name) => COLLECTIONS,
        _ if failure.expects(T::Through) && before == "]" && !failure.expects(T::Comma) => COLLECTIONS,
        _ => return None,
    };
    Some(fix.into())
}

/// What to write, if the token at `keyword` names an argument of a call.
fn keyword_argument(lexed: &Lexed, keyword: usize) -> Option<String> {
    let separator = lexed.token(keyword.checked_sub(1)?)?;
    if !lexed.tokens[keyword].is_name() || !matches!(separator, T::Comma | T::OpenParen) {
        return None;
    }
    let callee = callee_around(lexed, keyword)?;
    let instead = match (callee, lexed.word(keyword)) {
        // It is a comparison, as in `all(x = 0 for x in xs)`.
        ("all" | "any", _) => return None,
        ("min" | "max", "key") => format!("pair each element with its key, as in `{callee}((f(x), x) for x in xs).1`"),
        ("sorted", "key") => {
            "pair each element with its key, as in `[x for (_, x) in sorted((f(x), x) for x in xs)]`".into()
        }
        ("min" | "max", "default") => format!("write `if len(xs) == 0 {{ … }} else {{ {callee}(xs) }}`"),
        ("print", "end" | "sep") => "`write(a, b)` prints with no spaces and no line end".into(),
        ("sorted", "reverse") => "write `reversed(sorted(xs))`".into(),
        _ => "give the values in order, without names. To compare, write `==`".into(),
    };
    Some(format!("there are no keyword arguments: {instead}"))
}

/// The name before the innermost bracket around a token, if that is a round one.
fn callee_around<'a>(lexed: &Lexed<'a>, at: usize) -> Option<&'a str> {
    let mut closed = 0;
    for index in (at.saturating_sub(LONGEST_CALL)..at).rev() {
        let token = lexed.tokens[index];
        if token.closes() {
            closed += 1;
        } else if token.opens() && closed > 0 {
            closed -= 1;
        } else if token.opens() {
            let callee = index.checked_sub(1)?;
            return (token == T::OpenParen && lexed.tokens[callee] == T::Name).then(|| lexed.word(callee));
        }
    }
    None
}
