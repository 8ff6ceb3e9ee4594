//! The inputs that are offered where the model asks for one type.

use super::random::Random;
use super::small::{Small, size};
use super::smaller::{smaller, smaller_integers};
use crate::algorithm::Algorithm;
use crate::value::{Bounds, Type, Value};

/// One input of a stream.
#[derive(Clone, Debug)]
pub struct Input {
    /// What a run takes: the value, or a line that types it.
    pub given: Value,
    pub value: Value,
    /// The index of its pool.
    pub pool: usize,
}

pub fn given(stream: &[Input]) -> Vec<Value> {
    stream.iter().map(|input| input.given.clone()).collect()
}

pub struct Pool {
    pub ty: Type,
    index: usize,
    is_typed: bool,
    /// By increasing size, as far as they have been asked for.
    known: Vec<Input>,
    /// The rest. `None` if the user has listed the inputs.
    generated: Option<Small>,
}

impl Pool {
    /// `listed` is the domain, if the user has given one. Where inputs are lines, those that fit the type are taken.
    pub fn new(index: usize, ty: &Type, model: &Algorithm, listed: Option<&[Value]>) -> Pool {
        let interpretation = &model.interpretation;
        let is_typed = interpretation.reads_lines;
        let input = |given: &Value| {
            let value = if is_typed { interpretation.read_line(ty, given).ok()? } else { given.clone() };
            Some(Input { given: given.clone(), value, pool: index })
        };
        let mut known: Vec<Input> = listed.unwrap_or_default().iter().filter_map(input).collect();
        known.sort_by_cached_key(|input| size(ty, &input.value));
        Pool { ty: ty.clone(), index, is_typed, known, generated: listed.is_none().then(|| Small::new(ty)) }
    }

    /// `None` if they are infinitely many.
    pub fn count(&self) -> Option<u128> {
        if self.is_listed() { Some(self.known.len() as u128) } else { self.ty.cardinality() }
    }

    pub fn is_listed(&self) -> bool {
        self.generated.is_none()
    }

    pub fn input(&self, value: Value) -> Input {
        let given =
            if self.is_typed && self.ty != Type::Str { Value::string(&value.show(&self.ty)) } else { value.clone() };
        Input { given, value, pool: self.index }
    }

    /// In the order of size.
    pub fn nth(&mut self, position: usize) -> Option<Input> {
        while self.known.len() <= position {
            let value = self.generated.as_mut()?.next()?;
            self.known.push(self.input(value));
        }
        Some(self.known[position].clone())
    }

    /// The pool must not be empty.
    pub fn draw(&self, random: &mut Random) -> Input {
        if self.is_listed() {
            self.known[random.below(self.known.len())].clone()
        } else {
            self.input(random.value(&self.ty))
        }
    }

    pub fn smaller(&self, input: &Input) -> Vec<Input> {
        if !self.is_listed() {
            return smaller(&self.ty, &input.value).into_iter().map(|value| self.input(value)).collect();
        }
        let position = self.known.iter().position(|known| known.given == input.given).expect("it is of this pool");
        let earlier = smaller_integers(&Bounds { low: None, high: None }, &position.into());
        earlier.iter().map(|position| self.known[position.to_usize()].clone()).collect()
    }
}
