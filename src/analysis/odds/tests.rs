//! The odds against closed forms, against sampling, and the bounds against the exact odds.

use std::collections::HashMap;
use std::sync::Arc;

use super::*;
use crate::algorithm::Algorithm;
use crate::analysis::{RunSet, runs};
use crate::interpretation::Halt;
use crate::interrupt::Interrupt;
use crate::run::{Decision, Need, Pending, Stage, StepKind, Stepper};
use crate::testing::{OPERATIONS, Random, Sketch, check};
use crate::value::Value;

const OTHER_FATES: [Fate; 4] = [Fate::NeverEnds, Fate::Fault, Fate::Deadlock, Fate::Refusal];

fn budget() -> Budget {
    Budget { states: 2_000, ..Budget::new(&Interrupt::default()) }
}

fn number(text: &str) -> RBig {
    text.parse().unwrap()
}

fn fates(set: &RunSet) -> impl Iterator<Item = Fate> {
    set.results.iter().map(|runs| Fate::Ends(runs.end)).chain(OTHER_FATES)
}

/// The chances of the results and of `OTHER_FATES`, and the expected steps, of a `main` that takes no input.
fn solved(text: &str) -> (Vec<String>, ExpectedSteps) {
    let budget = Budget::new(&Interrupt::default());
    let set = runs(&Algorithm::of(&format!("algorithm a\noutput Int\n{text}")), &[], StepKind::Algorithmic, &budget);
    let odds = odds(&set.space, &budget);
    (fates(&set).map(|fate| odds.chance(fate).exact().unwrap().to_string()).collect(), odds.expected_steps)
}

/// How one seeded run goes.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Sample {
    Ends { outputs: Vec<Value>, is_waiting: bool },
    Other(Fate),
}

/// A run that is longer is taken for endless.
const MOST_STEPS: i64 = 400;
const SAMPLES: u64 = 200;

fn sample(algorithm: &Arc<Algorithm>, stream: &[Value], kind: StepKind, seed: u64) -> (Sample, i64) {
    let mut stepper = Stepper::new(algorithm);
    let first = algorithm.interpretation.speaks_first.then_some(Value::UNIT);
    let mut inputs = first.into_iter().chain(stream.iter().cloned());
    let mut outputs = vec![];
    let sample = loop {
        let decision = match stepper.need() {
            _ if stepper.step() > MOST_STEPS => break Sample::Other(Fate::NeverEnds),
            Need::Deadlock => break Sample::Other(Fate::Deadlock),
            Need::Ended => break Sample::Ends { outputs, is_waiting: false },
            Need::Nothing => None,
            Need::Choice => Some(Decision::Choice(stepper.draw(seed).unwrap())),
            Need::Input => match (inputs.next(), stepper.pending().unwrap()) {
                (Some(input), _) => Some(Decision::Input(input)),
                (None, Pending::Input(output)) => {
                    outputs.extend(output);
                    break Sample::Ends { outputs, is_waiting: true };
                }
                (None, _) => break Sample::Other(Fate::Fault),
            },
        };
        match stepper.advance(decision.as_ref()) {
            Ok(()) => {}
            Err(Halt::Fault(_)) => break Sample::Other(Fate::Fault),
            Err(Halt::Interrupted) => unreachable!("nothing interrupts it"),
        }
        if let Stage::Interaction { output, .. } | Stage::Final { output } = stepper.stage() {
            outputs.push(output.clone());
        }
    };
    (sample, stepper.steps_of(kind))
}

