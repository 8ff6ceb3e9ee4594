//! What each statement reads and writes, and which values are still needed after it.

use super::chart::{Chart, Expr, ExprKind, Statement, StatementKind};
use super::references::Passings;
use super::variables::Variables;

/// Of a statement with all that is within it. A declaration counts as giving a start value.
#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub mentions: Variables,
    /// Those whose earlier value it may need.
    pub reads: Variables,
    /// Those that it may change, in whole or in part.
    pub changes: Variables,
    /// Those that it always gives a whole new value.
    pub replaces: Variables,
    /// Those that it may declare.
    pub declares: Variables,
    /// Those whose value afterwards may be needed.
    pub live_after: Variables,
}

impl Flow {
    /// Of statements that follow each other. It has no `live_after`.
    pub fn of(block: &[Statement]) -> Flow {
        block.iter().fold(Flow::default(), |before, statement| before.then(statement.flow))
    }

    fn then(self, next: Flow) -> Flow {
        Flow {
            reads: self.reads | (next.reads - self.replaces),
            replaces: self.replaces | next.replaces,
            ..self.or(next)
        }
    }

    fn or(self, other: Flow) -> Flow {
        Flow {
            mentions: self.mentions | other.mentions,
            reads: self.reads | other.reads,
            changes: self.changes | other.changes,
            replaces: self.replaces & other.replaces,
            declares: self.declares | other.declares,
            live_after: Variables::default(),
        }
    }

    fn perhaps(self) -> Flow {
        self.or(Flow::default())
    }

    fn replacing(variables: Variables) -> Flow {
        Flow { mentions: variables, changes: variables, replaces: variables, ..Flow::default() }
    }

    pub fn live_before(&self) -> Variables {
        self.reads | (self.live_after - self.replaces)
    }
}

pub fn mentioned(expr: &Expr) -> Variables {
    let mut all = vec![];
    expr.walk(&mut |part| all.extend(part.variable()));
    all.into_iter().collect()
}

/// Fills in the `flow` of each statement.
pub fn annotate(chart: &mut Chart) {
    let passings = Passings::of(chart);
    for function in &mut chart.functions {
        summarise(&mut function.body, &passings);
        // The caller sees what becomes of an array.
        let parameters = function.parameters.iter().map(|parameter| parameter.variable);
        let arrays = parameters.filter(|&variable| function.variables[variable].is_array).collect();
        note_live(&mut function.body, arrays);
    }
}

fn summarise(block: &mut [Statement], passings: &Passings) {
    for statement in block {
        statement.blocks_mut().into_iter().for_each(|within| summarise(within, passings));
        statement.flow = flow_of(statement, passings);
        statement.flow.changes |= passings.changed_by(statement.calls());
    }
}

fn flow_of(statement: &Statement, passings: &Passings) -> Flow {
    let evaluating = |expr: &Expr| {
        let reads = mentioned(expr);
        Flow { mentions: reads, reads, changes: passings.changed_by(expr.calls()), ..Flow::default() }
    };
    let storing = |place: &Expr| match place.kind {
        ExprKind::Variable(variable) => Flow::replacing(variable.into()),
        _ => Flow { changes: place.variable().into_iter().collect(), ..evaluating(place) },
    };
    let all = || statement.expressions().into_iter().map(evaluating).fold(Flow::default(), Flow::then);
    match &statement.kind {
        StatementKind::Comment { .. }
        | StatementKind::More
        | StatementKind::Output { .. }
        | StatementKind::Call(_)
        | StatementKind::Return { .. } => all(),
        StatementKind::Declare { variable, .. } => {
            let declares = (*variable).into();
            all().then(Flow { declares, ..Flow::replacing(declares) })
        }
        StatementKind::Assign { place, value } => evaluating(value).then(storing(place)),
        StatementKind::Input { place } => storing(place),
        StatementKind::If { then, otherwise, .. } => all().then(Flow::of(then).or(Flow::of(otherwise))),
        StatementKind::While { body, .. } => all().then(Flow::of(body).perhaps()),
        StatementKind::Do { body, .. } => Flow::of(body).then(all()),
        StatementKind::For(each) => {
            let start = evaluating(&each.start).then(Flow::replacing(each.variable.into()));
            start.then(evaluating(&each.end)).then(Flow::of(&each.body).then(evaluating(&each.next)).perhaps())
        }
    }
}

fn note_live(block: &mut [Statement], mut live: Variables) {
    for statement in block.iter_mut().rev() {
        statement.flow.live_after = live;
        let mut at_end = live;
        if !matches!(statement.kind, StatementKind::If { .. }) {
            // Another round may follow.
            statement.expressions().into_iter().for_each(|each| at_end |= mentioned(each));
            statement.blocks().into_iter().for_each(|body| at_end |= Flow::of(body).reads);
        }
        statement.blocks_mut().into_iter().for_each(|within| note_live(within, at_end));
        live = statement.flow.live_before();
    }
}
