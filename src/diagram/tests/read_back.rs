//! Reads a drawing as a person would: from the characters alone. Whatever cannot be read is a panic.

use std::collections::{BTreeSet, HashMap};

use crate::algorithm::{Algorithm, VertexId};
use crate::diagram::figure::{Weight, columns};
use crate::diagram::geometry::{Direction, Position};
use crate::diagram::{Diagram, Figure, Marks};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: VertexId,
    pub to: VertexId,
    /// Empty if there is none.
    pub label: String,
}

/// Stands for a space within a label, which the characters alone do not tell from a blank cell.
const SPACE: char = '␣';
/// Stands under the second half of a wide character.
pub const WIDE: char = '\0';

fn is_text(symbol: char) -> bool {
    !"─│┼╭╮╰╯▲▼◀▶".contains(symbol)
}

pub struct Reader {
    /// To show when something is wrong.
    pub context: String,
    /// What is drawn outside the figures that have been read.
    pub symbols: HashMap<Position, char>,
    pub figures: HashMap<Position, VertexId>,
    /// How many edges have passed each cell.
    uses: HashMap<Position, usize>,
}

/// Follows every arrowhead back to where its line starts. No line may break off, and no cell may be left over.
pub fn edges(diagram: &Diagram, algorithm: &Algorithm) -> BTreeSet<Edge> {
    let mut reader = Reader::of(diagram, algorithm);
    for label in diagram.lines.iter().filter_map(|line| line.label.as_ref()) {
        for x in label.start.x..label.start.x + columns(&label.text) {
            reader.symbols.entry(Position { x, ..label.start }).or_insert(SPACE);
        }
    }
    let mut edges = BTreeSet::new();
    for (head, symbol) in reader.symbols.clone() {
        let direction = match symbol {
            '▲' => Direction::Up,
            '▼' => Direction::Down,
            '◀' => Direction::Left,
            '▶' => Direction::Right,
            _ => continue,
        };
        let is_new = edges.insert(reader.follow_back(head, direction));
        assert!(is_new, "the edge into {head:?} is drawn twice{}", reader.context);
    }
    for (at, &symbol) in &reader.symbols {
        let expected = if symbol == '┼' { 2 } else { 1 };
        assert_eq!(reader.uses.get(at), Some(&expected), "the edges through {at:?}{}", reader.context);
    }
    edges
}

impl Reader {
    /// It has checked and taken out the figures.
    pub fn of(diagram: &Diagram, algorithm: &Algorithm) -> Reader {
        let rows: Vec<String> = diagram.text(&Marks::default()).collect();
        let mut reader = Reader::new(&rows, algorithm);
        for (index, figure) in (0..).zip(&diagram.figures) {
            reader.take_figure(index, figure);
        }
        reader
    }

    fn new(rows: &[String], algorithm: &Algorithm) -> Reader {
        let mut symbols = HashMap::new();
        for (y, row) in (0..).zip(rows) {
            for (x, symbol) in
                (0..).zip(row.chars().flat_map(|c| [c, WIDE].into_iter().take(columns(&c.to_string()) as usize)))
            {
                if symbol != ' ' {
                    symbols.insert(Position { x, y }, symbol);
                }
            }
        }
        let context = format!("\n{}\n{}", rows.join("\n"), algorithm.source.text);
        Reader { context, symbols, figures: HashMap::new(), uses: HashMap::new() }
    }

    /// Checks a figure's outline and text, and takes its cells out of `symbols`.
    fn take_figure(&mut self, vertex: VertexId, figure: &Figure) {
        let mut text = String::new();
        for y in figure.y..figure.y + figure.height {
            let outline = figure.outline(y, Weight::Light);
            let mut row = String::new();
            for x in figure.x + outline.left_gap..=figure.right() - outline.right_gap {
                let at = Position { x, y };
                row.push(self.symbols.remove(&at).unwrap_or(' '));
                assert_eq!(self.figures.insert(at, vertex), None, "two figures overlap{}", self.context);
            }
            let row = row.replace(['┬', '┴'], "─").replace(['├', '┤'], "│");
            let Some(inside) = row.strip_prefix(outline.left).and_then(|rest| rest.strip_suffix(outline.right)) else {
                panic!("a broken outline: {row}{}", self.context)
            };
            text += inside.trim_matches(outline.fill).replace(WIDE, "").as_str();
        }
        assert_eq!(text, figure.text.iter().map(|line| line.trim()).collect::<String>(), "{}", self.context);
    }

    fn follow_back(&mut self, head: Position, arrives: Direction) -> Edge {
        use Direction::{Down, Left, Right, Up};
        let Some(&to) = self.figures.get(&head.towards(arrives)) else {
            panic!("the arrow at {head:?} points at nothing{}", self.context)
        };
        let mut at = head;
        let mut heading = arrives.opposite();
        let mut letters = vec![];
        let from = loop {
            *self.uses.entry(at).or_default() += 1;
            let next = at.towards(heading);
            if let Some(&source) = self.figures.get(&next) {
                break source;
            }
            heading = match (self.symbols.get(&next), heading) {
                (Some('─' | '┼'), Left | Right) | (Some('│' | '┼'), Up | Down) => heading,
                (Some('╭'), Up) | (Some('╰'), Down) => Right,
                (Some('╮'), Up) | (Some('╯'), Down) => Left,
                (Some('╭'), Left) | (Some('╮'), Right) => Down,
                (Some('╰'), Left) | (Some('╯'), Right) => Up,
                (Some(&symbol), Left | Right) if is_text(symbol) => {
                    letters.push(next);
                    heading
                }
                _ => panic!("the line into {head:?} breaks off at {next:?}{}", self.context),
            };
            at = next;
        };
        // The label of a vertical line stands on its right.
        if !heading.is_horizontal() && letters.is_empty() {
            let mut beside = at.towards(Right);
            while self.symbols.get(&beside).is_some_and(|&symbol| is_text(symbol)) {
                *self.uses.entry(beside).or_default() += 1;
                letters.push(beside);
                beside = beside.towards(Right);
            }
        }
        letters.sort();
        let label: String = letters.iter().map(|at| self.symbols[at]).filter(|&symbol| symbol != WIDE).collect();
        Edge { from, to, label: label.replace(SPACE, " ") }
    }
}