/// Holds the odds on one stream to runs with seeded choices, and bounds to the odds. Returns what the case has shown.
pub fn check_odds(algorithm: &Arc<Algorithm>, stream: &[Value], random: &mut Random) -> Vec<&'static str> {
    let kind = random.of(&[StepKind::Algorithmic, StepKind::Computational]);
    let set = runs(algorithm, stream, kind, &budget());
    if set.space.cut.is_some() {
        return vec![];
    }
    let exact = odds(&set.space, &budget());
    let chance = |fate| exact.chance(fate).exact().unwrap().clone();
    assert_eq!(fates(&set).map(chance).fold(RBig::ZERO, |sum, chance| sum + chance), RBig::ONE);
    assert!(set.results.iter().all(|runs| !chance(Fate::Ends(runs.end)).is_zero()));
    assert_eq!(chance(Fate::Fault).is_zero(), set.space.fault.is_none());
    assert_eq!(chance(Fate::Deadlock).is_zero(), set.space.deadlock.is_none());
    assert_eq!(chance(Fate::NeverEnds).is_zero(), exact.expected_steps != ExpectedSteps::Infinite);

    // Rounding loses next to nothing if it has the time, and stays below the truth if it has not.
    let spent = Work::of(&budget()).part(u64::MAX);
    for units in [random.below(5_000) as u64, 3_000_000] {
        let mut work = spent.clone();
        work.left = units;
        let bounds = odds_within(&set.space, spent.clone(), work);
        assert_eq!(bounds.inexact, Some(Inexact::Work));
        assert_within(&set, &exact, &set, &bounds);
        assert!(units < 5_000 || set.space.len() > 100 || bounds.undecided < number("1/1000"), "{}", bounds.undecided);
    }
    let few = Budget { states: random.below(set.space.len()), ..budget() };
    let part = runs(algorithm, stream, kind, &few);
    assert_within(&set, &exact, &part, &odds(&part.space, &few));

    let mut shown = vec![];
    let is_uncertain = |fate| !chance(fate).is_int();
    shown.extend(is_uncertain(Fate::Fault).then_some("fault"));
    shown.extend(is_uncertain(Fate::Deadlock).then_some("deadlock"));
    shown.extend(is_uncertain(Fate::NeverEnds).then_some("endless"));
    shown.extend(set.results.iter().any(|runs| runs.finite.is_none()).then_some("loop"));
    shown.extend((set.results.len() > 1).then_some("results"));
    let is_slow = matches!(&exact.expected_steps, ExpectedSteps::Exactly(steps) if *steps > RBig::from(40));
    if set.space.refusal.is_none() && !is_slow {
        let forks = set.space.states().any(|state| set.space.successors(state).len() > 1);
        let is_certain = !forks && shown.is_empty() || chance(Fate::NeverEnds).is_one();
        let count = if is_certain { 2 } else { SAMPLES };
        assert_samples_agree(&set, &exact, (0..count).map(|seed| sample(algorithm, stream, kind, seed)).collect());
    }
    shown
}

/// To within five standard deviations, and three runs for what is rare.
fn assert_samples_agree(set: &RunSet, odds: &Odds, samples: Vec<(Sample, i64)>) {
    let count = samples.len() as f64;
    let mut seen = HashMap::<&Sample, f64>::new();
    samples.iter().for_each(|(sample, _)| *seen.entry(sample).or_default() += 1.0);
    let ends = set.results.iter().map(|runs| {
        let is_waiting = runs.ending.name() == "waiting";
        (Sample::Ends { outputs: runs.outputs.clone(), is_waiting }, Fate::Ends(runs.end))
    });
    for (sample, fate) in ends.chain(OTHER_FATES.map(|fate| (Sample::Other(fate), fate))) {
        let chance = odds.chance(fate).least.to_f64().value();
        let times = seen.remove(&sample).unwrap_or(0.0);
        let allowed = if chance.fract() == 0.0 { 0.0 } else { 3.0 + 5.0 * (count * chance * (1.0 - chance)).sqrt() };
        let is_unsure = fate == Fate::NeverEnds && chance == 0.0 && times <= 2.0 && count > 2.0;
        assert!(is_unsure || (times - count * chance).abs() <= allowed, "{sample:?}: {times} of {count}, not {chance}");
    }
    assert!(seen.is_empty(), "{seen:?}");
    if let ExpectedSteps::Exactly(expected) = &odds.expected_steps {
        let expected = expected.to_f64().value();
        let mean = samples.iter().map(|&(_, steps)| steps as f64).sum::<f64>() / count;
        let variance = samples.iter().map(|&(_, steps)| (steps as f64 - expected).powi(2)).sum::<f64>() / count;
        let allowed = if count > 2.0 { 0.1 + 5.0 * (variance / count).sqrt() } else { 0.0 };
        assert!((mean - expected).abs() <= allowed, "{mean} steps, not {expected}");
    }
}

