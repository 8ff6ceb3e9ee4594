//! The exact odds. Chance flows from the roots through the components in topological order. How often each state of a
//! loop is visited is the solution of a system of linear equations.

use std::hash::Hash;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use hashbrown::HashMap;

use super::chain::{Branch, Chain, Components};
use super::flow::{Flow, gcd, lcm, product};
use super::lifting::{self, Entry};
use super::work::Work;
use super::{Fate, Inexact, Totals};
use crate::analysis::StateId;

/// Sums of flows, and the memory that they take.
struct Sums<Key> {
    flows: HashMap<Key, Flow, foldhash::fast::FixedState>,
    bytes: usize,
}

impl<Key: Hash + Eq> Sums<Key> {
    fn new() -> Sums<Key> {
        Sums { flows: HashMap::default(), bytes: 0 }
    }

    fn take(&mut self, key: &Key) -> Flow {
        self.flows.remove(key).inspect(|flow| self.bytes -= flow.bytes()).unwrap_or_default()
    }

    fn add(&mut self, key: Key, flow: &Flow, work: &mut Work) -> Result<(), Inexact> {
        let mut sum = self.take(&key);
        sum.add(flow, work)?;
        self.bytes += sum.bytes();
        self.flows.insert(key, sum);
        work.hold(self.bytes)
    }
}

struct Solver<'a, 'space> {
    chain: &'a mut Chain<'space>,
    work: Work,
    /// What has flowed into the states whose turn has not come.
    arriving: Sums<StateId>,
    fates: Sums<Fate>,
    visits: Flow,
}

/// Every trap must be marked. What reaches an open state is lost.
pub fn solve(chain: &mut Chain, components: &Components, work: Work) -> Result<Totals, Inexact> {
    let roots = chain.space.roots();
    let each_root = Flow::new(UBig::ONE, roots.len().into());
    let mut solver = Solver { chain, work, arriving: Sums::new(), fates: Sums::new(), visits: Flow::default() };
    for root in roots {
        solver.arriving.add(root, &each_root, &mut solver.work)?;
    }
    let mut loops = components.loops.iter().rev().peekable();
    let mut end = components.states.len();
    while end > 0 {
        let places = loops.next_if(|places| places.end == end);
        let members = &components.states[places.map_or(end - 1, |places| places.start)..end];
        end -= members.len();
        match places {
            None => solver.pass_state(members[0])?,
            Some(_) if components.is_trapped[members[0]] => solver.trap(members)?,
            Some(_) => solver.pass_loop(members)?,
        }
    }
    let Solver { mut work, fates, visits, .. } = solver;
    let fates = fates.flows.into_iter().map(|(fate, flow)| Ok((fate, flow.reduced(&mut work)?)));
    Ok(Totals { fates: fates.collect::<Result<_, Inexact>>()?, visits: visits.reduced(&mut work)? })
}

impl Solver<'_, '_> {
    fn pass_state(&mut self, state: StateId) -> Result<(), Inexact> {
        let visits = self.arriving.take(&state).tidied(&mut self.work)?;
        if self.chain.is_counted(state) {
            self.visits.add(&visits, &mut self.work)?;
        }
        let branches = self.chain.branches(state, &mut self.work)?;
        self.spread(&visits, &branches, |_| true)
    }

    /// Passes on what leaves a state that is visited so often, but not to the states that `is_ahead` rules out.
    fn spread(
        &mut self,
        visits: &Flow,
        branches: &[Branch],
        is_ahead: impl Fn(&StateId) -> bool,
    ) -> Result<(), Inexact> {
        let Solver { work, arriving, fates, .. } = self;
        for branch in branches {
            match branch {
                Branch::Stops { fate, chance } => fates.add(*fate, &visits.times(chance, work)?, work)?,
                Branch::States { targets, each } if targets.iter().any(&is_ahead) => {
                    let flow = visits.times(each, work)?;
                    let mut ahead = targets.iter().copied().filter(&is_ahead);
                    ahead.try_for_each(|target| arriving.add(target, &flow, work))?;
                }
                Branch::States { .. } => {}
            }
        }
        Ok(())
    }

