//! Whether two files have the same results on every stream, of any length.
//!
//! It is the subset construction: after the same inputs and outputs, each side is in one of a set of states, and the two
//! sets must lead to the same next outputs and ends. Pairs of sets are met breadth first, so the first that differs
//! lies on a shortest stream.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};
use typed_index_collections::TiVec;

use super::distinction::{Conversation, Distinction};
use super::setting::{Setting, Unready};
use super::translation::Translations;
use super::{
    Algorithms, Answer, CompareError, MapChoice, Options, Reason, Relation, Side, Sides, Verdict, Verdicts, input_side,
};
use crate::analysis::behaviour::{Aim, Allowance, Runner};
use crate::analysis::store::InputId;
use crate::analysis::{Budget, Cut, Domain, Ending, Kind, OutputId, Space, StateId, read_types};
use crate::run::StepKind;
use crate::value::Value;

/// Steps that may be followed when the verdict is not required, and when it is for each state of the budget.
const SMALL_WORK: u64 = 1_000_000;
const WORK_A_STATE: u64 = 100;
/// A pair of sets without its members, in its table.
const PAIR_BYTES: u64 = 120;

/// In order.
pub type States = SmallVec<[StateId; 2]>;

/// Where a set of states leads before it takes another input.
#[derive(Default)]
pub struct Reach {
    /// `Final` or `Waiting`.
    pub ends: BTreeSet<(OutputId, Ending)>,
    pub interactions: BTreeMap<(OutputId, InputId), States>,
    /// Whether the search stopped before it found the steps of some state on the way.
    pub is_open: bool,
}

/// Follows internal steps through one space.
pub struct Walker<'a> {
    pub space: &'a Space,
    /// The number of the last walk that came to each state.
    visited_in: TiVec<StateId, u32>,
    walks: u32,
    /// The steps followed so far.
    pub work: u64,
}

impl Walker<'_> {
    pub fn new(space: &Space) -> Walker<'_> {
        Walker { space, visited_in: vec![0; space.len()].into(), walks: 0, work: 0 }
    }

    /// Outputs go by their `name`.
    pub fn reach(&mut self, from: &[StateId], name: impl Fn(OutputId) -> OutputId) -> Reach {
        self.walks += 1;
        let mut reach = Reach::default();
        let mut pending = from.to_vec();
        while let Some(state) = pending.pop() {
            reach.is_open |= self.space.is_open(state);
            for &next in self.space.successors(state) {
                self.work += 1;
                if std::mem::replace(&mut self.visited_in[next], self.walks) == self.walks {
                    continue;
                }
                let end = match self.space.kind(next) {
                    Kind::Initial { .. } | Kind::Internal(_) => {
                        pending.push(next);
                        continue;
                    }
                    Kind::Final { output } => (name(output), Ending::Final),
                    Kind::Waiting { output } => (name(output), Ending::Waiting),
                    Kind::Interaction { input, output, .. } => {
                        reach.interactions.entry((name(output), input)).or_default().push(next);
                        (name(output), Ending::Waiting)
                    }
                };
                reach.ends.insert(end);
            }
        }
        reach.interactions.values_mut().for_each(|states| states.sort_unstable());
        reach
    }
}

/// How a pair of sets was first reached.
struct Arrival {
    input: InputId,
    /// The turn of the pair before.
    before: usize,
    /// The output that asked for the input.
    output: OutputId,
}

