//! Parses a text again after a change, and keeps the items that are far from it.
//!
//! The parse of an item depends on its tokens, on those of its neighbours, on the rest of its last line, and on the
//! names of the procedures. It is kept if none of those has changed, or had an error.

use std::collections::VecDeque;
use std::ops::Range;

use super::ast::{File, Item};
use super::shift::Shift;
use super::statement::procedure_names;
use super::{Diagnostic, Lexed, Span, Token, lex_for_parsing, parse_tokens};

/// For the texts of one document, each after the one before.
#[derive(Default)]
pub struct Reparser {
    latest: Option<Parse>,
}

struct Parse {
    text: String,
    tokens: Vec<Token>,
    spans: Vec<Span>,
    procedures: Vec<String>,
    file: File,
}

/// An item that needs no parsing, with its place in the new text.
pub(super) struct Kept {
    pub tokens: Range<usize>,
    pub item: Item,
}

/// The bytes at both ends of the earlier text that the new one has too, and reads as the same tokens.
struct Unchanged {
    head: Range<u32>,
    tail: Range<u32>,
    /// How far the tail has moved.
    growth: i32,
}

impl Reparser {
    /// Gives what `parse_with_tokens` does.
    pub fn parse<'a>(&mut self, text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<(&File, Lexed<'a>)> {
        let earlier = self.latest.take();
        let mut errors = vec![];
        let parsed = lex_for_parsing(text, &mut errors).and_then(|lexed| {
            let procedures: Vec<String> = procedure_names(&lexed).map(String::from).collect();
            let earlier = earlier.filter(|earlier| earlier.procedures == procedures);
            let kept = earlier.map(|earlier| earlier.kept_in(&lexed)).unwrap_or_default();
            let file = parse_tokens(&lexed, kept, &mut errors)?;
            let (tokens, spans) = (lexed.tokens.clone(), lexed.spans.clone());
            Some((Parse { text: text.into(), tokens, spans, procedures, file }, lexed))
        });
        diagnostics.append(&mut errors);
        parsed.map(|(parse, lexed)| (&self.latest.insert(parse).file, lexed))
    }
}

impl Parse {
    /// In order.
    fn kept_in(self, new: &Lexed) -> VecDeque<Kept> {
        let Unchanged { head, tail, growth } = self.unchanged_in(new);
        let surroundings = self.sound_surroundings();
        let mut kept = VecDeque::new();
        for (mut item, surroundings) in self.file.items.into_iter().zip(surroundings) {
            match surroundings {
                Some(Span { end, .. }) if head.contains(&end) => {}
                Some(Span { start, .. }) if tail.contains(&start) => item.shift(growth),
                _ => continue,
            }
            kept.push_back(Kept { tokens: new.tokens_in(item.span), item });
        }
        kept
    }

    /// For each item, the text that its parse depends on, unless an item there is damaged.
    fn sound_surroundings(&self) -> Vec<Option<Span>> {
        let items = &self.file.items;
        let mut surroundings = Vec::with_capacity(items.len());
        let mut line_end = 0;
        for (index, item) in items.iter().enumerate() {
            let item_end = item.span.end as usize;
            if line_end < item_end {
                line_end = self.text[item_end..].find('\n').map_or(self.text.len(), |rest| item_end + rest);
            }
            let start = index.checked_sub(1).map_or(0, |previous| items[previous].span.start);
            let next_end = items.get(index + 1).map_or(self.text.len(), |next| next.span.end as usize);
            surroundings.push(Some(Span { start, end: next_end.max(line_end) as u32 }));
        }
        for damage in &self.file.damage {
            let first = items.partition_point(|item| item.span.end < damage.start);
            let after = items.partition_point(|item| item.span.start <= damage.end);
            surroundings[first.saturating_sub(1)..(after + 1).min(items.len())].fill(None);
        }
        surroundings
    }

