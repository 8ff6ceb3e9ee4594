//! What the step in progress has overwritten. It undoes a step that faults, lets a symbol be tried without copying
//! the data, and says what a step changed in time that follows the change, not the data.

use std::borrow::Cow;

use foldhash::HashSet;

use super::printed::Mark;
use super::processes::Turn;
use super::transfer::Transfer;
use crate::value::{Change, ChangeKind, Edit, End, List, Part, Selector, Splice, Type, Value};

/// For a field smaller than this, it is quickest to rebuild the old value and compare.
const SMALL_FIELD_BYTES: u64 = 1024;
/// So it is for a field with more stores than this.
const FEW_STORES: usize = 32;

#[derive(Default)]
pub struct Journal {
    entries: Vec<Entry>,
    /// One for each entry that is `Other`.
    edits: Vec<NotedEdit>,
    /// Those of `edits`, one after another.
    paths: Vec<Value>,
    /// The data at the start, taken when the entries would outgrow it. It makes them unnecessary.
    snapshot: Option<Vec<Value>>,
    /// The step entered a call or left one.
    pub transfer: Option<Transfer>,
    /// The variables of the call that it left.
    pub ended: Vec<Value>,
    /// What that call gave, if the caller uses it.
    pub result: Option<Value>,
    /// Set if it is a step of a process.
    pub turn: Option<Turn>,
    /// Set if it printed, or took an input.
    pub text_before: Option<Mark>,
    /// Whether there is more to clear than `entries`.
    holds_values: bool,
}

/// It is plain data, so noting and clearing it cost next to nothing.
#[derive(Clone, Copy)]
struct Entry {
    field: u32,
    write: Write,
}

/// What was done to a field. All but `Other` are about machine integers.
#[derive(Clone, Copy)]
enum Write {
    Replaced { old: i64 },
    ReplacedElement { index: u32, old: i64 },
    ReplacedPartOfElement { index: u32, part: u16, old: i64 },
    Inserted { element: i64 },
    Appended { count: usize },
    Other,
}

struct NotedEdit {
    inverse: Edit,
    path_length: usize,
}

/// An edit that undoes a write, with the part of the data that it applies to.
struct Inverse<'a> {
    field: usize,
    path: Cow<'a, [Value]>,
    edit: Edit,
}

