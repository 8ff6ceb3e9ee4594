//! The odds after an answer.

use super::enumeration::wrapped;
use super::lines::{Lines, width};
use super::odds::{mean_steps, percentage};
use super::{Tone, counted, decision};
use crate::algorithm::Algorithm;
use crate::analysis::{Chance, Prospect, Prospects};
use crate::run::Decision;

/// As in `Car: 67% (2/3), Goat: 33% (1/3), 4 steps expected`.
pub fn prospects(prospects: &Prospects, algorithm: &Algorithm) -> String {
    items(prospects, algorithm).join(", ")
}

fn items(prospects: &Prospects, algorithm: &Algorithm) -> Vec<String> {
    let item = |(prospect, chance): &(Prospect, Chance)| {
        let name = match prospect {
            Prospect::Ends(Some(output)) => output.brief(&algorithm.interpretation.output, width::BESIDE_ANSWER),
            Prospect::Ends(None) => "ends".into(),
            Prospect::EndsOtherwise(count) => counted(*count as u64, "other output"),
            Prospect::NeedsInput => "needs an input".into(),
            Prospect::Fault => "faults".into(),
            Prospect::Deadlock => "deadlocks".into(),
            Prospect::NeverEnds => "never ends".into(),
        };
        format!("{name}: {}", percentage(chance))
    };
    // The warning comes first, as a small pane cuts off the end.
    let mut items: Vec<String> = prospects.inexact.iter().map(|_| "incomplete".into()).collect();
    items.extend(prospects.chances.iter().map(item));
    items.extend(mean_steps(&prospects.expected_steps));
    items.extend(prospects.inexact.map(|reason| reason.to_string()));
    items
}

pub(super) fn list(lines: &mut Lines, answers: &[(Option<Decision>, Prospects)], algorithm: &Algorithm) {
    let name = |answer: &Option<Decision>| match answer {
        Some(answer) => decision(answer, algorithm, usize::MAX),
        None => "from here".into(),
    };
    let longest = answers.iter().map(|(answer, _)| name(answer).chars().count()).fold(0, usize::max);
    for (answer, prospects) in answers {
        let start = format!("{:longest$}  ", name(answer));
        lines.say(Tone::Plain, wrapped(&start, &items(prospects, algorithm), longest + 4));
    }
}
