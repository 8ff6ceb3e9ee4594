//! The fast lane: steps on machine integers as register code, for long stretches where nothing of note happens.
//!
//! The lane makes only steps that are dull. At an overflow, a fault, a symbol that it has no code for, or a state that
//! someone may want to see, it takes back the step in progress and leaves. The closures of `compile` then make that
//! step, so they alone define what a program means.

mod build;

use std::hint::black_box;

use super::{Expression, Machine, Symbol};
use crate::value::Value;
use crate::value::integer::Arithmetic;

/// A symbol and where it leads: the one successor, or those for yes and for no. Stations are numbered by the caller.
pub type Station<'a> = Option<(&'a Symbol, [u32; 2])>;

/// What makes an arrival dull.
pub struct Guard<'a> {
    /// The stations that it is about, sorted; `None` for all.
    pub place: Option<&'a [u32]>,
    /// Without one, no arrival there is dull.
    pub expression: Option<&'a Expression>,
    pub quiet: Quiet,
}

/// What a guard's expression gives when there is nothing to see.
#[derive(Clone, Copy, PartialEq)]
pub enum Quiet {
    Answer(bool),
    /// This value, which may be another in the next stretch.
    Value(i64),
    /// It cannot be told here, so a step that writes what the expression reads is not dull.
    Unwritten,
}

/// All of a guard that the code depends on.
type Key = (Option<Vec<u32>>, Option<u64>, Quiet);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Code {
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Shift,
    Mask,
    Min,
    Max,
    Length,
    /// A part of the collection in `field`.
    Get,
    Has,
    Put,
    /// These two go on within the step.
    IfEqual,
    IfLess,
    /// These three end it.
    TestEqual,
    TestLess,
    Next,
    Leave,
}

/// `result := a code b`, which must lie from `low` to `high`. All five are registers.
#[derive(Clone, Copy)]
struct Instruction {
    code: Code,
    result: u8,
    a: u8,
    b: u8,
    low: u8,
    high: u8,
    /// Of a step that this ends: whether it was a predicate's.
    is_test: bool,
    field: u32,
    /// The station whose step it is part of.
    station: u32,
    to: [u32; 2],
}

pub struct Lane {
    code: Vec<Instruction>,
    starts: Vec<u32>,
    /// Constants are in theirs already.
    registers: [i64; 256],
    /// Each scalar field in use, with its register.
    fields: Vec<(usize, u8)>,
    /// For each guard, the register of its quiet value.
    quiet: Vec<Option<u8>>,
    /// The guards that it was built for.
    key: Vec<Key>,
}

/// How far the lane got.
pub struct Stretch {
    pub steps: u64,
    pub tests: u64,
    pub station: u32,
    pub previous: u32,
}

fn key_of(guards: &[Guard]) -> Vec<Key> {
    let kind = |quiet| if let Quiet::Value(_) = quiet { Quiet::Value(0) } else { quiet };
    let key = |guard: &Guard| {
        (guard.place.map(Vec::from), guard.expression.map(|expression| expression.identity), kind(guard.quiet))
    };
    guards.iter().map(key).collect()
}

impl Lane {
    pub fn is_for(&self, guards: &[Guard]) -> bool {
        self.key == key_of(guards)
    }

    /// Makes up to `most` steps from `station`, counting arrivals in `visits`. It never arrives in the state `avoid`.
    /// The state where it starts must be quiet.
    pub fn run(
        &self,
        machine: &mut Machine,
        (station, most): (u32, u64),
        guards: &[Guard],
        avoid: Option<(u32, &[Value])>,
        visits: &mut [u64],
    ) -> Stretch {
        let (mut registers, mut avoided) = (self.registers, [0; 256]);
        for &(field, register) in &self.fields {
            let Some(value) = machine.slots[field].small() else {
                return Stretch { steps: 0, tests: 0, station, previous: station };
            };
            registers[usize::from(register)] = value;
            avoided[usize::from(register)] = avoid.and_then(|avoid| avoid.1[field].small()).unwrap_or(0);
        }
        for (register, guard) in self.quiet.iter().zip(guards) {
            if let (&Some(register), Quiet::Value(value)) = (register, guard.quiet) {
                registers[usize::from(register)] = value;
            }
        }
        let avoid = (avoid.map_or(u32::MAX, |avoid| avoid.0), &avoided);
        let stretch = self.execute(&mut registers, &mut machine.slots, (station, most), avoid, visits);
        self.fields
            .iter()
            .for_each(|&(field, register)| machine.slots[field] = Value::Int(registers[usize::from(register)]));
        stretch
    }

