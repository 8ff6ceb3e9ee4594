//! A value of a recursive enum, from its root down. One whose values have a single child is a chain, from left to right.

use unicode_width::UnicodeWidthStr;

use super::scene::{Touch, may_differ};
use super::{Figure, Item, Line, Role, Room, cell};
use crate::value::{ChangeKind, EnumType, Selector, Type, Value};

/// Between two neighbours in a row.
const GAP: isize = 2;
const WIDEST_LABEL: usize = 12;
/// How far down a change is followed. Of a deeper one, only the name of the tree has the sign.
const DEEPEST_SEARCH: usize = 200;

/// A value of a recursive enum, with what stood in its place before the last step.
#[derive(Clone)]
struct Subtree<'a> {
    value: Value,
    ty: &'a EnumType,
    before: Before,
}

#[derive(Clone)]
enum Before {
    Same,
    Was(Value),
    Absent,
    /// The changes with these indexes are inside it, past that many selectors.
    Within {
        changes: Vec<usize>,
        depth: usize,
    },
}

/// A subtree that has been laid out. Columns count from the middle of its label.
struct Node {
    label: String,
    touch: Touch,
    /// With the column of each.
    children: Vec<(isize, Node)>,
    /// For each level, its first column and the one after its last.
    outline: Vec<(isize, isize)>,
}

fn recursive(ty: &Type) -> Option<&EnumType> {
    if let Type::Enum(sum) = ty { sum.is_recursive().then_some(sum) } else { None }
}

/// Whether a payload of this type holds subtrees, rather than a part of the label.
fn holds_subtrees(ty: &Type) -> bool {
    recursive(if let Type::List(element) = ty { element } else { ty }).is_some()
}

pub fn is_chain(ty: &EnumType) -> bool {
    ty.variants.iter().all(|variant| {
        let mut below = variant.payload.iter().filter(|part| holds_subtrees(part));
        below.next().is_none_or(|only| recursive(only).is_some_and(|next| next.name == ty.name))
            && below.next().is_none()
    })
}

pub fn draw(item: &Item, value: &Value, room: Room) -> Option<Figure> {
    let before = Before::Within { changes: (0..item.changes.len()).collect(), depth: 0 };
    let root = Subtree { value: value.clone(), ty: recursive(&item.ty)?, before }.settled(item);
    if root.is_hidden() {
        None
    } else if is_chain(root.ty) {
        chain(item, root, room.width)
    } else {
        tree(item, root, room)
    }
}

