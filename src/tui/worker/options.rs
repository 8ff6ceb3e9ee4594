//! The answers to the pending decision. They are listed as far as the user has scrolled, and tried only where in sight.

use std::ops::Range;

use dashu_int::IBig;

use crate::debugger::{Debugger, listed_answers};
use crate::run::{Choice, Control, Decision, Effect, Need, SideEffects};
use crate::timeline::Position;
use crate::tui::view::{Offer, Options, Recorded, SHORT_LIST, Verdict};
use crate::value::shorten;
use crate::words::{self, counted, grouped};

pub const PREVIEW_WIDTH: usize = 24;
/// Of an exchange, and of a recorded answer.
pub const ANSWER_WIDTH: usize = 200;
/// A recorded answer is looked for among this many options.
const SEARCHED: usize = 1_000;

/// What is known of the answers at one position.
pub struct Listing {
    pub position: Position,
    answers: Vec<Decision>,
    count: Option<IBig>,
    /// Trying again would tell no more of the count, or would find no more answers.
    has_counted: bool,
    is_exhausted: bool,
    are_numbered: bool,
}

impl Listing {
    pub fn at(position: Position) -> Listing {
        Listing { position, answers: vec![], count: None, has_counted: false, is_exhausted: false, are_numbered: false }
    }

    /// Lists the first `wanted` answers. `has_had_time` says whether an attempt that has just failed was a full one.
    /// Returns whether another attempt would tell no more.
    pub fn extend(&mut self, debugger: &Debugger, wanted: usize, has_had_time: impl Fn() -> bool) -> bool {
        let stepper = debugger.stepper();
        if stepper.need() != Need::Choice {
            self.answers = listed_answers(stepper);
            self.count = Some(self.answers.len().into());
            return true;
        }
        let choices = stepper.choices();
        if !self.has_counted {
            self.count = choices.count();
            self.has_counted = self.count.is_some() || has_had_time();
        }
        let least = if debugger.next_decision().is_some() { SEARCHED } else { SHORT_LIST + 1 };
        let wanted = wanted.max(least).min(self.counted().unwrap_or(usize::MAX));
        if self.answers.len() < wanted && !self.is_exhausted {
            // Each listing starts from the first again, so doubling keeps scrolling linear.
            let listed = choices.first(wanted.max(2 * self.answers.len()));
            self.is_exhausted = listed.len() < wanted && has_had_time();
            if listed.len() > self.answers.len() {
                self.are_numbered = crate::run::takes_positions(&listed);
                self.answers = listed.into_iter().map(Decision::Choice).collect();
            }
        }
        self.has_counted && (self.answers.len() >= wanted || self.is_exhausted)
    }

    fn counted(&self) -> Option<usize> {
        self.count.as_ref().map(|count| usize::try_from(count).unwrap_or(usize::MAX))
    }

    fn length(&self) -> usize {
        if self.is_exhausted { self.answers.len() } else { self.counted().unwrap_or(self.answers.len() + 1) }
    }

    /// The listed answers that a window shows, each with its position.
    pub fn in_sight(&self, window: &Range<usize>) -> impl Iterator<Item = (usize, &Decision)> + use<'_> {
        let window = if self.length() <= SHORT_LIST { 0..SHORT_LIST } else { window.clone() };
        self.answers.iter().enumerate().skip(window.start).take(window.len())
    }

    pub fn options(&self, debugger: &mut Debugger, window: &Range<usize>) -> Options {
        let algorithm = debugger.algorithm();
        let are_picks = debugger.stepper().choices().are_picks();
        let of_successors = if debugger.stepper().need() == Need::Choice && !are_picks {
            debugger.preview_choices().unwrap_or_default()
        } else {
            vec![]
        };
        let offer = |(position, answer): (usize, &Decision)| {
            let preview = match (answer, of_successors.get(position)) {
                (Decision::Choice(choice), _) if are_picks => effect_of_pick(choice, debugger),
                (_, Some(Some(effect))) => words::effect(effect, &algorithm, PREVIEW_WIDTH),
                (_, Some(None) | None) => String::new(),
            };
            let process = if let Decision::Choice(choice) = answer { choice.process(&algorithm) } else { None };
            Offer { name: words::decision(answer, &algorithm, usize::MAX), preview, process }
        };
        Options {
            offers: self.in_sight(window).map(offer).collect(),
            first: self.in_sight(window).next().map_or(0, |(position, _)| position),
            length: self.length(),
            count: match self.count.as_ref().map(u64::try_from) {
                Some(Ok(count)) => counted(count, "option"),
                Some(Err(_)) => format!("over {} options", grouped(u64::MAX)),
                None => format!("at least {}", counted(self.answers.len() as u64, "option")),
            },
            are_picks,
            are_numbered: self.are_numbered,
        }
    }

    pub fn recorded(&self, debugger: &Debugger) -> Option<Recorded> {
        let decision = debugger.next_decision()?;
        Some(Recorded {
            text: words::decision(&decision, debugger.timeline().algorithm(), ANSWER_WIDTH),
            option: self.answers.iter().position(|answer| *answer == decision),
        })
    }
}

/// Empty if there was no time, or if it only repeats the name, as `x = 3` does `x=3`.
fn effect_of_pick(choice: &Choice, debugger: &mut Debugger) -> String {
    let algorithm = debugger.algorithm();
    let Ok(Some(effect)) = debugger.preview_pick(choice.clone()) else { return String::new() };
    let besides = debugger.preview_side_effects(Some(choice.clone())).unwrap_or_default();
    if let Some(process) = choice.process(&algorithm) {
        // The statement of an option with picks is a whole `either`, which says nothing of this one.
        let has_picks = choice.name(&algorithm) != algorithm.process_name(process);
        if has_picks && effect == Effect::Changes(vec![]) && besides == SideEffects::default() {
            return "changes nothing".into();
        }
        let control = Control::of_process(process, &debugger.stepper().machine);
        return words::lanes::effect(&effect, &besides, control.current_vertex(), &algorithm, PREVIEW_WIDTH);
    }
    let text = words::effect_with(&effect, &besides, &algorithm, PREVIEW_WIDTH);
    let bare = |text: &str| text.replace([' ', ','], "");
    if bare(&text) == bare(&choice.name(&algorithm)) { String::new() } else { text }
}

/// What would become of an answer to the pending choice. It is also refused if there is no time to tell.
pub fn verdict(typed: &str, debugger: &mut Debugger) -> Verdict {
    match debugger.stepper().choices().read(typed.trim()) {
        Ok(choice) => {
            let name = shorten(&choice.name(&debugger.algorithm()), ANSWER_WIDTH);
            Verdict::Taken(format!("{name}  {}", effect_of_pick(&choice, debugger)))
        }
        Err(_) => Verdict::Refused("that names no one option".into()),
    }
}
