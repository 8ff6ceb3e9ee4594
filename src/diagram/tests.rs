//! Drawings are read back as a person would read them: from the characters alone.

use std::collections::{BTreeSet, HashMap};

use super::*;
use crate::testing::{Sketch, seeds};

type Edge = (VertexId, VertexId, Option<bool>);

/// Follows every arrowhead back to where its line starts. Panics if a line breaks off, or if a cell is left over.
fn read_back(diagram: &Diagram, algorithm: &Algorithm) -> Result<BTreeSet<Edge>, String> {
    let rows: Vec<String> = diagram.text(&Marks::default()).collect();
    let mut cells: HashMap<Point, char> = (0..)
        .zip(&rows)
        .flat_map(|(y, row)| (0..).zip(row.chars()).map(move |(x, c)| ((x, y), c)))
        .filter(|cell| cell.1 != ' ')
        .collect();
    let mut inside: HashMap<Point, VertexId> = HashMap::new();
    for (vertex, figure) in (0..).zip(&diagram.figures) {
        let mut seen = String::new();
        for row in 0..figure.height {
            let (left, right, [start, fill, end]) = figure.outline(row, false);
            let points = (figure.x + left..figure.x + figure.width - right).map(|x| (x, figure.y + row));
            let text: String = points.clone().map(|point| cells.remove(&point).unwrap_or(' ')).collect();
            let text = text.replace(['┬', '┴'], "─").replace(['├', '┤'], "│");
            let middle = text
                .strip_prefix(start)
                .and_then(|rest| rest.strip_suffix(end))
                .ok_or(format!("a broken outline: {text}"))?;
            seen += middle.trim_matches(|c| fill.contains(c));
            if points.into_iter().any(|point| inside.insert(point, vertex).is_some()) {
                return Err("two figures overlap".into());
            }
        }
        if seen != figure.text.iter().map(|line| line.trim()).collect::<String>()
            || figure.text[0] != algorithm.graph[vertex].name
        {
            return Err(format!("{} reads {seen}", algorithm.graph[vertex].name));
        }
    }
    let (mut uses, mut edges) = (HashMap::<Point, usize>::new(), BTreeSet::new());
    let heads = cells.iter().filter_map(|(&point, c)| {
        Some((point, [(0, 1), (0, -1), (1, 0), (-1, 0)]["▼▲▶◀".chars().position(|head| head == *c)?]))
    });
    for (head, way) in heads {
        let target =
            *inside.get(&(head.0 + way.0, head.1 + way.1)).ok_or(format!("the arrow at {head:?} points at nothing"))?;
        let (mut at, mut back, mut word) = (head, (-way.0, -way.1), vec![]);
        let source = loop {
            *uses.entry(at).or_default() += 1;
            let next = (at.0 + back.0, at.1 + back.1);
            back = match (inside.get(&next), cells.get(&next), back) {
                (Some(&source), ..) => break source,
                (_, Some('─' | '┼'), (_, 0)) | (_, Some('│' | '┼'), (0, _)) => back,
                (_, Some('╭'), (0, -1)) | (_, Some('╰'), (0, 1)) => (1, 0),
                (_, Some('╮'), (0, -1)) | (_, Some('╯'), (0, 1)) => (-1, 0),
                (_, Some('╭'), (-1, 0)) | (_, Some('╮'), (1, 0)) => (0, 1),
                (_, Some('╰'), (-1, 0)) | (_, Some('╯'), (1, 0)) => (0, -1),
                (_, Some(&letter @ 'a'..='z'), (_, 0)) => {
                    word.push((next, letter));
                    back
                }
                _ => return Err(format!("the line into {head:?} breaks off at {next:?}")),
            };
            at = next;
        };
        if back.0 == 0 {
            let beside = (at.0 + 1..)
                .map_while(|x| Some(((x, at.1), *cells.get(&(x, at.1)).filter(|c| c.is_ascii_lowercase())?)));
            word.extend(beside.inspect(|letter| *uses.entry(letter.0).or_default() += 1));
        }
        word.sort();
        let label = match &*word.iter().map(|letter| letter.1).collect::<String>() {
            "" => None,
            word @ ("yes" | "no") => Some(word == "yes"),
            other => return Err(format!("the line into {head:?} is labelled {other}")),
        };
        if !edges.insert((source, target, label)) {
            return Err(format!("the edge into {head:?} is drawn twice"));
        }
    }
    match cells.iter().find(|(point, c)| uses.get(point) != Some(&(1 + usize::from(**c == '┼')))) {
        Some(cell) => Err(format!("{cell:?} belongs to no edge, or to too many")),
        None => Ok(edges),
    }
}

