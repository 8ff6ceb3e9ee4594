//! Lower bounds on the odds. Chance is passed from state to state in whole multiples of a small unit, and always rounded
//! down. So whatever has reached a fate belongs there, whenever the work stops.

use std::collections::VecDeque;

use dashu_int::UBig;
use dashu_ratio::RBig;
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use indexmap::IndexMap;
use typed_index_collections::TiVec;

use super::chain::{Branch, Chain, Components};
use super::work::Work;
use super::{Fate, Inexact, SCALE, Totals};
use crate::analysis::StateId;

/// A `Branch`, with its chance times 2⁶⁴.
enum Rounded<'a> {
    States { targets: &'a [StateId], each: u128 },
    Stops { fate: Fate, chance: u128 },
}

/// Where the chance is, in multiples of one over `SCALE`.
struct Spread {
    resting: TiVec<StateId, u64>,
    /// The states where some rests.
    queue: VecDeque<StateId>,
    fates: IndexMap<Fate, u64>,
    visits: u128,
}

const UNITS_A_STATE: usize = 25;
const UNITS_A_STEP: usize = 5;

impl Spread {
    fn give(&mut self, state: StateId, amount: u64) {
        if self.resting[state] == 0 && amount > 0 {
            self.queue.push_back(state);
        }
        self.resting[state] += amount;
    }

    fn settle(&mut self, fate: Fate, amount: u64) {
        *self.fates.entry(fate).or_default() += amount;
    }

    /// Until none rests, or the work is spent.
    fn pass_on(&mut self, chain: &mut Chain, components: &Components, work: &mut Work) -> Result<(), Inexact> {
        let space = chain.space;
        let mut uneven: HashMap<StateId, Vec<Rounded>> = HashMap::new();
        while let Some(state) = self.queue.pop_front() {
            let amount = std::mem::take(&mut self.resting[state]);
            let successors = space.successors(state);
            work.charge(UNITS_A_STATE + UNITS_A_STEP * successors.len())?;
            if chain.is_counted(state) {
                self.visits += u128::from(amount);
            }
            if space.is_end(state) {
                self.settle(Fate::Ends(state), amount);
            } else if components.is_trapped[state] {
                self.settle(Fate::NeverEnds, amount);
            } else if chain.is_even(state) {
                let each = amount / successors.len() as u64;
                successors.iter().for_each(|&next| self.give(next, each));
            } else if !space.is_open(state) {
                let branches = match uneven.entry(state) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(chain.branches(state, work)?.into_iter().map(rounded).collect()),
                };
                self.divide(amount, branches);
            }
        }
        Ok(())
    }

    fn divide(&mut self, amount: u64, branches: &[Rounded]) {
        let part = |chance: u128| ((u128::from(amount) * chance) >> 64) as u64;
        for branch in branches {
            match *branch {
                Rounded::States { targets, each } => targets.iter().for_each(|&next| self.give(next, part(each))),
                Rounded::Stops { fate, chance } => self.settle(fate, part(chance)),
            }
        }
    }
}

fn rounded(branch: Branch) -> Rounded {
    let scaled = |chance: RBig| {
        u128::try_from((chance.numerator() << 64) / chance.denominator()).expect("a chance is between 0 and 1")
    };
    match branch {
        Branch::States { targets, each } => Rounded::States { targets, each: scaled(each) },
        Branch::Stops { fate, chance } => Rounded::Stops { fate, chance: scaled(chance) },
    }
}

pub fn solve(chain: &mut Chain, components: &Components, mut work: Work) -> Totals {
    let space = chain.space;
    let mut spread =
        Spread { resting: vec![0; space.len()].into(), queue: VecDeque::new(), fates: IndexMap::new(), visits: 0 };
    for root in space.roots() {
        spread.give(root, SCALE / space.roots().len() as u64);
    }
    // The bounds hold wherever it stops.
    let _ = spread.pass_on(chain, components, &mut work);
    let fraction = |amount: u128| RBig::from_parts(amount.into(), UBig::from(SCALE));
    let fates = spread.fates.into_iter().map(|(fate, amount)| (fate, fraction(amount.into())));
    Totals { fates: fates.collect(), visits: fraction(spread.visits) }
}
