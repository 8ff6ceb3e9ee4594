//! Runs and searches of processes, against the naive machine.

use std::collections::BTreeMap;

use super::{State, System, Variable};
use crate::algorithm::Algorithm;
use crate::analysis::tests::replayed;
use crate::analysis::{Budget, Inputs, Route, Search, explore};
use crate::interpretation::Sees;
use crate::interrupt::Interrupt;
use crate::run::{Decision, Need, Step, StepKind, Stepper};
use crate::testing::check;
use crate::value::Value;

/// `None` if it faults.
fn evaluated(text: &str, stepper: &mut Stepper) -> Option<usize> {
    let expression = stepper.algorithm.interpretation.expression(text, Sees::Fields, None).unwrap();
    stepper.machine.evaluate(&expression).ok().map(|value| value.to_usize())
}

fn assert_alike(system: &System, state: &State, stepper: &mut Stepper) {
    assert_eq!(stepper.data().unwrap(), state.fields.map(Value::from), "{}", system.text);
    assert_eq!(evaluated("ended", stepper), Some(system.has_ended(state).into()), "{}", system.text);
    for (process, (name, ..)) in system.members.iter().enumerate() {
        assert_eq!(
            evaluated(&format!("{name}.x"), stepper),
            state.find(process, Variable::X),
            "{name}\n{}",
            system.text
        );
        assert_eq!(stepper.machine.calls_of(process.into()).depth() + 1, state.stacks[process].len());
    }
}

#[test]
fn a_run_has_the_options_and_the_data_of_the_naive_machine() {
    check(150, |random| {
        let system = System::random(random);
        let algorithm = Algorithm::of(&system.text);
        let mut stepper = Stepper::new(&algorithm);
        stepper.advance(Some(&Decision::Input(Value::UNIT))).unwrap();
        stepper.advance(None).unwrap();
        let mut state = system.start();
        let mut kept = (stepper.snapshot(), state.clone());
        for _ in 0..20 {
            // Trying the options must leave the state alone.
            stepper.preview_choices(usize::MAX).unwrap();
            assert_alike(&system, &state, &mut stepper);
            let options = system.options(&state);
            let names: Vec<String> = stepper.choices().listed().iter().map(|choice| choice.name(&algorithm)).collect();
            let need = match options.len() {
                0 if !system.has_ended(&state) => Need::Deadlock,
                0 | 1 => Need::Nothing,
                _ => Need::Choice,
            };
            assert_eq!(stepper.need(), need, "{}", system.text);
            if options.is_empty() || random.one_in(10) {
                stepper.restore(&kept.0);
                state = kept.1.clone();
                continue;
            }
            let (name, next) = random.of(&options);
            if need == Need::Choice {
                assert_eq!(names, Vec::from_iter(options.into_iter().map(|(name, _)| name)), "{}", system.text);
            }
            stepper.advance(stepper.choices().named(&name).map(Decision::Choice).as_ref()).unwrap();
            assert_eq!(stepper.computational_steps(), stepper.step());
            state = next;
            if random.one_in(5) {
                kept = (stepper.snapshot(), state.clone());
            }
        }
    });
}

/// Each reachable state with the fewest steps to it. `None` if they are many.
fn reachable(system: &System) -> Option<BTreeMap<State, Step>> {
    let mut found = BTreeMap::from([(system.start(), 1)]);
    let mut waiting = std::collections::VecDeque::from([system.start()]);
    while let Some(state) = waiting.pop_front() {
        let steps = found[&state] + 1;
        for (_, next) in system.options(&state) {
            found.entry(next.clone()).or_insert_with(|| {
                waiting.push_back(next);
                steps
            });
        }
        if found.len() > 1_000 {
            return None;
        }
    }
    Some(found)
}

#[test]
fn a_search_has_the_states_and_the_nearest_deadlock_of_the_naive_machine() {
    let (mut deadlocks, mut ends) = (0, 0);
    check(200, |random| {
        let system = System::random(random);
        let Some(states) = reachable(&system) else { return };
        let algorithm = Algorithm::of(&system.text);
        let kind = random.of(&[StepKind::Algorithmic, StepKind::Computational]);
        let inputs = Inputs::Domain(vec![Value::UNIT].into());
        let found = explore(Search::new(&algorithm, inputs, kind, &Budget::new(&Interrupt::default())), None);

        let at_fin = states.keys().filter(|state| system.has_ended(state)).count();
        let options: usize = states.keys().map(|state| system.options(state).len()).sum();
        assert_eq!(found.space.len(), 1 + states.len() + at_fin.min(1), "{}", system.text);
        assert_eq!(found.space.transitions(), 1 + options + at_fin, "{}", system.text);
        let stuck = states.iter().filter(|(state, _)| !system.has_ended(state) && system.options(state).is_empty());
        assert_eq!(found.deadlock().map(Route::steps), stuck.map(|(_, &steps)| steps).min(), "{}", system.text);

        let state = random.below(found.space.len()).into();
        let run = replayed(&algorithm, &found.space.script(&found.space.route_to(state)));
        assert_eq!(run.stepper().describe(100), found.space.describe(state, 100), "{}", system.text);
        deadlocks += usize::from(found.deadlock().is_some());
        ends += at_fin.min(1);
    });
    assert!(deadlocks > 10 && ends > 10, "{deadlocks} deadlocks and {ends} ends");
}
