//! The examples, each changed in one place, against `runs` on small streams.

use super::*;
use crate::analysis::{Budget, Ending, runs};
use crate::load::examples;
use crate::run::StepKind;
use crate::syntax::Source;
use crate::testing::{Random, seeds};

const CHANGES: [(&str, &str); 16] = [
    (" < ", " <= "),
    (" < ", " > "),
    (" <= ", " < "),
    (" > ", " >= "),
    (" >= ", " > "),
    (" == ", " != "),
    (" != ", " == "),
    (" + ", " - "),
    (" - ", " + "),
    (" and ", " or "),
    ("..<", ".."),
    ("0", "1"),
    ("1", "0"),
    ("1", "2"),
    ("min(", "max("),
    ("take(", "drop("),
];
const MUTANTS: usize = 12;

/// Each with its small inputs, and the length of its small streams.
const SUBJECTS: [(&str, &str, usize); 10] = [
    ("quicksort", LISTS, 1),
    ("mergesort", LISTS, 1),
    ("tree", LISTS, 1),
    ("sort", LISTS, 1),
    ("edit", r#"[(a, b) for a in ["", "a", "b", "ab"] for b in ["", "a", "b", "ba"]]"#, 1),
    ("euclid", "[(a, b) for a in 1..5 for b in 1..5]", 1),
    ("collatz", "1..10", 1),
    ("average", "-1..1", 3),
    ("vending", "[Nickel, Dime, Cancel]", 3),
    ("nim", "1..2", 3),
];
const LISTS: &str = "[take([a, b, c], n) for n in 0..3 for a in -1..1 for b in -1..1 for c in -1..1]";

fn mutants(text: &str, random: &mut Random) -> Vec<Arc<Algorithm>> {
    let text: String =
        text.split_inclusive('\n').filter(|line| !line.starts_with('#') && !line.starts_with("invariant")).collect();
    let mut all = vec![];
    for (old, new) in CHANGES {
        all.extend(text.match_indices(old).map(|(at, _)| format!("{}{new}{}", &text[..at], &text[at + old.len()..])));
    }
    let shuffled = std::iter::from_fn(|| (!all.is_empty()).then(|| all.swap_remove(random.below(all.len()))));
    shuffled.filter_map(|text| Algorithm::new(Source::new("mutant.palg", text), &[]).ok()).take(MUTANTS).collect()
}

#[derive(Debug, PartialEq)]
struct Found {
    results: Vec<(Vec<Value>, Ending)>,
    may_fault: bool,
    may_diverge: bool,
}

/// `None` if it does not take the stream, or has too many states.
fn found(algorithm: &Arc<Algorithm>, stream: &[Value]) -> Option<Found> {
    let fits = stream.iter().all(|input| algorithm.interpretation.input.outside(input).is_none());
    let budget = Budget { states: 2_000, bytes: 1 << 20, ..Budget::new(&Interrupt::default()) };
    let set =
        fits.then(|| runs(algorithm, stream, StepKind::Algorithmic, &budget)).filter(|set| set.space.cut.is_none())?;
    let results = set.results.into_iter().map(|runs| (runs.outputs, runs.ending)).collect();
    Some(Found { results, may_fault: set.space.fault.is_some(), may_diverge: set.may_diverge })
}

#[test]
fn each_mutant_that_differs_on_a_small_stream_is_caught_and_no_other_is_blamed_falsely() {
    let mut caught = 0;
    for (name, inputs, length) in SUBJECTS {
        let text = examples::find(name).unwrap();
        let model = Algorithm::of(text);
        let suite = suite(&model, options());
        assert!(matches!(verdict(&suite, &model), Verdict::Same), "{name}");
        let inputs = model.interpretation.read_inputs(inputs, u64::MAX, &Interrupt::default()).unwrap();
        let longer = |streams: Vec<Vec<Value>>, _| {
            streams
                .iter()
                .flat_map(|stream| inputs.iter().map(|input| [stream.as_slice(), std::slice::from_ref(input)].concat()))
                .collect()
        };
        let streams: Vec<Vec<Value>> = (0..length).fold(vec![vec![]], longer);
        let valid = |stream| Some((stream, found(&model, stream).filter(|model| !model.may_fault)?));
        let expected: Vec<_> = streams.iter().map(Vec::as_slice).filter_map(valid).collect();

        for mutant in seeds(1).flat_map(|mut random| mutants(text, &mut random)) {
            let differs =
                || expected.iter().any(|(stream, model)| found(&mutant, stream).is_some_and(|own| own != *model));
            match verdict(&suite, &mutant) {
                Verdict::Fails(_, witness) => {
                    let (own, wanted) = (found(&mutant, &witness.inputs), found(&model, &witness.inputs));
                    assert!(own != wanted || own.is_none(), "{:?}\n{}", witness.inputs, mutant.source.text);
                    caught += 1;
                }
                Verdict::Same | Verdict::Unknown(..) => assert!(!differs(), "{}", mutant.source.text),
                Verdict::Misfit(_) => panic!("no change is to a type's shape"),
            }
        }
    }
    assert!(caught > 60, "{caught}");
}
