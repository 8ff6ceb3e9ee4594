//! The product of a space and an automaton. Its edges are never stored: they are the transitions of the one beside the
//! moves of the other.

use typed_index_collections::TiVec;

use super::Doubt;
use super::automaton::{Automaton, Move, Obligations, Promises, ReactionId};
use super::lasso::{Hop, Lasso, Tail};
use super::recording::Model;
use crate::analysis::{Budget, Cut, StateId};
use crate::index::index_type;

index_type! {
    /// A state, with what a run from there must satisfy. Not every number is one that has been reached.
    pub struct Pair;
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: Pair,
    pub hop: Hop,
    pub promises: Promises,
}

/// Pairs are numbered in pages of this many consecutive states, so finding one takes no hashing.
const PAGE: usize = 64;
/// What the product and the passes over it take, for each number and for each pair that has been reached.
const BYTES_A_NUMBER: usize = 16;
const BYTES_A_PAIR: usize = 20;
const MOST_NUMBERS: usize = 1 << 31;

struct Page {
    obligations: Obligations,
    first_state: u32,
}

pub struct Product<'a> {
    pub model: Model<'a>,
    pub automaton: Automaton<'a>,
    pub budget: &'a Budget,
    /// The memory that the space has left.
    room: usize,
    pages: Vec<Page>,
    /// For each state of the automaton and each stretch of states, the first pair of its page.
    directory: TiVec<Obligations, Vec<Option<Pair>>>,
    directory_bytes: usize,
    /// From where each pair was first reached. A start is its own parent.
    parents: TiVec<Pair, Option<Pair>>,
    /// Set once all its successors have been reached.
    reactions: TiVec<Pair, Option<ReactionId>>,
    /// The pairs that have been reached, the nearest first.
    pub order: Vec<Pair>,
}

impl<'a> Product<'a> {
    pub fn new(model: Model<'a>, automaton: Automaton<'a>, budget: &'a Budget) -> Product<'a> {
        Product {
            model,
            automaton,
            budget,
            room: usize::try_from(model.space.spare_bytes()).unwrap_or(usize::MAX),
            pages: vec![],
            directory: TiVec::new(),
            directory_bytes: 0,
            parents: TiVec::new(),
            reactions: TiVec::new(),
            order: vec![],
        }
    }

    /// Every `Pair` has an index below this.
    pub fn numbers(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn state(&self, pair: Pair) -> StateId {
        StateId::from(self.pages[pair.index() / PAGE].first_state as usize + pair.index() % PAGE)
    }

    #[inline]
    pub fn obligations(&self, pair: Pair) -> Obligations {
        self.pages[pair.index() / PAGE].obligations
    }

    #[inline]
    fn find(&self, obligations: Obligations, state: StateId) -> Option<Pair> {
        let first = (*self.directory.get(obligations)?.get(state.index() / PAGE)?)?;
        Some(Pair::from(first.index() + state.index() % PAGE))
    }

    /// None for a pair whose successors were not all reached.
    #[inline]
    pub fn moves(&self, pair: Pair) -> &[Move] {
        self.reactions[pair].map_or(&[], |reaction| &self.automaton.reactions[reaction].moves)
    }

    /// Where one of the `moves` of a pair leads, beside a transition of its state.
    #[inline]
    pub fn target(&self, taken: Move, successor: StateId) -> Pair {
        self.find(taken.to, successor).expect("the successors of a pair with moves have been reached")
    }

    #[inline]
    pub fn edges(&self, pair: Pair) -> impl Iterator<Item = Edge> {
        let state = self.state(pair);
        self.moves(pair).iter().flat_map(move |&taken| {
            self.model.hops(state).map(move |hop| Edge {
                to: self.target(taken, hop.to),
                hop,
                promises: taken.promises,
            })
        })
    }

    /// Reaches pairs breadth first, and stops at the first where a finite run is accepted. After an error the pairs so
    /// far may still have a cycle.
    pub fn explore(&mut self, starts: &[StateId]) -> Result<Option<Lasso>, Doubt> {
        for &state in starts {
            self.reach(self.automaton.start(), state, None)?;
        }
        let mut next = 0;
        while let Some(&pair) = self.order.get(next) {
            if next % PAGE == 0 {
                self.look_at_budget()?;
            }
            next += 1;
            let state = self.state(pair);
            let Some(letter) = self.model.letter(state) else { continue };
            let id = self.automaton.react(self.obligations(pair), letter)?;
            let reaction = &self.automaton.reactions[id];
            if reaction.settles {
                return Ok(Some(self.lasso(pair, Tail::Open)));
            } else if reaction.accepts_standstill && self.model.may_be_last(state) {
                return Ok(Some(self.lasso(pair, Tail::Standstill)));
            }
            for index in 0..reaction.moves.len() {
                let obligations = self.automaton.reactions[id].moves[index].to;
                for &successor in self.model.space.successors(state) {
                    self.reach(obligations, successor, Some(pair))?;
                }
            }
            self.reactions[pair] = Some(id);
        }
        Ok(None)
    }

    #[inline(always)]
    fn reach(&mut self, obligations: Obligations, state: StateId, parent: Option<Pair>) -> Result<(), Doubt> {
        let pair = match self.find(obligations, state) {
            Some(pair) => pair,
            None => self.add_page(obligations, state)?,
        };
        if self.parents[pair].is_none() {
            self.parents[pair] = parent.or(Some(pair));
            self.order.push(pair);
        }
        Ok(())
    }

    #[inline(never)]
    fn add_page(&mut self, obligations: Obligations, state: StateId) -> Result<Pair, Doubt> {
        self.look_at_budget()?;
        let first = self.numbers();
        let stretch = state.index() / PAGE;
        self.directory.resize(self.directory.len().max(obligations.index() + 1), vec![]);
        let row = &mut self.directory[obligations];
        if row.len() <= stretch {
            self.directory_bytes += 4 * (stretch + 1 - row.len());
            row.resize(stretch + 1, None);
        }
        row[stretch] = Some(first.into());
        self.pages.push(Page { obligations, first_state: (stretch * PAGE) as u32 });
        self.parents.resize(first + PAGE, None);
        self.reactions.resize(first + PAGE, None);
        Ok(Pair::from(first + state.index() % PAGE))
    }

    fn look_at_budget(&self) -> Result<(), Doubt> {
        let own = BYTES_A_NUMBER * self.numbers() + BYTES_A_PAIR * self.order.len() + self.directory_bytes;
        if self.budget.interrupt.is_raised() {
            Err(Doubt::Cut(Cut::Interrupted))
        } else if own + self.automaton.bytes > self.room || self.numbers() > MOST_NUMBERS {
            Err(Doubt::Cut(Cut::Memory))
        } else {
            Ok(())
        }
    }

    /// Its stem is a shortest way from a start to `junction`.
    pub fn lasso(&self, junction: Pair, tail: Tail) -> Lasso {
        let parent = |&pair: &Pair| self.parents[pair].filter(|&parent| parent != pair);
        let states: Vec<StateId> = std::iter::successors(Some(junction), parent).map(|pair| self.state(pair)).collect();
        let stem = states.windows(2).rev().map(|step| self.model.hop_between(step[1], step[0])).collect();
        Lasso { stem, junction: self.state(junction), tail, decided_after: None }
    }
}
