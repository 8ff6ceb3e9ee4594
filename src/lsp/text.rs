//! A text as the editor has it: its lines and columns, and how they lie in the normalised text that is checked.

use serde::{Deserialize, Serialize};
use unicode_normalization::char::canonical_combining_class;

use crate::syntax::Span;
use crate::syntax::text::normalise;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The unit of a column.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|encoding| encoding.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    fn width(self, text: &str) -> usize {
        match self {
            Encoding::Utf16 if !text.is_ascii() => text.encode_utf16().count(),
            Encoding::Utf32 => text.chars().count(),
            Encoding::Utf8 | Encoding::Utf16 => text.len(),
        }
    }
}

/// The editor's own text. A line ends with `\n`, `\r\n` or `\r`.
#[derive(Clone)]
pub struct Lines {
    pub text: String,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl Lines {
    pub fn new(text: String, encoding: Encoding) -> Lines {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
        let starts = [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect();
        Lines { text, starts, encoding }
    }

    /// Without a range, all is replaced.
    pub fn replace(&mut self, range: Option<Range>, new: &str) {
        let [start, end] =
            range.map_or([0, self.text.len()], |range| [range.start, range.end].map(|end| self.offset(end)));
        self.text.replace_range(start.min(end)..start.max(end), new);
        *self = Lines::new(std::mem::take(&mut self.text), self.encoding);
    }

    /// What to replace, and with what, to get another text. It leaves out the lines at both ends that stay.
    pub fn change_to<'a>(&self, new: &'a str) -> Option<(Range, &'a str)> {
        fn alike<'l>(pairs: impl Iterator<Item = (&'l str, &'l str)>) -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
        }
        let start = alike(self.text.split_inclusive('\n').zip(new.split_inclusive('\n')));
        let (old_rest, new_rest) = (&self.text[start..], &new[start..]);
        let kept = alike(old_rest.split_inclusive('\n').rev().zip(new_rest.split_inclusive('\n').rev()));
        let range = Range { start: self.position(start), end: self.position(self.text.len() - kept) };
        (old_rest != new_rest).then(|| (range, &new_rest[..new_rest.len() - kept]))
    }

    /// A position past the end of its line, or of the text, means that end. One within a character means its start.
    fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line as usize) else { return self.text.len() };
        let end = self.starts.get(line as usize + 1).copied().unwrap_or(self.text.len());
        let line = self.text[start..end].trim_end_matches(['\r', '\n']);
        let mut column = 0;
        let passes = |&(at, c): &(usize, char)| {
            column += self.encoding.width(&line[at..at + c.len_utf8()]);
            column > character as usize
        };
        start + line.char_indices().find(passes).map_or(line.len(), |(at, _)| at)
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.starts[line]..self.text.floor_char_boundary(offset)];
        Position { line: line as u32, character: self.encoding.width(before) as u32 }
    }
}

/// One place in both texts.
#[derive(Clone, Copy, Default)]
struct Anchor {
    own: usize,
    normal: usize,
}

/// The editor's text beside the normalised one.
pub struct Text {
    pub lines: Lines,
    pub normal: String,
    /// The start, and the end of each stretch that normalising changes.
    anchors: Vec<Anchor>,
}

impl Text {
    pub fn new(lines: Lines) -> Text {
        let unmarked = lines.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&lines.text);
        let mut anchors = vec![Anchor { own: lines.text.len() - unmarked.len(), normal: 0 }];
        let mut here = anchors[0];
        let mut normal = String::with_capacity(unmarked.len());
        for line in unmarked.split_inclusive('\n') {
            let normal_line = normalise(line);
            normal += &normal_line;
            if normal_line == line {
                here = Anchor { own: here.own + line.len(), normal: normal.len() };
                continue;
            }
            for stretch in independent_stretches(line) {
                let length = normalise(stretch).len();
                here = Anchor { own: here.own + stretch.len(), normal: here.normal + length };
                anchors.extend((length != stretch.len()).then_some(here));
            }
        }
        Text { lines, normal, anchors }
    }

    /// A boundary of characters in the normalised text.
    pub fn byte(&self, position: Position) -> u32 {
        let own = self.lines.offset(position);
        let next = self.anchors.partition_point(|anchor| anchor.own <= own);
        let Some(last) = self.anchors[..next].last() else { return 0 };
        let limit = self.anchors.get(next).map_or(usize::MAX, |anchor| anchor.normal);
        self.normal.floor_char_boundary((last.normal + own - last.own).min(limit)) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        Span { start: self.byte(range.start), end: self.byte(range.end) }
    }

    fn position(&self, byte: u32) -> Position {
        let last = self.anchors[self.anchors.partition_point(|anchor| anchor.normal <= byte as usize) - 1];
        self.lines.position(last.own + byte as usize - last.normal)
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    /// New text, with the line ends that this one has.
    pub fn in_kind(&self, new: &str) -> String {
        let has_crlf = self.lines.starts.get(1).is_some_and(|&second| self.lines.text[..second].ends_with("\r\n"));
        if has_crlf { new.replace('\n', "\r\n") } else { new.into() }
    }
}

/// The shortest pieces that normalise apart as they do together.
fn independent_stretches(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let starts_anew = |&(at, c): &(usize, char)| {
            let end = at + c.len_utf8();
            let is_apart =
                || normalise(&text[..end]) == format!("{}{}", normalise(&text[..at]), normalise(&text[at..end]));
            if c.is_ascii() { !text[..end].ends_with("\r\n") } else { canonical_combining_class(c) == 0 && is_apart() }
        };
        let stretch;
        (stretch, text) = text.split_at(text.char_indices().skip(1).find(starts_anew).map_or(text.len(), |(at, _)| at));
        Some(stretch).filter(|stretch| !stretch.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_letter_keeps_its_place_whatever_normalising_does_around_it() {
        let own = "\u{feff}a e\u{301}b\u{a0}c\r\n😀d \u{2126}f\r\u{1112}\u{1161}\u{11ab}g \u{958}h\n\r\ni";
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let text = Text::new(Lines::new(own.into(), encoding));
            assert_eq!(text.normal, crate::syntax::text::decode(own.as_bytes()).text);
            for (letter, line) in "abcdfghi".chars().zip([0, 0, 0, 1, 1, 2, 2, 4]) {
                let before = own[..own.find(letter).unwrap()].rsplit(['\r', '\n']).next().unwrap();
                let position = Position { line, character: encoding.width(before) as u32 };
                let byte = text.normal.find(letter).unwrap() as u32;
                assert_eq!((text.position(byte), text.byte(position)), (position, byte), "{letter}");
            }
            for (line, character) in (0..7).flat_map(|line| (0..20).map(move |character| (line, character))) {
                assert!(text.normal.is_char_boundary(text.byte(Position { line, character }) as usize));
            }
        }
    }

    #[test]
    fn a_change_past_an_end_is_made_at_that_end() {
        let mut lines = Lines::new("a😀b\r\nc".into(), Encoding::Utf16);
        for (line, character, new) in [(0, 3, "1"), (0, 99, "2"), (9, 0, "3"), (0, 2, "4")] {
            let position = Position { line, character };
            lines.replace(Some(Range { start: position, end: position }), new);
        }
        assert_eq!(lines.text, "a4😀1b2\r\nc3");
    }
}
