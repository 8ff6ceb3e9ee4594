//! One run, step by step.

use super::*;
use crate::interpretation::{Binding, Halt};
use crate::run::{Effect, Need, Pending, Repetition, Stage, Step, Unobserved};
use crate::testing::programs::data::Ty;
use crate::testing::programs::trace::{Bindings, Call, Ending};
use crate::value::{Change, ChangeKind, patched};

fn shown(algorithm: &Algorithm, bindings: &[Binding]) -> Bindings {
    let show = |Binding { field, value }: &Binding| {
        let field = &algorithm.interpretation.fields[*field];
        (field.name.to_string(), value.show(&field.ty).to_string())
    };
    let shown: Bindings = bindings.iter().map(show).collect();
    assert_eq!(shown.len(), bindings.len(), "a name is shown twice");
    shown
}

fn assert_same_data(stepper: &Stepper, state: &State) {
    let (algorithm, step) = (&stepper.algorithm, stepper.step());
    assert_eq!(stepper.activations().count(), state.calls.len(), "step {step}");
    for (depth, (found, expected)) in stepper.activations().zip(state.calls.iter().rev()).enumerate() {
        let vertex = found.vertex.index() as u32;
        let mut locals = shown(algorithm, &found.locals);
        // A caller shows a `var` argument too, which the naive run leaves out.
        locals.retain(|name, _| depth == 0 || expected.locals.contains_key(name));
        assert_eq!(algorithm.procedure_name(vertex), Some(expected.proc), "step {step}");
        assert_eq!(
            &Call { proc: expected.proc, line: algorithm.line(vertex).unwrap(), locals },
            expected,
            "step {step}"
        );
    }
    let mut visible = state.fields.clone();
    visible.extend(state.calls.last().map(|call| call.locals.clone()).unwrap_or_default());
    assert_eq!(shown(algorithm, &stepper.bindings().unwrap()), visible, "step {step}");
    let printed = stepper.machine.printed();
    let text = if algorithm.interpretation.outputs_text { printed.pending() } else { printed.from(0) };
    assert_eq!(text, state.text, "step {step}");
    for place in &state.places {
        assert!(stepper.control().is_at(&algorithm.graph.place(place).unwrap()), "step {step} is not at {place}");
    }
}

fn assert_same_need(stepper: &mut Stepper, state: &State, ending: Option<Ending>) {
    let (algorithm, step) = (stepper.algorithm.clone(), stepper.step());
    match (stepper.pending().unwrap(), &state.question) {
        (Pending::Choice, None) if state.options.len() > 1 => {
            let names: Vec<String> = stepper.choices().listed().iter().map(|choice| choice.name(&algorithm)).collect();
            assert_eq!(names, Vec::from_iter(state.options.iter().map(|way| way.name())), "step {step}");
            assert_eq!(stepper.choices().count(), Some(names.len().into()), "step {step}");
        }
        (Pending::Input(Some(output)), Some(question)) => {
            assert_eq!(shown_output(&algorithm, &output), question.output.to_string(), "step {step}");
            assert_eq!(stepper.read_input("7").is_ok(), question.ty != Ty::Small, "step {step}");
            assert_eq!(stepper.read_input("what").is_ok(), question.ty == Ty::Str, "step {step}");
        }
        (Pending::Deadlock, _) if ending == Some(Ending::Deadlock) => {}
        (Pending::Fault(_), _) if ending == Some(Ending::Fault) && state.options.len() < 2 => {}
        (Pending::Step, None) if ending.is_none_or(|ending| ending == Ending::Final) && state.options.len() < 2 => {}
        (pending, _) => panic!("step {step}: {pending:?}, but {} options and {ending:?}", state.options.len()),
    }
}

#[test]
fn each_step_agrees_with_the_naive_interpreter() {
    let mut endings = Seen::default();
    let mut forms = Seen::default();
    check_programs(1_000, |program, algorithm, random| {
        let trace = random_run(program, random);
        endings.add(format!("{:?}", trace.ending));
        trace.forms.iter().for_each(|form| forms.add(form));
        let mut stepper = at_step_0(algorithm, &trace);
        for (step, state) in trace.states.iter().enumerate() {
            if step > 0 {
                assert_same_data(&stepper, state);
            }
            assert_eq!((stepper.step(), stepper.computational_steps()), (step as Step, (step - state.tests) as Step));
            let ending = (step + 1 == trace.states.len()).then_some(trace.ending);
            if ending == Some(Ending::Cut) {
                return;
            }
            assert_same_need(&mut stepper, state, ending);
            if matches!(ending, Some(Ending::Deadlock | Ending::Waiting)) {
                return;
            } else if ending == Some(Ending::Fault) {
                let before = summary(&stepper);
                let decision = (stepper.need() == Need::Choice)
                    .then(|| Decision::Choice(stepper.choices().listed().swap_remove(state.answer.unwrap_or(0))));
                let decision = decision.or((stepper.need() == Need::Input).then(|| Decision::Input(input(program, 0))));
                assert!(matches!(stepper.advance(decision.as_ref()), Err(Halt::Fault(_))), "step {step}");
                return assert_eq!(summary(&stepper), before);
            }
            stepper.advance(decision(&stepper, state).as_ref()).unwrap();
        }
        let Stage::Final { output } = stepper.stage() else { panic!("{}", summary(&stepper)) };
        assert_eq!(shown_output(algorithm, output), trace.outputs.last().unwrap().to_string());
    });
    endings.assert_each(5, 10);
    forms.assert_each(32, 1);
}

