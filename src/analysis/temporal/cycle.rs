//! A short cycle that is accepted and fair, within a component that has one.
//!
//! A shortest is as hard to find as a tour of a graph. So it is sought only while that is cheap, and otherwise the
//! cycle goes each time to the nearest edge that pays a debt.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use typed_index_collections::TiVec;

use super::components::Components;
use super::fairness::Debts;
use super::lasso::{Hop, Lasso, Tail};
use super::normal::NodeId;
use super::product::{Edge, Pair, Product};
use super::set::Set;
use super::shorten::rolled_back;
use crate::interrupt::Interrupt;

/// The work that may still go into making the counterexample of one property shorter, in edges looked at.
pub struct Effort {
    left: usize,
    interrupt: Interrupt,
}

impl Effort {
    /// Some tenths of a second.
    pub fn ample(interrupt: &Interrupt) -> Effort {
        Effort { left: 12_000_000, interrupt: interrupt.clone() }
    }

    /// Any counterexample will do.
    pub fn none() -> Effort {
        Effort { left: 0, interrupt: Interrupt::default() }
    }

    /// Returns whether any is left.
    pub fn spend(&mut self, work: usize) -> bool {
        self.left = self.left.saturating_sub(work);
        self.left > 0 && !self.interrupt.is_raised()
    }
}

/// Pairs from which a cycle is sought.
const MOST_STARTS: usize = 64;
/// The work of one search for a shortest cycle, and of an edge there besides the options of its target.
const MOST_EXACT_WORK: usize = 1_000_000;
const EXACT_EDGE_WORK: usize = 10;

/// Where a walk is, and what it must still do before it may close.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Walk {
    at: Pair,
    /// The promises that each of its edges has carried.
    held: Set<NodeId>,
    debts: Debts,
}

/// How a breadth-first search has come to something.
#[derive(Clone, Copy)]
struct Trail {
    /// The index of the one before.
    parent: usize,
    length: usize,
    hop: Option<Hop>,
}

/// The search for a shortest cycle has given up.
struct TooMany;

struct Finder<'p, 'a> {
    product: &'p Product<'a>,
    components: &'p Components,
    effort: &'p mut Effort,
    /// All `None` between two searches.
    came_from: TiVec<Pair, Option<Pair>>,
}

/// The shortest of `finite` and of the lassos that are found in the components. After an interrupt it may be none.
pub fn best_lasso(
    product: &Product,
    components: &Components,
    finite: Option<Lasso>,
    effort: &mut Effort,
) -> Option<Lasso> {
    if components.is_empty() {
        return finite;
    }
    let mut finder = Finder { product, components, effort, came_from: vec![None; product.numbers()].into() };
    let mut best = finite;
    let mut is_exact = true;
    for &start in product.order.iter().filter(|&&pair| components[pair].is_some()).take(MOST_STARTS) {
        let mut lasso = product.lasso(start, Tail::Open);
        // A stem that ends as the cycle does is rolled back, so a cycle may pay off up to the whole length.
        let below = best.as_ref().map_or(usize::MAX, Lasso::length);
        let has_effort = finder.effort.spend(lasso.stem.len());
        if best.is_some() && !has_effort || product.budget.interrupt.is_raised() {
            break;
        }
        let exact = if is_exact && has_effort { finder.shortest(start, below) } else { Err(TooMany) };
        is_exact = exact.is_ok();
        let Some(cycle) = exact.unwrap_or_else(|TooMany| finder.greedy(start)) else { continue };
        lasso.tail = Tail::Cycle(cycle);
        best = best.into_iter().chain([rolled_back(lasso)]).min_by_key(Lasso::length);
    }
    best
}

impl Walk {
    fn starting(start: Pair, product: &Product) -> Walk {
        let promises = product.moves(start).iter().flat_map(|each| product.automaton.promises(each.promises).iter());
        Walk { at: start, held: promises.collect(), debts: Debts::starting(product.model.able(product.state(start))) }
    }

    fn step(&mut self, edge: Edge, product: &Product) {
        let model = product.model;
        self.at = edge.to;
        self.held.retain(|promise| product.automaton.promises(edge.promises).contains(promise));
        self.debts.step(model.subjects_of(edge.hop), &model.able(edge.hop.to), model.subjects);
    }

    fn is_free(&self) -> bool {
        self.held.is_empty() && self.debts.owed().is_empty()
    }

