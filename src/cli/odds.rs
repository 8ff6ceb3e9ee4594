//! What `--odds` adds to the table and to the line of `astep runs`.

use serde_json::{Value as Json, json};

use crate::analysis::{Chance, ExpectedSteps, Fate, Odds, RunSet};
use crate::words::odds::{bar, decimal, fraction};

pub const HEADINGS: [&str; 3] = ["chance", "", ""];

/// The cells under `HEADINGS`.
pub fn cells(chance: &Chance) -> [String; 3] {
    [chance.exact().map(fraction).unwrap_or_default(), decimal(chance), bar(chance)]
}

pub fn why_bounds(odds: &Odds) -> Option<String> {
    let undecided = decimal(&Chance { least: odds.undecided.clone(), most: odds.undecided.clone() });
    let reason = odds.inexact?;
    Some(if odds.undecided.is_zero() {
        format!("{reason}, so the expected steps are not known exactly")
    } else {
        format!("{reason}, so these are bounds, and {undecided} is undecided")
    })
}

/// `line` is the machine form of `set`.
pub fn add_to(line: &mut Json, set: &RunSet, odds: &Odds) {
    let add = |object: &mut Json, key: &str, fate| {
        let chance = odds.chance(fate);
        object[key] = chance.exact().map(ToString::to_string).into();
        if odds.inexact.is_some() {
            object[format!("{key}_bounds")] = json!([chance.least.to_string(), chance.most.to_string()]);
        }
    };
    for (index, runs) in set.results.iter().enumerate() {
        add(&mut line["results"][index], "probability", Fate::Ends(runs.end));
    }
    add(line, "never_ends", Fate::NeverEnds);
    add(line, "faults", Fate::Fault);
    add(line, "deadlocks", Fate::Deadlock);
    add(line, "refused", Fate::Refusal);
    let (exactly, at_least) = match &odds.expected_steps {
        ExpectedSteps::Exactly(steps) => (Some(steps.to_string()), None),
        ExpectedSteps::AtLeast(steps) => (None, Some(steps.to_string())),
        ExpectedSteps::Infinite => (None, None),
    };
    line["expected_steps"] = exactly.into();
    if let Some(reason) = odds.inexact {
        line["complete"] = false.into();
        line["expected_steps_at_least"] = at_least.into();
        line["undecided"] = odds.undecided.to_string().into();
        line["inexact"] = reason.to_string().into();
    }
}
