//! Writes the lines that a set of breaks gives.

use unicode_width::UnicodeWidthStr;

use super::breaks::Breaks;
use super::outline::{Brackets, Branching, Chain, Column, Group, GroupId, GroupKind, Role, Separator, Spacing};
use super::{Document, INDENT};
use crate::syntax::Token as T;
use crate::syntax::print::Line;

pub struct Page {
    pub rows: Vec<Row>,
    /// The column at which each word starts.
    pub columns: Vec<usize>,
}

#[derive(Default)]
pub struct Row {
    /// Empty for a blank line, and for a comment that has the line to itself.
    pub words: std::ops::Range<usize>,
    /// With its indentation.
    pub text: String,
    pub width: usize,
    pub trailing: Option<String>,
    /// Where the text may be padded, in bytes.
    pub tab: Option<(Column, usize)>,
}

impl Row {
    fn indented(by: usize) -> Row {
        Row { text: " ".repeat(by), width: by, ..Row::default() }
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        self.width += text.width();
    }
}

struct Writer<'a> {
    document: &'a Document<'a>,
    breaks: &'a Breaks,
    page: Page,
    /// For each word so far, the column from which the lines that continue it are indented.
    margins: Vec<usize>,
    /// For each group, whether a line starts at one of its points.
    is_broken: typed_index_collections::TiVec<GroupId, bool>,
}

pub fn write(document: &Document, breaks: &Breaks) -> Page {
    let is_broken = document.outline.groups.iter().map(|group| breaks.any(&group.points)).collect();
    let mut writer =
        Writer { document, breaks, page: Page { rows: vec![], columns: vec![] }, margins: vec![], is_broken };
    (0..document.words.len()).for_each(|at| writer.word(at));
    // That of the word which ends the text.
    writer.page.rows.pop();
    writer.page
}

impl Writer<'_> {
    fn word(&mut self, at: usize) {
        let word = &self.document.words[at];
        let joint = &self.document.outline.joints[at];
        let starts_line = self.breaks.at(at);
        if let Some(row) = self.page.rows.last_mut() {
            row.push(match joint.separator {
                Separator::Always(sign) => sign.spelling(),
                Separator::WithinLine(sign) if !starts_line => sign.spelling(),
                Separator::Trailing if starts_line => ",",
                Separator::None | Separator::WithinLine(_) | Separator::Trailing => "",
            });
            row.trailing = word.gap.trailing.as_ref().map(Line::text);
        }
        if starts_line {
            let indentation = self.indentation(at);
            self.lines_before(at, indentation);
            self.page.rows.push(Row { words: at..at, ..Row::indented(indentation) });
        }
        let margin = if starts_line { None } else { self.margin_within_line(at) };
        let row = self.page.rows.last_mut().expect("the first word starts a line");
        if let Some(tab) = joint.tab
            && row.words.start == tab.first
            && !starts_line
            && (self.document.words[tab.first].token == T::State
                || (at..=tab.last).all(|next| !self.breaks.at(next)) && self.breaks.at(tab.last + 1))
        {
            row.tab = Some((tab.column, row.text.len()));
        }
        if !starts_line && joint.spacing == Spacing::Space {
            row.push(" ");
        }
        self.margins.push(margin.unwrap_or(row.width));
        self.page.columns.push(row.width);
        row.push(word.text);
        row.words.end = at + 1;
    }

    /// `None` for the word's own column: elements that start on the line of their bracket hang from the first.
    fn margin_within_line(&self, at: usize) -> Option<usize> {
        match self.document.outline.joints[at].role {
            Role::Point(id) if self.is_broken[id] => match &self.document.outline.groups[id] {
                Group { kind: GroupKind::Brackets(_), first, .. } if at == first + 1 => None,
                Group { kind: GroupKind::Brackets(_), first, last, .. } if at == *last => Some(self.margins[*first]),
                _ => Some(self.margins[at - 1]),
            },
            _ => Some(self.margins[at - 1]),
        }
    }

    /// Comments, and the blank lines that stand between two items, statements or elements.
    fn lines_before(&mut self, at: usize, mut indentation: usize) {
        let Document { words, outline } = self.document;
        let brackets = outline.group_at(at).filter(|group| matches!(group.kind, GroupKind::Brackets(_)));
        let is_closing = brackets.is_some_and(|group| at == group.last);
        let mut lines = &words[at].gap.lines[..];
        if at == 0 || brackets.is_some_and(|group| at == group.first + 1) {
            lines = lines.strip_prefix(&[Line::Empty]).unwrap_or(lines);
        }
        if is_closing || at + 1 == words.len() {
            lines = lines.strip_suffix(&[Line::Empty]).unwrap_or(lines);
        }
        if is_closing {
            indentation += INDENT;
        }
        let keeps_blanks = outline.joints[at].role == Role::Item || brackets.is_some();
        for line in lines {
            let mut row = Row::indented(if *line == Line::Empty { 0 } else { indentation });
            row.push(&line.text());
            self.page.rows.extend((keeps_blanks || *line != Line::Empty).then_some(row));
        }
    }

    /// Of a word that starts a line.
    fn indentation(&self, at: usize) -> usize {
        let Document { words, outline } = self.document;
        let id = match outline.joints[at].role {
            Role::Item => return 0,
            Role::Fixed if words[at].token == T::OpenBrace => return self.margins[outline.joints[at].unit],
            Role::Fixed => return self.margins[outline.joints[at].unit] + INDENT,
            Role::Point(id) => id,
        };
        let group = &outline.groups[id];
        let margin = self.margins[group.anchor];
        match &group.kind {
            GroupKind::Brackets(_) if at == group.last => margin,
            GroupKind::Brackets(_) if !self.breaks.is_open(group.first) => self.page.columns[group.first + 1],
            GroupKind::Branches { of: Branching::Expression, .. } if !self.breaks.at(group.first) => margin + INDENT,
            GroupKind::Branches { .. } => margin,
            GroupKind::Brackets(_) | GroupKind::Definition => margin + INDENT,
            GroupKind::Chain(chain) => self.of_chain(chain, group.first),
        }
    }

    fn of_chain(&self, chain: &Chain, first: usize) -> usize {
        let outline = &self.document.outline;
        if let Some(outer) = chain.outer
            && let GroupKind::Chain(around) = &outline.groups[outer].kind
        {
            return self.of_chain(around, first) + if self.is_broken[outer] { INDENT } else { 0 };
        }
        // Where nothing else shares its lines, its operators need not stand out.
        let stands_alone = self.breaks.at(first)
            && outline.group_at(first).is_some_and(|holder| match holder.kind {
                GroupKind::Definition => true,
                GroupKind::Brackets(Brackets::Round) => holder.between_elements().is_empty(),
                GroupKind::Brackets(_) | GroupKind::Chain(_) | GroupKind::Branches { .. } => false,
            });
        let levels = if chain.is_heading { 2 } else { usize::from(!stands_alone) };
        self.margins[first] + levels * INDENT
    }
}
