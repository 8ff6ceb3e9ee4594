//! The picks that tell the options of one step apart, and their names.

use std::sync::Arc;

use super::{Assignment, ExprId, PatternId, PatternKind, StatementId, StatementKind, Tree};
use crate::value::{Type, Value};

/// `choose PATTERN in COLLECTION where CONDITION`. An element that does not fit the pattern is no option.
pub struct Choose {
    pub pattern: PatternId,
    pub collection: ExprId,
    pub condition: Option<ExprId>,
    /// They store the names of the pattern that were variables already.
    pub assignments: Box<[Assignment]>,
    pub site: Arc<PickSite>,
    /// Whether each distinct element is exactly one way through the step, so that they can be counted untried.
    pub is_decisive: bool,
}

/// An `either` or a `choose`.
#[derive(Debug)]
pub enum PickSite {
    /// A pick is the index of an arm.
    Arms { names: Box<[Box<str>]> },
    /// A pick is an element.
    Elements {
        ty: Type,
        shape: Shape,
        /// The names of the pattern then do not tell the element.
        has_wildcard: bool,
    },
}

/// A pattern, apart from its tree.
#[derive(Debug)]
pub enum Shape {
    Ignore,
    Bind { name: Box<str>, ty: Type },
    Equal(Value),
    Tuple { parts: Box<[Shape]> },
    Variant { number: usize, payload: Box<[Shape]> },
}

/// What one `either` or `choose` has picked.
#[derive(Clone, Debug)]
pub struct Pick {
    pub site: Arc<PickSite>,
    pub value: Value,
}

impl PartialEq for Pick {
    fn eq(&self, other: &Pick) -> bool {
        Arc::ptr_eq(&self.site, &other.site) && self.value == other.value
    }
}

impl Eq for Pick {}

impl PickSite {
    /// As in `send`, `arm2` or `x=3 y=4`. `None` for an element that does not fit the pattern.
    pub fn name(&self, picked: &Value) -> Option<String> {
        Some(self.words(picked)?.join(" "))
    }

    /// The parts of the name, as in `x=3` and `y=4`. A value may have spaces of its own.
    pub fn words(&self, picked: &Value) -> Option<Vec<String>> {
        match self {
            PickSite::Arms { names } => Some(vec![names[picked.to_usize()].to_string()]),
            PickSite::Elements { ty, shape, has_wildcard } => {
                let mut words = vec![];
                shape.name(picked, &mut words)?;
                words.extend(has_wildcard.then(|| format!("_={}", picked.show(ty))));
                Some(words)
            }
        }
    }

    /// The element, if the whole pattern is a literal.
    pub fn only_fit(&self) -> Option<Value> {
        if let PickSite::Elements { shape: Shape::Equal(value), .. } = self { Some(value.clone()) } else { None }
    }

    /// The types of the values that a name spells out, in its order.
    pub fn named_types(&self) -> Vec<&Type> {
        let PickSite::Elements { ty, shape, has_wildcard } = self else { return vec![] };
        let mut types = vec![];
        shape.add_types(&mut types);
        types.extend(has_wildcard.then_some(ty));
        types
    }
}

impl Shape {
    pub fn of(tree: &Tree, pattern: PatternId) -> Shape {
        let all = |patterns: &[PatternId]| patterns.iter().map(|&pattern| Shape::of(tree, pattern)).collect();
        match &tree[pattern].kind {
            PatternKind::Ignore => Shape::Ignore,
            PatternKind::Bind(local) => Shape::Bind { name: tree[*local].name.clone(), ty: tree[*local].ty.filled() },
            PatternKind::Equal(value) => Shape::Equal(value.clone()),
            PatternKind::Tuple { parts } => Shape::Tuple { parts: all(parts) },
            PatternKind::Variant { number, payload } => Shape::Variant { number: *number, payload: all(payload) },
        }
    }

