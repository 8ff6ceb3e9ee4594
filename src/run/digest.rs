//! A short digest of a state, for sessions. It reads a bounded part of each value, so recording a decision costs the
//! same whatever the size of the data. Sessions store it, so it can never change; `docs/sessions.md` defines it.

use super::Stepper;
use crate::value::Value;

/// Parts read of each value.
const PARTS: usize = 256;
/// Larger sets and maps count by their size alone, as putting them in order takes time.
const ORDERED: usize = 64;

/// The 64-bit FNV-1a hash.
struct Fnv(u64);

const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x100_0000_01b3;

impl Fnv {
    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(PRIME);
        }
    }

    fn number(&mut self, n: i64) {
        self.bytes(&n.to_le_bytes());
    }

    /// `None` once `room` is used up.
    fn value(&mut self, value: &Value, room: &mut usize) -> Option<()> {
        *room = room.checked_sub(1)?;
        match value {
            Value::Int(n) => self.number(*n),
            Value::Big(n) => self.number(&**n % i64::MAX),
            Value::Tuple(parts) => parts.iter().try_for_each(|part| self.value(part, room))?,
            Value::List(list) => {
                self.number(list.len() as i64);
                list.iter().try_for_each(|element| self.value(&element, room))?;
            }
            Value::Map(map) => {
                self.number(map.len() as i64);
                if map.len() <= ORDERED {
                    map.iter().flat_map(|(key, value)| [key, value]).try_for_each(|part| self.value(part, room))?;
                }
            }
        }
        Some(())
    }
}

impl Stepper {
    pub fn digest(&self) -> u32 {
        let mut hash = Fnv(OFFSET_BASIS);
        hash.number(self.step());
        let mut locals = vec![];
        if let Some(place) = self.place() {
            match self.control().line(&self.algorithm) {
                None => hash.bytes(place.as_bytes()),
                Some(line) => [line, self.depth()].into_iter().for_each(|number| hash.number(number as i64)),
            }
            if let Some(process) = self.machine.processes().running() {
                hash.bytes(self.algorithm.process_name(process).as_bytes());
            }
            locals = self.algorithm.interpretation.locals(self.control().live(&self.algorithm));
        }
        let mut add = |value: &Value| {
            let mut room = PARTS;
            hash.value(value, &mut room);
        };
        self.stage().input().into_iter().chain(self.stage().output()).for_each(&mut add);
        self.data().unwrap_or_default().iter().for_each(&mut add);
        locals.into_iter().for_each(|field| add(&self.machine.data()[field]));
        let Fnv(hash) = hash;
        (hash >> 32) as u32 ^ hash as u32
    }
}
