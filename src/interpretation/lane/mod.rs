//! The fast lane: steps on machine integers as register code, for long stretches where nothing of note happens.
//!
//! The lane makes only steps that are dull. At an overflow, a fault, a symbol that it has no code for, or a state that
//! someone may want to see, it takes back the step in progress and leaves. The closures of `compile` then make that
//! step, so they alone define what a program means.

mod build;

use std::cell::Cell;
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
    IfEqual,
    IfLess,
    Leave,
}

/// `result := a code b`, on registers.
#[derive(Clone)]
#[repr(align(64))]
struct Instruction {
    code: Code,
    result: u8,
    a: u8,
    b: u8,
    /// The result has no bounds and is no field's, and the step goes on after it.
    is_plain: bool,
    /// It ends its step.
    ends: bool,
    /// Of a step that it ends: whether that is a predicate's.
    is_test: bool,
    field: u32,
    /// The station whose step it is part of.
    station: u32,
    /// The next instruction, and the one for a condition that fails.
    to: [u32; 2],
    /// The least result, and how much more it may be.
    bounds: (i64, u64),
    /// How many steps it has ended in this stretch.
    ended: Cell<u64>,
}

impl Instruction {
    #[inline(always)]
    fn admits(&self, result: i64) -> bool {
        result.wrapping_sub(self.bounds.0) as u64 <= self.bounds.1
    }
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
    /// About how many steps of the closures it costs to enter and leave.
    pub fn toll(&self) -> u64 {
        32 + self.code.len() as u64 / 4
    }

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
        let (left, now, last) =
            self.execute(&mut registers, &mut machine.slots, (self.starts[station as usize], most), avoid);
        let mut stretch = Stretch { steps: most - left, tests: 0, station: now.station, previous: last.station };
        for instruction in self.code.iter().filter(|instruction| instruction.ended.get() > 0) {
            let departures = instruction.ended.take();
            visits[instruction.station as usize] += departures;
            stretch.tests += if instruction.is_test { departures } else { 0 };
        }
        // Every departure but the first follows an arrival, and the last arrival has none.
        visits[stretch.station as usize] += 1;
        visits[station as usize] -= 1;
        self.fields
            .iter()
            .for_each(|&(field, register)| machine.slots[field] = Value::Int(registers[usize::from(register)]));
        stretch
    }

    /// Returns the steps left, the instruction where it stopped, and the one that ended the last step.
    #[inline(never)]
    fn execute(
        &self,
        registers: &mut [i64; 256],
        slots: &mut [Value],
        (start, mut left): (u32, u64),
        avoid: (u32, &[i64; 256]),
    ) -> (u64, &Instruction, &Instruction) {
        // The length is a power of two, so a mask takes the place of a bounds check.
        let mask = self.code.len() - 1;
        let code = &self.code[..=mask];
        let mut now = &code[start as usize & mask];
        // What the step in progress has overwritten: the instruction, the old value, and an index for `Put`.
        let (mut overwritten, mut count, mut last) = ([(now, 0i64, 0i64); 256], 0u8, now);
        // A register that differed from the avoided state last time, and so probably does again.
        let mut suspect = self.fields.first().map_or(0, |field| field.1);
        macro_rules! go {
            ($which:literal) => {{
                let next = &code[now.to[$which] as usize & mask];
                if now.ends {
                    if next.station == avoid.0 && registers[usize::from(suspect)] == avoid.1[usize::from(suspect)] {
                        let Some(differing) = self.differing(registers, avoid.1) else { break };
                        suspect = differing;
                    }
                    now.ended.set(now.ended.get() + 1);
                    (count, left, last) = (0, left - 1, now);
                    if left == 0 {
                        now = next;
                        break;
                    }
                }
                now = next;
                continue;
            }};
        }
        macro_rules! give {
            ($result:expr) => {{
                let Some(result): Option<i64> = $result else { break };
                if now.is_plain {
                    registers[usize::from(now.result)] = result;
                    now = &code[now.to[0] as usize & mask];
                    continue;
                } else if !now.admits(result) {
                    break;
                }
                let note = &mut overwritten[usize::from(count)];
                (note.0, note.1) = (now, std::mem::replace(&mut registers[usize::from(now.result)], result));
                count = count.wrapping_add(1);
                go!(0)
            }};
        }
        loop {
            let (a, b) = (registers[usize::from(now.a)], registers[usize::from(now.b)]);
            match now.code {
                Code::Copy => give!(Some(a)),
                Code::Add => give!(a.checked_add(b)),
                Code::Subtract => give!(a.checked_sub(b)),
                Code::Multiply => give!(a.checked_mul(b)),
                Code::Divide => give!(Arithmetic::Divide.small(a, b)),
                Code::Remainder => give!(Arithmetic::Remainder.small(a, b)),
                Code::Shift => give!(Some(a >> (b & 63))),
                Code::Mask => give!(Some(a & b)),
                Code::Min => give!(Some(a.min(b))),
                Code::Max => give!(Some(a.max(b))),
                Code::Length => give!(Some(slots[now.field as usize].len() as i64)),
                Code::Get => give!(slots[now.field as usize].small_child(a)),
                Code::Has => give!(Some(slots[now.field as usize].small_child(a).is_some().into())),
                Code::Put => {
                    let Some(old) =
                        usize::try_from(a).ok().and_then(|index| slots[now.field as usize].replace_small(index, b))
                    else {
                        break;
                    };
                    (overwritten[usize::from(count)], count) = ((now, old, a), count.wrapping_add(1));
                    go!(0)
                }
                Code::IfEqual if a == b => go!(0),
                Code::IfLess if a < b => go!(0),
                Code::IfEqual | Code::IfLess => {
                    // This keeps the branch a branch. As a conditional move, it would make all that follows wait.
                    black_box(());
                    go!(1)
                }
                Code::Leave => break,
            }
        }
        for &(instruction, old, index) in overwritten[..count.into()].iter().rev() {
            if instruction.code == Code::Put {
                slots[instruction.field as usize].replace_small(index as usize, old);
            } else {
                registers[usize::from(instruction.result)] = old;
            }
        }
        (left, now, last)
    }

    #[cold]
    fn differing(&self, registers: &[i64; 256], avoided: &[i64; 256]) -> Option<u8> {
        self.fields
            .iter()
            .map(|field| field.1)
            .find(|&register| registers[usize::from(register)] != avoided[usize::from(register)])
    }
}
