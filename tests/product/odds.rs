//! `astep runs --odds` and `outcomes odds`.

use serde_json::{Value, json};

use crate::program::{Folder, json};

fn probabilities(line: &Value) -> Vec<&str> {
    line["results"].as_array().unwrap().iter().map(|result| result["probability"].as_str().unwrap()).collect()
}

#[test]
fn the_examples_have_the_odds_of_the_textbooks() {
    for (example, chances, steps) in [
        ("monty", &["1/3", "2/3"][..], "6"),
        ("dice", &["1/6"; 6], "34/3"),
        ("dice --computational", &["1/6"; 6], "20/3"),
        ("ruin", &["7/10", "3/10"], "67"),
        ("ruin --const GOAL=1000", &["997/1000", "3/1000"], "8977"),
        ("ruin --const START=1 --const GOAL=3 --const LOSSES=2", &["6/7", "1/7"], "64/7"),
    ] {
        let line = json(&format!("runs example:{example} --odds"));
        assert_eq!((probabilities(&line), &line["expected_steps"]), (chances.to_vec(), &json!(steps)), "{example}");
        assert_eq!([&line["never_ends"], &line["faults"], &line["deadlocks"]], ["0"; 3], "{example}");
    }
}

#[test]
fn without_the_flag_there_is_one_note_and_no_new_key() {
    for form in ["", "--json"] {
        let ran = Folder::new().run(&format!("runs example:nim --length 2 {form}"));
        assert_eq!(ran.errors, "note: counts of runs are not chances; --odds gives those\n");
        assert!(!ran.out.contains("chance") && !ran.out.contains("probability") && !ran.out.contains("expected"));
        assert_eq!(Folder::new().run(&format!("runs example:nim --odds {form}")).errors, "");
    }
}

#[test]
fn an_infinite_search_gives_bounds() {
    let folder = Folder::new();
    folder.write(
        "a.palg",
        "algorithm a\noutput Bool\nmain { let n = 0\n loop { either { n := n + 1 } or { return n % 2 == 0 } } }",
    );
    let ran = folder.run("runs a.palg --odds --max-steps 6 --json");
    let line = ran.json();
    assert_eq!((ran.status, &line["complete"], &line["undecided"]), (3, &json!(false), &json!("1/8")));
    assert_eq!(line["results"][1]["probability"], Value::Null);
    assert_eq!(line["results"][1]["probability_bounds"], json!(["5/8", "3/4"]));
    assert_eq!(line["never_ends_bounds"], json!(["0", "1/8"]));
    let table = folder.run("runs a.palg --odds --max-states 1000").out;
    assert!(table.contains("0.666666666666 to 0.666666666667") && table.contains("these are bounds"), "{table}");
}

#[test]
fn a_line_that_some_runs_refuse_has_its_own_chance() {
    let folder = Folder::new();
    folder.write(
        "a.palg",
        "algorithm a\nmain { choose top in 1..3\n if top == 1 { let b: Bool = read() } else { let n: Int = read() } }",
    );
    let line = folder.run("runs a.palg --input 7 --odds --json").json();
    assert_eq!((probabilities(&line), &line["refused"]), (vec!["2/3"], &json!("1/3")));
}

#[test]
fn the_look_ahead_gives_the_odds_after_each_answer() {
    let folder = Folder::new();
    folder.write(
        "a.palg",
        "algorithm a\noutput Int\nmain { choose k in 0..2 where 2 / k > 0\n choose n in 0..20 * k - 20\n await n < 20\n return n }",
    );
    let lines = folder.feed("repl a.palg --json", "continue\noutcomes odds\noutcomes even\n").lines();
    assert_eq!(lines[1]["text"][0], "k=0  faults: 100%, 0 steps expected");
    assert_eq!(lines[1]["text"][1], "k=1  0: 100%, 4 steps expected");
    let last = lines[1]["text"].to_string();
    assert!(last.contains("8 other outputs: 38% (8/21)") && last.contains("deadlocks: 5% (1/21)"), "{last}");
    assert_eq!(lines[2]["refusal"], "`outcomes` takes `odds` or nothing, not `even`");
}
