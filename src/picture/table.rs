//! Maps with the same keys side by side, or a list of records: a row for each key, and a column for each value.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use super::scene::{Touch, as_index, may_differ};
use super::window::{Slot, places, windows};
use super::{Item, Line, Role, Room, cell};
use crate::value::{Type, Value};

/// A window of fewer rows says less than the literal does.
const FEWEST_ROWS: usize = 3;
const NARROWEST_COLUMN: usize = 5;
const MOST_PARTS: usize = 16;
const WIDEST_COLUMN: usize = 48;
/// Each column keeps room for a change such as `4→3`, so that the ones after it hold still.
const ROOM_FOR_CHANGE: usize = 5;

/// An item with its value, and its index in the scene.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub index: usize,
    pub item: &'a Item,
    pub value: &'a Value,
}

struct Column<'a> {
    member: Member<'a>,
    /// Of the record in each row.
    part: Option<usize>,
    heading: Line,
    ty: Type,
}

/// Several members must be maps or sets with one type of key. The names of the members are in the first line.
pub fn draw(members: &[Member], room: Room) -> Option<Vec<Line>> {
    let first = members[0];
    let is_list = matches!(first.item.ty, Type::List(_));
    let capacity = room.height.checked_sub(1)?;
    let focuses: Vec<Value> = members.iter().flat_map(|member| member.item.focuses(0)).collect();
    let (count, rows) = if is_list {
        let slots = windows(first.value.len(), focuses.iter().filter_map(as_index), capacity);
        let key = |slot: &Slot| if let Slot::At(index) = *slot { Some(index.into()) } else { None };
        (first.value.len(), slots.iter().map(key).collect::<Vec<Option<Value>>>())
    } else {
        let keys = keys_near(members, &focuses, capacity);
        let slots = windows(keys.len(), focuses.iter().filter_map(|focus| keys.binary_search(focus).ok()), capacity);
        places(&slots).next()?;
        let key = |slot: &Slot| if let Slot::At(place) = *slot { Some(keys[place].clone()) } else { None };
        (keys.len(), slots.iter().map(key).collect())
    };
    if count == 0 || rows.len() < count.min(FEWEST_ROWS) {
        return None;
    }

    let columns: Vec<Column> = members.iter().flat_map(|&member| columns_of(member, members.len() == 1)).collect();
    let key_type = if is_list { Type::INT } else { first.item.ty.element()? };
    let key_heading = if columns[0].part.is_some() { name(first) } else { Line::of("key", Role::Aside) };
    let markers: Vec<String> = rows.iter().map(|key| markers_at(members, key.as_ref())).collect();
    let marker_width = markers.iter().map(|text| text.width()).fold(0, usize::max).min(room.width / 4);

    // The widest columns give way first.
    let mut most = WIDEST_COLUMN;
    loop {
        let mut cells = vec![vec![key_heading.clone().cut(most.max(NARROWEST_COLUMN * 2))]];
        cells[0].extend(rows.iter().zip(&markers).map(|(key, markers)| match key {
            Some(key) => {
                Line::of(cell::text(key, &key_type, most), if markers.is_empty() { Role::Aside } else { Role::Marker })
            }
            None => Line::of("…", Role::Aside),
        }));
        cells.extend(columns.iter().map(|column| column.cells(&rows, most)));
        let mut widths: Vec<usize> = cells.iter().map(|column| super::line::widest(column)).collect();
        let total = widths.iter().sum::<usize>() + columns.len() + marker_width;
        if total <= room.width {
            if total + columns.len() * ROOM_FOR_CHANGE <= room.width {
                widths[1..].iter_mut().for_each(|width| *width = (*width).max(ROOM_FOR_CHANGE + 1));
            }
            let are_numbers = columns.iter().map(|column| column.ty.is_number());
            let are_numbers: Vec<bool> = std::iter::once(key_type.is_number()).chain(are_numbers).collect();
            return Some(assembled(&cells, &widths, &are_numbers, &markers, room.width));
        } else if most <= NARROWEST_COLUMN {
            return None;
        }
        let widest = widths.iter().copied().fold(0, usize::max);
        most = most.min(widest).saturating_sub((total - room.width).div_ceil(widths.len())).max(NARROWEST_COLUMN);
    }
}

