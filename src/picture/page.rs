//! A whole scene in its room: each block drawn, and what stands beside what.

use std::collections::HashMap;

use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, MOST_PICTURES, blocks, test_in_full};
use super::line::{cut, widest};
use super::shape::Shape;
use super::table::Member;
use super::{Figure, Line, Role, Room, Scene, Subject, grid, list, literal, table, text, tree};
use crate::value::Type;

/// No room counts for more than this, each way.
const LARGEST: usize = 1_000;
/// Between a name and its value, where the sign of a read or a write stands.
const GUTTER: usize = 3;
/// Between two pictures, or two scalars, that stand side by side.
const BESIDE: usize = 3;
/// Room for a change such as `8 → 9`.
const SCALAR_WIDTH: usize = 5;
/// Values line up after names of at most this width.
const SHORT_NAME: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spacing {
    /// One thing under the other, and a blank line after each picture.
    Loose,
    /// Things stand side by side where they can, and a blank line parts the pictures.
    Parted,
    Tight,
}

/// A scene as it is drawn. It holds no value of the run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    /// None is wider than the room. There are more than it has only if it has too few for a line for each item.
    pub lines: Vec<Line>,
    /// The items that are shown, from the top. `Span::item` is an index into them.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub subject: Subject,
    pub name: String,
    pub has_changed: bool,
}

/// A page in the making.
pub(super) struct Sheet<'a> {
    pub scene: &'a Scene,
    pub room: Room,
    name_width: usize,
    pub blocks: Vec<Block>,
    /// The most rows of each block that is a picture. With none it is left out.
    pub heights: Vec<usize>,
    pub spacing: Spacing,
    /// By block, and by its height or its spacing.
    drawn: HashMap<(usize, usize), Vec<Line>>,
}

pub fn draw(scene: &Scene, room: Room) -> Page {
    let room = Room { width: room.width.min(LARGEST), height: room.height.min(LARGEST) };
    let name_width = scene.items.iter().map(|item| item.name.width()).fold(1, usize::max).min(room.width / 3 + 1);
    let blocks = blocks(scene, room);
    let heights = vec![room.height.max(1); blocks.len()];
    let mut page = Sheet { scene, room, name_width, blocks, heights, spacing: Spacing::Loose, drawn: HashMap::new() };
    if page.blocks.len() > MOST_PICTURES || page.height() > room.height {
        page.share_rows();
    }
    page.spell_out_test();
    let mut lines = page.lines();
    while lines.last().is_some_and(|line| line.text().is_empty()) {
        lines.pop();
    }
    let is_past = |item: usize| scene.past.is_some() && !scene.items[item].is_exchanged();
    for span in lines.iter_mut().flat_map(|line| &mut line.spans).filter(|span| span.item.is_some_and(is_past)) {
        if matches!(span.role, Role::Plain | Role::Bar | Role::Marker) {
            span.role = Role::Past;
        }
    }
    Page::of(lines.into_iter().map(|line| line.cut(room.width)).collect(), scene)
}

impl Page {
    /// The spans have the indexes of the scene's items.
    fn of(mut lines: Vec<Line>, scene: &Scene) -> Page {
        let mut shown = IndexSet::new();
        for item in lines.iter_mut().flat_map(|line| &mut line.spans).filter_map(|span| span.item.as_mut()) {
            *item = shown.insert_full(*item).0;
        }
        let entry = |index: usize| {
            let item = &scene.items[index];
            Entry { subject: item.subject, name: item.name.clone(), has_changed: !item.changes.is_empty() }
        };
        Page { lines, entries: shown.into_iter().map(entry).collect() }
    }
}

