//! Properties of the flowcharts of random programs, in rooms of any size.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::follow;
use super::programs::with_body;
use crate::algorithm::Algorithm;
use crate::diagram::{Counts, Diagram, Flowcharts, Focus, Form, Marks, Room, Style, Subject, chart, stacked_graph};
use crate::load::examples;
use crate::testing::programs::{Allowed, Program};
use crate::testing::{Random, Sketch, check};

const COMPACT: Style = Style { form: Form::Compact, counts: Counts::Within };

/// What the statements of a random program may be, besides those that keep to their nesting.
#[derive(Clone, Copy)]
struct Grammar {
    /// Only within a loop.
    jumps: &'static [&'static str],
    conditions: &'static [&'static str],
    /// How many kinds of fork there are, of which the first is an `if` without `else`.
    forks: usize,
}

const NESTED: Grammar = Grammar { jumps: &["return"], conditions: &["n > 0", "test(n)", "true"], forks: 5 };
const ANY: Grammar = Grammar {
    jumps: &["break", "continue", "return"],
    conditions: &["n > 0", "n > 0 and test(n)", "test(n) or not test(1) and test(2)", "true"],
    forks: 5,
};

fn random_block(random: &mut Random, grammar: Grammar, depth: usize, is_in_loop: bool) -> String {
    let mut lines = vec![];
    for _ in 0..random.below(depth.clamp(1, 2) + 2) {
        let condition = random.of(grammar.conditions);
        let kind = random.below(if depth == 0 { 3 } else { 7 + grammar.forks });
        let mut block =
            |is_loop: bool| format!("{{\n{}\n}}", random_block(random, grammar, depth - 1, is_in_loop || is_loop));
        lines.push(match kind {
            0 => "n := n + 1".into(),
            1 => "print(\"漢 e\u{301} 👍🏽 لا 漢字漢字漢字漢字漢字漢字漢字漢字\", test(n))".into(),
            2 => "atomic { await n > 0; n := n * n * n + n * n + n + 1000000 }".into(),
            3 => format!("while {condition} {}", block(true)),
            4 => format!("for _ in 0..if {condition} {{ 1 }} else {{ n }} {}", block(true)),
            5 => format!("loop {}", block(true)),
            6 | 7 => format!("if {condition} {}", block(false)),
            8 => format!("if {condition} {} else {}", block(false), block(false)),
            9 => format!("if {condition} {} else if n == 7 {} else {}", block(false), block(false), block(false)),
            // An `either` that opens an arm of another has no vertex, so its arms are jumps into that arm.
            10 => format!("either {} or {} or {}", block(false), block(false), block(false))
                .replace("{\neither", "{\nskip\neither"),
            _ => format!(
                "match n {{\n0 => {}\nk if k > 1 and k < 100000 => {}\n1 => {}\n_ => {}\n}}",
                block(false),
                block(false),
                block(false),
                block(false)
            ),
        });
    }
    if is_in_loop && random.one_in(3) {
        lines.push(random.of(grammar.jumps).into());
    }
    lines.join("\n")
}

fn random_main(random: &mut Random, grammar: Grammar) -> Arc<Algorithm> {
    let depth = if random.one_in(6) { 3 } else { 2 };
    Algorithm::of(&with_body(&random_block(random, grammar, depth, false)))
}

fn random_algorithm(random: &mut Random) -> Arc<Algorithm> {
    match random.below(4) {
        0 => Program::random(random, Allowed::ALL).algorithm(),
        1 => {
            let [first, second] = [2, 1].map(|depth| random_block(random, ANY, depth, false));
            let text = with_body(&first).replace("main {", "process P(me in 0..1) {");
            Algorithm::of(&format!("{text}\nprocess Q {{\n{second}\n}}"))
        }
        _ => random_main(random, ANY),
    }
}

fn random_style(random: &mut Random) -> Style {
    Style { form: random.of(&[Form::Compact, Form::Boxes, Form::Bodies]), ..COMPACT }
}

fn random_whole(algorithm: &Algorithm, random: &mut Random) -> Diagram {
    let room = Room { width: random.of(&[20, 40, 60, 100, 1_000]), height: 40 };
    Flowcharts::of(algorithm).unwrap().whole(algorithm, random_style(random), room)
}

fn text_of(diagram: &Diagram) -> String {
    diagram.text(&Marks::default()).collect::<Vec<_>>().join("\n")
}

