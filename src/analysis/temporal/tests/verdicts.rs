//! Files whose verdicts and counterexamples are known.

use super::{ample, judged, searched};
use crate::algorithm::Algorithm;
use crate::analysis::temporal::examine::NoCounterexample;
use crate::analysis::temporal::hunt::{Aim, Hunt};
use crate::analysis::temporal::recording::Model;
use crate::analysis::temporal::{Doubt, Ending, Verdict, examine};
use crate::analysis::{Budget, Cut};
use crate::interrupt::Interrupt;
use crate::run::Script;

/// `yes`, `unknown`, or the steps of the stem and those of the loop.
fn outcome(items: &str) -> String {
    match judged(&Algorithm::of(&format!("algorithm a\n{items}")), &ample()).verdict {
        Verdict::Holds => "yes".into(),
        Verdict::Unknown(doubt) => format!("{doubt:?}"),
        Verdict::Broken(found) => {
            let stem = found.loop_start.unwrap();
            format!("{stem} + {}", found.script.steps - stem)
        }
    }
}

#[test]
fn a_vertex_of_a_graph_is_fair_where_it_is_chosen() {
    let graph = "state { x: Bool }  op set { x := true }  op wait {}  op rest {}  property p = eventually(x)";
    let always_offered = "graph { ini -> wait -> wait | set; set -> fin }";
    let now_and_then = "graph { ini -> wait -> rest | set; rest -> wait; set -> fin }";
    assert_eq!(outcome(&format!("{graph} {always_offered}")), "1 + 1");
    assert_eq!(outcome(&format!("{graph} {always_offered} fair set")), "yes");
    assert_eq!(outcome(&format!("{graph} {now_and_then} fair set")), "1 + 2");
    assert_eq!(outcome(&format!("strongly fair set@\n{graph} {now_and_then}")), "yes");
}

#[test]
fn the_label_of_a_first_statement_means_its_arm_and_not_the_either() {
    let program = |arms: &str, fair: &str| {
        outcome(&format!("state {{ x: Bool }}  main {{ loop {{ {arms} }} }}  {fair}\nproperty p = eventually(x)"))
    };
    assert_eq!(program("either { idle: skip } or { set: x := true }", "fair set"), "yes");
    assert_eq!(program("either { idle: skip } or { set: x := true }", "fair idle"), "1 + 1");
    assert_eq!(program("pick: either { skip } or { x := true }", "strongly fair pick"), "1 + 1");
    assert_eq!(program("either { skip } or { set: if true { x := true } }", "fair set"), "yes");
    assert_eq!(program("either { skip } or { either { skip } or { set: x := true } }", "fair set"), "yes");
}

#[test]
fn options_with_one_target_are_told_apart() {
    let program = "main { loop { either { a: skip } or { b: skip } or { c: skip } } }  property p = eventually(false)";
    assert_eq!(outcome(&format!("{program}  fair b\nstrongly fair c")), "1 + 2");
}

#[test]
fn a_run_that_stops_repeats_its_last_state_and_one_without_data_does_not_count() {
    for (program, expected) in [
        ("main { x := 1 }", "2 + 0"),
        ("main { x := 2 }", "yes"),
        ("main { await false; x := 2 }", "1 + 0"),
        ("main { x := 3 }", "1 + 0"),
        ("main { either { x := 2 } or { x := 3 } }", "1 + 0"),
        ("input 0..1  ini(n) { x := 2 / n }  graph { ini -> fin }", "yes"),
        ("input 0..2  ini(n) { x := 2 / n }  graph { ini -> fin }", "1 + 0"),
        ("input 0..2  output Bool  main { while x != 2 { x := ask(true) } return true }", "1 + 3"),
    ] {
        assert_eq!(
            outcome(&format!("state {{ x: 0..2 }}  {program}  property p = eventually(x == 2)")),
            expected,
            "{program}"
        );
    }
}

#[test]
fn printed_text_does_not_keep_a_loop_from_closing() {
    let program = "main { print(\"hi\"); loop { let b: Bool = read(\"?\"); print(b) } }";
    assert_eq!(outcome(&format!("{program} property p = eventually(false)")), "2 + 3");
}

const RING: &str = "state { x: 0..29 }  main { loop { choose x in 0..29 } }";

