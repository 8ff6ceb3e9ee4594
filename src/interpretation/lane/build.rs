//! From checked nodes to the lane's code. `None` means that a node is beyond the lane, and then so is its step.

use std::collections::HashMap;

use super::super::compile::Check;
use super::super::ir::{Builtin, Node, Op, Pattern};
use super::super::{Field, Interpretation, Role};
use super::{Code, Guard, Instruction, Lane, Quiet, Station, key_of};
use crate::value::Type;
use crate::value::integer::Arithmetic;

/// Registers below this last for the whole run: constants and fields. The rest last for one step.
const LASTING: usize = 160;
/// Of one step, so that what it overwrites can be counted in a byte.
const MOST_INSTRUCTIONS: usize = 240;
const DEEPEST: usize = 40;
const UNBOUNDED: (i64, u64) = (i64::MIN, u64::MAX);
/// In place of a label: the instruction after this one.
const ONWARD: Label = Label::MAX;

/// A place in the code. The first ones are the starts of the stations.
type Label = u32;

struct Builder<'a> {
    lane: Lane,
    /// Their targets are labels still.
    code: Vec<Instruction>,
    declared: &'a [Field],
    labels: Vec<u32>,
    constants: HashMap<i64, u8>,
    lasting: usize,
    station: u32,
    /// These four are of the step being built.
    passing: usize,
    locals: HashMap<usize, u8>,
    written: Vec<usize>,
    depth: usize,
}

impl Lane {
    pub fn new(interpretation: &Interpretation, stations: &[Station], guards: &[Guard]) -> Lane {
        let lane = Lane {
            code: vec![],
            starts: vec![],
            registers: [0; 256],
            fields: vec![],
            quiet: vec![],
            key: key_of(guards),
        };
        let (labels, constants, locals) = (vec![0; stations.len()], HashMap::new(), HashMap::new());
        let mut builder = Builder {
            lane,
            code: vec![],
            declared: &interpretation.fields,
            labels,
            constants,
            lasting: 0,
            station: 0,
            passing: 0,
            locals,
            written: vec![],
            depth: 0,
        };

        builder.lane.quiet = guards
            .iter()
            .map(|guard| matches!(guard.quiet, Quiet::Value(_)).then(|| builder.lasting_register())?)
            .collect();
        for (number, station) in (0..).zip(stations) {
            let start = builder.code.len();
            (builder.station, builder.passing, builder.depth, builder.labels[number as usize]) =
                (number, LASTING, 0, start as u32);
            builder.locals.clear();
            builder.written.clear();
            if station.and_then(|_| builder.step(stations, guards)).is_none() {
                builder.code.truncate(start);
                builder.emit(Code::Leave, |_| {});
            }
        }
        let Builder { lane, code, labels, .. } = builder;
        let place = |at: usize, label: Label| labels.get(label as usize).copied().unwrap_or(at as u32 + 1);
        let targets = |at: usize| code[at].to.map(|label| place(at, label));
        let mut finished: Vec<Instruction> =
            (0..code.len()).map(|at| Instruction { to: targets(at), ..code[at].clone() }).collect();
        for it in finished.iter_mut().filter(|it| !it.ends && it.code != Code::Leave) {
            // Where all that follows is the end of the step, this instruction ends it.
            if it.to.iter().all(|&to| code[to as usize].ends) {
                (it.ends, it.is_test, it.to) =
                    (true, code[it.to[0] as usize].is_test, it.to.map(|to| targets(to as usize)[0]));
            }
            it.is_plain = !it.ends && it.bounds == UNBOUNDED && usize::from(it.result) >= LASTING;
        }
        finished.resize(code.len().next_power_of_two(), code[0].clone());
        Lane { code: finished, starts: labels[..stations.len()].to_vec(), ..lane }
    }
}

