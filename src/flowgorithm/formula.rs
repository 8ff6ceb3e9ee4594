//! Parses the expression in a shape.

use crate::limits;
use crate::syntax::ast::{BinaryOperator, Literal, UnaryOperator};
use crate::syntax::{Code, is_name_character};
use crate::value::integer::Arithmetic;
use crate::value::{Value, decimal, integer, shorten};

pub struct Formula<'t> {
    pub kind: FormulaKind<'t>,
    /// What it was parsed from.
    pub text: &'t str,
    depth: usize,
}

pub enum FormulaKind<'t> {
    Literal(Literal),
    Name(&'t str),
    Element {
        array: &'t str,
        index: Box<Formula<'t>>,
    },
    Call {
        name: &'t str,
        arguments: Vec<Formula<'t>>,
    },
    Unary {
        operator: UnaryOperator,
        operand: Box<Formula<'t>>,
    },
    Binary {
        operator: BinaryOperator,
        left: Box<Formula<'t>>,
        right: Box<Formula<'t>>,
    },
    /// Two or more with `&` between them. Such chains are long, so they do not nest.
    Join {
        parts: Vec<Formula<'t>>,
    },
}

/// What is wrong within a shape.
pub struct Problem {
    pub code: Code,
    pub message: String,
}

impl Problem {
    pub fn new(code: Code, message: impl Into<String>) -> Problem {
        Problem { code, message: message.into() }
    }
}

struct Infix {
    spellings: &'static [&'static str],
    operator: BinaryOperator,
    /// A higher one binds tighter. All group to the left.
    level: u8,
}

/// With the signs that come with pasting from a document.
const MINUS: &[&str] = &["-", "−", "–"];

/// A spelling stands before those that it starts with.
const INFIXES: &[Infix] = &[
    Infix { spellings: &["||", "or", "∨"], operator: BinaryOperator::Or, level: 1 },
    Infix { spellings: &["&&", "and", "∧"], operator: BinaryOperator::And, level: 2 },
    Infix { spellings: &["==", "="], operator: BinaryOperator::Equal, level: 3 },
    Infix { spellings: &["!=", "<>", "≠"], operator: BinaryOperator::NotEqual, level: 3 },
    Infix { spellings: &["<=", "≤"], operator: BinaryOperator::AtMost, level: 3 },
    Infix { spellings: &[">=", "≥"], operator: BinaryOperator::AtLeast, level: 3 },
    Infix { spellings: &["<"], operator: BinaryOperator::Less, level: 3 },
    Infix { spellings: &[">"], operator: BinaryOperator::Greater, level: 3 },
    Infix { spellings: &["&"], operator: BinaryOperator::Join, level: 4 },
    Infix { spellings: &["+"], operator: BinaryOperator::Arithmetic(Arithmetic::Add), level: 5 },
    Infix { spellings: MINUS, operator: BinaryOperator::Arithmetic(Arithmetic::Subtract), level: 5 },
    Infix { spellings: &["*", "×"], operator: BinaryOperator::Arithmetic(Arithmetic::Multiply), level: 6 },
    Infix { spellings: &["/", "÷"], operator: BinaryOperator::Arithmetic(Arithmetic::Divide), level: 6 },
    Infix { spellings: &["%", "mod"], operator: BinaryOperator::Arithmetic(Arithmetic::Remainder), level: 6 },
    Infix { spellings: &["^", "↑"], operator: BinaryOperator::Arithmetic(Arithmetic::Power), level: 7 },
];

pub fn parse(text: &str) -> Result<Formula<'_>, Problem> {
    let mut parser = Parser { rest: text.trim(), open: 0 };
    let formula = parser.operators(0)?;
    if parser.rest.is_empty() { Ok(formula) } else { Err(parser.expected("an operator")) }
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_') && text.chars().all(is_name_character)
}

fn too_deep() -> Problem {
    Problem::new(Code::Limit, "the expression passes the limit of 200 levels of nesting")
}

struct Parser<'t> {
    /// It never starts with white space.
    rest: &'t str,
    /// The operands that are being parsed.
    open: usize,
}

