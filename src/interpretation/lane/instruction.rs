//! The lane's instructions. Scalars are in registers, and all other values are in the machine's slots.

use std::ops::RangeInclusive;

use super::NodeId;
use crate::index::index_type;
use crate::interpretation::tree::RealBuiltin;
use crate::value::integer::Arithmetic;

/// There are as many registers as numbers of this type, so reading one needs no bounds check.
pub type Register = u16;
/// Of the machine. That of a field has the field's index.
pub type Slot = u32;
/// In the code. While that is assembled, it is a label.
pub type Position = u32;

index_type! { pub struct PathId; }
index_type! { pub struct ClosureId; }
index_type! { pub struct LandingId; }

/// Those below are for fields and constants. From here up to `FIRST_OF_FRAMES`, no leg needs what another has left.
/// The three ranges start at different places in a page, as a processor confuses addresses 4 KiB apart.
pub const FIRST_TEMPORARY: Register = (30 << 10) + 128;
pub const FIRST_OF_FRAMES: Register = (32 << 10) + 256;

/// One that has no result for its operands ends the stretch, as `Leave` does. None writes more than two registers.
#[derive(Clone, Copy)]
pub enum Instruction {
    Copy {
        from: Register,
        to: Destination,
    },
    Add(Binary),
    Subtract(Binary),
    Multiply(Binary),
    Divide(Binary),
    Remainder(Binary),
    Power(Binary),
    Shift(Binary),
    Mask(Binary),
    Min(Binary),
    Max(Binary),
    Reals {
        operator: Arithmetic,
        operands: Binary,
    },
    /// Two or three operations on reals, each rounded by itself.
    Terms(Terms),
    /// A function of one number that takes or gives a real.
    Apply {
        builtin: RealBuiltin,
        argument: Register,
        to: Destination,
    },

    Length {
        collection: Slot,
        to: Destination,
    },
    /// A scalar in a list, or a code point in a string.
    Element {
        list: Slot,
        index: Register,
        to: Destination,
    },
    /// A scalar part of a map or a tuple.
    Get {
        whole: Slot,
        key: Register,
        to: Destination,
    },
    /// Whether a set or a map has a key, as 1 or 0.
    Contains {
        collection: Slot,
        key: Register,
        to: Destination,
    },
    Read {
        query: Query,
        path: PathId,
        to: Destination,
    },
    /// Stores a scalar in a collection or a tuple that is a field.
    Put {
        field: Slot,
        key: Register,
        from: Register,
    },
    /// The same, for a path of any length.
    PutAt {
        path: PathId,
        from: Register,
    },
    /// Appends a scalar to a list or a string that is a field, or inserts it in such a set.
    Gain {
        field: Slot,
        from: Register,
    },
    /// If such a list has just one element more than `length`, it takes the last one off and jumps.
    Shorten {
        field: Slot,
        length: Register,
        to: Position,
    },
    /// Gives a field a constant that is no scalar.
    Reset {
        field: Slot,
        constant: Slot,
    },
    /// Shares a part of a value with a slot that is no field's.
    Load {
        path: PathId,
        to: Slot,
    },
    /// Moves a value from a slot that is no field's to a variable.
    Move {
        from: Slot,
        variable: Slot,
    },
    /// Empties a variable.
    Release {
        variable: Slot,
    },
    /// Empties a slot that is no field's.
    Forget {
        slot: Slot,
    },

    /// Puts a scalar where a closure looks for it.
    Spill {
        from: Register,
        to: Slot,
    },
    Reload {
        from: Slot,
        to: Destination,
    },
    Evaluate {
        closure: ClosureId,
        to: Slot,
    },

    /// Copies a scalar to the frame that is being made.
    Save {
        from: Register,
        offset: Register,
    },
    /// The same for a parameter of a recursive call, which then gets its argument.
    Pass {
        variable: Register,
        offset: Register,
        argument: Register,
    },
    SaveValue {
        variable: Slot,
    },
    /// Completes a frame in which so many scalars have been saved, with the index of its call.
    Call {
        call: u32,
        scalars: Register,
    },
    /// Takes the top frame off, and goes on where its call resumes.
    Return,
    /// Takes off a frame that this leg has made.
    Pop {
        scalars: Register,
    },
    /// From the frame that has been taken off.
    Restore {
        variable: Register,
        offset: Register,
    },
    RestoreValue {
        variable: Slot,
    },

    IfEqual(Branch),
    IfNotEqual(Branch),
    IfLess(Branch),
    IfAtLeast(Branch),
    Jump {
        to: Position,
    },
    /// A step has arrived at a node. It has no result in the state that the stretch must not reach.
    Arrive {
        node: NodeId,
    },
    /// Ends a leg of so many steps, which can then no longer be taken back, and starts the one at `to`.
    Land {
        landing: LandingId,
        steps: u8,
        to: Position,
    },
    /// Takes back the leg in progress, and ends the stretch.
    Leave,
}

