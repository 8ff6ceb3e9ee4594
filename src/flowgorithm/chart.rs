//! A chart that has been checked: names are resolved, each expression has a type, and each cut of a fraction is spelt out.

use typed_index_collections::TiVec;

use super::flow::Flow;
use super::shapes::ShapeId;
use super::variables::VariableId;
use crate::index::index_type;
use crate::syntax::ast::{BinaryOperator, Literal, Passing, UnaryOperator};

index_type! {
    pub struct FunctionId;
}

pub struct Chart {
    pub name: String,
    pub about: String,
    pub functions: TiVec<FunctionId, Function>,
    pub main: FunctionId,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub heading: ShapeId,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub variables: TiVec<VariableId, Variable>,
    /// It ends in a `Return` if there is a result.
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub variable: VariableId,
    /// `Var` for an array for which a copy would not do, once `references` has found those.
    pub passing: Passing,
}

#[derive(Clone)]
pub struct Variable {
    /// As it is declared.
    pub name: String,
    /// For an array, that of its elements.
    pub ty: Type,
    pub is_array: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Real,
    String,
    Boolean,
}

impl Type {
    pub fn is_number(self) -> bool {
        matches!(self, Type::Integer | Type::Real)
    }

    pub fn with_article(self) -> &'static str {
        match self {
            Type::Integer => "an Integer",
            Type::Real => "a Real",
            Type::String => "a String",
            Type::Boolean => "a Boolean",
        }
    }
}

#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub shape: ShapeId,
    pub flow: Flow,
}

/// A place is a `Variable` or an `Element`.
#[derive(Clone)]
pub enum StatementKind {
    Comment {
        text: String,
    },
    /// The placeholder for shapes that are yet to be drawn.
    More,
    /// An array has a size.
    Declare {
        variable: VariableId,
        size: Option<Expr>,
    },
    Assign {
        place: Expr,
        value: Expr,
    },
    Input {
        place: Expr,
    },
    Output {
        value: Expr,
        ends_line: bool,
    },
    Call(Call),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    While {
        condition: Expr,
        body: Vec<Statement>,
    },
    Do {
        body: Vec<Statement>,
        condition: Expr,
    },
    For(Box<For>),
    Return {
        value: Expr,
    },
}

#[derive(Clone)]
pub struct For {
    pub variable: VariableId,
    pub start: Expr,
    pub end: Expr,
    pub direction: Direction,
    /// The variable's value for the next round.
    pub next: Expr,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Increasing,
    Decreasing,
}

#[derive(Clone)]
pub struct Call {
    pub function: FunctionId,
    pub arguments: Vec<Expr>,
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    /// For an array, that of its elements.
    pub ty: Type,
}

