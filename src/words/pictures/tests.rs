//! From a source and some commands to the lines of its pictures.

use super::scene;
use crate::algorithm::{Algorithm, Rejected};
use crate::debugger::tests::debugger;
use crate::debugger::{Command, Debugger};
use crate::load::examples;
use crate::picture::tests::{any_room, assert_fits, cells_printed_by};
use crate::picture::{self, Item, Room};
use crate::run::Need;
use crate::session::Destination;
use crate::syntax::Source;
use crate::testing::seeds;
use crate::value::Value;
use crate::words::ReplyText;

const ROOM: Room = Room { width: 60, height: 16 };

/// The lines of `script` are separated by `;`.
fn after(source: &str, script: &str) -> Debugger {
    let mut debugger = debugger(source, Destination::Nowhere);
    for line in script.split(';') {
        assert_eq!(said(&mut debugger, line).refusal, None, "{line}");
    }
    debugger
}

fn said(debugger: &mut Debugger, line: &str) -> ReplyText {
    let command = debugger.read_line(line).unwrap().unwrap();
    ReplyText::of(debugger.execute(command), debugger, 100)
}

fn example(name: &str, script: &str) -> Debugger {
    after(examples::find(name).unwrap(), script)
}

fn drawn(debugger: &mut Debugger, room: Room) -> String {
    picture::draw(&scene(debugger), room).lines.iter().map(|line| line.text() + "\n").collect()
}

fn item(debugger: &mut Debugger, name: &str) -> Option<Item> {
    scene(debugger).items.into_iter().find(|item| item.name == name)
}

/// As in `i=1 j=3`, with a `'` for a column.
fn markers(debugger: &mut Debugger, name: &str) -> String {
    let markers = item(debugger, name).unwrap().markers;
    let texts =
        markers.iter().map(|each| format!("{}{}={}", each.name, "'".repeat(each.axis), each.key.small().unwrap()));
    texts.collect::<Vec<_>>().join(" ")
}

