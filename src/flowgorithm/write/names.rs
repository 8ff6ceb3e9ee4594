//! A chart's names, changed only where a program could not have them.

use std::collections::HashSet;

use crate::syntax::text::normalise;
use crate::syntax::{STATEMENT_WORDS, Token, is_name_character};

/// The built-in functions that the converted text may call, and that a `proc` would hide.
const CALLED: &[&str] = &[
    "print", "write", "read", "ask", "str", "int", "real", "fixed", "floor", "ceil", "abs", "len", "chr", "ord",
    "repeat", "reversed", "sqrt", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "split", "join",
];

/// Those that are taken in one name space.
pub struct Names(HashSet<String>);

impl Names {
    pub fn for_variables() -> Names {
        let reserved = Token::ALL.iter().filter(|token| token.is_reserved()).map(|token| token.spelling());
        let others = STATEMENT_WORDS.iter().copied().chain(["_", "pi", "proc", "var", "where", "process"]);
        Names(reserved.chain(others).map(String::from).collect())
    }

    pub fn for_functions() -> Names {
        let mut names = Names::for_variables();
        names.0.extend(CALLED.iter().copied().chain(["main"]).map(String::from));
        names
    }

    /// The name itself if it is free. Flowgorithm allows no `_`, so that is how a changed name shows.
    pub fn add(&mut self, wanted: &str) -> String {
        let wanted = normalise(wanted);
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let mut candidates = [wanted.to_string(), format!("{wanted}_")].into_iter().chain(numbered);
        candidates.find(|name| self.0.insert(name.clone())).expect("the numbers do not end")
    }
}

/// A capitalised name in a `let` would be a variant. `Total`, `TOTAL` and `XMLText` become `total` and `xmlText`.
pub fn of_local(name: &str) -> String {
    let mut capitals = name.find(|c: char| !c.is_uppercase()).unwrap_or(name.len());
    if !name.contains(char::is_lowercase) {
        capitals = name.len();
    } else if name[capitals..].starts_with(char::is_lowercase)
        && let Some((last, _)) = name[..capitals].char_indices().skip(1).last()
    {
        capitals = last;
    }
    let lowered = name[..capitals].to_lowercase() + &name[capitals..];
    // Some capitals have no small letter.
    if lowered.starts_with(char::is_uppercase) { format!("_{lowered}") } else { lowered }
}

pub fn of_algorithm(title: &str, stem: &str) -> String {
    let as_name = |text: &str| {
        let text = normalise(text);
        text.split(|c| !is_name_character(c)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
    };
    let name = [title, stem].map(as_name).into_iter().find(|name| !name.is_empty()).unwrap_or("chart".into());
    let is_word = Token::spelled(&name).is_some() || name.starts_with(char::is_numeric);
    Names::for_variables().add(&if is_word { format!("chart_{name}") } else { name })
}
