//! Fractions that are seldom reduced. Finding a common denominator is mostly quick, and reducing never is.

use dashu_int::UBig;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_ratio::RBig;

use super::Inexact;
use super::work::Work;

/// A chance, or an expected number of visits.
#[derive(Clone)]
pub struct Flow {
    pub numerator: UBig,
    pub denominator: UBig,
    /// It is reduced when its denominator has more words than this.
    most_words: usize,
}

const UNITS_AN_OPERATION: usize = 60;

/// At least 1.
pub fn words(number: &UBig) -> usize {
    number.as_words().len().max(1)
}

pub fn product(left: &UBig, right: &UBig, work: &mut Work) -> Result<UBig, Inexact> {
    work.charge(UNITS_AN_OPERATION + words(left) * words(right))?;
    Ok(left * right)
}

/// Not both may be 0.
pub fn gcd(left: &UBig, right: &UBig, work: &mut Work) -> Result<UBig, Inexact> {
    let divisor = left.gcd(right);
    // Euclid's algorithm makes one pass over the numbers for each word that they do not share.
    let [left, right] = [words(left), words(right)];
    let passes = 1 + left.min(right).saturating_sub(words(&divisor));
    work.charge(passes * (200 + 3 * left.max(right)))?;
    Ok(divisor)
}

pub fn lcm(left: &UBig, right: &UBig, work: &mut Work) -> Result<UBig, Inexact> {
    if left.is_one() || left == right {
        return Ok(right.clone());
    }
    product(&(left / gcd(left, right, work)?), right, work)
}

impl Default for Flow {
    fn default() -> Flow {
        Flow::new(UBig::ZERO, UBig::ONE)
    }
}

impl Flow {
    pub fn new(numerator: UBig, denominator: UBig) -> Flow {
        Flow { most_words: 2 * words(&denominator), numerator, denominator }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Flow>() + 8 * (words(&self.numerator) + words(&self.denominator))
    }

    pub fn add(&mut self, other: &Flow, work: &mut Work) -> Result<(), Inexact> {
        work.charge(UNITS_AN_OPERATION + 2 * words(&other.numerator))?;
        if self.numerator.is_zero() {
            self.clone_from(other);
        } else if self.denominator == other.denominator {
            self.numerator += &other.numerator;
        } else {
            let shared = gcd(&self.denominator, &other.denominator, work)?;
            let own_factor = &other.denominator / &shared;
            let other_factor = &self.denominator / &shared;
            self.numerator =
                product(&self.numerator, &own_factor, work)? + product(&other.numerator, &other_factor, work)?;
            self.denominator = product(&self.denominator, &own_factor, work)?;
            self.most_words = self.most_words.max(other.most_words);
        }
        Ok(())
    }

    pub fn times(&self, chance: &RBig, work: &mut Work) -> Result<Flow, Inexact> {
        Ok(Flow {
            numerator: product(&self.numerator, &chance.numerator().unsigned_abs(), work)?,
            denominator: product(&self.denominator, chance.denominator(), work)?,
            most_words: self.most_words,
        })
    }

    /// Reduces it if it has doubled in length, so that ways that part and meet again do not make it grow for ever.
    pub fn tidied(self, work: &mut Work) -> Result<Flow, Inexact> {
        if words(&self.denominator) <= self.most_words {
            return Ok(self);
        }
        let (numerator, denominator) = self.reduced(work)?.into_parts();
        Ok(Flow::new(numerator.unsigned_abs(), denominator))
    }

    pub fn reduced(self, work: &mut Work) -> Result<RBig, Inexact> {
        work.charge(words(&self.numerator) * (200 + 3 * words(&self.denominator)))?;
        Ok(RBig::from_parts(self.numerator.into(), self.denominator))
    }
}
