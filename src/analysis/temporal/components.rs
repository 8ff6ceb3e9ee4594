//! The strongly connected components of a product that have a cycle which is accepted and fair.
//!
//! A cycle through all edges of a component is the best that it can do for promises and weak fairness. For strong
//! fairness, the states that offer a subject which is never served are taken out, and the rest is split again, as in
//! Emerson and Lei, *Modalities for model checking* (1987). So a weakly fair subject costs no further pass.

use typed_index_collections::TiVec;

use super::fairness::SubjectId;
use super::normal::NodeId;
use super::product::{Pair, Product};
use super::set::Set;
use crate::analysis::Cut;
use crate::index::index_type;

index_type! { pub struct ComponentId; }

/// For each pair, the fair component that it is in. It is empty if there is none.
pub type Components = TiVec<Pair, Option<ComponentId>>;

/// Values of a pair's low link. Those between are numbers of visits.
const UNVISITED: u32 = 0;
const PLACED: u32 = u32::MAX;

/// A pair on the path of the depth-first search.
struct Visit {
    pair: Pair,
    number: u32,
    /// How many of its moves are done with, and how many successors beside the next.
    moves: u32,
    successors: u32,
}

/// What the members of a component do for one subject.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// In how many it has an option.
    able: usize,
    last_able: Option<Pair>,
    is_served: bool,
}

struct Refinement<'p, 'a> {
    product: &'p Product<'a>,
    /// As in `analysis::cycles`. A pair that is not being split counts as placed.
    low: TiVec<Pair, u32>,
    /// The sets of pairs that are yet to be split.
    regions: Vec<Vec<Pair>>,
    tallies: TiVec<SubjectId, Tally>,
    fair: Components,
    found: usize,
}

pub fn fair_components(product: &Product) -> Result<Components, Cut> {
    let cycling = product.automaton.cycling_states();
    let may_cycle = |&pair: &Pair| cycling[product.obligations(pair)] && !product.moves(pair).is_empty();
    let mut refinement = Refinement {
        product,
        low: vec![PLACED; product.numbers()].into(),
        regions: vec![product.order.iter().copied().filter(may_cycle).collect()],
        tallies: vec![Tally::default(); product.model.subjects.count()].into(),
        fair: TiVec::new(),
        found: 0,
    };
    while let Some(region) = refinement.regions.pop() {
        refinement.split(&region)?;
    }
    Ok(refinement.fair)
}

impl Refinement<'_, '_> {
    fn split(&mut self, region: &[Pair]) -> Result<(), Cut> {
        region.iter().for_each(|&pair| self.low[pair] = UNVISITED);
        let mut path: Vec<Visit> = vec![];
        let mut unplaced: Vec<Pair> = vec![];
        let mut visits = 0;
        for &root in region {
            let mut next = Some(root).filter(|&root| self.low[root] == UNVISITED);
            loop {
                if let Some(pair) = next {
                    if self.product.budget.interrupt.is_raised() {
                        return Err(Cut::Interrupted);
                    }
                    visits += 1;
                    self.low[pair] = visits;
                    path.push(Visit { pair, number: visits, moves: 0, successors: 0 });
                }
                let Some(visit) = path.last_mut() else { break };
                next = self.unvisited_successor(visit);
                if next.is_some() {
                    continue;
                }
                let Visit { pair, number, .. } = *visit;
                path.pop();
                unplaced.push(pair);
                if self.low[pair] == number {
                    let size = unplaced.iter().rev().take_while(|&&member| self.low[member] >= number).count();
                    let first = unplaced.len() - size;
                    self.judge(&unplaced[first..])?;
                    unplaced.drain(first..).for_each(|member| self.low[member] = PLACED);
                }
            }
        }
        Ok(())
    }

    /// Lowers the link of the visit's pair to those of the successors before that.
    #[inline(always)]
    fn unvisited_successor(&mut self, visit: &mut Visit) -> Option<Pair> {
        let product = self.product;
        let successors = product.model.space.successors(product.state(visit.pair));
        for &taken in &product.moves(visit.pair)[visit.moves as usize..] {
            for &successor in &successors[visit.successors as usize..] {
                let target = product.target(taken, successor);
                if self.low[target] == UNVISITED {
                    return Some(target);
                }
                self.low[visit.pair] = self.low[visit.pair].min(self.low[target]);
                visit.successors += 1;
            }
            visit.moves += 1;
            visit.successors = 0;
        }
        None
    }

    /// The members are not placed yet, and all else that they lead to is.
    fn judge(&mut self, members: &[Pair]) -> Result<(), Cut> {
        if !self.keeps_every_promise(members) {
            return Ok(());
        }
        let product = self.product;
        let subjects = product.model.subjects;
        let neglected = self.neglected(members)?;
        if neglected.is_empty() {
            self.fair.resize(product.numbers(), None);
            members.iter().for_each(|&member| self.fair[member] = Some(self.found.into()));
            self.found += 1;
        } else if neglected.iter().all(|subject| subjects.is_strong(subject)) {
            let offers_none = |&member: &Pair| {
                let mut offers = false;
                product.model.each_able(product.state(member), |subject| offers |= neglected.contains(subject));
                !offers
            };
            self.regions.push(members.iter().copied().filter(offers_none).collect());
        }
        Ok(())
    }

    /// False too if there is no cycle.
    fn keeps_every_promise(&self, members: &[Pair]) -> bool {
        let product = self.product;
        let mut held: Option<Set<NodeId>> = None;
        let edges = members.iter().flat_map(|&member| product.edges(member));
        edges.filter(|edge| self.low[edge.to] != PLACED).any(|edge| {
            let promises = product.automaton.promises(edge.promises);
            let held = held.get_or_insert_with(|| promises.clone());
            held.retain(|promise| promises.contains(promise));
            held.is_empty()
        })
    }

    /// The subjects to which a cycle through all edges is unfair.
    fn neglected(&mut self, members: &[Pair]) -> Result<Set<SubjectId>, Cut> {
        let Refinement { product, low, tallies, .. } = self;
        let model = product.model;
        let mut met = vec![];
        for &member in members.iter().take_while(|_| model.subjects.count() > 0) {
            if product.budget.interrupt.is_raised() {
                return Err(Cut::Interrupted);
            }
            model.each_able(product.state(member), |subject| {
                let tally = &mut tallies[subject];
                met.extend((tally.able == 0).then_some(subject));
                tally.able += usize::from(tally.last_able.replace(member) != Some(member));
            });
            product.edges(member).filter(|edge| low[edge.to] != PLACED).for_each(|edge| {
                model.subjects_of(edge.hop).for_each(|subject| tallies[subject].is_served = true);
            });
        }
        let is_neglected = |&subject: &SubjectId| {
            let Tally { able, is_served, .. } = std::mem::take(&mut tallies[subject]);
            !is_served && (able == members.len() || model.subjects.is_strong(subject))
        };
        Ok(met.into_iter().filter(is_neglected).collect())
    }
}
