//! The standard streams, shared by the front ends: results go to standard output, and all else to standard error.

pub mod burst;
mod failure;
pub mod framing;
mod lines;
mod paste;
mod progress;
pub mod signals;
mod signs;
mod style;

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

pub use failure::{Failure, Status};
pub use lines::Lines;
pub use paste::{LineKind, Paste, Pasted};
pub use progress::Progress;
pub use signs::{Signs, to_ascii};
pub use style::{has_terminal, paint, table, wants_colour};

use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::load::Unusable;
use crate::syntax::{Colouring, Diagnostic, Source};
use crate::value::escape_controls;
use crate::words::Tone;
use crate::words::render_all;

/// What the command line says of the output.
#[derive(Clone, Copy, Default)]
pub struct OutputForm {
    pub json: bool,
    pub ascii: bool,
}

pub struct Console {
    out: BufWriter<io::Stdout>,
    pub json: bool,
    /// Whether a drawing that is exported must be ASCII. The locale does not reach into JSON.
    pub ascii: bool,
    /// For all that people read.
    pub signs: Signs,
    pub interrupt: Interrupt,
    colouring: Colouring,
    /// The first. Nothing is written after it.
    write_error: Option<io::Error>,
}

fn colouring_of(stream: impl IsTerminal) -> Colouring {
    if wants_colour() && stream.is_terminal() { Colouring::Ansi } else { Colouring::Plain }
}

impl Console {
    pub fn new(OutputForm { json, ascii }: OutputForm) -> Console {
        let signs = if ascii { Signs::Ascii } else { Signs::of_locale() };
        Console {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            json,
            ascii: ascii || signs != Signs::Unicode && !json,
            signs,
            interrupt: Interrupt::default(),
            colouring: colouring_of(io::stdout()),
            write_error: None,
        }
    }

    pub fn colouring(&self) -> Colouring {
        self.colouring
    }

    pub fn has_colour(&self) -> bool {
        self.colouring == Colouring::Ansi
    }

    pub fn write(&mut self, bytes: &[u8]) {
        if self.write_error.is_none() {
            self.write_error = self.out.write_all(bytes).err();
        }
    }

    /// A line of data, exactly as given.
    pub fn data(&mut self, line: &str) {
        self.write(line.as_bytes());
        self.write(b"\n");
    }

    /// A line for people to read. There is none under `--json`.
    pub fn say(&mut self, tone: Tone, text: impl AsRef<str>) {
        if !self.json {
            let text = self.signs.draw(text.as_ref());
            self.data(&if self.has_colour() { paint(tone, &text).into() } else { text });
        }
    }

    /// A whole printed value for people to read. It holds no sign of the program's, so the locale leaves it alone.
    pub fn say_value(&mut self, tone: Tone, text: &str) {
        let signs = self.signs;
        if signs == Signs::AsciiOutsideStrings {
            self.signs = Signs::Unicode;
        }
        self.say(tone, text);
        self.signs = signs;
    }

    /// A table whose first row is its heading.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        let rows: Vec<Vec<String>> =
            rows.iter().map(|row| row.iter().map(|cell| self.signs.draw(cell).into()).collect()).collect();
        for (index, line) in table(&rows).into_iter().enumerate() {
            self.say(if index == 0 { Tone::Faint } else { Tone::Plain }, line);
        }
    }

    /// A line of the machine form. There is none without `--json`.
    pub fn emit(&mut self, json: impl FnOnce() -> serde_json::Value) {
        if self.json {
            self.data(&json().to_string());
        }
    }

    pub fn flush(&mut self) {
        if self.write_error.is_none() {
            self.write_error = self.out.flush().err();
        }
    }

    /// Whether nobody reads the results any more, so that long work may as well stop.
    pub fn is_closed(&self) -> bool {
        self.write_error.is_some()
    }

    fn aside(&mut self, text: &str) {
        self.flush();
        // With standard error gone there is nowhere left to complain.
        let _ = writeln!(io::stderr(), "{}", self.signs.draw(text));
    }

    /// A line on standard error.
    pub fn notice(&mut self, text: impl AsRef<str>) {
        self.aside(&escape_controls(text.as_ref()));
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = impl Display>) {
        for warning in warnings {
            self.notice(format!("warning: {warning}"));
        }
    }

    /// Diagnostics beside their source lines, on standard error.
    pub fn diagnose(&mut self, source: &Source, diagnostics: &[Diagnostic]) {
        for text in render_all(source, diagnostics, colouring_of(io::stderr())) {
            self.aside(&text);
        }
    }

    /// The warnings about a file that is about to be used.
    pub fn warn_of_source(&mut self, algorithm: &Algorithm) {
        self.diagnose(&algorithm.source, &algorithm.loud_warnings().cloned().collect::<Vec<_>>());
    }

    /// An error that the command outlives.
    pub fn refuse(&mut self, cause: &str) {
        let word =
            if colouring_of(io::stderr()) == Colouring::Ansi { paint(Tone::Bad, "error") } else { "error".into() };
        self.aside(&format!("{word}: {}", escape_controls(cause)));
    }

    /// Reports what stopped a command.
    pub fn fail(&mut self, failure: &Failure) -> Status {
        self.emit(|| serde_json::json!({ "error": failure.to_string() }));
        if let Failure::File(Unusable::Invalid(source, diagnostics)) = failure {
            self.diagnose(source, diagnostics);
        }
        self.refuse(&failure.to_string());
        failure.status()
    }

    /// A reader that has gone away is no error. Any other failure to write is one.
    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        match self.write_error.as_ref().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => {
                self.refuse(&format!("cannot write the results: {error}"));
                Status::Unusable
            }
            None => status,
        }
    }
}
