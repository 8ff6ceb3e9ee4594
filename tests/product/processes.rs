//! Processes, and the claims that ask where a run is.

use serde_json::{Value, json};

use crate::program::{Folder, in_project};

fn on(text: &str, command: &str) -> Value {
    let (verb, flags) = command.split_once(' ').unwrap_or((command, ""));
    let ran =
        Folder::new().write("a.palg", format!("algorithm a\n{text}")).run(&format!("{verb} a.palg {flags} --json"));
    ran.lines().remove(0)
}

fn violations(text: &str) -> Value {
    let mut explored = on(text, "explore");
    assert_eq!(explored["complete"], true, "{explored}");
    explored["violations"].take()
}

/// The figures are those of the manual.
#[test]
fn published_models_have_the_states_of_tlc_and_the_initial_one() {
    let explored =
        |path: &str| Folder::new().run(&format!("explore '{}' --json", in_project(path).display())).lines().remove(0);
    for (path, states) in [
        ("tests/models/water.palg", 16 + 1),
        ("tests/cases/processes/commit.palg", 34 + 1),
        ("examples/processes/commit.palg", 288 + 1),
        ("tests/models/ring.palg", 302 + 1),
        // And a final state.
        ("tests/models/neighbours.palg", 723 + 2),
    ] {
        let explored = explored(path);
        assert_eq!((&explored["states"], &explored["violations"]), (&json!(states), &json!({})), "{path}");
    }
}

#[test]
fn a_process_ends_without_a_step_unless_it_returns() {
    for (text, steps) in [
        ("process P { }", 2),
        ("process P(me in 1..0) { skip }", 2),
        ("process P { return }", 3),
        ("process P { }  process Q { skip }", 3),
        ("process P { loop { skip; break } }", 3),
        ("process P { f() }  proc f() { }", 4),
    ] {
        assert_eq!(on(text, "run")["steps"], steps, "{text}");
    }
}

#[test]
fn a_family_has_a_member_for_each_distinct_element() {
    let text = "process P(c in \"aba\") { write(c) }  process Q((i, _) in [(1, \"x y\")]) { write(i) }";
    assert_eq!(on(text, "run --choose 'Q[(1, \"x y\")],P[\"b\"]'")["outputs"], json!(["\"1ba\""]));
}

#[test]
fn ini_and_fin_are_as_in_a_graph() {
    let text = "input 1..2  output Int  state { n: Int }  ini(x) { choose n in [x, 10 * x] }
        process P(me in 1..2) { n := n + me }  fin = n";
    assert_eq!(on(text, "explore")["outputs"], json!(["4", "5", "13", "23"]));
}

#[test]
fn a_process_is_at_a_place_during_a_call_made_there() {
    let text = "state { inside: Bool }  proc f() { inside := true; inside := false }
        process P { a: f(); b: skip }  process Q { skip }
        invariant within = inside -> P@a and @a and not Q@f and not P@b
        invariant left = not P@b";
    assert_eq!(violations(text), json!({"left": 5}));
}

#[test]
fn a_local_is_read_through_calls_and_faults_out_of_scope() {
    let text = "proc f(var xs: List<Int>) { g(xs) }  proc g(var ys: List<Int>) { ys := [1] }
        process P(me in 0..1) { let own = [0]; a: f(own); skip }
        invariant unchanged = P[1]@a -> P[1].own == [0] and P[1].me == 1
        invariant early = P[0].own != [5]
        invariant absent = all(not P[i]@a for i in 0..2)";
    assert_eq!(violations(text), json!({"early": 1, "absent": 1, "unchanged": 5}));
}

#[test]
fn an_invariant_at_a_place_is_checked_for_each_process_there() {
    let text = "process P(me in 0..2) { let x = me; a: skip }  invariant small at a = x < 2  invariant same = small";
    assert_eq!(violations(text), json!({"small": 2, "same": 2}));
    assert_eq!(on(text, "explore --at a --find 'x == 1'")["found"], 2);
}

#[test]
fn places_and_the_end_can_be_asked_for_in_every_form() {
    let graph = "op f { }  graph { ini -> f -> f@2 -> fin }";
    let claims =
        "invariant all_f = not @f  invariant second = not @f@2  invariant first = not @f@  invariant on = not ended";
    assert_eq!(violations(&format!("{graph} {claims}")), json!({"all_f": 1, "first": 1, "second": 2, "on": 3}));
    let main = "output Bool  main { skip; a: return false and f() }  proc f() -> Bool { return true }";
    assert_eq!(
        violations(&format!("{main}  invariant on = not ended  invariant away = not @a")),
        json!({"on": 2, "away": 2})
    );
    let arm = "process P { skip; atomic { either { a: skip } or { skip } } }  invariant away = not P@a";
    assert_eq!(violations(arm), json!({"away": 2}));
}

#[test]
fn a_long_run_of_integer_steps_misses_no_place() {
    let text = "main { let i = 0; while i < 1000 { i := i + 1 }; a: i := 0; i := 1; i := 2 }  invariant away = not @a";
    assert_eq!(on(text, "run")["broken"], json!(["away"]));
}

#[test]
fn invariants_name_each_other_in_any_order_but_not_in_a_cycle() {
    let program = "state { n: Int }  main { n := 1; n := 2 }";
    let claims = "invariant both = low and true  invariant low = n < 2";
    assert_eq!(violations(&format!("{program} {claims}")), json!({"both": 3, "low": 3}));
    assert_eq!(on(&format!("{program} invariant p = q  invariant q = p"), "check")["errors"], json!(["recursion"]));
    let doubling: String = (0..60).map(|n| format!("invariant i{} = i{n} and i{n}\n", n + 1)).collect();
    assert_eq!(on(&format!("{program} invariant i0 = n < 9 {doubling}"), "check")["errors"], json!(["limit"]));
}

#[test]
fn a_thousand_processes_run_and_more_than_the_limit_are_refused() {
    let text = "const N = 1000  output Int  state { n: Int }  process P(me in 1..N) { n := n + me }  fin = n";
    assert_eq!(on(text, "run --seed 1")["outputs"], json!(["500500"]));
    assert_eq!(on(text, "check --const N=10001")["errors"], json!(["limit"]));
}

#[test]
fn a_lone_mover_that_comes_back_to_a_state_diverges() {
    let text = "state { turn: 0..1 }  process P(me in 0..1) { loop { atomic { await turn == me; turn := 1 - me } } }";
    assert_eq!(on(text, "run")["end"], "diverges");
}
