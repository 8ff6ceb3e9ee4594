//! How likely `draw` is to give each option of a step: each pick in turn, evenly among those that lead to an option.

use std::collections::HashMap;

use dashu_ratio::RBig;

use super::ways::{Tried, Way, Ways, try_picks};
use super::{Interrupted, State};
use crate::algorithm::Algorithm;
use crate::interpretation::{Candidates, Machine, Pick};
use crate::value::Value;

/// Options that follow each other, and are equally likely.
#[derive(Debug, PartialEq)]
pub struct Share {
    pub options: usize,
    pub each: RBig,
    pub faults: bool,
}

/// A pick, in the tree of all picks of a step.
#[derive(Clone, Copy, PartialEq)]
struct Edge {
    /// The index of the node where it is made.
    from: usize,
    /// How many of the candidates are this one.
    weight: u64,
}

/// A fork, or the root, which has one edge for the start of the step.
struct Node {
    edge: Option<Edge>,
    /// Of its picks that lead to an option.
    total: u64,
}

/// A node on the way that is being tried.
struct OpenNode {
    index: usize,
    /// For a list, how often it holds each element.
    weights: Option<HashMap<Value, u64>>,
}

/// Ways that follow each other and are alike.
#[derive(Clone, Copy, PartialEq)]
struct Leaf {
    edge: Edge,
    options: usize,
    faults: bool,
}

struct PickTree {
    /// Each comes after the one that leads to it.
    nodes: Vec<Node>,
    open: Vec<OpenNode>,
}

impl PickTree {
    /// The last of `picks`. The forks beyond it are done with, and are dropped if they gave no option.
    fn edge_of(&mut self, picks: &[Pick]) -> Edge {
        while self.open.len() > picks.len() + 1 {
            self.open.pop();
            self.nodes.pop_if(|node| node.total == 0);
        }
        let OpenNode { index, weights } = self.open.last().expect("the root stays open");
        let weight = weights.as_ref().zip(picks.last()).map_or(1, |(weights, pick)| weights[&pick.value]);
        Edge { from: *index, weight }
    }

    fn open(&mut self, edge: Edge, candidates: &Candidates) {
        let weights = match candidates {
            Candidates::Range { .. } => None,
            Candidates::List(list) => Some(list.elements().fold(HashMap::new(), |mut weights, element| {
                *weights.entry(element).or_default() += 1;
                weights
            })),
        };
        self.open.push(OpenNode { index: self.nodes.len(), weights });
        self.nodes.push(Node { edge: Some(edge), total: 0 });
    }

    /// Notes that `edge` leads to an option, and so do the picks before it.
    fn count(&mut self, edge: Edge) {
        let mut uncounted = Some(edge);
        while let Some(Edge { from, weight }) = uncounted {
            let node = &mut self.nodes[from];
            uncounted = node.edge.filter(|_| node.total == 0);
            node.total += weight;
        }
    }

    fn shares(&self, leaves: &[(Leaf, usize)]) -> Vec<Share> {
        // For each node, the chance of one of its candidates.
        let mut units: Vec<RBig> = vec![];
        for Node { edge, total } in self.nodes.iter().take_while(|node| node.total > 0) {
            let arriving = edge.map_or(RBig::ONE, |edge| &units[edge.from] * RBig::from(edge.weight));
            units.push(arriving / RBig::from(*total));
        }
        let share = |&(Leaf { edge, options, faults }, ways): &(Leaf, usize)| Share {
            options: options * ways,
            each: &units[edge.from] * RBig::from_parts(edge.weight.into(), options.into()),
            faults,
        };
        leaves.iter().map(share).collect()
    }
}

/// The options of a state that has a step, in the order of `options`. Their chances sum to 1 unless there are none. A
/// step that takes an input counts as one option. The machine holds the data of the state, and is left as it was.
pub fn chances(algorithm: &Algorithm, state: &State, machine: &mut Machine) -> Result<Vec<Share>, Interrupted> {
    let successors = algorithm.graph[state.control.vertex].successors.len();
    let mut tree =
        PickTree { nodes: vec![Node { edge: None, total: 0 }], open: vec![OpenNode { index: 0, weights: None }] };
    let mut leaves: Vec<(Leaf, usize)> = vec![];
    let mut ways = Ways::starting_with(&[]);
    loop {
        let way = ways.next(|picks| {
            let tried = try_picks(algorithm, state, machine, picks)?;
            if let Tried::Fork(fork) = &tried {
                let edge = tree.edge_of(picks);
                tree.open(edge, &fork.candidates);
            }
            Ok(tried)
        })?;
        machine.undo();
        let Some(way) = way else { return Ok(tree.shares(&leaves)) };
        let leaf = Leaf {
            edge: tree.edge_of(ways.picks()),
            options: if matches!(way, Way::Successors) { successors } else { 1 },
            faults: matches!(way, Way::Fault(_)),
        };
        tree.count(leaf.edge);
        match leaves.last_mut() {
            Some((last, ways)) if *last == leaf => *ways += 1,
            _ => leaves.push((leaf, 1)),
        }
    }
}