#[derive(Clone)]
pub enum ExprKind {
    Literal(Literal),
    Pi,
    Variable(VariableId),
    /// Only as an argument.
    Array(VariableId),
    Element {
        array: VariableId,
        index: Box<Expr>,
    },
    Unary {
        operator: UnaryOperator,
        operand: Box<Expr>,
    },
    /// With Flowgorithm's meaning of `/`, `%` and `^`. It is never `Join`.
    Binary {
        operator: BinaryOperator,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// Values of any type, joined as text.
    Text {
        parts: Vec<Expr>,
    },
    Intrinsic {
        intrinsic: Intrinsic,
        arguments: Vec<Expr>,
    },
    Call(Call),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    /// One that a built-in function of this name computes.
    Same(&'static str),
    Abs,
    Sgn,
    /// Of a Real, or of a String that holds a number.
    Int,
    Char,
    ToChar,
    ToFixed,
    Size,
    Random,
}

/// Defines the shared and the mutable way through the tree alike.
macro_rules! parts {
    ($children:ident, $expressions:ident, $blocks:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Expr {
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match &$($mutable)? self.kind {
                    ExprKind::Literal(_) | ExprKind::Pi | ExprKind::Variable(_) | ExprKind::Array(_) => vec![],
                    ExprKind::Element { index: only, .. } | ExprKind::Unary { operand: only, .. } => vec![only],
                    ExprKind::Binary { left, right, .. } => vec![left, right],
                    ExprKind::Text { parts: all }
                    | ExprKind::Intrinsic { arguments: all, .. }
                    | ExprKind::Call(Call { arguments: all, .. }) => all.$iter().collect(),
                }
            }
        }

        impl Statement {
            /// Its own, places included, and not those of the statements within it.
            pub fn $expressions(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match &$($mutable)? self.kind {
                    StatementKind::Comment { .. } | StatementKind::More => vec![],
                    StatementKind::Declare { size, .. } => size.$iter().collect(),
                    StatementKind::Assign { place, value } => vec![place, value],
                    StatementKind::Call(call) => call.arguments.$iter().collect(),
                    StatementKind::For(each) => {
                        vec![&$($mutable)? each.start, &$($mutable)? each.end, &$($mutable)? each.next]
                    }
                    StatementKind::Input { place: only }
                    | StatementKind::Output { value: only, .. }
                    | StatementKind::If { condition: only, .. }
                    | StatementKind::While { condition: only, .. }
                    | StatementKind::Do { condition: only, .. }
                    | StatementKind::Return { value: only } => vec![only],
                }
            }

            pub fn $blocks(&$($mutable)? self) -> Vec<&$($mutable)? [Statement]> {
                match &$($mutable)? self.kind {
                    StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
                    StatementKind::While { body, .. } | StatementKind::Do { body, .. } => vec![body],
                    StatementKind::For(each) => vec![&$($mutable)? each.body],
                    StatementKind::Comment { .. }
                    | StatementKind::More
                    | StatementKind::Declare { .. }
                    | StatementKind::Assign { .. }
                    | StatementKind::Input { .. }
                    | StatementKind::Output { .. }
                    | StatementKind::Call(_)
                    | StatementKind::Return { .. } => vec![],
                }
            }
        }
    };
}

parts!(children, expressions, blocks, iter);
parts!(children_mut, expressions_mut, blocks_mut, iter_mut, mut);

impl Expr {
    /// Visits it and then its parts.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        visit(self);
        self.children_mut().into_iter().for_each(|child| child.walk_mut(visit));
    }

    /// The variable that it is, or is an element of.
    pub fn variable(&self) -> Option<VariableId> {
        match self.kind {
            ExprKind::Variable(variable) | ExprKind::Array(variable) | ExprKind::Element { array: variable, .. } => {
                Some(variable)
            }
            _ => None,
        }
    }

    /// Its value, if it is written as a number that is whole and not large.
    pub fn small(&self) -> Option<i64> {
        match &self.kind {
            ExprKind::Literal(Literal::Integer(value)) => value.small().filter(|n| i32::try_from(*n).is_ok()),
            ExprKind::Unary { operator: UnaryOperator::Negate, operand } => operand.small().map(|n| -n),
            _ => None,
        }
    }

    /// Whether evaluating it does nothing else, and gives the same again.
    pub fn is_pure(&self) -> bool {
        !matches!(self.kind, ExprKind::Call(_) | ExprKind::Intrinsic { intrinsic: Intrinsic::Random, .. })
            && self.children().into_iter().all(Expr::is_pure)
    }

    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = vec![];
        self.walk(&mut |part| {
            if let ExprKind::Call(call) = &part.kind {
                calls.push(call);
            }
        });
        calls
    }
}

impl Statement {
    /// Its own, and not those of the statements within it.
    pub fn calls(&self) -> Vec<&Call> {
        let whole = if let StatementKind::Call(call) = &self.kind { Some(call) } else { None };
        whole.into_iter().chain(self.expressions().into_iter().flat_map(Expr::calls)).collect()
    }

    /// Where an Assign or an Input stores.
    pub fn place(&self) -> Option<&Expr> {
        if let StatementKind::Assign { place, .. } | StatementKind::Input { place } = &self.kind {
            Some(place)
        } else {
            None
        }
    }
}

/// Visits each statement, and then those within it.
pub fn walk<'s>(block: &'s [Statement], visit: &mut impl FnMut(&'s Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks().into_iter().for_each(|within| walk(within, visit));
    }
}

pub fn walk_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks_mut().into_iter().for_each(|within| walk_mut(within, visit));
    }
}
