//! Random systems, beside the naive checker.

use super::naive::{Run, Tableau, is_fair, may_stop};
use super::system::{Ltl, System};
use super::{ample, judged};
use crate::algorithm::Algorithm;
use crate::analysis::Budget;
use crate::analysis::temporal::{Counterexample, Verdict};
use crate::run::Decision;
use crate::testing::{Random, check};

/// With few enough temporal words for the naive checker.
fn formula_for(system: &System, random: &mut Random) -> Ltl {
    let depth = 1 + random.below(3);
    let formula = Ltl::random(random, system.states, depth);
    if Tableau::new(system, &formula).temporal.len() <= 6 { formula } else { Ltl::random(random, system.states, 1) }
}

/// Follows the script on the tables, and holds it to the definitions.
fn assert_refutes(counterexample: &Counterexample, system: &System, formula: &Ltl, algorithm: &Algorithm) {
    let text = &algorithm.source.text;
    let mut decisions = counterexample.script.decisions[1..].iter();
    let mut states = vec![0];
    let mut steps = vec![];
    while states.len() < counterexample.script.steps as usize {
        let state = states[states.len() - 1];
        let mut offers = system.offers(state);
        if offers.len() > 1 {
            let Some(Decision::Choice(choice)) = decisions.next() else { panic!("a choice is missing\n{text}") };
            offers.retain(|offer| offer.name == choice.name(algorithm));
        }
        states.push(offers[0].target.unwrap());
        steps.push((state, offers.remove(0)));
    }
    let last = states.len() - 1;
    let Some(start) = counterexample.loop_start else {
        // It is false whatever follows.
        for state in 0..system.states {
            let run = Run { states: [&states[..], &[state]].concat(), loop_start: last + 1 };
            assert!(!run.satisfies(formula, 0), "{text}");
        }
        return;
    };
    let loop_start = start as usize - 1;
    if loop_start == last {
        assert!(may_stop(system, states[last]), "{text}");
    } else {
        assert_eq!(states.pop(), Some(states[loop_start]), "{text}");
        assert!(is_fair(system, &steps[loop_start..]), "{text}");
    }
    assert!(!Run { states, loop_start }.satisfies(formula, 0), "{text}");
}

#[test]
fn verdicts_are_those_of_the_naive_checker_and_counterexamples_are_real() {
    let mut counts = [0, 0];
    check(600, |random| {
        let system = System::random(random);
        let formula = formula_for(&system, random);
        let algorithm = Algorithm::of(&system.text(&formula));
        let holds = Tableau::new(&system, &formula).holds();
        counts[usize::from(holds)] += 1;
        match judged(&algorithm, &ample()).verdict {
            Verdict::Holds if holds => {}
            Verdict::Broken(counterexample) if !holds => {
                assert!(counterexample.loop_start.is_some(), "{}", algorithm.source.text);
                assert_refutes(&counterexample, &system, &formula, &algorithm);
            }
            _ => panic!("the naive checker says {holds}\n{}", algorithm.source.text),
        }
    });
    assert!(counts.iter().all(|&count| count > 150), "{counts:?}");
}

#[test]
fn a_search_that_is_cut_never_says_yes_and_its_no_is_right() {
    let mut refuted = 0;
    check(300, |random| {
        let system = System::random(random);
        let formula = formula_for(&system, random);
        let algorithm = Algorithm::of(&system.text(&formula));
        let mut reached = vec![0];
        for next in 0..system.states {
            let targets = reached.get(next).map_or(vec![], |&state| system.offers(state));
            for target in targets.into_iter().filter_map(|offer| offer.target) {
                reached.extend((!reached.contains(&target)).then_some(target));
            }
        }
        // The initial state takes one, so there is no room for the last.
        match judged(&algorithm, &Budget { states: reached.len(), ..ample() }).verdict {
            Verdict::Holds => panic!("{}", algorithm.source.text),
            Verdict::Broken(counterexample) => {
                refuted += 1;
                assert_refutes(&counterexample, &system, &formula, &algorithm);
            }
            Verdict::Unknown(_) => {}
        }
    });
    assert!(refuted > 20, "{refuted}");
}
