//! Collects the lane's code, with its labels, registers and slots. `None` means that one of them has run out.

use foldhash::HashMap;

use super::instruction::{
    Destination, FIRST_OF_FRAMES, FIRST_TEMPORARY, Home, Instruction, Path, PathId, Position, Register, Slot,
};
use super::program::{Program, ScalarField};
use super::registers::{MOST_WRITES, Registers};
use crate::interpretation::Layout;
use crate::interpretation::tree::FieldId;
use crate::value::Value;

/// A leg that returns runs two pieces of code, and an instruction may write twice.
const MOST_INSTRUCTIONS: usize = MOST_WRITES / 4;
/// The register for what a `proc` gives.
pub const RESULT: Register = FIRST_TEMPORARY;
/// The register that holds 0.
pub const ZERO: Register = 0;

/// A position in the code that may not be known yet.
pub type Label = Position;

pub struct Assembler {
    /// Its positions are labels until it is finished.
    pub program: Program,
    /// For a scalar that a closure gives, or for its `()`.
    pub scratch: Slot,
    /// A label that has not been placed is never jumped to.
    positions: Vec<Position>,
    registers: Box<Registers>,
    next_register: Register,
    constants: HashMap<i64, Register>,
    fields: HashMap<FieldId, Register>,
    /// Each piece of code uses them anew.
    next_temporary: Register,
    start_of_piece: usize,
}

/// What an assembler had at some point.
#[derive(Clone, Copy)]
pub struct Mark {
    instructions: usize,
    landings: usize,
    closures: usize,
}

impl Assembler {
    /// The slots below `first_slot` are taken.
    pub fn new(first_slot: usize) -> Assembler {
        Assembler {
            program: Program { slots: first_slot + 1, ..Program::default() },
            scratch: first_slot as Slot,
            positions: vec![],
            registers: Registers::zeroed(),
            next_register: ZERO + 1,
            constants: HashMap::from_iter([(0, ZERO)]),
            fields: HashMap::default(),
            next_temporary: 0,
            start_of_piece: 0,
        }
    }

    /// Starts the code of a leg, or of the rest of one after a return.
    pub fn begin_piece(&mut self, label: Label) {
        self.start_of_piece = self.program.code.len();
        self.next_temporary = RESULT + 1;
        self.place(label);
    }

    /// In instructions.
    pub fn length_of_piece(&self) -> usize {
        self.program.code.len() - self.start_of_piece
    }

    pub fn mark(&self) -> Mark {
        let Program { code, landings, closures, .. } = &self.program;
        Mark { instructions: code.len(), landings: landings.len(), closures: closures.len() }
    }

    pub fn go_back_to(&mut self, mark: Mark) {
        self.program.code.truncate(mark.instructions);
        self.program.landings.truncate(mark.landings);
        self.program.closures.truncate(mark.closures);
    }

    pub fn label(&mut self) -> Label {
        self.positions.push(0);
        (self.positions.len() - 1) as Label
    }

    /// Puts a label at the next instruction.
    pub fn place(&mut self, label: Label) {
        self.positions[label as usize] = self.program.code.len() as Position;
    }

    pub fn emit(&mut self, instruction: Instruction) -> Option<()> {
        (self.length_of_piece() < MOST_INSTRUCTIONS).then(|| self.program.code.push(instruction))
    }

    pub fn copy(&mut self, from: Register, to: impl Into<Destination>) -> Option<()> {
        self.emit(Instruction::Copy { from, to: to.into() })
    }

    pub fn path(&mut self, path: Path) -> PathId {
        self.program.paths.push_and_get_key(path)
    }

    /// One that no other code uses.
    pub fn new_register(&mut self) -> Option<Register> {
        let register = Some(self.next_register).filter(|&register| register < FIRST_TEMPORARY)?;
        self.next_register += 1;
        Some(register)
    }

    pub fn temporary(&mut self) -> Option<Register> {
        self.next_temporary += 1;
        Some(self.next_temporary - 1).filter(|&register| register < FIRST_OF_FRAMES)
    }

    /// Gives the first of so many that no other code uses.
    pub fn new_slots(&mut self, count: usize) -> Slot {
        self.program.slots += count;
        (self.program.slots - count) as Slot
    }

    pub fn constant(&mut self, n: i64) -> Option<Register> {
        if let Some(&register) = self.constants.get(&n) {
            return Some(register);
        }
        let register = self.new_register()?;
        self.registers[register] = n;
        self.constants.insert(n, register);
        Some(register)
    }

    pub fn constant_slot(&mut self, value: &Value) -> Slot {
        let slot = self.new_slots(1);
        self.program.constants.push((slot, value.clone()));
        slot
    }

    /// For a field that is a scalar.
    pub fn field(&mut self, field: FieldId) -> Option<Register> {
        if let Some(&register) = self.fields.get(&field) {
            return Some(register);
        }
        let register = self.new_register()?;
        self.fields.insert(field, register);
        self.program.fields.push(ScalarField { field: field.index(), register });
        Some(register)
    }

    pub fn home(&mut self, field: FieldId, layout: &Layout) -> Option<Home> {
        if layout.is_scalar(field) {
            self.field(field).map(Home::Register)
        } else {
            Some(Home::Slot(field.index() as Slot))
        }
    }

    /// Gives the program, and registers that hold its constants.
    pub fn finish(mut self) -> (Program, Box<Registers>) {
        let Program { code, starts, resumes, .. } = &mut self.program;
        let targets = code.iter_mut().filter_map(Instruction::target);
        let resumes = resumes.iter_mut().flatten().map(|resume| &mut resume.at);
        for label in targets.chain(starts.iter_mut().flatten()).chain(resumes) {
            *label = self.positions[*label as usize];
        }
        (self.program, self.registers)
    }
}
