//! The parser's error type. A parser fails at almost every token on its way to success, so a failure is a position
//! and a bit set, and words are found for it only when it is reported.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::{Diagnostic, Token};

pub type Tokens<'a> = &'a [Token];
pub type Extra = extra::Err<Failure>;
pub type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

pub struct Failure {
    /// The index of the token that did not fit.
    pub at: usize,
    expected: u128,
    /// Set when a rule matched but has something to say.
    pub complaint: Option<Box<Diagnostic>>,
}

impl Failure {
    pub fn expects(&self, token: Token) -> bool {
        self.expected >> token as u8 & 1 == 1
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure { at: 0, expected: 0, complaint: Some(Box::new(diagnostic)) }
    }
}

impl<'a> Error<'a, Tokens<'a>> for Failure {
    fn merge(mut self, other: Failure) -> Failure {
        self.expected |= other.expected;
        self
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token>> for Failure {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Failure
    where
        E: IntoIterator<Item = DefaultExpected<'a, Token>>,
    {
        let bit = |expected| if let DefaultExpected::Token(token) = expected { 1 << *token as u8 } else { 0 };
        Failure { at: span.start, expected: expected.into_iter().map(bit).fold(0, |a, b: u128| a | b), complaint: None }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, Token> for Failure {
    fn expected_found<E: IntoIterator<Item = Token>>(
        expected: E,
        _: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Failure {
        Failure {
            at: span.start,
            expected: expected.into_iter().fold(0, |bits, token| bits | 1 << token as u8),
            complaint: None,
        }
    }

    fn label_with(&mut self, label: Token) {
        self.expected = 1 << label as u8;
    }
}
