//! `runs`, its odds and `explore` against a list of all runs.

use std::collections::BTreeSet;

use super::*;
use crate::analysis::tests::replayed;
use crate::analysis::{Budget, ExpectedSteps, Fate, Finding, Inputs, Route, Search, check_odds, explore, odds, runs};
use crate::interrupt::Interrupt;
use crate::run::{Effect, Pending, Step, StepKind, Unobserved};
use crate::testing::programs::trace::Ending;

const KINDS: [StepKind; 2] = [StepKind::Algorithmic, StepKind::Computational];

/// On a stream, or else on any inputs. `None` if they are too many, or if one is too long.
fn all_runs(program: &Program, stream: Option<&[usize]>) -> Option<Vec<Trace>> {
    let mut all = vec![];
    // For each decision of the next run, the answer and how many there are.
    let mut plan: Vec<(usize, usize)> = vec![];
    loop {
        let mut inputs = stream.map(|stream| stream.iter().copied());
        let mut made = 0;
        let trace = program.run(60, &mut |decide| {
            let count = match (decide, &mut inputs) {
                (Decide::Input, Some(inputs)) => return inputs.next(),
                (Decide::Input, None) => INPUTS,
                (Decide::Option(count), _) => count,
            };
            made += 1;
            plan.extend((plan.len() < made).then_some((0, count)));
            Some(plan[made - 1].0)
        });
        if trace.ending == Ending::Cut || all.len() == 100 {
            return None;
        }
        all.push(trace);
        while plan.pop_if(|(answer, count)| *answer + 1 == *count).is_some() {}
        let Some((answer, _)) = plan.last_mut() else { return Some(all) };
        *answer += 1;
    }
}

/// A computational step that is still passing tests has not been made.
fn length(trace: &Trace, kind: StepKind) -> Step {
    (trace.steps() - if kind == StepKind::Computational { trace.last().tests } else { 0 }) as Step
}

fn budget() -> Budget {
    Budget { states: 20_000, ..Budget::new(&Interrupt::default()) }
}

#[test]
fn run_sets_agree_with_a_list_of_all_runs() {
    let mut seen = Seen::default();
    check_programs(400, |program, algorithm, random| {
        let kind = random.of(&KINDS);
        let stream = random_stream(program, algorithm, random);
        let inputs = stream.len();
        let Some(all) = all_runs(program, Some(&stream)) else { return };
        let mut expected = BTreeMap::<_, Vec<Step>>::new();
        for trace in &all {
            let ending = match trace.ending {
                Ending::Waiting => "waiting",
                Ending::Final if trace.outputs.len() < inputs + usize::from(program.speaks_first()) => "early",
                Ending::Final => "final",
                _ => continue,
            };
            seen.add(ending);
            expected.entry((shown_outputs(&trace.outputs), ending)).or_default().push(length(trace, kind));
        }

        let set =
            runs(algorithm, &Vec::from_iter(stream.iter().map(|&number| input(program, number))), kind, &budget());
        assert_eq!((set.space.cut, set.may_diverge), (None, false));
        for result in &set.results {
            let outputs = result.outputs.iter().map(|output| shown_output(algorithm, output)).collect();
            let key = (outputs, result.ending.name());
            let lengths =
                expected.remove(&key).unwrap_or_else(|| panic!("{key:?} on {stream:?} is not in {expected:?}"));
            let tally = result.finite.as_ref().unwrap();
            assert_eq!(tally.count, lengths.len().into(), "{key:?} on {stream:?}");
            assert_eq!((Some(&result.shortest), Some(&tally.longest)), (lengths.iter().min(), lengths.iter().max()));
        }
        assert_eq!(expected, BTreeMap::new(), "on {stream:?}");
        let occurs = |ending| all.iter().any(|trace| trace.ending == ending);
        assert_eq!(set.space.fault.is_some(), occurs(Ending::Fault), "on {stream:?}");
        assert_eq!(set.space.deadlock.is_some(), occurs(Ending::Deadlock), "on {stream:?}");
    });
    seen.assert_each(3, 20);
}

fn random_stream(program: &Program, algorithm: &Algorithm, random: &mut Random) -> Vec<usize> {
    let most = if algorithm.interpretation.is_interactive() { 3 } else { 0 };
    let inputs = usize::from(!program.speaks_first()) + random.below(most + 1);
    (0..inputs).map(|_| random.below(INPUTS)).collect()
}

