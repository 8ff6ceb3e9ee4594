//! Statements, and the control flow that they share with expressions.

use super::expression::Ends;
use super::operand::Sink;
use super::{Code, Compiler, Probe};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{
    Arm, Case, ExprId, ExprKind, Generator, PatternId, PatternKind, StatementId, StatementKind,
};
use crate::syntax::Span;
use crate::value::{Value, integer};

/// Gives a local its first value.
struct Bind {
    slot: usize,
}

impl Sink for Bind {
    type Out = ();
    #[inline(always)]
    fn small(&self, machine: &mut Machine, n: i64) -> Result<(), Stop> {
        self.any(machine, Value::Int(n))
    }
    #[inline(always)]
    fn any(&self, machine: &mut Machine, value: Value) -> Result<(), Stop> {
        machine.set_local(self.slot, value);
        Ok(())
    }
}

impl Compiler<'_> {
    pub(super) fn block(&self, statements: &[StatementId]) -> Code<()> {
        match *statements {
            [] => Box::new(|_| Ok(())),
            [only] => self.statement(only),
            [first, second] => one_after_another(self.statement(first), self.statement(second)),
            _ => {
                let all: Vec<_> = statements.iter().map(|&statement| self.statement(statement)).collect();
                Box::new(move |m| all.iter().try_for_each(|statement| statement(m)))
            }
        }
    }

    fn statement(&self, id: StatementId) -> Code<()> {
        let span = self.tree[id].span;
        match &self.tree[id].kind {
            StatementKind::Assign { assignments } => self.assignments(assignments, span),
            StatementKind::Let { pattern, value } => self.binding(*pattern, *value),
            StatementKind::If { cases, otherwise } => self.conditional(cases, otherwise, &|body| self.block(body)),
            StatementKind::For { generator, body } => self.each(*generator, self.block(body)),
            StatementKind::Match { subject, arms } => self.matching(*subject, arms, span, &|body| self.block(body)),
            StatementKind::Assert { condition } => self.assertion(*condition),
            StatementKind::Await { condition } => self.wait(*condition, span),
            StatementKind::Choose(choose) => self.choose(choose, span),
            StatementKind::Either { site, arms } => {
                super::pick::either(site, arms.iter().map(|arm| self.block(arm)).collect(), span)
            }
            &StatementKind::Print { ref texts, is_prompt } => {
                let texts = self.values(texts);
                Box::new(move |m| {
                    if is_prompt {
                        m.mark_prompt();
                    }
                    texts.iter().try_for_each(|text| text(m).and_then(|text| m.print(&text, span)))
                })
            }
            StatementKind::Error => unreachable!("a body with an error is never compiled"),
        }
    }

    /// Code that says why a condition is false, to be run just after it was found to be.
    fn explanation(&self, condition: ExprId) -> impl Fn(&mut Machine) -> Result<String, Stop> + use<> {
        let tree = self.shared_tree.expect("the condition is of a statement").clone();
        let first_local = self.first_local;
        move |m| {
            let explanations = m.explanations.clone().expect("a machine that runs statements is of a file");
            let probe = Probe::within(&explanations.library, &tree, first_local);
            explanations.of_false(&probe, condition, m).map_err(|halt| {
                m.halt = Some(halt);
                Stop
            })
        }
    }

    fn wait(&self, condition: ExprId, span: Span) -> Code<()> {
        let holds = self.condition(condition);
        let why = self.explanation(condition);
        Box::new(move |m| {
            if holds(m)? {
                return Ok(());
            } else if m.picks.explains {
                m.picks.reason_to_wait = Some(why(m)?);
            }
            Err(m.block(span))
        })
    }

    fn assertion(&self, condition: ExprId) -> Code<()> {
        let holds = self.condition(condition);
        let why = self.explanation(condition);
        let span = self.tree[condition].span;
        Box::new(move |m| {
            if holds(m)? {
                return Ok(());
            }
            let why = why(m)?;
            Err(m.fault(span, format!("the assertion fails: {why}")))
        })
    }

    fn binding(&self, pattern: PatternId, value: ExprId) -> Code<()> {
        if let PatternKind::Bind(local) = self.tree[pattern].kind
            && self.tree[local].variable.is_none()
        {
            return self.computed(value, Bind { slot: self.local_slot(local) });
        }
        let binder = self.binder(pattern);
        let value = self.value(value);
        Box::new(move |m| binder.bind(&value(m)?, m))
    }

    /// For an `if`, a `match` or a block that gives a value: its code, in which `branch` compiles each result.
    pub(super) fn branching<T: 'static>(&self, id: ExprId, branch: &dyn Fn(ExprId) -> Code<T>) -> Option<Code<T>> {
        Some(match &self.tree[id].kind {
            ExprKind::If { cases, otherwise } => self.conditional(cases, otherwise, &|&body| branch(body)),
            ExprKind::Match { subject, arms } => {
                self.matching(*subject, arms, self.tree[id].span, &|&body| branch(body))
            }
            ExprKind::Block { statements, result } => one_after_another(self.block(statements), branch(*result)),
            _ => return None,
        })
    }

    fn conditional<Body, T: 'static>(
        &self,
        cases: &[Case<Body>],
        otherwise: &Body,
        branch: &dyn Fn(&Body) -> Code<T>,
    ) -> Code<T> {
        let otherwise = branch(otherwise);
        if let [only] = cases {
            let condition = self.condition(only.condition);
            let then = branch(&only.body);
            return Box::new(move |m| if condition(m)? { then(m) } else { otherwise(m) });
        }
        let cases: Vec<_> = cases.iter().map(|case| (self.condition(case.condition), branch(&case.body))).collect();
        Box::new(move |m| {
            for (condition, then) in &cases {
                if condition(m)? {
                    return then(m);
                }
            }
            otherwise(m)
        })
    }

    pub(super) fn matching<Body, T: 'static>(
        &self,
        subject: ExprId,
        arms: &[Arm<Body>],
        span: Span,
        branch: &dyn Fn(&Body) -> Code<T>,
    ) -> Code<T> {
        let subject = self.value(subject);
        if arms.iter().any(|arm| arm.guard.is_some()) {
            return self.matching_with_guards(subject, arms, span, branch);
        }
        let arms: Vec<_> = arms.iter().map(|arm| (self.matcher(arm.pattern), branch(&arm.body))).collect();
        Box::new(move |m| {
            let subject = subject(m)?;
            let arm = arms.iter().find(|(matcher, _)| matcher.bind(&subject, m));
            subject.release();
            match arm {
                Some((_, body)) => body(m),
                None => Err(m.fault(span, "no arm fits".into())),
            }
        })
    }

    fn matching_with_guards<Body, T: 'static>(
        &self,
        subject: Code<Value>,
        arms: &[Arm<Body>],
        span: Span,
        branch: &dyn Fn(&Body) -> Code<T>,
    ) -> Code<T> {
        let arms: Vec<_> = (arms.iter())
            .map(|arm| (self.matcher(arm.pattern), arm.guard.map(|guard| self.condition(guard)), branch(&arm.body)))
            .collect();
        Box::new(move |m| {
            let subject = subject(m)?;
            for (matcher, guard, body) in &arms {
                if matcher.bind(&subject, m) && guard.as_ref().map_or(Ok(true), |guard| guard(m))? {
                    subject.release();
                    return body(m);
                }
            }
            Err(m.fault(span, "no arm fits".into()))
        })
    }

    /// Runs `body` for each element. A range is never built.
    pub(super) fn each(&self, generator: Generator, body: Code<()>) -> Code<()> {
        let binder = self.binder(generator.pattern);
        let round = move |m: &mut Machine, element: Value| {
            binder.bind(&element, m)?;
            element.release();
            m.charge(1)?;
            body(m)
        };
        if let ExprKind::Range(range) = self.tree[generator.collection].kind {
            let ends = self.ends(range);
            return Box::new(move |m| match ends(m)? {
                Ends { low: Value::Int(low), high: Value::Int(high) } => {
                    (low..=high).try_for_each(|n| round(m, Value::Int(n)))
                }
                Ends { low, high } => {
                    let all = std::iter::successors(Some(low), |n| Some(integer::offset(n, 1)));
                    all.take_while(|n| *n <= high).try_for_each(|n| round(m, n))
                }
            });
        }
        let is_string = self.tree.is_string(generator.collection);
        let collection = self.value(generator.collection);
        Box::new(move |m| match &collection(m)? {
            Value::List(text) if is_string => text.iter().try_for_each(|code| round(m, Value::character(code))),
            Value::List(list) => list.iter().try_for_each(|element| round(m, element)),
            other => other.map().keys().try_for_each(|key| round(m, key.share())),
        })
    }
}

pub fn one_after_another<T: 'static>(first: Code<()>, second: Code<T>) -> Code<T> {
    Box::new(move |m| {
        first(m)?;
        second(m)
    })
}
