//! A chart passes arrays by reference, and a `proc` takes copies. This makes the two agree.
//!
//! A parameter becomes a `var` where a copy would show. A call that passes one array for two parameters, of which one
//! is a `var`, goes to a copy of the function that has one parameter for both.

use std::collections::HashMap;

use typed_index_collections::TiVec;

use super::chart::{Call, Chart, Expr, ExprKind, Function, FunctionId, Statement, StatementKind, walk, walk_mut};
use super::shapes::{Errors, ShapeId};
use super::variables::{VariableId, Variables};
use crate::limits;
use crate::syntax::Code;
use crate::syntax::ast::Passing;

/// A variable of some function.
type Local = (FunctionId, VariableId);

/// How each function takes each of its arguments.
pub struct Passings(TiVec<FunctionId, Vec<Passing>>);

impl Passings {
    pub fn of(chart: &Chart) -> Passings {
        let own = |function: &Function| function.parameters.iter().map(|parameter| parameter.passing).collect();
        Passings(chart.functions.iter().map(own).collect())
    }

    /// The arrays that these calls may change.
    pub fn changed_by(&self, calls: Vec<&Call>) -> Variables {
        let passed = calls.into_iter().flat_map(|call| call.arguments.iter().zip(&self.0[call.function]));
        passed
            .filter(|(_, passing)| **passing == Passing::Var)
            .filter_map(|(argument, _)| argument.variable())
            .collect()
    }
}

pub fn resolve(chart: &mut Chart) -> Result<(), Errors> {
    let mut stored_in = vec![];
    each_statement(chart, |function, statement| {
        if let Some(Expr { kind: ExprKind::Element { array, .. }, .. }) = statement.place() {
            stored_in.push((function, *array));
        }
    });
    pass_as_var(chart, stored_in);
    pass_as_var(chart, changed_by_later_arguments(chart));
    refuse_changes_in_indexes(chart)?;
    merge_aliases(chart)
}

fn each_statement(chart: &Chart, mut visit: impl FnMut(FunctionId, &Statement)) {
    for (id, function) in chart.functions.iter_enumerated() {
        walk(&function.body, &mut |statement| visit(id, statement));
    }
}

fn array(argument: &Expr) -> Option<VariableId> {
    if let ExprKind::Array(array) = argument.kind { Some(array) } else { None }
}

/// Makes a `var` of each of these that is a parameter, and of each parameter that is handed on to one.
fn pass_as_var(chart: &mut Chart, mut pending: Vec<Local>) {
    let mut passed_for: HashMap<Local, Vec<Local>> = HashMap::new();
    each_statement(chart, |caller, statement| {
        for call in statement.calls() {
            for (argument, parameter) in call.arguments.iter().zip(&chart.functions[call.function].parameters) {
                let passed = array(argument).map(|array| (caller, array));
                passed_for.entry((call.function, parameter.variable)).or_default().extend(passed);
            }
        }
    });
    while let Some(local @ (function, variable)) = pending.pop() {
        if let Some(parameter) = chart.functions[function].parameters.iter_mut().find(|each| each.variable == variable)
        {
            parameter.passing = Passing::Var;
            pending.extend(passed_for.remove(&local).unwrap_or_default());
        }
    }
}

/// In `Show(a, Fill(a))`, a copy for the first parameter would be taken too early. A `var` is read last.
fn changed_by_later_arguments(chart: &Chart) -> Vec<Local> {
    let passings = Passings::of(chart);
    let mut parameters = vec![];
    each_statement(chart, |_, statement| {
        for call in statement.calls() {
            let mut changed = Variables::default();
            for (argument, parameter) in call.arguments.iter().zip(&chart.functions[call.function].parameters).rev() {
                if array(argument).is_some_and(|array| changed.contains(array)) {
                    parameters.push((call.function, parameter.variable));
                }
                changed |= passings.changed_by(argument.calls());
            }
        }
    });
    parameters
}

