//! The thread that owns the debugger. It answers each request with a quick view, and a whole one if that had gaps.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};

use super::drawings::Drawings;
use super::popup::Popup;
use super::terminal::Event;
use super::view::{Subject, View, Viewer, Window};
use crate::analysis::{Budget, Cut};
use crate::debugger::{Command, Debugger, GLANCE, Prospect, Reply, describe_outcome, prospects};
use crate::interrupt::Interrupt;
use crate::run::Step;
use crate::session::Recording;
use crate::timeline::Position;

pub enum Request {
    Command(Command),
    Line(String),
    Visit(Position),
    /// One frame of playing forwards.
    Play(Step),
    /// Back by one computational step.
    Retreat,
    Open(Subject),
    /// Needs no answer before the next key.
    Show(Window),
}

pub enum Update {
    /// The answer to a request.
    Done(Reply, Option<Box<Popup>>, Box<View>),
    View(Box<View>),
    /// What one option at a position can lead to.
    Outcome(Position, usize, String),
}

pub struct Worker {
    debugger: Debugger,
    viewer: Viewer,
    window: Window,
    events: Sender<Event>,
    /// Raised with each request, to end a slow view that is no longer wanted.
    pub nudge: Interrupt,
    ahead: Option<LookAhead>,
    is_whole: bool,
}

/// The search from one position. Dropping this stops it.
struct LookAhead(Position, Interrupt);

impl Drop for LookAhead {
    fn drop(&mut self) {
        self.1.raise();
    }
}

/// States for all options of one decision: first a glance at each, then a proper look.
const LOOK_AHEAD: [usize; 2] = [10_000, 1_000_000];

fn viewer(debugger: &Debugger, events: &Sender<Event>) -> Viewer {
    let events = events.clone();
    Viewer::new(debugger, Drawings::new(&debugger.algorithm(), move || drop(events.send(Event::Tick))))
}

impl Worker {
    pub fn new(mut debugger: Debugger, events: Sender<Event>) -> Worker {
        (debugger.narrates, debugger.print_width) = (false, 20_000);
        let viewer = viewer(&debugger, &events);
        Worker {
            debugger,
            viewer,
            window: Window::default(),
            events,
            nudge: Interrupt::default(),
            ahead: None,
            is_whole: true,
        }
    }

    fn view(&mut self, work: u64) -> Box<View> {
        // The request being answered has itself raised the nudge, so a quick view must not heed it.
        let interrupt = if work == u64::MAX { self.nudge.clone() } else { Interrupt::default() };
        let view = self.debugger.under(&interrupt, |debugger| self.viewer.view(debugger, &self.window, work));
        self.is_whole = view.is_whole;
        Box::new(view)
    }

    pub fn first_view(&mut self) -> (Reply, View) {
        (self.debugger.opening(false), *self.view(GLANCE))
    }

    fn send(&self, update: Update) {
        let _ = self.events.send(Event::Update(update));
    }

    /// Serves until the requests end. Returns what is still to be said once the screen is gone.
    pub fn serve(&mut self, inbox: &Receiver<Request>) -> Vec<String> {
        loop {
            self.nudge.clear();
            match inbox.try_recv() {
                Ok(request) => self.answer(request),
                Err(TryRecvError::Empty) if self.catch_up() => {}
                Err(_) => match inbox.recv() {
                    Ok(request) => self.answer(request),
                    Err(_) => break,
                },
            }
        }
        self.ahead = None;
        let mut notices = self.debugger.close().notices;
        if let Recording::To(path) = self.debugger.recording() {
            notices.push(format!("the session is in {}", path.display()));
        }
        notices
    }

    /// Does what can wait until no key does. Returns whether that was cut short by one.
    pub fn catch_up(&mut self) -> bool {
        self.look_ahead();
        if !self.is_whole {
            let view = self.view(u64::MAX);
            if self.nudge.is_raised() {
                return true;
            }
            self.is_whole = true;
            self.send(Update::View(view));
        }
        false
    }