fn check(algorithm: &Algorithm, form: Form) -> Diagram {
    let diagram = Diagram::new(algorithm, form).unwrap();
    let picture = diagram.text(&Marks::default()).collect::<Vec<_>>().join("\n");
    assert_eq!(
        read_back(&diagram, algorithm),
        Ok(algorithm.graph.edges().collect()),
        "\n{picture}\n{}",
        algorithm.source.text
    );
    assert_eq!(diagram.figures[algorithm.graph.root as usize].y, 0, "the root is on top");
    diagram
}

#[test]
fn every_edge_of_a_random_graph_can_be_read_back() {
    for mut random in seeds(1_000) {
        let algorithm = Sketch::random(&mut random, 30, 5).algorithm().unwrap();
        [Form::Boxes, Form::Compact, Form::Bodies].into_iter().for_each(|form| drop(check(&algorithm, form)));
    }
}

#[test]
fn dense_and_unreachable_parts_can_be_read_back() {
    let all = (0..7).map(|tag| format!("skip@{tag}")).collect::<Vec<_>>().join(" | ");
    for graph in [format!("ini -> {all} -> {all} -> fin"), "ini -> fin; skip@1 -> skip@2 -> skip@1 | fin".into()] {
        let algorithm = Algorithm::of(&format!("algorithm a graph {{ {graph} }}"));
        [Form::Boxes, Form::Compact].into_iter().for_each(|form| drop(check(&algorithm, form)));
    }
}

#[test]
fn twelve_vertices_fit_a_small_screen() {
    let chain = (1..11).map(|tag| format!("skip@{tag} -> ")).collect::<String>();
    let mut all = vec![Algorithm::of(&format!("algorithm a graph {{ ini -> {chain} fin }}"))];
    let sources = crate::load::examples::ALL.iter().filter(|example| !crate::session::is_session(example.1));
    all.extend(sources.map(|example| Algorithm::of(example.1)));
    for algorithm in all {
        assert_eq!(check(&algorithm, Form::Compact).excess(), 0, "{}", algorithm.name);
    }
    // Random graphs have more long edges than written ones, and the most tangled need scrolling.
    let sketches =
        seeds(600).map(|mut random| Sketch::random(&mut random, 12, 5)).filter(|sketch| sketch.vertices.len() == 12);
    let sizes: Vec<Point> = sketches
        .map(|sketch| check(&sketch.algorithm().unwrap(), Form::Compact))
        .map(|diagram| (diagram.width, diagram.height))
        .collect();
    let fitting = sizes.iter().filter(|size| size.0 <= 80 && size.1 <= 24).count();
    assert!(sizes.len() > 30 && fitting * 100 >= sizes.len() * 85, "{fitting} of {sizes:?}");
}

#[test]
fn a_window_shows_the_same_cells_as_the_whole() {
    for mut random in seeds(60) {
        let diagram = Diagram::new(&Sketch::random(&mut random, 20, 5).algorithm().unwrap(), Form::Boxes).unwrap();
        let whole = diagram.paint((0, 0), (diagram.width, diagram.height), &Marks::default());
        let origin =
            (random.below(diagram.width as usize) as i32 - 3, random.below(diagram.height as usize) as i32 - 3);
        let window = diagram.paint(origin, (17, 9), &Marks::default());
        for (x, y) in (0..17).flat_map(|x| (0..9).map(move |y| (x, y))) {
            assert_eq!(window.cell((x, y)).owner, whole.cell((origin.0 + x, origin.1 + y)).owner);
        }
    }
}
