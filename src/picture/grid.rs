//! A list of lists, a map from pairs or a map of maps: rows and columns, with their numbers and markers.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use super::markers::{self, Label};
use super::scene::Touch;
use super::window::{Slot, places, windows};
use super::{Figure, Item, Line, Role, Room, cell};
use crate::value::{Map, Type, Value};

/// The rows and columns of a larger map are found from this many keys at each end.
const KEYS_READ: usize = 1_000;
/// A window of fewer rows or columns says less than the literal does.
const FEWEST_SLOTS: usize = 3;

/// The keys of the rows, or those of the columns.
enum Axis {
    Integers { first: i64, count: usize },
    Listed { keys: Vec<Value>, ty: Type },
}

struct Grid<'a> {
    item: &'a Item,
    value: &'a Value,
    rows: Axis,
    columns: Axis,
    cell_type: Type,
}

impl Axis {
    /// Integers that lie close together get the ones between them too, so that the grid keeps its shape as it fills.
    fn of(keys: BTreeSet<Value>, ty: &Type, is_sample: bool) -> Axis {
        let ends = keys.first().and_then(Value::small).zip(keys.last().and_then(Value::small));
        let span = ends.and_then(|(first, last)| Some((first, usize::try_from(last.checked_sub(first)?).ok()?)));
        match span {
            Some((first, span)) if matches!(ty, Type::Int(_)) && (is_sample || span < 2 * keys.len() + 16) => {
                Axis::Integers { first, count: span.min(usize::MAX / 2) + 1 }
            }
            _ => Axis::Listed { keys: keys.into_iter().collect(), ty: ty.clone() },
        }
    }

    fn len(&self) -> usize {
        match self {
            Axis::Integers { count, .. } => *count,
            Axis::Listed { keys, .. } => keys.len(),
        }
    }

    fn key(&self, place: usize) -> Value {
        match self {
            Axis::Integers { first, .. } => Value::Int(first + place as i64),
            Axis::Listed { keys, .. } => keys[place].clone(),
        }
    }

    fn place_of(&self, key: &Value) -> Option<usize> {
        match self {
            Axis::Integers { first, count } => {
                usize::try_from(key.small()?.checked_sub(*first)?).ok().filter(|place| place < count)
            }
            Axis::Listed { keys, .. } => keys.binary_search(key).ok(),
        }
    }

    fn heading(&self, slot: Slot) -> String {
        match (slot, self) {
            (Slot::Gap, _) => "…".into(),
            (Slot::At(place), Axis::Integers { first, .. }) => (first + place as i64).to_string(),
            (Slot::At(place), Axis::Listed { keys, ty }) => cell::text(&keys[place], ty, cell::WIDEST / 2),
        }
    }
}

pub fn draw(item: &Item, value: &Value, room: Room) -> Option<Figure> {
    let grid = match &item.ty {
        Type::Map(entry) if item.has_pairs_for_keys() => Grid::of_map(item, value, &entry.key, &entry.value),
        Type::Map(entry) => Grid::of_maps(item, value, &entry.key, &entry.value),
        _ => Grid::of_lists(item, value, room.height),
    };
    grid.filter(|grid| grid.rows.len() > 0 && grid.columns.len() > 0)?.draw(room)
}

