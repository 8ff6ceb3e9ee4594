//! Playing a run by itself, forwards or backwards. It pauses where there is something to read, and waits at an open
//! decision until that is answered.

use std::time::{Duration, Instant};

use crossterm::event::KeyCode::{self, Char};

use super::action::{Action, Context};
use super::keys::{Binding, Direction, Hint, Hints, Rank};
use super::protocol::{Answer, Request};
use super::text::moved;
use super::view::View;
use crate::debugger::Command;
use crate::interpretation::Role;
use crate::run::{Need, Step, StepKind};
use crate::words::counted;

pub const PLAY: Binding = Binding::new(&[Char('P'), Char('p')], "P p", "play backwards or forwards, or pause");
pub const SPEED: Binding = Binding::new(&[Char('-'), Char('+'), Char('=')], "- +", "play slower or faster");

const STEPS_A_SECOND: [Step; 11] = [1, 2, 4, 8, 15, 30, 120, 600, 6_000, 120_000, 6_000_000];
const FRAMES_A_SECOND: Step = 30;

pub struct Player {
    /// `None` while paused.
    direction: Option<Direction>,
    /// An index into `STEPS_A_SECOND`.
    speed: usize,
    /// `None` when the next frame is due at once.
    last_frame: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { direction: None, speed: 1, last_frame: None }
    }
}

impl Player {
    pub fn direction(&self) -> Option<Direction> {
        self.direction
    }

    pub fn steps_a_second(&self) -> Step {
        STEPS_A_SECOND[self.speed]
    }

    pub fn pause(&mut self) {
        self.direction = None;
    }

    pub fn press(&mut self, code: KeyCode) -> Vec<Action> {
        if let Some(direction) = SPEED.direction(code) {
            self.speed = moved(self.speed, direction.sign(), STEPS_A_SECOND.len());
            let steps = counted(self.steps_a_second() as u64, "step");
            return vec![Action::tell(format!("playing makes {steps} a second"))];
        }
        if let Some(wanted) = PLAY.direction(code) {
            // `p` pauses either direction, and `P` only its own.
            let pauses = self.direction.is_some_and(|playing| playing == wanted || wanted == Direction::Forwards);
            self.direction = if pauses { None } else { Some(wanted) };
            self.last_frame = None;
        }
        vec![]
    }

    pub fn offer_hints(&self, view: &View, hints: &mut Hints) {
        if self.direction.is_some() {
            hints.offer(Rank::WhilePlaying, Hint::letter("p", "pause"));
            hints.offer(Rank::WhilePlaying, Hint::inert("- +", "speed"));
        } else if view.can_step() {
            hints.offer(Rank::Play, Hint::letter("p", "play"));
        }
    }

    /// When the next frame is due; `None` while it is paused or waits for a decision.
    pub fn deadline(&self, view: &View, now: Instant) -> Option<Instant> {
        if self.direction? == Direction::Forwards && view.is_decision_open() {
            return None;
        }
        let interval = Duration::from_secs(1) / self.steps_a_second().min(FRAMES_A_SECOND) as u32;
        Some(self.last_frame.map_or(now, |last| last + interval))
    }

    /// The request for the next frame, if that is due. A frame never passes a note.
    pub fn next_frame(&mut self, context: &Context, now: Instant) -> Option<Request> {
        let direction = self.direction?;
        if self.deadline(&context.view, now)? > now {
            return None;
        }
        self.last_frame = Some(now);
        let most = context.view.steps_to_note(direction).unwrap_or(Step::MAX);
        let count = (self.steps_a_second() / FRAMES_A_SECOND).clamp(1, most);
        Some(match direction {
            Direction::Forwards => Request::Play(count),
            Direction::Backwards if count == 1 && context.step_kind == StepKind::Computational => {
                Request::BackComputationalStep
            }
            Direction::Backwards => Request::Command(Command::Back(count)),
        })
    }

    /// Called with each answer and its view, to pause if there is a reason.
    pub fn answered(&mut self, answer: &Answer, context: &Context) {
        let Some(direction) = self.direction else { return };
        let view = &context.view;
        let is_over = match direction {
            Direction::Forwards => matches!(view.need, Need::Ended | Need::Deadlock) || view.next.fault.is_some(),
            Direction::Backwards => view.position.step <= 0,
        };
        let has_note = view.notes().any(|note| note.step == view.position.step);
        let is_stuck = answer.refusal.is_some() && !view.is_decision_open();
        if is_over || has_note || is_stuck || answer.is_eventful || view.broken_invariants > 0 {
            self.pause();
            return;
        }
        // A predicate is no computational step, so it takes no time.
        let has_tested = view.previous.is_some_and(|vertex| view.algorithm().graph[vertex].role == Role::Predicate);
        if has_tested && direction == Direction::Forwards && context.step_kind == StepKind::Computational {
            self.last_frame = None;
        }
    }
}
