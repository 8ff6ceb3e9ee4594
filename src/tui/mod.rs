//! The full-screen debugger.
//!
//! The thread that draws never evaluates anything. A worker owns the debugger and answers each request with a
//! `View`, which is plain data of bounded size; look-ahead has a thread of its own. Every thread blocks while idle.

mod actions;
mod app;
mod drawings;
mod duel;
mod editor;
mod keys;
mod layout;
mod mouse;
mod panes;
mod picker;
mod play;
mod popup;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod typing;
mod view;
mod worker;

pub use duel::duel;

use std::sync::mpsc::channel;
use std::time::Instant;

use crate::console::{Console, Status};
use crate::debugger::{Debugger, Settings};
use crate::interpretation::Override;
use crate::load::Unusable;
use crate::session::Wish;
use app::{App, Effect};
use terminal::{Event, Screen};
use worker::{Request, Worker};

pub fn pick(
    overrides: Vec<Override>,
    wish: Wish,
    settings: Settings,
    console: &mut Console,
) -> Result<Status, Unusable> {
    let mut screen = Screen::open(console.ascii)?;
    let Some((opened, recorder)) = picker::pick(&mut screen, overrides, wish, &console.interrupt)? else {
        return Ok(Status::Yes);
    };
    work_in(screen, Debugger::new(opened.session, recorder, settings), opened.warnings, console)
}

pub fn debug(debugger: Debugger, warnings: Vec<String>, console: &mut Console) -> Result<Status, Unusable> {
    work_in(Screen::open(console.ascii)?, debugger, warnings, console)
}

fn work_in(
    mut screen: Screen,
    debugger: Debugger,
    warnings: Vec<String>,
    console: &mut Console,
) -> Result<Status, Unusable> {
    let (interrupt, source) = (debugger.interrupt(), debugger.session.source_path.clone());
    let (mut worker, (requests, inbox)) = (Worker::new(debugger, screen.sender()), channel());
    let nudge = worker.nudge.clone();
    let mut app = App::new(worker.first_view(), warnings, interrupt.clone());
    let thread = crate::interrupt::spawn(move || worker.serve(&inbox))
        .map_err(|error| format!("cannot start a thread: {error}"))?;
    let send = |request: Request| {
        let _ = requests.send(request);
        nudge.raise();
    };
    let mut watcher = None;
    let ended = 'running: loop {
        if app.is_worth_drawing() {
            if let Err(cause) = screen.draw(|frame| panes::draw(&mut app, frame)) {
                break Err(cause);
            }
            // Setting up the watch can wait until the first frame is out.
            watcher.get_or_insert_with(|| editor::watch(source.as_deref(), screen.sender()));
        }
        for effect in app.take_effects() {
            match effect {
                Effect::Ask(request) => send(request),
                Effect::Edit(line) => {
                    let edited = screen.aside(|| editor::edit(source.as_deref(), line));
                    app.edited(edited);
                }
                Effect::Quit => break 'running Ok(Status::Yes),
            }
        }
        match screen.next(app.deadline(), app.may_leave_the_screen()) {
            Event::Closed => break Ok(Status::Yes),
            event => app.handle(event, Instant::now()),
        }
    };
    interrupt.raise();
    nudge.raise();
    drop((requests, screen));
    thread.join().unwrap_or_default().iter().for_each(|notice| console.notice(notice));
    ended
}
