//! Which arms of a `match` can be reached, and which values none covers.
//!
//! After Luc Maranget, *Warnings for pattern matching* (2007): the arms are rows, and the first column splits them
//! by constructor. With rows `(true, _)` and `(_, true)`, `true` leaves both and reaches the first; `false` leaves
//! the second, whose next column has no row for `false`. So `(false, false)` is missing.

use std::collections::BTreeMap;

use crate::interpretation::tree::{PatternId, PatternKind, Tree};
use crate::limits;
use crate::sort::Sort;
use crate::value::{Type, Value};

pub struct Coverage {
    /// For each arm.
    pub reached: Vec<bool>,
    /// A pattern for values that no arm covers.
    pub missing: Option<String>,
}

/// What stands before the `=>` of an arm.
#[derive(Clone, Copy)]
pub struct Head {
    pub pattern: PatternId,
    /// The guard may be false, so the arm covers nothing.
    pub is_guarded: bool,
}

#[derive(Clone)]
struct Row {
    /// A stack: the next is last. `None` stands for `_`.
    columns: Vec<Option<PatternId>>,
    arm: usize,
}

/// The outermost form of a pattern that does not take every value.
struct Constructor<'a> {
    /// A literal's value, a variant's number, or 0 for a tuple.
    key: Value,
    parts: &'a [PatternId],
}

/// How a constructor is written, and the types of its parts.
struct Shape<'a> {
    name: String,
    parts: &'a [Type],
}

struct Search<'a> {
    tree: &'a Tree,
    heads: &'a [Head],
    reached: Vec<bool>,
    work: usize,
}

struct TooManyCases;

/// `None` when deciding it passes the limit. The patterns must fit the type.
pub fn coverage(tree: &Tree, heads: &[Head], ty: &Type) -> Option<Coverage> {
    let rows = heads.iter().enumerate().map(|(arm, head)| Row { columns: vec![Some(head.pattern)], arm }).collect();
    let mut search = Search { tree, heads, reached: vec![false; heads.len()], work: 0 };
    let missing = search.split(rows, &[ty]).ok()?;
    Some(Coverage { reached: search.reached, missing: missing.and_then(|mut columns| columns.pop()) })
}

/// Whether one pattern fits every value of its type. That takes no search.
pub fn is_irrefutable(tree: &Tree, id: PatternId) -> bool {
    let is_only_variant = matches!(&tree[id].ty, Type::Enum(sum) if sum.variants.len() == 1);
    let all = |parts: &[PatternId]| parts.iter().all(|&part| is_irrefutable(tree, part));
    match &tree[id].kind {
        PatternKind::Ignore | PatternKind::Bind(_) => true,
        PatternKind::Equal(_) => is_only_variant,
        PatternKind::Tuple { parts } => all(parts),
        PatternKind::Variant { payload, .. } => is_only_variant && all(payload),
    }
}

impl<'a> Shape<'a> {
    fn of(ty: &'a Type, key: &Value) -> Shape<'a> {
        match ty {
            Type::Tuple(product) => Shape { name: String::new(), parts: &product.parts },
            Type::Enum(sum) => {
                let variant = &sum.variants[key.to_usize()];
                Shape { name: variant.name.clone(), parts: &variant.payload }
            }
            _ => Shape { name: key.brief(ty, 40), parts: &[] },
        }
    }

    fn written(self, parts: &[String]) -> String {
        if parts.is_empty() { self.name } else { format!("{}({})", self.name, parts.join(", ")) }
    }
}

fn wildcards(count: usize) -> Vec<String> {
    vec!["_".into(); count]
}

/// A pattern for values of `ty` whose constructor has no group, if there are any.
fn absent_constructor(ty: &Type, groups: &BTreeMap<Value, Vec<Row>>) -> Option<String> {
    let count = match ty {
        _ if groups.is_empty() => return Some("_".into()),
        Type::Bool => 2,
        Type::Enum(sum) => sum.variants.len(),
        Type::Tuple(_) => 1,
        _ => return Some("_".into()),
    };
    let shape = Shape::of(ty, &(0..count).map(Value::from).find(|key| !groups.contains_key(key))?);
    let parts = wildcards(shape.parts.len());
    Some(shape.written(&parts))
}

impl<'a> Search<'a> {
    fn constructor(&self, column: Option<PatternId>) -> Option<Constructor<'a>> {
        match &self.tree[column?].kind {
            PatternKind::Ignore | PatternKind::Bind(_) => None,
            PatternKind::Equal(value) => Some(Constructor { key: value.clone(), parts: &[] }),
            PatternKind::Tuple { parts } => Some(Constructor { key: Value::Int(0), parts }),
            PatternKind::Variant { number, payload } => Some(Constructor { key: (*number).into(), parts: payload }),
        }
    }

    /// Marks the rows that can be reached, and returns a value for each column that together no row covers.
    fn split(&mut self, mut rows: Vec<Row>, types: &[&Type]) -> Result<Option<Vec<String>>, TooManyCases> {
        self.work += (rows.len() + 1) * (types.len() + 1);
        if self.work > limits::MATCH_WORK {
            return Err(TooManyCases);
        }
        let mut passed = 0;
        for row in &rows {
            if row.columns.iter().any(|&column| self.constructor(column).is_some()) {
                break;
            }
            self.reached[row.arm] = true;
            if !self.heads[row.arm].is_guarded {
                return Ok(None);
            }
            passed += 1;
        }
        rows.drain(..passed);
        if rows.is_empty() {
            return Ok(Some(wildcards(types.len())));
        }
        let (&ty, other_types) = types.split_last().expect("each column has a type");
        let mut groups = BTreeMap::<Value, Vec<Row>>::new();
        let mut wild = vec![];
        for mut row in rows {
            match self.constructor(row.columns.pop().expect("each row has every column")) {
                // Nothing has the type of a hole, so there is nothing to report.
                Some(_) if *ty == Type::Hole => self.reached[row.arm] = true,
                Some(Constructor { key, parts }) => {
                    row.columns.extend(parts.iter().rev().copied().map(Some));
                    groups.entry(key).or_default().push(row);
                }
                None => wild.push(row),
            }
        }
        let absent = absent_constructor(ty, &groups);
        let mut missing = None;
        for (key, mut group) in groups {
            let shape = Shape::of(ty, &key);
            for mut row in wild.iter().cloned() {
                row.columns.extend(shape.parts.iter().map(|_| None));
                group.push(row);
            }
            group.order_by(|row| row.arm);
            let types: Vec<&Type> = other_types.iter().copied().chain(shape.parts.iter().rev()).collect();
            if let Some(mut columns) = self.split(group, &types)?
                && missing.is_none()
            {
                let parts: Vec<String> = columns.drain(other_types.len()..).rev().collect();
                columns.push(shape.written(&parts));
                missing = Some(columns);
            }
        }
        if let Some(absent) = absent
            && let Some(mut columns) = self.split(wild, other_types)?
            && missing.is_none()
            && *ty != Type::Hole
        {
            columns.push(absent);
            missing = Some(columns);
        }
        Ok(missing)
    }
}
