//! A string with line ends, as the text that it is.

use std::ops::Range;

use super::window::{Slot, windows};
use super::{Figure, Item, Line, Role, Room};
use crate::value::{ChangeKind, List, Value, escape_controls};

/// Only this many characters are looked at, around the place of interest.
const REACH: usize = 8_000;
const COMPARED: usize = 400;
const TAB: &str = "    ";

fn is_line_end(text: &List, index: usize) -> bool {
    text.get_small(index) == Some('\n' as i64)
}

/// Of a long string, only the two ends are searched.
pub fn has_line_ends(text: &List) -> bool {
    let last = text.len().saturating_sub(REACH).max(REACH);
    (0..text.len().min(REACH)).chain(last..text.len()).any(|index| is_line_end(text, index))
}

pub fn draw(item: &Item, value: &Value, room: Room) -> Option<Figure> {
    let text = value.list();
    if room.height < 2 || room.width < 6 {
        return None;
    }
    let written = written(item, text);
    let focus = written.first().map_or(0, |range| range.end.saturating_sub(1).max(range.start).min(text.len()));
    let seen = focus.saturating_sub(REACH)..text.len().min(focus + REACH);

    // `None` stands for what is out of reach.
    let mut rows: Vec<Option<Range<usize>>> = vec![];
    let mut start = seen.start;
    for end in seen.clone().filter(|&index| is_line_end(text, index)) {
        rows.push(Some(start..end + 1));
        start = end + 1;
    }
    rows.extend((start < seen.end).then_some(Some(start..seen.end)));
    if seen.start > 0 {
        rows.insert(0, None);
    }
    rows.extend((seen.end < text.len()).then_some(None));
    let focused = rows.iter().rposition(|row| row.as_ref().is_some_and(|row| row.start <= focus));

    let mut lines: Vec<Line> = vec![];
    let mut is_cut = false;
    let gap = Line::of("…", Role::Aside);
    for slot in windows(rows.len(), focused, room.height) {
        match slot {
            Slot::At(row) if let Some(range) = &rows[row] => {
                let line = line(text, range.start..range.end.min(range.start + 4 * room.width), &written);
                is_cut |= line.width() > room.width;
                lines.push(line.cut(room.width));
            }
            _ if lines.last() == Some(&gap) => {}
            _ => lines.push(gap.clone()),
        }
    }
    lines.iter().any(|line| *line != gap).then_some(Figure { lines, name_row: 0, is_cut })
}

/// The stretches that the last step wrote. A short text that was replaced is compared place by place.
fn written(item: &Item, text: &List) -> Vec<Range<usize>> {
    let mut stretches = vec![];
    for change in &item.changes {
        match &change.kind {
            ChangeKind::Spliced(splice) => stretches.push(splice.new_range()),
            ChangeKind::Replaced { before, .. } if text.len() <= COMPARED => {
                let differing =
                    (0..text.len()).filter(|&index| before.list().get_small(index) != text.get_small(index));
                stretches.extend(differing.map(|index| index..index + 1));
            }
            ChangeKind::Replaced { .. } | ChangeKind::Added(_) | ChangeKind::Removed(_) => {}
        }
    }
    stretches
}

/// A line that the last step wrote in has the sign of that in place of its border.
fn line(text: &List, range: Range<usize>, written: &[Range<usize>]) -> Line {
    let is_touched =
        written.iter().any(|written| written.start < range.end && range.start < written.end.max(written.start + 1));
    let mut line = if is_touched { Line::of("*", Role::Written) } else { Line::of("│", Role::Frame) };
    line.push(" ", Role::Plain);
    for (index, c) in range.clone().zip(Value::from(text.slice(range)).characters()) {
        let role = if written.iter().any(|written| written.contains(&index)) { Role::Written } else { Role::Plain };
        match c {
            '\n' => {}
            '\t' => line.push(TAB, role),
            _ => line.push(escape_controls(c.encode_utf8(&mut [0; 4])), role),
        }
    }
    line
}