fn assert_within(set: &RunSet, exact: &Odds, part: &RunSet, bounds: &Odds) {
    let ends = set.results.iter().map(|runs| {
        let found = part.results.iter().find(|found| (&found.outputs, found.ending) == (&runs.outputs, runs.ending));
        (Fate::Ends(runs.end), found.map(|found| Fate::Ends(found.end)))
    });
    for (fate, found) in ends.chain(OTHER_FATES.map(|fate| (fate, Some(fate)))) {
        let Chance { least, most } = found.map_or_else(|| bounds.upwards_of(RBig::ZERO), |fate| bounds.chance(fate));
        let truth = exact.chance(fate).least;
        assert!(least <= truth && truth <= most, "{fate:?}: {truth} is not in {least} to {most}");
    }
    match (&bounds.expected_steps, &exact.expected_steps) {
        (ExpectedSteps::AtLeast(least), ExpectedSteps::Exactly(truth)) => assert!(least <= truth, "{least} {truth}"),
        (ExpectedSteps::AtLeast(_), ExpectedSteps::Infinite) => {}
        (bound, truth) => assert_eq!(bound, truth),
    }
}

#[test]
fn the_odds_of_plain_graphs_agree_with_sampling() {
    let mut shown = vec![];
    check(300, |random| {
        let algorithm = Algorithm::of(&Sketch::random(random, 9, OPERATIONS.len()).text());
        let inputs = algorithm.interpretation.input.values(100).unwrap();
        let stream: Vec<Value> = (0..=random.below(2)).map(|_| random.of(&inputs)).collect();
        shown.extend(check_odds(&algorithm, &stream, random));
    });
    for kind in ["fault", "loop", "results"] {
        assert!(shown.iter().filter(|&&shown| shown == kind).count() >= 3, "{kind} in {shown:?}");
    }
}

/// Two or three processes, each a few statements on two small fields.
fn random_processes(random: &mut Random) -> String {
    const STATEMENTS: [&str; 9] = [
        "a := (a + 1) % 3",
        "b := a",
        "await a != b",
        "choose b in [0, 0, 1, 2] where b != a",
        "either { await a == 1 } or { b := 0 } or { b := 0 }",
        "while a == b { choose a in 0..2 }",
        "while b == 2 { skip }",
        "atomic { choose k in 0..2; await k != b; a := 2 / (a + k) }",
        "if a == 0 { return }",
    ];
    let mut text = String::from("algorithm a\noutput Int\nstate { a: 0..2, b: 0..2 }\nfin = 3 * a + b\n");
    for number in 0..2 + random.below(2) {
        let statements: Vec<&str> = (0..=random.below(3)).map(|_| random.of(&STATEMENTS)).collect();
        text += &format!("process P{number} {{\n{}\n}}\n", statements.join("\n"));
    }
    text
}

#[test]
fn the_odds_of_processes_agree_with_sampling() {
    let mut shown = vec![];
    check(40, |random| shown.extend(check_odds(&Algorithm::of(&random_processes(random)), &[Value::UNIT], random)));
    for kind in ["fault", "deadlock", "endless", "loop", "results"] {
        assert!(shown.contains(&kind), "{kind} in {shown:?}");
    }
}

#[test]
fn the_only_fate_is_certain_without_any_work() {
    let text = "algorithm a\noutput Int\nmain { let n = 0\n while n < 9 { choose n in [0, n + 1] }\n return n }";
    let set = runs(&Algorithm::of(text), &[], StepKind::Algorithmic, &budget());
    let spent = Work::of(&budget()).part(u64::MAX);
    let odds = odds_within(&set.space, spent.clone(), spent);
    assert_eq!(odds.chance(Fate::Ends(set.results[0].end)).exact(), Some(&RBig::ONE));
    assert_eq!((odds.undecided, odds.expected_steps), (RBig::ZERO, ExpectedSteps::AtLeast(RBig::ZERO)));
}

