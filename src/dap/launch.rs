//! `launch`: from its arguments to a debugger.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::client::{Category, Client, Error, Kind};
use super::document::{Document, read_path};
use super::motion::Run;
use super::stop::Stop;
use super::transcript::Transcript;
use super::variables::Container;
use crate::debugger::{AfterAnswer, BreakpointKind, Debugger, Narration, Selection, Settings};
use crate::interpretation::Override;
use crate::interrupt::Interrupt;
use crate::load::{File, Unusable};
use crate::session::{Destination, Warning};
use crate::syntax::Colouring;
use crate::words::render_all;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: String,
    #[serde(default)]
    inputs: Vec<String>,
    #[serde(default)]
    stop_on_entry: bool,
    seed: Option<u64>,
    record: Option<Record>,
    #[serde(default)]
    constants: BTreeMap<String, String>,
    #[serde(default)]
    auto: bool,
    #[serde(default)]
    no_debug: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`record` must be a path, true or false")]
enum Record {
    Wanted(bool),
    File(PathBuf),
}

/// How a run begins.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    AtEntry,
    Running,
    /// No breakpoint stops it, and a fault ends it.
    WithoutDebugging,
}

pub struct Debuggee {
    pub debugger: Debugger,
    pub document: Document,
    pub start: Start,
    pub transcript: Transcript,
    /// The motion that is under way.
    pub run: Option<Run>,
    /// What the client was last told.
    pub stop: Option<Stop>,
    /// What each `variablesReference` stands for, from 1. They share values with the run, so no motion may keep them.
    pub containers: Vec<Container>,
    /// The frame of the console's last line, at this stop.
    pub console_frame: Option<Selection>,
    /// The numbers of the breakpoints that came with a session, and that the client has not asked for.
    pub inherited: Vec<usize>,
}

impl Debuggee {
    /// It tells the client of errors and warnings in the source.
    pub fn launch(arguments: Launch, interrupt: &Interrupt, client: &mut Client) -> Result<Debuggee, Error> {
        let (debuggee, warnings) = Debuggee::open(arguments, interrupt).map_err(|cause| {
            if let Unusable::Invalid(source, diagnostics) = &cause {
                client.output(Category::Stderr, &render_all(source, diagnostics, Colouring::Plain).join("\n"));
                // The client may end the session as soon as it has the response.
                client.release_events();
            }
            Error::new(Kind::Launch, cause.to_string())
        })?;
        if let Some(Err(unfit)) = debuggee.debugger.supplied_input() {
            return Err(Error::new(Kind::Launch, format!("`inputs`: {unfit}")));
        }
        let algorithm = debuggee.debugger.algorithm();
        client.say(warnings.iter().map(|warning| format!("warning: {warning}")));
        client.say(render_all(
            &algorithm.source,
            &algorithm.loud_warnings().cloned().collect::<Vec<_>>(),
            Colouring::Plain,
        ));
        Ok(debuggee)
    }

    /// One that records nothing, to try breakpoints on before `launch` has said what is to be debugged.
    pub fn on_trial(path: &Path) -> Option<Debuggee> {
        let arguments =
            Launch { program: path.to_str()?.into(), record: Some(Record::Wanted(false)), ..Launch::default() };
        Debuggee::open(arguments, &Interrupt::default()).ok().map(|(debuggee, _)| debuggee)
    }

    fn open(arguments: Launch, interrupt: &Interrupt) -> Result<(Debuggee, Vec<Warning>), Unusable> {
        let destination = match arguments.record {
            None | Some(Record::Wanted(true)) => Destination::Default,
            Some(Record::Wanted(false)) => Destination::Nowhere,
            Some(Record::File(path)) => Destination::File(path),
        };
        let overrides: Vec<Override> =
            arguments.constants.into_iter().map(|(name, value)| Override { name, value }).collect();
        let (opened, recorder) =
            File::read(&read_path(&arguments.program))?.open(&overrides, destination, interrupt)?;
        let mut debugger = Debugger::new(opened.session, recorder, Settings { seed: arguments.seed, max_states: None });
        debugger.set_narration(Narration::StopsOnly);
        debugger.supply_inputs(arguments.inputs);
        if arguments.auto || arguments.no_debug {
            debugger.set_after_answer(AfterAnswer::Continue);
        }
        if arguments.no_debug {
            debugger.disarm_breakpoints();
        }
        let debuggee = Debuggee {
            inherited: debugger.breakpoints().map(|each| each.number).collect(),
            document: Document::of(&debugger),
            start: match (arguments.no_debug, arguments.stop_on_entry) {
                (true, _) => Start::WithoutDebugging,
                (false, true) => Start::AtEntry,
                (false, false) => Start::Running,
            },
            transcript: Transcript::new(&mut debugger),
            debugger,
            run: None,
            stop: None,
            containers: vec![],
            console_frame: None,
        };
        Ok((debuggee, opened.warnings))
    }

    /// The number of such a breakpoint, if the session has one. It is the client's from then on.
    pub fn take_inherited(&mut self, kind: &BreakpointKind) -> Option<usize> {
        let twin =
            self.debugger.breakpoints().find(|each| each.kind == *kind && self.inherited.contains(&each.number))?;
        self.inherited.retain(|&number| number != twin.number);
        Some(twin.number)
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }
}
