//! Each example with processes has its bug with one value of its constant, and nothing wrong with the other.

use serde_json::Value;

use crate::program::json;

/// The broken invariants and properties, and `deadlock` and `fault` if there is one.
fn flaws(arguments: &str) -> Vec<String> {
    let explored = json(&format!("explore example:{arguments}"));
    assert_eq!(explored["complete"], true, "{arguments}: {explored}");
    let mut flaws: Vec<String> = explored["violations"].as_object().unwrap().keys().cloned().collect();
    let properties = explored["properties"].as_object().unwrap();
    flaws.extend(properties.iter().filter(|(_, verdict)| *verdict != "yes").map(|(name, _)| name.clone()));
    flaws.extend((explored["deadlock"] != Value::Null).then(|| "deadlock".into()));
    flaws.extend((explored["may_fault"] == true).then(|| "fault".into()));
    flaws
}

#[test]
fn a_constant_switches_between_the_bug_and_its_cure() {
    for (name, constant, bug) in [
        ("lost-update", "LOCKED", &["counted"][..]),
        ("philosophers", "ORDERED", &["deadlock"]),
        ("peterson-lock", "POLITE", &["mutex", "served"]),
        ("dekker", "TURNS", &["progress", "served"]),
        ("buffer", "RESERVE", &["bounded"]),
        ("readers", "COURTEOUS", &["served"]),
        ("alternating-bit", "BIT", &["in_order", "delivered"]),
        ("commit", "UNANIMOUS", &["agreed"]),
    ] {
        assert_eq!(flaws(&format!("{name} --const {constant}=false")), bug, "{name}");
        assert_eq!(flaws(&format!("{name} --const {constant}=true")), [""; 0], "{name}");
    }
}
