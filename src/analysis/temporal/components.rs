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
use crate::analysis::tarjan::{Digraph, Tarjan};
use crate::index::index_type;

index_type! { pub struct ComponentId; }

/// For each pair, the fair component that it is in. It is empty if there is none.
pub type Components = TiVec<Pair, Option<ComponentId>>;

/// How many of a pair's moves are done with, and how many successors beside the next.
#[derive(Default)]
pub struct Seen {
    moves: u32,
    successors: u32,
}

impl Digraph for Product<'_> {
    type Node = Pair;
    type Cursor = Seen;
    type Stop = Cut;

    #[inline(always)]
    fn find_successor(
        &self,
        pair: Pair,
        seen: &mut Seen,
        mut is_wanted: impl FnMut(Pair) -> bool,
    ) -> Result<Option<Pair>, Cut> {
        if self.budget.interrupt.is_raised() {
            return Err(Cut::Interrupted);
        }
        let successors = self.model.space.successors(self.state(pair));
        for &taken in &self.moves(pair)[seen.moves as usize..] {
            for &successor in &successors[seen.successors as usize..] {
                let target = self.target(taken, successor);
                if is_wanted(target) {
                    return Ok(Some(target));
                }
                seen.successors += 1;
            }
            *seen = Seen { moves: seen.moves + 1, successors: 0 };
        }
        Ok(None)
    }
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

        regions: vec![product.order.iter().copied().filter(may_cycle).collect()],
        tallies: vec![Tally::default(); product.model.subjects.count()].into(),
        fair: TiVec::new(),
        found: 0,
    };
    let mut tarjan = Tarjan::new(product.numbers());
    while let Some(region) = refinement.regions.pop() {
        tarjan.include(region.iter().copied());
        tarjan.search(product, region.into_iter(), |members, tarjan| refinement.judge(members, tarjan))?;
    }
    Ok(refinement.fair)
}

impl Refinement<'_, '_> {
    /// The members are not placed yet, and all else that they lead to is.
    fn judge(&mut self, members: &[Pair], tarjan: &Tarjan<Pair>) -> Result<(), Cut> {
        if !self.keeps_every_promise(members, tarjan) {
            return Ok(());
        }
        let product = self.product;
        let subjects = product.model.subjects;
        let neglected = self.neglected(members, tarjan)?;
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
    fn keeps_every_promise(&self, members: &[Pair], tarjan: &Tarjan<Pair>) -> bool {
        let product = self.product;
        let mut held: Option<Set<NodeId>> = None;
        let edges = members.iter().flat_map(|&member| product.edges(member));
        edges.filter(|edge| !tarjan.is_placed(edge.to)).any(|edge| {
            let promises = product.automaton.promises(edge.promises);
            let held = held.get_or_insert_with(|| promises.clone());
            held.retain(|promise| promises.contains(promise));
            held.is_empty()
        })
    }

    /// The subjects to which a cycle through all edges is unfair.
    fn neglected(&mut self, members: &[Pair], tarjan: &Tarjan<Pair>) -> Result<Set<SubjectId>, Cut> {
        let Refinement { product, tallies, .. } = self;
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
            product.edges(member).filter(|edge| !tarjan.is_placed(edge.to)).for_each(|edge| {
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
