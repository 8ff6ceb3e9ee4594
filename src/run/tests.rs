//! `options` against the paper's definition, and all that is a cache of it against `options`.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::*;
use crate::algorithm::Algorithm;
use crate::interpretation::Halt;
use crate::testing::definitions;
use crate::testing::{OPERATIONS, Random, Sketch, check};

const INPUTS: [Value; 3] = [Value::Int(0), Value::Int(1), Value::Int(2)];

fn random_algorithm(random: &mut Random, invariant: &str) -> Arc<Algorithm> {
    Algorithm::of(&(Sketch::random(random, 9, OPERATIONS.len()).text() + invariant))
}

fn random_decision(stepper: &Stepper, random: &mut Random) -> Option<Decision> {
    match stepper.need() {
        Need::Input => Some(Decision::Input(random.of(&INPUTS))),
        Need::Choice => Some(Decision::Choice(random.of(&stepper.choices().listed()))),
        Need::Nothing | Need::Ended | Need::Deadlock => None,
    }
}

fn as_in_the_paper(stepper: &Stepper) -> definitions::State {
    definitions::State {
        input: stepper.stage().input().cloned(),
        at: stepper.data().map(|data| definitions::At { vertex: stepper.control().vertex, data: data.to_vec() }),
        output: stepper.stage().output().cloned(),
    }
}

/// The labels and the successors. `None` is a fault.
fn all_options(stepper: &mut Stepper) -> Option<(Vec<Label>, Vec<definitions::State>)> {
    let Stepper { algorithm, state, machine, .. } = stepper;
    let mut labels = vec![];
    let mut successors = vec![];
    let fault = options(algorithm, state, Scope::All { inputs: &INPUTS }, machine, |label, outcome, machine| {
        let at = |control: Control| Some(definitions::At { vertex: control.vertex, data: machine.data().to_vec() });
        labels.push(label);
        successors.push(match outcome {
            Outcome::Initial { input } => definitions::State::initial(input),
            Outcome::Internal { control, .. } => definitions::State { input: None, at: at(control), output: None },
            Outcome::Interaction { input, control, output } => {
                definitions::State { input: Some(input.clone()), at: at(control), output: Some(output.clone()) }
            }
            Outcome::Final { output } => definitions::State { input: None, at: None, output: Some(output.clone()) },
            Outcome::Waiting { .. } => panic!("inputs were offered"),
            Outcome::Fault(_) => return ControlFlow::Break(()),
        });
        ControlFlow::Continue(())
    });
    fault.unwrap().is_none().then_some((labels, successors))
}

#[test]
fn options_are_the_papers_successors_and_the_need_and_the_choices_agree_with_them() {
    let mut choices = 0;
    let mut inputs = 0;
    let mut faults = 0;
    check(400, |random| {
        let algorithm = random_algorithm(random, "");
        let text = &algorithm.source.text;
        let mut stepper = Stepper::new(&algorithm);
        stepper.advance(Some(&Decision::Input(random.of(&INPUTS)))).unwrap();
        for _ in 0..30 {
            let before = as_in_the_paper(&stepper);
            let found = all_options(&mut stepper);
            assert_eq!(as_in_the_paper(&stepper), before, "the data is put back\n{text}");
            let expected = definitions::algorithmic(&algorithm, &before, &INPUTS);
            assert_eq!(found.as_ref().map(|(_, successors)| successors), expected.as_ref(), "{text}");
            let Some((labels, successors)) = found else {
                assert!(matches!(stepper.pending(), Ok(Pending::Fault(_))), "{text}");
                faults += 1;
                return;
            };

            if *stepper.stage() == Stage::Internal {
                let control = stepper.control().clone();
                let quick = super::plain_step(&algorithm, &control, &mut stepper.machine)
                    .map(|step| Vec::from_iter(step.successors(&algorithm)));
                let data = stepper.machine.data().to_vec();
                stepper.machine.undo();
                if let Some(quick) = quick {
                    let mut found = vec![];
                    let Stepper { state, machine, .. } = &mut stepper;
                    let _ = options(&algorithm, state, Scope::WITHOUT_INPUTS, machine, |_, outcome, machine| {
                        let Outcome::Internal { control, .. } = outcome else { panic!("{text}") };
                        assert_eq!(machine.data(), data, "{text}");
                        found.push(control);
                        ControlFlow::<()>::Continue(())
                    });
                    assert_eq!(quick, found, "{text}");
                }
            }

            let decision = random_decision(&stepper, random);
            let taken = match (&decision, stepper.need()) {
                (Some(Decision::Choice(choice)), _) => {
                    assert_eq!(
                        labels,
                        Vec::from_iter(stepper.choices().listed().into_iter().map(Label::Choice)),
                        "{text}"
                    );
                    choices += 1;
                    stepper.choices().listed().iter().position(|other| other == choice).unwrap()
                }
                (Some(Decision::Input(input)), _) => {
                    assert_eq!(labels, [0, 1, 2].map(Label::Input), "{text}");
                    inputs += 1;
                    INPUTS.iter().position(|other| other == input).unwrap()
                }
                (None, Need::Ended) => return assert_eq!(labels, [], "{text}"),
                (None, _) => {
                    assert!(matches!(labels[..], [Label::Only | Label::Answer(_)]), "{text}");
                    0
                }
            };
            stepper.advance(decision.as_ref()).unwrap();
            assert_eq!(as_in_the_paper(&stepper), successors[taken], "{text}");
        }
    });
    assert!(choices > 200 && inputs > 100 && faults > 10, "{choices} {inputs} {faults}");
}

