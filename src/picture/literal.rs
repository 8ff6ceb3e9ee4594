//! A value as it is written, so that what the last step changed is in view and set apart.

use std::ops::Range;

use super::{Item, Line, Prominence, Role};
use crate::value::{Change, ChangeKind, Selector, Splice, Type, Value, contrast};

/// Finding a key's place in a set or a map larger than this takes longer than a frame.
const MOST_SEARCHED_KEYS: usize = 10_000;
/// Changes inside a value that are spelt out after it.
const DESCRIBED_CHANGES: usize = 2;
/// Of each value in those.
const DESCRIBED_WIDTH: usize = 16;
/// Heavier values are not searched for the place where they differ.
const CONTRASTED_WEIGHT: u64 = 1 << 16;

enum Piece {
    Same(String),
    Changed(String),
    /// An old value, or why there is no value.
    Aside(String),
}

/// The value gets about `width` characters, and what is said of its changes comes after that.
pub fn line(item: &Item, width: usize) -> Line {
    let pieces = match &item.value {
        _ if item.prominence == Prominence::Folded => vec![Piece::Aside("▸ folded".into())],
        Ok(value) => pieces(value, &item.ty, &item.changes, width),
        Err(absence) => vec![Piece::Aside(absence.clone())],
    };
    let is_read = item.changes.is_empty() && !item.reads.is_empty();
    let mut line = Line::default();
    for piece in pieces {
        match piece {
            Piece::Same(text) => line.push(text, if is_read { Role::Read } else { Role::Plain }),
            Piece::Changed(text) => line.push(text, Role::Written),
            Piece::Aside(text) => line.push(text, Role::Aside),
        }
    }
    line
}

fn pieces(value: &Value, ty: &Type, changes: &[Change], width: usize) -> Vec<Piece> {
    match changes {
        [] => vec![Piece::Same(value.brief(ty, width))],
        [Change { part, kind: ChangeKind::Added(_) }] if part.path.is_empty() => {
            vec![Piece::Changed(value.brief(ty, width))]
        }
        [Change { part, kind: ChangeKind::Replaced { before, after } }]
            if part.path.is_empty() && !ty.is_number() && before.weight().min(after.weight()) > CONTRASTED_WEIGHT =>
        {
            vec![Piece::Changed(value.brief(ty, width))]
        }
        [Change { part, kind: ChangeKind::Replaced { before, after } }] if part.path.is_empty() => {
            let [old, new] = contrast(before, after, ty, width / 2);
            vec![Piece::Aside(format!("{old} → ")), Piece::Changed(new)]
        }
        [first, ..] => {
            let mut pieces = pieces_around(first, value, ty, changes, width);
            pieces.extend(asides(changes, ty));
            pieces
        }
    }
}

/// Spells out the first changes inside a field of type `ty`, and counts the others.
fn asides(changes: &[Change], ty: &Type) -> Vec<Piece> {
    let (shown, others) = changes.split_at(DESCRIBED_CHANGES.min(changes.len()));
    let mut texts: Vec<String> = shown.iter().map(|change| change.describe("", ty, DESCRIBED_WIDTH, shown)).collect();
    if !others.is_empty() {
        texts.push(format!("and {} more", others.len()));
    }
    texts.iter().map(|text| Piece::Aside(format!("  {}", text.trim_start()))).collect()
}

/// The part of a string that has the splice.
fn string_pieces(value: &Value, splice: &Splice, width: usize) -> Vec<Piece> {
    let unquoted = |range: Range<usize>| {
        let quoted = Value::from(value.list().slice(range)).show(&Type::Str);
        quoted[1..quoted.len() - 1].to_string()
    };
    let inserted = splice.new_range();
    let room = width.saturating_sub("…\"\"…".chars().count());
    let start = inserted.start.saturating_sub(room / 2).min(value.len().saturating_sub(room));
    let end = value.len().min(start + room);
    let inserted_end = inserted.end.min(end);
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    vec![
        Piece::Same(format!("{}\"{}", ellipsis(start > 0), unquoted(start..inserted.start))),
        Piece::Changed(unquoted(inserted.start..inserted_end)),
        Piece::Same(format!("{}\"{}", unquoted(inserted_end..end), ellipsis(end < value.len()))),
    ]
}

