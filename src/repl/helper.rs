//! Completion, hints and colour for the line being typed.

use std::borrow::Cow;

use rustyline::Context;
use rustyline::highlight::{CmdKind, Highlighter};

use crate::console::paint;
use crate::debugger::{Tone, Verb, Vocabulary};

pub struct Helper {
    pub vocabulary: Vocabulary,
    pub has_colour: bool,
}

/// The text, and whether the right arrow accepts it.
pub struct Hint(String, bool);

impl rustyline::hint::Hint for Hint {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        self.1.then_some(&self.0)
    }
}

impl rustyline::completion::Completer for Helper {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.vocabulary.complete(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = Hint;

    /// Without colour a hint would look like typed text.
    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Hint> {
        let (text, completes) = (cursor == line.len() && self.has_colour).then(|| self.vocabulary.hint(line))??;
        Some(Hint(text, completes))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (word, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
        if self.has_colour && Verb::named(word).is_ok() {
            (paint(Tone::Event, word) + rest).into()
        } else {
            line.into()
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        paint(Tone::Faint, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.has_colour && kind != CmdKind::MoveCursor
    }
}

impl rustyline::validate::Validator for Helper {}

impl rustyline::Helper for Helper {}
