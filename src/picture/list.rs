//! A list or an indexed string: a row of cells, with bars above and indexes and markers below.

use unicode_width::UnicodeWidthStr;

use super::markers::{self, Label};
use super::scene::{Touch, as_index};
use super::window::{Slot, places, windows};
use super::{Figure, Item, Line, Role, Room, Subject, cell};
use crate::value::{Type, Value, integer};

const TALLEST_BARS: usize = 8;
const LOWEST_BARS: usize = 2;
const MOST_MARKER_ROWS: usize = 3;
/// A window of fewer slots says less than the literal does.
const FEWEST_SLOTS: usize = 3;
/// A list that is too long for one row of cells takes up to this many, if each has room for its indexes and markers.
const MOST_BANDS: usize = 4;
const LOWEST_BAND: usize = 3;
/// A sign and one character.
const NARROWEST_CELL: usize = 2;
const EMPTY: &str = " empty ";
const WIDEST_BAR: usize = 5;
const WIDEST_REAL: usize = 10;
const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

#[derive(Clone)]
struct Cell {
    /// `None` for a gap.
    index: Option<usize>,
    text: String,
    touch: Touch,
    number: Option<f64>,
}

/// The cells that are shown, and how wide each is.
struct Strip {
    cells: Vec<Cell>,
    /// Of the text of a cell.
    text_width: usize,
    /// Between two borders: the text, its sign, and where there is room a space.
    inside: usize,
}

/// Which rows there is room for.
struct Rows {
    bars: usize,
    has_borders: bool,
    has_indexes: bool,
    markers: usize,
}

pub fn draw(item: &Item, list: &Value, room: Room) -> Option<Figure> {
    if room.height < 2 {
        return None;
    }
    let whole = |bands: usize| Strip::of(item, list, room.width, bands).filter(|strip| strip.cells.len() == list.len());
    let may_hold_all = |bands: &usize| list.len() <= bands * cells_in(room.width, NARROWEST_CELL);
    let strip = (1..=MOST_BANDS.min(room.height / LOWEST_BAND)).filter(may_hold_all).find_map(whole);
    let strip = strip.or_else(|| Strip::of(item, list, room.width, 1))?;
    let bands = strip.bands(room.width);
    let rows = Rows::of(item, room.height / bands.len());
    let scale = Scale::of(&strip.cells);
    Some(Figure {
        lines: bands.iter().flat_map(|band| band.lines(item, list.len(), &rows, scale, room.width)).collect(),
        name_row: rows.bars + usize::from(rows.has_borders),
        is_cut: strip.cells.len() < list.len() || bands.len() > 1,
    })
}

/// Bars go from 0, or from the least number if that is below it, to the greatest that is shown.
#[derive(Clone, Copy)]
struct Scale {
    low: f64,
    range: f64,
}

impl Scale {
    fn of(cells: &[Cell]) -> Scale {
        let numbers = || cells.iter().filter_map(|cell| cell.number);
        let low = numbers().fold(0.0, f64::min);
        Scale { low, range: numbers().fold(0.0, f64::max) - low }
    }

    fn eighths(self, number: f64, rows: usize) -> usize {
        match number {
            0.0 if self.low == 0.0 => 0,
            _ => (((number - self.low) / self.range * (8 * rows) as f64).round() as usize).max(1),
        }
    }
}

/// How many cells of this inner width a row has room for.
fn cells_in(width: usize, inside: usize) -> usize {
    width.saturating_sub(1) / (inside + 1)
}

impl Rows {
    /// It depends on no value, so a list keeps its height from step to step.
    fn of(item: &Item, height: usize) -> Rows {
        let mut left = height - 1;
        let mut take = |rows: usize| left.checked_sub(rows).inspect(|&rest| left = rest).is_some();
        let most_markers = item.most_markers.max(item.markers.len());
        let mut markers = usize::from(most_markers > 0 && take(1));
        let has_indexes = take(1);
        let has_borders = take(2);
        let is_aside = matches!(item.subject, Subject::Waiting(_));
        let has_numbers = !is_aside && item.ty.element().is_some_and(|element| element.is_number());
        let mut bars = if has_numbers && has_borders && take(LOWEST_BARS) { LOWEST_BARS } else { 0 };
        markers += usize::from(most_markers > 1 && take(1));
        bars += if bars > 0 && take(2) { 2 } else { 0 };
        markers += usize::from(most_markers > MOST_MARKER_ROWS && markers == 2 && take(1));
        while (1..TALLEST_BARS).contains(&bars) && take(1) {
            bars += 1;
        }
        Rows { bars, has_borders, has_indexes, markers }
    }
}

