//! What a step reads, found by going through its checked tree beside a machine. So running a step notes nothing.

mod tested;

use std::slice::Iter;

use super::compile::Probe;
use super::tree::{
    Arm, Case, Clause, End, ExprId, ExprKind, FragmentId, Gather, Generator, Pick, PlaceId, PlaceKind, RangeEnd,
    StatementId, StatementKind, SymbolBody, Target, Utility,
};
use super::{Collection, Halt, Interpretation, Machine, Symbol};
use crate::value::{Type, Value, integer};
pub use tested::Tested;

/// Of all loops of one step together. Later reads are not found.
const MOST_ROUNDS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reads {
    /// Each with the keys that lead to the part that was read. None lead to the whole.
    pub parts: Vec<(Collection, Vec<Value>)>,
    pub test: Option<Tested>,
}

/// The step cannot be followed any further. What has been found until then is right.
struct Lost;

impl From<Halt> for Lost {
    fn from(_: Halt) -> Lost {
        Lost
    }
}

impl Interpretation {
    /// Of the step that applies `symbol` to the machine's data with these picks, and takes no input. It stops where the
    /// picks or the allowed work run out. A function reads its arguments whole. The data is left as it was.
    pub fn reads(&self, symbol: &Symbol, picks: &[Pick], machine: &mut Machine) -> Reads {
        machine.on_top(|machine| {
            let reads = Reads::default();
            let mut tracer = Tracer { interpretation: self, machine, picks: picks.iter(), rounds: 0, reads };
            tracer.symbol(&symbol.checked).ok();
            tracer.machine.undo();
            tracer.machine.forget_locals();
            tracer.reads
        })
    }
}

struct Tracer<'a> {
    interpretation: &'a Interpretation,
    machine: &'a mut Machine,
    picks: Iter<'a, Pick>,
    rounds: usize,
    reads: Reads,
}

