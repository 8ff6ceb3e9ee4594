//! The answers against the naive ones, and the theorems that tie them together.

use std::collections::BTreeSet;

use super::naive::{Claim, IDENTITY, Table};
use super::{STEPWISE, budget, compared, random_pair, says_yes, texts};
use crate::algorithm::Algorithm;
use crate::analysis::compare::{
    Algorithms, Answer, Assignment, Attackers, MapChoice, Options, Reason, Relation, Strictness, compare,
};
use crate::analysis::{Budget, Cut, RunSet, runs};
use crate::run::{Step, StepKind};
use crate::testing::{Random, check};
use crate::value::Value;

#[test]
fn verdicts_agree_with_the_definitions_and_the_theorems_hold() {
    let mut yeses = vec![];
    let mut cases = 0;
    check(300, |random| {
        let pair = random_pair(random, 7);
        let strictness = random.of(&[Strictness::Lenient, Strictness::Strict]);
        let comparison = compared(&pair, Options { strictness, ..Options::default() });
        let holds = |relation| says_yes(&comparison, relation);
        for relation in STEPWISE {
            let expected = Claim::new(&pair, relation, strictness).holds();
            assert_eq!(holds(relation), expected, "{relation:?}\n{}", texts(&pair));
        }
        if holds(Relation::Isomorphic) {
            assert!(STEPWISE.into_iter().all(holds), "isomorphism implies the others\n{}", texts(&pair));
        }
        if strictness == Strictness::Strict && holds(Relation::AlgorithmicallyEquivalent) {
            assert!(holds(Relation::ComputationallyEquivalent), "strictly, it is implied\n{}", texts(&pair));
        }
        for steps in [StepKind::Algorithmic, StepKind::Computational] {
            if holds(Relation::simulation(steps)) {
                assert_runs_are_matched(&pair, steps, random);
            }
        }
        yeses.extend(Relation::ALL.into_iter().filter(|&relation| holds(relation)));
        cases += 1;
    });
    for relation in Relation::ALL {
        let count = yeses.iter().filter(|&&other| other == relation).count();
        assert!(count.min(cases - count) >= cases / 15, "{relation:?} holds in {count} of {cases} cases");
    }
}

/// A simulation preserves the computed relation, and the lengths of runs in its own kind of step.
fn assert_runs_are_matched(pair: &Algorithms, steps: StepKind, random: &mut Random) {
    let stream: Vec<Value> = (0..=random.below(2)).map(|_| random.below(3).into()).collect();
    let sets = pair.each_ref().map(|algorithm| runs(algorithm, &stream, steps, &budget()));
    for own in &sets.a.results {
        let matched = sets.b.results.iter().find(|other| other.outputs == own.outputs && other.ending == own.ending);
        let matched = matched.unwrap_or_else(|| panic!("B lacks a result of A\n{}", texts(pair)));
        let [own_longest, matched_longest] =
            [own, matched].map(|result| result.finite.as_ref().map_or(Step::MAX, |finite| finite.longest));
        assert!(matched.shortest <= own.shortest && own_longest <= matched_longest, "{}", texts(pair));
    }
    let lengths = |set: &RunSet, count| BTreeSet::from_iter(set.shortest(count).iter().map(|route| route.steps()));
    let listed = lengths(&sets.b, 500);
    for length in lengths(&sets.a, 5) {
        let is_beyond_the_list = listed.last().is_some_and(|&last| last < length);
        assert!(listed.contains(&length) || is_beyond_the_list, "B has no run of {length} steps\n{}", texts(pair));
    }
}

/// A random pair in which B may take its input and give its output in another code.
fn recoded_pair(random: &mut Random) -> Algorithms {
    let mut pair = random_pair(random, 4);
    let ini = random.of(&["{ a := x }", "{ a := 2 - x }", "{ a := x / 2 }"]);
    let fin = random.of(&["fin = a", "fin = (a + 1) % 3", "fin = a % 2"]);
    pair.b = Algorithm::of(&pair.b.source.text.replace("{ a := x }", ini).replace("fin = a", fin));
    pair
}

fn all_tables() -> impl Iterator<Item = Table> {
    (0..27).map(|code| [code / 9, code / 3 % 3, code % 3])
}

#[test]
fn any_map_agrees_with_trying_every_pair_of_maps() {
    let mut gained = 0;
    check(80, |random| {
        let pair = recoded_pair(random);
        let comparison = compared(&pair, Options { maps: MapChoice::Any, ..Options::default() });
        for relation in STEPWISE {
            let claim = Claim::new(&pair, relation, Strictness::Lenient);
            let expected =
                all_tables().any(|map_in| all_tables().any(|map_out| Claim { map_in, map_out, ..claim }.holds()));
            assert_eq!(says_yes(&comparison, relation), expected, "{relation:?}\n{}", texts(&pair));
            gained += usize::from(expected && !claim.holds());
        }
    });
    assert!(gained > 15, "{gained}");
}

#[test]
fn the_maps_that_are_found_make_their_relation_hold() {
    let extends = |table: &Table, found: &[Assignment]| {
        found.iter().all(|assignment| table[assignment.argument.to_usize()] == assignment.image.to_usize())
    };
    let mut unlike_the_identity = 0;
    check(80, |random| {
        let pair = recoded_pair(random);
        let comparison = compared(&pair, Options { maps: MapChoice::Any, ..Options::default() });
        for relation in STEPWISE {
            let Some(maps) = &comparison.verdicts[relation].maps else { continue };
            assert_eq!(maps.map_in.len(), 3);
            let map_in = all_tables().find(|table| extends(table, &maps.map_in)).unwrap();
            let claim = Claim { map_in, ..Claim::new(&pair, relation, Strictness::Lenient) };
            let mut completions = all_tables().filter(|table| extends(table, &maps.map_out));
            let holds = |map_out| Claim { map_out, ..claim }.holds();
            // An output that is left out may go anywhere, except that an equivalence needs a bijection.
            let works = match relation.attackers() {
                Attackers::OnlyA => completions.all(holds),
                Attackers::Both => completions.any(holds),
            };
            assert!(works, "{relation:?} {maps:?}\n{}", texts(&pair));
            unlike_the_identity += usize::from(map_in != IDENTITY || !extends(&IDENTITY, &maps.map_out));
        }
    });
    assert!(unlike_the_identity > 15, "{unlike_the_identity}");
}

#[test]
fn a_spent_budget_never_gives_a_wrong_verdict() {
    let mut unknown = 0;
    let mut known = 0;
    check(200, |random| {
        let pair = random_pair(random, 7);
        let whole = compared(&pair, Options::default());
        let cut = compare(&pair, &Options::default(), &Budget { states: 1 + random.below(25), ..budget() }).unwrap();
        for (relation, verdict) in cut.verdicts.iter() {
            if verdict.answer == Answer::Unknown {
                let reason = if relation == Relation::Isomorphic { Reason::DataUnfinished } else { Reason::Cut };
                assert_eq!(verdict.reason, Some(reason(Cut::States)), "{relation:?}\n{}", texts(&pair));
                unknown += 1;
            } else {
                assert_eq!(verdict.answer, whole.verdicts[relation].answer, "{relation:?}\n{}", texts(&pair));
                known += 1;
            }
        }
    });
    assert!(unknown > 100 && known > 100, "{unknown} unknown, {known} known");
}
