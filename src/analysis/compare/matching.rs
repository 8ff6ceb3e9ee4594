//! Isomorphism of coloured graphs with labelled edges. Renamings, the paper's isomorphisms and `--any-map` for
//! equivalence are all instances.
//!
//! Both graphs go in one partition, which is refined until nodes of one block have the same kinds of neighbours. A
//! block with more nodes of one graph than of the other shows that there is none. Where a block stays large, a pair
//! is guessed and refinement goes on; a guess that fails is undone.

use super::super::Cut;
use super::partition::Partition;
use crate::interrupt::Interrupt;

/// Edges looked at before the search gives up.
const MOST_WORK: u64 = 400_000_000;

#[derive(Default)]
pub struct Structure {
    colours: Vec<u32>,
    /// Source, target and label.
    edges: Vec<(u32, u32, u32)>,
}

impl Structure {
    pub fn node(&mut self, colour: u32) -> u32 {
        self.colours.push(colour);
        self.colours.len() as u32 - 1
    }

    pub fn edge(&mut self, from: u32, to: u32, label: u32) {
        self.edges.push((from, to, label));
    }

    pub fn size(&self) -> usize {
        self.colours.len() + self.edges.len()
    }
}

pub struct Matching {
    /// For each node of the first, its node in the second.
    pub images: Vec<u32>,
    /// The nodes before this one have the same image in every isomorphism.
    pub forced: u32,
}

struct Search<'a> {
    border: u32,
    /// Each node's edges in both directions, as the neighbour and twice the label plus the direction.
    starts: Vec<u32>,
    neighbours: Vec<(u32, u32)>,
    partition: Partition,
    sums: Vec<u64>,
    work: u64,
    interrupt: &'a Interrupt,
}

impl Search<'_> {
    fn is_balanced(&self, block: u32) -> bool {
        let members = self.partition.members(block);
        members.iter().filter(|&&node| node < self.border).count() * 2 == members.len()
    }

    /// Refines with respect to the blocks from `next` on. `false` means that some block is out of balance.
    fn refine(&mut self, mut next: u32) -> Result<bool, Cut> {
        let mut touched = vec![];
        while (next as usize) < self.partition.blocks.len() {
            if !self.is_balanced(next) {
                return Ok(false);
            } else if self.interrupt.is_raised() {
                return Err(Cut::Interrupted);
            } else if self.work > MOST_WORK {
                return Err(Cut::Steps);
            }
            for &member in self.partition.members(next) {
                for &(neighbour, label) in
                    &self.neighbours[self.starts[member as usize] as usize..self.starts[member as usize + 1] as usize]
                {
                    touched.extend((self.sums[neighbour as usize] == 0).then_some(neighbour));
                    // A sum stands for a multiset of labels. A collision only refines less, and the result is checked.
                    let spread = crate::seed::pick(0, label.into(), 1 << 31) as u64 + 1;
                    self.sums[neighbour as usize] += spread;
                    self.work += 1;
                }
            }
            let mut keyed: Vec<(u64, u32)> =
                touched.drain(..).map(|node| (std::mem::take(&mut self.sums[node as usize]), node)).collect();
            keyed.sort_unstable();
            for group in keyed.chunk_by(|a, b| a.0 == b.0) {
                group.iter().for_each(|&(_, node)| self.partition.mark(node));
                self.partition.split();
            }
            (next, self.work) = (next + 1, self.work + 1);
        }
        Ok(true)
    }

    fn alike(&self, node: u32) -> &[u32] {
        self.partition.members(self.partition.block_of[node as usize])
    }

    /// The first node from `start` whose image is not settled.
    fn undecided(&self, start: u32) -> Option<u32> {
        (start..self.border).find(|&node| self.alike(node).len() > 2)
    }
}

struct Guess {
    node: u32,
    blocks: usize,
    first: u32,
    /// Listed only once the first has failed.
    others: Option<Vec<u32>>,
}

pub fn isomorphism([a, mut b]: [Structure; 2], interrupt: &Interrupt) -> Result<Option<Matching>, Cut> {
    if a.colours.len() != b.colours.len() || a.edges.len() != b.edges.len() {
        return Ok(None);
    }
    let (border, colours) = (a.colours.len() as u32, [&a.colours[..], &b.colours].concat());
    let ends = || {
        let edges =
            a.edges.iter().copied().chain(b.edges.iter().map(|&(from, to, label)| (from + border, to + border, label)));
        edges.flat_map(|(from, to, label)| [(from, to, 2 * label), (to, from, 2 * label + 1)])
    };
    let mut starts = vec![0u32; colours.len() + 2];
    ends().for_each(|end| starts[end.0 as usize + 2] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let mut neighbours = vec![(0, 0); 4 * a.edges.len()];
    for (node, neighbour, label) in ends() {
        neighbours[starts[node as usize + 1] as usize] = (neighbour, label);
        starts[node as usize + 1] += 1;
    }
    b.edges.sort_unstable();
    let mut search = Search {
        border,
        starts,
        neighbours,
        partition: Partition::new(&colours),
        sums: vec![0; colours.len()],
        work: 0,
        interrupt,
    };
    let mut fits = search.refine(0)?;
    let (forced, mut guesses) = (search.undecided(0).unwrap_or(border), Vec::<Guess>::new());
    loop {
        let (node, image) = match search.undecided(guesses.last().map_or(0, |guess| guess.node)).filter(|_| fits) {
            Some(node) => {
                // Its namesake first, so that the identity is found when it works.
                let is_alike = |other: &u32| {
                    search.partition.block_of[*other as usize] == search.partition.block_of[node as usize]
                };
                let first = Some(node + border)
                    .filter(is_alike)
                    .or_else(|| search.alike(node).iter().rev().copied().find(|&other| other >= border));
                guesses.push(Guess {
                    node,
                    blocks: search.partition.blocks.len(),
                    first: first.unwrap_or(node),
                    others: None,
                });
                (node, first.unwrap_or(node))
            }
            None => {
                if fits {
                    let images: Vec<u32> =
                        (0..border).map(|node| search.alike(node).iter().sum::<u32>() - node - border).collect();
                    let mut moved: Vec<_> = a
                        .edges
                        .iter()
                        .map(|&(from, to, label)| (images[from as usize], images[to as usize], label))
                        .collect();
                    moved.sort_unstable();
                    if moved == b.edges {
                        return Ok(Some(Matching { images, forced }));
                    }
                }
                loop {
                    let Some(guess) = guesses.last_mut() else { return Ok(None) };
                    search.partition.merge_back(guess.blocks);
                    search.work += search.alike(guess.node).len() as u64;
                    let others = || {
                        search
                            .alike(guess.node)
                            .iter()
                            .copied()
                            .filter(|&other| other >= border && other != guess.first)
                            .collect()
                    };
                    match guess.others.get_or_insert_with(others).pop() {
                        Some(image) => break (guess.node, image),
                        None => drop(guesses.pop()),
                    }
                }
            }
        };
        search.partition.mark(node);
        search.partition.mark(image);
        let new = search.partition.split();
        fits = search.refine(new.start)?;
    }
}