impl<'a> Subtree<'a> {
    /// Finds out what it was, once the path of a change ends at it.
    fn settled(mut self, item: &Item) -> Subtree<'a> {
        if let Before::Within { changes, depth } = &self.before {
            let ending =
                changes.iter().map(|&index| &item.changes[index]).find(|change| change.part.path.len() == *depth);
            match ending.map(|change| &change.kind) {
                Some(ChangeKind::Replaced { before, .. }) => self.before = Before::Was(before.clone()),
                Some(ChangeKind::Added(_)) if *depth > 0 => self.before = Before::Absent,
                Some(_) => self.before = Before::Same,
                None if changes.is_empty() => self.before = Before::Same,
                None => {}
            }
        }
        if matches!(&self.before, Before::Was(old) if old.is_shared_with(&self.value)) {
            self.before = Before::Same;
        }
        self
    }

    /// The only variant without a payload, such as `Leaf`, is where nothing is.
    fn is_hidden(&self) -> bool {
        let bare = self.ty.variants.iter().filter(|variant| variant.payload.is_empty());
        self.value.payload().is_empty() && bare.count() == 1
    }

    fn payload(&self) -> impl Iterator<Item = (usize, (&Value, &'a Type))> {
        self.value.payload().iter().zip(&self.ty.variants[self.value.variant_number()].payload).enumerate()
    }

    /// What stood under a part of the payload, and under an index of that if it is a list.
    fn before_part(&self, item: &Item, part: usize, element: Option<usize>) -> Before {
        match &self.before {
            Before::Same => Before::Same,
            Before::Was(old) if old.variant_number() == self.value.variant_number() => {
                let old = &old.payload()[part];
                element.map_or(Some(old.clone()), |index| old.list().get(index)).map_or(Before::Absent, Before::Was)
            }
            Before::Was(_) | Before::Absent => Before::Absent,
            Before::Within { changes, depth } => {
                let mut within = vec![];
                for &index in changes {
                    let change = &item.changes[index];
                    let path = change.part.path.get(*depth..).unwrap_or_default();
                    let [Selector::Payload { index: own, .. }, rest @ ..] = path else { continue };
                    match (element, rest, &change.kind) {
                        _ if *own != part => {}
                        (None, _, _) => within.push(index),
                        (Some(at), [Selector::Key(key), ..], _) if *key == at.into() => within.push(index),
                        (Some(at), [], ChangeKind::Spliced(splice)) if splice.new_range().contains(&at) => {
                            return Before::Absent;
                        }
                        (Some(at), [], ChangeKind::Replaced { before, .. }) => {
                            return before.list().get(at).map_or(Before::Absent, Before::Was);
                        }
                        (Some(_), _, _) => {}
                    }
                }
                Before::Within { changes: within, depth: depth + 1 + usize::from(element.is_some()) }
            }
        }
    }

    /// At most `most` of them, the hidden ones included.
    fn children(&self, item: &Item, most: usize) -> Vec<Subtree<'a>> {
        let mut children = vec![];
        for (part, (value, ty)) in self.payload() {
            let child =
                |value, ty, element| Subtree { value, ty, before: self.before_part(item, part, element) }.settled(item);
            match ty {
                Type::List(element) if let Some(ty) = recursive(element) => children
                    .extend(value.elements().take(most).enumerate().map(|(at, value)| child(value, ty, Some(at)))),
                _ => children.extend(recursive(ty).map(|ty| child(value.clone(), ty, None))),
            }
        }
        children.truncate(most);
        // A subtree that has only moved up or down is not new.
        if let Before::Was(old) = &self.before {
            let old_subtrees = || std::iter::once(old).chain(old.payload());
            let moved = children.iter_mut().filter(|child| old_subtrees().any(|was| was.is_shared_with(&child.value)));
            moved.for_each(|child| child.before = Before::Same);
        }
        children
    }

    fn touch(&self, item: &Item) -> Touch {
        let mut own_parts = self.payload().filter(|(_, (_, ty))| !holds_subtrees(ty));
        let is_written = match &self.before {
            Before::Same => false,
            Before::Absent => true,
            Before::Was(old) if old.variant_number() != self.value.variant_number() => true,
            Before::Was(old) => own_parts.any(|(part, (now, _))| may_differ(&old.payload()[part], now)),
            Before::Within { .. } => own_parts.any(|(part, _)| {
                matches!(self.before_part(item, part, None), Before::Within { changes, .. } if !changes.is_empty())
            }),
        };
        if is_written { Touch::Written } else { Touch::None }
    }

    /// What it holds besides subtrees, after the name of its variant unless that goes without saying.
    fn label(&self) -> String {
        let own_parts = self.payload().filter(|(_, (_, ty))| !holds_subtrees(ty)).take(WIDEST_LABEL);
        let parts: Vec<String> = own_parts.map(|(_, (value, ty))| cell::text(value, ty, WIDEST_LABEL)).collect();
        let name = &self.ty.variants[self.value.variant_number()].name;
        let labelled = self.ty.variants.iter().filter(|variant| !variant.payload.iter().all(holds_subtrees));
        let label = match labelled.count() {
            _ if parts.is_empty() => name.clone(),
            1 => parts.join(","),
            _ => format!("{name} {}", parts.join(",")),
        };
        super::line::cut(&label, WIDEST_LABEL)
    }

    /// The way from here to the first node that the last step wrote, as its last `count` nodes and the number of those
    /// above them. It is this one alone if there is none.
    fn way_to_change(self, item: &Item, count: usize) -> (Vec<Subtree<'a>>, usize) {
        let mut way = std::collections::VecDeque::from([self.clone()]);
        let mut above = 0;
        while let Some(last) = way.back().filter(|_| above < DEEPEST_SEARCH) {
            if last.touch(item) == Touch::Written {
                return (way.into(), above);
            }
            let has_changed = |child: &Subtree| !matches!(child.before, Before::Same);
            let Some(next) = last.children(item, count.max(64)).into_iter().find(has_changed) else { break };
            way.push_back(next);
            if way.len() > count {
                way.pop_front();
                above += 1;
            }
        }
        (vec![self], 0)
    }
}

fn chain(item: &Item, root: Subtree, width: usize) -> Option<Figure> {
    let (way, above) = root.way_to_change(item, (width / 12).max(1));
    let mut line = Line::of(if above > 0 { "… →" } else { "" }, Role::Frame);
    let mut next = way.into_iter().next();
    while let Some(link) = next.take().filter(|_| line.width() <= width) {
        let touch = link.touch(item);
        line.push(touch.sign(), touch.role());
        line.push(link.label(), if link.is_hidden() && touch == Touch::None { Role::Aside } else { touch.role() });
        next = link.children(item, 1).pop();
        line.push(if next.is_some() { " →" } else { "" }, Role::Frame);
    }
    let is_cut = line.width() > width;
    Some(Figure { lines: vec![line.cut(width)], name_row: 0, is_cut })
}

