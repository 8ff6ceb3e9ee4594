//! The limits that the manual states. Each refusal names one of them and has the word "limit".

pub const SOURCE_BYTES: usize = 16 << 20;
/// Of brackets, expression trees and types.
pub const DEPTH: usize = 1_000;
/// Of an expression together with the functions that it calls.
pub const CALL_DEPTH: usize = 20_000;
/// Calls of recursive functions that have not returned.
pub const OPEN_CALLS: usize = 100_000;
/// The levels of nesting and the locals of their bodies together.
pub const OPEN_LEVELS: usize = 4_000_000;
/// Of the collections that they were given, counting those whose length differs from that in the call before.
pub const OPEN_ELEMENTS: usize = 200_000_000;
/// Variants, tuples and collections within each other, in a value of a recursive enum.
pub const VALUE_DEPTH: usize = 50_000;
/// Parts of a type, with aliases written out.
pub const TYPE_SIZE: usize = 100_000;
/// The same for all fields together, whose start values are built at once.
pub const STATE_PARTS: usize = 2_000_000;
pub const VERTICES: usize = 100_000;
/// The same for a program, whose statements have one or more each.
pub const PROGRAM_VERTICES: usize = 500_000;
pub const EDGES: usize = 1_000_000;
pub const INTEGER_BITS: usize = 1 << 24;
/// Of `fixed`. No real has more than 1,074 that are not 0.
pub const DECIMALS: u16 = 10_000;
pub const ELEMENTS: usize = 50_000_000;
/// In the units of `Value::weight`.
pub const STATE_BYTES: u64 = 1 << 30;
/// Loop rounds, calls and elements touched, for all constants of a file together or for one typed value, or for
/// one end of a range type.
pub const CONSTANT_WORK: u64 = 200_000_000;
/// The same for all different ends of range types in a file together.
pub const RANGE_ENDS_WORK: u64 = 10 * CONSTANT_WORK;
/// Cases tried to decide whether one `match` is exhaustive.
pub const MATCH_WORK: usize = 20_000_000;
/// Past this many, a stage of checking reports only the first error of each body.
pub const DIAGNOSTICS: usize = 10_000;
/// Values of an input type that a search will enumerate.
pub const INPUTS: usize = 5_000_000;
/// Calls of `proc` that have not returned.
pub const FRAMES: usize = 2_000_000;
/// What their frames hold, in the units of `Value::footprint`.
pub const FRAME_BYTES: u64 = 512 << 20;
pub const PROCESSES: usize = 10_000;
/// Expressions that the claims of a file gain by naming invariants, with each name written out.
pub const NAMED_CLAIMS: usize = 1_000_000;
/// `choose`s and `either`s on one way through a step.
pub const PICKS: usize = 10_000;
/// Elements of one `choose` that a random pick may draw in vain.
pub const VAIN_DRAWS: usize = 10_000_000;
/// Of what is printed between two inputs, or by one step of a trace.
pub const TEXT_BYTES: u64 = 50_000_000;
/// Of the text of a Flowgorithm chart.
pub const CHART_BYTES: usize = 4 << 20;
/// Its shapes and functions together.
pub const CHART_SHAPES: usize = 20_000;
/// Of shapes within shapes, and of the operators and brackets of one expression. The converted text stays within `DEPTH`.
pub const CHART_DEPTH: usize = 200;
/// Of one of its functions.
pub const CHART_VARIABLES: usize = 1_000;
/// Of the properties of a file together, with each `all` and `any` written out: operators, names and literals.
pub const FORMULA_PARTS: usize = 200_000;
/// Sets of subformulas that are made or compared for the automaton of one property, beyond what a simple one needs.
pub const AUTOMATON_WORK: u64 = 20_000_000;
/// Enough for the deepest tree that the limits allow, in an unoptimised build too.
pub const STACK_BYTES: usize = 96 << 20;