impl<'t> Parser<'t> {
    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn next_word(&self) -> &'t str {
        &self.rest[..self.rest.find(|c| !is_name_character(c)).unwrap_or(self.rest.len())]
    }

    fn is_at(&self, spelling: &str) -> bool {
        if is_name(spelling) {
            self.next_word().eq_ignore_ascii_case(spelling)
        } else {
            self.rest.starts_with(spelling)
        }
    }

    /// Takes the first of the spellings that comes next, if any does.
    fn accept(&mut self, spellings: &[&str]) -> bool {
        spellings.iter().find(|spelling| self.is_at(spelling)).map(|found| self.take(found.len())).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Problem> {
        if self.accept(&[sign]) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn expected(&self, wanted: &str) -> Problem {
        let found = if self.rest.is_empty() { "the end".into() } else { format!("`{}`", shorten(self.rest, 20)) };
        Problem::new(Code::Syntax, format!("expected {wanted}, found {found}"))
    }

    /// `start` was the rest of the text where the formula began, and `below` is the depth of its deepest part.
    fn finish(&self, kind: FormulaKind<'t>, start: &'t str, below: usize) -> Result<Formula<'t>, Problem> {
        let text = start[..start.len() - self.rest.len()].trim_end();
        if below < limits::CHART_DEPTH { Ok(Formula { kind, text, depth: below + 1 }) } else { Err(too_deep()) }
    }

    /// Operands, with operators between them that bind tighter than `level`.
    fn operators(&mut self, level: u8) -> Result<Formula<'t>, Problem> {
        let start = self.rest;
        let mut left = self.operand()?;
        while let Some(infix) = INFIXES.iter().find(|infix| infix.spellings.iter().any(|each| self.is_at(each)))
            && infix.level > level
        {
            self.accept(infix.spellings);
            let right = self.operators(infix.level)?;
            let mut below = left.depth.max(right.depth);
            let kind = match (infix.operator, left) {
                (BinaryOperator::Join, Formula { kind: FormulaKind::Join { mut parts }, depth, .. }) => {
                    below = right.depth.max(depth - 1);
                    parts.push(right);
                    FormulaKind::Join { parts }
                }
                (BinaryOperator::Join, left) => FormulaKind::Join { parts: vec![left, right] },
                (operator, left) => FormulaKind::Binary { operator, left: Box::new(left), right: Box::new(right) },
            };
            left = self.finish(kind, start, below)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Formula<'t>, Problem> {
        if self.open == limits::CHART_DEPTH {
            return Err(too_deep());
        }
        self.open += 1;
        let operand = if self.accept(&["("]) {
            self.operators(0).and_then(|within| self.expect(")").map(|()| within))
        } else if self.accept(&["+"]) {
            self.operand()
        } else {
            self.unbracketed()
        };
        self.open -= 1;
        operand
    }

    fn unbracketed(&mut self) -> Result<Formula<'t>, Problem> {
        let start = self.rest;
        for (spellings, operator) in [(MINUS, UnaryOperator::Negate), (&["!", "not", "¬"], UnaryOperator::Not)] {
            if self.accept(spellings) {
                let operand = Box::new(self.operand()?);
                let below = operand.depth;
                return self.finish(FormulaKind::Unary { operator, operand }, start, below);
            }
        }
        if let Some(literal) = self.literal()? {
            return self.finish(FormulaKind::Literal(literal), start, 0);
        } else if !is_name(self.next_word()) {
            return Err(self.expected("a value"));
        }
        let name = self.take(self.next_word().len());
        if self.accept(&["["]) {
            let index = Box::new(self.operators(0)?);
            self.expect("]")?;
            let below = index.depth;
            self.finish(FormulaKind::Element { array: name, index }, start, below)
        } else if self.accept(&["("]) {
            let arguments = self.arguments()?;
            let below = arguments.iter().map(|argument| argument.depth).max().unwrap_or(0);
            self.finish(FormulaKind::Call { name, arguments }, start, below)
        } else {
            self.finish(FormulaKind::Name(name), start, 0)
        }
    }

    /// With the closing bracket.
    fn arguments(&mut self) -> Result<Vec<Formula<'t>>, Problem> {
        if self.accept(&[")"]) {
            return Ok(vec![]);
        }
        let mut arguments = vec![self.operators(0)?];
        while self.accept(&[","]) {
            arguments.push(self.operators(0)?);
        }
        self.expect(")").map(|()| arguments)
    }

    fn literal(&mut self) -> Result<Option<Literal>, Problem> {
        Ok(Some(if self.accept(&["true"]) {
            Literal::True
        } else if self.accept(&["false"]) {
            Literal::False
        } else if let Some(within) = self.rest.strip_prefix(['"', '“', '„']) {
            let closers: &[char] = if self.rest.starts_with('"') { &['"'] } else { &['”', '“', '"'] };
            let (content, after) =
                within.split_once(closers).ok_or(Problem::new(Code::Syntax, "a string is not closed"))?;
            self.take(self.rest.len() - after.len());
            Literal::String(Value::string(content))
        } else if self.rest.strip_prefix('.').unwrap_or(self.rest).starts_with(|c: char| c.is_ascii_digit()) {
            self.number()?
        } else {
            return Ok(None);
        }))
    }

    fn number(&mut self) -> Result<Literal, Problem> {
        let after_digits = |text: &'t str| text.trim_start_matches(|c: char| c.is_ascii_digit());
        let after_whole = after_digits(self.rest);
        let after_fraction = after_whole.strip_prefix('.').map_or(after_whole, after_digits);
        let exponent =
            after_fraction.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        let rest =
            exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).map_or(after_fraction, after_digits);
        let digits = self.take(self.rest.len() - rest.len());
        let too_large = || Problem::new(Code::Limit, format!("{} passes the limit of a Real", shorten(digits, 20)));
        let real = decimal::parse_real(digits).map_err(|_| too_large())?;
        if rest.len() < after_whole.len() {
            return Ok(Literal::Real(real));
        }
        integer::parse(digits).map(Literal::Integer).map_err(|_| too_large())
    }
}
