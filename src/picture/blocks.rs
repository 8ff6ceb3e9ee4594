//! The order of things on a page, and which items share a picture.

use super::line::cut;
use super::shape::Shape;
use super::{Failure, Item, Line, Prominence, Role, Room, Scene};
use crate::interpretation::Tested;
use crate::value::{Map, Type, escape_controls};

/// Further items get a line each, as no room has rows for more.
pub const MOST_PICTURES: usize = 24;
const MOST_COLUMNS: usize = 8;
/// Between a condition, its values and its answer.
const GAP: &str = "   ";
/// In less room, a test is likely to take two lines.
const WIDE: usize = 48;

pub enum Block {
    Said(Vec<Line>),
    /// The rows that it keeps whatever it has are for scalars to come.
    Scalars {
        items: Vec<usize>,
        least: usize,
    },
    Picture {
        items: Vec<usize>,
        shape: Shape,
    },
}

/// Failed claims, the input and the output, what is pinned, the pictures, the scalars, and the test.
pub fn blocks(scene: &Scene, Room { width, height }: Room) -> Vec<Block> {
    let mut blocks = vec![];
    for Failure { heading, why } in &scene.failures {
        let mut lines = vec![Line::of(format!("✗ {heading}"), Role::Bad)];
        lines.extend(why.iter().flat_map(|why| Line::of(format!("  {why}"), Role::Plain).wrapped(width, 2)));
        blocks.push(Block::Said(lines));
    }
    let indexes = |is_wanted: &dyn Fn(&Item) -> bool| -> Vec<usize> {
        (0..scene.items.len()).filter(|&index| is_wanted(&scene.items[index])).collect()
    };
    add_section(&mut blocks, scene, indexes(&Item::is_exchanged), 0);
    let is_pinned = |item: &Item| item.prominence == Prominence::Pinned;
    if let Some(past) = scene.past.as_ref().filter(|_| !scene.items.iter().all(Item::is_exchanged)) {
        blocks.push(Block::Said(vec![Line::of(past, Role::Aside)]));
    }
    add_section(&mut blocks, scene, indexes(&|item| !item.is_exchanged() && is_pinned(item)), 0);
    add_section(&mut blocks, scene, indexes(&|item| !item.is_exchanged() && !is_pinned(item)), scene.most_scalars);
    let mut test = scene.test.as_ref().map_or(vec![], |test| test_lines(test, width, width));
    if scene.most_scalars > 0 && height > 4 {
        test.resize(test.len().max(if width < WIDE && height > 12 { 2 } else { 1 }), Line::default());
    }
    blocks.push(Block::Said(test));
    blocks
}

fn add_section(blocks: &mut Vec<Block>, scene: &Scene, mut items: Vec<usize>, most_scalars: usize) {
    // A set can join a table, but starts none.
    let is_set = |index: usize| matches!(scene.items[index].ty, Type::Set(_));
    let is_in_table = |index: usize| Shape::of(&scene.items[index]) == Shape::Table;
    let mut tables: Vec<Vec<usize>> = vec![];
    let starters: Vec<usize> = items.iter().copied().filter(|&index| is_in_table(index)).take(MOST_PICTURES).collect();
    let joiners = items.iter().copied().filter(|&index| is_set(index));
    for index in starters.iter().copied().chain(joiners) {
        let shares = |table: &&mut Vec<usize>| {
            table.len() < MOST_COLUMNS && have_same_keys(&scene.items[table[0]], &scene.items[index])
        };
        match tables.iter_mut().find(shares) {
            Some(table) => table.push(index),
            None if starters.contains(&index) => tables.push(vec![index]),
            None => {}
        }
    }
    items.retain(|index| !tables.iter().any(|table| table[1..].contains(index)));

    let mut scalars = vec![];
    for index in items {
        let item = &scene.items[index];
        match (Shape::of(item), tables.iter().find(|table| table[0] == index)) {
            (shape, Some(table)) => blocks.push(Block::Picture { items: table.clone(), shape }),

            (Shape::Scalar, None) => scalars.push(index),
            (shape, None) => blocks.push(Block::Picture { items: vec![index], shape }),
        }
    }
    if !scalars.is_empty() || most_scalars > 0 {
        blocks.push(Block::Scalars { items: scalars, least: most_scalars });
    }
}

/// Keys of an enum are always the same. Others are if one map is empty, or the first keys of one meet the other.
fn have_same_keys(one: &Item, other: &Item) -> bool {
    const SAMPLE: usize = 8;
    let is_keyed = |item: &Item| {
        matches!(item.ty, Type::Map(_) | Type::Set(_)) && item.prominence != Prominence::Folded && !item.is_optional()
    };
    let (Ok(first), Ok(second)) = (&one.value, &other.value) else { return false };
    if !is_keyed(one) || !is_keyed(other) || Shape::of(other) == Shape::Grid {
        return false;
    }
    let meets = |a: &Map, b: &Map| a.len() == 0 || a.keys().take(SAMPLE).any(|key| b.get(key).is_some());
    match (one.ty.element(), other.ty.element()) {
        (Some(Type::Enum(a)), Some(Type::Enum(b))) => a.name == b.name,
        (Some(a), Some(b)) if a == b || matches!((&a, &b), (Type::Int(_), Type::Int(_))) => {
            meets(first.map(), second.map()) || meets(second.map(), first.map())
        }
        _ => false,
    }
}

/// With all of its values, and of its condition as much as there are rows for. `None` if that is not one.
pub fn test_in_full(test: &Tested, Room { width, height }: Room) -> Option<Vec<Line>> {
    let mut lines = test_lines(test, width, usize::MAX);
    let result = lines.pop()?.wrapped(width, 2);
    let free = height.checked_sub(result.len()).filter(|&free| free >= lines.len())?;
    let whole: Vec<Line> = lines.iter().flat_map(|condition| condition.wrapped(width, 2)).collect();
    Some([if whole.len() <= free { whole } else { lines }, result].concat())
}

/// On one line if that fits `width`, and else with the values and the answer on a second, in at most `longest` cells.
fn test_lines(Tested { condition, values, answer }: &Tested, width: usize, longest: usize) -> Vec<Line> {
    let answer = if *answer { "yes" } else { "no" };
    let mut result = Line::of(cut(values, longest.saturating_sub(answer.len() + GAP.len())), Role::Read);
    result.push(if values.is_empty() { "" } else { GAP }, Role::Plain);
    result.push(answer, Role::Answer);
    let mut line = Line::of(escape_controls(condition), Role::Plain);
    if line.width() + GAP.len() + result.width() > width {
        return vec![line, result];
    }
    line.push(GAP, Role::Plain);
    line.append(&result);
    vec![line]
}
