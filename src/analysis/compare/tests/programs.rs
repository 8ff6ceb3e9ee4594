//! Programs that pick, wait, call and loop, against a greatest fixed point over spaces that are searched in each kind
//! of step.

use std::collections::BTreeSet;

use super::{STEPWISE, budget, compared, says_yes, texts};
use crate::algorithm::Algorithm;
use crate::analysis::compare::{Algorithms, Attackers, MapChoice, Options, Relation, Side, Sides};
use crate::analysis::{Inputs, Kind, Search, Space, StateId};
use crate::debugger::list_run;
use crate::run::StepKind;
use crate::testing::{Random, check};
use crate::value::Value;

const STATEMENTS: [&str; 12] = [
    "skip",
    "n := 1 - n",
    "choose n in 0..1",
    "await n == 0",
    "n := ask(n)",
    "if n == 1 { skip }",
    "if n == 1 and flip(n) { n := 0 }",
    "if n == 0 { return 1 }",
    "while n == 1 { }",
    "while n == 1 { choose n in 0..1 }",
    "either { await n == 1 } or { n := 1 }",
    "if n == 0 or ask(0) == 1 { skip }",
];

pub fn pair(random: &mut Random) -> Algorithms {
    let mut statements: Vec<&str> = (0..3).map(|_| random.of(&STATEMENTS)).collect();
    Sides::from_fn(|_| {
        statements[random.below(3)] = random.of(&STATEMENTS);
        Algorithm::of(&format!(
            "algorithm a input 0..1 output 0..1 main(x) {{ let n: 0..1 = x; {}; return n }}
            proc flip(k: 0..1) -> Bool {{ return k == 0 }}",
            statements.join("; ")
        ))
    })
}

fn holds(pair: &Algorithms, relation: Relation) -> bool {
    let kind = relation.steps().unwrap();
    let inputs = || Inputs::Domain(vec![Value::Int(0), Value::Int(1)].into());
    let Sides { a, b } = pair.each_ref().map(|algorithm| Search::new(algorithm, inputs(), kind, &budget()).finish());
    let seen = |space: &Space, state| match space.kind(state) {
        Kind::Initial { input } => (Some(input), None),
        Kind::Internal(_) => (None, None),
        Kind::Interaction { input, output, .. } => (Some(input), Some(space.output(output).clone())),
        Kind::Final { output } | Kind::Waiting { output } => (None, Some(space.output(output).clone())),
    };
    let steps = |space: &Space, state| {
        let is_endless = kind == StepKind::Computational && space.only_tests(state);
        if is_endless { vec![] } else { space.successors(state).to_vec() }
    };
    let all = a.states().flat_map(|own| b.states().map(move |other| (own, other)));
    let mut related: BTreeSet<(StateId, StateId)> =
        all.filter(|&(own, other)| seen(&a, own) == seen(&b, other)).collect();
    loop {
        let is_answered = |&(own, other): &(StateId, StateId)| {
            let from = Sides { a: steps(&a, own), b: steps(&b, other) };
            let b_answers = from.a.iter().all(|&a| from.b.iter().any(|&b| related.contains(&(a, b))));
            let a_answers = from.b.iter().all(|&b| from.a.iter().any(|&a| related.contains(&(a, b))));
            b_answers && (a_answers || relation.attackers() == Attackers::OnlyA)
        };
        let kept: BTreeSet<_> = related.iter().copied().filter(is_answered).collect();
        if kept.len() == related.len() {
            return a.roots().zip(b.roots()).all(|roots| related.contains(&roots));
        }
        related = kept;
    }
}

#[test]
fn verdicts_and_counterexamples_on_programs() {
    check(200, |random| {
        let pair = pair(random);
        let comparison = compared(&pair, Options::default());
        let with_any_maps = compared(&pair, Options { maps: MapChoice::Any, ..Options::default() });
        for relation in STEPWISE {
            let wanted = holds(&pair, relation);
            assert_eq!(says_yes(&comparison, relation), wanted, "{relation}\n{}", texts(&pair));
            assert!(says_yes(&with_any_maps, relation) || !wanted, "{relation}\n{}", texts(&pair));
            let Some(counterexample) = &comparison.verdicts[relation].counterexample else { continue };
            let kind = relation.steps().unwrap();
            let difference = &counterexample.difference;
            for side in Side::BOTH {
                let run = list_run(&pair[side], &counterexample.scripts[side], kind, |_| true, drop);
                let is_stuck = side != difference.attacker && difference.options.is_empty();
                let made = run.steps_of(kind) as usize + usize::from(is_stuck);
                assert_eq!(made, counterexample.rows.last().unwrap().step, "{relation}\n{}", texts(&pair));
            }
        }
    });
}