impl Strip {
    fn of(item: &Item, list: &Value, width: usize, bands: usize) -> Option<Strip> {
        let length = list.len();
        let focuses: Vec<usize> = item.focuses(0).iter().filter_map(as_index).collect();
        let text_at = |index: usize, width: usize| {
            cell::element(list, &item.ty, index).map_or(String::new(), |(value, ty)| cell::text(&value, &ty, width))
        };
        let candidates = windows(length, focuses.iter().copied(), bands * width / 3);
        let widest = places(&candidates).map(|index| text_at(index, cell::WIDEST).width()).fold(1, usize::max);
        let widest = match item.ty.element() {
            Some(Type::Real) => widest.min(WIDEST_REAL),
            Some(Type::Bool) => "false".len(),
            _ => widest,
        };
        let index_width = length.saturating_sub(1).to_string().len();
        let capacity = |inside: usize| bands * cells_in(width, inside);

        // Reals and truth values have shorter forms, which are better than a window.
        let narrowest = match item.ty.element() {
            Some(Type::Bool) => 1,
            Some(Type::Real) => widest.min(6),
            _ => widest,
        };
        let text_width = (narrowest..=widest).rev().find(|&text| capacity(text + 1) >= length).unwrap_or(narrowest);
        let text_width = if narrowest == 1 && text_width < widest { 1 } else { text_width };
        let text_width = text_width.min((width.saturating_sub(1) / FEWEST_SLOTS.min(length.max(1))).checked_sub(2)?);
        if text_width < narrowest.min(6) {
            return None;
        }
        let roomy = (text_width + 2).max(index_width);
        let inside = if capacity(roomy) >= length { roomy } else { (text_width + 1).max(index_width) };
        if cells_in(width, inside) < FEWEST_SLOTS.min(length) {
            return None;
        }

        let cell = |slot: &Slot| match *slot {
            Slot::Gap => Cell { index: None, text: "…".into(), touch: Touch::None, number: None },
            Slot::At(index) => {
                let (value, ty) = cell::element(list, &item.ty, index).expect("a window is within its list");
                let touch = item.touch(&[index.into()], &list.list().get(index).expect("it has been read"));
                Cell { index: Some(index), text: text_at(index, text_width), touch, number: number(&value, &ty) }
            }
        };
        Some(Strip { cells: windows(length, focuses, capacity(inside)).iter().map(cell).collect(), text_width, inside })
    }

    /// As few as the cells need, and at least one.
    fn bands(&self, width: usize) -> Vec<Strip> {
        let count = self.cells.len().div_ceil(cells_in(width, self.inside).max(1)).max(1);
        let each = self.cells.len().div_ceil(count);
        let cells = |band: usize| self.cells.iter().skip(band * each).take(each).cloned().collect();
        (0..count).map(|band| Strip { cells: cells(band), ..*self }).collect()
    }

    /// `length` is that of the whole list.
    fn lines(&self, item: &Item, length: usize, rows: &Rows, scale: Scale, width: usize) -> Vec<Line> {
        let mut lines = self.bars(rows.bars, scale);
        lines.extend(rows.has_borders.then(|| self.border(["┌", "┬", "┐"])));
        lines.push(self.values());
        lines.extend(rows.has_borders.then(|| self.border(["└", "┴", "┘"])));
        lines.extend(rows.has_indexes.then(|| self.indexes(item)));
        let height = lines.len() + rows.markers;
        lines.extend(markers::lines(&self.labels(item, length), width, rows.markers));
        lines.resize(height, Line::default());
        lines
    }

    /// The column of the middle of the text of the cell at a position.
    fn centre(&self, position: usize) -> usize {
        self.text_end(position) - self.text_width.div_ceil(2)
    }

