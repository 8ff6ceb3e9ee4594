//! What there is to draw, as facts.

use std::collections::BTreeSet;

use super::Role;
use crate::interpretation::Tested;
use crate::value::{Change, ChangeKind, Selector, Type, Value};

/// A window looks for no more places than this of one kind.
const MOST_FOCUSES: usize = 8;

/// It shares values with the run, so draw it and drop it before the next step.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub items: Vec<Item>,
    /// What the last step asked, if it was a test.
    pub test: Option<Tested>,

    pub failures: Vec<Failure>,
    /// Set if the fields and locals are those of an earlier state. It is said above them.
    pub past: Option<String>,
    /// Room is kept for this many scalars, and for a test, so that the pictures hold still as those come and go.
    pub most_scalars: usize,
    /// Whether something was left out, as the allowed work was spent.
    pub has_gaps: bool,
}

/// A claim that does not hold.
#[derive(Clone, Debug)]
pub struct Failure {
    pub heading: String,
    pub why: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub subject: Subject,
    pub name: String,
    /// Or what is said in its place.
    pub value: Result<Value, String>,
    pub ty: Type,
    /// Those that the last step made inside it.
    pub changes: Vec<Change>,
    /// The keys that lead to each part that the last step read. None lead to the whole.
    pub reads: BTreeSet<Vec<Value>>,
    pub markers: Vec<Marker>,
    /// How many variables can mark it, be they live or not.
    pub most_markers: usize,
    /// Whether the code indexes it anywhere.
    pub is_indexed: bool,
    pub prominence: Prominence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Input,
    Output,
    /// By index. It may be a local.
    Field(usize),
    /// By the number that `display` gave it.
    Display(usize),
    /// By its position among the file's.
    View(usize),
    /// One that variables index, by its position among such. It is drawn only where there is room to spare.
    Constant(usize),
    /// A local of `main` while that waits for a call, by its index. It too is drawn only where there is room to spare.
    Waiting(usize),
    /// One that was asked for once.
    Expression,
}

/// A variable whose value is a place in a collection.
#[derive(Clone, Debug, PartialEq)]
pub struct Marker {
    pub name: String,
    /// 0 for the elements, keys or rows, and 1 for the columns of a grid.
    pub axis: usize,
    pub key: Value,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prominence {
    /// It comes first, and is the first to get room.
    Pinned,
    #[default]
    Usual,
    /// Only its name is shown.
    Folded,
}

/// What the last step did to a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touch {
    None,
    Read,
    Written,
}

impl Touch {
    /// It stands just before the value, and is one cell wide.
    pub fn sign(self) -> &'static str {
        match self {
            Touch::None => " ",
            Touch::Read => "°",
            Touch::Written => "*",
        }
    }

    pub fn role(self) -> Role {
        match self {
            Touch::None => Role::Plain,
            Touch::Read => Role::Read,
            Touch::Written => Role::Written,
        }
    }
}

impl Item {
    /// Whether it is left out rather than take room from others.
    pub(super) fn is_optional(&self) -> bool {
        matches!(self.subject, Subject::Constant(_) | Subject::Waiting(_)) && self.prominence == Prominence::Usual
    }

    pub(super) fn is_exchanged(&self) -> bool {
        matches!(self.subject, Subject::Input | Subject::Output)
    }

    /// One that nothing has touched or marked.
    pub fn new(subject: Subject, name: impl Into<String>, value: Result<Value, String>, ty: Type) -> Item {
        Item {
            subject,
            name: name.into(),
            value,
            ty,
            changes: vec![],
            reads: BTreeSet::new(),
            markers: vec![],
            most_markers: 0,
            is_indexed: false,
            prominence: Prominence::Usual,
        }
    }

    pub(super) fn touch_of_whole(&self) -> Touch {
        match (self.changes.is_empty(), self.reads.is_empty()) {
            (false, _) => Touch::Written,
            (true, false) => Touch::Read,
            (true, true) => Touch::None,
        }
    }

    /// Of the part under `path`, which is `now`.
    pub(super) fn touch(&self, path: &[Value], now: &Value) -> Touch {
        let is_read_within = self.reads.range(path.to_vec()..).next().is_some_and(|read| read.starts_with(path));
        if self.changes.iter().any(|change| shows_in(change, path, now)) {
            Touch::Written
        } else if is_read_within || (1..path.len()).any(|length| self.reads.contains(&path[..length])) {
            Touch::Read
        } else {
            Touch::None
        }
    }

    /// What the last step replaced under `path`.
    pub(super) fn old_part(&self, path: &[Value]) -> Option<Value> {
        self.changes.iter().find_map(|change| match &change.kind {
            ChangeKind::Replaced { before, .. } | ChangeKind::Removed(before) if leads_towards(change, path) => {
                before.at(path.get(change.part.path.len()..)?)
            }
            _ => None,
        })
    }

    /// The paths to what the last step wrote, and then to what it read.
    pub(super) fn touched_paths(&self) -> Vec<Vec<Value>> {
        let written = self.changes.iter().take(MOST_FOCUSES).map(|change| {
            let keys = change.part.path.iter().map_while(|selector| match selector {
                Selector::Key(key) => Some(key.clone()),
                Selector::Payload { .. } => None,
            });
            let within = if let ChangeKind::Spliced(splice) = &change.kind { Some(splice.new_index) } else { None };
            keys.chain(within.map(Value::from)).collect()
        });
        written.chain(self.reads.iter().take(MOST_FOCUSES).cloned()).collect()
    }

    /// The keys on an axis that a window should show, the most wanted first.
    pub(super) fn focuses(&self, axis: usize) -> Vec<Value> {
        let touched = self.touched_paths().into_iter().filter_map(|path| path.get(axis).cloned());
        touched.chain(self.markers_on(axis).map(|marker| marker.key.clone())).collect()
    }

    pub(super) fn markers_on(&self, axis: usize) -> impl Iterator<Item = &Marker> {
        self.markers.iter().filter(move |marker| marker.axis == axis)
    }
}

/// Whether the shorter of the change's path and this one starts the other.
fn leads_towards(change: &Change, path: &[Value]) -> bool {
    change.part.path.iter().zip(path).all(|(selector, key)| matches!(selector, Selector::Key(own) if own == key))
}

fn shows_in(change: &Change, path: &[Value], now: &Value) -> bool {
    if !leads_towards(change, path) {
        return false;
    }
    let Some(below @ [next, ..]) = path.get(change.part.path.len()..) else { return true };
    match &change.kind {
        ChangeKind::Replaced { before, .. } => before.at(below).is_none_or(|old| may_differ(&old, now)),
        ChangeKind::Spliced(splice) => as_index(next).is_some_and(|index| splice.new_range().contains(&index)),
        // A variable that has come into being has no part that is newer than the others.
        ChangeKind::Added(_) => !change.part.path.is_empty(),
        ChangeKind::Removed(_) => true,
    }
}

/// Two heavy values of one weight are not compared, as that takes as long as they are.
pub(super) fn may_differ(one: &Value, other: &Value) -> bool {
    const LIGHT: u64 = 1 << 14;
    !one.is_shared_with(other) && (one.weight() != other.weight() || one.weight() > LIGHT || one != other)
}

pub(super) fn as_index(key: &Value) -> Option<usize> {
    usize::try_from(key.small()?).ok()
}