/// `to := a operator b`
#[derive(Clone, Copy)]
pub struct Binary {
    pub a: Register,
    pub b: Register,
    pub to: Destination,
}

/// A sum or a difference of a product and another term.
#[derive(Clone, Copy)]
pub struct Terms {
    pub factors: [Register; 2],
    pub then: WithProduct,
    pub other: Term,
    pub to: Destination,
}

#[derive(Clone, Copy)]
pub enum Term {
    Plain(Register),
    Product([Register; 2]),
}

/// What is done to a product with the other term.
#[derive(Clone, Copy)]
pub enum WithProduct {
    Add,
    Subtract,
    /// The product is subtracted from the other.
    SubtractFrom,
}

/// If its test of `a` and `b` fails, it goes on with the next instruction.
#[derive(Clone, Copy)]
pub struct Branch {
    pub a: Register,
    pub b: Register,
    pub to: Position,
}

/// What is asked of the part at the end of a path.
#[derive(Clone, Copy, PartialEq)]
pub enum Query {
    Scalar,
    Length,
    VariantNumber,
    /// It gives 1 or 0. All keys but the last must be there.
    IsThere,
    /// It gives 1.
    MustBeThere,
    /// Whether it is the value in this slot, as 1 or 0.
    Equals(Slot),
}

/// From a slot to a part of its value.
#[derive(Clone)]
pub struct Path {
    pub root: Slot,
    pub keys: Vec<Home>,
    /// Set if the root is known to hold a list or a string.
    pub starts_at_list: bool,
}

/// Where a value is kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Home {
    Register(Register),
    Slot(Slot),
}

/// Where a result goes. One that is outside the bounds is no result.
#[derive(Clone, Copy)]
pub struct Destination {
    pub register: Register,
    pub bounds: Bounds,
    /// Not needed for a temporary, nor where the leg is sure to land afterwards.
    pub is_logged: bool,
}

/// In a form that takes one comparison to check.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    least: i64,
    /// How much more than `least` it may be.
    width: u64,
}

impl Bounds {
    pub const NONE: Bounds = Bounds { least: i64::MIN, width: u64::MAX };

    /// The range is not empty.
    pub fn of(range: RangeInclusive<i64>) -> Bounds {
        Bounds { least: *range.start(), width: range.end().abs_diff(*range.start()) }
    }

    #[inline(always)]
    pub fn admit(self, result: i64) -> bool {
        result.wrapping_sub(self.least) as u64 <= self.width
    }
}

impl Destination {
    /// Whether a write to it needs neither a check nor an entry in the undo log.
    pub fn is_plain(self) -> bool {
        !self.is_logged && self.bounds == Bounds::NONE
    }
}

impl From<Register> for Destination {
    fn from(register: Register) -> Destination {
        Destination { register, bounds: Bounds::NONE, is_logged: register < FIRST_TEMPORARY }
    }
}

impl Home {
    pub fn register(self) -> Option<Register> {
        if let Home::Register(register) = self { Some(register) } else { None }
    }

    pub fn slot(self) -> Option<Slot> {
        if let Home::Slot(slot) = self { Some(slot) } else { None }
    }
}

impl Path {
    pub fn whole(root: Slot) -> Path {
        Path { root, keys: vec![], starts_at_list: false }
    }

    pub fn then(mut self, key: Home) -> Path {
        self.keys.push(key);
        self
    }
}

impl Instruction {
    /// Whether the next one may follow it.
    pub fn may_go_on(self) -> bool {
        !matches!(self, Instruction::Jump { .. } | Instruction::Land { .. } | Instruction::Return | Instruction::Leave)
    }

    /// Where its result goes, if that is a scalar.
    pub fn destination(&mut self) -> Option<&mut Destination> {
        use Instruction::*;
        match self {
            Add(operands)
            | Subtract(operands)
            | Multiply(operands)
            | Divide(operands)
            | Remainder(operands)
            | Power(operands)
            | Shift(operands)
            | Mask(operands)
            | Min(operands)
            | Max(operands)
            | Reals { operands, .. } => Some(&mut operands.to),
            Terms(terms) => Some(&mut terms.to),
            Copy { to, .. }
            | Apply { to, .. }
            | Length { to, .. }
            | Element { to, .. }
            | Get { to, .. }
            | Contains { to, .. }
            | Read { to, .. }
            | Reload { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Where it may go on, other than at the next one.
    pub fn target(&mut self) -> Option<&mut Position> {
        match self {
            Instruction::IfEqual(Branch { to, .. })
            | Instruction::IfNotEqual(Branch { to, .. })
            | Instruction::IfLess(Branch { to, .. })
            | Instruction::IfAtLeast(Branch { to, .. })
            | Instruction::Jump { to }
            | Instruction::Shorten { to, .. }
            | Instruction::Land { to, .. } => Some(to),
            _ => None,
        }
    }
}