    pub fn answer(&mut self, request: Request) {
        let (debugger, mut popup) = (&mut self.debugger, None);
        let reply = match request {
            Request::Command(command) => debugger.execute(command),
            Request::Line(line) => debugger.execute_line(&line).unwrap_or_default(),
            Request::Visit(position) => debugger.visit(position),
            Request::Play(count) => debugger.play(count),
            Request::Retreat => {
                let here = debugger.timeline().step();
                self.viewer.allow(debugger.interrupt(), u64::MAX);
                let count =
                    (1..here).find(|count| self.viewer.row(debugger, here - count).is_none_or(|row| !row.is_test));
                debugger.execute(Command::Back(count.unwrap_or(here.max(1))))
            }
            Request::Open(subject) => {
                Reply { refusal: self.open(&subject).map(|opened| popup = Some(opened)).err(), ..Reply::default() }
            }
            Request::Show(window) => {
                self.window = window;
                let view = self.view(GLANCE);
                return self.send(Update::View(view));
            }
        };
        if !Arc::ptr_eq(&self.debugger.algorithm(), &self.viewer.drawings.algorithm) {
            self.viewer = viewer(&self.debugger, &self.events);
            self.ahead = None;
        }
        let here = self.debugger.timeline().position();
        self.ahead.take_if(|ahead| ahead.0 != here);
        let view = self.view(GLANCE);
        self.send(Update::Done(reply, popup.map(Box::new), view));
    }

    fn open(&mut self, subject: &Subject) -> Result<Popup, String> {
        let (algorithm, stepper) = (self.debugger.algorithm(), self.debugger.stepper());
        let meaning = &algorithm.interpretation;
        let (name, value, ty) = match subject {
            Subject::Input => ("input".into(), stepper.stage().input().cloned(), meaning.input.clone()),
            Subject::Output => ("output".into(), self.debugger.output(), meaning.output.clone()),
            Subject::Field(index) => {
                let field = meaning.fields.get(*index).ok_or("there is no such field")?;
                (field.name.clone(), stepper.data().map(|data| data[*index].clone()), field.ty.clone())
            }
            Subject::Display(number) => {
                let display = self.debugger.displays.iter().find(|display| display.number == *number);
                let text = display.map(|display| display.text.clone()).unwrap_or_default();
                self.debugger.evaluate(&text).map(|(value, ty)| (text, Some(value), ty))?
            }
        };
        Ok(Popup::of_value(&name, value.ok_or_else(|| format!("`{name}` has no value in this state"))?, ty))
    }

    fn look_ahead(&mut self) {
        let here = self.debugger.timeline().position();
        self.ahead.take_if(|_| !self.window.looks_ahead);
        if self.ahead.is_some() || !self.window.looks_ahead {
            return;
        }
        let all: Vec<Prospect> = prospects(self.debugger.stepper()).into_iter().filter(Prospect::is_answer).collect();
        if all.is_empty() {
            return;
        }
        let (algorithm, snapshot, events) =
            (self.debugger.algorithm(), self.debugger.stepper().snapshot(), self.events.clone());
        let interrupt = self.ahead.insert(LookAhead(here, Interrupt::default())).1.clone();
        // Without this thread there are no annotations, and all else works.
        let _ = crate::interrupt::spawn(move || {
            let mut open: Vec<usize> = (0..all.len()).collect();
            for states in LOOK_AHEAD {
                let budget = Budget {
                    states: states / open.len().max(1) + 100,
                    bytes: states as u64 * 100,
                    ..Budget::new(&interrupt)
                };
                open.retain(|&index| {
                    let outcome = all[index].outcome(&algorithm, &snapshot, &budget);
                    if !interrupt.is_raised() && (outcome.cut.is_none() || states == LOOK_AHEAD[1]) {
                        let told = Update::Outcome(here, index, describe_outcome(&outcome, &algorithm, 3));
                        let _ = events.send(Event::Update(told));
                    }
                    outcome.cut.is_some_and(|cut| cut != Cut::Interrupted)
                });
            }
        });
    }
}