pub fn decide(
    setting: &Setting,
    options: &Options,
    budget: &Budget,
    verdicts: &Verdicts,
) -> (Verdict, Option<Distinction>) {
    let equivalences =
        [StepKind::Algorithmic, StepKind::Computational].map(|steps| &verdicts[Relation::equivalence(steps)]);
    if let Some(holding) = equivalences.into_iter().find(|verdict| verdict.answer == Answer::Yes) {
        return (Verdict::yes(holding.maps.clone()), None);
    }
    let whole_work = (budget.states as u64).saturating_mul(WORK_A_STATE);
    let work = if options.requires_results { whole_work } else { whole_work.min(SMALL_WORK) };
    let seeks_maps = options.maps == MapChoice::Any;
    let are_bijections = setting.flaw.is_none() && !setting.maps.merges_outputs();
    let verdict = match first_difference(setting, work, budget) {
        Err(Cut::Steps) if work < whole_work && setting.cut().is_none() => Verdict::unknown(Reason::NotRequired),
        Err(cut) => Verdict::unknown(Reason::Cut(cut)),
        Ok(None) if !seeks_maps => Verdict::yes(None),
        Ok(None) if are_bijections => Verdict::yes(Some(setting.maps.to_values(&setting.spaces))),
        Ok(Some(conversation)) if !seeks_maps => {
            let algorithms = setting.spaces.each_ref().map(|space| space.algorithm.clone());
            let input_type = algorithms[input_side(&algorithms, &options.maps)].interpretation.input.clone();
            return refuted(Distinction::along(setting, &conversation, input_type));
        }
        Ok(_) => Verdict::unknown(Reason::NoSearchForMaps),
    };
    (verdict, None)
}

fn refuted(distinction: Distinction) -> (Verdict, Option<Distinction>) {
    (
        Verdict::no(Reason::OtherResults { inputs: distinction.inputs.clone(), ty: distinction.input_type.clone() }),
        Some(distinction),
    )
}

fn first_difference(setting: &Setting, most_work: u64, budget: &Budget) -> Result<Option<Conversation>, Cut> {
    let Setting { spaces, maps, .. } = setting;
    let lacks_roots = |side: Side| spaces[side].roots().len() < spaces[side].inputs().len();
    if let Some(cut) = setting.cut().filter(|&cut| cut == Cut::Interrupted || Side::BOTH.into_iter().any(lacks_roots)) {
        return Err(cut);
    }
    let firsts = if speak_first(spaces) { 1 } else { maps.inputs.len() };
    let mut pairs: IndexMap<Sides<States>, Arrival, FixedState> = IndexMap::default();
    let mut walkers = spaces.each_ref().map(Walker::new);
    let mut lookups = 0;
    let mut bytes = 0;
    let mut is_open = false;
    // The pairs of initial states come first, and each is made only when its turn comes.
    for turn in 0.. {
        let first_input = (turn < firsts).then(|| InputId::from(turn));
        let index = turn.saturating_sub(firsts);
        let pair = match first_input {
            Some(input) => Sides { a: input, b: maps.inputs[input] }.map(|input| smallvec![input.index().into()]),
            None if index < pairs.len() => pairs.get_index(index).expect("it is in the table").0.clone(),
            None => break,
        };
        if budget.interrupt.is_raised() {
            return Err(Cut::Interrupted);
        } else if walkers.a.work + walkers.b.work + lookups > most_work {
            return Err(Cut::Steps);
        }
        let reach = Sides {
            a: walkers.a.reach(&pair.a, |output| output),
            b: walkers.b.reach(&pair.b, |output| maps.outputs[output]),
        };
        if reach.a.is_open || reach.b.is_open {
            is_open = true;
            continue;
        }
        if let Some(&end) = reach.a.ends.symmetric_difference(&reach.b.ends).next() {
            let side = if reach.a.ends.contains(&end) { Side::A } else { Side::B };
            return Ok(Some(conversation(turn, firsts, &pairs, side, end)));
        }
        for &(output, _) in reach.a.ends.iter().filter(|(_, ending)| *ending == Ending::Waiting) {
            for (input, &image) in maps.inputs.iter_enumerated() {
                lookups += 1;
                let states =
                    |reach: &Reach, input| reach.interactions.get(&(output, input)).cloned().unwrap_or_default();
                let next = Sides { a: states(&reach.a, input), b: states(&reach.b, image) };
                if !pairs.contains_key(&next) {
                    bytes += PAIR_BYTES + (size_of::<StateId>() * (next.a.len() + next.b.len())) as u64;
                    pairs.insert(next, Arrival { input, before: turn, output });
                }
            }
            if bytes > budget.bytes / 2 {
                return Err(Cut::Memory);
            }
        }
    }
    setting.cut().filter(|_| is_open).map_or(Ok(None), Err)
}

