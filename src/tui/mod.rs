//! The full-screen debugger.
//!
//! A `worker` owns the debugger and answers each request with a `View`, which is plain data of bounded size. `app`
//! gives events to the parts of the screen. Each part owns its state, declares its keys, sees a `Context` and returns
//! `Action`s. No file here imports one that imports it.
//!
//! The thread that draws makes no step of the debugged run. It does check a half-typed input, within a glance's work,
//! and lay out a small graph. The `duel` has no worker, and works out each move before it draws.
//! Every thread blocks while idle.

mod action;
mod app;
mod background;
mod breakpoints;
mod camera;
mod command_line;
mod drawings;
mod duel;
mod editor;
mod header;
mod help;
mod highlight;
mod input_field;
mod keys;
mod line_editor;
mod menu;
mod message;
mod motion;
mod outline;
mod pacing;
mod panes;
mod picker;
mod play;
mod popup;
mod protocol;
mod roster;
mod scene;
mod story;

mod targets;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod view;
mod watch;
mod worker;

pub use duel::duel;

use std::path::Path;
use std::sync::mpsc::channel;
use std::time::Instant;

use crate::console::{Console, Failure, Status};
use crate::debugger::{Debugger, Settings};
use crate::interpretation::Override;

use crate::session::Destination;
use app::{App, Effect};
use protocol::Request;
use terminal::{Event, Screen};
use worker::Worker;

/// Lets the user pick a file, and debugs that.
pub fn pick(
    overrides: Vec<Override>,
    destination: Destination,
    settings: Settings,
    console: &mut Console,
) -> Result<Status, Failure> {
    let mut screen = Screen::open(terminal::look(console))?;
    let Some((opened, recorder)) = picker::pick(&mut screen, overrides, destination, &console.interrupt)? else {
        return Ok(Status::Yes);
    };
    let warnings: Vec<String> = opened.warnings.iter().map(ToString::to_string).collect();
    debug_on(screen, Debugger::new(opened.session, recorder, settings), &warnings, console)
}

/// `warnings` are the first message on the screen.
pub fn debug(debugger: Debugger, warnings: Vec<String>, console: &mut Console) -> Result<Status, Failure> {
    debug_on(Screen::open(terminal::look(console))?, debugger, &warnings, console)
}

fn debug_on(
    mut screen: Screen,
    debugger: Debugger,
    warnings: &[String],
    console: &mut Console,
) -> Result<Status, Failure> {
    let interrupt = debugger.interrupt();
    let source = debugger.source_path().map(std::path::Path::to_path_buf);
    let mut worker = Worker::new(debugger, screen.sender());
    let request_waits = worker.request_waits.clone();
    let (opening, view) = worker.open(warnings);
    let mut app = App::new(view, opening, interrupt.clone());
    let (requests, inbox) = channel();
    let thread = crate::interrupt::spawn(move || worker.serve(&inbox))
        .map_err(|error| format!("cannot start a thread: {error}"))?;

    let ended = run_until_quit(&mut app, &mut screen, source.as_deref(), |request| {
        requests.send(request).expect("the worker serves until the requests end");
        request_waits.raise();
    });

    interrupt.raise();
    request_waits.raise();
    drop(requests);
    drop(screen);
    for notice in thread.join().expect("a panic ends the process") {
        console.notice(&notice);
    }
    ended.map(|()| Status::Yes)
}

fn run_until_quit(
    app: &mut App,
    screen: &mut Screen,
    source: Option<&Path>,
    send: impl Fn(Request),
) -> Result<(), Failure> {
    let mut unwatched = source;
    loop {
        if app.is_worth_drawing() {
            screen.draw(|frame| app.draw(frame))?;
            // Setting up the watch can wait until the first frame is out.
            if let Some(path) = unwatched.take() {
                watch::start(path, screen.sender());
            }
        }
        for effect in app.take_effects() {
            match effect {
                Effect::Ask(request) => send(request),
                Effect::Edit { line } => app.edited(screen.aside(|| editor::edit(source, line))),
                Effect::Quit => return Ok(()),
            }
        }
        match screen.next(app.deadline(), app.reading()) {
            Event::Closed => return Ok(()),
            event => app.handle(event, Instant::now()),
        }
    }
}
