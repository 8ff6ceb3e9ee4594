//! The graph for Graphviz. Each `proc` is a cluster.

use crate::algorithm::{Algorithm, Form, VertexId};
use crate::diagram::chart::{self, Edge};
use crate::interpretation::Role;

pub fn dot(algorithm: &Algorithm) -> Vec<String> {
    let graph = &algorithm.graph;
    // Only in a graph does a name tell its vertex.
    let node = |vertex: VertexId| {
        if algorithm.form() == Form::Graph { quoted(&graph[vertex].name) } else { format!("v{vertex}") }
    };
    let mut lines = vec![format!("digraph {} {{", quoted(&algorithm.name))];
    for (number, routine) in chart::routines(algorithm).into_iter().enumerate() {
        let nodes = routine.vertices.map(|vertex| {
            format!(
                "  {} [label={}, shape={}];",
                node(vertex),
                quoted(&graph[vertex].name),
                shape(chart::shape(&graph[vertex]))
            )
        });
        let Some(heading) = &routine.heading else {
            lines.extend(nodes);
            continue;
        };
        lines.push(format!("  subgraph cluster_{number} {{"));
        lines.push(format!("    label={};", quoted(heading)));
        lines.extend(nodes.map(|line| format!("  {line}")));
        lines.push("  }".into());
    }
    for Edge { from, to, caption } in chart::edges(graph) {
        let label = caption.map_or(String::new(), |text| format!(" [label={}]", quoted(text)));
        lines.push(format!("  {} -> {}{label};", node(from), node(to)));
    }
    lines.push("}".into());
    lines
}

fn shape(role: Role) -> &'static str {
    match role {
        Role::Ini => "box, style=rounded",
        Role::Fin => "box, style=rounded, peripheries=2",
        Role::Operation => "box",
        Role::Predicate => "diamond",
        Role::Inp | Role::Outp => "parallelogram",
    }
}

/// A label has escapes such as `\n`, and entities such as `&lt;`.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
