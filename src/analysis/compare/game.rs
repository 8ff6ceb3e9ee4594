//! The simulation game, solved on the fly over the pairs that it needs.
//!
//! After Liu and Smolka, *Simple linear-time algorithms for minimal fixed points* (1998). Every pair is taken to be
//! related until it is lost. Each step out of a pair relies on one answer at a time, and moves on to the next only
//! when that one is lost; a step that runs out of answers loses its pair.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::super::{Budget, Cut};
use super::bisimulation::bisimilarity;
use super::partition::Partition;
use super::system::System;
use crate::interrupt::Interrupt;

/// A node of A and a node of B.
pub type Pair = [u32; 2];

/// A system with its bisimilar nodes known, so that the game plays on one node of each class.
pub struct Board {
    /// Successors are sorted by colour, then class.
    pub system: System,
    /// Only nodes of one colour can be related.
    pub colours: Vec<u32>,
    pub classes: Partition,
    /// For each node, the first of its side and class.
    pub first_alike: Vec<u32>,
}

impl Board {
    /// Classes respect `fine`, which must refine `colours`.
    pub fn new(mut system: System, colours: Vec<u32>, mut fine: Vec<u32>, interrupt: &Interrupt) -> Result<Board, Cut> {
        // Nothing is known to be like a node whose steps are unknown.
        (0..system.len())
            .filter(|&node| system.open[node as usize])
            .for_each(|node| fine[node as usize] = u32::MAX - node);
        let classes = bisimilarity(&system, &fine, interrupt)?;
        system.sort_successors(|node| (colours[node as usize], classes.block_of[node as usize]));
        let mut firsts = vec![[u32::MAX; 2]; classes.blocks.len()];
        let first = |node: u32| {
            let first = &mut firsts[classes.block_of[node as usize] as usize][system.side(node)];
            *first = node.min(*first);
            *first
        };
        Ok(Board { first_alike: (0..system.len()).map(first).collect(), system, colours, classes })
    }

    pub fn class(&self, node: u32) -> u32 {
        self.classes.block_of[node as usize]
    }

    pub fn is_settled(&self, [a, b]: Pair) -> bool {
        self.class(a) == self.class(b)
    }

    pub fn canonical(&self, pair: Pair) -> Pair {
        pair.map(|node| self.first_alike[node as usize])
    }

    /// The pairs that follow when the other side of `pair` answers a step to `target` with one of the same colour.
    /// If one of them is settled, that one alone.
    pub fn answers(&self, pair: Pair, target: u32) -> impl ExactSizeIterator<Item = Pair> + use<'_> {
        let (side, colour) = (self.system.side(target), self.colours[target as usize]);
        let all = self.system.successors(pair[1 - side]);
        let all = &all[all.partition_point(|&node| self.colours[node as usize] < colour)..];
        let all = &all[..all.partition_point(|&node| self.colours[node as usize] == colour)];
        let answers = all
            .binary_search_by_key(&self.class(target), |&node| self.class(node))
            .map_or(all, |index| &all[index..=index]);
        answers.iter().map(move |&answer| if side == 0 { [target, answer] } else { [answer, target] })
    }

    /// The steps of A, and of B if both sides may attack.
    pub fn attacks(&self, pair: Pair, is_two_sided: bool) -> impl Iterator<Item = u32> + use<'_> {
        pair.into_iter()
            .take(1 + usize::from(is_two_sided))
            .flat_map(|node| self.system.successors(node).iter().copied())
    }
}

const NONE: u32 = u32::MAX;

struct Entry {
    pair: Pair,
    /// When it was lost, or 0.
    lost: u32,
    /// The first of the steps that rely on it.
    relying: u32,
}

struct Attack {
    from: u32,
    target: u32,
    tried: u32,
    next: u32,
}

#[derive(Default)]
pub struct Game {
    is_two_sided: bool,
    numbers: HashMap<Pair, u32>,
    entries: Vec<Entry>,
    attacks: Vec<Attack>,
    unexpanded: VecDeque<u32>,
    unanswered: Vec<u32>,
    clock: u32,
    /// Some pair survives only because its steps are unknown.
    pub leans_on_open: bool,
}

impl Game {
    pub fn new(is_two_sided: bool) -> Game {
        Game { is_two_sided, ..Game::default() }
    }

    pub fn work(&self) -> usize {
        self.attacks.len() + self.entries.len()
    }

