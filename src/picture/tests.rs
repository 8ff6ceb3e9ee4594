use std::cell::Cell;

use unicode_width::UnicodeWidthStr;

use super::window::{Slot, places, windows};
use super::{Item, Marker, Prominence, Room, Scene, Subject, draw};
use crate::testing::{Random, check};
use crate::value::tests::random::{declared_type, value};
use crate::value::{Part, Type, Value};

thread_local! {
    static CELLS: Cell<usize> = const { Cell::new(0) };
}

pub fn count_cell() {
    CELLS.set(CELLS.get() + 1);
}

/// How many elements `work` prints.
pub fn cells_printed_by(work: impl FnOnce()) -> usize {
    let before = CELLS.get();
    work();
    CELLS.get() - before
}

pub fn assert_fits(scene: &Scene, room: Room) {
    let page = draw(scene, room);
    let texts: Vec<String> = page.lines.iter().map(|line| line.text()).collect();
    let shown = texts.join("\n");
    assert!(texts.iter().all(|text| text.width() <= room.width), "wider than {room:?}:\n{shown}");
    assert!(!texts.concat().contains(char::is_control), "{shown:?}");
    // Each item has a line, whatever the room. Besides, there may be a test, a heading, and rows kept for scalars.
    let least = scene.items.len() + 3 + room.height / 4;
    assert!(texts.len() <= room.height.max(least) || !scene.failures.is_empty(), "taller than {room:?}:\n{shown}");
}

pub fn any_room(random: &mut Random) -> Room {
    let small = random.one_in(3);
    Room { width: random.below(if small { 12 } else { 120 }), height: random.below(if small { 5 } else { 40 }) }
}

fn any_item(random: &mut Random, field: usize) -> Item {
    let part = declared_type(random).ty;
    let ty = match random.below(5) {
        0 => Type::list(part),
        1 => Type::list(Type::list(part)),
        2 => Type::map(Type::product(vec![], vec![Type::INT, Type::Bool]), part),
        _ => part,
    };
    let (before, now) = (value(random, &ty), value(random, &ty));
    let mut item =
        Item::new(Subject::Field(field), random.of(&["x", "漢字", "a_long_name"]), Ok(now.clone()), ty.clone());
    if random.one_in(2) {
        Part::whole(field).differences(&before, &now, &ty, &mut item.changes);
    }
    if matches!(ty, Type::List(_) | Type::Str) {
        let key = |random: &mut Random| Value::Int(random.below(12) as i64 - 2);
        let marker = |random: &mut Random| Marker {
            name: random.of(&["i", "high", "左"]).into(),
            axis: random.below(2),
            key: key(random),
        };
        item.markers = (0..random.below(5)).map(|_| marker(random)).collect();
        item.reads.insert(vec![key(random)]);
    }
    item.is_indexed = random.one_in(2);
    item.prominence = random.of(&[Prominence::Usual, Prominence::Usual, Prominence::Pinned, Prominence::Folded]);
    item
}

#[test]
fn any_values_fit_any_room() {
    check(300, |random| {
        let items = (0..1 + random.below(3)).map(|field| any_item(random, field)).collect();
        let scene = Scene { items, most_scalars: random.below(4), ..Scene::default() };
        (0..3).for_each(|_| assert_fits(&scene, any_room(random)));
    });
}

#[test]
fn windows_keep_their_order_their_capacity_and_the_first_focus() {
    check(500, |random| {
        let length = 1 + random.below(60);
        let capacity = 3 + random.below(20);
        let focuses: Vec<usize> = (0..1 + random.below(4)).map(|_| random.below(length)).collect();
        let slots = windows(length, focuses.iter().copied(), capacity);
        assert!(slots.len() <= capacity && slots.contains(&Slot::At(focuses[0])), "{slots:?}");
        assert!(places(&slots).is_sorted_by(|one, next| one < next), "{slots:?}");
        let skips = |pair: &[Slot]| matches!(*pair, [Slot::At(one), Slot::At(next)] if next != one + 1);
        assert!(!slots.windows(2).any(skips), "{slots:?}");
    });
}

#[test]
fn wide_letters_keep_columns_straight() {
    let row = |texts: [&str; 3]| Value::from(texts.map(Value::string).into_iter().collect::<crate::value::List>());
    let grid = [row(["漢", "a", "bc"]), row(["d", "字字", "\u{1b}"])].into_iter().collect::<crate::value::List>();
    let item = Item::new(Subject::Field(0), "g", Ok(grid.into()), Type::list(Type::list(Type::Str)));
    let page = draw(&Scene { items: vec![item], ..Scene::default() }, Room { width: 40, height: 9 });
    let lines: Vec<String> = page.lines.iter().map(|line| line.text()).collect();
    assert_eq!(lines.len(), 3);
    assert!(lines.iter().all(|line| line.width() == lines[0].width()), "{lines:#?}");
    assert!(lines[2].ends_with("\\u{1b}"), "{lines:#?}");
}

fn list_of(field: usize, values: impl IntoIterator<Item = Value>, element: Type) -> Item {
    let list = values.into_iter().collect::<crate::value::List>();
    Item::new(Subject::Field(field), "xs", Ok(list.into()), Type::list(element))
}

fn text_of(items: Vec<Item>, room: Room) -> String {
    let page = draw(&Scene { items, ..Scene::default() }, room);
    page.lines.iter().map(|line| line.text() + "\n").collect()
}

#[test]
fn truth_values_are_words_where_there_is_room_whichever_they_are() {
    let text = text_of(vec![list_of(0, [true; 3].map(Value::from), Type::Bool)], Room { width: 40, height: 6 });
    assert_eq!(text.matches("true").count(), 3, "{text}");
}

#[test]
fn a_window_of_a_list_keeps_its_indexes_beside_a_large_grid() {
    let row = Value::from((0..50).map(Value::Int).collect::<crate::value::List>());
    let items =
        vec![list_of(0, vec![Value::Int(7); 1_000], Type::INT), list_of(1, vec![row; 50], Type::list(Type::INT))];
    let items = items.into_iter().map(|item| Item { most_markers: 1, ..item }).collect();
    let text = text_of(items, Room { width: 60, height: 8 });
    assert!(text.contains("999"), "{text}");
}
