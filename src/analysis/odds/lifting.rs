//! The exact solution of a sparse system of linear equations, after John Dixon, *Exact solution of linear equations
//! using p-adic expansions* (1982).
//!
//! Elimination with fractions spends nearly all its time on long intermediate numbers. Here the matrix is factored once,
//! modulo a prime. Each use of the factors gives one more digit of the solution in that base, and fractions are
//! recovered from the digits. They are put back into the equations before they are believed.

use dashu_int::ops::{BitTest, DivRem, RemEuclid};
use dashu_int::{IBig, UBig};

use super::Inexact;
use super::flow::{product, words};
use super::modular::Factors;
use super::work::Work;

/// Of a matrix. Entries in the same place are added.
pub struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: IBig,
}

pub struct Solution {
    pub numerators: Vec<UBig>,
    pub denominator: UBig,
}

/// A prime fails if it divides a pivot, which is rare. Then the next is tried.
pub const PRIMES: [u32; 6] = [4_294_967_291, 4_294_967_279, 4_294_967_231, 4_294_967_197, 4_294_967_189, 4_294_967_161];

const UNITS_AN_ENTRY: usize = 40;

/// The matrix is square, no principal minor of it is 0, and no unknown is negative. That holds for the equations of
/// a component that runs can leave.
pub fn solve(matrix: &[Entry], right_side: &[UBig], work: &mut Work) -> Result<Solution, Inexact> {
    let size = right_side.len();
    for prime in PRIMES {
        let entries = matrix.iter().map(|entry| (entry.row, entry.column, residue(&entry.value, prime)));
        if let Some(factors) = Factors::of(size, entries, prime, work)? {
            return lift(matrix, right_side, &factors, work);
        }
    }
    Err(Inexact::Work)
}

fn residue(number: &IBig, prime: u32) -> u32 {
    u32::try_from(number.rem_euclid(IBig::from(prime))).expect("a remainder is below its divisor")
}

fn lift(matrix: &[Entry], right_side: &[UBig], factors: &Factors, work: &mut Work) -> Result<Solution, Inexact> {
    let prime = factors.prime;
    let mut residual: Vec<IBig> = right_side.iter().cloned().map(IBig::from).collect();
    let long_words: usize = right_side.iter().map(words).sum();
    let mut next_digits = |work: &mut Work| {
        work.charge(UNITS_AN_ENTRY * (matrix.len() + right_side.len()) + 10 * long_words)?;
        let digits = factors.solve(residual.iter().map(|rest| residue(rest, prime)).collect(), work)?;
        for Entry { row, column, value } in matrix {
            residual[*row] -= value * digits[*column];
        }
        residual.iter_mut().for_each(|rest| *rest /= prime);
        Ok(digits)
    };
    // Two digits fill a word. The least significant come first, each for all unknowns.
    let mut expansion = Expansion { base: u64::from(prime).pow(2), digits: vec![] };
    loop {
        for _ in 0..=expansion.digits.len() / 3 {
            let low = next_digits(work)?;
            let high = next_digits(work)?;
            let join = |(low, high)| u64::from(low) + u64::from(high) * u64::from(prime);
            expansion.digits.push(low.into_iter().zip(high).map(join).collect());
            // The numerators take half as much again.
            work.hold(12 * expansion.digits.len() * right_side.len())?;
        }
        if let Some(solution) = expansion.fractions(work)?
            && solution.fits(matrix, right_side, work)?
        {
            return Ok(solution);
        }
    }
}

struct Expansion {
    base: u64,
    digits: Vec<Vec<u64>>,
}

impl Expansion {
    /// Those that have these digits and are at most half as long. `None` if there are none.
    fn fractions(&self, work: &mut Work) -> Result<Option<Solution>, Inexact> {
        let modulus = UBig::from(self.base).pow(self.digits.len());
        let most_bits = modulus.bit_len() / 2 - 1;
        let mut denominator = UBig::ONE;
        // Each is an unknown times the denominators before it, so most are whole numbers.
        let mut found: Vec<Fraction> = vec![];
        for unknown in 0..self.digits[0].len() {
            work.charge(100 + 2 * self.digits.len().pow(2))?;
            let value = self.digits.iter().rev().fold(UBig::ZERO, |value, digits| value * self.base + digits[unknown]);
            let Some(next) = fraction(value * &denominator % &modulus, &modulus, most_bits, work)? else {
                return Ok(None);
            };
            denominator *= &next.denominator;
            if denominator.bit_len() > most_bits {
                return Ok(None);
            }
            found.push(next);
        }
        let mut later = UBig::ONE;
        for Fraction { numerator, denominator } in found.iter_mut().rev() {
            *numerator = product(numerator, &later, work)?;
            later *= &*denominator;
        }
        Ok(Some(Solution { numerators: found.into_iter().map(|each| each.numerator).collect(), denominator }))
    }
}

struct Fraction {
    numerator: UBig,
    denominator: UBig,
}

/// One that equals `residue` and whose numerator has at most `most_bits`, by Euclid's algorithm stopped half way. `None`
/// if that gives a negative one.
fn fraction(residue: UBig, modulus: &UBig, most_bits: usize, work: &mut Work) -> Result<Option<Fraction>, Inexact> {
    let mut before = Fraction { numerator: modulus.clone(), denominator: UBig::ZERO };
    let mut last = Fraction { numerator: residue, denominator: UBig::ONE };
    let mut is_negative = false;
    while last.numerator.bit_len() > most_bits {
        work.charge(100 + 4 * words(modulus))?;
        let (quotient, numerator) = before.numerator.div_rem(&last.numerator);
        let next = Fraction { numerator, denominator: before.denominator + quotient * &last.denominator };
        before = std::mem::replace(&mut last, next);
        is_negative = !is_negative;
    }
    Ok((!is_negative).then_some(last))
}

impl Solution {
    fn fits(&self, matrix: &[Entry], right_side: &[UBig], work: &mut Work) -> Result<bool, Inexact> {
        let scaled = right_side.iter().map(|number| product(number, &self.denominator, work).map(IBig::from));
        let mut rest: Vec<IBig> = scaled.collect::<Result<_, _>>()?;
        for Entry { row, column, value } in matrix {
            work.charge(UNITS_AN_ENTRY + 2 * words(&self.numerators[*column]))?;
            rest[*row] -= value * &self.numerators[*column];
        }
        Ok(rest.iter().all(IBig::is_zero))
    }
}