/// Asserts that the drawing has each vertex and edge of a program and no others. Returns the number of crossings.
pub fn readable(diagram: &Diagram, algorithm: &Algorithm) -> usize {
    let graph = &algorithm.graph;
    let context = format!("\n{}\n{}", text_of(diagram), algorithm.source.text);
    assert!(graph.ids().all(|vertex| diagram.shows(vertex)), "{context}");
    let index = |vertex| diagram.index_of(vertex).unwrap() as u32;
    let mut expected = BTreeSet::new();
    for edge in chart::edges(graph) {
        let (from, mut to) = (index(edge.from), index(edge.to));
        // A step that skips a call in the collection of a `for` and enters the body is drawn to the head.
        let head = edge.to.saturating_sub(1);
        let is_first_of_body =
            graph.nesting.later_rounds().any(|vertex| vertex == head as usize) && graph[head].successors[0] == edge.to;
        if is_first_of_body && from < index(head) {
            to = index(head);
        }
        expected.insert((from, to));
        let line = diagram.lines.iter().find(|line| (line.from, line.to) == (from, to));
        let label = line.and_then(|line| line.label.as_ref()).map_or("", |label| &label.text);
        if let Some(answer @ ("yes" | "no")) = edge.caption {
            assert!(label.contains(answer) || label.ends_with('…'), "`{label}` lacks `{answer}`{context}");
        }
    }
    let of_steps = |line: &&crate::diagram::Line| {
        [line.from, line.to].iter().all(|&end| diagram.figures[end as usize].subject == Subject::Step)
    };
    let drawn: Vec<_> = diagram.lines.iter().filter(of_steps).map(|line| (line.from, line.to)).collect();
    assert_eq!(drawn.len(), expected.len(), "{context}");
    assert_eq!(BTreeSet::from_iter(drawn), expected, "{context}");
    follow::crossings(diagram, algorithm)
}

#[test]
fn every_vertex_and_edge_is_drawn_and_can_be_followed() {
    check(80, |random| {
        let algorithm = random_algorithm(random);
        readable(&random_whole(&algorithm, random), &algorithm);
    });
}

fn assert_no_crossings(count: u64, grammar: Grammar) {
    check(count, |random| {
        let algorithm = random_main(random, grammar);
        let diagram = random_whole(&algorithm, random);
        assert_eq!(readable(&diagram, &algorithm), 0, "\n{}\n{}", text_of(&diagram), algorithm.source.text);
    });
}

#[test]
fn without_jumps_nothing_crosses() {
    assert_no_crossings(60, NESTED);
}

/// Jumps from both of two arms that meet again can force a crossing. With one arm to each `if`, that takes both kinds.
#[test]
fn jumps_of_one_kind_out_of_ifs_cross_nothing() {
    assert_no_crossings(60, Grammar { jumps: &["break", "return"], forks: 1, ..NESTED });
    assert_no_crossings(60, Grammar { jumps: &["continue", "return"], forks: 1, ..NESTED });
}

#[test]
fn a_crossing_that_is_forced_is_the_only_one() {
    // Its graph is K₃,₃.
    let body = "while n < 9 { if n > 0 { if n > 1 { break }; n := 1 } else { if n < 0 { break }; n := 2 }; n := 3 }";
    let algorithm = Algorithm::of(&with_body(body));
    assert_eq!(readable(&Diagram::lay_out(&algorithm, Form::Compact).unwrap(), &algorithm), 1);
}

#[test]
fn no_example_has_a_crossing() {
    for example in examples::ALL.iter().filter(|example| example.kind != examples::Kind::Tour) {
        let algorithm = Algorithm::of(example.text);
        let Some(flowcharts) = Flowcharts::of(&algorithm) else {
            continue;
        };
        for width in [36, 100] {
            let diagram = flowcharts.whole(&algorithm, COMPACT, Room { width, height: 20 });
            assert_eq!(readable(&diagram, &algorithm), 0, "{}", text_of(&diagram));
            assert!(diagram.width <= width, "{}", text_of(&diagram));
        }
    }
}

#[test]
fn the_focus_and_its_successors_are_in_sight_in_any_room() {
    check(40, |random| {
        let algorithm = random_algorithm(random);
        let flowcharts = Flowcharts::of(&algorithm).unwrap();
        for _ in 0..3 {
            let vertex = random.below(algorithm.graph.len()) as u32;
            let successors = &algorithm.graph[vertex].successors;
            let room = Room { width: random.below(70) as i32, height: random.below(30) as i32 };
            let focus = Focus { vertex, pending: &[] };
            let diagram = flowcharts.around(&algorithm, focus, random_style(random), room);
            let context = format!("{vertex} in {room:?}\n{}\n{}", text_of(&diagram), algorithm.source.text);
            follow::crossings(&diagram, &algorithm);
            assert!(diagram.shows(vertex), "{context}");
            if room.width >= 14 && room.height > successors.len() as i32 {
                assert!(diagram.fits(room) || diagram.has_step_within(vertex, room), "{context}");
                assert!(successors.iter().all(|&next| diagram.shows(next)), "{context}");
            }
        }
    });
}

