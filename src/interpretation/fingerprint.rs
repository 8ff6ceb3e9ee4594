//! Bodies with their names taken out, so that two files can be recognised as renamings of each other.

use std::collections::HashMap;

use super::Symbol;
use super::ir::{Node, Op, Pattern};

/// Numbers bodies so that those equal up to the names of fields and locals get one number. Share one between files.
#[derive(Default)]
pub struct Fingerprints {
    numbers: HashMap<Vec<Piece>, usize>,
    /// By address, so that a function is read once however often it is called.
    functions: HashMap<usize, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Node(Op, usize),
    Field(usize),
    Call(usize, usize),
}

/// Slots, numbered in the order of their first mention.
struct Mentions {
    field_count: usize,
    fields: Vec<usize>,
    numbers: HashMap<usize, usize>,
}

impl Mentions {
    fn number(&mut self, slot: usize) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(slot).or_insert_with(|| {
            self.fields.extend((slot < self.field_count).then_some(slot));
            next
        })
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Bind(slot) => Pattern::Bind(self.number(*slot)),
            Pattern::Tuple(parts) => Pattern::Tuple(parts.iter().map(|part| self.pattern(part)).collect()),
            Pattern::Variant(number, parts) => {
                Pattern::Variant(*number, parts.iter().map(|part| self.pattern(part)).collect())
            }
            other => other.clone(),
        }
    }
}

impl Fingerprints {
    /// The number of a symbol's body, and the fields that it mentions, in order.
    pub fn of(&mut self, symbol: &Symbol, field_count: usize) -> (usize, Vec<usize>) {
        let mut mentions = Mentions { field_count, fields: vec![], numbers: HashMap::new() };
        (self.number(&symbol.tree, &mut mentions), mentions.fields)
    }

    fn number(&mut self, tree: &Node, mentions: &mut Mentions) -> usize {
        let mut pieces = vec![];
        tree.each(&mut |node| {
            let op = match &node.op {
                Op::Slot(slot) if *slot < mentions.field_count => {
                    return pieces.push(Piece::Field(mentions.number(*slot)));
                }
                Op::Call(callee) => {
                    let address = std::sync::Arc::as_ptr(&callee.0) as usize;
                    if !self.functions.contains_key(&address) {
                        let numbers = (0..node.args.len()).map(|index| (callee.0.first_slot + index, index)).collect();
                        let number =
                            self.number(&callee.0.tree, &mut Mentions { field_count: 0, fields: vec![], numbers });
                        self.functions.insert(address, number);
                    }
                    return pieces.push(Piece::Call(self.functions[&address], node.args.len()));
                }
                Op::Slot(slot) => Op::Slot(mentions.number(*slot)),
                Op::Gather(kind, slot) => Op::Gather(*kind, mentions.number(*slot)),
                Op::Yield(kind, slot) => Op::Yield(*kind, mentions.number(*slot)),
                Op::Match(patterns) => Op::Match(patterns.iter().map(|pattern| mentions.pattern(pattern)).collect()),
                Op::Let(pattern) => Op::Let(mentions.pattern(pattern)),
                Op::For(pattern, is_string) => Op::For(mentions.pattern(pattern), *is_string),
                Op::Release(_) => return,
                other => other.clone(),
            };
            pieces.push(Piece::Node(op, node.args.len()));
        });
        let next = self.numbers.len();
        *self.numbers.entry(pieces).or_insert(next)
    }
}
