mod flowcharts;
mod follow;
mod programs;
mod read_back;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::figure::drawable;
use super::layout::cost::overflow;
use super::{Diagram, Form, Marks, TooLarge, chart};
use crate::algorithm::Algorithm;
use crate::load::examples;
use crate::testing::{Random, Sketch, check, seeds};
use read_back::Edge;

fn random_algorithm(random: &mut Random, most_vertices: usize) -> Arc<Algorithm> {
    Sketch::random(random, most_vertices, 5).algorithm().unwrap()
}

/// Lays out a graph, and asserts that the drawing shows it.
fn readable_diagram(algorithm: &Algorithm, form: Form) -> Diagram {
    let diagram = Diagram::lay_out(algorithm, form).unwrap();
    let graph = &algorithm.graph;
    let mut edges = BTreeSet::new();
    for chart::Edge { from, to, caption } in chart::edges(graph) {
        edges.insert(Edge { from, to, label: drawable(caption.unwrap_or("")) });
    }
    for (vertex, figure) in (0..).zip(&diagram.figures) {
        assert_eq!(figure.text[0], drawable(&graph[vertex].name));
    }
    assert_eq!(diagram.figures.len(), graph.len());
    assert_eq!(read_back::edges(&diagram, algorithm), edges, "{form:?} of\n{}", algorithm.source.text);
    assert_eq!(diagram.figures[algorithm.graph.root as usize].y, 0, "the root is on top");
    diagram
}

#[test]
fn every_edge_of_a_random_graph_can_be_read_back() {
    check(1_000, |random| {
        let algorithm = random_algorithm(random, 30);
        for form in [Form::Boxes, Form::Compact, Form::Bodies] {
            readable_diagram(&algorithm, form);
        }
    });
}

#[test]
fn dense_and_unreachable_parts_can_be_read_back() {
    let all = (0..7).map(|tag| format!("skip@{tag}")).collect::<Vec<_>>().join(" | ");
    for graph in [format!("ini -> {all} -> {all} -> fin"), "ini -> fin; skip@1 -> skip@2 -> skip@1 | fin".into()] {
        let algorithm = Algorithm::of(&format!("algorithm a graph {{ {graph} }}"));
        for form in [Form::Boxes, Form::Compact] {
            readable_diagram(&algorithm, form);
        }
    }
}

#[test]
fn a_chain_of_twelve_and_every_example_fit_a_small_screen() {
    let chain: String = (1..11).map(|tag| format!("skip@{tag} -> ")).collect();
    let mut sources = vec![format!("algorithm a graph {{ ini -> {chain} fin }}")];
    let graphs = examples::ALL.iter().filter(|example| example.kind == examples::Kind::Graph);
    sources.extend(graphs.map(|example| example.text.to_string()));
    for source in sources {
        let algorithm = Algorithm::of(&source);
        assert_eq!(overflow(&readable_diagram(&algorithm, Form::Compact)), 0, "{}", algorithm.name);
    }
}

/// Random graphs have more long edges than written ones, and the most tangled need scrolling. The claim is about the
/// whole sample, so there is no one case to shrink.
#[test]
fn most_random_graphs_of_twelve_vertices_fit_a_small_screen() {
    let mut tried = 0;
    let mut fitting = 0;
    for mut random in seeds(600) {
        let algorithm = random_algorithm(&mut random, 12);
        if algorithm.graph.len() == 12 {
            let diagram = readable_diagram(&algorithm, Form::Compact);
            tried += 1;
            fitting += usize::from(diagram.width <= 80 && diagram.height <= 24);
        }
    }
    assert!(tried > 30 && fitting * 100 >= tried * 85, "{fitting} of {tried}");
}

#[test]
fn a_window_shows_the_same_cells_as_the_whole() {
    check(60, |random| {
        let diagram = Diagram::lay_out(&random_algorithm(random, 20), Form::Boxes).unwrap();
        let whole = diagram.paint((0, 0), (diagram.width, diagram.height), &Marks::default());
        let left = random.below(diagram.width as usize) as i32 - 3;
        let top = random.below(diagram.height as usize) as i32 - 3;
        let (width, height) = (17, 9);
        let window = diagram.paint((left, top), (width, height), &Marks::default());
        for x in 0..width {
            for y in 0..height {
                assert_eq!(window.cell((x, y)).owner, whole.cell((left + x, top + y)).owner);
            }
        }
    });
}

#[test]
fn a_drawing_of_too_many_parts_is_refused() {
    // Each vertex of the chain has an edge that passes all the layers below it.
    let edges: String = (0..2_100).map(|tag| format!("skip@{tag} -> skip@{} | fin\n", tag + 1)).collect();
    let algorithm = Algorithm::of(&format!("algorithm a graph {{ ini -> skip@0\n{edges} skip@2100 -> fin }}"));
    assert_eq!(Diagram::lay_out(&algorithm, Form::Boxes).err(), Some(TooLarge));
}
