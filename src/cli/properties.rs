//! The part of `astep explore` that is about properties.

use std::sync::Arc;

use serde_json::json;

use super::arguments::Explore;
use crate::algorithm::{Algorithm, Form};
use crate::analysis::temporal::{Counterexample, Ending, Fact, Judgement, Verdict};
use crate::console::{Console, Failure};
use crate::debugger::{Listed, list_run};
use crate::run::{Script, Step, StepKind};
use crate::syntax::nearest;
use crate::value::shorten;
use crate::words::{self, Tone, listed, listed_line};

/// Steps that are shown at each end of the stem and of the loop.
const STEPS_AT_AN_END: Step = 20;
const VALUE_WIDTH: usize = 40;

/// The indexes of the properties that are asked for, in the order of the file.
pub fn wanted(arguments: &Explore, algorithm: &Algorithm) -> Result<Vec<usize>, Failure> {
    let names: Vec<&str> = algorithm.properties.iter().map(|property| property.name.as_str()).collect();
    if let Some(unknown) = arguments.property.iter().find(|asked| !names.contains(&asked.as_str())) {
        let hint = match nearest(unknown, names.iter().copied()) {
            _ if algorithm.invariants.iter().any(|invariant| invariant.name == *unknown) => {
                "it is an invariant, and all of those are checked anyway".into()
            }
            Some(near) => format!("did you mean `{near}`?"),
            None if names.is_empty() => "the file has none".into(),
            None => format!("the file has {}", shorten(&listed(&names), 200)),
        };
        return Err(format!("--property: there is no property `{}`; {hint}", shorten(unknown, 60)).into());
    }
    let is_asked = |name: &str| arguments.property.is_empty() || arguments.property.iter().any(|asked| asked == name);
    Ok((0..names.len()).filter(|&index| is_asked(names[index])).collect())
}

/// The verdicts on the properties of one algorithm.
pub struct Verdicts {
    pub algorithm: Arc<Algorithm>,
    pub judgements: Vec<Judgement>,
}

impl Verdicts {
    fn name(&self, judgement: &Judgement) -> &str {
        &self.algorithm.properties[judgement.property].name
    }

    /// With the index and the name of each property.
    pub fn counterexamples(&self) -> impl Iterator<Item = (usize, &str, &Counterexample)> {
        self.judgements.iter().filter_map(|judgement| match &judgement.verdict {
            Verdict::Broken(counterexample) => Some((judgement.property, self.name(judgement), &**counterexample)),
            Verdict::Holds | Verdict::Unknown(_) => None,
        })
    }

    pub fn has_unknown(&self) -> bool {
        self.judgements.iter().any(|judgement| matches!(judgement.verdict, Verdict::Unknown(_)))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.judgements.iter().filter_map(|judgement| {
            let fault = judgement.fault.as_ref()?;
            let line = self.algorithm.source.line_of(fault.span.start);
            let name = self.name(judgement);
            Some(format!(
                "a part of property {name} faults in some states, and is false there: line {line}: {}",
                fault.message
            ))
        })
    }

    pub fn add_to(&self, json: &mut serde_json::Value) {
        for judgement in &self.judgements {
            json["properties"][self.name(judgement)] = json!(match judgement.verdict {
                Verdict::Holds => "yes",
                Verdict::Broken(_) => "no",
                Verdict::Unknown(_) => "unknown",
            });
            json["counterexamples"] = json!({});
        }
        for (_, name, Counterexample { loop_start, examination, .. }) in self.counterexamples() {
            let starved = examination.starved.iter().map(|each| words::contender(&each.contender, &self.algorithm));
            json["counterexamples"][name] = json!({
                "steps": examination.last,
                "loop_start": loop_start,
                "then": match examination.ending {
                    Ending::Loop { .. } => Some("loop"),
                    Ending::End => Some("final"),
                    Ending::NoInput => Some("waiting"),
                    Ending::Deadlock => Some("deadlock"),
                    Ending::Fault { .. } => Some("fault"),
                    Ending::Open => None,
                },
                "decided_at": examination.decided_at,
                "starved": starved.collect::<Vec<_>>(),
            });
        }
    }

    /// Names those that hold, and those that are unknown.
    pub fn summarise(&self, console: &mut Console) {
        let holding = self.judgements.iter().filter(|judgement| matches!(judgement.verdict, Verdict::Holds));
        let holding: Vec<&str> = holding.map(|judgement| self.name(judgement)).collect();
        if !holding.is_empty() {
            console.say(Tone::Plain, words::holding_properties(&holding));
        }
        for judgement in &self.judgements {
            if let Verdict::Unknown(doubt) = judgement.verdict {
                console.say(Tone::Event, words::undecided_property(self.name(judgement), doubt));
            }
        }
    }

    pub fn name_broken(&self, console: &mut Console) {
        for (_, name, counterexample) in self.counterexamples() {
            console.say(Tone::Bad, words::broken_property(name, &counterexample.examination));
        }
    }

    /// `opening` are the flags with which `explore` opens the first of them, if there is cause to say so.
    pub fn tell_stories(&self, opening: Option<&str>, console: &mut Console) {
        for (position, (property, name, counterexample)) in self.counterexamples().enumerate() {
            console.say(Tone::Plain, "");
            console.say(Tone::Bad, words::broken_property(name, &counterexample.examination));
            list_steps(counterexample, &self.algorithm, console);
            for line in words::why_broken(property, &counterexample.examination, &self.algorithm) {
                console.say(line.tone, line.text);
            }
            if let Some(flags) = opening {
                let selection = if position == 0 { String::new() } else { format!("--property {name} ") };
                console.say(Tone::Faint, format!("to step through this run, add {selection}{flags}"));
            }
        }
    }
}

/// Up to the step that decides, if one does.
fn list_steps(counterexample: &Counterexample, algorithm: &Arc<Algorithm>, console: &mut Console) {
    let Counterexample { script, examination, .. } = counterexample;
    let last = examination.decided_at.unwrap_or(examination.last);
    let loop_start = match examination.ending {
        Ending::Loop { start } if examination.decided_at.is_none() => Some(start),
        _ => None,
    };
    let is_cited = |step: Step| examination.facts.iter().flat_map(Fact::steps).any(|cited| cited == step);
    let is_near_an_end =
        |step: Step| [0, last].into_iter().chain(loop_start).any(|end| (step - end).abs() <= STEPS_AT_AN_END);
    let is_shown = |step| is_near_an_end(step) || is_cited(step);
    let script = Script { steps: last, ..script.clone() };
    let end = list_run(algorithm, &script, StepKind::Algorithmic, is_shown, |listed| {
        console.say(Tone::Plain, listed_line(&listed, algorithm, StepKind::Algorithmic, VALUE_WIDTH));
        if matches!(listed, Listed::Step(row) if Some(row.step) == loop_start) {
            console.say(Tone::Event, "the loop begins here:");
        }
    });
    if let Some(ending) = words::ending(examination, algorithm).filter(|_| examination.decided_at.is_none()) {
        console.say(Tone::Event, ending);
    }
    let line = end.control().line(algorithm).filter(|_| algorithm.form() == Form::Main);
    let line = line.map_or(String::new(), |line| format!("at line {line}, "));
    console.say(Tone::Plain, format!("the run then stands {line}{}", end.describe(VALUE_WIDTH).in_words()));
}
