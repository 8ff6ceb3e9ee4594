//! Checks that each line of a flowchart can be followed in the characters, and leads nowhere but to its target.

use std::collections::HashMap;

use super::read_back::{Reader, WIDE};
use crate::algorithm::Algorithm;
use crate::diagram::figure::columns;
use crate::diagram::geometry::Direction::{self, Down, Left, Right, Up};
use crate::diagram::geometry::Position;
use crate::diagram::{Diagram, Line};

/// A line within one cell.
#[derive(Clone, Copy)]
struct Pass<'a> {
    line: &'a Line,
    /// The heading with which it comes, and with which it goes.
    comes: Direction,
    goes: Direction,
}

fn passes(line: &Line) -> Vec<(Position, Pass<'_>)> {
    let mut passes = vec![];
    let (mut at, mut comes) = (line.start(), line.leaves);
    for &corner in &line.points[1..] {
        assert!((at.x == corner.x) != (at.y == corner.y), "a stroke is straight, and has a length");
        let goes = Direction::between(at, corner);
        while at != corner {
            passes.push((at, Pass { line, comes, goes }));
            (at, comes) = (at.towards(goes), goes);
        }
    }
    passes.push((at, Pass { line, comes, goes: line.arrives }));
    passes
}

fn arms(symbol: char) -> Vec<Direction> {
    let groups = [(Up, "│╯╰├┤┴┼"), (Down, "│╭╮├┤┬┼"), (Left, "─╯╮┤┬┴┼"), (Right, "─╭╰├┬┴┼")];
    groups.into_iter().filter(|(_, symbols)| symbols.contains(symbol)).map(|(arm, _)| arm).collect()
}

/// Returns the number of crossings. Whatever could mislead a reader is a panic.
pub fn crossings(diagram: &Diagram, algorithm: &Algorithm) -> usize {
    let Reader { context, mut symbols, figures, .. } = Reader::of(diagram, algorithm);
    let mut cells: HashMap<Position, Vec<Pass>> = HashMap::new();
    for line in &diagram.lines {
        assert_eq!(figures.get(&line.start().towards(line.leaves.opposite())), Some(&line.from), "{context}");
        assert_eq!(figures.get(&line.arrowhead().towards(line.arrives)), Some(&line.to), "{context}");
        for (at, pass) in passes(line) {
            assert!(!figures.contains_key(&at), "a line runs through a figure at {at:?}{context}");
            cells.entry(at).or_default().push(pass);
        }
    }
    for (line, label) in diagram.lines.iter().filter_map(|line| Some((line, line.label.as_ref()?))) {
        let places = (0..columns(&label.text)).map(|x| label.start + Position { x, y: 0 });
        let read: String = places.clone().map(|at| symbols.remove(&at).unwrap_or(' ')).filter(|&c| c != WIDE).collect();
        assert_eq!(read, label.text, "{context}");
        let own = |at: Position| passes(line).iter().any(|&(other, _)| other == at);
        assert!(own(label.start.towards(Left)) || places.clone().any(own), "`{read}` is off its line{context}");
        for covered in places.filter_map(|at| cells.remove(&at)) {
            assert!(matches!(covered[..], [only] if std::ptr::eq(only.line, line)), "`{read}` hides a line{context}");
        }
    }
    let mut crossings = 0;
    for (at, passes) in &cells {
        let Some(symbol) = symbols.remove(at) else { panic!("a line breaks off at {at:?}{context}") };
        let all = |is_so: &dyn Fn(&Pass) -> bool| passes.iter().all(is_so);
        let first = passes[0];
        if "▲▼◀▶".contains(symbol) {
            assert!(all(&|pass| pass.line.arrowhead() == *at && pass.goes == first.goes), "at {at:?}{context}");
            continue;
        }
        let is_used = |arm: &Direction| passes.iter().any(|pass| pass.goes == *arm || pass.comes == arm.opposite());
        assert_eq!(arms(symbol), [Up, Down, Left, Right].into_iter().filter(is_used).collect::<Vec<_>>(), "{context}");
        let is_crossing = symbol == '┼';
        crossings += usize::from(is_crossing);
        assert!(!is_crossing || all(&|pass| pass.comes == pass.goes), "a line turns in a crossing at {at:?}{context}");
        for (a, b) in passes.iter().flat_map(|a| passes.iter().map(move |b| (a, b))) {
            let merge = a.line.to == b.line.to && a.goes == b.goes;
            let part = a.line.from == b.line.from && a.comes == b.comes;
            let cross = is_crossing && a.goes.is_horizontal() != b.goes.is_horizontal();
            assert!(merge || part || cross, "two lines can be confused at {at:?}{context}");
        }
    }
    assert!(symbols.is_empty(), "these belong to nothing: {symbols:?}{context}");
    crossings
}
