//! The part of `astep explore` that is about properties.

use std::sync::Arc;

use serde_json::json;

use super::arguments::Explore;
use crate::algorithm::Algorithm;
use crate::analysis::temporal::{Counterexample, Cure, Judgement, Verdict};
use crate::console::{Console, Failure};

use crate::syntax::nearest;
use crate::value::shorten;
use crate::words::{self, Tone, listed};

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
        for (_, name, Counterexample { loop_start, examination, cure, .. }) in self.counterexamples() {
            let starved = examination.starved.iter().map(|each| words::contender(&each.contender, &self.algorithm));
            let marks = match cure {
                Some(Cure::Enough(marks)) => {
                    Some(marks.iter().map(|mark| words::mark(mark, &self.algorithm)).collect())
                }
                Some(Cure::Futile(_)) => Some(vec![]),
                None => None,
            };
            json["counterexamples"][name] = json!({
                "steps": examination.last,
                "loop_start": loop_start,
                "then": examination.ending.name(),
                "decided_at": examination.decided_at,
                "starved": starved.collect::<Vec<_>>(),
                "cure": marks,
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
        for (position, (property, name, Counterexample { script, examination, cure, .. })) in
            self.counterexamples().enumerate()
        {
            console.say(Tone::Plain, "");
            for line in words::lasso::story(property, script, examination, &self.algorithm) {
                console.say(line.tone, line.text);
            }
            if let Some(cure) = cure {
                console.say(Tone::Event, words::checked_cure(name, cure, &self.algorithm));
            }
            if let Some(flags) = opening {
                let selection = if position == 0 { String::new() } else { format!("--property {name} ") };
                console.say(Tone::Faint, format!("to step through this run, add {selection}{flags}"));
            }
        }
    }
}