impl<'a> Grid<'a> {
    fn of_lists(item: &'a Item, value: &'a Value, height: usize) -> Option<Grid<'a>> {
        let rows = Axis::Integers { first: 0, count: value.len() };
        let cell_type = item.ty.element()?.element()?;
        let mut grid = Grid { item, value, rows, columns: Axis::Integers { first: 0, count: 0 }, cell_type };
        let in_sight = windows(value.len(), grid.focuses(0), height);
        let count = places(&in_sight).filter_map(|row| value.list().get(row)).map(|row| row.len()).max()?;
        grid.columns = Axis::Integers { first: 0, count };
        Some(grid)
    }

    fn of_map(item: &'a Item, value: &'a Value, key_type: &Type, cell_type: &Type) -> Option<Grid<'a>> {
        let Type::Tuple(pair) = key_type else { return None };
        let map: &Map = value.map();
        let touched = item.focuses_of_pairs();
        let keys = || map.keys().take(KEYS_READ).chain(map.keys().rev().take(KEYS_READ)).chain(&touched);
        let is_sample = map.len() > 2 * KEYS_READ;
        if is_sample && !pair.parts.iter().all(|part| matches!(part, Type::Int(_))) {
            return None;
        }
        let axis =
            |axis: usize| Axis::of(keys().map(|key| key.parts()[axis].clone()).collect(), &pair.parts[axis], is_sample);
        Some(Grid { item, value, rows: axis(0), columns: axis(1), cell_type: cell_type.clone() })
    }

    /// Only a small one, as its columns are the keys of all its rows.
    fn of_maps(item: &'a Item, value: &'a Value, key_type: &Type, row_type: &Type) -> Option<Grid<'a>> {
        let Type::Map(entry) = row_type else { return None };
        let map = value.map();
        if map.len() > KEYS_READ || map.iter().map(|(_, row)| row.len()).sum::<usize>() > KEYS_READ {
            return None;
        }
        let rows = Axis::of(map.keys().cloned().collect(), key_type, false);
        let columns = Axis::of(map.iter().flat_map(|(_, row)| row.elements()).collect(), &entry.key, false);
        Some(Grid { item, value, rows, columns, cell_type: entry.value.clone() })
    }

    fn axis(&self, axis: usize) -> &Axis {
        if axis == 0 { &self.rows } else { &self.columns }
    }

    fn focuses(&self, axis: usize) -> Vec<usize> {
        let keys = if self.item.has_pairs_for_keys() {
            let touched = self.item.focuses_of_pairs().into_iter().map(|key| key.parts()[axis].clone());
            touched.chain(self.item.markers_on(axis).map(|marker| marker.key.clone())).collect()
        } else {
            self.item.focuses(axis)
        };
        keys.iter().filter_map(|key| self.axis(axis).place_of(key)).collect()
    }

    fn path(&self, row: usize, column: usize) -> Vec<Value> {
        let keys = [self.rows.key(row), self.columns.key(column)];
        if self.item.has_pairs_for_keys() { vec![Value::tuple(keys)] } else { keys.into() }
    }

    fn markers_at(&self, axis: usize, place: usize) -> Vec<&str> {
        let markers = self.item.markers_on(axis).filter(|marker| self.axis(axis).place_of(&marker.key) == Some(place));
        markers.map(|marker| &*marker.name).collect()
    }

    /// The widest text of a cell or a heading, in at most `most` cells.
    fn cell_width(&self, rows: &[Slot], columns: &[Slot], most: usize) -> usize {
        let paths = places(rows).flat_map(|row| places(columns).map(move |column| self.path(row, column)));
        let cells = paths.filter_map(|path| self.value.at(&path)).map(|part| cell::text(&part, &self.cell_type, most));
        let headings = columns.iter().map(|&column| self.columns.heading(column));
        cells.chain(headings).map(|text| text.width()).fold(1, usize::max)
    }

    fn draw(&self, room: Room) -> Option<Figure> {
        let has_markers = self.item.most_markers > 0 || !self.item.markers.is_empty();
        let marker_rows = usize::from(has_markers && room.height > self.rows.len().min(FEWEST_SLOTS) + 1);
        let rows = windows(self.rows.len(), self.focuses(0), room.height.checked_sub(1 + marker_rows)?);
        if rows.len() < self.rows.len().min(FEWEST_SLOTS) {
            return None;
        }
        let left = rows.iter().map(|&row| self.rows.heading(row).width()).fold(0, usize::max);
        let names = self.item.markers_on(0).map(|marker| marker.name.width() + 2).fold(0, usize::max);
        let right = if has_markers { names.clamp(3, 8) } else { 0 };
        let width = room.width.checked_sub(left + right)?;

        // Reals and truth values have shorter forms, which are better than a window.
        let forms: &[usize] = match self.cell_type {
            Type::Bool => &[1],
            Type::Real => &[10, 8, 7, 6, 5],
            _ => &[cell::WIDEST / 2, 8],
        };
        let mut text_width = 1;
        let mut cell_width = 1;
        for &form in forms {
            // Wider cells leave room for fewer columns, and only those have a say.
            let mut columns = windows(self.columns.len(), self.focuses(1), (width / 2).min(8));
            cell_width = self.cell_width(&rows, &columns, form);
            columns = windows(self.columns.len(), self.focuses(1), width / (cell_width + 1));
            cell_width = cell_width.max(self.cell_width(&rows, &columns, form));
            text_width = form.min(cell_width);
            if self.columns.len() <= width / (cell_width + 1) {
                break;
            }
        }
        cell_width += usize::from(self.columns.len() <= width / (cell_width + 2));
        let columns = windows(self.columns.len(), self.focuses(1), width / (cell_width + 1));
        if columns.len() < self.columns.len().min(FEWEST_SLOTS) {
            return None;
        }

        let sizes = Sizes { left, cell_width, text_width };
        let mut lines = vec![self.headings(&columns, sizes)];
        lines.extend(rows.iter().map(|&row| self.row(row, &columns, sizes).cut(room.width)));
        let height = lines.len() + marker_rows;
        lines.extend(markers::lines(&self.labels(&columns, sizes), room.width, marker_rows));
        lines.resize(height, Line::default());
        Some(Figure { lines, name_row: 0, is_cut: columns.len() < self.columns.len() })
    }

    fn heading_role(&self, axis: usize, slot: Slot) -> Role {
        match slot {
            Slot::At(place) if !self.markers_at(axis, place).is_empty() => Role::Marker,
            Slot::At(_) | Slot::Gap => Role::Aside,
        }
    }

    fn headings(&self, columns: &[Slot], sizes: Sizes) -> Line {
        let mut line = Line::default();
        for (position, &column) in columns.iter().enumerate() {
            let heading = super::line::cut(&self.columns.heading(column), sizes.cell_width);
            line.put(sizes.end_of(position) - heading.width(), heading, self.heading_role(1, column));
        }
        line
    }

    fn row(&self, slot: Slot, columns: &[Slot], sizes: Sizes) -> Line {
        let heading = self.rows.heading(slot);
        let mut line = Line::default();
        line.put(sizes.left - heading.width(), heading, self.heading_role(0, slot));
        let Slot::At(row) = slot else { return line };
        for &column in columns {
            let (text, touch) = match column {
                Slot::Gap => ("…".into(), Touch::None),
                Slot::At(column) => {
                    let path = self.path(row, column);
                    let shown =
                        |part| (cell::text(&part, &self.cell_type, sizes.text_width), self.item.touch(&path, &part));
                    self.value.at(&path).map_or((String::new(), Touch::None), shown)
                }
            };
            line.append(&cell::right_aligned(&text, touch, sizes.cell_width));
        }
        let names = self.markers_at(0, row);
        if !names.is_empty() {
            line.push(format!(" ◂{}", names.join(",")), Role::Marker);
        }
        line
    }

    fn labels(&self, columns: &[Slot], sizes: Sizes) -> Vec<Label> {
        let mut labels = vec![];
        for (position, &slot) in columns.iter().enumerate() {
            let Slot::At(column) = slot else { continue };
            for name in self.markers_at(1, column) {
                let index = self.columns.heading(slot);
                labels.push(Label { name: name.into(), centre: sizes.end_of(position) - 1, index });
            }
        }
        labels
    }
}

#[derive(Clone, Copy)]
struct Sizes {
    /// Of the headings of the rows.
    left: usize,
    /// Without the sign before it.
    cell_width: usize,
    text_width: usize,
}

impl Sizes {
    fn end_of(self, position: usize) -> usize {
        self.left + (position + 1) * (self.cell_width + 1)
    }
}

impl Item {
    pub fn has_pairs_for_keys(&self) -> bool {
        matches!(&self.ty, Type::Map(entry) if matches!(&entry.key, Type::Tuple(key) if key.parts.len() == 2))
    }

    /// The keys of a map from pairs that the last step touched.
    fn focuses_of_pairs(&self) -> Vec<Value> {
        self.touched_paths().into_iter().filter_map(|path| path.into_iter().next()).collect()
    }
}
