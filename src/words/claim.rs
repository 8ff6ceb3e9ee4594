//! Broken invariants, and why they are broken.

use crate::algorithm::Algorithm;

pub use crate::count::listed;
use crate::run::Broken;

/// As in `invariant low is broken` and `invariants low and zero are broken`.
pub fn broken_invariants(broken: &[Broken], algorithm: &Algorithm) -> String {
    let names: Vec<&str> = broken.iter().map(|each| each.name(algorithm)).collect();
    match names[..] {
        [only] => format!("invariant {only} is broken"),
        _ => format!("invariants {} are broken", listed(&names)),
    }
}

/// As in ``low: `x < 1` is false, with x = 1``. `None` if there was no time to find out.
pub fn breach(broken: &Broken, algorithm: &Algorithm) -> Option<String> {
    let BrokenText { name, why } = BrokenText::of(broken, algorithm);
    Some(format!("{name}: {}", why?))
}

/// A broken invariant, for a front end that lays it out itself.
#[derive(Clone, Debug, PartialEq)]
pub struct BrokenText {
    pub name: String,
    /// `None` if there was no time to find out.
    pub why: Option<String>,
}

impl BrokenText {
    pub fn of(broken: &Broken, algorithm: &Algorithm) -> BrokenText {
        let whose =
            broken.process.map_or(String::new(), |process| format!("for {}, ", algorithm.process_name(process)));
        let why = broken.breach.as_ref().map(|breach| whose + &breach.describe(&algorithm.source));
        BrokenText { name: broken.name(algorithm).into(), why }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Control, Invariants};

    const DECLARATIONS: &str = "algorithm a
        const N = 3
        enum Light { Off, On(Int) }
        state { xs: List<Int> = [1, 2, 10, 4], m: Map<Int, Int> = {1: 5}, x: Int = 7, done: Bool = true, l: Light = On(2) }
        fn is_small(n: Int) -> Bool = n > 0 and n < 5
        fn divides_all(n: Int, ys: List<Int>) -> Bool = all(y % n == 0 for y in ys)
        fn rises(ys: List<Int>) -> Bool = all(ys[i - 1] <= ys[i] for i in 1..<len(ys))
        graph { ini -> fin }";

    fn explained(claim: &str) -> String {
        let algorithm = Algorithm::of(&format!("{DECLARATIONS}\ninvariant it = {claim}"));
        let mut machine = algorithm.interpretation.machine();
        let mut invariants = Invariants::new(&algorithm);
        assert!(invariants.check(&mut machine, &Control::at_root(&algorithm)), "{claim}");
        let broken = invariants.explain(&mut machine);
        breach(&broken[0], &algorithm).unwrap().strip_prefix("it: ").unwrap().into()
    }

    #[test]
    fn the_part_to_blame_is_named_with_the_values_that_it_saw() {
        for (claim, expected) in [
            ("len(xs) == 4 and all(n > 0 and n < 10 for n in xs)", "`n < 10` is false, with n = 10"),
            ("all([n != 2 for n in xs])", "`n != 2` is false, with n = 2"),
            ("x < N", "`x < N` is false, with x = 7 and N = 3"),
            ("sum(xs) < 6", "`sum(xs) < 6` is false, with sum(xs) = 17 and xs = [1, 2, 10, 4]"),
            ("x in 1..5", "`x in 1..5` is false, with x = 7"),
            ("10 not in xs", "`10 not in xs` is false, with xs = [1, 2, 10, 4]"),
            ("not done or x == 0", "`not done` is false, with done = true; and `x == 0` is false, with x = 7"),
            ("not (done and x > 1)", "`not (done and x > 1)` is false, with done = true and x = 7"),
            ("not any(n > 9 for n in xs)", "`n > 9` is true, with n = 10"),
            ("any(n > 99 for n in xs)", "`any(n > 99 for n in xs)` is false, with xs = [1, 2, 10, 4]"),
            ("all(a < b for a in 1..2 for (b, _) in [(2, 0)] if a > 0)", "`a < b` is false, with a = 2 and b = 2"),
            ("all(is_small(e) for e in xs)", "`n < 5` is false, with e = 10 and n = 10"),
            (
                "rises(xs)",
                "`ys[i - 1] <= ys[i]` is false, with i = 3, ys[i - 1] = 10, ys[i] = 4 and ys = [1, 2, 10, 4]",
            ),
            ("is_small(x) or is_small(x + 1)", "`n < 5` is false, with n = 7; and `n < 5` is false, with n = 8"),
            ("if done { x == 0 } else { true }", "`x == 0` is false, with x = 7"),
            ("match l { Off => true, On(k) => k > 2 }", "`k > 2` is false, with k = 2"),
            ("{ let half = x / 2; half == 4 }", "`half == 4` is false, with half = 3"),
            ("not done", "`not done` is false, with done = true"),
            ("done -> x == 0", "`done` is true; and `x == 0` is false, with x = 7"),
            ("all(n > 3 -> n < 9 for n in xs)", "`n > 3` is true, with n = 10; and `n < 9` is false, with n = 10"),
            ("5 not in xs -> false", "`5 not in xs` is true, with xs = [1, 2, 10, 4]; and `false` is false"),
            ("not (x < 0 -> done)", "`x < 0` is false, with x = 7"),
            ("match l { On(k) if k > 5 => true, On(k) => k > 2, Off => true }", "`k > 2` is false, with k = 2"),
            ("x < 2.50", "`x < 2.50` is false, with x = 7"),
            ("x / 2.0 < 1", "`x / 2.0 < 1` is false, with x / 2.0 = 3.5 and x = 7"),
            ("m[7] > 0", "`m[7]` faults: the key 7 is not in {1: 5}"),
        ] {
            assert_eq!(explained(claim), expected);
        }
    }

    #[test]
    fn a_fault_is_told_with_the_elements_that_met_it() {
        for (claim, expected) in [
            ("all(9 / (xs[i] - 10) < 0 for i in 0..3)", "`9 / (xs[i] - 10)` faults, with i = 2"),
            ("done and sum(m[k] for k in xs) > 0", "`m[k]` faults, with k = 2"),
            ("len([m[k] for k in 1..3]) > 0", "`m[k]` faults, with k = 2"),
            ("all(all(m[a * b] > 0 for b in 1..2) for a in xs)", "`m[a * b]` faults, with a = 1 and b = 2"),
            ("x in 1..10 ** 12 -> if done { all(m[k] > 0 for k in xs) } else { true }", "`m[k]` faults, with k = 2"),
            ("all(divides_all(d, xs) for d in [1, 0])", "`y % n` faults, with d = 0 and y = 1"),
            // A clause faults before the locals after it are bound.
            ("all(b > 0 for a in [7] for b in 0..m[a])", "`m[a]` faults"),
            ("all(is_small(b) for a in [0] if divides_all(a, xs) for b in xs)", "`y % n` faults"),
        ] {
            assert_eq!(explained(claim).split_once(": ").unwrap().0, expected);
        }
    }

    #[test]
    fn several_names_read_as_a_list() {
        assert_eq!([listed(&["a"]), listed(&["a", "b"]), listed(&["a", "b", "c"])], ["a", "a and b", "a, b and c"]);
    }
}
