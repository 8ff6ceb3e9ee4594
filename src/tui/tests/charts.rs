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
    assert!(screen.contains("fill_s: small := SMALL"), "{screen}");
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

#[test]
fn a_tall_pane_has_boxes_though_the_bodies_must_be_broken_or_joined() {
    let broken = Rig::example("search", (140, 45)).keys("23\n");
    assert!(broken.contains("│ middle := (low +") && !is_scrolled(&broken), "{broken}");
    let joined = Rig::example("vending", (140, 45)).settle();
    assert!(joined.contains("│ answer := Refund(credit); credit") && !is_scrolled(&joined), "{joined}");
}

#[test]
fn a_step_within_loops_is_drawn_with_their_heads_under_the_pictures() {
    for size in [(140, 45), (140, 34)] {
        let screen = Rig::example("bfs", size).keys("A\n:step 22\n");
        assert!(screen.contains("▸distance[there]") && screen.contains("▼yes"), "{screen}");
    }
}

#[test]
fn processes_get_boxes_once_the_chart_around_them_is_left_behind() {
    let mut rig = Rig::example("readers", (140, 45));
    assert!(rig.settle().contains(" processes ]"));
    let screen = rig.keys(" ");
    assert!(screen.contains("│ process Writer") && !screen.contains(" processes ]"), "{screen}");
}

#[test]
fn a_message_shares_the_key_bar_and_leaves_the_borders_whole() {
    let screen = Rig::example("jugs", (80, 24)).keys("T");
    let [.., border, bar] = screen.lines().collect::<Vec<_>>()[..] else { panic!("{screen}") };
    assert!(border.contains("╰───") && bar.contains("no `proc`") && bar.contains("q quit"), "{screen}");
}

#[test]
fn a_long_argument_leaves_room_for_the_others() {
    let screen = Rig::example("quicksort", (80, 24)).keys("5, 2, 8, 4, 9, 1, 7, 3\n:step 52\n");
    assert!(screen.contains("sort(xs, low 3, high 7)"), "{screen}");
}

#[test]
fn the_last_values_have_their_rows_in_a_file_without_a_test() {
    let screen = Rig::example("direct", (80, 24)).keys("3\nc");
    assert!(screen.contains("past, from before the end:") && screen.contains("│ n        3"), "{screen}");
}
