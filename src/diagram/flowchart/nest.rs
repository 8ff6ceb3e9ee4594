//! The nodes of a plan as a tree: sequences of items, with loops and arms within them.

use std::ops::Range;

use super::plan::{NodeId, Plan};
use crate::sort::Sort;
use crate::stack;

pub struct Item {
    /// The only one of its nodes that edges from outside lead to.
    pub first: NodeId,
    pub kind: Kind,
    /// Where edges that leave it lead, in order.
    pub targets: Vec<NodeId>,
}

pub enum Kind {
    /// The first node, with an arm for each of its edges.
    Node(Vec<Arm>),
    Loop(Vec<Item>),
}

/// An edge, and the nodes of its statement that can only be reached by it.
pub struct Arm {
    pub items: Vec<Item>,
    /// As for an item. If it has no items, that is where the edge leads.
    pub targets: Vec<NodeId>,
}

pub fn items(plan: &Plan) -> Vec<Item> {
    Nester { plan, predecessors: plan.predecessors() }.sequence(0..plan.nodes.len(), 0)
}

struct Nester<'a> {
    plan: &'a Plan,
    predecessors: Vec<Vec<NodeId>>,
}

fn in_order(targets: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
    let mut targets: Vec<NodeId> = targets.collect();
    targets.order();
    targets.dedup();
    targets
}

fn targets_outside(items: &[Item], nodes: &Range<NodeId>) -> Vec<NodeId> {
    in_order(items.iter().flat_map(|item| &item.targets).copied().filter(|target| !nodes.contains(target)))
}

impl Nester<'_> {
    /// The first node is the head of `open_loops` loops that are around the sequence.
    fn sequence(&self, nodes: Range<NodeId>, mut open_loops: usize) -> Vec<Item> {
        let mut items = vec![];
        let mut first = nodes.start;
        while first < nodes.end {
            let (item, end) = stack::with_room(1, || self.item(first..nodes.end, open_loops));
            items.push(item);
            first = end;
            open_loops = 0;
        }
        items
    }

    /// The item that these nodes start with, and the first node after it.
    fn item(&self, nodes: Range<NodeId>, open_loops: usize) -> (Item, NodeId) {
        let first = nodes.start;
        for (index, &end) in self.plan.nodes[first].loop_ends.iter().enumerate().skip(open_loops) {
            let within = first..end;
            if self.predecessors[first].iter().any(|from| within.contains(from)) {
                let body = self.sequence(within.clone(), index + 1);
                return (Item { first, targets: targets_outside(&body, &within), kind: Kind::Loop(body) }, end);
            }
        }
        let (arms, end) = self.arms(first, nodes.end.min(self.plan.nodes[first].end));
        let targets = in_order(arms.iter().flat_map(|arm| &arm.targets).copied());
        (Item { first, kind: Kind::Node(arms), targets }, end)
    }

    /// They end before `limit`. Also gives the first node after them.
    fn arms(&self, fork: NodeId, limit: NodeId) -> (Vec<Arm>, NodeId) {
        let edges = &self.plan.nodes[fork].edges;
        let mut arms: Vec<Arm> = edges.iter().map(|edge| Arm { items: vec![], targets: vec![edge.to] }).collect();
        let mut start = fork + 1;
        while edges.len() > 1 && start < limit && self.earlier_predecessors(start) == [fork] {
            let is_entered_from_outside =
                |&node: &NodeId| self.earlier_predecessors(node).first().is_some_and(|&from| from < start);
            let nodes = start..(start + 1..limit).find(is_entered_from_outside).unwrap_or(limit);
            let index = edges.iter().position(|edge| edge.to == start).expect("the fork is its predecessor");
            let items = self.sequence(nodes.clone(), 0);
            arms[index] = Arm { targets: targets_outside(&items, &nodes), items };
            start = nodes.end;
        }
        (arms, start)
    }

    fn earlier_predecessors(&self, node: NodeId) -> &[NodeId] {
        let all = &self.predecessors[node];
        &all[..all.partition_point(|&from| from < node)]
    }
}