impl Tracer<'_> {
    fn symbol(&mut self, body: &SymbolBody) -> Result<(), Lost> {
        let library = &self.interpretation.library;
        match body {
            SymbolBody::Effect(body) => self.block(&Probe::new(library, &body.tree), &body.statements),
            SymbolBody::Condition(body) => self.test(&Probe::new(library, &body.tree), body.result).map(drop),
            SymbolBody::Output(body) => self.expression(&Probe::new(library, &body.tree), body.result),
            SymbolBody::Flow(step) => self.fragments(step.start),
        }
    }

    fn fragments(&mut self, mut next: FragmentId) -> Result<(), Lost> {
        let interpretation = self.interpretation;
        let flow = interpretation.flow.as_ref().expect("such a step is of a program");
        loop {
            let fragment = &flow.fragments[next];
            let probe = &Probe::new(&interpretation.library, &fragment.tree);
            self.block(probe, &fragment.statements)?;
            let way = match &fragment.end {
                End::Go { values, way } => self.all(probe, values.iter().copied()).map(|()| *way)?,
                &End::Branch { condition, yes, no } => {
                    let is_test = matches!(flow.ways[yes].to, Target::Vertex { answer: Some(_), .. });
                    let holds = if is_test { self.test(probe, condition)? } else { self.holds(probe, condition)? };
                    if holds { yes } else { no }
                }
                End::Match { subject, arms } => *self.arm(probe, *subject, arms)?,
                End::Either { arms, .. } => arms[self.pick()?.to_usize()],
            };
            let Target::Fragment(following) = flow.ways[way].to else { return Ok(()) };
            next = following;
        }
    }

    fn pick(&mut self) -> Result<Value, Lost> {
        self.picks.next().map(|pick| pick.value.clone()).ok_or(Lost)
    }

    fn test(&mut self, probe: &Probe, condition: ExprId) -> Result<bool, Lost> {
        let answer = self.holds(probe, condition)?;
        let source = &self.interpretation.explanations.source;
        self.reads.test = Some(Tested::of(probe, condition, answer, source, self.machine));
        Ok(answer)
    }

    fn holds(&mut self, probe: &Probe, condition: ExprId) -> Result<bool, Lost> {
        self.expression(probe, condition)?;
        Ok(probe.holds(condition, self.machine)?)
    }

    fn value(&mut self, probe: &Probe, id: ExprId) -> Result<Value, Lost> {
        self.expression(probe, id)?;
        Ok(probe.value(id, self.machine)?)
    }

    fn block(&mut self, probe: &Probe, statements: &[StatementId]) -> Result<(), Lost> {
        statements.iter().try_for_each(|&statement| self.statement(probe, statement))
    }

    fn statement(&mut self, probe: &Probe, id: StatementId) -> Result<(), Lost> {
        match &probe.tree()[id].kind {
            StatementKind::Assign { assignments } => {
                for assignment in assignments {
                    self.place(probe, assignment.place)?;
                    self.expression(probe, assignment.value)?;
                }
                Ok(probe.execute(&[id], self.machine)?)
            }
            StatementKind::Let { value, .. } => {
                self.expression(probe, *value)?;
                Ok(probe.execute(&[id], self.machine)?)
            }
            StatementKind::If { cases, otherwise } => {
                let taken = self.case(probe, cases)?.unwrap_or(otherwise);
                self.block(probe, taken)
            }
            StatementKind::For { generator, body } => {
                self.each(probe, *generator, &mut |tracer| tracer.block(probe, body).map(|()| Rounds::GoOn)).map(drop)
            }
            StatementKind::Match { subject, arms } => {
                let taken = self.arm(probe, *subject, arms)?;
                self.block(probe, taken)
            }
            StatementKind::Assert { condition } | StatementKind::Await { condition } => {
                self.expression(probe, *condition)
            }
            StatementKind::Choose(choose) => {
                self.expression(probe, choose.collection)?;
                probe.bind(choose.pattern, &self.pick()?, self.machine);
                self.all(probe, choose.condition)?;
                // Only the code of the step itself can store the names that were variables already.
                if choose.assignments.is_empty() { Ok(()) } else { Err(Lost) }
            }
            StatementKind::Either { arms, .. } => {
                let arm = self.pick()?.to_usize();
                self.block(probe, &arms[arm])
            }
            StatementKind::Print { texts, .. } => self.all(probe, texts.iter().copied()),
            StatementKind::Error => unreachable!("a body with an error never runs"),
        }
    }

    fn place(&mut self, probe: &Probe, place: PlaceId) -> Result<(), Lost> {
        match probe.tree()[place].kind {
            PlaceKind::Index { collection, key } => {
                self.place(probe, collection).and_then(|()| self.expression(probe, key))
            }
            PlaceKind::Part { tuple, .. } => self.place(probe, tuple),
            PlaceKind::Field(_) | PlaceKind::Local(_) | PlaceKind::Error => Ok(()),
        }
    }

    fn case<'t, Body>(&mut self, probe: &Probe, cases: &'t [Case<Body>]) -> Result<Option<&'t Body>, Lost> {
        for case in cases {
            if self.holds(probe, case.condition)? {
                return Ok(Some(&case.body));
            }
        }
        Ok(None)
    }

    fn arm<'t, Body>(&mut self, probe: &Probe, subject: ExprId, arms: &'t [Arm<Body>]) -> Result<&'t Body, Lost> {
        let subject = self.value(probe, subject)?;
        for arm in arms {
            if probe.bind(arm.pattern, &subject, self.machine)
                && arm.guard.map_or(Ok(true), |guard| self.holds(probe, guard))?
            {
                return Ok(&arm.body);
            }
        }
        Err(Lost)
    }

    /// Binds each element in turn. A range is never built.
    fn each(
        &mut self,
        probe: &Probe,
        Generator { pattern, collection }: Generator,
        round: &mut dyn FnMut(&mut Self) -> Result<Rounds, Lost>,
    ) -> Result<Rounds, Lost> {
        let tree = probe.tree();
        let elements: Vec<Value> = if let ExprKind::Range(range) = tree[collection].kind {
            let low = self.value(probe, range.low)?;
            let end = integer::offset(&self.value(probe, range.high)?, (range.end == RangeEnd::Included).into());
            (0..=MOST_ROUNDS as i64).map(|step| integer::offset(&low, step)).take_while(|each| *each < end).collect()
        } else {
            let as_element = |each| if tree.is_string(collection) { Value::character(each) } else { each };
            self.value(probe, collection)?.elements().take(MOST_ROUNDS + 1).map(as_element).collect()
        };
        for element in elements {
            self.rounds += 1;
            if self.rounds > MOST_ROUNDS || !probe.bind(pattern, &element, self.machine) {
                return Err(Lost);
            } else if round(self)? == Rounds::Stop {
                return Ok(Rounds::Stop);
            }
        }
        Ok(Rounds::GoOn)
    }

    fn comprehension(&mut self, probe: &Probe, clauses: &[Clause], gather: Gather) -> Result<Rounds, Lost> {
        let stop_if = |is_decided: bool| if is_decided { Rounds::Stop } else { Rounds::GoOn };
        match (clauses, gather) {
            (&[Clause::For(generator), ref rest @ ..], _) => {
                self.each(probe, generator, &mut |tracer| tracer.comprehension(probe, rest, gather))
            }
            (&[Clause::If { condition }, ref rest @ ..], _) => {
                if self.holds(probe, condition)? {
                    self.comprehension(probe, rest, gather)
                } else {
                    Ok(Rounds::GoOn)
                }
            }
            ([], Gather::All { condition }) => Ok(stop_if(!self.holds(probe, condition)?)),
            ([], Gather::Any { condition }) => Ok(stop_if(self.holds(probe, condition)?)),
            ([], _) => self.all(probe, gather.operands()).map(|()| Rounds::GoOn),
        }
    }

    fn all(&mut self, probe: &Probe, expressions: impl IntoIterator<Item = ExprId>) -> Result<(), Lost> {
        expressions.into_iter().try_for_each(|id| self.expression(probe, id))
    }

    fn expression(&mut self, probe: &Probe, id: ExprId) -> Result<(), Lost> {
        self.part(probe, id, vec![])
    }

    /// Notes that the part under `path` of an expression's value is read.
    fn part(&mut self, probe: &Probe, id: ExprId, path: Vec<Value>) -> Result<(), Lost> {
        let tree = probe.tree();
        let under = |key: Value| std::iter::once(key).chain(path.iter().cloned()).collect();
        let is_keyed = |collection: ExprId| matches!(tree[collection].ty, Type::Map(_) | Type::Set(_));
        match &tree[id].kind {
            ExprKind::Field(field) => self.note(self.origin_of(field.index()), path),
            ExprKind::Constant(value) => self.note(self.constant(value), path),
            &ExprKind::Part { tuple, index } => self.part(probe, tuple, under(index.into()))?,
            &ExprKind::Index { collection, key } => {
                let key = self.value(probe, key)?;
                self.part(probe, collection, under(key))?
            }
            &ExprKind::In { element, collection } if is_keyed(collection) => {
                let key = self.value(probe, element)?;
                self.part(probe, collection, vec![key])?
            }
            ExprKind::Utility { utility: Utility::Get, arguments } => {
                let key = self.value(probe, arguments[1])?;
                self.part(probe, arguments[0], vec![key])?;
                self.expression(probe, arguments[2])?
            }
            &ExprKind::And { left, right } | &ExprKind::Or { left, right } => {
                if self.holds(probe, left)? == matches!(tree[id].kind, ExprKind::And { .. }) {
                    self.expression(probe, right)?
                }
            }
            ExprKind::If { cases, otherwise } => {
                let taken = *self.case(probe, cases)?.unwrap_or(otherwise);
                self.part(probe, taken, path)?
            }
            ExprKind::Match { subject, arms } => {
                let taken = *self.arm(probe, *subject, arms)?;
                self.part(probe, taken, path)?
            }
            ExprKind::Block { statements, result } => {
                self.block(probe, statements)?;
                self.part(probe, *result, path)?
            }
            // Its locals are its own, so what comes after it can be followed even if it cannot.
            ExprKind::Comprehension { clauses, gather } => drop(self.comprehension(probe, clauses, *gather)),
            _ => self.all(probe, tree.children(id))?,
        }
        Ok(())
    }

    fn note(&mut self, collection: Option<Collection>, path: Vec<Value>) {
        self.reads.parts.extend(collection.map(|collection| (collection, path)));
    }

    fn constant(&self, value: &Value) -> Option<Collection> {
        let constants = &self.interpretation.indexing().constants;
        value.try_len()?;
        constants.iter().position(|constant| constant.value.is_shared_with(value)).map(Collection::Constant)
    }

    /// A variable without a name, such as the list of a `for`, stands for what it shares its value with.
    fn origin_of(&self, field: usize) -> Option<Collection> {
        let fields = &self.interpretation.fields;
        if fields[field].has_name() {
            return Some(Collection::Field(field));
        }
        let data = self.machine.data();
        let original =
            (0..fields.len()).find(|&other| fields[other].has_name() && data[other].is_shared_with(&data[field]));
        original.map(Collection::Field).or_else(|| self.constant(&data[field]))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rounds {
    GoOn,
    Stop,
}