#[test]
fn odds_agree_with_a_list_of_all_runs() {
    let mut uncertain = 0;
    check_programs(400, |program, algorithm, random| {
        let kind = random.of(&KINDS);
        let stream = random_stream(program, algorithm, random);
        let Some(all) = all_runs(program, Some(&stream)) else { return };
        let set =
            runs(algorithm, &Vec::from_iter(stream.iter().map(|&number| input(program, number))), kind, &budget());
        let odds = odds(&set.space, &budget());
        let chance = |trace: &Trace| -> f64 {
            let choices = trace.states.iter().filter(|state| state.question.is_none());
            choices.filter_map(|state| Some(state.options[state.answer?].probability)).product()
        };
        let assert_chance = |fate: Fate, has_it: &dyn Fn(&Trace) -> bool| {
            let expected: f64 = all.iter().filter(|trace| has_it(trace)).map(chance).sum();
            let found = odds.chance(fate).exact().unwrap().to_f64().value();
            assert!((found - expected).abs() < 1e-9, "{fate:?} on {stream:?}: {found}, not {expected}");
        };
        for result in &set.results {
            let outputs: Vec<String> = result.outputs.iter().map(|output| shown_output(algorithm, output)).collect();
            let ending = if result.ending.name() == "waiting" { Ending::Waiting } else { Ending::Final };
            assert_chance(Fate::Ends(result.end), &|trace| {
                trace.ending == ending && shown_outputs(&trace.outputs) == outputs
            });
        }
        assert_chance(Fate::Fault, &|trace| trace.ending == Ending::Fault);
        assert_chance(Fate::Deadlock, &|trace| trace.ending == Ending::Deadlock);
        let ExpectedSteps::Exactly(steps) = &odds.expected_steps else { panic!("all runs end") };
        let expected: f64 = all.iter().map(|trace| chance(trace) * length(trace, kind) as f64).sum();
        assert!((steps.to_f64().value() - expected).abs() < 1e-9, "{kind:?} on {stream:?}: {steps}, not {expected}");
        uncertain += usize::from(all.len() > 1);
    });
    assert!(uncertain >= 40, "{uncertain}");
}

#[test]
fn odds_agree_with_sampling() {
    let mut seen = Seen::default();
    check_programs(400, |program, algorithm, random| {
        let stream = random_stream(program, algorithm, random).into_iter().map(|number| input(program, number));
        check_odds(algorithm, &stream.collect::<Vec<_>>(), random).into_iter().for_each(|kind| seen.add(kind));
    });
    seen.assert_each(5, 1);
}

#[test]
fn exploration_agrees_with_a_list_of_all_runs_and_its_findings_replay() {
    let mut seen = Seen::default();
    check_programs(300, |program, algorithm, random| {
        let kind = random.of(&KINDS);
        let all = all_runs(program, None);
        let inputs: Vec<Value> = (0..INPUTS).map(|number| input(program, number)).collect();
        let budget = if all.is_some() { budget() } else { Budget { states: 300, steps: 40, ..budget() } };
        let found = explore(Search::new(algorithm, Inputs::Domain(inputs.into()), kind, &budget), None);
        let mut nearest = BTreeMap::new();
        for (finding, route) in &found.findings {
            let script = found.space.script(route);
            let mut stepper = replayed(algorithm, &script).cursor.stepper;
            assert_eq!(stepper.steps_of(kind), route.steps());
            let ending = match (finding, stepper.pending().unwrap()) {
                (Finding::Deadlock, Pending::Deadlock) => Ending::Deadlock,
                (Finding::Fault(fault), Pending::Fault(pending)) if *fault == pending => Ending::Fault,
                (Finding::Fault(_), Pending::Choice) => {
                    let effects = stepper.preview_choices(usize::MAX).unwrap();
                    assert!(effects.iter().any(|effect| matches!(effect, Some(Effect::Faults(_)))));
                    Ending::Fault
                }
                (Finding::Divergence { period }, _) => {
                    let stem = Route::through(route.states[..route.states.len() - *period as usize].to_vec());
                    let before = replayed(algorithm, &found.space.script(&stem)).cursor.stepper;
                    assert!(before.activations().eq(stepper.activations()) && before.data() == stepper.data());
                    Ending::Cut
                }
                (Finding::EndlessTests, _) => {
                    assert_eq!(stepper.run_undecided(100, &mut Unobserved), Ok(false));
                    assert!(stepper.step() >= script.steps + 100 && stepper.steps_of(kind) == route.steps());
                    Ending::Cut
                }
                other => panic!("{other:?}"),
            };
            seen.add(format!("{ending:?}"));
            nearest.insert(ending, route.steps());
        }

        let Some(all) = all else { return };
        assert!(found.is_complete());
        for ending in [Ending::Fault, Ending::Deadlock, Ending::Cut] {
            let lengths = all.iter().filter(|trace| trace.ending == ending).map(|trace| length(trace, kind));
            assert_eq!(nearest.get(&ending).copied(), lengths.min(), "{ending:?}, {kind:?}");
        }
        if matches!(program.talk, Talk::Values(_)) {
            let outputs = BTreeSet::from_iter(found.space.outputs().map(|output| shown_output(algorithm, output)));
            assert_eq!(outputs, all.iter().flat_map(|trace| shown_outputs(&trace.outputs)).collect());
        }
    });
    seen.assert_each(3, 10);
}
