//! Tries one proposal on all data, by building both domains with corresponding acts in the same order.

use hashbrown::HashMap;

use super::domain::{Act, Acts, Domain, Effect};
use super::skeleton::Bijection;
use super::{Answers, Extent, Question, Witness};
use crate::analysis::arena::DataId;
use crate::analysis::compare::matching::Matching;
use crate::analysis::compare::translation::Translation;
use crate::analysis::compare::{Assignment, FoundMaps, Side, Sides};
use crate::analysis::store::InputId;
use crate::analysis::{Budget, Cut};
use crate::sort::Sort;
use crate::value::Value;

/// Of the two entries that pair two outputs, besides the values.
const BYTES_OF_A_PAIRING: u64 = 128;

pub(super) enum Lockstep {
    Closed(Witness),
    Failed(Box<Mismatch>),
}

/// Corresponding symbols that do different things to corresponding data.
#[derive(Clone, Debug, PartialEq)]
pub struct Mismatch {
    pub applications: Sides<Application>,
    pub answers: Answers,
    /// How many acts it takes to build that data.
    pub(super) distance: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Application {
    pub symbol: String,
    /// For `ini` and `inp`.
    pub input: Option<Value>,
    /// The value of each field. `None` for `ini`.
    pub data: Option<Vec<Value>>,
    pub result: Yield,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Yield {
    NewData(Vec<Value>),
    /// Data that was built before.
    KnownData(Vec<Value>),
    Answer(bool),
    Output(Value),
    Fault,
}

/// `matching` comes from `propose`. Without `map_out`, any maps may do.
pub(super) fn run(
    question: &Question,
    answers: Answers,
    matching: &Matching,
    map_out: Option<&mut Translation>,
) -> Result<Lockstep, Cut> {
    let bijection = Bijection { skeletons: &question.skeletons, matching };
    let mut domains = Sides::from_fn(|side| Domain::new(question, side));
    let acts_of_a = domains.a.acts();
    let acts = Sides { b: images(&acts_of_a, &bijection), a: acts_of_a };
    let mut outputs = OutputPairing { map_out, image_of: HashMap::new(), argument_of: HashMap::new(), bytes: 0 };

    // While all fits, corresponding data has the same number on both sides.
    let mut data = None;
    let mut distance = 0;
    let mut next_level = 0;
    loop {
        for (&a, &b) in acts.a.on(data).iter().zip(acts.b.on(data)) {
            let act = Sides { a, b };
            let known = domains.a.len();
            let effects = Sides { a: domains.a.apply(act.a, data)?, b: domains.b.apply(act.b, data)? };
            let fits = match (&effects.a, &effects.b) {
                (&Effect::Answer(a), &Effect::Answer(b)) => a == answers.in_a(Side::B, b),
                (Effect::Output(a), Effect::Output(b)) => outputs.pair(Sides { a, b }),
                (a, b) => a == b,
            };
            if !fits {
                let applications =
                    Sides::from_fn(|side| describe(&domains[side], act[side], data, &effects[side], known));
                return Ok(Lockstep::Failed(Box::new(Mismatch { applications, answers, distance })));
            }
            look_at_budget(&domains, &outputs, &question.budget)?;
        }
        let next = data.map_or(0, |data: DataId| data.index() + 1);
        if next == domains.a.len() {
            break;
        }
        if next == next_level {
            distance += 1;
            next_level = domains.a.len();
        }
        data = Some(DataId::from(next));
    }

    let isomorphism = bijection.to_isomorphism(answers, Extent::Checked { data_values: domains.a.len() });
    let maps = outputs.map_out.is_none().then(|| found_maps(question, &bijection, outputs.image_of));
    Ok(Lockstep::Closed(Witness { isomorphism, maps }))
}

fn input_image(bijection: &Bijection, input: InputId) -> InputId {
    InputId::from(bijection.extra(input.index()))
}

/// The act of B for each act of A.
fn images(acts: &Acts, bijection: &Bijection) -> Acts {
    let image = |act: &Act| Act {
        symbol: bijection.symbol(act.symbol),
        input: act.input.map(|input| input_image(bijection, input)),
    };
    Acts { on_nothing: acts.on_nothing.iter().map(image).collect(), on_data: acts.on_data.iter().map(image).collect() }
}

fn look_at_budget(domains: &Sides<Domain>, outputs: &OutputPairing, budget: &Budget) -> Result<(), Cut> {
    if domains.a.len() > budget.states {
        Err(Cut::States)
    } else if domains.a.bytes() + domains.b.bytes() + outputs.bytes > budget.bytes / 2 {
        Err(Cut::Memory)
    } else if budget.interrupt.is_raised() {
        Err(Cut::Interrupted)
    } else {
        Ok(())
    }
}

/// `known` is the size that the domain had before the act.
fn describe(domain: &Domain, act: Act, data: Option<DataId>, effect: &Effect, known: usize) -> Application {
    Application {
        symbol: domain.skeleton.symbol(act.symbol).name.clone(),
        input: act.input.map(|input| domain.inputs[input].clone()),
        data: data.map(|data| domain.values(data)),
        result: match effect {
            Effect::Data(built) if built.index() < known => Yield::KnownData(domain.values(*built)),
            Effect::Data(built) => Yield::NewData(domain.values(*built)),
            Effect::Answer(answer) => Yield::Answer(*answer),
            Effect::Output(output) => Yield::Output(output.clone()),
            Effect::Fault => Yield::Fault,
        },
    }
}

fn found_maps(question: &Question, bijection: &Bijection, output_images: HashMap<Value, Value>) -> FoundMaps {
    let mut map_in = vec![];
    for (input, argument) in question.inputs.a.iter_enumerated() {
        let image = question.inputs.b[input_image(bijection, input)].clone();
        map_in.push(Assignment { argument: argument.clone(), image });
    }
    let mut map_out: Vec<_> =
        output_images.into_iter().map(|(argument, image)| Assignment { argument, image }).collect();
    map_out.order();
    FoundMaps { map_in, map_out }
}

/// The bijection of outputs, as far as it has been met.
struct OutputPairing<'a> {
    /// What it must agree with, if the maps are given.
    map_out: Option<&'a mut Translation>,
    /// From B's outputs to A's.
    image_of: HashMap<Value, Value>,
    argument_of: HashMap<Value, Value>,
    bytes: u64,
}

impl OutputPairing<'_> {
    /// Pairs two outputs, and returns whether that fits the given map and all earlier pairs.
    fn pair(&mut self, Sides { a, b }: Sides<&Value>) -> bool {
        if let Some(map_out) = &mut self.map_out {
            if map_out.is_identity() {
                return a == b;
            } else if !map_out.apply(b).is_ok_and(|image| image == *a) {
                return false;
            }
        }
        if !self.image_of.contains_key(b) {
            self.bytes += BYTES_OF_A_PAIRING + a.footprint() + b.footprint();
        }
        self.image_of.entry(b.clone()).or_insert_with(|| a.clone()) == a
            && self.argument_of.entry(a.clone()).or_insert_with(|| b.clone()) == b
    }
}
