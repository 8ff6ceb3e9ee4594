//! Where an operation gets its operands and where its result goes. Each kind is a type of its own, so that
//! `n := n + 1` becomes one closure with no call inside, and a slot is read without being shared.

use super::Code;
use crate::interpretation::machine::{Machine, Stop};
use crate::value::Value;

/// All operands of an operation are held, in order, before any is looked at.
pub trait Operand: Send + Sync + 'static {
    type Held;
    /// Evaluates what needs evaluating.
    fn hold(&self, machine: &mut Machine) -> Result<Self::Held, Stop>;
    fn peek<'a>(&'a self, held: &'a Self::Held, machine: &'a Machine) -> &'a Value;
    /// Gives the value away, so that one that nothing else holds can be changed in place.
    fn take(&self, held: Self::Held, machine: &Machine) -> Value {
        self.peek(&held, machine).share()
    }
    /// Lets go of a value known to be a machine integer, without the call that a drop would be.
    #[inline(always)]
    fn forget(&self, held: Self::Held) {
        std::mem::forget(held);
    }
}

pub struct Slot(pub usize);

impl Operand for Slot {
    type Held = ();
    #[inline(always)]
    fn hold(&self, _: &mut Machine) -> Result<(), Stop> {
        Ok(())
    }
    #[inline(always)]
    fn peek<'a>(&'a self, (): &'a (), machine: &'a Machine) -> &'a Value {
        &machine.slots[self.0]
    }
}

impl Operand for Value {
    type Held = ();
    #[inline(always)]
    fn hold(&self, _: &mut Machine) -> Result<(), Stop> {
        Ok(())
    }
    #[inline(always)]
    fn peek<'a>(&'a self, (): &'a (), _: &'a Machine) -> &'a Value {
        self
    }
}

impl Operand for Code<Value> {
    type Held = Value;
    #[inline(always)]
    fn hold(&self, machine: &mut Machine) -> Result<Value, Stop> {
        self(machine)
    }
    #[inline(always)]
    fn peek<'a>(&'a self, held: &'a Value, _: &'a Machine) -> &'a Value {
        held
    }
    fn take(&self, held: Value, _: &Machine) -> Value {
        held
    }
}

/// Expands `$body` once for each kind of operand. `$name` is an `ExprId` outside it, and an `Operand` inside.
macro_rules! with_operand {
    ($compiler:expr, |$name:ident| $body:expr) => {
        if let Some(slot) = $compiler.slot_of($name) {
            let $name = $crate::interpretation::compile::operand::Slot(slot);
            $body
        } else if let Some(value) = $compiler.tree[$name].as_constant() {
            let $name = value.clone();
            $body
        } else {
            let $name = $compiler.value($name);
            $body
        }
    };
}

macro_rules! with_operands {
    ($compiler:expr, |$first:ident, $second:ident| $body:expr) => {
        $crate::interpretation::compile::operand::with_operand!($compiler, |$first| {
            $crate::interpretation::compile::operand::with_operand!($compiler, |$second| $body)
        })
    };
}

pub(super) use {with_operand, with_operands};

/// `small` and `any` do the same, and the first is the quicker.
pub trait Sink: Send + Sync + 'static {
    type Out: 'static;
    fn small(&self, machine: &mut Machine, n: i64) -> Result<Self::Out, Stop>;
    fn any(&self, machine: &mut Machine, value: Value) -> Result<Self::Out, Stop>;

    #[inline(always)]
    fn take(&self, machine: &mut Machine, value: Value) -> Result<Self::Out, Stop> {
        let Value::Int(n) = value else { return self.any(machine, value) };
        std::mem::forget(value);
        self.small(machine, n)
    }
}

/// Returns the value.
pub struct Give;

impl Sink for Give {
    type Out = Value;
    #[inline(always)]
    fn small(&self, _: &mut Machine, n: i64) -> Result<Value, Stop> {
        Ok(Value::Int(n))
    }
    #[inline(always)]
    fn any(&self, _: &mut Machine, value: Value) -> Result<Value, Stop> {
        Ok(value)
    }
}

/// Returns a Boolean value as a `bool`.
pub struct Test;

impl Sink for Test {
    type Out = bool;
    #[inline(always)]
    fn small(&self, _: &mut Machine, n: i64) -> Result<bool, Stop> {
        Ok(n == 1)
    }
    fn any(&self, _: &mut Machine, _: Value) -> Result<bool, Stop> {
        unreachable!("a Boolean is a machine integer")
    }
}