impl Journal {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.entries.clear();
        if self.holds_values {
            self.clear_values();
        }
    }

    #[inline(always)]
    pub fn holds_values(&self) -> bool {
        self.holds_values
    }

    /// `clear`, for one that holds no values.
    #[inline(always)]
    pub fn clear_entries(&mut self) {
        self.entries.clear();
    }

    #[inline(never)]
    fn clear_values(&mut self) {
        self.edits.clear();
        self.paths.clear();
        self.snapshot = None;
        self.transfer = None;
        self.ended.clear();
        self.result = None;
        self.text_before = None;
        self.turn = None;
        self.holds_values = false;
    }

    pub fn note_transfer(&mut self, transfer: Transfer) {
        self.transfer = Some(transfer);
        self.holds_values = true;
    }

    #[inline]
    pub fn note_turn(&mut self, turn: Turn) {
        self.turn = Some(turn);
        self.holds_values = true;
    }

    pub fn note_text(&mut self, before: Mark) {
        self.text_before = Some(before);
        self.holds_values = true;
    }

    /// If not, `undo` takes back all of the step.
    #[inline(always)]
    pub fn has_more_than_stores(&self) -> bool {
        self.holds_values && (self.transfer.is_some() || self.text_before.is_some() || self.turn.is_some())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty() && !self.holds_values
    }

    #[inline(always)]
    fn push(&mut self, field: usize, write: Write) {
        self.entries.push(Entry { field: field as u32, write });
    }

    /// The field was the machine integer `old`.
    #[inline(always)]
    pub fn note_small(&mut self, field: usize, old: i64) {
        self.push(field, Write::Replaced { old });
    }

    /// The list, the map or the tuple had the machine integer `old` at `index`.
    #[inline(always)]
    pub fn note_element(&mut self, field: usize, index: u32, old: i64) {
        self.push(field, Write::ReplacedElement { index, old });
    }

    /// The same for a part of the element at `index`, which is a list or a tuple itself.
    #[inline(always)]
    pub fn note_part_of_element(&mut self, field: usize, index: u32, part: u16, old: i64) {
        self.push(field, Write::ReplacedPartOfElement { index, part, old });
    }

    /// `note_element` for a write that `replace` makes, unless it would allocate. Nothing is written then.
    #[inline(always)]
    pub fn note_element_in_room(
        &mut self,
        field: usize,
        index: u32,
        replace: impl FnOnce() -> Option<i64>,
    ) -> Option<()> {
        let has_room = |journal: &Journal| journal.entries.len() != journal.entries.capacity();
        let old = has_room(self).then(replace)??;
        // The compiler does not know that `replace` has left the room, and would keep the call that grows it.
        has_room(self).then(|| self.note_element(field, index, old))
    }

    #[inline(always)]
    pub fn note_appended(&mut self, field: usize, count: usize) {
        self.push(field, Write::Appended { count });
    }

    /// The set has gained `element`, or the map that key.
    #[inline(always)]
    pub fn note_inserted(&mut self, field: usize, element: Value) {
        match element {
            Value::Int(element) => self.push(field, Write::Inserted { element }),
            key => self.note(field, &[], Edit::Remove { key }),
        }
    }

    /// `inverse` undoes what was done to the part of the field that `path` leads to.
    #[inline]
    pub fn note(&mut self, field: usize, path: &[Value], inverse: Edit) {
        self.push(field, Write::Other);
        self.edits.push(NotedEdit { inverse, path_length: path.len() });
        path.iter().for_each(|key| self.paths.push(key.share()));
        self.holds_values = true;
    }

    /// Visits the edits that undo the step, newest first.
    fn each_inverse<'a>(&'a self, mut visit: impl FnMut(Inverse<'a>)) {
        let mut edits = self.edits.iter().rev();
        let mut paths = &self.paths[..];
        for entry in self.entries.iter().rev() {
            let field = entry.field as usize;
            let of_field = |edit| Inverse { field, path: Cow::Borrowed(&[]), edit };
            match entry.write {
                Write::Replaced { old } => visit(of_field(Edit::Replace { value: Value::Int(old) })),
                Write::ReplacedElement { index, old } => {
                    visit(of_field(Edit::Put { key: Value::Int(index.into()), value: Value::Int(old) }))
                }
                Write::ReplacedPartOfElement { index, part, old } => {
                    let edit = Edit::Put { key: Value::Int(part.into()), value: Value::Int(old) };
                    visit(Inverse { field, path: vec![Value::Int(index.into())].into(), edit })
                }
                Write::Inserted { element } => visit(of_field(Edit::Remove { key: Value::Int(element) })),
                Write::Appended { count } => {
                    for _ in 0..count {
                        visit(of_field(Edit::Pop { end: End::Back }));
                    }
                }
                Write::Other => {
                    let noted = edits.next().expect("each such entry has an edit");
                    let (earlier, path) = paths.split_at(paths.len() - noted.path_length);
                    paths = earlier;
                    visit(Inverse { field, path: path.into(), edit: noted.inverse.clone() });
                }
            }
        }
    }

    fn restore(&self, data: &mut [Value]) {
        match &self.snapshot {
            Some(snapshot) => data.clone_from_slice(snapshot),
            None => self.each_inverse(|Inverse { field, path, edit }| {
                data[field].edit(&path, edit);
            }),
        }
    }

    /// The commonest step stores only whole machine integers, and is undone here without a call. Returns whether it was.
    #[inline(always)]
    pub fn undo_scalars(&mut self, data: &mut [Value]) -> bool {
        if self.holds_values {
            return false;
        }
        for (index, entry) in self.entries.iter().enumerate().rev() {
            let (Write::Replaced { old }, Some(Value::Int(now))) = (entry.write, data.get_mut(entry.field as usize))
            else {
                self.entries.truncate(index + 1);
                return false;
            };
            *now = old;
        }
        self.entries.clear();
        true
    }

    pub fn undo(&mut self, data: &mut [Value]) {
        if !self.is_empty() {
            self.restore(data);
            self.clear();
        }
    }

    /// Called now and then during a long step, so that a loop of many stores, or of large ones, takes bounded memory.
    /// `footprint` is that of the data.
    pub fn keep_short(&mut self, data: &[Value], footprint: u64) {
        let has_many = self.entries.len() as u64 > 1024 + (footprint / 256).min(1 << 16);
        let has_large =
            || self.edits.iter().map(|noted| noted.inverse.footprint()).sum::<u64>() > (1 << 20) + footprint;
        let snapshot = match self.snapshot.take() {
            Some(snapshot) => snapshot,
            None if has_many || has_large() => {
                let mut snapshot = data.to_vec();
                self.restore(&mut snapshot);
                snapshot
            }
            None => return,
        };
        self.entries.clear();
        self.edits.clear();
        self.paths.clear();
        self.snapshot = Some(snapshot);
        self.holds_values = true;
    }

    /// Adds to `into` how one field, which is `now`, differs from what it was.
    pub fn changes(&self, field: usize, now: &Value, ty: &Type, into: &mut Vec<Change>) {
        if let Some(snapshot) = &self.snapshot {
            return Part::whole(field).differences(&snapshot[field], now, ty, into);
        }
        if !self.entries.iter().any(|entry| entry.field as usize == field) {
            return;
        }
        let mut inverses = vec![];
        self.each_inverse(|inverse| {
            if inverse.field == field {
                inverses.push(inverse);
            }
        });
        if now.footprint() >= SMALL_FIELD_BYTES {
            if let Some(change) = change_at_one_end(&inverses, now, ty) {
                return into.push(change);
            } else if inverses.len() <= FEW_STORES && are_independent_stores(&inverses, ty) {
                return changes_of_stores(inverses, now, ty, into);
            }
        }
        let mut before = now.share();
        for Inverse { path, edit, .. } in inverses {
            before.edit(&path, edit);
        }
        Part::whole(field).differences(&before, now, ty, into);
    }
}

