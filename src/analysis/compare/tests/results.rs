//! The verdict on results against `runs` on every short stream.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{budget, compared, programs, random_pair, says_yes, texts};
use crate::algorithm::Algorithm;
use crate::analysis::compare::{Algorithms, Answer, MapChoice, Options, Reason, Relation, Side, Sides, compare};
use crate::analysis::{Ending, Transcript, runs};
use crate::run::{Need, StepKind};
use crate::testing::check;
use crate::timeline::Timeline;
use crate::value::Value;

const LONGEST: usize = 4;

fn results(algorithm: &Arc<Algorithm>, stream: &[Value]) -> Vec<Transcript> {
    let set = runs(algorithm, stream, StepKind::Algorithmic, &budget());
    set.results.into_iter().map(|runs| Transcript { outputs: runs.outputs, ending: runs.ending }).collect()
}

/// The maps, as texts and as functions.
struct Maps {
    texts: [Option<&'static str>; 2],
    map_in: fn(i64) -> i64,
    map_out: fn(i64) -> i64,
}

const MAPS: [Maps; 3] = [
    Maps { texts: [None, None], map_in: |x| x, map_out: |x| x },
    Maps { texts: [None, Some("x / 2")], map_in: |x| x, map_out: |x| x / 2 },
    Maps { texts: [Some("x % 2"), Some("x % 2")], map_in: |x| x % 2, map_out: |x| x % 2 },
];

fn mapped(values: &[Value], map: fn(i64) -> i64) -> Vec<Value> {
    values.iter().map(|value| Value::Int(map(value.small().unwrap()))).collect()
}

fn differ(results: &Sides<Vec<Transcript>>, maps: &Maps) -> bool {
    let of_b =
        results.b.iter().map(|own| Transcript { outputs: mapped(&own.outputs, maps.map_out), ending: own.ending });
    BTreeSet::from_iter(of_b) != BTreeSet::from_iter(results.a.iter().cloned())
}

fn on_stream(pair: &Algorithms, stream: &[Value], maps: &Maps) -> Sides<Vec<Transcript>> {
    Sides { a: results(&pair.a, stream), b: results(&pair.b, &mapped(stream, maps.map_in)) }
}

/// The length of a shortest stream that tells them apart, if it is short.
fn shortest(pair: &Algorithms, maps: &Maps) -> Option<usize> {
    let inputs = pair.a.interpretation.input.values(3).unwrap();
    let mut waiting = vec![vec![]];
    for length in 1..=LONGEST {
        for before in std::mem::take(&mut waiting) {
            for input in &inputs {
                let stream = [before.as_slice(), std::slice::from_ref(input)].concat();
                let results = on_stream(pair, &stream, maps);
                if differ(&results, maps) {
                    return Some(length);
                } else if results.a.iter().any(|result| result.ending == Ending::Waiting) {
                    waiting.push(stream);
                }
            }
        }
    }
    None
}

#[test]
fn the_verdict_and_its_stream_agree_with_trying_all_short_streams() {
    let mut only_same = 0;
    let mut long_streams = 0;
    check(300, |random| {
        let pair = if random.one_in(2) { programs::pair(random) } else { random_pair(random, 7) };
        let maps = &MAPS[random.of(&[0, 0, 1, 2])];
        let [map_in, map_out] = maps.texts.map(|text| text.map(String::from));
        let comparison = compared(&pair, Options { maps: MapChoice::Given { map_in, map_out }, ..Options::default() });
        let length = comparison.distinction.as_ref().map(|distinction| distinction.inputs.len());
        assert_eq!(says_yes(&comparison, Relation::SameResults), length.is_none());
        assert_eq!(length.filter(|&length| length <= LONGEST), shortest(&pair, maps), "{}", texts(&pair));
        only_same += usize::from(length.is_none() && !says_yes(&comparison, Relation::ComputationallyEquivalent));
        long_streams += usize::from(length > Some(1));

        let Some(distinction) = &comparison.distinction else { return };
        assert_eq!(distinction.results, on_stream(&pair, &distinction.inputs, maps), "{}", texts(&pair));
        assert!(distinction.is_complete && differ(&distinction.results, maps), "{}", texts(&pair));
        for side in Side::BOTH.into_iter().filter(|&side| !distinction.results[side].is_empty()) {
            let timeline = Timeline::of(&pair[side], &distinction.scripts[side], &Default::default()).unwrap();
            assert!(matches!(timeline.stepper().need(), Need::Ended | Need::Input), "{}", texts(&pair));
        }
    });
    assert!(only_same > 20 && long_streams > 3, "{only_same}, {long_streams}");
}

fn of(a: &str, b: &str) -> Algorithms {
    Sides { a, b }.map(|text| Algorithm::of(&format!("algorithm a {text}")))
}

#[test]
fn a_stream_may_have_any_length() {
    let counting = |top| {
        format!(
            "input Bool output Bool main(b) {{ let n = 0; loop {{ if b {{ n := (n + 1) % {top} }} b := ask(n == 0) }} }}"
        )
    };
    let comparison = compared(&of(&counting(300), &counting(301)), Options::default());
    assert_eq!(comparison.distinction.unwrap().inputs, vec![Value::from(true); 300]);
}

#[test]
fn the_stream_of_programs_that_speak_first_may_be_empty() {
    let inputs = |a, b| compared(&of(a, b), Options::default()).distinction.map(|distinction| distinction.inputs);
    assert_eq!(inputs("main { print(1) }", "main { write(1); print() }"), None);
    assert_eq!(inputs("main { print(1) }", "main { print(2) }"), Some(vec![]));
    assert_eq!(
        inputs("main { let n: 0..1 = read() }", "main { let n: 0..2 = read() }"),
        Some(vec![Value::string("2")])
    );
    let speaks = "input Bool output Bool main { return ask(true) }";
    assert_eq!(inputs(speaks, "input Bool output Bool main(b) { return b }"), Some(vec![false.into()]));
}

#[test]
fn the_budget_is_small_unless_the_verdict_is_required() {
    // Each first input leads into one long run.
    let pair = of(
        "input 1..1_000 output Int main(n) { n := 1; let k = 0; while k < 1_000 { k := k + 1 } return 0 }",
        "input 1..1_000 output Int main(n) { return 0 }",
    );
    let verdict = |requires_results| {
        let comparison = compare(&pair, &Options { requires_results, ..Options::default() }, &budget()).unwrap();
        let verdict = &comparison.verdicts[Relation::SameResults];
        (verdict.answer, verdict.reason.clone())
    };
    assert_eq!(verdict(false), (Answer::Unknown, Some(Reason::NotRequired)));
    assert_eq!(verdict(true), (Answer::Yes, None));
}