/// All that can be seen of a stepper.
fn summary(stepper: &Stepper) -> String {
    let counts = [stepper.step(), stepper.computational_steps()];
    format!("{counts:?} {} {:?} {:?}", stepper.describe(99), stepper.last_step(), stepper.visits())
}

/// What `run_undecided` promises, by one call of `options` for each step.
fn by_single_steps(stepper: &mut Stepper, most: u64, observer: &mut impl Observer) -> Result<bool, Halt> {
    for _ in 0..most {
        let is_undecided = *stepper.stage() == Stage::Internal && stepper.need() == Need::Nothing;
        if !is_undecided || stepper.algorithm.graph[stepper.control().vertex].successors.is_empty() {
            break;
        }
        stepper.advance(None)?;
        if stepper.show_to(observer) {
            return Ok(true);
        }
    }
    Ok(false)
}

#[test]
fn the_fast_paths_agree_with_single_steps() {
    let mut long_stretches = 0;
    check(600, |random| {
        let invariant = random.of(&["", "invariant calm = a + b < 4", "invariant short = len(xs) < 2 or a < 2"]);
        let algorithm = random_algorithm(random, invariant);
        let text = &algorithm.source.text;
        let mut fast = Stepper::new(&algorithm).eager_for_the_lane();
        let mut plain = Stepper::new(&algorithm);
        for _ in 0..8 {
            let decision = random_decision(&fast, random);
            if fast.need() == Need::Ended || fast.advance(decision.as_ref()).is_err() {
                return;
            }
            plain.advance(decision.as_ref()).unwrap();
            let from = fast.step();
            let most = random.of(&[1, 2, 40, 500]);
            let ended = fast.run_undecided(most, &mut Invariants::new(&algorithm));
            assert_eq!(ended, by_single_steps(&mut plain, most, &mut Invariants::new(&algorithm)), "{text}");
            assert_eq!(summary(&fast), summary(&plain), "{text}");
            assert_eq!(fast.changes(), plain.changes(), "{text}");
            long_stretches += usize::from(fast.step() - from > 100);
        }
    });
    assert!(long_stretches > 50, "{long_stretches}");
}

