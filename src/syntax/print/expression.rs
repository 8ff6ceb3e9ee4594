//! Expressions, patterns and types as text, with the fewest brackets.

use unicode_normalization::char::is_combining_mark;

use super::{after, braced_list, listed};
use crate::syntax::ast::{
    Arm, BinaryOperator, Case, Clause, Entry, Expr, ExprKind, Generator, Head, Let, Literal, Part, Pattern,
    PatternKind, Piece, RangeEnd, TypeExpr, UnaryOperator,
};
use crate::syntax::precedence::Level;
use crate::syntax::text::normalise;
use crate::value::Type;
use crate::value::integer::Arithmetic;

/// An operator, with the loosest levels that stand beside it without brackets.
struct Infix {
    sign: &'static str,
    left: Level,
    right: Level,
}

fn dots(end: RangeEnd) -> &'static str {
    match end {
        RangeEnd::Included => "..",
        RangeEnd::Excluded => "..<",
    }
}

fn infix(operator: BinaryOperator) -> Infix {
    let to_the_left = |sign, right| Infix { sign, left: Level::of(operator), right };
    let comparison = |sign| Infix { sign, left: Level::Range, right: Level::Range };
    match operator {
        BinaryOperator::Implies => Infix { sign: "->", left: Level::Or, right: Level::Implication },
        BinaryOperator::Or => to_the_left("or", Level::And),
        BinaryOperator::And => to_the_left("and", Level::Not),
        BinaryOperator::Equal => comparison("=="),
        BinaryOperator::NotEqual => comparison("!="),
        BinaryOperator::Less => comparison("<"),
        BinaryOperator::AtMost => comparison("<="),
        BinaryOperator::Greater => comparison(">"),
        BinaryOperator::AtLeast => comparison(">="),
        BinaryOperator::In => comparison("in"),
        BinaryOperator::NotIn => comparison("not in"),
        BinaryOperator::Range(end) => Infix { sign: dots(end), left: Level::Union, right: Level::Union },
        BinaryOperator::Union => to_the_left("|", Level::Intersection),
        BinaryOperator::Intersection => to_the_left("&", Level::Sum),
        BinaryOperator::Join => to_the_left("++", Level::Product),
        BinaryOperator::Arithmetic(arithmetic) => match arithmetic {
            Arithmetic::Add | Arithmetic::Subtract => to_the_left(arithmetic.sign(), Level::Product),
            Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder => {
                to_the_left(arithmetic.sign(), Level::Negation)
            }
            Arithmetic::Power => Infix { sign: "**", left: Level::Number, right: Level::Negation },
        },
    }
}

fn level(written: &Expr) -> Level {
    match written.kind {
        ExprKind::Binary { operator, .. } => Level::of(operator),
        ExprKind::Unary { operator: UnaryOperator::Not, .. } => Level::Not,
        ExprKind::Unary { operator: UnaryOperator::Negate, .. } => Level::Negation,
        ExprKind::Literal(Literal::Integer(_) | Literal::Real(_)) => Level::Number,
        ExprKind::At { .. } => Level::Power,
        _ => Level::Operand,
    }
}

/// In brackets if it is looser than `loosest`.
fn operand(written: &Expr, loosest: Level) -> String {
    if level(written) < loosest { format!("({})", expr(written)) } else { expr(written) }
}

pub fn expr(written: &Expr) -> String {
    match &written.kind {
        ExprKind::Literal(value) => literal(value),
        ExprKind::Format { pieces } => format!("f\"{}\"", pieces.iter().map(piece).collect::<String>()),
        ExprKind::Name(name) => name.to_string(),
        ExprKind::Unary { operator: UnaryOperator::Not, operand: only } => format!("not {}", operand(only, Level::Not)),
        ExprKind::Unary { operator: UnaryOperator::Negate, operand: only } => {
            let gap = if level(only) == Level::Negation { " " } else { "" };
            format!("-{gap}{}", operand(only, Level::Negation))
        }
        ExprKind::Binary { operator, left, right } => {
            let infix = infix(*operator);
            let gap = if Level::of(*operator) == Level::Range { "" } else { " " };
            format!("{}{gap}{}{gap}{}", operand(left, infix.left), infix.sign, operand(right, infix.right))
        }
        ExprKind::Call { name, arguments } => format!("{}({})", name.text, listed(arguments, expr)),
        ExprKind::Index { collection, key } => format!("{}[{}]", operand(collection, Level::Number), expr(key)),
        ExprKind::Member { tuple, member } => format!("{}.{}", operand(tuple, Level::Operand), member.text),
        ExprKind::At { process, place } => {
            format!("{}@{}", after("", process.as_deref(), |process| operand(process, Level::Operand)), place.text)
        }
        ExprKind::Tuple { parts } => tuple(parts, expr),
        ExprKind::List { elements } => format!("[{}]", listed(elements, expr)),
        ExprKind::Set { elements } => format!("{{{}}}", listed(elements, expr)),
        ExprKind::Map { entries } => format!("{{{}}}", listed(entries, entry)),
        ExprKind::Comprehension { head, clauses } => comprehension(head, clauses),
        ExprKind::If { cases, otherwise } => conditional(cases, otherwise),
        ExprKind::Block { .. } => braced(written),
        ExprKind::Match { subject, arms } => {
            let arms: Vec<String> =
                arms.iter().map(|arm| format!("{} => {}", arm_head(arm), expr(&arm.body))).collect();
            format!("match {} {}", expr(subject), braced_list(&arms))
        }
        ExprKind::Error => unreachable!("a tree with an error is not printed"),
    }
}

