//! The terminal: taken, drawn on, lent to other programs, and given back however the program ends.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

use crossterm::event::{self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

use super::background::{self, Background, Heard, Listener};
use super::protocol::Update;
use super::theme::Look;
use crate::console::{Console, Failure, burst, signals, wants_colour};

pub enum Event {
    Input(event::Event),
    Update(Update),
    SourceSaved,
    /// A deadline has come, or another thread has finished something to draw.
    Tick,
    Closed,
}

/// Whether the thread that reads keys may go on to the next one.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Allowed,
    /// An editor may be about to take the terminal, and the next keys are then its own.
    Held,
}

/// The terminal while the TUI has it. Dropping this gives it back.
pub struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    look: Look,
    sender: Sender<Event>,
    events: Receiver<Event>,
    /// The reader waits for this after each input, so that it is not reading while an editor has the terminal.
    go_on: Sender<()>,
    is_reader_waiting: bool,
    /// Set until the terminal has said what its background is.
    listener: Option<Listener>,
}

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

fn take() -> io::Result<()> {
    IS_TAKEN.store(true, SeqCst);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All))?;
    // Some consoles have no mouse or no paste, and the keys still work there.
    let _ = execute!(io::stdout(), EnableMouseCapture, EnableBracketedPaste);
    Ok(())
}

fn give_back() {
    if IS_TAKEN.swap(false, SeqCst) {
        let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
        let _ = terminal::disable_raw_mode();
        let _ = execute!(io::stdout(), crossterm::style::ResetColor, LeaveAlternateScreen, cursor::Show);
    }
}

fn unusable(error: io::Error) -> Failure {
    format!("cannot use the terminal: {error}").into()
}

/// Waits for the next event. On Windows those that came with it follow, as they may be a paste.
fn read_inputs() -> io::Result<Vec<event::Event>> {
    let mut inputs = vec![event::read()?];
    if cfg!(windows) && inputs[0].is_key_press() {
        inputs.extend(burst::waiting_events()?);
        inputs = burst::with_paste(inputs);
    }
    Ok(inputs)
}

fn read_keys(events: &Sender<Event>, go_on: &Receiver<()>) {
    let is_noise = |input: &event::Event| {
        input.is_key_release() || input.as_mouse_event().is_some_and(|mouse| mouse.kind.is_moved())
    };
    while let Ok(inputs) = read_inputs() {
        for input in inputs.into_iter().filter(|input| !is_noise(input)) {
            if events.send(Event::Input(input)).is_err() || go_on.recv().is_err() {
                return;
            }
        }
    }
    let _ = events.send(Event::Closed);
}

/// How the user wants the screen to look.
pub fn look(console: &Console) -> Look {
    Look {
        signs: console.signs,
        has_colour: wants_colour(),
        background: Background::stated().unwrap_or(Background::Unknown),
    }
}

impl Screen {
    /// Takes the terminal, and sees to it that a signal or a panic gives it back.
    pub fn open(look: Look) -> Result<Screen, Failure> {
        // The lock is never released, so that no frame is drawn after the screen is given back.
        signals::on_termination(|| {
            std::mem::forget(io::stdout().lock());
            give_back();
        });
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            std::mem::forget(io::stdout().lock());
            give_back();
            report(panic);
            std::process::exit(101);
        }));
        let terminal =
            Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()))).map_err(unusable)?;
        let (go_on, permits) = channel();
        let (sender, events) = channel();
        let asks = cfg!(unix) && look.has_colour && Background::stated().is_none();
        let listener = asks.then(Listener::default);
        let screen = Screen { terminal, look, sender, events, go_on, is_reader_waiting: false, listener };
        take().map_err(unusable)?;
        if asks {
            execute!(io::stdout(), crossterm::style::Print(background::QUESTION)).map_err(unusable)?;
        }
        let events = screen.sender();
        std::thread::Builder::new().spawn(move || read_keys(&events, &permits)).map_err(unusable)?;
        Ok(screen)
    }

    pub fn sender(&self) -> Sender<Event> {
        self.sender.clone()
    }

    /// For another thread to call when it has finished something to draw.
    pub fn waker(&self) -> impl Fn() + Clone + Send + use<> {
        let sender = self.sender();
        move || drop(sender.send(Event::Tick))
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> Result<(), Failure> {
        let look = self.look;
        self.terminal.draw(|frame| look.draw(frame, draw)).map(drop).map_err(unusable)
    }

    /// Blocks until something happens, or until the deadline.
    pub fn next(&mut self, deadline: Option<Instant>, reading: Reading) -> Event {
        loop {
            let event = self.receive(deadline, reading);
            let (Some(listener), Event::Input(event::Event::Key(key))) = (&mut self.listener, &event) else {
                return event;
            };
            match listener.hear(*key) {
                Heard::Key => return event,
                Heard::PartOfAnswer => {}
                Heard::Answer(background) => {
                    self.look.background = background;
                    self.listener = None;
                    return Event::Tick;
                }
            }
        }
    }

    fn receive(&mut self, deadline: Option<Instant>, reading: Reading) -> Event {
        if reading == Reading::Allowed && std::mem::take(&mut self.is_reader_waiting) {
            let _ = self.go_on.send(());
        }
        let event = match deadline {
            Some(deadline) => self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
            None => self.events.recv().ok(),
        };
        self.is_reader_waiting |= matches!(event, Some(Event::Input(_)));
        match event {
            // In raw mode Ctrl-Z is only a key.
            Some(Event::Input(event::Event::Key(key)))
                if key.code == event::KeyCode::Char('z') && key.modifiers == event::KeyModifiers::CONTROL =>
            {
                self.aside(signals::suspend);
                Event::Tick
            }
            other => other.unwrap_or(Event::Tick),
        }
    }

    /// Gives the terminal back while something else uses it.
    pub fn aside<T>(&mut self, other: impl FnOnce() -> T) -> T {
        give_back();
        let result = other();
        let _ = take();
        // The screen is blank now, so the next frame is drawn against a blank one.
        self.terminal.swap_buffers();
        let _ = self.sender.send(Event::Tick);
        result
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = self.terminal.backend_mut().flush();
        give_back();
    }
}