#[test]
fn a_preview_of_each_choice_starts_from_what_the_step_before_it_leaves() {
    let algorithm = Algorithm::of(
        "algorithm a  output Int  state { n: Int }
         op up { n := n + 1 }  op twice { n := n * 2 }  op risk { n := 1 / (n - 1) }  pred one = n == 1  fin = n
         graph { ini -> up -> twice | one | fin | risk; twice | risk -> fin; one -yes-> fin; one -no-> up }",
    );
    let mut stepper = Stepper::new(&algorithm);
    stepper.advance(Some(&Decision::Input(Value::UNIT))).unwrap();
    stepper.advance(None).unwrap();
    let effects: Vec<Effect> = stepper.preview_choices(9).unwrap().into_iter().flatten().collect();
    let [Effect::Changes(changes), Effect::Answers { answer: true, next }, Effect::Ends(output), Effect::Faults(fault)] =
        &effects[..]
    else {
        panic!("{effects:?}")
    };
    assert_eq!(algorithm.interpretation.describe(&changes[0], 20, changes), "n 1 → 2");
    assert_eq!(next.name(&algorithm), "fin");
    assert_eq!(*output, Value::Int(1));
    assert_eq!(fault.message, "division by zero in 1 / 0");
    assert_eq!(stepper.preview_choices(2).unwrap(), effects[..2].iter().cloned().map(Some).collect::<Vec<_>>());
    assert_eq!(stepper.describe(20).to_string(), "up  n = 0");
}

#[test]
fn a_position_past_the_listed_options_is_found_without_going_through_a_range() {
    let huge = "main { either { choose x in 1..10 ** 12 } or { skip } or { choose y in -5..10 ** 30 } }";
    let branching = "ini() { choose x in 0..999; let y = 1 / x } graph { ini -> fin | fin@2 }";
    for (items, position, name) in [
        (huge, "500000000000", "arm1 x=500000000000"),
        (huge, "1000000000001", "arm2"),
        (huge, "1000000000002", "arm3 y=-5"),
        (huge, "3000000000007", "arm3 y=2000000000000"),
        (branching, "1998", "x=999 fin"),
        (branching, "1999", "x=999 fin@2"),
    ] {
        let algorithm = Algorithm::of(&format!("algorithm a {items}"));
        let mut stepper = Stepper::new(&algorithm);
        stepper.advance(Some(&Decision::Input(Value::UNIT))).unwrap();
        if stepper.need() == Need::Nothing {
            stepper.advance(None).unwrap();
        }
        assert_eq!(stepper.choices().read(position).unwrap().name(&algorithm), name);
    }
}

#[test]
fn an_assertion_says_which_part_is_false_for_which_values() {
    let why = |body: &str| {
        let helpers = "fn is_small(n: Int) -> Bool = n < 5  proc twice(n: Int) -> Int { return 2 * n }";
        let mut stepper = Stepper::new(&Algorithm::of(&format!("algorithm a {helpers} main {{ {body} }}")));
        stepper.advance(Some(&Decision::Input(Value::UNIT))).unwrap();
        let halt = std::iter::repeat_with(|| stepper.advance(None)).find_map(Result::err).unwrap();
        halt.message().strip_prefix("the assertion fails: ").unwrap().to_string()
    };
    assert_eq!(why("let x = 7; assert x > 0 and x < 7"), "`x < 7` is false, with x = 7");
    assert_eq!(why("let xs = [1, 9]; assert all(is_small(e) for e in xs)"), "`n < 5` is false, with e = 9 and n = 9");
    assert_eq!(why("assert twice(3) == 7"), "`twice(3) == 7` is false, with twice(3) = 6");
    assert_eq!(
        why("atomic { let ys = [4]; for i in 0..3 { assert ys[0] + i < 6 } }"),
        "`ys[0] + i < 6` is false, with ys[0] + i = 6, ys = [4] and i = 2"
    );
    assert_eq!(why("assert false"), "`false` is false");
}

#[test]
fn a_label_may_have_the_name_of_a_proc_and_is_then_the_place() {
    let algorithm = Algorithm::of(
        "algorithm a
         main { let x = 1; either { pay: pay(x) } or { main: skip } }
         proc pay(n: Int) { skip }
         invariant it at pay = x == 1",
    );
    let names_at = |place| {
        let place = algorithm.graph.place(place).unwrap();
        place.vertices().iter().map(|&vertex| algorithm.graph[vertex].name.as_str()).collect::<Vec<_>>()
    };
    assert_eq!([names_at("pay"), names_at("main")], [["pay"], ["either"]]);
}
