//! Checks patterns and `match`.

use foldhash::HashSet;

use super::definitions::Named;
use super::exhaustive::{Coverage, Head, coverage, is_irrefutable};
use super::scope::Unknown;
use super::{Checker, Meaning};
use crate::count::counted;
use crate::interpretation::tree::{self, Arm, ExprId, Local, Pattern, PatternId, PatternKind};
use crate::syntax::{Code, Diagnostic, Span, ast};
use crate::value::{Type, real};

/// Where the type that a pattern is matched against comes from.
#[derive(Clone, Copy, PartialEq)]
enum Typing {
    /// Its bounds hold for later assignments too.
    Written,
    /// A local that is assigned loses its bounds.
    Inferred,
}

/// What one pattern has bound so far.
struct Bindings<'p> {
    names: HashSet<&'p str>,
    typing: Typing,
}

#[derive(Clone, Copy)]
struct VariantOf<'t> {
    enumeration: &'t Type,
    number: usize,
}

impl Checker<'_> {
    /// Checks a pattern outside `match`, and declares its names.
    pub(super) fn irrefutable(&mut self, written: &ast::Pattern, ty: &Type) -> PatternId {
        self.covering(written, ty, Typing::Inferred)
    }

    pub(super) fn irrefutable_with_written_type(&mut self, written: &ast::Pattern, ty: &Type) -> PatternId {
        self.covering(written, ty, Typing::Written)
    }

    fn covering(&mut self, written: &ast::Pattern, ty: &Type, typing: Typing) -> PatternId {
        let Some(pattern) = self.whole_pattern(written, ty, typing) else {
            return self.add_pattern(PatternKind::Ignore, ty, written.span);
        };
        if is_irrefutable(&self.tree, pattern) {
            return pattern;
        }
        let fix = "use `match`, with an arm for each case";
        match coverage(&self.tree, &[Head { pattern, is_guarded: false }], ty) {
            Some(Coverage { missing: Some(example), .. }) => {
                let message = format!("this pattern could fail: it does not cover `{example}`");
                self.report(Diagnostic::new(Code::Type, written.span, message).fix(fix));
            }
            // A part of the type is a hole, so it has no value that could fail.
            Some(Coverage { missing: None, .. }) => {}
            // The first release accepted a pattern that is too wide to find an example for, so it must still run.
            None => {
                let message = "this pattern could fail, and the step then faults";
                self.warn(Diagnostic::new(Code::RefutablePattern, written.span, message).fix(fix));
            }
        }
        pattern
    }

    /// Checks the subject and the arms of a `match`. `None` means that a pattern has an error.
    pub(super) fn matching<Written, Body>(
        &mut self,
        subject: &ast::Expr,
        written: &[ast::Arm<Written>],
        mut check_body: impl FnMut(&mut Self, &Written) -> Body,
    ) -> Option<(ExprId, Box<[Arm<Body>]>)> {
        let checked_subject = self.expression(subject);
        let mut ty = self.ty(checked_subject);
        let mut arms = Vec::with_capacity(written.len());
        for arm in written {
            self.scoped(|checker| {
                let pattern = checker.whole_pattern(&arm.pattern, &ty, Typing::Inferred);
                let guard = arm.guard.as_ref().map(|guard| {
                    checker.note_new_form();
                    checker.condition(guard)
                });
                let body = check_body(checker, &arm.body);
                match pattern {
                    Some(pattern) => arms.push(Arm { pattern, guard, body }),
                    // The subject may be what is wrong, and then no arm would fit.
                    None if matches!(arm.pattern.kind, ast::PatternKind::Tuple { .. }) => ty = Type::Hole,
                    None => {}
                }
            });
        }
        if arms.len() < written.len() {
            return None;
        }
        let heads: Vec<Head> =
            arms.iter().map(|arm| Head { pattern: arm.pattern, is_guarded: arm.guard.is_some() }).collect();
        self.check_coverage(&heads, &ty, subject.span);
        Some((checked_subject, arms.into()))
    }

    fn check_coverage(&mut self, heads: &[Head], ty: &Type, subject: Span) {
        let Some(coverage) = coverage(&self.tree, heads, ty) else {
            let diagnostic = Diagnostic::new(Code::Limit, subject, "this `match` passes the limit on cases");
            return self.report(diagnostic.fix("nest several"));
        };
        // An arm that is never reached was most likely meant to cover what is missing.
        if let (Some(example), false) = (coverage.missing, coverage.reached.contains(&false)) {
            let diagnostic = Diagnostic::new(Code::Type, subject, format!("this `match` does not cover `{example}`"));
            let has_guard = heads.iter().any(|head| head.is_guarded);
            let reason = if has_guard { "an arm with `if` does not count: " } else { "" };
            self.report(diagnostic.fix(format!("{reason}add an arm `{example} => …`")));
        }
        let mut catch_all = None;
        for (&Head { pattern, is_guarded }, is_reached) in heads.iter().zip(coverage.reached) {
            let span = self.tree[pattern].span;
            if !is_reached {
                let diagnostic = Diagnostic::new(Code::Type, span, "this arm is never reached")
                    .fix("the arms above cover it: remove it, or move it up");
                if let Some(catch_all) = catch_all {
                    return self.report(diagnostic.related(catch_all, "this takes every value"));
                }
                self.report(diagnostic);
            } else if !is_guarded && is_irrefutable(&self.tree, pattern) {
                catch_all = Some(span);
            }
        }
    }

    /// Checks a pattern and declares its names. `None` means that it has an error.
    pub(super) fn refutable(&mut self, written: &ast::Pattern, ty: &Type) -> Option<PatternId> {
        self.whole_pattern(written, ty, Typing::Inferred)
    }

    fn whole_pattern(&mut self, written: &ast::Pattern, ty: &Type, typing: Typing) -> Option<PatternId> {
        let was_tainted = std::mem::take(&mut self.tainted);
        let pattern = self.pattern(written, ty, &mut Bindings { names: HashSet::default(), typing });
        let is_sound = !self.tainted;
        self.tainted |= was_tainted;
        is_sound.then_some(pattern)
    }

    fn add_pattern(&mut self, kind: PatternKind, ty: &Type, span: Span) -> PatternId {
        tree::push(&mut self.tree.patterns, Pattern { kind, ty: ty.clone(), span })
    }

    fn pattern<'p>(&mut self, written: &'p ast::Pattern, ty: &Type, bindings: &mut Bindings<'p>) -> PatternId {
        let span = written.span;
        let kind = match &written.kind {
            ast::PatternKind::Ignore => PatternKind::Ignore,
            ast::PatternKind::Literal(written) => match self.literal(written) {
                (n, Type::Int(_))
                    if *ty == Type::Real
                        && let Ok(x) = real::from_integer(&n) =>
                {
                    PatternKind::Equal(x)
                }
                (value, found) => {
                    self.join(ty, &found, span);
                    PatternKind::Equal(value)
                }
            },
            ast::PatternKind::Tuple { parts } => {
                let types = self.part_types(ty, parts.len(), span);
                let parts = self.parts(parts, types, bindings);
                if parts.is_empty() { PatternKind::Ignore } else { PatternKind::Tuple { parts } }
            }
            ast::PatternKind::Variant { name, payload } => {
                self.variant_pattern(&name.text, payload, ty, span, bindings)
            }
            ast::PatternKind::Name(name) if self.reads_as_variant(name, ty) => {
                self.variant_pattern(name, &[], ty, span, bindings)
            }
            ast::PatternKind::Name(name) => {
                if !bindings.names.insert(name) {
                    self.report(Diagnostic::new(Code::Name, span, format!("`{name}` stands twice in this pattern")));
                }
                let may_leave_bounds = self.assigned.contains(&**name) && bindings.typing == Typing::Inferred;
                let ty = if may_leave_bounds { ty.widened() } else { ty.clone() };
                PatternKind::Bind(self.declare_in_pattern(Local::new(name.clone(), ty, span)))
            }
        };
        self.add_pattern(kind, ty, span)
    }

    fn reads_as_variant(&self, name: &str, subject: &Type) -> bool {
        name.starts_with(char::is_uppercase)
            || matches!(self.definitions.value(name), Some(Named::Variant(_)))
            || matches!(subject, Type::Enum(sum) if sum.variants.iter().take(100).any(|variant| variant.name == name))
    }

    /// For a pattern of `count` parts. There are none if it does not fit.
    fn part_types<'t>(&mut self, ty: &'t Type, count: usize, span: Span) -> &'t [Type] {
        let fix = match ty {
            Type::Tuple(product) if product.parts.len() == count => return &product.parts,
            Type::Hole => return &[],
            Type::Tuple(_) => "write one pattern for each part",
            _ => "write one name. A `for` over a map gives its keys, and one over `items(m)` gives pairs",
        };
        let message = format!("a pattern of {} does not fit {}", counted(count as u64, "part"), ty.widened());
        self.report(Diagnostic::new(Code::Type, span, message).fix(fix));
        &[]
    }

    /// The parts that have no type are matched against holes.
    fn parts<'p>(
        &mut self,
        parts: &'p [ast::Pattern],
        types: &[Type],
        bindings: &mut Bindings<'p>,
    ) -> Box<[PatternId]> {
        let types = types.iter().chain(std::iter::repeat(&Type::Hole));
        parts.iter().zip(types).map(|(part, ty)| self.pattern(part, ty, bindings)).collect()
    }

    fn variant_pattern<'p>(
        &mut self,
        name: &str,
        payload: &'p [ast::Pattern],
        subject: &Type,
        span: Span,
        bindings: &mut Bindings<'p>,
    ) -> PatternKind {
        self.record_mention(span, Meaning::Value);
        let declared = match self.definitions.value(name) {
            Some(Named::Variant(variant)) => Some(variant),
            Some(Named::Process(_) | Named::Field(_) | Named::Constant(_)) | None => None,
        };
        let own = declared.and_then(|variant| {
            Some(VariantOf { enumeration: self.need_type(variant.enumeration, name, span)?, number: variant.number })
        });
        // In a map between two files, the subject's variants are the other file's.
        let subjects = || {
            let Type::Enum(sum) = subject else { return None };
            let number = sum.variants.iter().position(|variant| variant.name == name)?;
            Some(VariantOf { enumeration: subject, number })
        };
        let meant = own.filter(|own| subject.join(own.enumeration).is_some()).or_else(subjects).or(own);
        let Some(VariantOf { enumeration: enumeration @ Type::Enum(sum), number }) = meant else {
            if declared.is_none() {
                self.unknown_variant(name, subject, span);
            }
            return PatternKind::Tuple { parts: self.parts(payload, &[], bindings) };
        };
        self.join(subject, enumeration, span);
        let types = &sum.variants[number].payload;
        self.check_arity(name, types.len(), payload.len(), span);
        let payload = self.parts(payload, types, bindings);
        if types.is_empty() { PatternKind::Equal(number.into()) } else { PatternKind::Variant { number, payload } }
    }

    fn unknown_variant(&mut self, name: &str, subject: &Type, span: Span) {
        let fix = match subject {
            _ if self.definitions.has_constant(name) => {
                Some("a pattern cannot name a constant: compare with `==` in an `if`")
            }
            Type::Enum(_) => None,
            _ => Some("a capitalised name in a pattern is a variant; start a new name with a small letter"),
        };
        let variants = self.definitions.values().take(2_000).filter(|(_, named)| matches!(named, Named::Variant(_)));
        self.report_unknown(Unknown { kind: "variant", name, span, fix }, variants.map(|(name, _)| name));
        // It may have been meant as a local, whose uses should draw no further message.
        self.declare_whatever_it_hides(Local::new(name.into(), Type::Hole, span));
    }
}