#[test]
fn many_instances_cost_little_and_an_exponential_automaton_is_refused() {
    let verdict = |formula: &str| outcome(&format!("{RING}  property p = {formula}"));
    assert_eq!(verdict("any(always(eventually(x == i)) for i in 0..29)"), "yes");
    assert_eq!(verdict("all(always(eventually(x == i)) for i in 0..29) -> always(eventually(x == 7))"), "yes");
    assert_eq!(verdict("any(eventually(always(x != i)) for i in 0..29)"), "1 + 30");
    assert_eq!(verdict("any(always(x >= 0 -> eventually(x == i + 1)) for i in 0..28)"), "TooLarge");
}

#[test]
fn an_interrupt_or_a_lack_of_memory_leaves_the_verdict_open() {
    let algorithm = Algorithm::of(&format!("algorithm a {RING} property p = any(always(x != i) for i in 0..30)"));
    let doubt =
        |budget| if let Verdict::Unknown(doubt) = judged(&algorithm, &budget).verdict { Some(doubt) } else { None };
    assert_eq!(doubt(Budget { bytes: 200_000, ..ample() }), Some(Doubt::Cut(Cut::Memory)));
    let interrupted = ample();
    interrupted.interrupt.raise();
    assert_eq!(doubt(interrupted), Some(Doubt::Cut(Cut::Interrupted)));
}

#[test]
fn an_infinite_search_finds_a_bad_start_and_a_loop() {
    let cut = Budget { states: 50, ..ample() };
    let found = |step: &str, formula: &str| {
        let text = format!("algorithm a state {{ x: Nat }} main {{ loop {{ {step} }} }} property p = {formula}");
        let Verdict::Broken(found) = judged(&Algorithm::of(&text), &cut).verdict else { return None };
        Some((found.examination.decided_at, found.examination.ending))
    };
    assert_eq!(found("x := x + 1", "always(x < 5)"), Some((Some(6), Ending::Open)));
    assert_eq!(found("x := x + 1", "eventually(x < 0)"), None);
    assert_eq!(
        found("either { x := x + 1 } or { skip }", "eventually(x > 0)"),
        Some((None, Ending::Loop { start: 1 }))
    );
}

#[test]
fn examining_refuses_what_is_no_counterexample() {
    let algorithm = Algorithm::of(
        "algorithm a  state { x: 0..2 }  main { loop { either { up: x := (x + 1) % 3 } or { idle: skip } } }
        fair up
        property rests = eventually(always(x == 0))
        property moves = always(eventually(x == 1))",
    );
    let Verdict::Broken(found) = judged(&algorithm, &ample()).verdict else { panic!() };
    let examined =
        |property, script: &Script, start| examine(&algorithm, property, script, start, &Interrupt::default());
    assert_eq!(examined(0, &found.script, Some(1)), Ok(found.examination.clone()));
    assert_eq!(examined(1, &found.script, Some(1)), Err(NoCounterexample::Unbroken));
    assert_eq!(examined(0, &found.script, None), Err(NoCounterexample::Unbroken));
    for start in [0, 2, 4, 5] {
        assert_eq!(examined(0, &found.script, Some(start)), Err(NoCounterexample::Unclosed));
    }
    assert_eq!(examined(0, &Script { steps: 5, ..found.script.clone() }, Some(2)), Err(NoCounterexample::Stuck));

    let mut stepper = crate::run::Stepper::new(&algorithm);
    stepper.advance(Some(&found.script.decisions[0])).unwrap();
    stepper.advance(None).unwrap();
    let idle = crate::run::Decision::Choice(stepper.choices().named("idle").unwrap());
    let idling = Script { decisions: vec![found.script.decisions[0].clone(), idle], steps: 2 };
    assert_eq!(examined(1, &idling, Some(1)), Err(NoCounterexample::Unfair));
}

#[test]
fn an_interrupt_stops_the_replay_of_a_counterexample() {
    let algorithm = Algorithm::of("algorithm a  main { loop { skip } }  property p = eventually(false)");
    let budget = ample();
    let space = searched(&algorithm, &budget);
    let recording = space.recording.as_ref().unwrap();
    let subjects = recording.subjects(&[], &algorithm);
    let model = Model { space: &space, recording, reading: &recording.readings[0], subjects: &subjects };
    let mut hunt = Hunt::new(model, Aim::ShortRun, &budget);
    let lasso = hunt.best_lasso().unwrap();
    assert_eq!(hunt.replay(&lasso).unwrap().loop_start, Some(1));
    budget.interrupt.raise();
    assert_eq!(hunt.replay(&lasso).err(), Some(NoCounterexample::Interrupted));
}
