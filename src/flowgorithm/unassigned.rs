//! Warns of a variable that can be read before it has a value. Flowgorithm stops there, and a program goes on.

use super::chart::{Chart, Direction, Expr, ExprKind, For, Function, Statement, StatementKind, Type};
use super::references::Passings;
use super::shapes::ShapeId;
use super::variables::Variables;
use crate::sort::Sort;
use crate::syntax::{Code, Diagnostic};

/// One for each such variable, with the span of the first shape that reads it.
pub fn warnings(chart: &Chart) -> Vec<Diagnostic> {
    let passings = Passings::of(chart);
    let mut warnings = vec![];
    for function in &chart.functions {
        let variables = function.variables.iter_enumerated();
        let arrays = variables.filter(|(_, variable)| variable.is_array).map(|(id, _)| id).collect();
        let mut search =
            Search { function, passings: &passings, arrays, told: Variables::default(), warnings: &mut warnings };
        search.block(&function.body, function.parameters.iter().map(|parameter| parameter.variable).collect());
    }
    // A function may have been copied.
    warnings.order_by(|warning| warning.span);
    warnings.dedup();
    warnings
}

/// It carries along the *assigned* variables: those that are sure to have a value, and the arrays of which some element may.
struct Search<'a> {
    function: &'a Function,
    passings: &'a Passings,
    arrays: Variables,
    told: Variables,
    warnings: &'a mut Vec<Diagnostic>,
}

fn always_makes_a_round(each: &For) -> bool {
    each.start.small().zip(each.end.small()).is_some_and(|(start, end)| match each.direction {
        Direction::Increasing => start <= end,
        Direction::Decreasing => start >= end,
    })
}

impl Search<'_> {
    fn block(&mut self, block: &[Statement], assigned: Variables) -> Variables {
        block.iter().fold(assigned, |assigned, statement| self.statement(statement, assigned))
    }

    fn statement(&mut self, statement: &Statement, mut assigned: Variables) -> Variables {
        let shape = statement.shape;
        assigned |= self.passings.changed_by(statement.calls());
        let in_loop = assigned | (statement.flow.changes & self.arrays);
        match &statement.kind {
            StatementKind::If { condition, then, otherwise } => {
                self.read(condition, assigned, shape);
                let [then, otherwise] = [then, otherwise].map(|branch| self.block(branch, assigned));
                (then & otherwise) | ((then | otherwise) & self.arrays)
            }
            StatementKind::While { condition, body } => {
                self.read(condition, in_loop, shape);
                self.block(body, in_loop);
                in_loop
            }
            StatementKind::Do { body, condition } => {
                let after = self.block(body, in_loop);
                self.read(condition, after, shape);
                after
            }
            StatementKind::For(each) => {
                self.read(&each.start, assigned, shape);
                let started = in_loop | each.variable.into();
                self.read(&each.end, started, shape);
                let after_round = self.block(&each.body, started);
                self.read(&each.next, after_round, shape);
                if always_makes_a_round(each) { after_round } else { started }
            }
            StatementKind::Declare { variable, size } => {
                size.iter().for_each(|size| self.read(size, assigned, shape));
                assigned - (*variable).into()
            }
            StatementKind::Assign { place, .. } | StatementKind::Input { place } => {
                let values = statement.expressions().into_iter().skip(1);
                place.children().into_iter().chain(values).for_each(|each| self.read(each, assigned, shape));
                assigned | place.variable().into_iter().collect()
            }
            StatementKind::Comment { .. }
            | StatementKind::More
            | StatementKind::Output { .. }
            | StatementKind::Call(_)
            | StatementKind::Return { .. } => {
                statement.expressions().into_iter().for_each(|each| self.read(each, assigned, shape));
                assigned
            }
        }
    }

    fn read(&mut self, expr: &Expr, assigned: Variables, shape: ShapeId) {
        expr.walk(&mut |part| {
            let (ExprKind::Variable(id) | ExprKind::Element { array: id, .. }) = part.kind else { return };
            if assigned.contains(id) || self.told.contains(id) {
                return;
            }
            self.told.insert(id);
            let variable = &self.function.variables[id];
            let start = match variable.ty {
                Type::Integer | Type::Real => "0",
                Type::String => "empty",
                Type::Boolean => "false",
            };
            let element = if variable.is_array { "an element of " } else { "" };
            let message =
                format!("{element}`{}` can be read before it has a value, and is then {start}", variable.name);
            self.warnings.push(
                shape.diagnostic(Code::Unassigned, message).fix("give it a value first, with an Assign or an Input"),
            );
        });
    }
}