#[test]
fn a_graph_with_stacked_options_can_be_followed() {
    let mut stacked = 0;
    check(300, |random| {
        let algorithm = Sketch::random(random, 9, 5).algorithm().unwrap();
        let room = Room { width: random.of(&[30, 50, 200]), height: 200 };
        let form = random.of(&[Form::CompactBodies, Form::Compact, Form::Bodies, Form::WrappedBodies { width: 9 }]);
        if let Some(diagram) = stacked_graph(&algorithm, Style { form, ..COMPACT }, room) {
            readable(&diagram, &algorithm);
            stacked += 1;
        }
    });
    assert!(stacked > 10, "{stacked}");
}

#[test]
fn a_count_is_within_its_compact_figure() {
    let algorithm = Algorithm::of(&with_body("while n < 9 { either { n := 1; skip } or { n := 2; n := 3 } }"));
    let diagram = Diagram::in_style(&algorithm, COMPACT).unwrap();
    let visits: Vec<u64> = [7, 123, 45_000, 999_999].into_iter().cycle().take(algorithm.graph.len()).collect();
    let text = diagram.text(&Marks { visits: &visits, ..Marks::default() }).collect::<Vec<_>>().join("\n");
    assert_eq!(text.matches('×').count(), algorithm.graph.len(), "{text}");
    assert!(["while n < 9", "×123>", "×45k>", "×999k]", "×7]"].iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_long_or_deep_program_folds_around_any_statement() {
    let chain: String = (0..400).map(|case| format!("if n == {case} {{ n := 1 }} else ")).collect();
    let deep = "while n > 0 { n := n - 1\n".repeat(60) + &"}".repeat(60);
    let algorithm = Algorithm::of(&with_body(&format!("{chain} {{ skip }}\n{deep}")));
    let flowcharts = Flowcharts::of(&algorithm).unwrap();
    let room = Room { width: 40, height: 20 };
    for vertex in algorithm.graph.ids().step_by(83) {
        let diagram = flowcharts.around(&algorithm, Focus { vertex, pending: &[] }, COMPACT, room);
        assert_eq!(follow::crossings(&diagram, &algorithm), 0);
        assert!(diagram.has_step_within(vertex, room));
        assert!(diagram.shows_step_from(vertex, &algorithm.graph[vertex].successors));
    }
}

#[test]
fn arms_that_break_and_continue_are_ordered_so_that_nothing_crosses() {
    let arms = "0 => { n := 1 } 1 => { n := 2; continue } 2 => { break } _ => { n := 3 }";
    let algorithm = Algorithm::of(&with_body(&format!("while n < 9 {{ match n {{ {arms} }}; n := n + 1 }}")));
    for width in [24, 200] {
        let diagram = Flowcharts::of(&algorithm).unwrap().whole(&algorithm, COMPACT, Room { width, height: 40 });
        assert_eq!(readable(&diagram, &algorithm), 0, "{}", text_of(&diagram));
    }
}

#[test]
fn an_either_that_opens_an_arm_of_another_crosses_nothing() {
    let first = "either { n := 1; n := 11 } or { n := 2; n := 12 }; n := 5; n := 6";
    let last = "either { n := 7 } or { n := 8; n := 9 }; n := 10";
    let body = format!("loop {{ either {{ {first} }} or {{ n := 3; n := 13 }} or {{ {last} }}; n := 4 }}");
    let algorithm = Algorithm::of(&with_body(&body));
    for width in [24, 200] {
        let diagram = Flowcharts::of(&algorithm).unwrap().whole(&algorithm, COMPACT, Room { width, height: 40 });
        assert_eq!(readable(&diagram, &algorithm), 0, "{}", text_of(&diagram));
    }
}

#[test]
fn a_narrow_chart_keeps_its_counts() {
    let body = "while n < 1000000 + n * n { print(\"漢字漢字漢字漢字漢字漢字漢字\"); n := n * n * n + n * n + n + 1 }";
    let algorithm = Algorithm::of(&with_body(body));
    let visits = vec![12; algorithm.graph.len()];
    for width in 22..34 {
        let style = Style { counts: Counts::Beside, ..COMPACT };
        let diagram = Flowcharts::of(&algorithm).unwrap().whole(&algorithm, style, Room { width, height: 40 });
        let rows: Vec<String> = diagram.text(&Marks { visits: &visits, ..Marks::default() }).collect();
        for figure in diagram.figures.iter().filter(|figure| figure.last_line_width() > 10) {
            assert!(rows[(figure.y + figure.height - 1) as usize].contains("×12"), "{}", rows.join("\n"));
        }
        let is_straight = |row: &String| crate::diagram::figure::columns(row) <= diagram.width + 3;
        assert!(rows.iter().all(is_straight), "{}", rows.join("\n"));
    }
}