    /// Whether the edge keeps a promise, or serves a subject that is owed.
    fn is_paid_by(&self, edge: Edge, product: &Product) -> bool {
        !self.held.is_subset(product.automaton.promises(edge.promises))
            || product.model.subjects_of(edge.hop).any(|subject| self.debts.owed().contains(subject))
    }

    /// Whether a weak subject that is owed has no option there.
    fn is_excused_at(&self, pair: Pair, product: &Product) -> bool {
        let able = product.model.able(product.state(pair));
        self.debts.owed().iter().any(|owed| !product.model.subjects.is_strong(owed) && !able.contains(owed))
    }
}

impl<'p, 'a> Finder<'p, 'a> {
    fn inner_edges(&self, pair: Pair) -> impl Iterator<Item = Edge> + use<'p, 'a> {
        let components = self.components;
        self.product.edges(pair).filter(move |edge| components[edge.to] == components[pair])
    }

    /// `None` if there is none with fewer hops than `below`.
    fn shortest(&mut self, start: Pair, below: usize) -> Result<Option<Vec<Hop>>, TooMany> {
        let mut walks = IndexMap::<Walk, Trail, FixedState>::default();
        walks.insert(Walk::starting(start, self.product), Trail { parent: 0, length: 0, hop: None });
        let mut work = 0;
        let mut next = 0;
        while let Some((walk, &trail)) = walks.get_index(next).filter(|(_, trail)| trail.length + 1 < below) {
            let walk = walk.clone();
            for edge in self.inner_edges(walk.at) {
                let cost = EXACT_EDGE_WORK + self.product.model.hops(edge.hop.to).len();
                work += cost;
                if !self.effort.spend(cost) || work > MOST_EXACT_WORK {
                    return Err(TooMany);
                }
                let mut longer = walk.clone();
                longer.step(edge, self.product);
                let trail = Trail { parent: next, length: trail.length + 1, hop: Some(edge.hop) };
                if longer.at == start && longer.is_free() {
                    let trails = std::iter::successors(Some(trail), |trail| Some(walks[trail.parent]));
                    let mut cycle: Vec<Hop> = trails.map_while(|trail| trail.hop).collect();
                    cycle.reverse();
                    return Ok(Some(cycle));
                }
                walks.entry(longer).or_insert(trail);
            }
            next += 1;
        }
        Ok(None)
    }

    /// `None` if it is interrupted.
    fn greedy(&mut self, start: Pair) -> Option<Vec<Hop>> {
        let product = self.product;
        let mut walk = Walk::starting(start, product);
        let mut cycle = vec![];
        // It ends, since a debt that has been paid never comes back.
        while cycle.is_empty() || walk.at != start || !walk.is_free() {
            if product.budget.interrupt.is_raised() {
                return None;
            }
            let path = if walk.is_free() {
                self.path(walk.at, |edge, _| edge.to == start)
            } else {
                self.path(walk.at, |edge, is_new| {
                    walk.is_paid_by(edge, product) || is_new && walk.is_excused_at(edge.to, product)
                })
            };
            for edge in path {
                self.effort.spend(product.model.hops(edge.hop.to).len());
                walk.step(edge, product);
                cycle.push(edge.hop);
            }
        }
        Some(cycle)
    }

    /// A shortest one whose last edge `is_wanted`, which is also told whether no edge has led to its target yet.
    fn path(&mut self, from: Pair, is_wanted: impl Fn(Edge, bool) -> bool) -> Vec<Edge> {
        let mut queue = vec![from];
        self.came_from[from] = Some(from);
        let mut next = 0;
        let mut path = 'search: loop {
            let pair = *queue.get(next).expect("a fair component can pay each debt");
            for edge in self.inner_edges(pair) {
                self.effort.spend(1);
                let is_new = self.came_from[edge.to].is_none();
                if is_wanted(edge, is_new) {
                    break 'search vec![edge];
                } else if is_new {
                    self.came_from[edge.to] = Some(pair);
                    queue.push(edge.to);
                }
            }
            next += 1;
        };
        let mut pair = queue[next];
        while pair != from {
            let parent = self.came_from[pair].expect("it was reached");
            path.extend(self.inner_edges(parent).find(|edge| edge.to == pair));
            pair = parent;
        }
        queue.into_iter().for_each(|pair| self.came_from[pair] = None);
        path.reverse();
        path
    }
}
