//! Remainders by a constant of a few words, as in cryptography. What depends on the divisor alone is worked out once.
//!
//! It is long division as in Knuth, *The Art of Computer Programming*, section 4.3.1, with the quotient of each round
//! found by a multiplication as in Möller and Granlund, *Improved division by invariant integers* (2011).  It keeps no
//! quotient.

use dashu_int::{DoubleWord, IBig, Sign, UBig, Word};
use smallvec::SmallVec;

use super::Value;

/// For longer divisors, the general division has better methods.
const MOST_WORDS: usize = 32;

type Words = SmallVec<[Word; 32]>;

pub struct Modulus {
    /// Of the divisor, the lowest first. They are shifted left until the highest bit is set.
    words: Vec<Word>,
    shift: u32,
    /// Of the highest word: the greatest double word divided by it, less its leading 1.
    reciprocal: Word,
}

#[inline(always)]
fn join(high: Word, low: Word) -> DoubleWord {
    DoubleWord::from(high) << Word::BITS | DoubleWord::from(low)
}

#[inline(always)]
fn high_word(double: DoubleWord) -> Word {
    (double >> Word::BITS) as Word
}

/// It has one word more.
#[inline]
fn shifted_left(words: &[Word], shift: u32) -> Words {
    let mut shifted = Words::from_elem(0, words.len() + 1);
    let mut below = 0;
    for (index, new) in shifted.iter_mut().enumerate() {
        let word = words.get(index).copied().unwrap_or(0);
        *new = high_word(join(word, below) << (shift % Word::BITS));
        below = word;
    }
    shifted
}

impl Modulus {
    /// `None` unless it is positive, and has from two to `MOST_WORDS` words.
    pub fn of(divisor: &Value) -> Option<Modulus> {
        let Value::Big(divisor) = divisor else { return None };
        let (Sign::Positive, words @ [_, .., highest]) = divisor.as_sign_words() else { return None };
        let shift = highest.leading_zeros();
        let words = shifted_left(words, shift)[..words.len()].to_vec();
        let reciprocal = (DoubleWord::MAX / DoubleWord::from(words[words.len() - 1])) as Word;
        (words.len() <= MOST_WORDS).then_some(Modulus { words, shift, reciprocal })
    }

    /// `None` unless the dividend is positive, and no shorter than the divisor.
    pub fn remainder(&self, dividend: &Value) -> Option<Value> {
        let Value::Big(dividend) = dividend else { return None };
        let (Sign::Positive, dividend) = dividend.as_sign_words() else { return None };
        let length = self.words.len();
        let rounds = dividend.len().checked_sub(length)? + 1;
        let mut rest = shifted_left(dividend, self.shift);
        let rest = &mut rest[..];
        for round in (0..rounds).rev() {
            self.reduce(&mut rest[round..=round + length]);
        }
        for index in 0..length {
            rest[index] = (join(rest[index + 1], rest[index]) >> (self.shift % Word::BITS)) as Word;
        }
        Some(IBig::from(UBig::from_words(&rest[..length])).into())
    }

    /// Takes a multiple of the divisor from a number that has one word more, so that its highest word becomes 0.
    #[inline(always)]
    fn reduce(&self, window: &mut [Word]) {
        let (&[.., third, second, first], &[.., next, leading]) = (&*window, &self.words[..]) else {
            unreachable!("a divisor has two words")
        };
        let quotient = self.estimate([first, second, third], [leading, next]);
        let mut borrow = 0;
        for (index, word) in window[..self.words.len()].iter_mut().enumerate() {
            let (low, high) = quotient.carrying_mul(self.words[index], borrow);
            let (difference, is_short) = word.overflowing_sub(low);
            *word = difference;
            borrow = high + Word::from(is_short);
        }
        if borrow > first {
            let mut carry = false;
            for (word, &added) in window.iter_mut().zip(&self.words) {
                (*word, carry) = word.carrying_add(added, carry);
            }
        }
        window[self.words.len()] = 0;
    }

    /// The quotient of the highest three words of a window by the highest two of the divisor. It is that of the whole,
    /// or one more.
    #[inline(always)]
    fn estimate(&self, [first, second, third]: [Word; 3], [leading, next]: [Word; 2]) -> Word {
        let (mut quotient, mut remainder) = match first < leading {
            true => self.divide(first, second, leading),
            false => (Word::MAX, second.checked_add(leading)),
        };
        while let Some(rest) = remainder
            && DoubleWord::from(quotient) * DoubleWord::from(next) > join(rest, third)
        {
            quotient -= 1;
            remainder = rest.checked_add(leading);
        }
        quotient
    }

    /// Two words by the highest of the divisor, which is above `high`. The remainder always fits a word.
    #[inline(always)]
    fn divide(&self, high: Word, low: Word, leading: Word) -> (Word, Option<Word>) {
        let product = (DoubleWord::from(self.reciprocal) * DoubleWord::from(high)).wrapping_add(join(high, low));
        let mut quotient = high_word(product).wrapping_add(1);
        let mut remainder = low.wrapping_sub(quotient.wrapping_mul(leading));
        let is_over = remainder > product as Word;
        quotient = quotient.wrapping_sub(is_over.into());
        remainder = remainder.wrapping_add(std::hint::select_unpredictable(is_over, leading, 0));
        if remainder >= leading { (quotient + 1, Some(remainder - leading)) } else { (quotient, Some(remainder)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, check};
    use crate::value::integer::Arithmetic;

    /// Extreme words are what make an estimate too large.
    fn number(random: &mut Random, length: usize) -> UBig {
        let word = |_| match random.below(3) {
            0 => (random.below(1 << 30) as Word).wrapping_mul(Word::MAX / 7919),
            _ => random.of(&[0, 1, Word::MAX, Word::MAX - 1, Word::MAX / 2, Word::MAX / 2 + 1]),
        };
        UBig::from_words(&(0..length).map(word).collect::<Vec<_>>())
    }

    #[test]
    fn its_remainders_are_those_of_the_general_division() {
        let mut compared = 0;
        check(200, |random| {
            let length = random.of(&[2, 3, 3, 4, 9, 33]);
            let divisor = number(random, length);
            let Some(modulus) = Modulus::of(&IBig::from(divisor.clone()).into()) else { return };
            for _ in 0..40 {
                let more = random.below(5);
                let multiple = IBig::from(number(random, more) * &divisor);
                let dividend: IBig = match random.below(3) {
                    0 => multiple + random.of(&[-1, 0, 1]),
                    _ => number(random, length + more).into(),
                };
                let Some(remainder) = modulus.remainder(&dividend.clone().into()) else { continue };
                assert_eq!(
                    Ok(remainder),
                    Arithmetic::Remainder.exact(&dividend.into(), &IBig::from(divisor.clone()).into())
                );
                compared += 1;
            }
        });
        assert!(compared > 4_000, "{compared}");
    }
}
