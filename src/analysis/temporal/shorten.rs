//! Takes out of a lasso the steps that only the automaton, or the way in which it was found, has put there.

use hashbrown::HashMap;

use super::cycle::Effort;
use super::fairness::Debts;
use super::lasso::{Hop, Lasso, Tail};
use super::recording::Model;
use super::truth::Word;
use crate::analysis::StateId;

/// The same states, with the loop starting as early as it can.
pub fn rolled_back(mut lasso: Lasso) -> Lasso {
    let Tail::Cycle(cycle) = &mut lasso.tail else { return lasso };
    let backwards = lasso.stem.iter().rev().zip(cycle.iter().rev().cycle());
    let shared = backwards.take_while(|(in_stem, in_cycle)| in_stem.from == in_cycle.from).count();
    lasso.stem.truncate(lasso.stem.len() - shared);
    let turn = shared % cycle.len();
    cycle.rotate_right(turn);
    lasso.junction = cycle[0].from;
    lasso
}

/// Takes shortcuts for as long as the result is a counterexample, and there is effort left. The stem starts at a root.
pub fn shortened(mut lasso: Lasso, model: Model, effort: &mut Effort) -> Lasso {
    // After a success the search goes on where it was, and it ends with a whole round that has none.
    let mut position = 0;
    let mut failures = 0;
    let mut visits = visits_of(lasso.cycle());
    while failures < lasso.length() && !lasso.cycle().is_empty() {
        position %= lasso.length();
        let work = lasso.length() * (10 + model.property().atoms.len() + model.options_a_state());
        let shorter = (shortcuts(&lasso, position, &visits, model).take_while(|_| effort.spend(work)))
            .find(|each| is_fair(each.cycle(), model) && breaks(each, model));
        if let Some(shorter) = shorter {
            lasso = rolled_back(shorter);
            visits = visits_of(lasso.cycle());
            failures = 0;
        } else {
            position += 1;
            failures += 1;
        }
    }
    lasso
}

/// The positions of a cycle at which it is in each state, with its length for the return to the start.
type Visits = HashMap<StateId, Vec<usize>>;

fn visits_of(cycle: &[Hop]) -> Visits {
    let mut visits = Visits::new();
    let states = cycle.iter().map(|hop| hop.from).chain(cycle.last().map(|hop| hop.to));
    states.enumerate().for_each(|(position, state)| visits.entry(state).or_default().push(position));
    visits
}

/// The shorter lassos that take another option at one position, to a state of the cycle.
fn shortcuts(lasso: &Lasso, position: usize, visits: &Visits, model: Model) -> impl Iterator<Item = Lasso> {
    let (stem, cycle) = (&lasso.stem[..], lasso.cycle());
    let in_cycle = position.checked_sub(stem.len());
    let from = in_cycle.map_or_else(|| stem[position].from, |here| cycle[here].from);
    let jumps = model.hops(from).flat_map(|hop| visits.get(&hop.to).into_iter().flatten().map(move |&to| (hop, to)));
    jumps.filter_map(move |(hop, to)| {
        let (stem, cycle) = match in_cycle {
            None if position + 1 < stem.len() && to < cycle.len() => {
                ([&stem[..position], &[hop]].concat(), [&cycle[to..], &cycle[..to]].concat())
            }
            Some(here) if to > here + 1 => (stem.to_vec(), [&cycle[..here], &[hop], &cycle[to..]].concat()),
            Some(here) if to <= here && here + 1 < cycle.len() => {
                ([stem, &cycle[..to]].concat(), [&cycle[to..here], &[hop]].concat())
            }
            None | Some(_) => return None,
        };
        Some(Lasso { stem, junction: cycle[0].from, tail: Tail::Cycle(cycle), decided_after: None })
    })
}

fn is_fair(cycle: &[Hop], model: Model) -> bool {
    let mut debts = Debts::starting(model.able(cycle[0].from));
    for &hop in cycle {
        debts.step(model.subjects_of(hop), &model.able(hop.to), model.subjects);
    }
    debts.owed().is_empty()
}

fn breaks(lasso: &Lasso, model: Model) -> bool {
    // A root has no data, so it is no part of the word.
    let states = lasso.stem[1..].iter().chain(lasso.cycle()).map(|hop| hop.from);
    let spelling: Vec<_> = states.map(|state| model.letter(state).expect("the product has read it")).collect();
    let word = Word { letters: &model.reading.letters, spelling: &spelling, loop_start: Some(lasso.stem.len() - 1) };
    word.surely(&model.property().formula, false)[0]
}
