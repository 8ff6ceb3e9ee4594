//! The steps of each statement.

use std::sync::Arc;

use super::Title;
use super::builder::{Cursor, DraftRoutine, Join, JoinId, Loop, Lowering};
use super::hoist::Use;
use super::nesting::{NestKind, Opening};
use crate::interpretation::check::Role;
use crate::interpretation::layout::Member;
use crate::interpretation::tree::{
    Arm, Command, CommandKind, Comparison, Conditional, End, ExprId, ExprKind, FieldId, Generator, Live, PickSite,
    PlaceId, PlaceKind, Procedure, ProcedureId, Range, RangeEnd, RoutineKind, Start, StatementId, StatementKind,
    Target, Tree, UnaryBuiltin,
};
use crate::syntax::Span;
use crate::value::integer::Arithmetic;
use crate::value::{Type, Value};

/// The points before and after a statement.
#[derive(Clone, Copy)]
struct Between {
    entry: JoinId,
    next: JoinId,
}

/// How a `for` goes through its collection.
struct Rounds {
    position: FieldId,
    has_element: ExprId,
    element: ExprId,
}

impl Lowering<'_> {
    /// `main` comes first, or the processes in their order.
    pub fn procedure(&mut self, id: ProcedureId, procedure: Procedure) {
        let Procedure { name, span, start, body } = procedure;
        self.at.procedure = id;
        self.at.live = Live::default();
        let between = Between { entry: self.join(), next: self.join() };
        let kind = start.kind();
        let mut end = None;
        let mut closing_brace = span;
        let parameters = match start {
            Start::Main { tree, input } => {
                let root = self.join();
                self.begin_vertex(root, Title::Name("ini".into()), span);
                self.vertices[self.at.vertex].role = Some(Role::Ini);
                self.use_tree(tree);
                if let Some(pattern) = input {
                    let given = self.receive(&self.tree()[pattern].ty.clone());
                    let given = self.read(given, span);
                    self.bind(pattern, given);
                    self.drop_to(Live::default());
                    self.enter_pattern(pattern);
                }
                self.arrive(between.entry);
                [].into()
            }
            Start::Process { family, parameters, arguments, completes, brace } => {
                parameters.iter().for_each(|&parameter| self.enter(parameter));
                let member =
                    |(key, arguments)| Member { name: family.name_of(key).into(), family: family.clone(), arguments };
                self.members.extend(family.keys.iter().zip(arguments).map(member));
                end = completes.then_some(between.next);
                closing_brace = brace;
                parameters
            }
            Start::Call { parameters } => {
                parameters.iter().for_each(|&parameter| self.enter(parameter));
                parameters
            }
        };
        self.routines.push(DraftRoutine { id, name, span, kind, parameters, entry: between.entry, end });
        self.block(body, between);
        if let DraftRoutine { end: Some(end), ref name, .. } = *self.routine() {
            let title = Title::Name(format!("end of {name}").into());
            self.dead_end(end, title, closing_brace);
        }
    }

    fn routine(&self) -> &DraftRoutine {
        self.routines.last().expect("code is added to a routine")
    }

    /// Where a bare `return` of a process leads.
    fn end_of_process(&mut self) -> JoinId {
        let end = self.routine().end.unwrap_or_else(|| self.join());
        *self.routines.last_mut().expect("code is added to a routine").end.insert(end)
    }

    /// Gives the vertex a live variable that holds its input.
    pub fn receive(&mut self, ty: &Type) -> FieldId {
        let input = self.temporary(ty);
        self.vertices[self.at.vertex].receives = Some(input);
        self.enter(input);
        input
    }

    fn block(&mut self, commands: Vec<Command>, between: Between) {
        let live = self.at.live;
        let mut entry = between.entry;
        for command in commands {
            let next = self.join();
            self.command(command, Between { entry, next });
            entry = next;
        }
        self.joins[entry] = Join::SameAs(between.next);
        self.at.live = live;
    }

    /// Afterwards, what it declares is live.
    fn command(&mut self, command: Command, between: Between) {
        let Command { kind, span, label } = command;
        let first = self.vertices.len();
        let innermost = self.loops.last().copied();
        let in_loop = || innermost.expect("the checker has seen a loop around it");
        match kind {
            CommandKind::Break => self.joins[between.entry] = Join::SameAs(in_loop().exit),
            CommandKind::Continue => self.joins[between.entry] = Join::SameAs(in_loop().next_round),
            CommandKind::Loop { body } => {
                self.endless(body, span, label, between);
                self.note_nest(NestKind::Loop, first);
            }
            _ => {
                let title = self.title(&kind, span, label.as_deref());
                self.begin_vertex(between.entry, title, span);
                self.continue_command(Command { kind, span, label }, between);
                self.note_nest(NestKind::Statement, first);
            }
        }
    }

    fn title(&self, kind: &CommandKind, span: Span, label: Option<&str>) -> Title {
        let is_closing_brace = matches!(kind, CommandKind::Return { .. }) && span.range().len() == 1;
        match (label, self.routine()) {
            (Some(label), _) => Title::Name(label.into()),
            (None, DraftRoutine { kind: RoutineKind::Main, .. }) if is_closing_brace => Title::Name("fin".into()),
            (None, routine) if is_closing_brace => Title::Name(format!("end of {}", routine.name).into()),
            (None, _) => Title::Source(span),
        }
    }

    fn note_place(&mut self, span: Span, label: Option<Box<str>>, joins: Vec<JoinId>) {
        self.labels.extend(label.map(|label| (label, joins.clone())));
        self.statements.push((span, joins));
    }

    /// Goes on with a statement whose first step has begun at `between.entry`.
    fn continue_command(&mut self, command: Command, between: Between) {
        let Command { kind, span, label } = command;
        let next_round = matches!(kind, CommandKind::For { .. }).then(|| self.join());
        self.note_place(span, label, std::iter::once(between.entry).chain(next_round).collect());
        let before = self.at.live;
        match kind {
            CommandKind::Simple { tree, statement } => {
                self.labels.extend(tree.labels_of_arms().map(|label| (label.into(), vec![between.entry])));
                self.use_tree(tree);
                self.simple(statement);
                return self.arrive(between.next);
            }
            CommandKind::Call { tree, call } => {
                self.use_tree(tree);
                self.hoist_all(&[call], Use::Dropped);
                self.arrive(between.next);
            }
            CommandKind::Either { site, arms } => self.either(site, arms, between),
            CommandKind::If { cases, otherwise } => self.conditional(cases, otherwise, between.next),
            CommandKind::While { conditional, is_endless } => {
                let first = self.at.vertex.index();
                self.loops.push(Loop { next_round: between.entry, exit: between.next });
                self.test(conditional, between.entry, (!is_endless).then_some(between.next));
                self.loops.pop();
                self.note_nest(NestKind::Loop, first);
            }
            CommandKind::For { tree, generator, body } => {
                self.use_tree(tree);
                let next_round = next_round.expect("a `for` has one");
                self.each(generator, body, span, Loop { next_round, exit: between.next });
            }
            CommandKind::Match { tree, subject, arms } => {
                self.use_tree(tree);
                self.matching(subject, arms, between.next);
            }
            CommandKind::Return { .. } if self.routine().kind == RoutineKind::Process => {
                let end = self.end_of_process();
                self.arrive(end);
            }
            CommandKind::Return { tree, value } => {
                self.use_tree(tree);
                self.hoist_all(value.as_slice(), Use::Operand);
                let target = if self.routine().kind == RoutineKind::Main { Target::Finish } else { Target::Return };
                let way = self.way_to(target, self.at.live);
                self.end(End::Go { values: value.into_iter().collect(), way });
            }
            CommandKind::Break | CommandKind::Continue | CommandKind::Loop { .. } => unreachable!("these are no steps"),
        }
        self.at.live = before;
    }

    fn simple(&mut self, statement: StatementId) {
        let before = self.at.live;
        let tree = self.tree();
        let (operands, last_use) = match &tree[statement].kind {
            &StatementKind::Let { pattern, value } => {
                self.hoist_all(&[value], Use::Stored);
                self.bind(pattern, value);
                self.drop_to(before);
                return self.enter_pattern(pattern);
            }
            StatementKind::Choose(choose) => {
                let pattern = choose.pattern;
                self.emit(statement);
                return self.enter_pattern(pattern);
            }
            StatementKind::Assign { assignments } => {
                let keys = assignments.iter().flat_map(|each| keys_of(tree, each.place));
                let operands = keys.chain(assignments.iter().map(|each| each.value));
                (operands.collect(), if assignments.len() == 1 { Use::Stored } else { Use::Operand })
            }
            &StatementKind::Assert { condition } if tree.invokes(condition) => return self.assertion(condition),
            StatementKind::Print { texts, .. } => (texts.to_vec(), Use::Operand),
            _ => (vec![], Use::Operand),
        };
        self.hoist_all(&operands, last_use);
        self.emit(statement);
        self.drop_to(before);
    }

    fn either(&mut self, site: Arc<PickSite>, arms: Vec<Vec<Command>>, between: Between) {
        let at = self.at;
        let starts: Vec<_> = arms.iter().map(|_| self.fragment()).collect();
        let ways = starts.iter().map(|&start| self.way_to(Target::Fragment(start), at.live)).collect();
        self.end(End::Either { site, arms: ways });
        for (mut arm, fragment) in arms.into_iter().zip(starts) {
            self.at = Cursor { fragment, is_certain: false, ..at };
            let rest = self.join();
            if arm.first().is_some_and(is_made_by_either) {
                let opening = arm.remove(0);
                if !matches!(opening.kind, CommandKind::Either { .. }) {
                    let (label, span) = (opening.label.clone(), opening.span);
                    self.openings.push(Opening { either: at.vertex, label, span, leads_to: rest });
                }
                self.continue_command(opening, Between { entry: between.entry, next: rest });
            } else {
                self.arrive(rest);
            }
            self.block(arm, Between { entry: rest, next: between.next });
        }
    }

    fn conditional(&mut self, cases: Vec<Conditional>, otherwise: Vec<Command>, next: JoinId) {
        let is_chain = cases.len() > 1;
        let mut failed: Option<JoinId> = None;
        for case in cases {
            if let Some(failed) = failed {
                self.begin_vertex(failed, Title::Source(case.span), case.span);
                self.note_place(case.span, None, vec![failed]);
            }
            failed = Some(self.join());
            let first = self.at.vertex.index();
            self.test(case, next, failed);
            if is_chain {
                self.note_nest(NestKind::Statement, first);
            }
        }
        self.block(otherwise, Between { entry: failed.expect("an `if` has a case"), next });
    }

    /// The body is followed by `next`. `failed` is `None` if the test cannot fail.
    fn test(&mut self, conditional: Conditional, next: JoinId, failed: Option<JoinId>) {
        let Conditional { tree, condition, body, .. } = conditional;
        let before = self.at.live;
        self.use_tree(tree);
        self.hoist_all(&[condition], Use::Operand);
        let entry = self.join();
        let yes = self.way_to_join(entry, Some(true));
        let no = match failed {
            Some(failed) => self.way_to_join(failed, Some(false)),
            None => self.way_to(Target::Nowhere, self.at.live),
        };
        self.end(End::Branch { condition, yes, no });
        self.at.live = before;
        self.block(body, Between { entry, next });
    }

    /// `break` and `continue` stand last, so a body with any other statement makes a step in each round.
    fn endless(&mut self, body: Vec<Command>, span: Span, label: Option<Box<str>>, between: Between) {
        let entry = self.join();
        if body.iter().all(|command| matches!(command.kind, CommandKind::Break | CommandKind::Continue)) {
            let name = label.clone().unwrap_or("skip".into());
            self.begin_vertex(between.entry, Title::Name(name), span);
            self.arrive(entry);
        } else {
            self.joins[between.entry] = Join::SameAs(entry);
        }
        self.loops.push(Loop { next_round: between.entry, exit: between.next });
        self.block(body, Between { entry, next: between.entry });
        self.loops.pop();
        self.note_place(span, label, vec![between.entry]);
    }

    fn each(&mut self, generator: Generator, body: Vec<Command>, span: Span, joins: Loop) {
        let Rounds { position, has_element, element } = self.start_rounds(generator.collection);
        let first_round = self.at;
        self.begin_vertex(joins.next_round, Title::Next(self.tree()[generator.pattern].span), span);
        let round = self.at;
        self.at = first_round;
        let way = self.way_to(Target::Fragment(round.fragment), round.live);
        self.go(way);

        self.at = round;
        let take = self.fragment();
        let yes = self.way_to(Target::Fragment(take), round.live);
        let no = self.way_to_join(joins.exit, None);
        self.end(End::Branch { condition: has_element, yes, no });
        self.at.fragment = take;
        self.bind(generator.pattern, element);
        let (left, right) = (self.read(position, span), self.expr(ExprKind::Constant(Value::Int(1)), Type::INT, span));
        let following = self.expr(ExprKind::Arithmetic { operator: Arithmetic::Add, left, right }, Type::INT, span);
        self.assign(position, following);
        self.enter_pattern(generator.pattern);
        let entry = self.join();
        self.arrive(entry);

        self.loops.push(joins);
        self.block(body, Between { entry, next: joins.next_round });
        self.loops.pop();
        self.note_nest(NestKind::Rounds, round.vertex.index());
    }

    /// Evaluates the collection into two live variables. A range is never built.
    fn start_rounds(&mut self, collection: ExprId) -> Rounds {
        let before = self.at.live;
        self.hoist_all(&[collection], Use::Operand);
        let span = self.tree()[collection].span;
        let position = self.temporary(&Type::INT);
        let index = self.read(position, span);
        let (source, comparison, bound, element);
        if let ExprKind::Range(Range { low, high, end }) = self.tree()[collection].kind {
            source = self.temporary(&Type::INT);
            self.assign(position, low);
            self.assign(source, high);
            comparison = if end == RangeEnd::Included { Comparison::AtMost } else { Comparison::Less };
            bound = self.read(source, span);
            element = self.read(position, span);
        } else {
            let ty = self.tree()[collection].ty.filled();
            let element_type = ty.element().expect("it is a collection");
            let list = match ty {
                Type::List(_) | Type::Str => collection,
                _ => {
                    let listed = ExprKind::Unary { builtin: UnaryBuiltin::List, argument: collection };
                    self.expr(listed, Type::list(element_type.clone()), span)
                }
            };
            source = self.temporary(&self.tree()[list].ty.clone());
            self.assign(source, list);
            let zero = self.expr(ExprKind::Constant(Value::Int(0)), Type::INT, span);
            self.assign(position, zero);
            comparison = Comparison::Less;
            let kept = self.read(source, span);
            bound = self.expr(ExprKind::Unary { builtin: UnaryBuiltin::Len, argument: kept }, Type::NAT, span);
            element = self.expr(ExprKind::Index { collection: kept, key: index }, element_type, span);
        }
        self.drop_to(before);
        self.enter(source);
        self.enter(position);
        let has_element = self.expr(ExprKind::Compare { comparison, left: index, right: bound }, Type::Bool, span);
        Rounds { position, has_element, element }
    }

    fn matching(&mut self, subject: ExprId, arms: Vec<Arm<Vec<Command>>>, next: JoinId) {
        let heads: Vec<Arm<()>> =
            arms.iter().map(|arm| Arm { pattern: arm.pattern, guard: arm.guard, body: () }).collect();
        let starts = self.dispatch(subject, &heads);
        for (arm, start) in arms.into_iter().zip(starts) {
            self.at = start;
            let entry = self.join();
            self.arrive(entry);
            self.block(arm.body, Between { entry, next });
        }
    }
}

/// Whether the step of an `either` makes this statement too, if an arm starts with it.
fn is_made_by_either(command: &Command) -> bool {
    match &command.kind {
        CommandKind::Simple { tree, .. } => !tree.exprs.iter().any(|expr| matches!(expr.kind, ExprKind::Invoke(_))),
        CommandKind::Either { .. } => true,
        _ => false,
    }
}

/// From left to right.
fn keys_of(tree: &Tree, place: PlaceId) -> Vec<ExprId> {
    match tree[place].kind {
        PlaceKind::Field(_) | PlaceKind::Local(_) | PlaceKind::Error => vec![],
        PlaceKind::Part { tuple, .. } => keys_of(tree, tuple),
        PlaceKind::Index { collection, key } => keys_of(tree, collection).into_iter().chain([key]).collect(),
    }
}
