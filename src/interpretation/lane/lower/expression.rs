//! Expressions: scalars into registers, and other values as paths to where they are, or into slots.

use super::Lowering;
use crate::interpretation::lane::assemble::ZERO;
use crate::interpretation::lane::instruction::{
    Binary, Bounds, Destination, Home, Instruction, Path, Query, Register, Slot, Term, Terms, WithProduct,
};
use crate::interpretation::tree::{BinaryBuiltin, ExprId, ExprKind, Extreme, FunctionId, RealBuiltin, UnaryBuiltin};
use crate::value::integer::Arithmetic;
use crate::value::{Type, Value};

impl Lowering<'_> {
    /// Whether each is a scalar that may well fit a register.
    pub(super) fn are_words(&self, ids: &[ExprId]) -> bool {
        ids.iter()
            .all(|&id| self.tree[id].ty.is_scalar() && !matches!(self.tree[id].as_constant(), Some(Value::Big(_))))
    }

    fn is_named(&self, id: ExprId) -> bool {
        matches!(self.tree[id].kind, ExprKind::Constant(_) | ExprKind::Field(_) | ExprKind::Local(_))
    }

    /// Whether it can be a key in a path.
    pub(super) fn is_key(&self, id: ExprId) -> bool {
        self.are_words(&[id]) || self.is_named(id) && !self.tree[id].ty.is_scalar()
    }

    /// Whether it has a name, or is a part of what has. It can then be read where it is.
    pub(super) fn is_place(&self, id: ExprId) -> bool {
        match self.tree[id].kind {
            ExprKind::Part { tuple, .. } => self.is_place(tuple),
            ExprKind::Index { collection, key } => {
                !self.tree.is_string(collection) && self.is_key(key) && self.is_place(collection)
            }
            _ => self.is_named(id),
        }
    }

    /// For what `is_key`. A later store may change it.
    pub(super) fn home(&mut self, id: ExprId) -> Option<Home> {
        let expr = &self.tree[id];
        match &expr.kind {
            ExprKind::Constant(value) if expr.ty.is_scalar() => self.code.constant(value.small()?).map(Home::Register),
            ExprKind::Constant(value) => Some(Home::Slot(self.code.constant_slot(value))),
            ExprKind::Field(field) => self.home_of_field(*field),
            ExprKind::Local(local) => self.locals.get(local).copied(),
            _ => self.steady_scalar(id).map(Home::Register),
        }
    }

    /// For what `is_place`, unless it is a whole scalar.
    pub(super) fn path(&mut self, id: ExprId) -> Option<Path> {
        Some(match self.tree[id].kind {
            ExprKind::Part { tuple, index } => self.path(tuple)?.then(self.position(index)?),
            ExprKind::Index { collection, key } => self.path(collection)?.then(self.home(key)?),
            _ => Path {
                starts_at_list: matches!(self.tree[id].ty, Type::List(_) | Type::Str),
                ..Path::whole(self.home(id)?.slot()?)
            },
        })
    }

    /// As a key of a tuple.
    pub(super) fn position(&mut self, index: usize) -> Option<Home> {
        self.code.constant(index as i64).map(Home::Register)
    }

    /// A register that holds the value now, and that a later store may change.
    pub fn scalar(&mut self, id: ExprId) -> Option<Register> {
        self.home(id)?.register()
    }

    /// A register that holds the value for the rest of the step.
    pub fn steady_scalar(&mut self, id: ExprId) -> Option<Register> {
        if let Some(constant) = self.tree[id].as_constant() {
            return self.code.constant(constant.small()?);
        }
        let register = self.code.temporary()?;
        self.store(id, register.into())?;
        Some(register)
    }

    /// For a value that is no scalar. The slot is no field's, and whoever uses the value empties it.
    pub fn value_in(&mut self, id: ExprId, to: Slot) -> Option<()> {
        if !self.is_place(id) {
            return self.evaluate(id, to);
        }
        let path = self.path(id)?;
        self.load(path, to)
    }

    pub fn value_in_new_slot(&mut self, id: ExprId) -> Option<Slot> {
        let slot = self.code.new_slots(1);
        self.value_in(id, slot).map(|()| slot)
    }

    /// Only a fault would count.
    pub fn evaluate_in_vain(&mut self, id: ExprId) -> Option<()> {
        if self.tree[id].ty.is_scalar() {
            return self.scalar(id).map(drop);
        }
        let slot = self.value_in_new_slot(id)?;
        self.code.emit(Instruction::Forget { slot })
    }

    pub(super) fn load(&mut self, path: Path, to: Slot) -> Option<()> {
        let path = self.code.path(path);
        self.code.emit(Instruction::Load { path, to })
    }

    pub(super) fn read(&mut self, query: Query, path: Path, to: Destination) -> Option<()> {
        let instruction = match (query, &path.keys[..]) {
            (Query::Scalar, &[Home::Register(index)]) if path.starts_at_list => {
                Instruction::Element { list: path.root, index, to }
            }
            (Query::Scalar, &[Home::Register(key)]) => Instruction::Get { whole: path.root, key, to },
            (Query::IsThere, &[Home::Register(key)]) => Instruction::Contains { collection: path.root, key, to },
            (Query::Length, []) => Instruction::Length { collection: path.root, to },
            _ => Instruction::Read { query, path: self.code.path(path), to },
        };
        self.code.emit(instruction)
    }

    pub(super) fn read_scalar(&mut self, path: Path, to: Destination) -> Option<()> {
        self.read(Query::Scalar, path, to)
    }

    /// For a scalar. It writes the destination last of all, so the expression may read it.
    pub fn store(&mut self, id: ExprId, to: Destination) -> Option<()> {
        if self.is_named(id) {
            let from = self.scalar(id)?;
            self.code.copy(from, to)
        } else if self.is_deep() {
            self.evaluate_scalar(id, to)
        } else if self.is_made_of_jumps(id) {
            self.truth_value(id, to)
        } else {
            self.nested(|this| this.compute(id, to))
        }
    }

    fn compute(&mut self, id: ExprId, to: Destination) -> Option<()> {
        let tree = self.tree;
        let store_branch = move |this: &mut Self, &branch: &ExprId| this.store(branch, to);
        match tree[id].kind {
            ExprKind::Bounded { value, ref check } if let Some(passing) = check.machine_integers() => {
                if to.bounds == Bounds::NONE {
                    return self.store(value, Destination { bounds: Bounds::of(passing), ..to });
                }
                let checked = self.steady_scalar(id)?;
                self.code.copy(checked, to)
            }
            ExprKind::If { ref cases, otherwise } => self.conditional(cases, &otherwise, &store_branch),
            ExprKind::Match { subject, ref arms } => self.matching(subject, arms, &store_branch),
            ExprKind::Block { ref statements, result } => {
                self.scoped(|this| this.statements(statements).and_then(|()| this.store(result, to)))
            }
            ExprKind::Call { function, ref arguments } if self.is_inlined(function) && self.are_words(arguments) => {
                self.call(function, arguments, to)
            }
            ExprKind::Arithmetic { operator, left, right } if self.are_words(&[left, right]) => {
                self.arithmetic(operator, left, right, to)
            }
            ExprKind::Binary { builtin: BinaryBuiltin::RealArithmetic(operator), left, right } => {
                self.real_arithmetic(operator, left, right, to)
            }
            ExprKind::Extreme { extreme, ref candidates }
                if let [first, second] = candidates[..]
                    && self.are_words(candidates) =>
            {
                let operands = self.operands(first, second, to)?;
                self.code.emit(if extreme == Extreme::Min {
                    Instruction::Min(operands)
                } else {
                    Instruction::Max(operands)
                })
            }
            ExprKind::Unary { builtin: UnaryBuiltin::Abs, argument } => self.magnitude(argument, to),
            ExprKind::Unary { builtin: UnaryBuiltin::Real(builtin), argument } if takes_a_number(builtin) => {
                let argument = self.scalar(argument)?;
                self.code.emit(Instruction::Apply { builtin, argument, to })
            }
            ExprKind::Unary { builtin: UnaryBuiltin::Len, argument } if self.is_place(argument) => {
                let path = self.path(argument)?;
                self.read(Query::Length, path, to)
            }
            ExprKind::Index { .. } | ExprKind::Part { .. } if self.is_place(id) => {
                let path = self.path(id)?;
                self.read_scalar(path, to)
            }
            ExprKind::In { element, collection }
                if matches!(tree[collection].ty, Type::Set(_) | Type::Map(_))
                    && self.is_key(element)
                    && self.is_place(collection) =>
            {
                let path = self.path(collection)?.then(self.home(element)?);
                self.read(Query::IsThere, path, to)
            }
            _ => self.evaluate_scalar(id, to),
        }
    }

    fn operands(&mut self, left: ExprId, right: ExprId, to: Destination) -> Option<Binary> {
        Some(Binary { a: self.scalar(left)?, b: self.scalar(right)?, to })
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: ExprId, right: ExprId, to: Destination) -> Option<()> {
        let operands = self.operands(left, right, to)?;
        let instruction = match (operator, self.tree[right].as_power_of_two()) {
            (Arithmetic::Divide, Some(n)) => {
                Instruction::Shift(Binary { b: self.code.constant(n.trailing_zeros().into())?, ..operands })
            }
            (Arithmetic::Remainder, Some(n)) => Instruction::Mask(Binary { b: self.code.constant(n - 1)?, ..operands }),
            (Arithmetic::Add, _) => Instruction::Add(operands),
            (Arithmetic::Subtract, _) => Instruction::Subtract(operands),
            (Arithmetic::Multiply, _) => Instruction::Multiply(operands),
            (Arithmetic::Divide, None) => Instruction::Divide(operands),
            (Arithmetic::Remainder, None) => Instruction::Remainder(operands),
            (Arithmetic::Power, _) => Instruction::Power(operands),
        };
        self.code.emit(instruction)
    }

    fn real_arithmetic(&mut self, operator: Arithmetic, left: ExprId, right: ExprId, to: Destination) -> Option<()> {
        let tree = self.tree;
        let factors_of = |id: ExprId| match tree[id].kind {
            ExprKind::Binary { builtin: BinaryBuiltin::RealArithmetic(Arithmetic::Multiply), left, right } => {
                Some([left, right])
            }
            _ => None,
        };
        let ([a, b], then, other) = match (operator, factors_of(left), factors_of(right)) {
            (Arithmetic::Add, Some(factors), _) => (factors, WithProduct::Add, right),
            (Arithmetic::Add, None, Some(factors)) => (factors, WithProduct::Add, left),
            (Arithmetic::Subtract, Some(factors), _) => (factors, WithProduct::Subtract, right),
            (Arithmetic::Subtract, None, Some(factors)) => (factors, WithProduct::SubtractFrom, left),
            _ => {
                let operands = self.operands(left, right, to)?;
                return self.code.emit(Instruction::Reals { operator, operands });
            }
        };
        let factors = [self.scalar(a)?, self.scalar(b)?];
        let other = match factors_of(other) {
            Some([c, d]) => Term::Product([self.scalar(c)?, self.scalar(d)?]),
            None => Term::Plain(self.scalar(other)?),
        };
        self.code.emit(Instruction::Terms(Terms { factors, then, other, to }))
    }

    /// Of an integer, or of the rank of a real.
    fn magnitude(&mut self, argument: ExprId, to: Destination) -> Option<()> {
        let number = self.scalar(argument)?;
        let negated = self.code.temporary()?;
        self.code.emit(Instruction::Subtract(Binary { a: ZERO, b: number, to: negated.into() }))?;
        self.code.emit(Instruction::Max(Binary { a: number, b: negated, to }))
    }

    fn is_inlined(&self, function: FunctionId) -> bool {
        /// In expressions.
        const LARGEST: usize = 64;
        let function = &self.interpretation.definitions.function_bodies()[function];
        let tree = &function.body.tree;
        function.recursion.is_none() && tree.exprs.len() <= LARGEST && tree.has_only_scalar_locals()
    }

    fn call(&mut self, function: FunctionId, arguments: &[ExprId], to: Destination) -> Option<()> {
        // A function stores in nothing, so its parameters can stay where the arguments are.
        let given = arguments.iter().map(|&argument| self.home(argument)).collect::<Option<Vec<_>>>()?;
        let body = &self.interpretation.definitions.function_bodies()[function].body;
        let mut callee = Lowering::new(self.code, self.effects, self.interpretation, &body.tree);
        callee.depth = self.depth;
        callee.locals.extend(body.parameters.iter().copied().zip(given));
        callee.store(body.result, to)
    }
}

fn takes_a_number(builtin: RealBuiltin) -> bool {
    match builtin {
        RealBuiltin::FromInteger | RealBuiltin::ToInteger(_) | RealBuiltin::Function(_) => true,
        RealBuiltin::Sum | RealBuiltin::Parse | RealBuiltin::ParseTruncated => false,
    }
}
