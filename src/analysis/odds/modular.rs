//! Sparse Gaussian elimination modulo a prime. Pivots are on the diagonal, and the next is the one that can add the
//! fewest entries, which is Markowitz's rule. So a chain of states is solved in linear time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::Inexact;
use super::work::Work;

/// A matrix as a lower and an upper triangle, in the order of its pivots.
pub struct Factors {
    pub prime: u32,
    pivots: Vec<Pivot>,
    entries: usize,
}

struct Pivot {
    index: usize,
    inverse: u32,
    /// The rest of its row, divided by it.
    row: Vec<Term>,
    /// The rest of its column.
    column: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Term {
    index: u32,
    value: u32,
}

/// The part of a matrix that is left.
struct Remaining {
    /// Empty once eliminated. Until then it has an entry on the diagonal.
    rows: Vec<HashMap<u32, u32>>,
    /// For each column, the rows that have or had an entry in it.
    columns: Vec<Vec<u32>>,
    heights: Vec<usize>,
    /// All that there have been.
    entries: usize,
}

const UNITS_A_PIVOT: usize = 500;
const UNITS_A_TERM: usize = 60;
const UNITS_AN_UPDATE: usize = 10;
const BYTES_AN_ENTRY: usize = 32;

fn times(left: u32, right: u32, prime: u32) -> u32 {
    (u64::from(left) * u64::from(right) % u64::from(prime)) as u32
}

/// `from` less the product.
#[inline]
fn less(from: u32, left: u32, right: u32, prime: u32) -> u32 {
    ((u64::from(from) + u64::from(prime - left) * u64::from(right)) % u64::from(prime)) as u32
}

/// By Fermat's little theorem.
fn inverse(value: u32, prime: u32) -> u32 {
    let bits = (0..u32::BITS).rev().map(|place| (prime - 2) >> place & 1 == 1);
    bits.fold(1, |power, is_set| times(times(power, power, prime), if is_set { value } else { 1 }, prime))
}

impl Remaining {
    /// A place that has no entry gets one.
    #[inline]
    fn entry(&mut self, row: u32, column: u32) -> &mut u32 {
        self.rows[row as usize].entry(column).or_insert_with(|| {
            self.columns[column as usize].push(row);
            self.heights[column as usize] += 1;
            self.entries += 1;
            0
        })
    }

    /// The most entries that this pivot can add. `None` if it has been eliminated.
    fn cost(&self, index: usize) -> Option<usize> {
        Some(self.rows[index].len().checked_sub(1)? * (self.heights[index] - 1))
    }

    /// `None` if the pivot is 0.
    fn eliminate(&mut self, index: usize, prime: u32, work: &mut Work) -> Result<Option<Pivot>, Inexact> {
        let key = index as u32;
        let mut row = std::mem::take(&mut self.rows[index]);
        let Some(pivot) = row.remove(&key).filter(|&pivot| pivot != 0) else { return Ok(None) };
        let inverse = if pivot == 1 { 1 } else { inverse(pivot, prime) };
        let row: Vec<Term> =
            row.into_iter().map(|(index, value)| Term { index, value: times(value, inverse, prime) }).collect();
        row.iter().for_each(|term| self.heights[term.index as usize] -= 1);
        work.charge(UNITS_A_PIVOT + UNITS_A_TERM * row.len())?;

        let mut column = vec![];
        for other in std::mem::take(&mut self.columns[index]) {
            let Some(factor) = self.rows[other as usize].remove(&key) else { continue };
            for term in &row {
                let entry = self.entry(other, term.index);
                *entry = less(*entry, factor, term.value, prime);
            }
            column.push(Term { index: other, value: factor });
            work.charge(UNITS_A_TERM + UNITS_AN_UPDATE * row.len())?;
            work.hold(BYTES_AN_ENTRY * self.entries)?;
        }
        Ok(Some(Pivot { index, inverse, row, column }))
    }
}

impl Factors {
    /// Each of `entries` is a row, a column and a residue, and the diagonal has some. `None` if a pivot is 0.
    pub fn of(
        size: usize,
        entries: impl Iterator<Item = (usize, usize, u32)>,
        prime: u32,
        work: &mut Work,
    ) -> Result<Option<Factors>, Inexact> {
        let mut matrix = Remaining {
            rows: vec![HashMap::new(); size],
            columns: vec![vec![]; size],
            heights: vec![0; size],
            entries: 0,
        };
        for (row, column, value) in entries {
            work.charge(UNITS_A_TERM)?;
            let entry = matrix.entry(row as u32, column as u32);
            *entry = less(*entry, prime - 1, value, prime);
        }
        let candidate = |matrix: &Remaining, index| Reverse((matrix.cost(index), index));
        let mut candidates: BinaryHeap<_> = (0..size).map(|index| candidate(&matrix, index)).collect();
        let mut pivots = Vec::with_capacity(size);
        while let Some(Reverse((cost, index))) = candidates.pop() {
            // A cost that changes is queued again, and the old one stays behind.
            if cost != matrix.cost(index) {
                continue;
            }
            let Some(pivot) = matrix.eliminate(index, prime, work)? else { return Ok(None) };
            let touched = pivot.row.iter().chain(&pivot.column);
            candidates.extend(touched.map(|term| candidate(&matrix, term.index as usize)));
            pivots.push(pivot);
        }
        Ok(Some(Factors { prime, pivots, entries: matrix.entries }))
    }

    /// Turns a right side into the solution.
    pub fn solve(&self, mut values: Vec<u32>, work: &mut Work) -> Result<Vec<u32>, Inexact> {
        work.charge(UNITS_AN_UPDATE * self.entries)?;
        let prime = self.prime;
        for Pivot { index, inverse, column, .. } in &self.pivots {
            let own = times(values[*index], *inverse, prime);
            values[*index] = own;
            for term in column {
                values[term.index as usize] = less(values[term.index as usize], term.value, own, prime);
            }
        }
        for Pivot { index, row, .. } in self.pivots.iter().rev() {
            let subtract = |rest, term: &Term| less(rest, term.value, values[term.index as usize], prime);
            values[*index] = row.iter().fold(values[*index], subtract);
        }
        Ok(values)
    }
}
