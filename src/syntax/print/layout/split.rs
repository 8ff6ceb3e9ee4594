//! Where to break a line that is too long: in the outermost group that is worth it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::breaks::Breaks;
use super::outline::{Brackets, Branching, Group, GroupId, GroupKind, Links, Role, Separator};
use super::rows::{Page, Row};
use super::{Document, INDENT, WIDTH};
use crate::sort::Sort;

/// A line that starts further right than this gains nothing by breaking.
const DEEPEST: usize = 60;
/// Fewer columns than this are not moved to a line of their own.
const TINY: usize = 12;
/// Elements of at most this many columns share their lines.
const SHORT: usize = 20;

/// One that is too long.
struct LongRow<'a> {
    document: &'a Document<'a>,
    breaks: &'a Breaks,
    columns: &'a [usize],
    row: &'a Row,
}

/// A way to break a row.
struct Split<'a> {
    group: &'a Group,
    /// At least one is on the row, and starts no line yet.
    points: Vec<usize>,
}

/// The breaks to add. Those of a row may leave lines that are still too long.
pub fn long_rows(document: &Document, breaks: &Breaks, page: &Page) -> Vec<usize> {
    let columns = &page.columns;
    let long = page.rows.iter().filter(|row| row.width > WIDTH && !row.words.is_empty());
    let long = long.filter(|row| columns[row.words.start] <= DEEPEST);
    long.filter_map(|row| LongRow { document, breaks, columns, row }.best()).flatten().collect()
}

impl<'a> LongRow<'a> {
    fn best(&self) -> Option<Vec<usize>> {
        let outline = &self.document.outline;
        let mut on_row: BTreeMap<GroupId, Vec<usize>> = BTreeMap::new();
        for at in self.row.words.clone().skip(1) {
            if let Role::Point(id) = outline.joints[at].role {
                on_row.entry(id).or_default().push(at);
            }
        }
        let mut splits: Vec<Split> =
            on_row.into_iter().filter_map(|(id, points)| self.split(&outline.groups[id], points)).collect();
        splits.order_by(|split| (split.group.first, Reverse(split.group.last)));
        splits.dedup_by(|inner, outer| inner.group.last <= outer.group.last);
        let in_reach = splits.iter().filter(|split| self.columns[split.points[0]] <= WIDTH + 1);
        let best = in_reach.max_by_key(|Split { group, .. }| {
            let is_block = group.kind == GroupKind::Brackets(Brackets::Block);
            (is_block, group.kind == GroupKind::Definition, self.width(group.first, group.last + 1))
        });
        best.or(splits.first()).map(|split| split.points.clone())
    }

    /// Of those of the words from `first` up to `end` that are on the row, with the space after them.
    fn width(&self, first: usize, end: usize) -> usize {
        let words = &self.row.words;
        let column = |at: usize| if at < words.end { self.columns[at.max(words.start)] } else { self.row.width };
        column(end) - column(first)
    }

    fn indentation(&self) -> usize {
        self.columns[self.row.words.start]
    }