    /// The column just after that text.
    fn text_end(&self, position: usize) -> usize {
        position * (self.inside + 1) + 2 + self.text_width + (self.inside - 1 - self.text_width) / 2
    }

    fn border(&self, [left, between, right]: [&str; 3]) -> Line {
        let across = match self.cells.len() {
            0 => vec!["─".repeat(EMPTY.len())],
            count => vec!["─".repeat(self.inside); count],
        };
        Line::of(format!("{left}{}{right}", across.join(between)), Role::Frame)
    }

    fn values(&self) -> Line {
        let mut line = Line::of("│", Role::Frame);
        for (position, cell) in self.cells.iter().enumerate() {
            line.pad_to(self.text_end(position) - self.text_width - 1);
            // Digits line up at the right, and words stand in the middle.
            let after = if cell.number.is_some() { 0 } else { self.text_width.saturating_sub(cell.text.width()) / 2 };
            line.append(&cell::right_aligned(&cell.text, cell.touch, self.text_width - after));
            line.put((position + 1) * (self.inside + 1), "│", Role::Frame);
        }
        if self.cells.is_empty() {
            line.push(EMPTY, Role::Aside);
            line.push("│", Role::Frame);
        }
        line
    }

    fn indexes(&self, item: &Item) -> Line {
        let mut line = Line::default();
        for (position, cell) in self.cells.iter().enumerate() {
            let Some(index) = cell.index else { continue };
            let text = index.to_string();
            let is_marked = item.markers_on(0).any(|marker| as_index(&marker.key) == Some(index));
            let first = position * (self.inside + 1) + 1;
            let last = first + self.inside.saturating_sub(text.len());
            let start = self.centre(position).saturating_sub(text.len() / 2).clamp(first, last);
            line.put(start, text, if is_marked { Role::Marker } else { Role::Aside });
        }
        line
    }

    /// A marker may also stand just before the first cell, or just after the last.
    fn labels(&self, item: &Item, length: usize) -> Vec<Label> {
        let has_start = self.cells.first().is_none_or(|cell| cell.index.is_none_or(|index| index == 0));
        let has_end = self.cells.last().is_none_or(|cell| cell.index.is_none_or(|index| index + 1 == length));
        let label = |marker: &super::Marker| {
            let key = marker.key.small()?;
            let (name, centre) = match self.cells.iter().position(|cell| cell.index == as_index(&marker.key)) {
                _ if key == -1 && has_start => (format!("◂{}", marker.name), 0),
                _ if key == length as i64 && has_end => (format!("{}▸", marker.name), self.centre(self.cells.len())),
                Some(position) if key >= 0 => (marker.name.clone(), self.centre(position)),
                _ => return None,
            };
            Some(Label { name, centre, index: key.to_string() })
        };
        item.markers_on(0).filter_map(label).collect()
    }

    fn bars(&self, height: usize, scale: Scale) -> Vec<Line> {
        let bar_width = self.inside.min(WIDEST_BAR);
        let row = |level: usize| {
            let mut line = Line::default();
            for (position, cell) in self.cells.iter().enumerate() {
                let filled =
                    cell.number.map_or(0, |number| scale.eighths(number, height)).saturating_sub(8 * level).min(8);
                let role = match cell.touch {
                    Touch::None => Role::Bar,
                    Touch::Read => Role::ReadBar,
                    Touch::Written => Role::WrittenBar,
                };
                if filled > 0 {
                    let start = position * (self.inside + 1) + 1 + (self.inside - bar_width) / 2;
                    line.put(start, EIGHTHS[filled].repeat(bar_width), role);
                }
            }
            line
        };
        (0..height).rev().map(row).collect()
    }
}

/// The bounds keep the difference of two finite.
fn number(value: &Value, ty: &Type) -> Option<f64> {
    let number = match (ty, value.small()) {
        (Type::Real, _) => value.to_f64(),
        (Type::Int(_), Some(small)) => small as f64,
        (Type::Int(_), None) => integer::to_big(value).to_f64().value(),
        _ => return None,
    };
    Some(number.clamp(-1e300, 1e300))
}
