//! A pending decision as a question, for a front end that shows a list to pick from.

use super::lines::width;
use super::{decision, effect, processes};
use crate::debugger::{Debugger, LISTED_CHOICES, listed_answers};
use crate::interpretation::hint_for;
use crate::run::{Decision, Pending};
use crate::value::escape_controls;

pub struct Question {
    pub prompt: String,
    /// There may be more than these, or for an input none at all.
    pub answers: Vec<Answer>,
    /// Of all answers. `None` if that is infinite or not known.
    pub count: Option<String>,
}

pub struct Answer {
    /// As it is typed.
    pub text: String,
    /// What it would do, if that is known.
    pub effect: String,
}

impl Question {
    /// `None` unless a decision is pending.
    pub fn of(debugger: &mut Debugger) -> Option<Question> {
        match debugger.pending().ok()? {
            Pending::Choice => Some(Question::of_choice(debugger)),
            Pending::Input(output) => {
                let algorithm = debugger.algorithm();
                let shown = output.map(|output| {
                    format!("out {}", output.brief(&algorithm.interpretation.output, width::AT_EVERY_STOP))
                });
                let said = debugger.prompt().or(shown).unwrap_or_default();
                let ty = debugger.stepper().wanted_type();
                let wanted = format!("input {}", hint_for(ty));
                let said = escape_controls(said.trim().rsplit('\n').next().unwrap_or_default());
                let answer =
                    |each: &Decision| Answer { text: decision(each, &algorithm, usize::MAX), effect: String::new() };
                Some(Question {
                    prompt: if said.is_empty() { wanted } else { format!("{said} ({wanted})") },
                    answers: listed_answers(debugger.stepper()).iter().map(answer).collect(),
                    count: ty.cardinality().map(|count| count.to_string()),
                })
            }
            Pending::Step | Pending::Done | Pending::Deadlock | Pending::Fault(_) => None,
        }
    }

    fn of_choice(debugger: &mut Debugger) -> Question {
        let algorithm = debugger.algorithm();
        let count = debugger.stepper().choices().count().map(|count| count.to_string());
        if debugger.selected_process().is_some() {
            let offers = debugger.offers(LISTED_CHOICES).into_iter();
            let answers = offers.map(|offer| Answer {
                text: offer.choice.name(&algorithm),
                effect: processes::offer(&offer, &algorithm),
            });
            return Question { prompt: "choose who moves".into(), answers: answers.collect(), count };
        }
        let mut previews = debugger.preview_choices().unwrap_or_default().into_iter();
        let answer = |each: &Decision| Answer {
            text: decision(each, &algorithm, usize::MAX),
            effect: previews.next().flatten().map_or(String::new(), |each| effect(&each, &algorithm, width::IN_CHANGE)),
        };
        let stepper = debugger.stepper();
        let prompt = format!("choose at `{}`", stepper.control().name(&algorithm));
        Question { prompt, answers: listed_answers(stepper).iter().map(answer).collect(), count }
    }
}
