//! Chances and expected numbers, as fractions, decimals and bars.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::analysis::{Chance, ExpectedSteps};

/// Characters of a fraction that people are shown whole.
const LONGEST_FRACTION: usize = 31;
/// The digits at each end of a longer numerator or denominator.
const END_DIGITS: usize = 5;
/// A percentage has its fraction beside it if the denominator is below this.
const SHORT_DENOMINATOR: u32 = 100_000;
/// The cells of the bar of a certainty.
const BAR: usize = 20;
/// Of a decimal. One below 0.001 has as many digits before its exponent.
const PLACES: usize = 4;
/// Bounds get up to this many places to tell them apart, and so does a chance that is nearly 1.
const MOST_PLACES: usize = 12;

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Nearest,
    Up,
}

impl Rounding {
    /// Of `number` times 10 to the power of `places`.
    fn digits(self, number: &RBig, places: usize) -> IBig {
        let denominator = IBig::from(number.denominator().clone());
        let added = match self {
            Rounding::Down => IBig::ZERO,
            Rounding::Nearest => &denominator / 2,
            Rounding::Up => &denominator - 1,
        };
        (number.numerator() * IBig::from(10).pow(places) + added) / denominator
    }

    fn fixed(self, number: &RBig, places: usize) -> String {
        let digits = format!("{:0>width$}", self.digits(number, places).to_string(), width = places + 1);
        let (whole, part) = digits.split_at(digits.len() - places);
        format!("{whole}.{part}")
    }

    /// As in `0.6667` and `9.537e-7`.
    fn decimal(self, number: &RBig, places: usize) -> String {
        if number.is_zero() || number * RBig::from(1000) >= RBig::ONE {
            return self.fixed(number, places);
        }
        // It has this many zeros after the point, unless it is a power of 10.
        let zeros = (number.denominator() / number.numerator()).to_string().len() - 1;
        let digits = self.digits(number, zeros + places).to_string();
        format!("{}.{}e-{}", &digits[..1], &digits[1..places], zeros + places + 1 - digits.len())
    }
}

/// As in `2/3`. A long one lacks the middle of its numbers.
pub fn fraction(number: &RBig) -> String {
    let whole = number.to_string();
    if whole.len() <= LONGEST_FRACTION {
        return whole;
    }
    let shortened = |digits: &str| match digits.len().checked_sub(END_DIGITS) {
        Some(last) if last > END_DIGITS + 1 => format!("{}…{}", &digits[..END_DIGITS], &digits[last..]),
        _ => digits.to_string(),
    };
    whole.split('/').map(shortened).collect::<Vec<_>>().join("/")
}

/// As in `0.6667`, or `0.2500 to 0.3125` with both rounded outwards. Only a certainty shows as 1.
pub fn decimal(chance: &Chance) -> String {
    let Some(exact) = chance.exact() else {
        let gap = &chance.most - &chance.least;
        let shows_gap = |&places: &usize| Rounding::Down.digits(&gap, places) > IBig::ZERO;
        let places = (PLACES..MOST_PLACES).find(shows_gap).unwrap_or(MOST_PLACES);
        return format!(
            "{} to {}",
            Rounding::Down.fixed(&chance.least, places),
            Rounding::Up.fixed(&chance.most, places)
        );
    };
    let mut texts = (PLACES..=MOST_PLACES).map(|places| Rounding::Nearest.decimal(exact, places));
    texts.find(|text| exact.is_one() || !text.starts_with("1.0") || text.contains('e')).unwrap_or("nearly 1".into())
}

/// As in `67% (2/3)`, `<1%` and `25% to 32%`. Only a certainty shows as 100%.
pub fn percentage(chance: &Chance) -> String {
    let Some(exact) = chance.exact() else {
        return format!("{}% to {}%", Rounding::Down.digits(&chance.least, 2), Rounding::Up.digits(&chance.most, 2));
    };
    let percent = Rounding::Nearest.digits(exact, 2).to_string();
    let percent = match percent.as_str() {
        _ if exact.is_int() => return percent + "%",
        "0" => "<1",
        "100" => ">99",
        percent => percent,
    };
    let is_short = *exact.denominator() < SHORT_DENOMINATOR.into();
    if is_short { format!("{percent}% ({exact})") } else { format!("{percent}%") }
}

