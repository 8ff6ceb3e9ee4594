//! The definitions that follow a converted chart, for what Flowgorithm does otherwise than a built-in function.

use std::collections::BTreeMap;

use super::names::Names;
use crate::syntax::ast::Expr;
use crate::syntax::build;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Random,
    Remainder,
    RealRemainder,
    Sign,
    ShowTruth,
    ShowReal,
}

/// In each, `NAME` stands for its name.
const RANDOM: &str = "\
# One of the numbers from 0 to n - 1.
proc NAME(n: Int) -> Int {
  assert n > 0
  choose number in 0..<n
  return number
}";

const REMAINDER: &str = "\
# The remainder with the sign of a. That of `%` has the sign of b.
fn NAME(a: Int, b: Int) -> Int = if a < 0 { -(-a % abs(b)) } else { a % abs(b) }";

const SIGN: &str = "fn NAME(x: Real) -> Int = if x < 0 { -1 } else if x > 0 { 1 } else { 0 }";

const SHOW_TRUTH: &str = r#"fn NAME(b: Bool) -> Str = if b { "True" } else { "False" }"#;

const SHOW_REAL: &str = r#"# A Real as the chart shows it: with no `.0` if it is whole, and else in at most 15 digits.
fn NAME(x: Real) -> Str = if x == int(x) {
  str(int(x))
} else {
  let digits = if abs(x) < 1 { floor(log10(abs(x))) + 1 } else { len(str(int(abs(x)))) }
  let near = real(fixed(x, if digits < 15 { 15 - digits } else { 0 }))
  if digits > 15 { NAME(x / 1e15) ++ "e+15" }
  else if near == int(near) { str(int(near)) }
  else if abs(near) < 1e-9 { str(near) }
  else { join(split(str(near), "e-"), "e-0") }
}"#;

impl Helper {
    fn name(self) -> &'static str {
        match self {
            Helper::Random => "random",
            Helper::Remainder => "rem",
            Helper::RealRemainder => "real_rem",
            Helper::Sign => "sgn",
            Helper::ShowTruth => "show_bool",
            Helper::ShowReal => "show",
        }
    }

    fn definition(self) -> String {
        match self {
            Helper::Random => RANDOM.into(),
            Helper::Remainder => REMAINDER.into(),
            Helper::RealRemainder => REMAINDER.replace("Int", "Real"),
            Helper::Sign => SIGN.into(),
            Helper::ShowTruth => SHOW_TRUTH.into(),
            Helper::ShowReal => SHOW_REAL.into(),
        }
    }
}

/// Those that are called, each with a name that no function of the chart has.
pub struct Helpers {
    taken: Names,
    called: BTreeMap<Helper, String>,
}

impl Helpers {
    pub fn new(taken: Names) -> Helpers {
        Helpers { taken, called: BTreeMap::new() }
    }

    pub fn call(&mut self, helper: Helper, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        build::call(self.called.entry(helper).or_insert_with(|| self.taken.add(helper.name())), arguments)
    }

    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.called.iter().map(|(helper, name)| helper.definition().replace("NAME", name))
    }
}
