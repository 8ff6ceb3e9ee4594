//! Checks patterns and `match`.

use std::collections::HashSet;

use super::super::ir::{Node, Op, Pattern};
use super::Checker;
use super::definitions::{Definition, Named};
use super::exhaustive::coverage;
use crate::syntax::ast::{self, Expr, PatternKind};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;

/// What one pattern has bound so far.
struct Bindings<'p> {
    names: HashSet<&'p str>,
    /// The type was written, so its bounds hold for later assignments too.
    is_declared: bool,
}

impl Checker<'_> {
    /// Checks a pattern and declares its names. `None` means that it has an error.
    fn whole_pattern(&mut self, pattern: &ast::Pattern, ty: &Type, is_declared: bool) -> Option<Pattern> {
        let was_tainted = std::mem::take(&mut self.tainted);
        let checked = self.pattern(pattern, ty, &mut Bindings { names: HashSet::new(), is_declared });
        let is_sound = !self.tainted;
        self.tainted |= was_tainted;
        is_sound.then_some(checked)
    }

    fn pattern<'p>(&mut self, pattern: &'p ast::Pattern, ty: &Type, bindings: &mut Bindings<'p>) -> Pattern {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Ignore => Pattern::Ignore,
            PatternKind::Literal(written) => {
                let (value, found) = super::expression::literal(written);
                self.join(ty, &found, span);
                Pattern::Equal(value)
            }
            PatternKind::Tuple(parts) => {
                let types = match ty {
                    Type::Tuple(product) if product.parts.len() == parts.len() => &product.parts[..],
                    Type::Hole => &[],
                    _ => {
                        let message = format!("a pattern of {} parts does not fit {}", parts.len(), ty.widened());
                        let fix = match ty {
                            Type::Tuple(_) => "write one pattern for each part",
                            _ => "write one name. A `for` over a map gives its keys, and `m[k]` then the value",
                        };
                        self.report(Diagnostic::new(Code::Type, span, message).fix(fix));
                        &[]
                    }
                };
                if parts.is_empty() { Pattern::Ignore } else { Pattern::Tuple(self.parts(parts, types, bindings)) }
            }
            PatternKind::Variant(name, payload) => self.variant_pattern(&name.text, payload, ty, span, bindings),
            PatternKind::Name(name) => {
                let is_variant = matches!(self.definitions.values.get(name), Some((Named::Variant(..), _)))
                    || matches!(ty, Type::Enum(sum) if sum.variants.iter().take(100).any(|variant| *variant.name == **name));
                if is_variant || name.starts_with(char::is_uppercase) {
                    return self.variant_pattern(name, &[], ty, span, bindings);
                }
                if !bindings.names.insert(name) {
                    self.report(Diagnostic::new(Code::Name, span, format!("`{name}` stands twice in this pattern")));
                }
                let may_change = self.assigned.contains(&**name) && !bindings.is_declared;
                Pattern::Bind(self.declare(name, if may_change { ty.widened() } else { ty.clone() }, span))
            }
        }
    }

    fn parts<'p>(&mut self, parts: &'p [ast::Pattern], types: &[Type], bindings: &mut Bindings<'p>) -> Vec<Pattern> {
        parts
            .iter()
            .enumerate()
            .map(|(index, part)| self.pattern(part, types.get(index).unwrap_or(&Type::Hole), bindings))
            .collect()
    }

    fn variant_pattern<'p>(
        &mut self,
        name: &str,
        payload: &'p [ast::Pattern],
        ty: &Type,
        span: Span,
        bindings: &mut Bindings<'p>,
    ) -> Pattern {
        let own = match self.definitions.values.get(name) {
            Some(&(Named::Variant(index, number), _)) => Some(match self.need(index, name, span) {
                Some(Definition::Type(found)) => Some((found, number)),
                _ => None,
            }),
            _ => None,
        };
        // In a map between two files, the subject's variants are the other file's.
        let subjects = || match ty {
            Type::Enum(sum) => sum.variants.iter().position(|variant| variant.name == name).map(|number| (ty, number)),
            _ => None,
        };
        let found = own.flatten().filter(|(found, _)| ty.join(found).is_some()).or_else(subjects).or(own.flatten());
        let Some((found @ Type::Enum(sum), number)) = found else {
            if own.is_none() {
                let variants = self
                    .definitions
                    .values
                    .iter()
                    .take(2_000)
                    .filter(|(_, (named, _))| matches!(named, Named::Variant(..)));
                let fix = match ty {
                    _ if self.definitions.has_constant(name) => {
                        Some("a pattern cannot name a constant: compare with `==` in an `if`")
                    }
                    Type::Enum(_) => None,
                    _ => Some("a capitalised name in a pattern is a variant; start a new name with a small letter"),
                };
                self.unknown("variant", name, span, variants.map(|(name, _)| &**name), fix);
                let slot = self.slot(&Type::Hole);
                self.locals.entry(name.into()).or_default().push((slot, Type::Hole));
                self.declared.push(name.into());
            }
            return Pattern::Tuple(self.parts(payload, &[], bindings));
        };
        self.join(ty, found, span);
        let types = &sum.variants[number].payload;
        self.has_arity(name, types.len(), payload, span);
        let parts = self.parts(payload, types, bindings);
        if types.is_empty() { Pattern::Equal(number.into()) } else { Pattern::Variant(number, parts) }
    }

    /// A pattern outside `match`.
    pub(super) fn irrefutable(&mut self, pattern: &ast::Pattern, ty: &Type, is_declared: bool) -> Pattern {
        let Some(checked) = self.whole_pattern(pattern, ty, is_declared) else { return Pattern::Ignore };
        if let Some(example) = coverage(std::slice::from_ref(&checked), ty).and_then(|coverage| coverage.missing) {
            let diagnostic = Diagnostic::new(
                Code::Type,
                pattern.span,
                format!("this pattern could fail: it does not cover `{example}`"),
            );
            self.report(diagnostic.fix("use `match`, with an arm for each case"));
        }
        checked
    }

    /// A `match`, of expressions or of statements.
    pub(super) fn cases<Arm>(
        &mut self,
        subject: &Expr,
        arms: &[(ast::Pattern, Arm)],
        span: Span,
        mut check_arm: impl FnMut(&mut Self, &Arm) -> Node,
    ) -> Node {
        let typed = self.expression(subject);
        let (mut args, mut patterns) = (vec![typed.node], vec![]);
        for (pattern, arm) in arms {
            self.scoped(|checker| {
                patterns.push(checker.whole_pattern(pattern, &typed.ty, false));
                args.push(check_arm(checker, arm));
            });
        }
        let Some(patterns) = patterns.into_iter().collect::<Option<Vec<_>>>() else { return Node::nothing(span) };
        match coverage(&patterns, &typed.ty) {
            None => drop(
                self.report(
                    Diagnostic::new(Code::Limit, subject.span, "this `match` passes the limit on cases")
                        .fix("nest several"),
                ),
            ),
            Some(coverage) => {
                if let Some(example) = coverage.missing {
                    let diagnostic =
                        Diagnostic::new(Code::Type, subject.span, format!("this `match` does not cover `{example}`"));
                    self.report(diagnostic.fix(format!("add an arm `{example} => …`")));
                }
                for ((pattern, _), _) in arms.iter().zip(coverage.reached).filter(|(_, reached)| !reached) {
                    let diagnostic = Diagnostic::new(Code::Type, pattern.span, "this arm is never reached");
                    self.report(diagnostic.fix("the arms above cover it: remove it, or move it up"));
                }
            }
        }
        Node::new(Op::Match(patterns), args, span)
    }
}