impl Builder<'_> {
    fn emit(&mut self, code: Code, fill: impl FnOnce(&mut Instruction)) -> Option<()> {
        let (station, to, bounds, ended) = (self.station, [ONWARD; 2], UNBOUNDED, Default::default());
        let mut it = Instruction {
            code,
            result: 0,
            a: 0,
            b: 0,
            is_plain: false,
            ends: false,
            is_test: false,
            field: 0,
            station,
            to,
            bounds,
            ended,
        };
        fill(&mut it);
        self.code.push(it);
        (self.code.len() - (self.labels[station as usize] as usize) < MOST_INSTRUCTIONS).then_some(())
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn here(&mut self, label: Label) {
        self.labels[label as usize] = self.code.len() as u32;
    }

    fn branch(&mut self, code: Code, (a, b): (u8, u8), to: [Label; 2]) -> Option<()> {
        self.emit(code, |it| (it.a, it.b, it.to) = (a, b, to))
    }

    fn jump(&mut self, to: Label) -> Option<()> {
        self.branch(Code::IfEqual, (0, 0), [to; 2])
    }

    fn lasting_register(&mut self) -> Option<u8> {
        self.lasting += 1;
        (self.lasting <= LASTING).then(|| (self.lasting - 1) as u8)
    }

    fn passing_register(&mut self) -> Option<u8> {
        self.passing += 1;
        u8::try_from(self.passing - 1).ok()
    }

    fn constant(&mut self, n: i64) -> Option<u8> {
        let register = self.constants.get(&n).copied().or_else(|| self.lasting_register())?;
        self.lane.registers[usize::from(register)] = n;
        Some(*self.constants.entry(n).or_insert(register))
    }

    fn slot(&mut self, slot: usize) -> Option<u8> {
        let Some(field) = self.declared.get(slot) else { return self.locals.get(&slot).copied() };
        let known = self.lane.fields.iter().find(|known| known.0 == slot).map(|known| known.1);
        known.or_else(|| {
            field.ty.is_scalar().then(|| self.lasting_register())?.inspect(|&new| self.lane.fields.push((slot, new)))
        })
    }

    /// A field that is a collection or a tuple, with its type.
    fn collection(&self, node: &Node) -> Option<(u32, &Type)> {
        let Op::Slot(slot) = node.op else { return None };
        Some((slot as u32, &self.declared.get(slot)?.ty))
    }

    fn step(&mut self, stations: &[Station], guards: &[Guard]) -> Option<()> {
        let (symbol, next) = stations[self.station as usize]?;
        if symbol.role != Role::Predicate {
            self.statement(&symbol.tree)?;
            return self.arrive(next[0], false, stations, guards);
        }
        let answers = [self.label(), self.label()];
        self.condition(&symbol.tree, answers)?;
        answers.into_iter().zip(next).try_for_each(|(answer, to)| {
            self.here(answer);
            self.arrive(to, true, stations, guards)
        })
    }

    /// Ends the step at station `to`, if that is dull.
    fn arrive(&mut self, to: u32, is_test: bool, stations: &[Station], guards: &[Guard]) -> Option<()> {
        let mut leave = None;
        for (index, guard) in guards.iter().enumerate() {
            // What was quiet everywhere stays so until something that it reads is written.
            let is_touched = || {
                guard
                    .expression
                    .is_none_or(|expression| expression.reads.iter().any(|field| self.written.contains(field)))
            };
            if guard.place.map_or_else(is_touched, |place| place.binary_search(&to).is_ok()) {
                let Some(expression) = guard.expression.filter(|_| guard.quiet != Quiet::Unwritten) else {
                    self.emit(Code::Leave, |_| {})?;
                    break;
                };
                let (on, leave) = (self.label(), *leave.get_or_insert_with(|| self.label()));
                self.passing = LASTING;
                if let Quiet::Answer(answer) = guard.quiet {
                    self.condition(&expression.tree, if answer { [on, leave] } else { [leave, on] })?;
                } else {
                    let value = self.value(&expression.tree)?;
                    self.branch(Code::IfEqual, (value, self.lane.quiet[index]?), [on, leave])?;
                }
                self.here(on);
            }
        }
        // The last step before a decision or the end is left to the closures, which know what it changed.
        self.emit(if stations[to as usize].is_some() { Code::IfEqual } else { Code::Leave }, |it| {
            (it.to, it.ends, it.is_test) = ([to; 2], it.code != Code::Leave, is_test)
        })?;
        leave.map_or(Some(()), |leave| {
            self.here(leave);
            self.emit(Code::Leave, |_| {})
        })
    }

    /// `if`, `match` and blocks. `branch` builds each of their results.
    fn branching(&mut self, node: &Node, branch: &mut dyn FnMut(&mut Self, &Node) -> Option<()>) -> Option<()> {
        let Some((last, rest)) = node.args.split_last() else { return Some(()) };
        let end = self.label();
        let mut case = |this: &mut Self, [then, otherwise]: [Label; 2], body: &Node| {
            this.here(then);
            branch(this, body).and_then(|()| this.jump(end)).map(|()| this.here(otherwise))
        };
        match &node.op {
            Op::If => rest.chunks(2).try_for_each(|pair| {
                let labels = [self.label(), self.label()];
                self.condition(&pair[0], labels).and_then(|()| case(self, labels, &pair[1]))
            })?,
            Op::Match(patterns) => {
                let subject = self.value(&rest[0])?;
                for (index, pattern) in patterns.iter().enumerate() {
                    let labels = [self.label(), self.label()];
                    match pattern {
                        Pattern::Equal(value) if index + 1 < patterns.len() => {
                            let expected = self.constant(value.small()?)?;
                            self.branch(Code::IfEqual, (subject, expected), labels)
                                .and_then(|()| case(self, labels, &rest[index + 1]))?
                        }
                        Pattern::Equal(_) | Pattern::Ignore if index + 1 == patterns.len() => {}
                        _ => return None,
                    }
                }
            }
            _ => rest.iter().try_for_each(|statement| self.statement(statement))?,
        }
        branch(self, last).map(|()| self.here(end))
    }

    /// Deep trees are left to the closures, which keeps building quick.
    fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let built = if self.depth < DEEPEST { build(self) } else { None };
        self.depth -= 1;
        built
    }

    fn statement(&mut self, node: &Node) -> Option<()> {
        self.nested(|this| match (&node.op, &node.args[..]) {
            (Op::If | Op::Match(_) | Op::Sequence, _) => this.branching(node, &mut Self::statement),
            (&Op::Let(Pattern::Bind(slot)), [value]) => this.copy(value).map(|register| this.bind(slot, register)),
            (Op::Assign(true), [place, value]) if let Op::Slot(slot) = place.op => {
                this.written.push(slot);
                this.slot(slot).and_then(|register| this.store(value, register, UNBOUNDED))
            }
            (Op::Assign(true), pairs) => this.assign_together(pairs),
            _ => None,
        })
    }

    fn bind(&mut self, slot: usize, register: u8) {
        self.locals.insert(slot, register);
    }

    fn assign_together(&mut self, pairs: &[Node]) -> Option<()> {
        // With one store, nothing can change between reading and storing.
        let read = |this: &mut Self, node| if pairs.len() == 2 { this.value(node) } else { this.copy(node) };
        let mut stores = vec![];
        for pair in pairs.chunks(2) {
            let index =
                if let Op::Index(Type::List(_)) = pair[0].op { Some(read(self, &pair[0].args[1])?) } else { None };
            stores.push((&pair[0], index, read(self, &pair[1])?));
        }
        stores.into_iter().try_for_each(|(place, index, value)| match (&place.op, index) {
            (&Op::Slot(slot), _) => {
                self.written.push(slot);
                self.slot(slot).and_then(|result| self.emit(Code::Copy, |it| (it.result, it.a) = (result, value)))
            }
            (_, index) => {
                let (index, field) = (index?, self.collection(&place.args[0])?.0);
                self.written.push(field as usize);
                self.emit(Code::Put, |it| (it.a, it.b, it.field) = (index, value, field))
            }
        })
    }

    /// A register that holds the value now, and that a later store may change.
    fn value(&mut self, node: &Node) -> Option<u8> {
        match &node.op {
            Op::Constant(value) => self.constant(value.small()?),
            &Op::Slot(slot) => self.slot(slot),
            _ => self.copy(node),
        }
    }

    /// A string of one character, as its code point.
    fn code_point(&mut self, node: &Node) -> Option<u8> {
        if !node.is_character() {
            return self.constant(node.as_code_point()?);
        }
        let (field, index, result) =
            (self.collection(&node.args[0])?.0, self.value(&node.args[1])?, self.passing_register()?);
        self.emit(Code::Get, |it| (it.result, it.a, it.field) = (result, index, field)).map(|()| result)
    }

    fn copy(&mut self, node: &Node) -> Option<u8> {
        let register = self.passing_register()?;
        self.store(node, register, UNBOUNDED).map(|()| register)
    }

    /// Writes `result` last of all, so the node may read it.
    fn store(&mut self, node: &Node, result: u8, bounds: (i64, u64)) -> Option<()> {
        let args = &node.args[..];
        let emit = |this: &mut Self, code, a, b, field| {
            this.emit(code, |it| (it.result, it.a, it.b, it.field, it.bounds) = (result, a, b, field, bounds))
        };
        self.nested(|this| {
            let (code, a, b, field) = match (&node.op, args) {
                (Op::Constant(_) | Op::Slot(_), _) => (Code::Copy, this.value(node)?, 0, 0),
                (Op::Within(..), [inner]) if bounds == UNBOUNDED => {
                    let (low, high) = Some(Check::of(node).ends()).filter(|(low, high)| low <= high)?;
                    return this.store(inner, result, (low, high.abs_diff(low)));
                }
                (Op::Within(..), _) => (Code::Copy, this.copy(node)?, 0, 0),
                (&Op::Arithmetic(operator), [a, b]) => {
                    let power = b.as_constant().and_then(|b| b.small()).filter(|&n| n > 0 && n.count_ones() == 1);
                    let a = this.value(a)?;
                    match (operator, power) {
                        (Arithmetic::Divide, Some(n)) => (Code::Shift, a, this.constant(n.trailing_zeros().into())?, 0),
                        (Arithmetic::Remainder, Some(n)) => (Code::Mask, a, this.constant(n - 1)?, 0),
                        _ => (
                            *[Code::Add, Code::Subtract, Code::Multiply, Code::Divide, Code::Remainder]
                                .get(operator as usize)?,
                            a,
                            this.value(b)?,
                            0,
                        ),
                    }
                }
                (Op::Builtin(Builtin::Min), [a, b]) => (Code::Min, this.value(a)?, this.value(b)?, 0),
                (Op::Builtin(Builtin::Max), [a, b]) => (Code::Max, this.value(a)?, this.value(b)?, 0),
                (Op::Builtin(Builtin::Abs), [a]) => {
                    let (zero, a, negated) = (this.constant(0)?, this.value(a)?, this.passing_register()?);
                    this.emit(Code::Subtract, |it| (it.result, it.a, it.b) = (negated, zero, a))?;
                    (Code::Max, a, negated, 0)
                }
                (Op::Builtin(Builtin::Len), [all]) => (Code::Length, 0, 0, this.collection(all)?.0),
                (Op::Index(Type::List(_) | Type::Map(_)), [all, key]) => {
                    let field = this.collection(all).filter(|found| found.1.child(&0.into()).is_scalar())?.0;
                    (Code::Get, this.value(key)?, 0, field)
                }
                (&Op::Part(index), [all]) => {
                    let field = this.collection(all).filter(|found| found.1.child(&index.into()).is_scalar())?.0;
                    (Code::Get, this.constant(index as i64)?, 0, field)
                }
                (Op::In(false), [item, all]) if let Some((field, Type::Set(_))) = this.collection(all) => {
                    (Code::Has, this.value(item)?, 0, field)
                }
                (Op::Call(callee), _) => {
                    let given = args.iter().map(|arg| this.copy(arg)).collect::<Option<Vec<_>>>()?;
                    (callee.0.first_slot..).zip(given).for_each(|(slot, register)| this.bind(slot, register));
                    return this.store(&callee.0.tree, result, bounds);
                }
                (Op::If | Op::Match(_) | Op::Sequence, [_, ..]) => {
                    return this.branching(node, &mut |this, branch| this.store(branch, result, bounds));
                }
                (Op::Compare(_) | Op::Not | Op::And | Op::Or, _) => {
                    let ([yes, no, end], [zero, one]) =
                        ([this.label(), this.label(), this.label()], [this.constant(0)?, this.constant(1)?]);
                    this.condition(node, [yes, no])?;
                    this.here(yes);
                    emit(this, Code::Copy, one, 0, 0).and_then(|()| this.jump(end))?;
                    this.here(no);
                    return emit(this, Code::Copy, zero, 0, 0).map(|()| this.here(end));
                }
                _ => return None,
            };
            emit(this, code, a, b, field)
        })
    }

    fn condition(&mut self, node: &Node, [yes, no]: [Label; 2]) -> Option<()> {
        self.nested(|this| match (&node.op, &node.args[..]) {
            (&Op::Compare(outcomes), [a, b]) => {
                let (a, b) = if a.is_character() || b.is_character() {
                    (this.code_point(a)?, this.code_point(b)?)
                } else {
                    (this.value(a)?, this.value(b)?)
                };
                // Each comparison is `<`, `==` or `>`, or the opposite of one.
                let (single, to) =
                    if outcomes.count_ones() == 1 { (outcomes, [yes, no]) } else { (!outcomes & 0b111, [no, yes]) };
                this.branch(
                    if single == 0b010 { Code::IfEqual } else { Code::IfLess },
                    if single == 0b100 { (b, a) } else { (a, b) },
                    to,
                )
            }
            (Op::Not, [a]) => this.condition(a, [no, yes]),
            (Op::And | Op::Or, [a, b]) => {
                let on = this.label();
                this.condition(a, if node.op == Op::And { [on, no] } else { [yes, on] })?;
                this.here(on);
                this.condition(b, [yes, no])
            }
            (Op::In(_), [item, range]) if let (&Op::Range(is_open), [low, high]) = (&range.op, &range.args[..]) => {
                let (item, low, high, on) = (this.value(item)?, this.value(low)?, this.value(high)?, this.label());
                this.branch(Code::IfLess, (item, low), [no, on])?;
                this.here(on);
                if is_open {
                    this.branch(Code::IfLess, (item, high), [yes, no])
                } else {
                    this.branch(Code::IfLess, (high, item), [no, yes])
                }
            }
            _ => {
                let (value, one) = (this.value(node)?, this.constant(1)?);
                this.branch(Code::IfEqual, (value, one), [yes, no])
            }
        })
    }
}