impl Sheet<'_> {
    fn drawn(&mut self, block: usize) -> &[Line] {
        let is_picture = matches!(self.blocks[block], Block::Picture { .. });
        let key = (block, if is_picture { self.heights[block] } else { self.spacing as usize });
        if !self.drawn.contains_key(&key) {
            let lines = match &self.blocks[block] {
                Block::Said(lines) => lines.clone(),
                Block::Scalars { items, least } => self.scalars(items, *least),
                Block::Picture { items, shape } => self.picture(items, *shape, self.heights[block]),
            };
            self.drawn.insert(key, lines);
        }
        &self.drawn[&key]
    }

    /// The row and the column of each block, and the height of all.
    fn places(&mut self) -> (Vec<(usize, usize)>, usize) {
        let Sheet { room, spacing, .. } = *self;
        let mut places = vec![];
        let (mut top, mut bottom) = (0, 0);
        // Where the next picture could stand beside the last.
        let mut free_column = None;
        for block in 0..self.blocks.len() {
            let is_picture = matches!(self.blocks[block], Block::Picture { .. });
            let has_blank_line = self.has_blank_line_after(block);
            let lines = self.drawn(block);
            let is_tall = is_picture && lines.len() > 1;
            let width = if is_tall { widest(lines) } else { 0 };
            let beside =
                free_column.filter(|column| is_tall && spacing != Spacing::Loose && column + width <= room.width);
            if beside.is_none() {
                top = bottom;
            }
            places.push((top, beside.unwrap_or(0)));
            bottom = bottom.max(top + lines.len() + usize::from(is_tall && has_blank_line));
            free_column = is_tall.then(|| beside.unwrap_or(0) + width + BESIDE);
        }
        (places, bottom)
    }

    /// The last rows of a list are sparse enough to part it from words.
    fn has_blank_line_after(&self, block: usize) -> bool {
        match (self.spacing, &self.blocks[block..]) {
            (Spacing::Loose, _) | (Spacing::Parted, [_, Block::Picture { .. }, ..]) => true,
            (Spacing::Tight, _) | (Spacing::Parted, [Block::Picture { shape: Shape::List, .. }, ..]) => false,
            (Spacing::Parted, _) => true,
        }
    }

    pub fn height(&mut self) -> usize {
        self.places().1
    }

    /// A test that is cut gets the rows that nothing else has taken. It is the last block.
    fn spell_out_test(&mut self) {
        let Some(test) = &self.scene.test else { return };
        let block = self.blocks.len() - 1;
        let free = self.room.height.saturating_sub(self.height()) + self.drawn(block).len();
        if let Some(lines) = test_in_full(test, Room { height: free, ..self.room }) {
            self.drawn.insert((block, self.spacing as usize), lines);
        }
    }

    fn lines(&mut self) -> Vec<Line> {
        let (places, height) = self.places();
        let mut lines = vec![Line::default(); height];
        for (block, (top, column)) in places.into_iter().enumerate() {
            for (line, own) in lines[top..].iter_mut().zip(self.drawn(block)) {
                line.pad_to(column);
                line.append(own);
            }
        }
        lines
    }

    /// The name in `width` cells, and the sign of what the last step did.
    fn name(&self, index: usize, width: usize) -> Line {
        let item = &self.scene.items[index];
        let touch = item.touch_of_whole();
        let mut line = Line::of(cut(&item.name, width), Role::Name);
        line.put(width + 1, touch.sign(), touch.role());
        line.pad_to(width + GUTTER);
        line.owned_by(index)
    }

    fn literal(&self, index: usize, height: usize) -> Vec<Line> {
        let indent = self.name_width + GUTTER;
        let lost_to_wrapping = 4 * (height - 1);
        let characters = (self.room.width.saturating_sub(indent) * height.min(40)).saturating_sub(lost_to_wrapping);
        let mut line = self.name(index, self.name_width);
        line.append(&literal::line(&self.scene.items[index], characters.max(16)).owned_by(index));
        if height == 1 {
            return vec![line];
        }
        let mut lines = line.wrapped(self.room.width, indent);
        if lines.len() > height {
            lines.truncate(height);
            lines[height - 1].push(" …", Role::Aside);
        }
        lines
    }

    fn scalars(&self, items: &[usize], least: usize) -> Vec<Line> {
        if self.spacing == Spacing::Loose {
            let mut lines: Vec<Line> = items.iter().flat_map(|&index| self.literal(index, 3)).collect();
            lines.resize(lines.len().max(least), Line::default());
            return lines;
        }
        let names = items.iter().map(|&index| self.scene.items[index].name.width());
        let name_width = names.fold(1, usize::max).min(self.name_width);
        let columns = ((self.room.width + 1) / (name_width + GUTTER + SCALAR_WIDTH + 1)).max(1);
        let stride = ((self.room.width + 1) / columns).min(name_width + GUTTER + 2 * SCALAR_WIDTH);
        let width_of = |index: usize| self.scene.items[index].name.width().min(name_width);
        let widest_in = |column: usize| items.iter().skip(column).step_by(columns).map(|&index| width_of(index)).max();
        let name_widths: Vec<usize> = (0..columns).map_while(widest_in).collect();
        let mut lines: Vec<Line> = vec![];
        for (&index, &widest) in items.iter().zip(name_widths.iter().cycle()) {
            // Among columns, a value that stands far from its name would seem to belong to the next.
            let mut own = self.name(index, if columns == 1 || widest <= SHORT_NAME { widest } else { width_of(index) });
            let width = self.room.width.saturating_sub(name_width + GUTTER).max(16);
            own.append(&literal::line(&self.scene.items[index], width).owned_by(index));
            let start = |line: &Line| (line.width() + 1).next_multiple_of(stride.max(1));
            match lines.last_mut().filter(|line| start(line) + own.width().max(stride - 1) <= self.room.width) {
                Some(line) => {
                    line.pad_to(start(line));
                    line.append(&own);
                }
                None => lines.push(own),
            }
        }
        lines.resize(lines.len().max(least.div_ceil(columns).min(self.room.height / 4)), Line::default());
        lines
    }

    /// In at most `height` rows, or else a line for each item.
    fn picture(&self, items: &[usize], shape: Shape, height: usize) -> Vec<Line> {
        let member = |&index: &usize| {
            let item = &self.scene.items[index];
            Some(Member { index, item, value: item.value.as_ref().ok()? })
        };
        let mut members: Vec<Member> = items.iter().filter_map(member).collect();
        let room = Room { height, ..self.room };
        let drawn = match shape {
            _ if height == 0 => None,
            Shape::Table => table::draw(&members, room),
            _ => self.named_figure(members[0], shape, height),
        };
        drawn.unwrap_or_else(|| {
            members.retain(|member| !member.item.is_optional());
            let share = (height / members.len().max(1)).max(1);
            members.iter().flat_map(|member| self.literal(member.index, share)).collect()
        })
    }

    /// The name stands beside it, or above it where that lets more be seen.
    fn named_figure(&self, member: Member, shape: Shape, height: usize) -> Option<Vec<Line>> {
        let Member { index, item, value } = member;
        let figure = |room: Room| match shape {
            Shape::List => list::draw(item, value, room),
            Shape::Grid => grid::draw(item, value, room),
            Shape::Tree => tree::draw(item, value, room),
            Shape::Text => text::draw(item, value, room),
            Shape::Scalar | Shape::Literal | Shape::Table => None,
        };
        let name = self.name(index, item.name.width().min(self.room.width / 2));
        let indent = name.width();
        let beside = figure(Room { width: self.room.width.saturating_sub(indent), height });
        let wants_width = beside.as_ref().is_none_or(|figure| figure.is_cut) && height > 3;
        let below = wants_width.then(|| figure(Room { height: height - 1, ..self.room })).flatten();
        let lines: Vec<Line> = match (below, beside) {
            (Some(below), _) => std::iter::once(name).chain(below.lines).collect(),
            (None, Some(Figure { lines, name_row, .. })) => {
                let indented = |(row, own): (usize, Line)| {
                    let mut line = if row == name_row { name.clone() } else { Line::default() };
                    line.pad_to(indent);
                    line.append(&own);
                    line
                };
                lines.into_iter().enumerate().map(indented).collect()
            }
            (None, None) if shape == Shape::Grid && matches!(item.ty, Type::Map(_)) => {
                return table::draw(&[member], Room { height, ..self.room });
            }
            (None, None) => return None,
        };
        Some(lines.into_iter().map(|line| line.owned_by(index)).collect())
    }
}