/// Whether a change of a field shows in its part under `key`.
fn shows_in(change: &Change, key: &Value) -> bool {
    match (&change.part.path[..], &change.kind) {
        ([], ChangeKind::Spliced(splice)) => splice.new_range().contains(&key.to_usize()),
        ([Selector::Key(own), ..], _) => own == key,
        ([] | [Selector::Payload { .. }, ..], _) => false,
    }
}

/// `value` with `first` in view, which is the first of the `changes` inside it.
fn pieces_around(first: &Change, value: &Value, ty: &Type, changes: &[Change], width: usize) -> Vec<Piece> {
    let first_key = match (first.part.path.first(), &first.kind) {
        (None, ChangeKind::Spliced(splice)) if *ty == Type::Str => return string_pieces(value, splice, width),
        (None, ChangeKind::Spliced(splice)) => &splice.new_index.into(),
        (Some(Selector::Key(key)), _) => key,
        (Some(Selector::Payload { .. }) | None, _) => return vec![Piece::Changed(value.brief(ty, width))],
    };
    let compound = Compound { value, ty, width };
    if compound.is_keyed() && compound.part_count() > MOST_SEARCHED_KEYS {
        return vec![Piece::Same(value.brief(ty, width))];
    }
    compound.pieces_around(first_key, changes)
}

/// A list, a tuple, a set or a map, which is printed part by part.
struct Compound<'a> {
    value: &'a Value,
    ty: &'a Type,
    width: usize,
}

impl Compound<'_> {
    fn is_keyed(&self) -> bool {
        matches!(self.ty, Type::Set(_) | Type::Map(_))
    }

    fn part_count(&self) -> usize {
        if let Type::Tuple(product) = self.ty { product.parts.len() } else { self.value.len() }
    }

    fn keys_from(&self, first: usize) -> Box<dyn Iterator<Item = Value> + '_> {
        if self.is_keyed() {
            Box::new(self.value.elements().skip(first))
        } else {
            Box::new((first..self.part_count()).map(Value::from))
        }
    }

    /// Where the part with this key is, or was before it was removed.
    fn place_of(&self, key: &Value) -> usize {
        if self.is_keyed() {
            self.value.elements().take_while(|other| other < key).count()
        } else {
            key.to_usize().min(self.part_count().saturating_sub(1))
        }
    }

    fn show_part(&self, key: &Value) -> String {
        // The key of a change may have been removed by it.
        let child = || self.value.child(key).map_or(String::new(), |part| part.brief(&self.ty.child(key), self.width));
        match self.ty {
            Type::Set(element) => key.brief(element, self.width),
            Type::Map(entry) => format!("{}: {}", key.brief(&entry.key, self.width), child()),
            Type::Tuple(record) if !record.names.is_empty() => format!("{}: {}", record.name(key.to_usize()), child()),
            _ => child(),
        }
    }

    /// The first part to print, so that the one at `place` is in view, after two others if parts are short.
    fn first_shown(&self, key: &Value, place: usize) -> usize {
        let width_up_to_it = || self.keys_from(0).take(place + 1).map(|key| self.show_part(&key).len() + 2).sum();
        if place < self.width && self.width > width_up_to_it() {
            0
        } else if self.show_part(key).len() < self.width / 6 {
            place.saturating_sub(2)
        } else {
            place
        }
    }

    fn pieces_around(&self, wanted_key: &Value, changes: &[Change]) -> Vec<Piece> {
        let has_changed = |key: &Value| changes.iter().any(|change| shows_in(change, key));
        let (open, close) = match self.ty {
            Type::List(_) => ("[", "]"),
            Type::Tuple(_) => ("(", ")"),
            _ => ("{", "}"),
        };
        let wanted = self.place_of(wanted_key);
        let first = self.first_shown(wanted_key, wanted);
        let mut pieces = vec![Piece::Same(if first > 0 { format!("{open}…, ") } else { open.into() })];
        let mut used = if first > 0 { "[…, ".chars().count() } else { 0 };
        for (place, key) in (first..).zip(self.keys_from(first)) {
            if place > first {
                pieces.push(Piece::Same(", ".into()));
            }
            let text = self.show_part(&key);
            used += text.chars().count() + 2;
            let closing = if place + 1 < self.part_count() { "[…]".chars().count() } else { 0 };
            if used + closing > self.width && place > wanted {
                pieces.push(Piece::Same("…".into()));
                break;
            }
            pieces.push(if has_changed(&key) { Piece::Changed(text) } else { Piece::Same(text) });
        }
        pieces.push(Piece::Same(close.into()));
        pieces
    }
}
