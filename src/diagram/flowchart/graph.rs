//! A graph drawn as a program is, for a window in which its options or its bodies do not fit side by side.

use super::plan::{Content, Edge, Node, NodeId, Plan};
use super::{draw, nest, text};
use crate::algorithm::{Algorithm, Graph, VertexId};
use crate::diagram::layout::cost::crossings;
use crate::diagram::{Diagram, Figure, Form, Room, Style, chart};
use crate::sort::Sort;

/// No window has room for more.
const MOST_VERTICES: usize = 60;
const WIDEST_CAPTION: i32 = 3;

/// The columns for a name with its body in one row, as they are tried.
const ROW_WIDTHS: [i32; 5] = [40, 34, 30, 27, 24];

/// `None` if it does not fit, or if its edges do not nest.
pub fn stacked_graph(algorithm: &Algorithm, style: Style, room: Room) -> Option<Diagram> {
    let graph = &algorithm.graph;
    let has_long_rows = style.form == Form::CompactBodies;
    if graph.len() > MOST_VERTICES {
        return None;
    }
    let order = in_order(graph)?;
    let plan = plan(graph, &order)?;
    let items = nest::items(&plan);
    let attempt = |width: i32, aim: i32| {
        let figure = |&vertex: &VertexId| {
            let mut figure = Figure::of_vertex(algorithm, vertex, style.form);
            if has_long_rows {
                let row = text::cut(&figure.text[0], width);
                figure = Figure::new(figure.subject, figure.vertices, figure.role, vec![row], style.form);
            }
            figure.with_room_for(style.counts)
        };
        draw::draw(&plan, &items, order.iter().map(figure).collect(), aim, WIDEST_CAPTION)
    };
    let widths = if has_long_rows { &ROW_WIDTHS[..] } else { &ROW_WIDTHS[..1] };
    // An aim counts on each figure being on the main line. Listed options are not, so they may fit though they miss it.
    let aims = [room.width, room.width.saturating_mul(3) / 2];
    let mut attempts =
        widths.iter().flat_map(|&width| aims.map(|aim| (width, aim))).map(|(width, aim)| attempt(width, aim));
    let mut diagram = attempts.find(|diagram| diagram.fits(room) && crossings(diagram) == 0)?;
    diagram.figures.order_by(|figure| figure.vertices.start);
    for line in &mut diagram.lines {
        (line.from, line.to) = (order[line.from as usize], order[line.to as usize]);
    }
    Some(diagram)
}

/// The length of the path from a vertex to the end of the run, if it has no fork and no other way in. Such a *tail* is
/// drawn beside the vertex before it, as a `return` is.
fn tail_length(graph: &Graph, mut vertex: VertexId) -> Option<usize> {
    for length in 1..=graph.len() {
        if graph.edges().filter(|edge| edge.to == vertex).count() > 1 {
            return None;
        }
        match graph[vertex].successors[..] {
            [] => return Some(length),
            [next] => vertex = next,
            _ => return None,
        }
    }
    None
}

fn reaches(graph: &Graph, from: VertexId, goal: VertexId) -> bool {
    let mut seen = vec![false; graph.len()];
    let mut waiting = vec![from];
    while let Some(vertex) = waiting.pop() {
        if !std::mem::replace(&mut seen[vertex as usize], true) {
            waiting.extend(&graph[vertex].successors);
        }
    }
    seen[goal as usize]
}

/// In reverse postorder, with tails first, and what else leaves a cycle after that cycle.
/// `None` if a vertex cannot be reached.
fn in_order(graph: &Graph) -> Option<Vec<VertexId>> {
    fn visit(graph: &Graph, vertex: VertexId, seen: &mut [bool], order: &mut Vec<VertexId>) {
        if std::mem::replace(&mut seen[vertex as usize], true) {
            return;
        }
        let mut successors: Vec<VertexId> = graph[vertex].successors.iter().rev().copied().collect();
        successors.sort_by_cached_key(|&next| (tail_length(graph, next).is_some(), reaches(graph, next, vertex)));
        successors.into_iter().for_each(|next| visit(graph, next, seen, order));
        order.push(vertex);
    }
    let mut order = vec![];
    visit(graph, graph.root, &mut vec![false; graph.len()], &mut order);
    order.reverse();
    (order.len() == graph.len()).then_some(order)
}

/// `None` if an edge enters a loop past its head.
fn plan(graph: &Graph, order: &[VertexId]) -> Option<Plan> {
    let node_of = |vertex| order.iter().position(|&other| other == vertex).expect("the order has every vertex");
    let node = |(id, &vertex): (NodeId, &VertexId)| {
        let tails: Vec<usize> = graph[vertex].successors.iter().filter_map(|&next| tail_length(graph, next)).collect();
        let has_one_way_on = !tails.is_empty() && graph[vertex].successors.len() <= tails.len() + 1;
        let end = if has_one_way_on { id + 1 + tails.iter().sum::<usize>() } else { order.len() };
        let mut node = Node { end, ..Node::new(id, Content::Statement, vertex..vertex + 1) };
        for edge in chart::edges_from(graph, vertex) {
            node.add_edge(Edge { to: node_of(edge.to), caption: edge.caption.map(String::from) });
        }
        node
    };
    let mut plan = Plan { nodes: order.iter().enumerate().map(node).collect() };
    let predecessors = plan.predecessors();
    // Inner loops come first, so that an outer one can be made to cover them.
    for head in (0..order.len()).rev() {
        let Some(&last) = predecessors[head].last().filter(|&&last| last >= head) else { continue };
        let mut end = plan.nodes[head..=last].iter().flat_map(|node| &node.loop_ends).fold(last + 1, |a, &b| a.max(b));
        let is_own_tail = |node: NodeId| tail_length(graph, order[node]).is_some() && predecessors[node][0] >= head;
        while end < order.len() && is_own_tail(end) {
            end += 1;
        }
        if predecessors[head + 1..end].iter().flatten().any(|&from| from < head) {
            return None;
        }
        plan.nodes[head].loop_ends.push(end);
    }
    Some(plan)
}