    #[inline(never)]
    fn execute(
        &self,
        registers: &mut [i64; 256],
        slots: &mut [Value],
        (station, most): (u32, u64),
        avoid: (u32, &[i64; 256]),
        visits: &mut [u64],
    ) -> Stretch {
        let code = &self.code[..];
        // What the step in progress has overwritten: the instruction, an index for `Put`, and the old value.
        let (mut overwritten, mut count) = ([(&code[0], 0i64, 0i64); 256], 0u8);
        let (mut left, mut tests, mut previous) = (most, 0, station);
        // A register that differed from the avoided state last time, and so probably does again.
        let mut suspect = self.fields.first().map_or(0, |field| field.1);
        let mut at = self.starts[station as usize] as usize;
        let mut now = &code[at];
        macro_rules! go {
            ($to:expr) => {{
                at = $to as usize;
                now = &code[at];
                continue;
            }};
        }
        macro_rules! end_step {
            ($to:expr) => {{
                let next = &code[$to as usize];
                if registers[usize::from(suspect)] == avoid.1[usize::from(suspect)] && next.station == avoid.0 {
                    let Some(differing) = self.differing(registers, avoid.1) else { break };
                    suspect = differing;
                }
                visits[next.station as usize] += 1;
                (count, left, tests, previous) = (0, left - 1, tests + u64::from(now.is_test), now.station);
                (at, now) = ($to as usize, next);
                if left == 0 {
                    break;
                }
                continue;
            }};
        }
        // `black_box` keeps a branch a branch. As a conditional move, it would make the next instruction wait.
        macro_rules! either {
            ($condition:expr, $then:ident) => {
                if $condition {
                    black_box(());
                    $then!(now.to[0])
                } else {
                    $then!(now.to[1])
                }
            };
        }
        loop {
            let (a, b) = (registers[usize::from(now.a)], registers[usize::from(now.b)]);
            let fits = |n: i64| registers[usize::from(now.low)] <= n && n <= registers[usize::from(now.high)];
            let result = match now.code {
                Code::Copy => Some(a),
                Code::Add => a.checked_add(b),
                Code::Subtract => a.checked_sub(b),
                Code::Multiply => a.checked_mul(b),
                Code::Divide => Arithmetic::Divide.small(a, b),
                Code::Remainder => Arithmetic::Remainder.small(a, b),
                Code::Shift => Some(a >> (b & 63)),
                Code::Mask => Some(a & b),
                Code::Min => Some(a.min(b)),
                Code::Max => Some(a.max(b)),
                Code::Length => Some(slots[now.field as usize].len() as i64),
                Code::Get => slots[now.field as usize].small_child(a),
                Code::Has => Some(slots[now.field as usize].small_child(a).is_some().into()),
                Code::Put => {
                    let Some(old) = usize::try_from(a)
                        .ok()
                        .filter(|_| fits(b))
                        .and_then(|index| slots[now.field as usize].replace_small(index, b))
                    else {
                        break;
                    };
                    (overwritten[usize::from(count)], count) = ((now, a, old), count.wrapping_add(1));
                    go!(at + 1)
                }
                Code::IfEqual => either!(a == b, go),
                Code::IfLess => either!(a < b, go),
                Code::TestEqual => either!(a == b, end_step),
                Code::TestLess => either!(a < b, end_step),
                Code::Next => end_step!(now.to[0]),
                Code::Leave => break,
            };
            let Some(result) = result.filter(|&result| fits(result)) else { break };
            let note = &mut overwritten[usize::from(count)];
            (note.0, note.2) = (now, std::mem::replace(&mut registers[usize::from(now.result)], result));
            count = count.wrapping_add(1);
            go!(at + 1)
        }
        for &(instruction, index, old) in overwritten[..count.into()].iter().rev() {
            if instruction.code == Code::Put {
                slots[instruction.field as usize].replace_small(index as usize, old);
            } else {
                registers[usize::from(instruction.result)] = old;
            }
        }
        Stretch { steps: most - left, tests, station: now.station, previous }
    }

    #[cold]
    fn differing(&self, registers: &[i64; 256], avoided: &[i64; 256]) -> Option<u8> {
        self.fields
            .iter()
            .map(|field| field.1)
            .find(|&register| registers[usize::from(register)] != avoided[usize::from(register)])
    }
}