fn part_at(field: usize, path: &[Value]) -> Part {
    Part { field, path: path.iter().cloned().map(Selector::Key).collect() }
}

fn type_at(field_type: &Type, path: &[Value]) -> Type {
    path.iter().fold(field_type.clone(), |ty, key| ty.child(key))
}

/// The splice, if the inverses, newest first, all grow or all shrink one end of one list or string.
fn change_at_one_end(inverses: &[Inverse], now: &Value, ty: &Type) -> Option<Change> {
    let first = &inverses[0];
    let (Edit::Pop { end } | Edit::Push { end, .. }) = first.edit else { return None };
    let mut removed = List::default();
    let mut inserted = 0;
    for inverse in inverses {
        match &inverse.edit {
            _ if inverse.path != first.path => return None,
            Edit::Pop { end: own } if *own == end && removed.len() == 0 => inserted += 1,
            Edit::Push { value, end: own } if *own == end && inserted == 0 => removed.push(value.share(), end),
            Edit::Pop { .. }
            | Edit::Push { .. }
            | Edit::Replace { .. }
            | Edit::Put { .. }
            | Edit::Remove { .. }
            | Edit::Nothing => return None,
        }
    }
    let list = now.at(&first.path).expect("the list that was pushed to or popped is still there");
    let index = match end {
        End::Front => 0,
        End::Back => list.len() - inserted,
    };
    let splice = Splice::new(index, removed, list.list(), index..index + inserted, &type_at(ty, &first.path));
    Some(Change { part: part_at(first.field, &first.path), kind: ChangeKind::Spliced(splice) })
}

/// Whether each edit can be read alone, as all are stores at one depth. A character of a string is never read alone.
fn are_independent_stores(inverses: &[Inverse], ty: &Type) -> bool {
    inverses.iter().all(|Inverse { path, edit, .. }| {
        matches!(edit, Edit::Put { .. } | Edit::Remove { .. } | Edit::Nothing)
            && path.len() == inverses[0].path.len()
            && type_at(ty, path) != Type::Str
    })
}

/// For independent stores in one field, newest first.
fn changes_of_stores(inverses: Vec<Inverse>, now: &Value, ty: &Type, into: &mut Vec<Change>) {
    let mut seen = HashSet::default();
    for Inverse { field, path, edit } in inverses.into_iter().rev() {
        let (key, before) = match edit {
            Edit::Put { key, value } => (key, Some(value)),
            Edit::Remove { key } => (key, None),
            Edit::Nothing => continue,
            Edit::Replace { .. } | Edit::Push { .. } | Edit::Pop { .. } => unreachable!("all edits are stores"),
        };
        let path: Vec<Value> = path.iter().cloned().chain([key]).collect();
        if seen.insert(path.clone()) {
            part_at(field, &path).entry_differences(before, now.at(&path), &type_at(ty, &path), into);
        }
    }
}
