//! Properties in `explore`: what it records, and what does not change a verdict.

use serde_json::{Value, json};

use crate::program::Folder;

const RETRY: &str = "algorithm retry
state { got: Bool, lost: 0..1 }
main {
  while not got {
    either { deliver: got := true } or { lose: lost := 1 - lost }
  }
  FINALE
}
property arrives = eventually(got)
";

fn records(folder: &Folder, flags: &str) -> Vec<Value> {
    let ran = folder.run(&format!("explore a.palg {flags} --record found.jsonl"));
    assert_eq!(ran.status, 1, "{ran:?}");
    assert_eq!(folder.run("replay found.jsonl").status, 0);
    let records = folder.read("found.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    std::fs::remove_file(folder.path("found.jsonl")).unwrap();
    records
}

fn note(records: &[Value]) -> &str {
    records.iter().find(|record| record["type"] == "note").unwrap()["text"].as_str().unwrap()
}

#[test]
fn a_counterexample_is_recorded_with_its_loop_and_before_a_mere_loop() {
    let folder = Folder::new();
    let records = records(folder.write("a.palg", RETRY.replace("FINALE", "skip")), "");
    assert_eq!(records[0]["astep_session"], 2);
    assert_eq!(note(&records), "property arrives is broken by a run that goes round a loop of 4 steps for ever");
    let remark = json!({"type": "loop", "property": "arrives", "from": {"branch": 1, "step": 1}, "to": {"branch": 1, "step": 5}});
    assert_eq!(records.last(), Some(&remark));
}

#[test]
fn a_fault_and_a_deadlock_are_recorded_before_a_property() {
    for (finale, flags, start) in [
        ("assert false", "", "a fault"),
        ("await false", "", "a deadlock"),
        ("await false", "--allow-deadlock", "property arrives"),
    ] {
        let folder = Folder::new();
        let records = records(folder.write("a.palg", RETRY.replace("FINALE", finale)), flags);
        assert!(note(&records).starts_with(start), "{records:?}");
    }
}

#[test]
fn computational_steps_hide_no_state_from_a_property() {
    let source = "algorithm a  state { x: 0..1 }  op flip { x := 1 - x }  pred low = x == 0
        graph { ini -> low -yes-> flip -> low -no-> fin }
        property tested = eventually(@low and x == 1)
        property flipping = eventually(@flip)
        property idle = always(not ended)";
    let folder = Folder::new();
    for flags in ["", "--computational"] {
        let found = folder.write("a.palg", source).run(&format!("explore a.palg --json {flags}")).json();
        assert_eq!(found["properties"], json!({"tested": "yes", "flipping": "yes", "idle": "no"}));
    }
}

#[test]
fn a_part_that_faults_is_false_and_draws_one_warning() {
    let source = "algorithm a  state { xs: List<Int> }  main { skip; xs := [1] }
        property whole = always(xs[0] >= 0 or true)
        property negated = not always(xs[0] >= 0)";
    let ran = Folder::new().write("a.palg", source).run("explore a.palg --json");
    assert_eq!(ran.json()["properties"], json!({"whole": "no", "negated": "yes"}));
    assert_eq!(ran.errors.matches("faults in some states, and is false there").count(), 2, "{ran:?}");
}

#[test]
fn the_export_of_a_program_leaves_out_its_properties_and_that_of_a_graph_keeps_them() {
    let folder = Folder::new();
    let program = RETRY.replace("FINALE", "skip") + "fair deliver";
    let graph = "algorithm a  op say { print(1) }  graph { ini -> say -> say | fin }\nstrongly fair fin\nproperty p = eventually(ended)";
    for (source, properties) in [(&*program, 0), (graph, 1)] {
        let plain = folder.write("a.palg", source).run("export a.palg --to palg").out;
        let found = folder.write("b.palg", plain).run("explore b.palg --json --max-states 50").json();
        assert_eq!(found["properties"].as_object().unwrap().len(), properties);
    }
}