    fn name(&self, value: &Value, words: &mut Vec<String>) -> Option<()> {
        let (shapes, values) = match self {
            Shape::Ignore => return Some(()),
            Shape::Bind { name, ty } => {
                words.push(format!("{name}={}", value.show(ty)));
                return Some(());
            }
            Shape::Equal(expected) => return (expected == value).then_some(()),
            Shape::Tuple { parts } => (parts, value.parts()),
            Shape::Variant { number, .. } if value.variant_number() != *number => return None,
            Shape::Variant { payload, .. } => (payload, value.payload()),
        };
        shapes.iter().zip(values).try_for_each(|(shape, value)| shape.name(value, words))
    }

    /// Adds what its names stand for, in its order. The value fits it.
    pub fn add_bound(&self, value: &Value, bound: &mut Vec<Value>) {
        let (shapes, values) = match self {
            Shape::Ignore | Shape::Equal(_) => return,
            Shape::Bind { .. } => return bound.push(value.clone()),
            Shape::Tuple { parts } => (parts, value.parts()),
            Shape::Variant { payload, .. } => (payload, value.payload()),
        };
        shapes.iter().zip(values).for_each(|(shape, value)| shape.add_bound(value, bound));
    }

    fn add_types<'a>(&'a self, types: &mut Vec<&'a Type>) {
        match self {
            Shape::Ignore | Shape::Equal(_) => {}
            Shape::Bind { ty, .. } => types.push(ty),
            Shape::Tuple { parts } | Shape::Variant { payload: parts, .. } => {
                parts.iter().for_each(|part| part.add_types(types))
            }
        }
    }
}

/// How a step can have another number of options than one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Freedom {
    /// It has a `choose` or an `either`.
    pub picks: bool,
    /// It has a `choose` or an `await`.
    pub may_block: bool,
}

impl Freedom {
    pub fn or(self, other: Freedom) -> Freedom {
        Freedom { picks: self.picks || other.picks, may_block: self.may_block || other.may_block }
    }

    pub fn is_none(self) -> bool {
        self == Freedom::default()
    }
}

/// As in `arm2`.
pub fn is_name_of_unlabelled_arm(name: &str) -> bool {
    name.strip_prefix("arm").is_some_and(|rest| rest.parse::<u64>().is_ok())
}

impl Tree {
    pub fn freedom(&self, statements: &[StatementId]) -> Freedom {
        let of_statement = |&statement: &StatementId| {
            let kind = &self[statement].kind;
            let own = Freedom {
                picks: matches!(kind, StatementKind::Choose(_) | StatementKind::Either { .. }),
                may_block: matches!(kind, StatementKind::Choose(_) | StatementKind::Await { .. }),
            };
            self.blocks_in(statement).into_iter().map(|block| self.freedom(block)).fold(own, Freedom::or)
        };
        statements.iter().map(of_statement).fold(Freedom::default(), Freedom::or)
    }

    /// Of the arms of each `either` that is within one step.
    pub fn labels_of_arms(&self) -> impl Iterator<Item = &str> {
        let names = self.statements.iter().flat_map(|statement| match &statement.kind {
            StatementKind::Either { site, .. } if let PickSite::Arms { names } = &**site => &names[..],
            _ => &[],
        });
        names.map(|name| &**name).filter(|name| !is_name_of_unlabelled_arm(name))
    }

    /// The `choose`s after which nothing picks or blocks, in a block that ends its step.
    pub fn last_picks(&self, statements: &[StatementId]) -> Vec<StatementId> {
        let Some(&last) = statements.iter().rfind(|&&statement| !self.freedom(&[statement]).is_none()) else {
            return vec![];
        };
        match self[last].kind {
            StatementKind::Choose(_) => vec![last],
            StatementKind::For { .. } => vec![],
            _ => self.blocks_in(last).into_iter().flat_map(|block| self.last_picks(block)).collect(),
        }
    }
}
