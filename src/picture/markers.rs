//! The names of variables, under the cells that they index.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::{Line, Role};

pub struct Label {
    pub name: String,
    /// The column of the middle of its cell.
    pub centre: usize,
    /// As the cell is numbered.
    pub index: String,
}

/// The texts of one row, by their first column.
type Row = BTreeMap<usize, String>;

/// At most `height` lines of `width` cells. Names stack where they would touch. Where that takes too many rows, those
/// of one cell are joined, and one that still has no room stands as near as it can, and says its index.
pub fn lines(labels: &[Label], width: usize, height: usize) -> Vec<Line> {
    let mut rows = vec![Row::new(); height];
    if !labels.iter().all(|label| place(&mut rows, &label.name, label.centre, width)) {
        rows = vec![Row::new(); height];
        let mut crowded = vec![];
        for label in joined(labels) {
            if !place(&mut rows, &label.name, label.centre, width) {
                crowded.push(label);
            }
        }
        for Label { name, centre, index } in crowded {
            let text = format!("{name}={index}");
            let mut nearby = (1..width).flat_map(|distance| [centre + distance, centre.saturating_sub(distance)]);
            nearby.any(|centre| place(&mut rows, &text, centre, width));
        }
    }
    let line = |row: Row| {
        let mut line = Line::default();
        row.into_iter().for_each(|(column, text)| line.put(column, text, Role::Marker));
        line
    };
    rows.into_iter().take_while(|row| !row.is_empty()).map(line).collect()
}

fn joined(labels: &[Label]) -> Vec<Label> {
    let mut joined: Vec<Label> = vec![];
    for label in labels {
        match joined.iter_mut().find(|other| other.centre == label.centre) {
            Some(other) => other.name = format!("{},{}", other.name, label.name),
            None => joined.push(Label { name: label.name.clone(), centre: label.centre, index: label.index.clone() }),
        }
    }
    joined
}

/// Puts a text in the first row that has room for it, if one has.
fn place(rows: &mut [Row], text: &str, centre: usize, width: usize) -> bool {
    let Some(last_start) = width.checked_sub(text.width()) else { return false };
    let start = centre.saturating_sub(text.width() / 2).min(last_start);
    let end = start + text.width();
    let is_free = |row: &&mut Row| row.range(..=end).next_back().is_none_or(|(at, other)| at + other.width() < start);
    rows.iter_mut().find(is_free).map(|row| row.insert(start, text.into())).is_some()
}