/// Solid as far as the lower bound, and shaded as far as the upper one.
pub fn bar(chance: &Chance) -> String {
    let cells = |bound: &RBig| {
        usize::try_from(Rounding::Nearest.digits(&(bound * RBig::from(BAR)), 0)).expect("a chance is at most 1")
    };
    let solid = cells(&chance.least);
    let bar = "█".repeat(solid) + &"░".repeat(cells(&chance.most) - solid);
    if bar.is_empty() && !chance.least.is_zero() { "▏".into() } else { bar }
}

/// As in `5`, `34/3 (11.33)` and `at least 7.25`.
pub fn expected_steps(steps: &ExpectedSteps) -> String {
    match steps {
        ExpectedSteps::Exactly(steps) if steps.is_int() => steps.to_string(),
        ExpectedSteps::Exactly(steps) => format!("{} ({})", fraction(steps), Rounding::Nearest.fixed(steps, 2)),
        ExpectedSteps::AtLeast(steps) => format!("at least {}", Rounding::Down.fixed(steps, 2)),
        ExpectedSteps::Infinite => "infinite".into(),
    }
}

/// As in `11.3 steps expected`. `None` if they are infinite, which the chance of never ending says already.
pub fn mean_steps(steps: &ExpectedSteps) -> Option<String> {
    let count = match steps {
        ExpectedSteps::Exactly(steps) if steps.is_one() => return Some("1 step expected".into()),
        ExpectedSteps::Exactly(steps) if steps.is_int() => steps.to_string(),
        ExpectedSteps::Exactly(steps) => Rounding::Nearest.fixed(steps, 1),
        ExpectedSteps::AtLeast(steps) => format!("at least {}", Rounding::Down.fixed(steps, 1)),
        ExpectedSteps::Infinite => return None,
    };
    Some(format!("{count} steps expected"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(least: &str, most: &str) -> Chance {
        Chance { least: least.parse().unwrap(), most: most.parse().unwrap() }
    }

    #[test]
    fn a_decimal_never_shows_what_is_uncertain_as_0_or_1() {
        for (exact, shown) in [
            ("0", "0.0000"),
            ("1", "1.0000"),
            ("2/3", "0.6667"),
            ("1/1000", "0.0010"),
            ("1/1001", "9.990e-4"),
            ("1/10000", "1.000e-4"),
            ("99999/1000000000", "1.000e-4"),
            ("1/1048576", "9.537e-7"),
            ("1048575/1048576", "0.999999"),
            ("99999999999999/100000000000000", "nearly 1"),
        ] {
            assert_eq!(decimal(&between(exact, exact)), shown);
        }
    }

    #[test]
    fn bounds_are_rounded_outwards() {
        assert_eq!(decimal(&between("1/6", "1/3")), "0.1666 to 0.3334");
        assert_eq!(decimal(&between("333333/1000000", "333335/1000000")), "0.333333 to 0.333335");
        assert_eq!(bar(&between("1/10", "1/4")), "██░░░");
        assert_eq!(bar(&between("1/99", "1/99")), "▏");
    }

    #[test]
    fn a_percentage_never_shows_what_is_uncertain_as_0_or_100() {
        for (exact, shown) in
            [("1", "100%"), ("2/3", "67% (2/3)"), ("999/1000", ">99% (999/1000)"), ("1/1048576", "<1%")]
        {
            assert_eq!(percentage(&between(exact, exact)), shown);
        }
        assert_eq!(percentage(&between("1/6", "1/3")), "16% to 34%");
    }

    #[test]
    fn a_long_fraction_keeps_its_ends() {
        assert_eq!(fraction(&"7/1267650600228229401496703205376".parse().unwrap()), "7/12676…05376");
    }
}
