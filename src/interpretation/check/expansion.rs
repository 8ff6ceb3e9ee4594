//! From a property that has no error to its formula. The body of an `all` or an `any` is checked again for each
//! element, with its names as constants.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use typed_index_collections::TiVec;

use super::property::{Connective, Junction, TemporalWord};
use super::{Budget, Checker, Definitions, Evaluator, Fields};
use crate::interpretation::tree::{
    AtomId, BoundName, ExprBody, ExprId, ExprKind, Formula, FormulaKind, Mention, Property, Range, RangeEnd, Shape,
};
use crate::syntax::ast::{self, Clause, Expr, Grouping};
use crate::syntax::{Code, Diagnostic, Span, print};
use crate::value::{Type, Value, integer};

/// Of a value in the text of a formula.
const VALUE_WIDTH: usize = 30;
/// A literal counts as one more part for each stretch of this many bytes.
const LITERAL_BYTES: usize = 64;

/// `None` has been reported elsewhere.
type Expanded<T> = Result<T, Option<Box<Diagnostic>>>;

/// The names that stand for constants in one instance of a formula.
#[derive(Default)]
pub struct Instances {
    /// The outermost first.
    bindings: Vec<Binding>,
    /// Those in the expression that is being checked.
    mentions: Vec<Mention>,
}

struct Binding {
    shown: BoundName,
    value: Value,
    ty: Type,
}

/// Atoms with one key are the same.
#[derive(PartialEq, Eq, Hash)]
struct AtomKey {
    text: String,
    /// The value and the type at each mention.
    constants: Vec<(Value, String)>,
}

struct Expander<'a> {
    name: &'a ast::Name,
    definitions: &'a Definitions,
    fields: &'a Fields,
    evaluator: &'a mut dyn Evaluator,
    parts_left: &'a mut usize,
    instances: Instances,
    /// Of `instances`.
    bound: Arc<[BoundName]>,
    mentions: BTreeMap<Span, Mention>,
    atoms: TiVec<AtomId, Arc<ExprBody>>,
    known: HashMap<AtomKey, AtomId>,
}

/// `parts_left` is 0 afterwards if the property has passed the limit.
pub fn expand(
    property: &ast::Property,
    definitions: &Definitions,
    fields: &Fields,
    evaluator: &mut dyn Evaluator,
    parts_left: &mut usize,
) -> Expanded<Property> {
    let mut expander = Expander {
        name: &property.name,
        definitions,
        fields,
        evaluator,
        parts_left,
        instances: Instances::default(),
        bound: [].into(),
        mentions: BTreeMap::new(),
        atoms: TiVec::new(),
        known: HashMap::default(),
    };
    let formula = expander.formula(&property.formula)?;
    let mentions = expander.mentions.into_values().collect();
    Ok(Property { name: property.name.text.to_string(), formula, atoms: expander.atoms, mentions })
}

fn parts_of(expr: &Expr) -> usize {
    let is_literal = matches!(expr.kind, ast::ExprKind::Literal(_));
    let mut parts = 1 + if is_literal { expr.span.range().len() / LITERAL_BYTES } else { 0 };
    expr.kind.each_child(|child| parts += parts_of(child));
    parts
}

fn joined(junction: Junction, operands: Vec<Formula>) -> FormulaKind {
    match junction {
        Junction::All => FormulaKind::All(operands),
        Junction::Any => FormulaKind::Any(operands),
    }
}