fn assembled(
    cells: &[Vec<Line>],
    widths: &[usize],
    are_numbers: &[bool],
    markers: &[String],
    width: usize,
) -> Vec<Line> {
    let line = |row: usize| {
        let mut line = Line::default();
        let mut start = 0;
        for ((column, width), is_number) in cells.iter().zip(widths).zip(are_numbers) {
            line.pad_to(if *is_number { start + width - column[row].width() } else { start });
            line.append(&column[row]);
            start += width + 1;
        }
        if let Some(names) = row.checked_sub(1).map(|row| &markers[row]).filter(|names| !names.is_empty()) {
            line.put(start - 1, names, Role::Marker);
        }
        line.cut(width)
    };
    (0..cells[0].len()).map(line).collect()
}

/// In order: all keys of small maps, and of large ones more than `count` at each end and on each side of each focus.
/// So a window of `count` never takes two for neighbours that are not.
fn keys_near(members: &[Member], focuses: &[Value], count: usize) -> Vec<Value> {
    let mut keys = BTreeSet::new();
    for member in members {
        let map = member.value.map();
        keys.extend(map.keys().take(count + 2).chain(map.keys().rev().take(count + 2)));
        for focus in focuses.iter().filter(|_| map.len() > 2 * count) {
            keys.extend(map.keys_around(focus, count + 2));
        }
    }
    // A key that has just been removed keeps its row for this step.
    let was_there = |key: &&Value| members.iter().any(|member| member.item.old_part(&[(*key).clone()]).is_some());
    keys.extend(focuses.iter().filter(was_there));
    keys.into_iter().cloned().collect()
}

fn markers_at(members: &[Member], key: Option<&Value>) -> String {
    let mut names: Vec<&str> = vec![];
    for marker in members.iter().flat_map(|member| member.item.markers_on(0)) {
        if Some(&marker.key) == key && !names.contains(&&*marker.name) {
            names.push(&marker.name);
        }
    }
    if names.is_empty() { String::new() } else { format!(" ◂{}", names.join(",")) }
}

fn name(member: Member) -> Line {
    Line::of(&member.item.name, Role::Name).owned_by(member.index)
}

/// Records are spread over columns where the table has no other member.
fn columns_of(member: Member, is_alone: bool) -> Vec<Column> {
    let ty = match &member.item.ty {
        Type::Map(entry) => entry.value.clone(),
        Type::Set(_) => Type::unit(),
        list => list.element().unwrap_or(Type::Hole),
    };
    match &ty {
        Type::Tuple(record) if is_alone && (1..=MOST_PARTS).contains(&record.parts.len()) => {
            let column = |(part, ty): (usize, &Type)| {
                let name = if record.names.is_empty() { format!(".{part}") } else { record.name(part) };
                Column { member, part: Some(part), heading: Line::of(name, Role::Aside), ty: ty.clone() }
            };
            record.parts.iter().enumerate().map(column).collect()
        }
        _ => vec![Column { member, part: None, heading: name(member), ty }],
    }
}

impl Column<'_> {
    /// The heading and then each row, in a sign and at most `width` cells.
    fn cells(&self, rows: &[Option<Value>], width: usize) -> Vec<Line> {
        let mut heading = Line::of(" ", Role::Plain);
        heading.append(&self.heading.clone().cut(width.max(NARROWEST_COLUMN + 3)));
        let cells = rows.iter().map(|key| key.as_ref().map_or(Line::default(), |key| self.cell(key, width)));
        std::iter::once(heading).chain(cells).map(|line| line.owned_by(self.member.index)).collect()
    }

    fn cell(&self, key: &Value, width: usize) -> Line {
        let Member { item, value, .. } = self.member;
        let path: Vec<Value> = std::iter::once(key.clone()).chain(self.part.map(Value::from)).collect();
        let is_set = matches!(item.ty, Type::Set(_));
        let text = |part: &Value, width| if is_set { "■".into() } else { cell::text(part, &self.ty, width) };
        let now = value.at(&path);
        let old = item.old_part(&path).filter(|old| now.as_ref().is_none_or(|now| may_differ(old, now)));
        let touch = match &now {
            Some(now) => item.touch(&path, now),
            None if old.is_some() => Touch::Written,
            None => return Line::default(),
        };
        let mut line = Line::of(touch.sign(), touch.role());
        let new_text = now.map_or(String::new(), |now| text(&now, width));
        if let Some(old) = old.map(|old| text(&old, width)).filter(|old| old.width() + new_text.width() < width) {
            line.push(format!("{old}→"), Role::Aside);
        }
        line.push(new_text, touch.role());
        line
    }
}