    /// `points` are those of the group on the row.
    fn split(&self, group: &'a Group, mut points: Vec<usize>) -> Option<Split<'a>> {
        let points = match &group.kind {
            GroupKind::Brackets(brackets) if points[0] == group.first + 1 => self.opening(group, *brackets)?,
            GroupKind::Brackets(Brackets::Fields) if points[0] != group.last => group.points.clone(),
            GroupKind::Brackets(_) => {
                points.retain(|&at| at != group.last);
                if self.is_comprehension(group) { points } else { self.filled(group, points, self.indentation()) }
            }
            GroupKind::Chain(chain) => match (chain.links, &group.points[..]) {
                (Links::Logic, _) => points,
                (Links::Operators, &[sign])
                    if self.width(group.first, sign).min(self.width(sign, group.last + 1)) < TINY =>
                {
                    return None;
                }
                _ => self.filled(group, points, self.indentation() + 2 * INDENT),
            },
            GroupKind::Branches { .. } if self.is_table(group) => points,
            GroupKind::Definition if self.moves_value(group) => points,
            GroupKind::Branches { .. } | GroupKind::Definition => return None,
        };
        (!points.is_empty()).then_some(Split { group, points })
    }

    fn is_comprehension(&self, brackets: &Group) -> bool {
        let joints = &self.document.outline.joints;
        brackets.between_elements().first().is_some_and(|&second| joints[second].separator == Separator::None)
    }

    /// The breaks that open brackets, unless they hold too little, or only other brackets.
    fn opening(&self, group: &Group, brackets: Brackets) -> Option<Vec<usize>> {
        let inner = group.first + 1;
        let is_slight = group.last == inner + 1 || self.width(inner, group.last) < TINY;
        if group.is_empty() || !brackets.is_spaced() && (is_slight || self.brackets_around(inner, group.last - 1)) {
            return None;
        }
        let has_line_for_each = matches!(brackets, Brackets::Fields | Brackets::Round) && !self.is_comprehension(group);
        Some(if has_line_for_each { group.points.clone() } else { vec![inner] })
    }

    /// Whether these words are one pair of brackets, or a `match`.
    fn brackets_around(&self, first: usize, last: usize) -> bool {
        self.document.outline.group_at(last).is_some_and(|group| match group.kind {
            GroupKind::Brackets(Brackets::Arms) => group.anchor == first,
            GroupKind::Brackets(_) => group.first == first && group.last == last,
            GroupKind::Chain(_) | GroupKind::Branches { .. } | GroupKind::Definition => false,
        })
    }

    /// Whether branches read best with a line for each.
    fn is_table(&self, group: &Group) -> bool {
        let GroupKind::Branches { of, blocks } = &group.kind else { return false };
        let suits = *of == Branching::Either || *of == Branching::Expression && blocks.len() > 2;
        suits && !blocks.iter().any(|&block| self.breaks.is_open(block))
    }

    /// Whether the value of a definition goes on the next line: if it then fits, or has a line for each of its parts.
    fn moves_value(&self, definition: &Group) -> bool {
        let outline = &self.document.outline;
        let value = definition.points[0];
        if self.brackets_around(value, definition.last) || self.columns[value] < self.indentation() + 2 * INDENT {
            return false;
        }
        let width = self.indentation() + INDENT + self.width(value, self.row.words.end);
        let is_all_of_value = |group: &&Group| group.first == value && group.last == definition.last;
        let mut parts = (value..self.row.words.end).flat_map(|at| outline.group_at(at)).filter(is_all_of_value);
        let is_of_item = outline.joints[definition.anchor].role == Role::Item;
        let stands_apart = |group: &Group| match group.kind {
            GroupKind::Chain(chain) => is_of_item || chain.links == Links::Sequence,
            _ => self.is_table(group),
        };
        definition.last < self.row.words.end && width <= WIDTH || parts.any(stands_apart)
    }

    /// As few of the points as will do if the parts between them are short or a path, and otherwise all.
    fn filled(&self, group: &Group, points: Vec<usize>, indentation: usize) -> Vec<usize> {
        let bounds: Vec<usize> =
            [group.first].into_iter().chain(points.iter().copied()).chain([group.last + 1]).collect();
        let is_sequence = matches!(group.kind, GroupKind::Chain(chain) if chain.links == Links::Sequence);
        if !is_sequence && bounds.windows(2).any(|part| self.width(part[0], part[1]) > SHORT) {
            return points;
        }
        let mut chosen = vec![];
        let mut start = self.row.words.start;
        let mut margin = self.indentation();
        for (&point, &next) in points.iter().zip(points.iter().skip(1).chain([&self.row.words.end])) {
            let space = usize::from(next < self.row.words.end);
            if margin + self.width(start, next) > WIDTH + space {
                chosen.push(point);
                start = point;
                margin = indentation;
            }
        }
        chosen
    }
}
