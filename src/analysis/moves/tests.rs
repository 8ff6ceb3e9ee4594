//! A search with the cache, beside one that asks `options` of every state.

use crate::algorithm::Algorithm;
use crate::analysis::{Budget, Inputs, Search, Space};
use crate::interrupt::Interrupt;
use crate::run::StepKind;
use crate::testing::{Random, check};
use crate::value::Value;

const STATEMENTS: &[&str] = &[
    "a := (a + 1) % 3",
    "a := a + me",
    "a := 2 / x",
    "x := a",
    "xs[me] := x",
    "xs[x] := a",
    "await a != me",
    "await xs[1 - me] == 0",
    "atomic { await a == 0; a := 1; print(a) }",
    "choose x in 0..2 where x != a",
    "atomic { choose n in 0..300; a := n % 2 }",
    "either { a := 0 } or { await x > 0 } or { x := 1; skip }",
    "if a == x { return }",
    "if xs[0] == 1 { x := 0 } else { skip }",
    "x := swapped(x)",
    "reset(x)",
    "assert a + x < 4",
];

fn random_processes(random: &mut Random) -> String {
    let mut text = "algorithm a
        state { a: 0..2, xs: List<0..2> = [0, 0] }
        proc swapped(n: 0..2) -> 0..2 { let old = a; a := n; return old }
        proc reset(var n: 0..2) { await a < 2; n := 0 }
        property p = eventually(a == 2)\n"
        .to_string();
    for (name, members) in [("P", "0..1"), ("Q", "0..0")].into_iter().take(1 + random.below(2)) {
        let statements: Vec<&str> = (0..1 + random.below(3)).map(|_| random.of(STATEMENTS)).collect();
        let body = statements.join("\n");
        let body = if random.one_in(2) { format!("loop {{ {body} }}") } else { body };
        text += &format!("process {name}(me in {members}) {{ let x: 0..2 = me\n{body} }}\n");
    }
    text
}

fn assert_same(cached: &Space, plain: &Space, text: &str) {
    assert_eq!((cached.len(), cached.cut, cached.deadlock), (plain.len(), plain.cut, plain.deadlock), "{text}");
    assert_eq!((&cached.offsets, &cached.targets), (&plain.offsets, &plain.targets), "{text}");
    let fault = |space: &Space| space.fault.clone().map(|fault| (fault.at, fault.choice, fault.diagnostic));
    assert_eq!(fault(cached), fault(plain), "{text}");
    for state in plain.states() {
        assert_eq!(cached.kind(state), plain.kind(state), "{text}");
        assert_eq!(cached.describe(state, 100), plain.describe(state, 100), "{text}");
    }
    if let (Some(cached), Some(plain)) = (&cached.recording, &plain.recording) {
        assert!(cached.actions_of_transitions() == plain.actions_of_transitions(), "{text}");
    }
}

#[test]
fn the_cache_of_moves_changes_no_space() {
    let mut faults = 0;
    let mut deadlocks = 0;
    let mut cuts = 0;
    check(120, |random| {
        let text = random_processes(random);
        let algorithm = Algorithm::of(&text);
        let budget = Budget { states: random.of(&[20, 200]), ..Budget::new(&Interrupt::default()) };
        let (kind, properties) = random.of(&[(StepKind::Algorithmic, &[0][..]), (StepKind::Computational, &[])]);
        let search =
            || Search::new(&algorithm, Inputs::Domain(vec![Value::UNIT].into()), kind, &budget).recording(properties);
        let cached = search().finish();
        assert_same(&cached, &search().without_cache().finish(), &text);
        let last = cached.states().next_back().unwrap();
        // It panics unless each state on the way is a successor of the one before.
        assert_eq!(cached.script(&cached.route_to(last)).steps, cached.route_to(last).steps(), "{text}");
        faults += usize::from(cached.fault.is_some());
        deadlocks += usize::from(cached.deadlock.is_some());
        cuts += usize::from(cached.cut.is_some());
    });
    assert!(faults > 10 && deadlocks > 5 && cuts > 10, "{faults} faults, {deadlocks} deadlocks, {cuts} cuts");
}
