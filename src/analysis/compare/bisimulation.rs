//! Bisimilarity in O(m log n), after Paige and Tarjan, *Three partition refinement algorithms* (1987).
//!
//! Blocks are grouped into compounds, with respect to which the partition is already stable. A block that is at most
//! half of its compound is taken out, and each other block is split three ways: the states that step only into it,
//! only into the rest of the compound, or into both. A count for each state and compound tells the first from the
//! third without a look at the rest. On a chain, each round splits off one state and costs one edge.

use std::collections::VecDeque;

use super::super::Cut;
use super::partition::Partition;
use super::system::System;
use crate::interrupt::Interrupt;

const NONE: u32 = u32::MAX;

/// States of one colour must either all have successors or all have none.
pub fn bisimilarity(system: &System, colours: &[u32], interrupt: &Interrupt) -> Result<Partition, Cut> {
    let mut partition = Partition::new(colours);
    let size = system.len() as usize;
    // For each state, the edges into it: their source, and the counter that they are counted in.
    let mut starts = vec![0u32; size + 2];
    (0..system.len()).flat_map(|from| system.successors(from)).for_each(|&to| starts[to as usize + 2] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let mut incoming = vec![(0, 0); starts[size + 1] as usize];
    for from in 0..system.len() {
        for &to in system.successors(from) {
            incoming[starts[to as usize + 1] as usize] = (from, from);
            starts[to as usize + 1] += 1;
        }
    }
    let mut counters: Vec<u32> = (0..system.len()).map(|from| system.successors(from).len() as u32).collect();
    let (mut free, mut new_counter, mut sources) = (vec![], vec![NONE; size], vec![]);
    // A compound is a range of the partition's elements, and a flag for being in the queue.
    let mut compounds = vec![(0, size as u32, true)];
    let (mut compound_of, mut queue) =
        (vec![0u32; partition.blocks.len()], VecDeque::from_iter((size > 0).then_some(0u32)));
    while let Some(compound) = queue.pop_front() {
        if interrupt.is_raised() {
            return Err(Cut::Interrupted);
        }
        let (start, end, _) = compounds[compound as usize];
        let (first, last) = (partition.block_at(start), partition.block_at(end - 1));
        if first == last {
            compounds[compound as usize].2 = false;
            continue;
        }
        let splitter = if partition.members(first).len() <= partition.members(last).len() { first } else { last };
        let block = partition.blocks[splitter as usize];
        compounds[compound as usize] =
            if splitter == first { (block.end, end, true) } else { (start, block.start, true) };
        queue.push_front(compound);
        compound_of[splitter as usize] = compounds.len() as u32;
        compounds.push((block.start, block.end, false));
        for &member in partition.members(splitter) {
            for (from, counter) in &mut incoming[starts[member as usize] as usize..starts[member as usize + 1] as usize]
            {
                if new_counter[*from as usize] == NONE {
                    sources.push((*from, *counter));
                    new_counter[*from as usize] = free.pop().unwrap_or_else(|| {
                        counters.push(0);
                        counters.len() as u32 - 1
                    });
                }
                counters[*counter as usize] -= 1;
                *counter = new_counter[*from as usize];
                counters[*counter as usize] += 1;
            }
        }
        for only_into_splitter in [false, true] {
            sources
                .iter()
                .filter(|source| !only_into_splitter || counters[source.1 as usize] == 0)
                .for_each(|source| partition.mark(source.0));
            for new in partition.split() {
                let compound = compound_of[partition.blocks[new as usize].parent as usize];
                compound_of.push(compound);
                if !std::mem::replace(&mut compounds[compound as usize].2, true) {
                    queue.push_back(compound);
                }
            }
        }
        for (from, old) in sources.drain(..) {
            new_counter[from as usize] = NONE;
            free.extend((counters[old as usize] == 0).then_some(old));
        }
    }
    Ok(partition)
}
