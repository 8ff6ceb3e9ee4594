//! What the property tests share: seeded random numbers and random proto-algorithms.

pub mod definitions;
mod processes;
pub mod programs;
mod random;
mod texts;

use std::sync::Arc;

pub use random::{Random, check, seeds};
pub use texts::texts_of_project;

use crate::algorithm::Algorithm;
use crate::syntax::Source;

/// A graph as data, so that a test can change it a little.
#[derive(Clone)]
pub struct Sketch {
    /// The first is the root.
    pub vertices: Vec<Vertex>,
    pub is_interactive: bool,
}

#[derive(Clone)]
pub struct Vertex {
    pub symbol: &'static str,
    /// Indexes of vertices. A predicate has its yes edge first.
    pub successors: Vec<usize>,
}

impl Vertex {
    pub fn new(symbol: &'static str, successors: Vec<usize>) -> Vertex {
        Vertex { symbol, successors }
    }

    pub fn is_predicate(&self) -> bool {
        PREDICATES.contains(&self.symbol)
    }

    /// For one more edge.
    fn has_room(&self) -> bool {
        if self.is_predicate() { self.successors.len() < 2 } else { !["fin", "outp"].contains(&self.symbol) }
    }
}

pub const OPERATIONS: [&str; 6] = ["up", "swap", "clear", "push", "skip", "risk"];
const PREDICATES: [&str; 3] = ["low", "same", "full"];

/// Small domains, so that state spaces close. `risk` faults for some data.
const INTERPRETATION: &str = "
input 0..2  output 0..2
state { a: 0..2, b: 0..2, xs: List<0..2> }
ini(x) { a := x }
op up { a := (a + 1) % 3 }
op swap { a, b := b, a }
op clear { b := 0; xs := [] }
op push { xs := take([a] ++ xs, 2) }
op risk { b := 2 / (a + b) }
pred low = a < 1
pred same = a == b
pred full = len(xs) == 2
fin = a
";

impl Sketch {
    /// A valid one of at most `most` vertices, which use the first `operations` operations.
    pub fn random(random: &mut Random, most: usize, operations: usize) -> Sketch {
        loop {
            let sketch = Sketch::attempt(random, most, operations);
            if sketch.algorithm().is_some() {
                return sketch;
            }
        }
    }

    /// It may break the rules of a graph.
    fn attempt(random: &mut Random, most: usize, operations: usize) -> Sketch {
        let size = 2 + random.below(most - 1);
        let mut sketch = Sketch { vertices: vec![Vertex::new("ini", vec![])], is_interactive: random.one_in(3) };
        sketch.add_vertices(random, size, operations);
        // An `inp` is reached from its `outp` alone.
        let targets: Vec<usize> = (1..size).filter(|&vertex| sketch.vertices[vertex].symbol != "inp").collect();
        sketch.reach_each(random, &targets);
        sketch.add_other_edges(random, &targets);
        sketch
    }

    fn add_vertices(&mut self, random: &mut Random, size: usize, operations: usize) {
        while self.vertices.len() < size {
            let next = self.vertices.len();
            let symbol = match random.below(10) {
                0 | 1 if self.is_interactive && next + 2 <= size => {
                    self.vertices.push(Vertex::new("outp", vec![next + 1]));
                    "inp"
                }
                2..=4 => random.of(&PREDICATES),
                kind if kind == 5 || next + 1 == size => "fin",
                _ => random.of(&OPERATIONS[..operations]),
            };
            self.vertices.push(Vertex::new(symbol, vec![]));
        }
    }

    /// Gives each target an edge from an earlier vertex, mostly from one that has none yet.
    fn reach_each(&mut self, random: &mut Random, targets: &[usize]) {
        for &target in targets {
            let earlier: Vec<usize> = (0..target).filter(|&from| self.vertices[from].has_room()).collect();
            let unused = earlier.iter().copied().find(|&from| self.vertices[from].successors.is_empty());
            let from = unused.filter(|_| !random.one_in(4)).unwrap_or(random.of(&earlier));
            self.vertices[from].successors.push(target);
        }
    }

    /// Those that vertices still lack, and now and then one more.
    fn add_other_edges(&mut self, random: &mut Random, targets: &[usize]) {
        for from in 0..self.vertices.len() {
            for _ in 0..8 {
                let to = random.of(targets);
                let vertex = &self.vertices[from];
                let needed = if vertex.is_predicate() { 2 } else { 1 };
                let is_wanted = vertex.successors.len() < needed || random.one_in(30);
                let closes_a_ring = vertex.is_predicate() && to <= from && self.vertices[to].is_predicate();
                if is_wanted && vertex.has_room() && !closes_a_ring && !vertex.successors.contains(&to) {
                    self.vertices[from].successors.push(to);
                }
            }
        }
    }

    pub fn text(&self) -> String {
        let name = |vertex: usize| format!("{}@{vertex}", self.vertices[vertex].symbol);
        let mut text = format!("algorithm sketch{INTERPRETATION}");
        text += if self.is_interactive { "outp = b\ninp(x) { a := x }\ngraph {\n" } else { "graph {\n" };
        for (from, vertex) in self.vertices.iter().enumerate() {
            for (index, &to) in vertex.successors.iter().enumerate() {
                let arrow = match index {
                    _ if !vertex.is_predicate() => "->",
                    0 => "-yes->",
                    _ => "-no->",
                };
                text += &format!("  {} {arrow} {}\n", name(from), name(to));
            }
        }
        text + "}\n"
    }

    /// `None` if it is not valid.
    pub fn algorithm(&self) -> Option<Arc<Algorithm>> {
        Algorithm::new(Source::new("sketch.palg", self.text()), &[]).ok()
    }
}
