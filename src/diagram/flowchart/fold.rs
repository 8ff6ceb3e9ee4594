//! Folds the far parts of a plan. A stretch of statements becomes one node, which has the edges that entered or left it.

use std::ops::Range;

use super::plan::{Content, Edge, Node, NodeId, Plan};

impl Plan {
    /// The nodes, from the nearest to `focus` to the farthest. The rest of a loop is nearer than what is outside it.
    pub fn by_nearness(&self, focus: NodeId) -> Vec<NodeId> {
        let loops_at = |head: NodeId| self.nodes[head].loop_ends.iter().map(move |&end| head..end);
        let around: Vec<Range<NodeId>> =
            (0..=focus).flat_map(loops_at).filter(|nodes| nodes.contains(&focus)).collect();
        let mut order: Vec<NodeId> = (0..self.nodes.len()).collect();
        order.sort_by_cached_key(|node| {
            let loops_left = around.len() - around.partition_point(|nodes| nodes.contains(node));
            // What is to come matters more than what has been.
            (loops_left, if *node < focus { 2 * (focus - node) } else { node - focus })
        });
        order
    }

    /// It keeps these nodes, the first, and the heads of the statements that they are in.
    pub fn folded(&self, kept: impl Iterator<Item = NodeId>) -> Plan {
        let stretches = self.stretches(&self.with_heads(kept));
        let id_of = |node: NodeId| stretches.partition_point(|stretch| stretch.end <= node);
        let fold = |(id, stretch): (NodeId, &Range<NodeId>)| {
            let nodes = &self.nodes[stretch.clone()];
            let vertices = nodes[0].vertices.start..nodes[nodes.len() - 1].vertices.end;
            let edges = nodes.iter().flat_map(|node| &node.edges);
            if let [only] = nodes {
                let mut node = Node::new(id, only.content.clone(), vertices);
                node.end = id_of(only.end);
                node.loop_ends = only.loop_ends.iter().map(|&end| id_of(end)).collect();
                edges.for_each(|edge| node.add_edge(Edge { to: id_of(edge.to), caption: edge.caption.clone() }));
                return node;
            }
            let mut node = Node::new(id, Content::Fold(nodes.len()), vertices);
            for edge in edges.filter(|edge| !stretch.contains(&edge.to)) {
                node.add_edge(Edge { to: id_of(edge.to), caption: None });
            }
            node
        };
        Plan { nodes: stretches.iter().enumerate().map(fold).collect() }
    }

    /// For each node, whether it is kept or has one that is within it.
    fn with_heads(&self, kept: impl Iterator<Item = NodeId>) -> Vec<bool> {
        let mut is_shown = vec![false; self.nodes.len()];
        kept.chain([0]).for_each(|node| is_shown[node] = true);
        let mut next_shown = self.nodes.len();
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if is_shown[id] || next_shown < node.outermost_end() {
                is_shown[id] = true;
                next_shown = id;
            }
        }
        is_shown
    }

    /// A node that is shown is a stretch of its own. The others are entered at their first node, or are arms of one fork.
    fn stretches(&self, is_shown: &[bool]) -> Vec<Range<NodeId>> {
        let mut is_start = vec![false; self.nodes.len() + 1];
        for (id, node) in self.nodes.iter().enumerate().filter(|&(id, _)| is_shown[id]) {
            [id, id + 1, node.end].iter().chain(&node.loop_ends).for_each(|&start| is_start[start] = true);
        }
        let predecessors = self.predecessors();
        let mut stretches: Vec<Range<NodeId>> = vec![];
        for (id, from) in predecessors.iter().enumerate() {
            let goes_on = |stretch: &&mut Range<NodeId>| {
                let is_sibling = |from: &NodeId| {
                    self.nodes[*from].edges.len() > 2 && predecessors[stretch.start].first() == Some(from)
                };
                !is_start[id] && from.iter().all(|from| *from >= stretch.start || is_sibling(from))
            };
            match stretches.last_mut().filter(goes_on) {
                Some(stretch) => stretch.end += 1,
                None => stretches.push(id..id + 1),
            }
        }
        stretches
    }
}
