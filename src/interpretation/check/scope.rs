//! Locals, and what a name in an expression means.

use foldhash::HashMap;

use super::definitions::{Definition, Named};
use super::expansion::Instances;
use super::invocation::Barrier;
use super::procedure::Owed;
use super::real::PI;
use super::whereabouts::ENDED;
use super::{Checker, Field, Fields, Meaning, Variable};
use crate::interpretation::tree::{self, ExprId, ExprKind, FieldId, Live, Local, LocalId, Whereabouts};
use crate::syntax::{Cause, Code, Diagnostic, NO_INFINITY, NO_MATH, Repair, Span, nearest};
use crate::value::Type;

/// The locals that can be seen.
#[derive(Default)]
pub struct Scope {
    /// The innermost of each name is last.
    by_name: HashMap<Box<str>, Vec<Entry>>,
    /// Those that the text declares, in its order.
    declared: Vec<Box<str>>,
    /// Whether a local that is declared now outlasts its step, and so is a variable.
    pub makes_variables: bool,
    pub live: Live,
    /// Set in the pattern of a `choose`: its locals that stand for something that it assigns.
    pub chosen: Option<Vec<LocalId>>,
    /// Set in a property.
    pub instances: Option<Instances>,
}

struct Entry {
    bound: Bound,
    /// Of its name. It is the default if the text does not declare it.
    declaration: Span,
}

#[derive(Clone)]
pub enum Bound {
    Local(LocalId),
    Variable { field: FieldId, ty: Type },
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Bound> {
        Some(&self.by_name.get(name)?.last()?.bound)
    }

    /// Of each that can be seen, in no order.
    pub fn declarations(&self) -> impl Iterator<Item = Span> {
        self.by_name.values().filter_map(|entries| Some(entries.last()?.declaration))
    }

    /// Ends the innermost local of a name before its block does.
    pub fn remove(&mut self, name: &str) {
        let position = self.declared.iter().rposition(|declared| **declared == *name).expect("it was declared");
        self.declared.remove(position);
        self.by_name.get_mut(name).expect("a declared local has an entry").pop();
    }
}

/// The innermost first.
fn chain(fields: &Fields, live: Live) -> impl Iterator<Item = FieldId> {
    std::iter::successors(live.innermost, |&field| fields[field].variable?.outer.innermost)
}

/// A name that nothing defines.
pub struct Unknown<'a> {
    /// As in "type" or "variant".
    pub kind: &'static str,
    pub name: &'a str,
    pub span: Span,
    /// Without one, the nearest known name is suggested.
    pub fix: Option<&'static str>,
}

/// Whether other languages have this name for infinity, or for their largest or least integer.
fn means_infinity(name: &str) -> bool {
    let plain = name.to_lowercase().replace('_', "");
    let names = ["inf", "infty", "infinity", "infinite", "maxint", "intmax", "minint", "intmin", "maxsize", "maxvalue"];
    names.contains(&plain.as_str())
}

