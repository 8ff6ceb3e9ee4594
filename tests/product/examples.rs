//! Each example against a result that is known without it.

use serde_json::{Value, json};

mod processes;
mod programs;

use crate::program::{Folder, files_in, in_project, json};

fn outputs(arguments: &str) -> Value {
    json(&format!("run example:{arguments}"))["outputs"].take()
}

fn results(arguments: &str) -> Vec<Value> {
    let lines = Folder::new().run(&format!("runs example:{arguments} --json")).lines();
    lines.into_iter().flat_map(|line| line["results"].as_array().unwrap().clone()).collect()
}

/// A missing key also reads as null, so a refused command must not pass for a search that found nothing.
fn assert_never_found(arguments: &str) {
    let explored = json(&format!("explore example:{arguments}"));
    assert_eq!(explored["complete"], true, "{explored}");
    assert_eq!(explored.get("found"), Some(&Value::Null), "{explored}");
}

fn last_output(result: &Value) -> &str {
    result["outputs"].as_array().unwrap().last().unwrap().as_str().unwrap()
}

#[test]
fn all_are_built_in_explained_and_free_of_warnings() {
    let folder = Folder::new();
    let folders = ["examples", "examples/programs", "examples/processes", "examples/compare"];
    for path in folders.into_iter().flat_map(|name| files_in(&in_project(name), "palg")) {
        let name = path.file_stem().unwrap().display();
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.starts_with("# "), "{name}");
        assert_eq!(folder.run(&format!("examples {name}")).out, text, "{name}");
        assert_eq!(json(&format!("check example:{name}"))["diagnostics"], json!([]), "{name}");
    }
}

#[test]
fn every_tour_replays_and_holds_its_example() {
    for path in files_in(&in_project("sessions/examples"), "jsonl") {
        let name = path.file_stem().unwrap().display();
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(json(&format!("replay example:{name}-tour"))["ok"], true);
        let header: Value = serde_json::from_str(text.lines().next().unwrap()).unwrap();
        assert_eq!(header["source"], json(&format!("examples {name}"))["source"], "{name}");
        assert!(text.matches("\"type\":\"note\"").count() >= 4, "{name}");
    }
}

#[test]
fn numbers() {
    assert_eq!(outputs("euclid --input '544, 119'"), json!(["17"]));
    assert_eq!(outputs("collatz --input 27"), json!(["111"]));
    assert_never_found("collatz --input 27 --find 'n > 9232'");
    assert_eq!(json("explore example:collatz --input 27 --find 'n == 9232' --computational")["found"], 78);
    assert_eq!(Folder::new().feed("run example:average", "3\n6\n9\n12\n").out, "3\n4\n6\n9\n");
}

#[test]
fn binary_search_needs_at_most_four_probes_in_fifteen_entries() {
    let all = results("search");
    assert_eq!(all.iter().filter(|result| last_output(result).contains("At(")).count(), 15);
    assert_eq!(all.iter().filter_map(|result| last_output(result).rsplit(' ').next()).max(), Some("4)"));
}

#[test]
fn insertion_sort_swaps_once_for_each_inversion() {
    assert_eq!(outputs("sort --input reversed(1..6)"), json!(["(sorted: [1, 2, 3, 4, 5, 6], swaps: 15)"]));
    // The permutations of four, counted by inversions, are the Mahonian numbers.
    let all = results(
        "sort --inputs '[[a, b, c, d] for a in 1..4 for b in 1..4 for c in 1..4 for d in 1..4 if len({a, b, c, d}) == 4]'",
    );
    let count = |swaps| {
        all.iter().filter(|result| last_output(result) == format!("(sorted: [1, 2, 3, 4], swaps: {swaps})")).count()
    };
    assert_eq!([0, 1, 2, 3, 4, 5, 6].map(count), [1, 3, 5, 6, 5, 3, 1]);
}

#[test]
fn busy_beavers() {
    let all = results("beaver");
    assert_eq!(
        all.iter().map(last_output).collect::<Vec<_>>(),
        ["(moves: 6, ones: 4)", "(moves: 21, ones: 5)", "(moves: 107, ones: 13)"]
    );
}

#[test]
fn guessing() {
    assert_eq!(results("subset --input 10").iter().filter(|result| last_output(result).starts_with("Hit")).count(), 10);
    assert_eq!([4, 5, 6, 8].map(|n| results(&format!("queens --const N={n}")).len() - 1), [2, 10, 4, 92]);
}

#[test]
fn puzzles() {
    // A crossing and a move are two computational steps each, after one for `ini`.
    assert_eq!(json("explore example:river --find 'far and len(there) == 0' --computational")["found"], 1 + 2 * 7);
    assert_eq!(json("explore example:jugs --find 'big == 4'")["found"], 1 + 2 * 6);
    assert_never_found("jugs --find 'big == 1' --const SMALL=4 --const BIG=6");
}

#[test]
fn games_and_machines() {
    let found = |result: &Value| last_output(result).starts_with("Found") && result["end"] == "final";
    let all = results("guess --inputs '[Higher, Lower, Right]' --length 8");
    let numbers: std::collections::BTreeSet<&str> =
        all.iter().filter(|result| found(result)).map(last_output).collect();
    assert_eq!(numbers.len(), 100, "seven answers after the start find every number");
    assert_eq!(
        outputs("nim --input 1 --input 2 --input 1 --choose take1,take2"),
        json!(["Left(5)", "Left(1)", "YouWin"])
    );
    let tea = outputs("vending --input nickel --input dime --input dime --input dime --input nickel --input cancel");
    assert_eq!(tea, json!(["Credit(5)", "Tea(0)", "Credit(10)", "Tea(5)", "Credit(5)", "Refund(5)"]));
}

#[test]
fn locks_and_protocols() {
    let broken = |arguments: &str| json(&format!("explore example:{arguments}"))["violations"].take();
    assert_eq!(
        ["lock", "peterson", "peterson --const POLITE=false"].map(broken),
        [json!({"mutex": 15}), json!({}), json!({"mutex": 13})]
    );
    assert_eq!(broken("abp"), json!({}));
    assert_eq!(json("explore example:abp")["outputs"], json!(["\"abc\""]));
    // The first letter arrives twice: ini, done, send, receive, lose, done, send, receive.
    assert_eq!(broken("abp --const BIT=false"), json!({"in_order": 8}));
}
