//! Random systems, beside the naive checker.

use super::naive::{Run, Tableau, is_fair, may_stop};
use super::system::{Ltl, System};
use super::{ample, judged};
use crate::algorithm::Algorithm;
use crate::analysis::Budget;
use crate::analysis::temporal::{Contender, Counterexample, Cure, Mark, Verdict};
use crate::run::Decision;
use crate::syntax::ast::Fairness;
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

/// The system, with the marks written into it.
fn marked(system: &System, marks: &[Mark], algorithm: &Algorithm) -> System {
    let mut system = system.clone();
    for Mark { contender, fairness } in marks {
        let number = |name: &str, position: usize| usize::from(name.as_bytes()[position] - b'0');
        let written = match contender {
            Contender::Process(process) => &mut system.families[number(algorithm.process_name(*process), 1)].fairness,
            Contender::Arm { arm, .. } => {
                &mut system.families[number(arm.name(), 1)].arms[number(arm.name(), 3)].fairness
            }
            Contender::Successor(_) => panic!("no vertex has two successors"),
        };
        *written = *fairness.max(written);
    }
    system
}

#[test]
fn a_cure_makes_the_property_hold_and_has_nothing_to_spare() {
    let mut enough = 0;
    let mut futile = 0;
    check(400, |random| {
        let mut system = System::random(random);
        let formula = formula_for(&system, random);
        let algorithm = Algorithm::of(&system.text(&formula));
        let text = &algorithm.source.text;
        let Verdict::Broken(counterexample) = judged(&algorithm, &ample()).verdict else { return };
        let holds_with = |marks: &[Mark]| Tableau::new(&marked(&system, marks, &algorithm), &formula).holds();
        match counterexample.cure {
            None => assert_eq!(counterexample.examination.starved, [], "{text}"),
            Some(Cure::Enough(marks)) => {
                enough += 1;
                assert!(holds_with(&marks), "{text}");
                for index in 0..marks.len() {
                    let mut less = marks.clone();
                    less[index].fairness =
                        if marks[index].fairness == Fairness::Strong { Fairness::Weak } else { Fairness::None };
                    assert!(!holds_with(&less), "{text}");
                }
            }
            Some(Cure::Futile(_)) => {
                futile += 1;
                for family in &mut system.families {
                    family.fairness = Fairness::Strong;
                    family.arms.iter_mut().for_each(|arm| arm.fairness = Fairness::Strong);
                }
                assert!(!Tableau::new(&system, &formula).holds(), "{text}");
            }
        }
    });
    assert!(enough >= 3 && futile >= 3, "{enough} and {futile}");
}
