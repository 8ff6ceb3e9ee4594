//! Lines of styled text, measured in cells.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What a piece of text is. A front end picks the colour. `Written` and `Read` also have a sign in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// Of an item.
    Name,
    Written,
    Read,
    /// An index, an old value, a type, or why there is no value.
    Aside,
    /// Borders, and the edges of a tree.
    Frame,
    Bar,
    WrittenBar,
    ReadBar,
    /// A variable at the place that it indexes.
    Marker,
    /// The answer of a test.
    Answer,
    Bad,
    /// A value that the state no longer has.
    Past,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// It has no control characters.
    pub text: String,
    pub role: Role,
    /// The index in `Page::entries` of what it shows.
    pub item: Option<usize>,
    /// Of the text, as a line is measured each time that it grows.
    width: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub spans: Vec<Span>,
}

impl Span {
    fn new(text: String, role: Role, item: Option<usize>) -> Span {
        Span { width: text.width(), text, role, item }
    }

    pub fn width(&self) -> usize {
        self.width
    }
}

impl Line {
    pub fn of(text: impl AsRef<str>, role: Role) -> Line {
        let mut line = Line::default();
        line.push(text, role);
        line
    }

    pub fn width(&self) -> usize {
        self.spans.iter().map(Span::width).sum()
    }

    /// Without the spaces at its end.
    pub fn text(&self) -> String {
        self.spans.iter().map(|span| &*span.text).collect::<String>().trim_end_matches(' ').into()
    }

    pub(super) fn push(&mut self, text: impl AsRef<str>, role: Role) {
        self.push_span(Span::new(text.as_ref().into(), role, None));
    }

    fn push_span(&mut self, span: Span) {
        match self.spans.last_mut() {
            _ if span.text.is_empty() => {}
            Some(last) if last.role == span.role && last.item == span.item => {
                last.text += &span.text;
                // Other letters may join the one before them.
                last.width = if span.text.is_ascii() { last.width + span.width } else { last.text.width() };
            }
            _ => self.spans.push(span),
        }
    }

    pub(super) fn append(&mut self, other: &Line) {
        other.spans.iter().cloned().for_each(|span| self.push_span(span));
    }

    pub(super) fn pad_to(&mut self, column: usize) {
        self.push(" ".repeat(column.saturating_sub(self.width())), Role::Plain);
    }

    /// Adds text at a column, or at the end if the line is past that.
    pub(super) fn put(&mut self, column: usize, text: impl AsRef<str>, role: Role) {
        self.pad_to(column);
        self.push(text, role);
    }

    /// Says whose its spans are, where that is not yet known.
    pub(super) fn owned_by(mut self, item: usize) -> Line {
        for span in &mut self.spans {
            span.item.get_or_insert(item);
        }
        self
    }

    /// At most `width` cells, of which the last is `…` if any were cut.
    pub(super) fn cut(self, width: usize) -> Line {
        if self.width() <= width {
            return self;
        }
        let mut line = Line::default();
        let mut left = width;
        for span in self.spans {
            if span.width() >= left {
                line.spans.push(Span::new(cut(&format!("{}……", span.text), left), span.role, span.item));
                break;
            }
            left -= span.width();
            line.spans.push(span);
        }
        line
    }

    /// Breaks it at spaces, and inside words that are too long. Later lines are indented. There is at least one.
    pub(super) fn wrapped(&self, width: usize, indent: usize) -> Vec<Line> {
        let indent = indent.min(width / 2);
        let mut lines = vec![];
        let mut line = Line::default();
        let mut used = 0;
        for span in &self.spans {
            for word in span.text.split_inclusive(' ') {
                let word_width = word.trim_end().width();
                let fits_a_line = word_width + indent <= width;
                let mut piece = String::new();
                for (offset, c) in word.char_indices() {
                    let own_width = c.width().unwrap_or(0);
                    let needed = if offset == 0 && fits_a_line { word_width.max(own_width) } else { own_width };
                    if c != ' ' && used > indent && used + needed > width {
                        line.push_span(Span::new(std::mem::take(&mut piece), span.role, span.item));
                        lines.push(std::mem::replace(&mut line, Line::of(" ".repeat(indent), Role::Plain)));
                        used = indent;
                    }
                    if c != ' ' || used < width {
                        piece.push(c);
                    }
                    used += own_width;
                }
                line.push_span(Span::new(piece, span.role, span.item));
            }
        }
        lines.push(line);
        lines
    }
}

/// At most `width` cells, of which the last is `…` if any were cut.
pub(super) fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    } else if width == 0 {
        return String::new();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < width
    };
    let mut kept: String = text.chars().take_while(fits).collect();
    // Some sequences are wider than their characters are one by one.
    while kept.width() >= width {
        kept.pop();
    }
    kept + "…"
}

pub(super) fn widest(lines: &[Line]) -> usize {
    lines.iter().map(Line::width).fold(0, usize::max)
}