fn literal(written: &Literal) -> String {
    match written {
        Literal::Integer(value) => value.show(&Type::INT),
        Literal::Real(value) => value.show(&Type::Real),
        Literal::String(value) => safe_from_normalising(value.show(&Type::Str)),
        Literal::True => "true".into(),
        Literal::False => "false".into(),
    }
}

/// A file loses its no-break spaces and loose accents when it is read, unless they are escaped.
fn safe_from_normalising(quoted: String) -> String {
    if normalise(&quoted) == quoted {
        return quoted;
    }
    let mut text = String::new();
    for character in quoted.chars() {
        let with_last: String = text.chars().next_back().into_iter().chain([character]).collect();
        if is_combining_mark(character) || normalise(&with_last) != with_last {
            text.extend(character.escape_unicode());
        } else {
            text.push(character);
        }
    }
    text
}

fn piece(Piece { value, decimals }: &Piece) -> String {
    let text = expr(value);
    if let (ExprKind::Literal(Literal::String(_)), None) = (&value.kind, decimals) {
        return with_braces_doubled(&text[1..text.len() - 1]);
    }

    let gap = if text.starts_with('{') { " " } else { "" };
    format!("{{{gap}{text}{}}}", after(":.", decimals.as_ref(), |count| count.show(&Type::INT)))
}

/// Of what stands between the quotes of a string. Those of `\u{…}` stay single.
fn with_braces_doubled(escaped: &str) -> String {
    let mut text = String::new();
    let mut characters = escaped.chars();
    while let Some(character) = characters.next() {
        text.push(character);
        match character {
            '{' | '}' => text.push(character),
            '\\' if characters.as_str().starts_with('u') => {
                text.extend(characters.by_ref().take_while(|&within| within != '}').chain(['}']))
            }
            '\\' => text.extend(characters.next()),
            _ => {}
        }
    }
    text
}

fn tuple<T>(parts: &[Part<T>], print: fn(&T) -> String) -> String {
    let part = |part: &Part<T>| match &part.name {
        Some(name) => format!("{}: {}", name.text, print(&part.content)),
        None => print(&part.content),
    };
    format!("({})", listed(parts, part))
}

fn entry(Entry { key, value }: &Entry) -> String {
    format!("{}: {}", expr(key), expr(value))
}

fn comprehension(head: &Head, clauses: &[Clause]) -> String {
    let clause = |clause: &Clause| match clause {
        Clause::For(each) => format!(" for {}", generator(each)),
        Clause::If { condition } => format!(" if {}", expr(condition)),
    };
    let clauses: String = clauses.iter().map(clause).collect();
    match head {
        Head::List(element) => format!("[{}{clauses}]", expr(element)),
        Head::Set(element) => format!("{{{}{clauses}}}", expr(element)),
        Head::Map(pair) => format!("{{{}{clauses}}}", entry(pair)),
        Head::Bare(element) => format!("{}{clauses}", expr(element)),
    }
}

/// A block, or any other expression as the body of an `if`.
fn braced(body: &Expr) -> String {
    let ExprKind::Block { bindings, result } = &body.kind else { return format!("{{ {} }}", expr(body)) };
    let bindings: String = bindings.iter().map(|local| binding(local) + "; ").collect();
    format!("{{ {bindings}{} }}", expr(result))
}

fn conditional(cases: &[Case<Expr>], otherwise: &Expr) -> String {
    let cases = cases.iter().map(|case| format!("if {} {} else ", expr(&case.condition), braced(&case.body)));
    cases.chain([braced(otherwise)]).collect()
}

pub fn arm_head<Body>(arm: &Arm<Body>) -> String {
    format!("{}{}", pattern(&arm.pattern), after(" if ", arm.guard.as_deref(), expr))
}

pub fn generator(each: &Generator) -> String {
    format!("{} in {}", pattern(&each.pattern), expr(&each.collection))
}

pub fn binding(local: &Let) -> String {
    format!("let {}{} = {}", pattern(&local.pattern), after(": ", local.ty.as_ref(), type_expr), expr(&local.value))
}

pub fn pattern(written: &Pattern) -> String {
    match &written.kind {
        PatternKind::Ignore => "_".into(),
        PatternKind::Name(name) => name.to_string(),
        PatternKind::Literal(value) => literal(value),
        PatternKind::Tuple { parts } => format!("({})", listed(parts, pattern)),
        PatternKind::Variant { name, payload } => format!("{}({})", name.text, listed(payload, pattern)),
    }
}

pub fn type_expr(written: &TypeExpr) -> String {
    match written {
        TypeExpr::Named { name, arguments } if arguments.is_empty() => name.text.to_string(),
        TypeExpr::Named { name, arguments } => format!("{}<{}>", name.text, listed(arguments, type_expr)),
        TypeExpr::Range { low, high, end } => {
            format!("{}{}{}", operand(low, Level::Sum), dots(*end), operand(high, Level::Sum))
        }
        TypeExpr::Tuple { parts, .. } => tuple(parts, type_expr),
    }
}
