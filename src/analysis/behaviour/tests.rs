//! A runner against `runs`, and against files that would hold it up.

use super::*;
use crate::analysis::{Budget, runs};
use crate::run::{Need, StepKind};
use crate::testing::programs::{Allowed, Program};
use crate::testing::{OPERATIONS, Sketch, check};
use crate::timeline::Timeline;

const AMPLE: Allowance = Allowance { work: 1_000_000, states: usize::MAX, bytes: 8 << 20 };

#[test]
fn a_behaviour_is_what_runs_finds_and_its_scripts_show_it() {
    let mut searched = 0;
    let mut single = 0;
    check(150, |random| {
        let algorithm = match random.below(3) {
            0 => Sketch::random(random, 8, OPERATIONS.len()).algorithm().unwrap(),
            _ => Program::random(random, Allowed::ALL).algorithm(),
        };
        let interpretation = &algorithm.interpretation;
        let inputs = match &interpretation.input {
            _ if interpretation.reads_lines => ["0", "1", "true"].map(Value::string).into(),
            ty => ty.values(8).unwrap_or_else(|| vec![ty.start_value(), ty.example()]),
        };
        let interrupt = Interrupt::default();
        let mut runner = Runner::new(&algorithm, &interrupt);
        let mut stream = vec![];
        for _ in 0..5 {
            // Mostly the stream grows, so that a paused run goes on.
            stream.truncate(if random.one_in(3) { stream.len() / 2 } else { stream.len() });
            stream.push(random.of(&inputs));
            let set =
                runs(&algorithm, &stream, StepKind::Algorithmic, &Budget { states: 2_000, ..Budget::new(&interrupt) });
            if set.space.cut.is_some() {
                return;
            }
            let observed = runner.observe(&stream, AMPLE);
            let found = &observed.behaviour;
            let results =
                set.results.iter().map(|runs| Transcript { outputs: runs.outputs.clone(), ending: runs.ending });
            let text = format!("{stream:?}\n{}", algorithm.source.text);
            assert_eq!(found.results, results.collect::<Vec<_>>(), "{text}");
            assert_eq!(found.fault, set.space.fault.map(|fault| fault.diagnostic), "{text}");
            assert_eq!(
                (found.may_deadlock, found.may_diverge),
                (set.space.deadlock.is_some(), set.may_diverge),
                "{text}"
            );
            assert_eq!((found.may_refuse, found.cut), (set.space.refusal.is_some(), None), "{text}");

            let shown = |aim| Timeline::of(&algorithm, &observed.script(aim), &interrupt).unwrap();
            for result in found.results.iter().take(3) {
                let timeline = shown(Aim::Result(result));
                if result.ending == Ending::Waiting {
                    assert!(found.wanted.contains(timeline.stepper().wanted_type()), "{text}");
                    assert_eq!(timeline.stepper().need(), Need::Input, "{text}");
                } else {
                    assert_eq!(timeline.stepper().stage().output(), result.outputs.last(), "{text}");
                }
            }
            assert!(!found.may_deadlock || shown(Aim::Deadlock).stepper().need() == Need::Deadlock, "{text}");
            *if matches!(observed.runs, Runs::Single(_)) { &mut single } else { &mut searched } += 1;
        }
    });
    assert!(single > 50 && searched > 50, "{single} single runs, {searched} searches");
}

fn behaviour_of(body: &str) -> Behaviour {
    let algorithm = Algorithm::of(&format!("algorithm a input Int {body}"));
    let allowance = Allowance { work: 100_000, states: usize::MAX, bytes: 1 << 20 };
    let mut runner = Runner::new(&algorithm, &Interrupt::default());
    let behaviour = runner.observe(&[Value::Int(1)], allowance).behaviour;
    assert!(runner.work < 3 * allowance.work, "{} for {body}", runner.work);
    behaviour
}

#[test]
fn whatever_has_no_end_is_cut() {
    for (body, cut) in [
        ("main(n) { loop { n := n + 1 } }", Cut::Steps),
        ("main(n) { loop { print(n); n := n + 1 } }", Cut::Steps),
        ("main(n) { n := sum(1 for _ in 1..10 ** 15) }", Cut::Steps),
        ("main(n) { loop { n := n * n + 2 } }", Cut::Steps),
        ("main(n) { let xs = [n]; loop { xs := xs ++ xs } }", Cut::Memory),
        ("main(n) { let xs = repeat(n, 40_000_000) }", Cut::Memory),
        ("main(n) { down(n) } proc down(n: Int) { down(n + 1) }", Cut::Memory),
        ("main(n) { choose n in 1..10 ** 18 }", Cut::States),
        ("main(n) { choose n in 1..10 ** 18 where n < 0 }", Cut::Steps),
        ("main(n) { choose n in 0..1; n := sum(1 for _ in 1..10 ** 15) }", Cut::States),
    ] {
        assert_eq!(behaviour_of(body).cut, Some(cut), "{body}");
    }
}

#[test]
fn copies_count_as_work() {
    let storing = |share| {
        format!("main(n) {{ let t = [repeat(0, 10_000)]; let u = [0]; for i in 1..100 {{ {share}; t[0][0] := i }} }}")
    };
    assert_eq!(behaviour_of(&storing("skip")).cut, None);
    assert_eq!(behaviour_of(&storing("u := t[0]")).cut, Some(Cut::Steps));
}

#[test]
fn a_loop_that_prints_diverges() {
    assert!(behaviour_of("main(n) { loop { print(n) } }").may_diverge);
    assert!(behaviour_of("main(n) { choose n in 0..1; while n == 1 { print(n) } }").may_diverge);
}
