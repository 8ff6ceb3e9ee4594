//! Checks properties: where temporal words may stand, and the names and types of a formula as it is written.

use foldhash::HashMap;

use super::definitions::defined_twice;
use super::expansion::{Instances, expand};
use super::invocation::Barrier;
use super::{Checker, Definitions, Evaluator, Fields};
use crate::interpretation::tree::{ExprId, Property};
use crate::limits;
use crate::syntax::ast::{self, BinaryOperator, Clause, Expr, ExprKind, Head, Item, ItemKind, Name, UnaryOperator};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum TemporalWord {
    Always,
    Eventually,
    Until,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Junction {
    All,
    Any,
}

/// The outermost operator of an expression, if that may stand over a temporal word.
pub enum Connective<'e> {
    Not(&'e Expr),
    /// `and`, `or`, or an `all` or an `any` of a literal.
    Joined {
        junction: Junction,
        operands: Vec<&'e Expr>,
    },
    Quantified {
        junction: Junction,
        clauses: &'e [Clause],
        body: &'e Expr,
    },
    Implies {
        premise: &'e Expr,
        conclusion: &'e Expr,
    },
    Temporal {
        word: TemporalWord,
        operands: &'e [Expr],
    },
}

impl Definitions {
    /// `None` too where the file has something of its own with this name.
    pub(super) fn temporal_word(&self, name: &str) -> Option<TemporalWord> {
        let word = match name {
            "always" => TemporalWord::Always,
            "eventually" => TemporalWord::Eventually,
            "until" => TemporalWord::Until,
            _ => return None,
        };
        (!self.defines_callable(name) && !self.skipped_names.may_be_routine(name)).then_some(word)
    }

    pub(super) fn first_temporal_word<'e>(&self, expr: &'e Expr) -> Option<&'e Name> {
        let found = expr.find(&mut |part| match &part.kind {
            ExprKind::Call { name, .. } => self.temporal_word(&name.text).is_some(),
            _ => false,
        });
        if let ExprKind::Call { name, .. } = &found?.kind { Some(name) } else { None }
    }

    pub(super) fn connective<'e>(&self, expr: &'e Expr) -> Option<Connective<'e>> {
        Some(match &expr.kind {
            ExprKind::Unary { operator: UnaryOperator::Not, operand } => Connective::Not(operand),
            ExprKind::Binary { operator, left, right } => match operator {
                BinaryOperator::And => Connective::Joined { junction: Junction::All, operands: vec![left, right] },
                BinaryOperator::Or => Connective::Joined { junction: Junction::Any, operands: vec![left, right] },
                BinaryOperator::Implies => Connective::Implies { premise: left, conclusion: right },
                _ => return None,
            },
            ExprKind::Call { name, arguments } => match (self.temporal_word(&name.text), &*name.text, &arguments[..]) {
                (Some(word), ..) => Connective::Temporal { word, operands: arguments },
                _ if self.function(&name.text).is_some() => return None,
                (None, "all", [collection]) => over(Junction::All, collection)?,
                (None, "any", [collection]) => over(Junction::Any, collection)?,
                _ => return None,
            },
            _ => return None,
        })
    }

    /// The error of the first temporal word that stands under something else than a connective.
    fn misplaced_word(&self, expr: &Expr) -> Option<Diagnostic> {
        let operands = match self.connective(expr) {
            Some(Connective::Not(operand)) => vec![operand],
            Some(Connective::Joined { operands, .. }) => operands,
            Some(Connective::Implies { premise, conclusion }) => vec![premise, conclusion],
            Some(Connective::Temporal { operands, .. }) => operands.iter().collect(),
            Some(Connective::Quantified { clauses, body, .. }) => {
                let mut heads = clauses.iter().map(|clause| match clause {
                    Clause::For(generator) => &generator.collection,
                    Clause::If { condition } => condition,
                });
                if let Some(word) = heads.find_map(|head| self.first_temporal_word(head)) {
                    let fix = "move it before the `for`, as in `all(CONDITION -> FORMULA for i in 0..2)`";
                    return Some(misplaced(word, "in a clause of a comprehension").fix(fix));
                }
                vec![body]
            }
            None => return self.first_temporal_word(expr).map(|word| misplaced_under(word, expr)),
        };
        operands.into_iter().find_map(|operand| self.misplaced_word(operand))
    }
}

