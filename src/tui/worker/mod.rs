//! The thread that owns the debugger. It answers each request with a quick view, and a full one if that had gaps.

mod call_tree;
mod look_ahead;
mod options;
mod paste;
mod processes;
mod replies;
mod stack;
mod viewer;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};

use super::drawings::Drawings;
use super::message::Said;
use super::popup::Popup;
use super::protocol::{Answer, Request, Update};
use super::terminal::Event;
use super::theme;
use super::view::{View, Window};
use crate::debugger::{Command, Debugger, Narration};
use crate::interrupt::Interrupt;
use crate::picture::Subject;
use crate::session::Recording;
use crate::words;
use look_ahead::LookAhead;
use viewer::{Effort, Viewer};

/// Of the printed text, for a popup.
const OPENED_BYTES: u64 = 1 << 20;

pub struct Worker {
    debugger: Debugger,
    viewer: Viewer,
    window: Window,
    events: Sender<Event>,
    /// The sender of a request raises this, to end a full view that is no longer wanted.
    pub request_waits: Interrupt,
    look_ahead: Option<LookAhead>,
    /// The last view sent had gaps.
    owes_full_view: bool,
}

fn new_viewer(debugger: &Debugger, events: &Sender<Event>) -> Viewer {
    let events = events.clone();
    Viewer::new(debugger, Drawings::new(&debugger.algorithm(), move || drop(events.send(Event::Tick))))
}

impl Worker {
    pub fn new(mut debugger: Debugger, events: Sender<Event>) -> Worker {
        debugger.set_narration(Narration::StopsOnly);
        Worker {
            viewer: new_viewer(&debugger, &events),
            debugger,
            window: Window::default(),
            events,
            request_waits: Interrupt::default(),
            look_ahead: None,
            owes_full_view: false,
        }
    }

    /// What there is to say at the start, and the first view.
    pub fn open(&mut self, warnings: &[String]) -> (Answer, View) {
        (replies::opening(&mut self.debugger, warnings), self.view(Effort::Quick))
    }

    /// Serves until the requests end. Returns what is still to be said once the screen is gone.
    pub fn serve(&mut self, inbox: &Receiver<Request>) -> Vec<String> {
        while let Some(request) = self.next_request(inbox) {
            self.answer(request);
        }
        self.look_ahead = None;
        let mut notices = replies::close(&mut self.debugger);
        if let Recording::To(path) = self.debugger.recording() {
            notices.push(format!("the session is in {}", path.display()));
        }
        notices
    }

    /// Catches up while none waits, and then blocks.
    fn next_request(&mut self, inbox: &Receiver<Request>) -> Option<Request> {
        loop {
            self.request_waits.clear();
            match inbox.try_recv() {
                Ok(request) => return Some(request),
                Err(TryRecvError::Disconnected) => return None,
                Err(TryRecvError::Empty) => self.catch_up(),
            }
            if !self.owes_full_view {
                return inbox.recv().ok();
            }
        }
    }

    /// Does what can wait until no request does. A request cuts it short.
    pub fn catch_up(&mut self) {
        self.look_ahead();
        if self.owes_full_view {
            let view = self.view(Effort::Full);
            if !self.request_waits.is_raised() {
                self.owes_full_view = false;
                self.send(Update::View(Box::new(view)));
                self.look_ahead();
            }
        }
    }

    /// From the options that are in sight.
    fn look_ahead(&mut self) {
        let earlier = self.look_ahead.take();
        if let Some(kind) = self.window.look_ahead {
            let options =
                self.viewer.listing.in_sight(&self.window.options).map(|(position, answer)| (position, answer.clone()));
            self.look_ahead = LookAhead::of(kind, options.collect(), earlier, &self.debugger, self.events.clone());
        }
    }

    pub fn answer(&mut self, request: Request) {
        let debugger = &mut self.debugger;
        let answer = match request {
            Request::Command(command) => replies::execute(debugger, command),
            Request::Line(line) => replies::execute_line(debugger, &line),
            Request::Paste(pasted, kind) => paste::give(debugger, pasted, kind),
            Request::Visit(position) => replies::answer(debugger.visit(position), debugger),
            Request::Play(count) => replies::answer(debugger.play(count), debugger),
            Request::BackComputationalStep => {
                let count = self.viewer.steps_back_to_computational(debugger);
                replies::execute(debugger, Command::Back(count))
            }
            Request::Open(subject) => match popup_of(debugger, subject) {
                Ok(popup) => Answer { popup: Some(popup), ..Answer::default() },
                Err(cause) => Answer { refusal: Some(Said::new(cause, theme::BAD)), ..Answer::default() },
            },
            Request::OpenConsole => {
                let lines = crate::words::console_lines(debugger, OPENED_BYTES);
                let said = lines.into_iter().map(|text| Said { text, style: theme::PLAIN });
                Answer { popup: Some(Popup::of_text("Console", said.collect())), ..Answer::default() }
            }
            Request::Show(window) => {
                self.window = window;
                let view = Box::new(self.view(Effort::Quick));
                return self.send(Update::View(view));
            }
        };
        let is_reloaded = !Arc::ptr_eq(&self.debugger.algorithm(), &self.viewer.drawings.algorithm);
        if is_reloaded {
            self.viewer = new_viewer(&self.debugger, &self.events);
        }
        let here = self.debugger.timeline().position();
        self.look_ahead.take_if(|look_ahead| is_reloaded || look_ahead.position != here);
        let view = Box::new(self.view(Effort::Quick));
        self.send(Update::Done { answer: Box::new(answer), view });
    }

    fn view(&mut self, effort: Effort) -> View {
        let interrupt = match effort {
            // The request being answered has itself raised the flag.
            Effort::Quick => Interrupt::default(),
            Effort::Full => self.request_waits.clone(),
        };
        let view =
            self.debugger.with_interrupt(&interrupt, |debugger| self.viewer.view(debugger, &self.window, effort));
        self.owes_full_view = !view.is_whole || interrupt.is_raised();
        view
    }

    fn send(&self, update: Update) {
        // If the screen is gone, the requests are about to end.
        let _ = self.events.send(Event::Update(update));
    }
}

/// Or the sentence that says why there is none.
fn popup_of(debugger: &mut Debugger, subject: Subject) -> Result<Popup, String> {
    // An output that waits for its input is in no state yet.
    if subject == Subject::Output
        && let Some(output) = debugger.output()
    {
        return Ok(Popup::of_value("output", output, debugger.algorithm().interpretation.output.clone()));
    }
    let item = words::scene(debugger).items.into_iter().find(|item| item.subject == subject);
    let item = item.ok_or("it is not in this state")?;
    match item.value {
        Ok(value) => Ok(Popup::of_value(&item.name, value, item.ty)),
        Err(reason) if matches!(subject, Subject::Display(_)) => Err(reason),
        Err(_) => Err(format!("`{}` has no value in this state", item.name)),
    }
}

#[cfg(test)]
impl Worker {
    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }
}