/// As in `xs[1] i`.
fn reads(debugger: &mut Debugger) -> String {
    let keys = |path: &Vec<Value>| path.iter().map(|key| format!("[{}]", key.small().unwrap())).collect::<String>();
    let items = scene(debugger).items;
    let reads = items.iter().flat_map(|item| item.reads.iter().map(|path| format!("{}{}", item.name, keys(path))));
    reads.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_pictures_of_the_examples() {
    let mut all = String::new();
    for (name, script) in [
        ("quicksort", "input 5, 2, 8, 1, 9, 4;step 16"),
        ("quicksort", "input 2, 1;continue"),
        ("search", "input 30;step 9"),
        ("edit", "input \"kitten\", \"sitting\";step 72"),
        ("dijkstra", "input A;step 22"),
        ("tree", "input 5, 2, 8, 3;step 32"),
        ("hanoi", "input 3;step 18"),
        ("nqueens", "step 3;choose 2;step 2;choose 4;step"),
    ] {
        let mut debugger = example(name, script);
        for room in [ROOM, Room { width: 36, height: 12 }] {
            all += &format!("--- {name}, {} by {}\n{}", room.width, room.height, drawn(&mut debugger, room));
        }
    }
    insta::assert_snapshot!(all);
}

#[test]
fn maps_from_pairs_records_chains_and_text() {
    let source = r#"algorithm a
        enum Chain { End, Link(Int, Chain) }
        main {
          let cost = {(0, 0): 1, (0, 1): 22, (1, 1): 3}
          let people = [(name: "Ada", age: 36), (name: "Al", age: 41)]
          let chain = Link(1, Link(2, End))
          let text = "one\ntwo"
          cost[(1, 0)], people[1].age, chain := 4, people[0].age, Link(0, chain)
          skip
        }"#;
    insta::assert_snapshot!(drawn(&mut after(source, "step 6"), Room { width: 60, height: 30 }));
}

#[test]
fn variables_mark_what_they_index_or_bound() {
    assert_eq!(markers(&mut example("quicksort", "input 5, 2, 8, 1, 9, 4;step 16"), "xs"), "low=0 high=5 i=1 j=3");
    assert_eq!(markers(&mut example("search", "input 30;step 8"), "TABLE"), "low=8 high=15 middle=11");
    let mut edit = example("edit", "input \"kitten\", \"sitting\";step 70");
    assert_eq!(["a", "b", "d"].map(|name| markers(&mut edit, name)), ["i-1=1", "j-1=5", "i=2 j'=6"]);
    let rounds = "algorithm a main { let xs = [7, 8, 9]; let sum = 0; for x in xs { sum := sum + x } }";
    assert_eq!(markers(&mut after(rounds, "step 6"), "xs"), "x=1");
}

#[test]
fn a_list_keeps_its_markers_in_a_call() {
    let source = "algorithm a
        main { let xs = [1, 2, 3]; let first = 0; let count = 7; let end = 2; swap(xs, first, end); skip }
        proc swap(var ys: List<Int>, a: Int, b: Int) { ys[a], ys[b] := ys[b], ys[a] }";
    assert_eq!(markers(&mut after(source, "step 5"), "xs"), "first=0 end=2");
    assert_eq!(markers(&mut after(source, "step 6"), "ys"), "a=0 b=2 first=0 end=2");
}

#[test]
fn a_step_reads_only_what_it_evaluates_however_the_run_got_there() {
    let source = "algorithm a state { xs: List<Int> = [5, 6, 7, 8], i: Int }
        op move { i := i + 1; xs[0] := xs[i] + (if i > 9 { xs[0] } else { xs[i + 1] }) }
        pred sorted = xs[0] < 0 and xs[3] > 0
        op scan { i := if any(xs[k] == 7 for k in 1..3) { 1 } else { 0 } }
        graph { ini -> move -> sorted; sorted -yes-> fin; sorted -no-> scan -> fin }";
    for (step, wanted) in [(2, "xs[1] xs[2] i"), (3, "xs[0]"), (4, "xs[1] xs[2]")] {
        for script in [format!("step {step}"), format!("continue;goto {step}"), format!("step {};back", step + 1)] {
            assert_eq!(reads(&mut after(source, &script)), wanted, "{script}");
        }
    }
    let test = scene(&mut after(source, "continue;goto 3")).test.unwrap();
    assert_eq!((&*test.condition, &*test.values, test.answer), ("xs[0] < 0 and xs[3] > 0", "13 < 0 and …", false));
}

#[test]
fn a_step_of_a_process_has_its_reads() {
    let source = "algorithm a state { flag: List<Bool> = [false, false] }
        process P(me in 0..1) { await not flag[1 - me]; flag[me] := true }
        process Q { skip; done: skip }
        view seen = (P[1].me, Q@done)";
    let mut debugger = after(source, "step;choose P[0]");
    assert_eq!((reads(&mut debugger), markers(&mut debugger, "flag")), ("flag[1]".into(), "me=0".into()));
    assert_eq!(item(&mut debugger, "seen").unwrap().value, Ok(Value::tuple([Value::Int(1), false.into()])));
}

#[test]
fn a_view_is_hidden_while_it_has_no_value_and_has_a_budget() {
    let source = "algorithm a
        main { let xs = [1]; xs := xs ++ [2]; skip }
        view second = xs[1]
        view slow = sum(n % 3 for n in 1..10 ** 12)";
    let second = |script| item(&mut after(source, script), "second").map(|item| item.value);
    assert_eq!([second("step"), second("step 2"), second("step 3")], [None, None, Some(Ok(Value::Int(2)))]);
    let mut debugger = after(source, "step 2");
    assert_eq!(item(&mut debugger, "slow").unwrap().value, Err("…".into()));
    assert!(!scene(&mut debugger).has_gaps);
    assert!(said(&mut debugger, "show second").refusal.unwrap().contains("index 1"));
}

#[test]
fn a_view_is_new_and_its_word_is_still_a_name() {
    let is_new = |items: &str| {
        let source = format!("algorithm view state {{ view: Int }}\n{items}\ngraph {{ ini -> fin }}");
        Algorithm::of(&source).interpretation.definitions.uses_new_forms()
    };
    assert!(!is_new("ini() { view := view + 1 } invariant view = view > 0"));
    assert!(is_new("view view = view"));
}

#[test]
fn a_view_that_fits_no_scope_has_its_likeliest_error() {
    for (views, wanted) in [("view v = x + true", "expected"), ("view v = y", "`y`"), ("view v = 1 view v = 2", "`v`")]
    {
        let source = Source::new("a.palg", format!("algorithm a main {{ let x = 1; print(x) }}\n{views}"));
        let Err(Rejected::Invalid(_, errors)) = Algorithm::new(source, &[]) else { panic!("{views} is taken") };
        assert!(errors.len() == 1 && errors[0].message.contains(wanted), "{views}: {errors:?}");
    }
}

#[test]
fn folding_and_pinning_undo_themselves() {
    let source = "algorithm a main { let xs = [1, 2]; let n = 3; skip; skip }";
    let usual = drawn(&mut after(source, "step 4"), ROOM);
    assert!(drawn(&mut after(source, "step 4;fold xs"), ROOM).starts_with("xs   ▸ folded\nn    3\n"));
    assert!(drawn(&mut after(source, "step 4;pin n"), ROOM).starts_with("n    3\n"));
    assert_eq!(drawn(&mut after(source, "step 4;fold xs;pin n;pin n;fold xs"), ROOM), usual);
    let mut pinned = after(source, "pin n;step 3");
    assert!(said(&mut pinned, "step").lines.iter().any(|line| line.text == "n   3"));
    assert_eq!(
        said(&mut pinned, "fold ys").refusal.unwrap().split(';').next(),
        Some("there is no field, local or view `ys`")
    );
}

#[test]
fn a_larger_value_prints_no_more_cells() {
    for (items, small, large) in [
        (
            "state { v: List<Int>, i: Int } ini() { v := repeat(7, N) } op go { i := N / 2; v[i] := 8 }",
            200_000,
            1_000_000,
        ),
        (
            "state { v: List<List<Int>>, i: Int } ini() { v := repeat(repeat(7, N), N) } op go { i := N / 2; v[i][i] := 8 }",
            300,
            1_000,
        ),
        (
            "enum T { L, B(T, Int, T) } state { v: T } ini() { for k in 1..N { v := B(v, 7, L) } } op go { v := B(v, 8, L) }",
            100,
            10_000,
        ),
    ] {
        let [for_small, for_large] = [small, large].map(|size| {
            let mut debugger =
                after(&format!("algorithm a const N = {size} {items} graph {{ ini -> go -> fin }}"), "step 2");
            cells_printed_by(|| assert!(drawn(&mut debugger, ROOM).contains("*8"), "{items}"))
        });
        assert!(for_small == for_large && (1..5_000).contains(&for_large), "{items}: {for_small} and {for_large}");
    }
}

#[test]
fn every_state_of_the_examples_fits_any_room_and_drawing_changes_no_run() {
    let names =
        ["abp", "beaver", "bfs", "buffer", "edit", "hanoi", "mergesort", "noughts", "nqueens", "philosophers", "tree"];
    for (name, mut random) in names.into_iter().zip(seeds(20)) {
        let source = examples::find(name).unwrap();
        let [mut drawn, mut undrawn] = [(); 2].map(|()| debugger(source, Destination::Nowhere));
        for _ in 0..40 {
            let stepper = drawn.stepper();
            let input = || stepper.wanted_type().example().show(stepper.wanted_type());
            let command = match stepper.need() {
                _ if random.one_in(6) => Command::Back(1),
                Need::Input => Command::Input(input()),
                _ => Command::Random(1),
            };
            drawn.execute(command.clone());
            undrawn.execute(command);
            assert_fits(&scene(&mut drawn), any_room(&mut random));
            assert_eq!(drawn.stepper().describe(200), undrawn.stepper().describe(200), "{name}");
        }
    }
}
