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
    /// The `bit` of each token that would have fitted.
    expected: u128,
    /// Set when a rule matched but has something to say.
    pub complaint: Option<Box<Diagnostic>>,
}

const _: () = assert!(Token::ALL.len() <= u128::BITS as usize, "each token needs a bit");

fn bit(token: Token) -> u128 {
    1 << token as u8
}

impl Failure {
    /// One that adds nothing to what is expected at a token.
    pub fn at(token: usize) -> Failure {
        Failure { at: token, expected: 0, complaint: None }
    }

    pub fn expects(&self, token: Token) -> bool {
        self.expected & bit(token) != 0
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
        let mut bits = 0;
        for alternative in expected {
            if let DefaultExpected::Token(token) = alternative {
                bits |= bit(*token);
            }
        }
        Failure { at: span.start, expected: bits, complaint: None }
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
            expected: expected.into_iter().fold(0, |bits, token| bits | bit(token)),
            complaint: None,
        }
    }

    fn label_with(&mut self, label: Token) {
        self.expected = bit(label);
    }
}
