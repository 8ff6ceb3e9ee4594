//! A text as its words, each with what stands before it.

use crate::syntax::print::Line;
use crate::syntax::{Lexed, Span, Token as T};

/// A token that is no comma or semicolon, or a whole f-string.
pub struct Word<'a> {
    pub text: &'a str,
    pub token: T,
    pub span: Span,
    pub gap: Gap,
}

/// What stands between a word and the one before it.
#[derive(Default)]
pub struct Gap {
    pub has_comma: bool,
    pub has_line_end: bool,
    /// The comment on the line of the word before.
    pub trailing: Option<Line>,
    /// Whole lines, of which no two in a row are empty.
    pub lines: Vec<Line>,
}

impl Gap {
    pub fn has_comment(&self) -> bool {
        self.trailing.is_some() || self.lines.iter().any(|line| *line != Line::Empty)
    }

    /// Takes in the text between two tokens.
    fn add(&mut self, between: &str) {
        for (number, line) in between.split_inclusive('\n').enumerate() {
            let is_whole = number > 0 && line.ends_with('\n');
            match line.split_once('#').map(|(_, comment)| Line::Comment(comment.trim_end().into())) {
                Some(comment) if self.has_line_end => self.lines.push(comment),
                Some(comment) => self.trailing = Some(comment),
                None if is_whole && self.lines.last() != Some(&Line::Empty) => self.lines.push(Line::Empty),
                None => {}
            }
            self.has_line_end |= line.ends_with('\n');
        }
    }
}

/// Of a text without errors. An empty word follows the last, for the comments at the end.
pub fn of<'a>(lexed: &Lexed<'a>) -> Vec<Word<'a>> {
    let text = lexed.text;
    let mut words: Vec<Word> = vec![];
    let mut gap = Gap { has_line_end: true, ..Gap::default() };
    let mut end = 0;
    let mut open_strings = 0;
    for (&token, &span) in lexed.tokens.iter().zip(&lexed.spans) {
        // The two tokens of `∉` have one span.
        if let Some(word) = words.last_mut().filter(|word| open_strings > 0 || word.span == span) {
            word.span.end = span.end;
            word.text = &text[word.span.range()];
        } else {
            gap.add(&text[end..span.start as usize]);
            match token {
                T::Comma => gap.has_comma = true,
                T::Semicolon => {}
                T::FormatStart => words.push(Word { text: "", token: T::String, span, gap: std::mem::take(&mut gap) }),
                _ => words.push(Word { text: &text[span.range()], token, span, gap: std::mem::take(&mut gap) }),
            }
        }
        open_strings += i32::from(token == T::FormatStart) - i32::from(token == T::FormatEnd);
        end = span.end as usize;
    }
    gap.add(&text[end..]);
    let span = Span { start: text.len() as u32, end: text.len() as u32 };
    words.push(Word { text: "", token: T::Invalid, span, gap });
    words
}

/// For each bracket, the index of the one that matches it. Any other word has its own.
pub fn partners(words: &[Word]) -> Vec<usize> {
    let mut partners: Vec<usize> = (0..words.len()).collect();
    let mut open = vec![];
    for (at, word) in words.iter().enumerate() {
        if word.token.opens() {
            open.push(at);
        } else if word.token.closes() {
            partners.swap(at, open.pop().expect("the text has parsed"));
        }
    }
    partners
}