impl Expander<'_> {
    fn spend(&mut self, parts: usize) -> Expanded<()> {
        *self.parts_left = self.parts_left.saturating_sub(parts);
        if *self.parts_left > 0 {
            return Ok(());
        }
        let message = "the properties pass the limit of 200,000 parts, with each `all` and `any` written out";
        let fix =
            "use smaller collections, or move the `all` or `any` inside the temporal word where that means the same";
        Err(Some(Diagnostic::new(Code::Limit, self.name.span, message).fix(fix).into()))
    }

    fn formula(&mut self, expr: &Expr) -> Expanded<Formula> {
        self.spend(1)?;
        let is_temporal = self.definitions.first_temporal_word(expr).is_some();
        let kind = match self.definitions.connective(expr).filter(|_| is_temporal) {
            None => FormulaKind::Atom(self.atom(expr)?),
            Some(Connective::Not(operand)) => FormulaKind::Not(self.boxed(operand)?),
            Some(Connective::Joined { junction, operands }) => {
                joined(junction, operands.into_iter().map(|operand| self.formula(operand)).collect::<Expanded<_>>()?)
            }
            Some(Connective::Quantified { junction, clauses, body }) => {
                let mut instances = vec![];
                self.instantiate(clauses, body, &mut instances)?;
                joined(junction, instances)
            }
            Some(Connective::Implies { premise, conclusion }) => {
                FormulaKind::Implies { premise: self.boxed(premise)?, conclusion: self.boxed(conclusion)? }
            }
            Some(Connective::Temporal { word, operands }) => match word {
                TemporalWord::Always => FormulaKind::Always(self.boxed(&operands[0])?),
                TemporalWord::Eventually => FormulaKind::Eventually(self.boxed(&operands[0])?),
                TemporalWord::Until => {
                    FormulaKind::Until { meanwhile: self.boxed(&operands[0])?, goal: self.boxed(&operands[1])? }
                }
            },
        };
        let brackets = u32::from(expr.grouping == Grouping::Parenthesised);
        let span = Span { start: expr.span.start + brackets, end: expr.span.end - brackets };
        Ok(Formula { kind, span, bound: self.bound.clone() })
    }

    fn boxed(&mut self, expr: &Expr) -> Expanded<Box<Formula>> {
        self.formula(expr).map(Box::new)
    }

    /// Checks a part of this instance, and leaves the mentions in it in `instances`. Its warnings have been given.
    fn checked<T>(
        &mut self,
        expr: &Expr,
        fields: Option<&Fields>,
        check: impl FnOnce(&mut Checker) -> Option<T>,
    ) -> Expanded<T> {
        self.spend(parts_of(expr))?;
        self.instances.mentions.clear();
        let mut checker = Checker::in_property(self.definitions, fields, self.evaluator);
        checker.scope.instances = Some(std::mem::take(&mut self.instances));
        let result = check(&mut checker).filter(|_| !checker.tainted);
        self.instances = checker.scope.instances.take().expect("it was set above");
        self.mentions.extend(self.instances.mentions.iter().map(|&mention| (mention.span, mention)));
        result.ok_or_else(|| checker.diagnostics.into_iter().find(Diagnostic::is_error).map(Box::new))
    }

    fn atom(&mut self, expr: &Expr) -> Expanded<AtomId> {
        let body = self.checked(expr, Some(self.fields), |checker| {
            let condition = checker.expect(expr, &Type::Bool);
            Some(checker.finish_expression(vec![], condition))
        })?;
        let Instances { bindings, mentions } = &self.instances;
        let constants = mentions.iter().map(|mention| &bindings[mention.binding]);
        let constants = constants.map(|binding| (binding.value.clone(), binding.ty.to_string())).collect();
        let key = AtomKey { text: print::expr(expr), constants };
        Ok(*self.known.entry(key).or_insert_with(|| self.atoms.push_and_get_key(Arc::new(body))))
    }

    /// `checked`, without the fields. It has no error with them, so one that is no fault comes from their absence.
    fn constant<T>(&mut self, expr: &Expr, check: impl FnOnce(&mut Checker) -> Option<T>) -> Expanded<T> {
        self.checked(expr, None, check).map_err(|error| match error {
            Some(error) if matches!(error.code, Code::Name | Code::Type) => {
                let message = "`all` and `any` over temporal formulas need a constant collection, and this can change";
                let fix = "go through all that it may hold, as in `all(i in xs -> eventually(…) for i in 0..9)`";
                Some(Diagnostic::new(Code::Constant, error.span, message).fix(fix).into())
            }
            other => other,
        })
    }

    fn instantiate(&mut self, clauses: &[Clause], body: &Expr, instances: &mut Vec<Formula>) -> Expanded<()> {
        match clauses.split_first() {
            None => instances.push(self.formula(body)?),
            Some((Clause::If { condition }, rest)) => {
                let holds = self.constant(condition, |checker| {
                    let checked = checker.condition(condition);
                    checker.evaluate(checked, Budget::Shared)
                })?;
                if holds.is_true() {
                    self.instantiate(rest, body, instances)?;
                }
            }
            Some((Clause::For(generator), rest)) => {
                let most = *self.parts_left;
                let (shape, elements) = self.constant(&generator.collection, |checker| {
                    let checked = checker.generator(generator);
                    let shape = Shape::of(&checker.tree, checked.pattern);
                    Some((shape, checker.first_elements(checked.collection, most)?))
                })?;
                self.spend(elements.len())?;
                let outer = self.bound.clone();
                for element in elements {
                    self.instances.bind(&shape, &element);
                    self.bound = self.instances.bindings.iter().map(|binding| binding.shown.clone()).collect();
                    self.spend(self.bound.len() / 8)?;
                    self.instantiate(rest, body, instances)?;
                    self.instances.bindings.truncate(outer.len());
                }
                self.bound = outer;
            }
        }
        Ok(())
    }
}

impl Instances {
    fn bind(&mut self, shape: &Shape, value: &Value) {
        let (shapes, values) = match shape {
            Shape::Ignore | Shape::Equal(_) => return,
            Shape::Bind { name, ty } => {
                let shown = BoundName { name: (**name).into(), value: value.brief(ty, VALUE_WIDTH).into() };
                return self.bindings.push(Binding { shown, value: value.clone(), ty: ty.clone() });
            }
            Shape::Tuple { parts } => (parts, value.parts()),
            Shape::Variant { payload, .. } => (payload, value.payload()),
        };
        shapes.iter().zip(values).for_each(|(shape, value)| self.bind(shape, value));
    }
}

impl Checker<'_> {
    /// What a name stands for in this instance of a formula, if an `all` or an `any` around here binds it.
    pub(super) fn instance_constant(&mut self, name: &str, span: Span) -> Option<ExprId> {
        let Instances { bindings, mentions } = self.scope.instances.as_mut()?;
        let binding = bindings.iter().rposition(|binding| *binding.shown.name == *name)?;
        mentions.push(Mention { span, binding });
        let Binding { value, ty, .. } = &bindings[binding];
        let (value, ty) = (value.clone(), ty.clone());
        Some(self.add_constant(value, ty, span))
    }

    /// Up to `most` of a constant collection. A range is never built.
    fn first_elements(&mut self, collection: ExprId, most: usize) -> Option<Vec<Value>> {
        let ExprKind::Range(Range { low, high, end }) = self.tree[collection].kind else {
            return Some(self.evaluate(collection, Budget::Shared)?.elements().take(most).collect());
        };
        let ty = Type::product(vec![], vec![Type::INT, Type::INT]);
        let ends = self.add(ExprKind::Tuple { parts: [low, high].into() }, ty, self.tree[collection].span);
        let ends = self.evaluate(ends, Budget::Shared)?;
        let [low, high] = ends.parts() else { unreachable!("it is a pair") };
        let is_within = |element: &Value| element < high || element == high && end == RangeEnd::Included;
        Some((0..most as i64).map(|offset| integer::offset(low, offset)).take_while(is_within).collect())
    }
}