/// In `a[Fill(a)]`, a program would take the element from the array as it was before the call.
fn refuse_changes_in_indexes(chart: &Chart) -> Result<(), Errors> {
    let passings = Passings::of(chart);
    let mut errors = vec![];
    each_statement(chart, |function, statement| {
        let mut check = |part: &Expr| {
            if let ExprKind::Element { array, index } = &part.kind
                && !statement.place().is_some_and(|place| std::ptr::eq(place, part))
                && passings.changed_by(index.calls()).contains(*array)
            {
                let name = &chart.functions[function].variables[*array].name;
                let message =
                    format!("an index of `{name}` calls a function that changes `{name}`, which is not supported");
                errors.push(
                    statement.shape.diagnostic(Code::Unsupported, message).fix("assign the index to a variable first"),
                );
            }
        };
        statement.expressions().into_iter().for_each(|each| each.walk(&mut check));
    });
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// For each argument of a call, the first one that it must share a parameter with, which is mostly itself.
type Sharing = Vec<usize>;

fn sharing(call: &Call, callee: &Function) -> Sharing {
    let passed = call.arguments.iter().zip(&callee.parameters);
    let as_var: Variables =
        passed.filter(|(_, each)| each.passing == Passing::Var).filter_map(|(each, _)| array(each)).collect();
    let mut firsts = HashMap::new();
    let first = |(position, argument): (usize, &Expr)| match array(argument) {
        Some(array) if as_var.contains(array) => *firsts.entry(array).or_insert(position),
        _ => position,
    };
    call.arguments.iter().enumerate().map(first).collect()
}

fn without_repeats<T>(all: Vec<T>, sharing: &Sharing) -> Vec<T> {
    all.into_iter().enumerate().filter(|(position, _)| sharing[*position] == *position).map(|(_, each)| each).collect()
}

fn merged(original: &Function, sharing: &Sharing) -> Function {
    let mut copy = original.clone();
    let mut renamed = HashMap::new();
    for (position, &first) in sharing.iter().enumerate().filter(|&(position, &first)| position != first) {
        renamed.insert(original.parameters[position].variable, original.parameters[first].variable);
        copy.parameters[first].passing = Passing::Var;
    }
    copy.parameters = without_repeats(copy.parameters, sharing);
    let mut rename = |part: &mut Expr| {
        if let ExprKind::Array(array) | ExprKind::Element { array, .. } = &mut part.kind {
            *array = renamed.get(array).copied().unwrap_or(*array);
        }
    };
    walk_mut(&mut copy.body, &mut |statement| {
        statement.expressions_mut().into_iter().for_each(|each| each.walk_mut(&mut rename));
    });
    copy
}

fn each_call_mut(body: &mut [Statement], mut visit: impl FnMut(&mut Call, ShapeId)) {
    walk_mut(body, &mut |statement| {
        let shape = statement.shape;
        if let StatementKind::Call(call) = &mut statement.kind {
            visit(call, shape);
        }
        for each in statement.expressions_mut() {
            each.walk_mut(&mut |part| {
                if let ExprKind::Call(call) = &mut part.kind {
                    visit(call, shape);
                }
            });
        }
    });
}

/// A copy may itself pass an array twice, so the copies are gone through as well.
fn merge_aliases(chart: &mut Chart) -> Result<(), Errors> {
    let originals = chart.functions.clone();
    let mut copies: HashMap<(FunctionId, Sharing), FunctionId> = HashMap::new();
    let mut copied_shapes = 0;
    let mut excess = None;
    let mut next = 0;
    while next < chart.functions.len() {
        let caller = FunctionId::from(next);
        let mut body = std::mem::take(&mut chart.functions[caller].body);
        each_call_mut(&mut body, |call, shape| {
            let sharing = sharing(call, &originals[call.function]);
            if sharing.iter().copied().eq(0..sharing.len()) || excess.is_some() {
                return;
            }
            call.arguments = without_repeats(std::mem::take(&mut call.arguments), &sharing);
            call.function = *copies.entry((call.function, sharing)).or_insert_with_key(|(callee, sharing)| {
                walk(&originals[*callee].body, &mut |_| copied_shapes += 1);
                chart.functions.push_and_get_key(merged(&originals[*callee], sharing))
            });
            excess = (copied_shapes > limits::CHART_SHAPES).then_some(shape);
        });
        chart.functions[caller].body = body;
        next += 1;
    }
    let message = "the copies of functions that are given one array twice pass the limit of 20,000 shapes";
    excess.map_or(Ok(()), |shape| Err(vec![shape.diagnostic(Code::Limit, message)]))
}