fn over(junction: Junction, collection: &Expr) -> Option<Connective<'_>> {
    match &collection.kind {
        ExprKind::List { elements } | ExprKind::Set { elements } => {
            Some(Connective::Joined { junction, operands: elements.iter().collect() })
        }
        ExprKind::Comprehension { head, clauses } => match &**head {
            Head::Bare(body) | Head::List(body) | Head::Set(body) => {
                Some(Connective::Quantified { junction, clauses, body })
            }
            Head::Map(_) => None,
        },
        _ => None,
    }
}

fn misplaced(word: &Name, place: &str) -> Diagnostic {
    Diagnostic::new(Code::Type, word.span, format!("`{}` cannot stand {place}", word.text))
}

fn misplaced_under(word: &Name, outer: &Expr) -> Diagnostic {
    const CONNECTIVES: &str =
        "join formulas with `not`, `and`, `or`, `->`, `all` and `any`, and put the rest inside the temporal word";
    match &outer.kind {
        ExprKind::Binary { operator: BinaryOperator::Equal | BinaryOperator::NotEqual, .. } => {
            misplaced(word, "in a comparison")
                .fix("compare inside it, as in `always(x == 1)`; two formulas agree if `(f -> g) and (g -> f)`")
        }
        ExprKind::If { .. } => misplaced(word, "in an `if`").fix("write `(c -> f) and (not c -> g)`"),
        ExprKind::Match { .. } => misplaced(word, "in a `match`").fix(CONNECTIVES),
        ExprKind::Call { name, .. } => misplaced(word, &format!("in a call of `{}`", name.text)).fix(CONNECTIVES),
        _ => misplaced(word, "inside this expression").fix(CONNECTIVES),
    }
}

/// The invariants must have been revealed. A property with an error is left out.
pub fn check_properties(
    items: &[Item],
    definitions: &Definitions,
    fields: &Fields,
    evaluator: &mut dyn Evaluator,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Property> {
    let mut properties = vec![];
    let mut spans = HashMap::default();
    let mut parts_left = Some(limits::FORMULA_PARTS);
    for item in items {
        if matches!(item.kind, ItemKind::Property(_) | ItemKind::Fair(_)) {
            definitions.note_new_form();
        }
        let ItemKind::Property(property) = &item.kind else { continue };
        if let Some(first) = spans.insert(&property.name.text, property.name.span) {
            diagnostics.push(defined_twice(&property.name, first));
        }
        if let Some(error) = definitions.misplaced_word(&property.formula) {
            diagnostics.push(error);
            continue;
        }
        // This reports each slip once, however many instances its part has, and also if it has none.
        let mut checker = Checker::in_property(definitions, Some(fields), evaluator);
        let formula = checker.expect(&property.formula, &Type::Bool);
        checker.finish_expression(vec![], formula);
        diagnostics.append(&mut checker.diagnostics);
        if !checker.tainted
            && let Some(left) = &mut parts_left
        {
            match expand(property, definitions, fields, evaluator, left) {
                Ok(expanded) => properties.push(expanded),
                Err(error) => {
                    parts_left = parts_left.filter(|&left| left > 0);
                    diagnostics.extend(error.map(|error| *error));
                }
            }
        }
    }
    properties
}

impl<'a> Checker<'a> {
    pub(super) fn in_property(
        definitions: &'a Definitions,
        fields: Option<&'a Fields>,
        evaluator: &'a mut dyn Evaluator,
    ) -> Checker<'a> {
        let mut checker = Checker::new(definitions, fields, evaluator);
        checker.barrier = Some(Barrier::Claim);
        checker.scope.instances = Some(Instances::default());
        checker
    }

    /// Checks a temporal word as a function on Booleans. The tree is good for its types only.
    pub(super) fn temporal(&mut self, word: TemporalWord, name: &Name, operands: &[ast::Expr], span: Span) -> ExprId {
        if self.scope.instances.is_none() {
            let fix = match self.barrier {
                Some(Barrier::Claim) => "write `property` in place of `invariant`; an invariant always holds anyway",
                _ => "it speaks of a whole run: write `property NAME = FORMULA`, which `explore` checks",
            };
            return self.refuse(misplaced(name, "outside a `property`").fix(fix));
        }
        let wanted = if word == TemporalWord::Until { 2 } else { 1 };
        if !self.check_arity(&name.text, wanted, operands.len(), span) {
            return self.add_error(span);
        }
        let checked: Vec<ExprId> = operands.iter().map(|operand| self.condition(operand)).collect();
        checked[0]
    }
}