/// Then the first input of a space is no part of a stream.
pub fn speak_first(spaces: &Sides<Space>) -> bool {
    Side::BOTH.into_iter().all(|side| spaces[side].algorithm.interpretation.speaks_first)
}

/// The way to the pair of a turn, and the end that only `side` has there.
fn conversation(
    mut turn: usize,
    firsts: usize,
    pairs: &IndexMap<Sides<States>, Arrival, FixedState>,
    side: Side,
    (last, ending): (OutputId, Ending),
) -> Conversation {
    let mut inputs = vec![];
    let mut outputs = vec![last];
    while let Some(index) = turn.checked_sub(firsts) {
        let Arrival { input, before, output } = pairs[index];
        inputs.push(input);
        outputs.push(output);
        turn = before;
    }
    inputs.push(turn.into());
    inputs.reverse();
    outputs.reverse();
    Conversation { side, inputs, outputs, ending }
}

/// Where one side speaks first and the other does not, no result of one is a result of the other. So they differ
/// unless neither has any, and that shows on streams of one input.
pub fn of_a_lone_speaker(
    algorithms: &Algorithms,
    options: &Options,
    translations: Option<Translations>,
    budget: &Budget,
) -> Result<(Verdict, Option<Distinction>), CompareError> {
    let unknown = |reason| Ok((Verdict::unknown(reason), None));
    let Some(Translations { mut map_in, .. }) = translations else { return unknown(Reason::NoSearchForMaps) };
    let example = || {
        let line = read_types(&algorithms.a).next().map(|ty| Value::string(&ty.example().show(ty)));
        Domain {
            cut: Some(Cut::States),
            ..vec![line.unwrap_or_else(|| algorithms.a.interpretation.input.example())].into()
        }
    };
    let Domain { values, mut cut, .. } = match &options.inputs {
        Some(given) => given.clone().into(),
        None => Domain::of_algorithm(&algorithms.a, budget).unwrap_or_else(|_| example()),
    };
    let work = if options.requires_results { (budget.states as u64).saturating_mul(WORK_A_STATE) } else { SMALL_WORK };
    let allowance = Allowance { work, states: budget.states, bytes: budget.bytes / 2 };
    let mut runners = algorithms.each_ref().map(|algorithm| Runner::new(algorithm, &budget.interrupt));
    for input in values {
        let inputs = match map_in.apply(&input) {
            Ok(image) => Sides { a: vec![input], b: vec![image] },
            Err(Unready::Cut(cut)) => return unknown(Reason::Cut(cut)),
            Err(Unready::Error(error)) => return Err(error),
        };
        let observed = Sides::from_fn(|side| runners[side].observe(&inputs[side], allowance));
        let behaviours = observed.each_ref().map(|observed| &observed.behaviour);
        let own_cut = behaviours.a.cut.or(behaviours.b.cut);
        if !behaviours.a.results.is_empty() || !behaviours.b.results.is_empty() {
            let scripts =
                observed.each_ref().map(|own| own.script(own.behaviour.results.first().map_or(Aim::Any, Aim::Result)));
            let results = behaviours.map(|behaviour| behaviour.results.clone());
            return Ok(refuted(Distinction {
                inputs: inputs.a,
                input_type: algorithms.a.interpretation.input.clone(),
                results,
                is_complete: own_cut.is_none(),
                scripts,
            }));
        }
        cut = cut.or(own_cut);
        if own_cut == Some(Cut::Interrupted) || runners.a.work + runners.b.work > work {
            return unknown(Reason::Cut(own_cut.unwrap_or(Cut::Steps)));
        }
    }
    cut.map_or(Ok((Verdict::yes(None), None)), |cut| unknown(Reason::Cut(cut)))
}
