//! Playing a run by itself, forwards or backwards. It pauses where there is something to read, and waits at an open
//! decision until that is answered.

use std::time::{Duration, Instant};

use super::app::App;
use super::worker::Request;
use crate::debugger::{Command, Reply, Tone};
use crate::run::{Need, Step};

/// Steps a second.
const SPEEDS: [Step; 11] = [1, 2, 4, 8, 15, 30, 120, 600, 6_000, 120_000, 6_000_000];
const FRAMES: Step = 30;

pub struct Player {
    /// 1 forwards, -1 backwards, 0 paused.
    pub direction: Step,
    speed: usize,
    last_frame: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { direction: 0, speed: 1, last_frame: None }
    }
}

impl Player {
    pub fn speed(&self) -> Step {
        SPEEDS[self.speed]
    }

    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
    }

    pub fn toggle(&mut self, direction: Step) {
        (self.direction, self.last_frame) = (if self.direction == direction { 0 } else { direction }, None);
    }

    pub fn pause(&mut self) {
        self.direction = 0;
    }
}

impl App {
    pub fn is_open(&self) -> bool {
        matches!(self.view.need, Need::Choice | Need::Input)
            && self.view.next.recorded.is_none()
            && self.view.next.fault.is_none()
    }

    pub fn play_deadline(&self) -> Option<Instant> {
        let waits = self.player.direction == 0 || self.player.direction > 0 && self.is_open() || self.popup.is_some();
        let pause = Duration::from_secs(1) / self.player.speed().min(FRAMES) as u32;
        (!waits).then(|| self.player.last_frame.map_or(self.now, |last| last + pause))
    }

    /// The steps to the nearest note in a direction.
    pub fn to_note(&self, direction: Step) -> Option<Step> {
        let notes = self.view.annotations.iter().filter(|each| !each.1);
        notes.map(|note| (note.0 - self.view.position.step) * direction).filter(|&distance| distance > 0).min()
    }

    pub fn play_on(&mut self) {
        if self.busy.is_none() && self.play_deadline().is_some_and(|due| due <= self.now) {
            let count =
                (self.player.speed() / FRAMES).clamp(1, self.to_note(self.player.direction).unwrap_or(Step::MAX));
            self.player.last_frame = Some(self.now);
            self.ask(match self.player.direction {
                1 => Request::Play(count),
                _ if count == 1 && self.window.is_computational => Request::Retreat,
                _ => Request::Command(Command::Back(count)),
            });
        }
    }

    /// Called with each answer, once its view is in place.
    pub fn played(&mut self, reply: &Reply) {
        let (view, direction) = (&self.view, self.player.direction);
        let is_over =
            if direction > 0 { view.need == Need::Ended || view.next.fault.is_some() } else { view.position.step <= 0 };
        let has_note = view.annotations.iter().any(|each| each.0 == view.position.step && !each.1);
        let is_hit =
            reply.lines.iter().any(|line| matches!(line.0, Tone::Event | Tone::Bad)) || !view.broken.is_empty();
        let is_passing = view.previous.is_some_and(|vertex| view.drawings.algorithm.graph[vertex].label(0).is_some());
        if is_over || has_note || is_hit || reply.refusal.is_some() && !self.is_open() {
            self.player.pause();
        } else if direction > 0 && self.window.is_computational && is_passing {
            self.player.last_frame = None;
        }
    }
}