    fn enter(&mut self, pair: Pair) -> u32 {
        *self.numbers.entry(pair).or_insert_with(|| {
            self.unexpanded.push_back(self.entries.len() as u32);
            self.entries.push(Entry { pair, lost: 0, relying: NONE });
            self.entries.len() as u32 - 1
        })
    }

    /// When a pair was lost, `Some(None)` if it stands so far, and `None` if the game has not needed it.
    pub fn fate(&self, board: &Board, pair: Pair) -> Option<Option<u32>> {
        if board.is_settled(pair) {
            return Some(None);
        }
        self.numbers
            .get(&board.canonical(pair))
            .map(|&number| Some(self.entries[number as usize].lost).filter(|&time| time > 0))
    }

    /// Plays until one of `roots` is lost, which is returned, or until all stand. `agree` may forbid more pairs than
    /// the colours do, and must be the same in every call.
    pub fn play(
        &mut self,
        board: &Board,
        roots: &[Pair],
        agree: &dyn Fn(Pair) -> bool,
        budget: &Budget,
    ) -> Result<Option<Pair>, Cut> {
        let mut numbers = HashMap::<u32, Pair>::new();
        for &root in roots.iter().filter(|&&root| !board.is_settled(root)) {
            numbers.entry(self.enter(board.canonical(root))).or_insert(root);
        }
        let mut lost = roots.iter().copied().find(|&root| matches!(self.fate(board, root), Some(Some(_))));
        while lost.is_none() {
            if let Some(attack) = self.unanswered.pop() {
                lost = self.answer(board, attack, agree).and_then(|number| numbers.get(&number).copied());
                continue;
            }
            if budget.interrupt.is_raised() {
                return Err(Cut::Interrupted);
            } else if self.entries.len() / 2 > budget.states {
                return Err(Cut::States);
            } else if (48 * self.entries.len() + 16 * self.attacks.len()) as u64 > budget.bytes {
                return Err(Cut::Memory);
            }
            let Some(from) = self.unexpanded.pop_front() else { break };
            let pair = self.entries[from as usize].pair;
            if pair.iter().any(|&node| board.system.open[node as usize]) {
                self.leans_on_open = true;
                continue;
            }
            for target in board.attacks(pair, self.is_two_sided) {
                self.unanswered.push(self.attacks.len() as u32);
                self.attacks.push(Attack { from, target, tried: 0, next: NONE });
            }
        }
        Ok(lost)
    }

    /// Finds the next answer to an attack. If there is none, its pair is lost and returned.
    fn answer(&mut self, board: &Board, attack: u32, agree: &dyn Fn(Pair) -> bool) -> Option<u32> {
        let Attack { from, target, tried, .. } = self.attacks[attack as usize];
        if self.entries[from as usize].lost > 0 {
            return None;
        }
        for (index, pair) in board
            .answers(self.entries[from as usize].pair, target)
            .enumerate()
            .skip(tried as usize)
            .filter(|(_, pair)| agree(*pair))
        {
            if board.is_settled(pair) {
                return None;
            }
            let number = self.enter(board.canonical(pair));
            let entry = &mut self.entries[number as usize];
            if entry.lost == 0 {
                self.attacks[attack as usize] = Attack {
                    from,
                    target,
                    tried: index as u32 + 1,
                    next: std::mem::replace(&mut entry.relying, attack),
                };
                return None;
            }
        }
        self.clock += 1;
        let entry = &mut self.entries[from as usize];
        entry.lost = self.clock;
        let first = Some(std::mem::replace(&mut entry.relying, NONE)).filter(|&first| first != NONE);
        self.unanswered.extend(std::iter::successors(first, |&attack| {
            Some(self.attacks[attack as usize].next).filter(|&next| next != NONE)
        }));
        Some(from)
    }

    /// The pairs that `roots` lead to when each attack gets an answer that stands. They form the relation.
    pub fn relation(&self, board: &Board, roots: &[Pair], agree: &dyn Fn(Pair) -> bool) -> Vec<Pair> {
        let mut seen = hashbrown::HashSet::new();
        let mut pairs: Vec<Pair> = roots.iter().copied().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&pair) = pairs.get(next) {
            let stands = |answer: &Pair| agree(*answer) && self.fate(board, *answer) == Some(None);
            let answers =
                board.attacks(pair, self.is_two_sided).filter_map(|target| board.answers(pair, target).find(stands));
            pairs.extend(answers.filter(|&answer| seen.insert(answer)).collect::<Vec<_>>());
            next += 1;
        }
        pairs
    }
}
