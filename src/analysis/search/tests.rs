//! A search with its shortcuts, beside one that asks `options` of every state.

use crate::algorithm::Algorithm;
use crate::analysis::{Budget, Cut, Inputs, Search, Space};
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

fn assert_same(quick: &Space, plain: &Space, text: &str) {
    assert_eq!((quick.len(), quick.cut, quick.deadlock), (plain.len(), plain.cut, plain.deadlock), "{text}");
    assert_eq!((&quick.offsets, &quick.targets), (&plain.offsets, &plain.targets), "{text}");
    let fault = |space: &Space| space.fault.clone().map(|fault| (fault.at, fault.choice, fault.diagnostic));
    assert_eq!(fault(quick), fault(plain), "{text}");
    for state in plain.states() {
        assert_eq!(quick.kind(state), plain.kind(state), "{text}");
        assert_eq!(quick.describe(state, 100), plain.describe(state, 100), "{text}");
    }
    if let (Some(quick), Some(plain)) = (&quick.recording, &plain.recording) {
        assert!(quick.actions_of_transitions() == plain.actions_of_transitions(), "{text}");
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
        assert_same(&cached, &search().without_shortcuts().finish(), &text);
        let last = cached.states().next_back().unwrap();
        // It panics unless each state on the way is a successor of the one before.
        assert_eq!(cached.script(&cached.route_to(last)).steps, cached.route_to(last).steps(), "{text}");
        faults += usize::from(cached.fault.is_some());
        deadlocks += usize::from(cached.deadlock.is_some());
        cuts += usize::from(cached.cut.is_some());
    });
    assert!(faults > 10 && deadlocks > 5 && cuts > 10, "{faults} faults, {deadlocks} deadlocks, {cuts} cuts");
}

/// The integers take one byte, two, more, or are big. One step is too long for a scout.
const OPERATIONS: &[&str] = &[
    "a := (a + 37) % 150",
    "a := 100 - a",
    "a, b := b, a",
    "b := b * 90 % 20011",
    "b := 1",
    "b := 7 / (a % 5)",
    "c := 2 ** 70 - c",
    "a := a",
    "c := sum(1 for _ in 0..if a == 37 and b == 1 { 120000 } else { 0 }) % 7",
    "",
];

/// One choice among as many as twenty operations, some of which a test follows.
fn random_puzzle(random: &mut Random) -> String {
    let more_fields =
        random.of(&["", "", ", xs: List<Int> = [1]", ", d: Int = 99, e: Int = 99, f: Int = 99, g: Int = 99"]);
    let mut text = format!("algorithm a  input 0..1  state {{ a: Int, b: Int, c: Int{more_fields} }}\n");
    text += "ini(x) { b := x }  inp(x) { a := x }  outp = ()  op pick { }  pred low = a < 60\n";
    let mut edges = "ini -> pick; low -yes-> pick; low -no-> outp -> inp -> pick\n".to_string();
    for number in 0..1 + random.below(20) {
        text += &format!("op change{number} {{ {} }}\n", random.of(OPERATIONS));
        edges += &format!("pick -> change{number} -> {}\n", if number % 4 == 0 { "low" } else { "pick" });
    }
    format!("{text}graph {{ {edges} }}")
}

#[test]
fn groups_and_threads_change_no_space_and_no_question_to_the_visitor() {
    let mut wide = 0;
    let mut hits = 0;
    let mut cuts = 0;
    let mut faults = 0;
    check(60, |random| {
        let text = random_puzzle(random);
        let algorithm = Algorithm::of(&text);
        let budget = Budget {
            states: 1 + random.below(3_000),
            bytes: random.of(&[20_000, 60_000, 1 << 30, 1 << 30]),
            steps: random.of(&[5, 1000, 1000]),
            ..Budget::new(&Interrupt::default())
        };
        let kind = random.of(&[StepKind::Algorithmic, StepKind::Computational]);
        let is_stream = random.one_in(3);
        let wanted = random.below(4_000);
        let search = |threads| {
            let values = vec![Value::Int(0), Value::Int(1)];
            let inputs = if is_stream { Inputs::Stream(values) } else { Inputs::Domain(values.into()) };
            Search::new(&algorithm, inputs, kind, &Budget { threads, ..budget.clone() })
        };
        let finish = |search: Search| {
            let mut asked = vec![];
            let (space, hit) = search.until(|point, machine, control| {
                asked.push((point, machine.data().to_vec(), control.clone()));
                asked.len() == wanted
            });
            (space, hit, asked)
        };
        let (grouped, hit, asked) = finish(search(1));
        let threaded = finish(search(3));
        assert_eq!(threaded.0.store.bytes(), grouped.store.bytes(), "{text}");
        // A group makes room for all of its data at once, so the plain way may be cut at another state.
        let plain = (grouped.cut != Some(Cut::Memory)).then(|| finish(search(1).without_shortcuts()));
        for (other, other_hit, other_asked) in plain.into_iter().chain([threaded]) {
            assert_same(&grouped, &other, &text);
            assert_eq!((hit, &asked), (other_hit, &other_asked), "{text}");
            assert!(other.states().all(|state| grouped.parent(state) == other.parent(state)), "{text}");
        }
        wide += usize::from(grouped.len() > 1_000);
        hits += usize::from(hit.is_some());
        cuts += usize::from(grouped.cut.is_some());
        faults += usize::from(grouped.fault.is_some());
    });
    assert!(wide > 5 && hits > 3 && cuts > 10 && faults > 10, "{wide} wide, {hits} hits, {cuts} cuts, {faults} faults");
}
