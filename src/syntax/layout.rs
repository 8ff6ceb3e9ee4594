//! What indentation and braces say of a text that did not parse. The grammar itself heeds neither lines nor columns.

use std::ops::Range;

use super::{Lexed, Token as T};

/// How many tokens of a line are looked at. The cap keeps a text of one long line linear.
const LONGEST_LINE: usize = 200;

impl Lexed<'_> {
    /// The blanks before a token that starts its line.
    pub(super) fn indentation(&self, at: usize) -> Option<usize> {
        let before = &self.text[..self.spans.get(at)?.start as usize];
        self.starts_line(at).then(|| before.len() - before.trim_end_matches([' ', '\t']).len())
    }

    /// The tokens from `start` to the end of its line.
    pub(super) fn rest_of_line(&self, start: usize) -> Range<usize> {
        let last = start + LONGEST_LINE;
        start..(start + 1..last).find(|&at| self.starts_line(at)).unwrap_or(last)
    }

    /// Whether a statement would be expected to start at this token.
    pub(super) fn stands_apart(&self, at: usize) -> bool {
        self.starts_line(at) || matches!(self.tokens[at - 1], T::Semicolon | T::OpenBrace | T::CloseBrace | T::Colon)
    }

    /// Whether a token is in the body of a `main`, a `proc` or a process whose braces match.
    pub(super) fn is_enclosed(&self, at: usize) -> bool {
        let bodies = self.bodies.get_or_init(|| bodies_of_routines(self));
        bodies.get(bodies.partition_point(|body| body.end <= at)).is_some_and(|body| body.contains(&at))
    }

    /// The `{` among these tokens that most likely lacks its `}`: the first whose own is indented too little.
    pub(super) fn unclosed_brace(&self, tokens: Range<usize>) -> Option<usize> {
        struct Open {
            at: usize,
            indentation: usize,
        }
        let mut open: Vec<Open> = vec![];
        let mut suspect = None;
        let mut indentation = 0;
        for at in tokens {
            indentation = self.indentation(at).unwrap_or(indentation);
            match self.tokens[at] {
                T::OpenBrace => open.push(Open { at, indentation }),
                T::CloseBrace => {
                    let closed = open.pop().filter(|brace| indentation < brace.indentation);
                    suspect = suspect.or(closed.map(|brace| brace.at));
                }
                _ => {}
            }
        }
        open.last().map(|innermost| suspect.unwrap_or(innermost.at))
    }

    /// Whether these tokens have more `}` than `{`.
    pub(super) fn closes_too_much(&self, tokens: Range<usize>) -> bool {
        let count = |brace| self.tokens[tokens.clone()].iter().filter(|&&token| token == brace).count();
        count(T::CloseBrace) > count(T::OpenBrace)
    }
}

fn bodies_of_routines(lexed: &Lexed) -> Vec<Range<usize>> {
    let mut pairs = vec![];
    let mut start = 0;
    let mut depth = 0usize;
    let mut is_routine = false;
    for (at, &token) in lexed.tokens.iter().enumerate() {
        match token {
            T::OpenBrace => {
                start = if depth == 0 { at } else { start };
                depth += 1;
            }
            T::CloseBrace if depth > 0 => {
                depth -= 1;
                if depth == 0 && std::mem::take(&mut is_routine) {
                    pairs.push(start..at);
                }
            }
            T::Name if depth == 0 => is_routine |= matches!(lexed.word(at), "main" | "proc" | "process"),
            _ => {}
        }
    }
    pairs
}
