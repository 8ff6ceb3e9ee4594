//! Comparison against the definitions, on random pairs of algorithms that are nearly the same.

mod duel;
mod evidence;
mod naive;
mod programs;
mod results;
mod verdicts;

use super::{Algorithms, Answer, Comparison, Options, Relation, Sides, compare};
use crate::analysis::Budget;
use crate::testing::{OPERATIONS, Random, Sketch, Vertex};

/// All but `risk`, as a fault ends a comparison.
const TOTAL_OPERATIONS: usize = OPERATIONS.len() - 1;

const STEPWISE: [Relation; 4] = [
    Relation::AlgorithmicallyEquivalent,
    Relation::AlgorithmicallySimulated,
    Relation::ComputationallyEquivalent,
    Relation::ComputationallySimulated,
];

#[derive(Clone, Copy)]
enum Change {
    OtherOperation,
    ReverseEdges,
    Redirect,
    AddEdge,
    CopyTarget,
    InsertSkip,
    InsertPredicate,
}

/// The same with one small change, which may or may not matter.
fn near_copy(original: &Sketch, random: &mut Random) -> Sketch {
    use Change::*;
    loop {
        let mut copy = original.clone();
        let new = original.vertices.len();
        let vertex = &mut copy.vertices[random.below(new)];
        let other = random.below(new);
        let edge = random.below(vertex.successors.len().max(1));
        let change =
            random.of(&[OtherOperation, ReverseEdges, Redirect, AddEdge, CopyTarget, InsertSkip, InsertPredicate]);
        let Some(&target) = vertex.successors.get(edge) else { continue };
        let copy_of_target = original.vertices[target].clone();
        match change {
            OtherOperation if !OPERATIONS.contains(&vertex.symbol) => continue,
            OtherOperation => vertex.symbol = random.of(&OPERATIONS[..TOTAL_OPERATIONS]),
            ReverseEdges => vertex.successors.reverse(),
            Redirect => vertex.successors[edge] = other,
            AddEdge if vertex.is_predicate() => continue,
            AddEdge => vertex.successors.push(other),
            CopyTarget => {
                vertex.successors[edge] = new;
                copy.vertices.push(copy_of_target);
            }
            InsertSkip => {
                vertex.successors[edge] = new;
                copy.vertices.push(Vertex::new("skip", vec![target]));
            }
            InsertPredicate => {
                vertex.successors[edge] = new;
                copy.vertices.extend([Vertex::new("low", vec![target, new + 1]), copy_of_target]);
            }
        }
        if copy.algorithm().is_some() {
            return copy;
        }
    }
}

/// From a sketch of at most `most` vertices.
fn random_pair(random: &mut Random, most: usize) -> Algorithms {
    let original = Sketch::random(random, most, TOTAL_OPERATIONS);
    let first = near_copy(&original, random);
    let second = if random.one_in(3) { near_copy(&original, random) } else { original };
    let sketches = if random.one_in(2) { Sides { a: first, b: second } } else { Sides { a: second, b: first } };
    sketches.map(|sketch| sketch.algorithm().unwrap())
}

fn budget() -> Budget {
    Budget::new(&Default::default())
}

fn compared(pair: &Algorithms, options: Options) -> Comparison {
    compare(pair, &options, &budget()).unwrap()
}

fn says_yes(comparison: &Comparison, relation: Relation) -> bool {
    match comparison.verdicts[relation].answer {
        Answer::Yes => true,
        Answer::No => false,
        Answer::Unknown => panic!("the budget suffices to decide {relation:?}"),
    }
}

fn texts(pair: &Algorithms) -> String {
    format!("{}\n{}", pair.a.source.text, pair.b.source.text)
}