    fn unchanged_in(&self, new: &Lexed) -> Unchanged {
        let length = self.text.len() as u32;
        let growth = new.text.len() as i32 - length as i32;
        let head_bytes = common_length(self.text.bytes(), new.text.bytes());
        let (old_rest, new_rest) = (&self.text.as_bytes()[head_bytes..], &new.text.as_bytes()[head_bytes..]);
        let tail_bytes = common_length(old_rest.iter().rev(), new_rest.iter().rev());

        // A quote can change how the same bytes are read, and so can what follows a token.
        let old_tokens = self.tokens.iter().zip(self.spans.iter().copied());
        let new_tokens = new.tokens.iter().zip(new.spans.iter().copied());
        let moved_tokens = old_tokens.clone().map(|(token, mut span)| {
            span.shift(growth);
            (token, span)
        });
        let head_tokens = common_length(old_tokens, new_tokens.clone());
        let tail_tokens = common_length(moved_tokens.rev(), new_tokens.rev());
        let head_end = self.spans[..head_tokens].last().map_or(0, |last| last.end);
        let tail_start = self.spans.get(self.spans.len() - tail_tokens).map_or(length, |first| first.start);
        // The first item must not pass for one that has the same neighbour before it.
        let tail_start = tail_start.max(length - tail_bytes as u32).max(1);
        Unchanged { head: 0..head_end.min(head_bytes as u32), tail: tail_start..length, growth }
    }
}

fn common_length<T: PartialEq>(left: impl Iterator<Item = T>, right: impl Iterator<Item = T>) -> usize {
    left.zip(right).take_while(|(left, right)| left == right).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{lex, parse_file};
    use crate::testing::{Random, seeds, texts_of_project};

    fn assert_parses_as_afresh(reparser: &mut Reparser, text: &str) {
        let (mut reported, mut expected) = (vec![], vec![]);
        let reparsed = reparser.parse(text, &mut reported).map(|(file, _)| file);
        assert!(reparsed == parse_file(text, &mut expected).as_ref(), "{text}");
        assert_eq!(reported, expected, "{text}");
    }

    /// Replaces a few bytes by a slip, or by a piece of the same text.
    fn changed(text: &str, random: &mut Random) -> String {
        const TYPED: [&str; 16] =
            ["", "", " ", "\n", "\"", "f\"{", "{", "}", "(", ")", "#", "/*", "proc ", ":=", "&&", "é"];
        let mut stretch = |most| {
            let start = text.floor_char_boundary(random.below(text.len() + 1));
            start..text.floor_char_boundary(start + random.below(most))
        };
        let (replaced, pasted) = (stretch(4), stretch(60));
        let new = if random.one_in(4) { &text[pasted] } else { random.of(&TYPED) };
        [&text[..replaced.start], new, &text[replaced.end..]].concat()
    }

    #[test]
    fn changes_and_their_undoing_give_the_trees_and_errors_of_a_fresh_parse() {
        let texts = texts_of_project();
        for mut random in seeds(1) {
            for text in &texts {
                let mut reparser = Reparser::default();
                let once = changed(text, &mut random);
                let twice = changed(&once, &mut random);
                for version in [text, &format!("# moved\n{text}"), text, &once, &twice, &once, text] {
                    assert_parses_as_afresh(&mut reparser, version);
                }
            }
        }
    }

    /// The first letters of the names of the constants that are kept.
    fn kept(before: &str, after: &str) -> String {
        let mut reparser = Reparser::default();
        reparser.parse(before, &mut vec![]).unwrap();
        let lexed = lex(after, &mut vec![]).unwrap();
        let kept = reparser.latest.unwrap().kept_in(&lexed);
        kept.iter().map(|kept| lexed.word(kept.tokens.start + 1)).collect()
    }

    #[test]
    fn only_the_items_around_a_change_or_an_error_are_parsed_again() {
        let text: String = ('A'..='I').map(|name| format!("const {name} = 1 + 2\n")).collect();
        assert_eq!(kept(&text, &text.replace("E = 1", "E = 100")), "ABCGHI");
        assert_eq!(kept(&text.replace("H = 1", "H = )"), &text.replace("H = 1", "H = 0")), "ABCDEF");
        assert_eq!(kept(&text, &text.replace("E = 1", "E = /*")), "ABC");
    }

    #[test]
    fn a_new_procedure_changes_how_a_distant_call_is_read() {
        let text =
            |name| format!("algorithm a\nmain {{ let x = 1 go() }}\nconst A = 1\nconst B = 2\nproc {name}() {{ }}\n");
        let mut reparser = Reparser::default();
        for name in ["go", "stop", "go"] {
            assert_parses_as_afresh(&mut reparser, &text(name));
        }
    }
}