    fn trap(&mut self, members: &[StateId]) -> Result<(), Inexact> {
        let Solver { work, arriving, fates, .. } = self;
        let flows = members.iter().map(|member| arriving.take(member));
        flows.filter(|flow| !flow.numerator.is_zero()).try_for_each(|flow| fates.add(Fate::NeverEnds, &flow, work))
    }

    /// The visits of a member are what arrives there from outside, and from each member its visits times the chance
    /// of that step. An unknown is the visits of a member over its `scale`, which makes all coefficients integers.
    fn pass_loop(&mut self, members: &[StateId]) -> Result<(), Inexact> {
        self.work.charge(UNITS_A_MEMBER * members.len())?;
        let numbers: HashMap<StateId, usize> = members.iter().copied().zip(0..).collect();
        let mut entries = vec![];
        let mut steps = vec![];
        for (column, &member) in members.iter().enumerate() {
            let branches = self.chain.branches(member, &mut self.work)?;
            let chances = || branches.iter().filter_map(to_states);
            let scale =
                chances().try_fold(UBig::ONE, |scale, (_, each)| lcm(&scale, each.denominator(), &mut self.work))?;
            entries.push(Entry { row: column, column, value: scale.clone().into() });
            for (targets, each) in chances() {
                let weight = IBig::from(each.numerator().unsigned_abs() * (&scale / each.denominator()));
                let rows = targets.iter().filter_map(|target| numbers.get(target));
                entries.extend(rows.map(|&row| Entry { row, column, value: -&weight }));
            }
            steps.push((scale, branches));
            self.work.hold(BYTES_A_MEMBER * members.len() + size_of::<Entry>() * entries.len())?;
        }

        let (multiples, unit) = self.arrivals(members)?;
        let solution = lifting::solve(&entries, &multiples, &mut self.work)?;
        let unit = Flow::new(unit.numerator, product(&unit.denominator, &solution.denominator, &mut self.work)?);
        let mut all_visits = Flow::default();
        for (numerator, (scale, branches)) in solution.numerators.iter().zip(steps) {
            let numerator = product(&(numerator * scale), &unit.numerator, &mut self.work)?;
            let visits = Flow::new(numerator, unit.denominator.clone());
            self.spread(&visits, &branches, |target| !numbers.contains_key(target))?;
            all_visits.add(&visits, &mut self.work)?;
        }
        self.visits.add(&all_visits, &mut self.work)
    }

    /// What has arrived at each member, as whole multiples of the largest flow that allows it.
    fn arrivals(&mut self, members: &[StateId]) -> Result<(Vec<UBig>, Flow), Inexact> {
        let Solver { work, arriving, .. } = self;
        let flows: Vec<Flow> = members.iter().map(|member| arriving.take(member)).collect();
        let entering = || flows.iter().enumerate().filter(|(_, flow)| !flow.numerator.is_zero());
        let denominator = entering().try_fold(UBig::ONE, |common, (_, flow)| lcm(&common, &flow.denominator, work))?;
        let mut multiples = vec![UBig::ZERO; members.len()];
        let mut numerator = UBig::ZERO;
        for (index, flow) in entering() {
            multiples[index] = product(&flow.numerator, &(&denominator / &flow.denominator), work)?;
            numerator = gcd(&numerator, &multiples[index], work)?;
        }
        // Something has arrived, as only an open state can lack a step that leads to it.
        multiples.iter_mut().for_each(|multiple| *multiple /= &numerator);
        let (numerator, denominator) = Flow::new(numerator, denominator).reduced(work)?.into_parts();
        Ok((multiples, Flow::new(numerator.unsigned_abs(), denominator)))
    }
}

const UNITS_A_MEMBER: usize = 500;
const BYTES_A_MEMBER: usize = 400;

fn to_states<'a>(branch: &'a Branch) -> Option<(&'a [StateId], &'a RBig)> {
    match branch {
        Branch::States { targets, each } => Some((targets, each)),
        Branch::Stops { .. } => None,
    }
}
