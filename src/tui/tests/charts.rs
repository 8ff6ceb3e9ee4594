//! Which drawing the graph pane picks, and how it follows a run.

use super::Rig;
use crate::debugger::tests::debugger;
use crate::session::Destination;

fn is_scrolled(screen: &str) -> bool {
    screen.contains(" more ─")
        || screen.lines().any(|line| line.starts_with('◀') || line.contains("▶│") || line.contains("▶├"))
}

#[test]
fn the_options_of_jugs_are_stacked_on_a_small_screen() {
    let screen = Rig::example("jugs", (80, 24)).keys("  ");
    assert!(!is_scrolled(&screen), "{screen}");
    for name in ["fill_s", "fill_b", "empty_s", "empty_b", "s_to_b", "b_to_s"] {
        assert!(screen.lines().any(|line| line.contains("▶[") && line.contains(name)), "{screen}");
    }
}

#[test]
fn bodies_are_shown_where_they_fit_until_the_user_turns_them_off() {
    let mut rig = Rig::example("euclid", (80, 24));
    let graph =
        |screen: String| screen.lines().map(|line| line.chars().take(26).collect::<String>()).collect::<String>();
    assert!(graph(rig.keys("9, 6\n")).contains(":="));
    assert!(!graph(rig.keys("v")).contains(":="));
    assert!(graph(rig.keys("v")).contains(":="));
}

#[test]
fn a_long_chart_is_folded_around_each_step_and_unfolds_when_it_is_moved() {
    let body: String = (10..40).map(|number| format!("n := {number}\n")).collect();
    let text = format!("algorithm a state {{ n: Int }} main {{ while n < 50 {{\n{body}}} }}");
    let mut rig = Rig::of(debugger(&text, Destination::Nowhere), (80, 24));
    rig.keys("g");
    while !rig.settle().contains("▸n := 10") {
        assert!(rig.app.view().position.step < 5, "{}", rig.settle());
        rig.keys(" ");
    }
    for number in 11..39 {
        let screen = rig.keys(" ");
        for part in [format!("▸n := {number}"), format!("n := {} ", number + 1), "while n < 50".into(), " more ".into()]
        {
            assert!(screen.contains(&part), "no `{part}` in\n{screen}");
        }
        assert!(!is_scrolled(&screen), "{screen}");
    }
    let screen = rig.keys("k");
    assert!(is_scrolled(&screen) && !screen.contains('┊'), "{screen}");
}