fn tree(item: &Item, root: Subtree, room: Room) -> Option<Figure> {
    let mut is_cut = false;
    let mut levels = room.height.div_ceil(2);
    // A tree that is too wide loses its lowest levels.
    while levels >= 2 {
        let (way, above) = root.clone().way_to_change(item, levels);
        let (way, above) = if above > 0 { root.clone().way_to_change(item, levels - 1) } else { (way, above) };
        let shown_levels = levels - usize::from(above > 0);
        let mut nodes_left = room.width * levels / 2;
        let node = Node::of(item, &way[0], shown_levels, &mut nodes_left);
        if let Some(node) = node.filter(|node| node.width() <= room.width) {
            let mut lines = node.lines();
            if above > 0 {
                let mut note = Line::default();
                note.put(-node.left() as usize, format!("┊ {above} above"), Role::Aside);
                lines.insert(0, note.cut(room.width));
            }
            return Some(Figure { lines, name_row: 0, is_cut });
        }
        is_cut = true;
        levels = levels.saturating_sub(1 + levels / 8);
    }
    None
}

impl Node {
    /// `None` if it has more nodes than are left. A node of the last level whose children are left out ends in `…`.
    fn of(item: &Item, subtree: &Subtree, levels: usize, nodes_left: &mut usize) -> Option<Node> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let below = subtree.children(item, *nodes_left + 1);
        let has_children = below.iter().any(|child| !child.is_hidden());
        let touch = subtree.touch(item);
        let label = subtree.label() + if has_children && levels == 1 { "…" } else { "" };
        let half = (label.width() as isize - 1).max(0) / 2;
        let mut outline = vec![(-half - isize::from(touch != Touch::None), label.width().max(1) as isize - half)];
        let mut children = vec![];
        if has_children && levels > 1 {
            // Each goes as near to the ones before as their outlines allow. A hidden one still takes its side.
            let mut row: Vec<(isize, isize)> = vec![];
            let mut column = 0;
            for child in &below {
                let node = if child.is_hidden() { None } else { Some(Node::of(item, child, levels - 1, nodes_left)?) };
                let own = node.as_ref().map_or(&[(0, 1)][..], |node| &node.outline);
                column = row.iter().zip(own).map(|(before, own)| before.1 + GAP - own.0).max().unwrap_or(0);
                column += column % 2;
                for (level, &(left, right)) in own.iter().enumerate() {
                    match row.get_mut(level) {
                        Some(known) => known.1 = column + right,
                        None => row.push((column + left, column + right)),
                    }
                }
                children.extend(node.map(|node| (column, node)));
            }
            let middle = column / 2;
            children.iter_mut().for_each(|(column, _)| *column -= middle);
            outline.extend(row.into_iter().map(|(left, right)| (left - middle, right - middle)));
        }
        Some(Node { label, touch, children, outline })
    }

    fn left(&self) -> isize {
        self.outline.iter().map(|level| level.0).fold(0, isize::min)
    }

    fn width(&self) -> usize {
        (self.outline.iter().map(|level| level.1).fold(0, isize::max) - self.left()) as usize
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines = vec![Line::default(); 2 * self.outline.len() - 1];
        self.paint(-self.left(), &mut lines);
        lines
    }

    /// The lines start with its own.
    fn paint(&self, column: isize, lines: &mut [Line]) {
        let sign = if self.touch == Touch::None { "" } else { self.touch.sign() };
        lines[0].put((column + self.outline[0].0) as usize, format!("{sign}{}", self.label), self.touch.role());
        let (Some((first, _)), Some((last, _))) = (self.children.first(), self.children.last()) else { return };
        let (left, right) = (0.min(*first), 0.max(*last));
        let edge = |at: isize| {
            let goes_down = self.children.iter().any(|(own, _)| *own == at);
            match (at == 0, goes_down, at > left, at < right) {
                (true, true, false, false) => '│',
                (true, true, true, true) => '┼',
                (true, true, false, true) => '├',
                (true, true, true, false) => '┤',
                (true, false, true, true) => '┴',
                (true, false, true, false) => '╯',
                (true, false, false, _) => '╰',
                (false, true, false, _) => '╭',
                (false, true, true, false) => '╮',
                (false, true, true, true) => '┬',
                (false, false, _, _) => '─',
            }
        };
        lines[1].put((column + left) as usize, (left..=right).map(edge).collect::<String>(), Role::Frame);
        for (offset, child) in &self.children {
            child.paint(column + offset, &mut lines[2..]);
        }
    }
}