/// Makes the changes on `before`, and compares the variables that can be seen afterwards.
fn assert_changes_lead(stepper: &Stepper, before: &[Value], changes: &[Change]) {
    let mut data = before.to_vec();
    for change in changes {
        match &change.kind {
            ChangeKind::Added(value) if change.part.path.is_empty() => data[change.part.field] = value.clone(),
            _ => data = patched(&data, std::slice::from_ref(change)),
        }
    }
    for Binding { field, value } in stepper.bindings().unwrap() {
        assert_eq!(data[field], value, "step {}: {changes:?}", stepper.step());
        changes.iter().for_each(|change| drop(stepper.algorithm.interpretation.describe(change, 40, changes)));
    }
}

/// The data, with the variables that the caller has if the step returns. `at_call` has those that are hidden.
fn data_before(stepper: &Stepper, at_call: Option<Vec<Value>>) -> Vec<Value> {
    let Some(mut data) = at_call else { return stepper.machine.data().to_vec() };
    data.iter_mut().zip(stepper.data().unwrap()).for_each(|(old, field)| old.clone_from(field));
    for Binding { field, value } in stepper.activations().nth(1).unwrap().locals {
        data[field] = value;
    }
    data
}

#[test]
fn trying_a_step_changes_nothing_and_tells_what_the_step_does() {
    let mut effects = Seen::default();
    check_programs(250, |program, algorithm, random| {
        let trace = random_run(program, random);
        let mut stepper = at_step_0(algorithm, &trace);
        let mut untouched = at_step_0(algorithm, &trace);
        let mut at_calls = vec![];

        for state in &trace.states[..trace.steps()] {
            let changes = stepper.changes();
            stepper.standing_output();
            if stepper.need() == Need::Choice {
                assert_eq!(stepper.draw(7), stepper.drawn(7));
            }
            assert_eq!(stepper.changes(), changes);
            stepper.pending().unwrap();
            let mut effect = stepper.preview().unwrap();
            if stepper.need() == Need::Choice {
                let mut all = stepper.preview_choices(usize::MAX).unwrap();
                assert_eq!(all.len(), state.options.len());
                if stepper.choices().are_picks() {
                    let faults = all.iter().map(|effect| matches!(effect, Some(Effect::Faults(_))));
                    assert!(faults.eq(state.options.iter().map(|way| way.faults)), "step {}", stepper.step());
                    effect = all.swap_remove(state.answer.unwrap());
                }
            }
            assert_eq!(summary(&stepper), summary(&untouched));

            let had_data = stepper.stage().has_data();
            let decision = decision(&stepper, state);
            stepper.advance(decision.as_ref()).unwrap();
            let before = data_before(&untouched, at_calls.pop_if(|_| stepper.depth() < untouched.depth()));
            at_calls.extend((stepper.depth() > untouched.depth()).then(|| before.clone()));
            untouched.advance(decision.as_ref()).unwrap();
            let changes = stepper.changes().unwrap();
            if had_data && stepper.stage().has_data() {
                assert_changes_lead(&stepper, &before, &changes);
            }
            effects.add(match effect.unwrap() {
                Effect::Builds(bindings) => {
                    assert_eq!(Some(bindings), stepper.bindings());
                    "builds"
                }
                Effect::Changes(told) => {
                    assert_eq!(told, changes);
                    "changes"
                }
                Effect::Answers { next, .. } => {
                    assert!(next == *stepper.control() && stepper.last_step().unwrap().is_test());
                    "answers"
                }
                Effect::Outputs(output) | Effect::Ends(output) => {
                    assert_eq!(Some(&output), stepper.stage().output());
                    "outputs"
                }
                Effect::Faults(fault) => panic!("{fault:?}"),
            });
        }
    });
    effects.assert_each(4, 100);
}

#[test]
fn the_fast_paths_agree_with_single_steps() {
    let mut stretches = Seen::default();
    check_runs(
        120,
        |trace| trace.steps() > 40,
        |trace, algorithm, random| {
            let mut fast = at_step_0(algorithm, trace).eager_for_the_lane();
            let mut plain = at_step_0(algorithm, trace);
            while let Some(state) = trace.states[..trace.steps()].get(fast.step() as usize) {
                let decision = decision(&fast, state);
                fast.advance(decision.as_ref()).unwrap();
                plain.advance(decision.as_ref()).unwrap();
                let from = fast.step();
                let most = random.of(&[1, 3, 200, 200]).min(trace.states.len() as u64 - from as u64);
                let ended = match random.below(2) {
                    0 => fast.run_undecided(most, &mut Unobserved),
                    _ => fast.run_undecided(most, &mut Repetition::default()),
                };
                if ended == Ok(true) {
                    assert_eq!(trace.ending, Ending::Cut, "a state has come back, and yet the run ends");
                    stretches.add("repeating");
                }
                while plain.step() < fast.step() {
                    assert_eq!(plain.need(), Need::Nothing);
                    plain.advance(None).unwrap();
                }
                if let Err(halt) = ended {
                    assert_eq!(plain.advance(None), Err(halt));
                }
                assert_eq!(summary(&fast), summary(&plain));
                assert_eq!(fast.changes(), plain.changes(), "step {}", fast.step());
                stretches.add(if fast.step() - from > 50 { "long" } else { "short" });
            }
        },
    );
    stretches.assert_each(3, 3);
}