#[test]
fn a_ruin_of_a_thousand_states_has_the_odds_of_the_textbook() {
    let ruin = |bets: &str| {
        solved(&format!("main {{ let n = 400\n while 0 < n and n < 1000 {{ choose n in {bets} }}\n return n }}"))
    };
    let (chances, steps) = ruin("[n - 1, n + 1]");
    assert_eq!(chances, ["3/5", "2/5", "0", "0", "0", "0"]);
    assert_eq!(steps, ExpectedSteps::Exactly(RBig::from(2 * 400 * 600 + 4)));

    let wins = RBig::from_parts(((UBig::ONE << 400) - 1_u8).into(), (UBig::ONE << 1000) - 1_u8);
    let (chances, steps) = ruin("[n - 1, n + 1, n - 1]");
    assert_eq!(chances[1], wins.to_string());
    let bets = RBig::from(3) * (RBig::from(400) - RBig::from(1000) * wins);
    assert_eq!(steps, ExpectedSteps::Exactly(RBig::from(2) * bets + RBig::from(4)));
}

#[test]
fn a_walk_on_a_square_leaves_by_each_side_alike() {
    let (chances, _) = solved(
        "main { let x = 0; let y = 0
           while abs(x) < 8 and abs(y) < 8 { choose (x, y) in [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)] }
           return (x / 8) * (abs(x) / 8) + 2 * (y / 8) * (abs(y) / 8) }",
    );
    assert_eq!(chances, ["1/4", "1/4", "1/4", "1/4", "0", "0", "0", "0"]);
}

#[test]
fn a_loop_is_endless_only_if_nothing_leaves_it() {
    let (chances, steps) = solved(
        "main { choose k in 1..4
           if k == 1 { loop { choose k in 1..2 } }
           if k == 2 { loop { atomic { choose k in 0..2; k := 2 / k } } }
           await k == 3
           return 0 }",
    );
    assert_eq!((chances, steps), (["1/4", "1/4", "1/4", "1/4", "0"].map(String::from).into(), ExpectedSteps::Infinite));
}

#[test]
fn picks_that_lead_to_no_option_weigh_nothing() {
    let (chances, _) = solved(
        "main { let n = 0
           atomic { choose a in [0, 1, 2, 2, 3]; choose b in 0..<a; choose c in 0..b; await a != 3; n := a + b + c }
           return n }",
    );
    assert_eq!(chances[..4], ["1/3", "1/3", "1/6", "1/6"]);
}

#[test]
fn a_prime_that_divides_a_pivot_is_passed_over() {
    let prime = lifting::PRIMES[0];
    let matrix = [lifting::Entry { row: 0, column: 0, value: prime.into() }];
    let solution = lifting::solve(&matrix, &[UBig::from(2_u8)], &mut Work::of(&budget())).unwrap();
    assert_eq!((solution.numerators, solution.denominator), (vec![UBig::from(2_u8)], prime.into()));
    assert!(lifting::PRIMES.iter().all(|prime| (2..=u32::from(u16::MAX)).all(|divisor| prime % divisor != 0)));
}

#[test]
fn an_interrupt_leaves_bounds() {
    let text = "algorithm a\noutput Int\nmain { let n = 1\n while 0 < n and n < 4000 { choose n in [n - 1, n - 1, n + 1] }\n return n }";
    let budget = Budget::new(&Interrupt::default());
    let set = runs(&Algorithm::of(text), &[], StepKind::Algorithmic, &budget);
    budget.interrupt.raise();
    let odds = odds(&set.space, &budget);
    assert_eq!(odds.inexact, Some(Inexact::Cut(Cut::Interrupted)));
    assert!(odds.chance(Fate::Ends(set.results[0].end)).least > number("999999/1000000"));
    assert_eq!(odds.chance(Fate::NeverEnds).exact(), Some(&RBig::ZERO));
}