impl Checker<'_> {
    /// Declares a local, which may hide another local but nothing else.
    pub(super) fn declare(&mut self, mut local: Local) -> LocalId {
        let hidden = self.definitions.value(&local.name);
        if let Some(named) = hidden.filter(|named| self.can_see(*named)) {
            let message = format!("`{}` is already {}", local.name, named.description());
            self.report(Diagnostic::new(Code::Name, local.span, message).fix("give this local another name"));
            // A use may mean either.
            local.ty = Type::Hole;
        }
        self.declare_whatever_it_hides(local)
    }

    pub(super) fn declare_whatever_it_hides(&mut self, local: Local) -> LocalId {
        self.scope.declared.push(local.name.clone());
        self.enter(local)
    }

    pub(super) fn declare_in_pattern(&mut self, local: Local) -> LocalId {
        let is_field = matches!(self.definitions.value(&local.name), Some(Named::Field(_)));
        if self.scope.chosen.is_none() || !is_field && self.scope.get(&local.name).is_none() {
            return self.declare(local);
        }
        let id = self.with_plain_locals(|checker| checker.declare_whatever_it_hides(local));
        self.scope.chosen.get_or_insert_default().push(id);
        id
    }

    /// For what happens within one step.
    pub(super) fn with_plain_locals<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.scope.makes_variables);
        let result = check(self);
        self.scope.makes_variables = outer;
        result
    }

    /// Lets a claim, or an expression from outside the file, see the variables of a place.
    pub(super) fn reveal_variables(&mut self, live: Live) {
        let fields = self.fields.expect("what sees variables sees the fields");
        self.scope.live = live;
        for field in chain(fields, live).filter(|&field| fields[field].has_name()).collect::<Vec<_>>().into_iter().rev()
        {
            let Field { name, ty, variable, .. } = &fields[field];
            self.scope.declared.push(name.as_str().into());
            let bound = Bound::Variable { field, ty: ty.clone() };
            let declaration = variable.and_then(|variable| variable.span).unwrap_or_default();
            self.scope.by_name.entry(name.as_str().into()).or_default().push(Entry { bound, declaration });
        }
    }

    /// Declares a local for the whole body that the text does not declare.
    pub(super) fn declare_implicitly(&mut self, name: &str, ty: Type) -> LocalId {
        self.enter(Local::new(name.into(), ty, Span::default()))
    }

    fn enter(&mut self, mut local: Local) -> LocalId {
        let bound = match self.within.as_mut().filter(|_| self.scope.makes_variables) {
            Some(within) => {
                let variable = Variable { outer: self.scope.live, span: Some(local.span) };
                // Its holes are filled once it is known that no error has left them.
                let declared = Field::of_variable(local.name.to_string(), &local.ty, variable);
                let field = within.add_variable(Field { ty: local.ty.clone(), ..declared });
                local.variable = Some(field);
                self.scope.live = field.into();
                Bound::Variable { field, ty: local.ty.clone() }
            }
            None => Bound::Local(self.tree.locals.next_key()),
        };
        self.record(|findings| findings.add_local(local.span, &local.ty));
        self.scope.by_name.entry(local.name.clone()).or_default().push(Entry { bound, declaration: local.span });
        tree::push(&mut self.tree.locals, local)
    }

    /// The locals that `check` declares end with it.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.declared.len();
        let live = self.scope.live;
        let result = check(self);
        for name in self.scope.declared.drain(outer..) {
            self.scope.by_name.get_mut(&name).expect("a declared local has an entry").pop();
        }
        self.scope.live = live;
        result
    }

    pub(super) fn sees_all(&self, variables: Live) -> bool {
        let is_seen =
            |wanted| self.fields.is_some_and(|fields| chain(fields, self.scope.live).any(|field| field == wanted));
        variables.innermost.is_none_or(is_seen)
    }

    fn can_see(&self, named: Named) -> bool {
        self.fields.is_some() || !matches!(named, Named::Field(_) | Named::Process(_))
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> ExprId {
        self.record_scope(span);
        self.record(|findings| {
            let local = self.scope.by_name.get(name).and_then(|entries| entries.last());
            findings.mentions.extend(local.map(|&Entry { declaration, .. }| (span, Meaning::Local { declaration })));
        });
        match self.scope.get(name) {
            Some(&Bound::Local(local)) => return self.add(ExprKind::Local(local), self.tree[local].ty.clone(), span),
            Some(Bound::Variable { field, ty }) => {
                self.tainted |= *ty == Type::Hole;
                return self.add(ExprKind::Field(*field), ty.clone(), span);
            }
            None => {}
        }
        if let Some(constant) = self.instance_constant(name, span) {
            return constant;
        }
        self.record_mention(span, Meaning::Value);
        match self.definitions.value(name) {
            Some(Named::Field(field)) => match self.fields {
                Some(fields) => {
                    // Only an error leaves a hole in a written type.
                    self.tainted |= fields[field].ty.has_holes();
                    self.add(ExprKind::Field(field), fields[field].ty.clone(), span)
                }
                None => self.refuse(
                    Diagnostic::new(Code::Name, span, format!("the field `{name}` cannot be seen here"))
                        .fix("only symbols and invariants see the fields; a function takes them as arguments"),
                ),
            },
            Some(Named::Constant(item)) => match self.need(item, name, span) {
                Some(Definition::Constant { value, ty }) => {
                    self.origins.note_named_constant(span, ty);
                    self.add_constant(value.clone(), ty.clone(), span)
                }
                _ => self.add_error(span),
            },
            Some(Named::Variant(variant)) => self.variant(variant, name, &[], span),
            Some(Named::Process(routine)) => self.refuse_process_as_value(name, routine, span),
            None => match self.definitions.claim(name).filter(|_| self.sees_control()) {
                Some(claim) => self.named_claim(name, claim, span),
                None if name == ENDED && self.sees_control() => {
                    self.add_whereabouts(Whereabouts::Ended, Type::Bool, span)
                }
                None if name == PI => self.pi(span),
                None => self.unknown_value(name, span),
            },
        }
    }

    fn unknown_value(&mut self, name: &str, span: Span) -> ExprId {
        let definitions = self.definitions;
        let fix = if definitions.function(name).is_some() {
            Some("it is a function: call it, as in `f(x)`")
        } else if definitions.procedure(name).is_some() {
            Some("it is a `proc`: call it, as in `f(x)`")
        } else if matches!(name, "ask" | "read") && self.within.is_some() {
            Some("call it, as in `read()` or `ask(OUTPUT)`")
        } else if definitions.is_symbol(name) {
            Some("it is a symbol, which only the graph can use; an expression can call a `fn`")
        } else if definitions.is_invariant(name) {
            Some("it is an invariant, which no step can ask for; put its claim in a `fn` to share it")
        } else if definitions.places.labels.contains_key(name) && self.sees_control() {
            Some("it is a label: put `@` before it to ask whether the run or a process is there")
        } else if self.scope.by_name.contains_key(name) {
            Some("a local of this name has ended with its block: declare it with `let` before the block")
        } else if matches!(name, "None" | "null" | "NULL" | "nil" | "NIL" | "undefined")
            && nearest(name, definitions.values().map(|(name, _)| name)).is_none()
        {
            Some("no value stands for nothing: define an enum, such as `enum Maybe { None, Some(Int) }`")
        } else if means_infinity(name)
            && nearest(name, definitions.values().map(|(name, _)| name)).is_none_or(|near| !means_infinity(near))
        {
            Some(NO_INFINITY)
        } else if matches!(name, "PI" | "Pi" | "π") && definitions.value(PI).is_none() {
            Some("write `pi`")
        } else if matches!(name, "math" | "Math") {
            Some(NO_MATH)
        } else {
            None
        };
        // The caps keep a file with many unknown names linear.
        let locals: Vec<Box<str>> = self.scope.declared.iter().rev().take(100).cloned().collect();
        let sees_fields = self.fields.is_some();
        let sees_claims = self.sees_control();
        let values = (definitions.values().take(2_000))
            .filter(|(_, named)| sees_fields || !matches!(named, Named::Field(_)))
            .map(|(name, _)| name);
        let claims = definitions.claim_names().filter(|_| sees_claims);
        let known = locals.iter().map(|name| &**name).chain(values).chain(claims).chain(["true", "false"]);
        let reported = self.diagnostics.len();
        self.report_unknown(Unknown { kind: "name", name, span, fix }, known);
        let last_resort = self.how_to_declare(name);
        if let Some(unknown) = self.diagnostics.get_mut(reported) {
            unknown.fix = unknown.fix.take().or(last_resort);
        }
        self.add_error(span)
    }

    /// In a program, where few names are fields.
    fn how_to_declare(&self, name: &str) -> Option<String> {
        match &self.within {
            Some(within) if within.name == "main" || matches!(within.owed, Owed::Nothing) => {
                Some(format!("declare it first, with `let {name} = …`"))
            }
            Some(_) => {
                Some(format!("pass it as an argument, or declare it with `let {name} = …` or in `state {{ … }}`"))
            }
            None if self.scope.instances.is_some() => Some(
                "a property sees the fields, the invariants, `ended`, `@LABEL` and `P[0].x`, and no other property"
                    .into(),
            ),
            None if self.barrier == Some(Barrier::Claim) && !self.definitions.headings.is_empty() => Some(
                "an invariant sees the fields, and with `at LABEL` the locals that are declared before that label"
                    .into(),
            ),
            None => None,
        }
    }

    /// Reports an unknown name, unless its definition may be in text that did not parse.
    pub(super) fn report_unknown<'n>(&mut self, unknown: Unknown, known: impl Iterator<Item = &'n str>) {
        let Unknown { kind, name, span, fix } = unknown;
        if self.definitions.skipped_names.may_be_definition(name) {
            self.tainted = true;
            return;
        }
        let diagnostic = Diagnostic::new(Code::Name, span, format!("unknown {kind} `{name}`"))
            .caused_by(Cause::UnknownName(name.into()));
        self.report(match fix {
            Some(fix) => diagnostic.fix(fix).repair(Repair::of_foreign_name(name)),
            None if self.definitions.may_suggest() => diagnostic.suggest(nearest(name, known)),
            None => diagnostic,
        });
    }
}
