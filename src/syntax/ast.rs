//! The tree of a file, as written.

use std::collections::HashSet;

use super::{Span, Token};
use crate::value::Value;

pub struct File {
    pub items: Vec<Item>,
    /// Names in text that did not parse.
    pub skipped_names: HashSet<String>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Box<str>,
    pub span: Span,
}

pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

pub enum ItemKind {
    Algorithm(Name),
    Input(TypeExpr),
    Output(TypeExpr),
    State(Vec<Field>),
    /// `ini`, `inp` or both.
    Intake(Vec<Name>, Pattern, Vec<Statement>),
    Op(Name, Vec<Statement>),
    Pred(Name, Expr),
    /// `outp` or `fin`.
    Outlet(Name, Expr),
    Graph(Vec<Path>),
    Const(Name, Option<TypeExpr>, Expr),
    Alias(Name, TypeExpr),
    Enum(Name, Vec<(Name, Vec<TypeExpr>)>),
    Function(Name, Vec<(Name, TypeExpr)>, TypeExpr, Expr),
    Invariant(Name, Option<VertexName>, Expr),
    /// An item that did not parse, and its first token.
    Broken(Token),
}

pub struct Field {
    pub name: Name,
    pub ty: TypeExpr,
    pub start: Option<Expr>,
}

#[derive(Clone)]
pub struct VertexName {
    pub symbol: Name,
    /// Empty for `symbol@`.
    pub tag: Option<Box<str>>,
    pub span: Span,
}

pub struct Path {
    pub first: Vec<VertexName>,
    pub rest: Vec<(Arrow, Vec<VertexName>)>,
}

pub struct Arrow {
    pub label: Option<bool>,
    pub span: Span,
}

#[derive(Clone)]
pub enum TypeExpr {
    Named(Name, Vec<TypeExpr>),
    /// The ends, and whether the upper one is left out.
    Range(Box<[Expr; 2]>, bool),
    Tuple(Vec<(Option<Name>, TypeExpr)>, Span),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub depth: u16,
    pub parenthesised: bool,
}

#[derive(Clone)]
pub enum ExprKind {
    Literal(Literal),
    Name(Box<str>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Token, Box<[Expr; 2]>),
    Call(Name, Vec<Expr>),
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Name),
    Tuple(Vec<(Option<Name>, Expr)>),
    /// A map's keys and values alternate.
    Collection(Shape, Vec<Expr>),
    /// The element, or a key and a value.
    Comprehension(Shape, Vec<Expr>, Vec<Clause>),
    If(Vec<[Expr; 2]>, Box<Expr>),
    Block(Vec<Let>, Box<Expr>),
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    Error,
}

#[derive(Clone)]
pub enum Literal {
    Integer(Value),
    String(Value),
    Bool(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    List,
    Set,
    Map,
    /// A comprehension without brackets, as the only argument of a call.
    Bare,
}

#[derive(Clone)]
pub enum Clause {
    For(Pattern, Expr),
    If(Expr),
}

#[derive(Clone)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum PatternKind {
    Ignore,
    Name(Box<str>),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Variant(Name, Vec<Pattern>),
}

pub enum Statement {
    Assign(Vec<Expr>, Vec<Expr>),
    Let(Box<Let>),
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    For(Box<(Pattern, Expr)>, Vec<Statement>),
    Match(Box<Expr>, Vec<(Pattern, Vec<Statement>)>),
    Error,
}

impl ExprKind {
    /// Visits the expressions directly below this one.
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Error => {}
            ExprKind::Negate(child) | ExprKind::Not(child) | ExprKind::Member(child, _) => visit(child),
            ExprKind::Binary(_, pair) | ExprKind::Index(pair) => pair.iter().for_each(visit),
            ExprKind::Call(_, children) | ExprKind::Collection(_, children) => children.iter().for_each(visit),
            ExprKind::Tuple(parts) => parts.iter().for_each(|(_, part)| visit(part)),
            ExprKind::Comprehension(_, heads, clauses) => {
                clauses.iter().map(|(Clause::For(_, child) | Clause::If(child))| child).chain(heads).for_each(visit)
            }
            ExprKind::If(cases, last) => cases.iter().flatten().chain([&**last]).for_each(visit),
            ExprKind::Block(lets, last) => lets.iter().map(|binding| &binding.value).chain([&**last]).for_each(visit),
            ExprKind::Match(subject, arms) => {
                [&**subject].into_iter().chain(arms.iter().map(|(_, arm)| arm)).for_each(visit)
            }
        }
    }
}
