//! The debugger on a counterexample.

use super::{SEEDED, following};

use crate::analysis::temporal::NoCounterexample;
use crate::debugger::{Debugger, Event, Notice, Phase, Refusal};
use crate::session::{Destination, Recorder, Remark, Session};
use crate::timeline::Position;

pub const STARVING: &str = "algorithm starving
state { n: 0..2, done: Bool }
process Busy { n := 1; loop { n := 2; n := 1 } }
process Late { done := true }
property ends = eventually(done)";

/// The run of `script` as a counterexample to `ends`, whose loop begins at step `start`.
pub fn counterexample(source: &str, script: &str, start: i64) -> Debugger {
    let timeline = following(super::debugger(source, Destination::Nowhere), script).session.timeline;
    let end = timeline.position();
    let mut session = Session::new(timeline, None);
    let from = Position { step: start, ..end }.into();
    session.remarks.push(Remark::Loop { property: "ends".into(), from, to: end.into() });
    Debugger::new(session, Recorder::new(Destination::Nowhere).unwrap(), SEEDED)
}

pub fn starving() -> Debugger {
    counterexample(STARVING, "step;Busy;Busy;Busy", 2)
}

#[test]
fn every_forward_motion_goes_round_the_loop() {
    let mut debugger = starving();
    for (line, step, phase) in [
        ("goto 1", 1, Phase::Stem),
        ("continue", 4, Phase::Loop { rounds: 1, offset: 0 }),
        ("step", 5, Phase::Loop { rounds: 1, offset: 1 }),
        ("next 2", 7, Phase::Loop { rounds: 2, offset: 1 }),
        ("continue", 8, Phase::Loop { rounds: 3, offset: 0 }),
        ("round 3", 14, Phase::Loop { rounds: 6, offset: 0 }),
        ("goto 101", 101, Phase::Loop { rounds: 49, offset: 1 }),
        ("goto 2", 2, Phase::Loop { rounds: 0, offset: 0 }),
        ("round", 4, Phase::Loop { rounds: 1, offset: 0 }),
    ] {
        debugger.events_of(line);
        assert_eq!((debugger.timeline().step(), debugger.phase()), (step, Some(phase)), "{line}");
    }
    assert_eq!(debugger.timeline().tree().branches.len(), 1);
    assert!(matches!(debugger.reply_of("round 500001").refusal, Some(Refusal::TooManyRounds { most: 500_000 })));
}

#[test]
fn another_answer_leaves_the_loop_at_any_step_and_round_comes_back() {
    for step in 1..8 {
        let mut debugger = following(starving(), &format!("goto {step}"));
        let is_told = |event: &Event| matches!(event, Event::LassoLeft { at, .. } if *at == step + 1);
        assert!(debugger.events_of("Late").iter().any(is_told), "{step}");
        assert!(!debugger.events_of("step 5").iter().any(is_told));
        assert_eq!(debugger.phase(), Some(Phase::Left { at: step + 1 }));

        debugger.events_of("round");
        assert_eq!(debugger.phase(), Some(Phase::Loop { rounds: step.max(2) / 2, offset: 0 }), "{step}");
        assert_eq!(debugger.words_of("print done"), ["false"]);
    }
}

#[test]
fn a_loop_without_decisions_goes_round_too_and_a_run_that_ends_has_none() {
    let property = "property ends = eventually(n == 7)";
    let looping = format!("algorithm a state {{ n: Int }} main {{ loop {{ n := 1 - n }} }} {property}");
    let debugger = following(counterexample(&looping, "step 3", 1), "round 2;continue");
    assert_eq!((debugger.timeline().step(), debugger.phase()), (9, Some(Phase::Loop { rounds: 4, offset: 0 })));

    let ending = format!("algorithm a state {{ n: Int }} main {{ n := 1 }} {property}");
    let mut debugger = counterexample(&ending, "step 2", 2);
    assert_eq!(debugger.phase(), Some(Phase::Standstill));
    assert!(matches!(debugger.reply_of("round").refusal, Some(Refusal::NoLoop(_))));
}

#[test]
fn a_run_that_is_no_counterexample_is_not_shown_as_one() {
    let fair = STARVING.replace("process Late", "fair process Late");

    for (source, start, expected) in [
        (&*fair, 2, Some(NoCounterexample::Unfair)),
        (STARVING, 3, Some(NoCounterexample::Unclosed)),
        (&STARVING.replace("eventually(done)", "eventually(n == 2)"), 2, Some(NoCounterexample::Unbroken)),
        (&STARVING.replace("ends", "other"), 2, None),
    ] {
        let mut debugger = counterexample(source, "step;Busy;Busy;Busy", start);
        assert!(
            matches!(debugger.opening().notices[..], [Notice::NoCounterexample { cause, .. }] if cause == expected)
        );
        assert!(matches!(debugger.reply_of("round").refusal, Some(Refusal::NoCounterexample)));
    }
}
