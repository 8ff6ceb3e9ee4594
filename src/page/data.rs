//! All that the script is given. `web/data.js` has the same types.

use base64::Engine;
use indexmap::IndexSet;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::Selection;
use super::frame::{Frame, FrameReader};
use crate::algorithm::Algorithm;
use crate::debugger::{Course, Debugger};
use crate::diagram::export::{Shapes, shapes};
use crate::diagram::{Diagram, Form};
use crate::interpretation::Halt;
use crate::picture::{self, Role};
use crate::run::Step;

use crate::timeline::Position;
use crate::value::escape_controls;
use crate::words::lanes;

const COMPRESSION_LEVEL: u8 = 8;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Run {
    /// `None` if it is too large.
    pub chart: Option<Shapes>,
    pub branches: Vec<Branch>,
    pub first_branch: usize,
    pub processes: Vec<Process>,
    pub wide: Extent,
    pub narrow: Extent,
    pub lines: Vec<Vec<Span>>,
    pub frames: Vec<Frame>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Branch {
    parent: Option<usize>,
    fork_step: Step,
    last_step: Step,
    first_frame: usize,
    frame_count: usize,
    repeat: Option<Repeat>,
}

/// The loop of a counterexample.
#[derive(Serialize)]
struct Repeat {
    from: Step,
    to: Step,
    text: String,
}

#[derive(Serialize)]
pub struct Process {
    name: String,
    marker: String,
}

/// In cells: what the largest of the pictures needs.
#[derive(Serialize)]
pub struct Extent {
    columns: usize,
    rows: usize,
}

/// Unless it is one word, each of its letters is one cell wide.
#[derive(PartialEq, Eq, Hash)]
pub struct Span {
    role: &'static str,
    pub text: String,
    cells: usize,
}

/// Most of a page is spans, so they have no keys.
impl Serialize for Span {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.role, &self.text, self.cells).serialize(serializer)
    }
}

/// A line is kept once, however many frames have it.
#[derive(Default)]
pub struct Lines(IndexSet<Vec<Span>>);

pub type LineId = usize;

impl Lines {
    pub fn add(&mut self, line: &picture::Line) -> LineId {
        let mut spans = vec![];
        for span in &line.spans {
            let role = class(span.role);
            let piece = |text: &str| Span { role, text: text.into(), cells: text.width() };
            if span.text.chars().all(|letter| letter.encode_utf8(&mut [0; 4]).width() == 1) {
                spans.push(piece(&span.text));
            } else {
                spans.extend(words_and_gaps(&span.text).map(piece));
            }
        }
        while spans.pop_if(|span| span.text.trim().is_empty()).is_some() {}
        self.0.insert_full(spans).0
    }

    /// One that is not drawn on cells.
    pub fn add_text(&mut self, text: String) -> LineId {
        self.0.insert_full(vec![Span { role: class(Role::Plain), text, cells: 0 }]).0
    }

    fn extent<'a>(&self, pictures: impl Iterator<Item = &'a Vec<LineId>> + Clone) -> Extent {
        let columns = |&line: &LineId| self.0[line].iter().map(|span| span.cells).sum();
        Extent {
            columns: pictures.clone().flatten().map(columns).fold(1, usize::max),
            rows: pictures.map(Vec::len).fold(1, usize::max),
        }
    }
}

/// Borders and bars count as gaps.
fn words_and_gaps(mut text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |letter: char| letter == ' ' || ('─'..='█').contains(&letter);
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let (piece, rest) = text.split_at(text.find(|letter| is_gap(letter) != is_gap(first)).unwrap_or(text.len()));
        text = rest;
        Some(piece)
    })
}

fn class(role: Role) -> &'static str {
    match role {
        Role::Plain => "",
        Role::Name => "name",
        Role::Written => "written",
        Role::Read => "read",
        Role::Aside => "aside",
        Role::Frame => "frame",
        Role::Bar => "bar",
        Role::WrittenBar => "written-bar",
        Role::ReadBar => "read-bar",
        Role::Marker => "marker",
        Role::Answer => "answer",
        Role::Bad => "bad",
        Role::Past => "past",
    }
}

impl Run {
    /// `opening` is the branch to start on, if the page has it.
    pub fn read(mut reader: FrameReader, selection: &Selection, opening: usize) -> Result<Run, Halt> {
        let frames: Vec<Frame> = selection.positions().map(|at| reader.frame(at)).collect::<Result<_, _>>()?;
        let FrameReader { debugger, lines, .. } = reader;
        let algorithm = debugger.algorithm();
        let count = selection.own_steps.len();
        let first_branch = std::iter::once(opening).chain(0..count).find(|&branch| selection.shows(branch));
        Ok(Run {
            chart: chart(&algorithm),
            branches: (0..count).map(|index| branch(index, selection, debugger)).collect(),
            first_branch: first_branch.expect("a selection has a state"),
            processes: processes(&algorithm),
            wide: lines.extent(frames.iter().map(|frame| &frame.wide)),
            narrow: lines.extent(frames.iter().map(|frame| &frame.narrow)),
            lines: lines.0.into_iter().collect(),
            frames,
        })
    }

    /// Deflating leaves of a frame little more than how it differs from those before. Base64 has no character that
    /// means anything in HTML.
    pub fn packed(&self) -> String {
        let json = serde_json::to_vec(self).expect("all keys are strings");
        base64::prelude::BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&json, COMPRESSION_LEVEL))
    }
}

fn chart(algorithm: &Algorithm) -> Option<Shapes> {
    /// A larger one could not be read in a pane.
    const MOST_VERTICES: usize = 2_000;

    let diagram = (algorithm.graph.len() <= MOST_VERTICES).then(|| Diagram::lay_out(algorithm, Form::Boxes).ok())??;
    Some(shapes(&diagram))
}

fn branch(index: usize, selection: &Selection, debugger: &mut Debugger) -> Branch {
    let repeat = repeat(index, debugger);
    let branch = &debugger.timeline().tree().branches[index];
    Branch {
        parent: branch.parent,
        fork_step: branch.fork.step,
        last_step: branch.end.step,
        first_frame: selection.first_frame(index),
        frame_count: selection.own_steps[index].clone().count(),
        repeat,
    }
}

/// `None` unless the branch goes round the loop of a counterexample.
fn repeat(branch: usize, debugger: &mut Debugger) -> Option<Repeat> {
    let property = debugger.lasso()?.property;
    debugger.visit(Position { branch, step: 0 });
    let Course { start, length, left_at } = debugger.course()?;
    let to = start + length;
    let what = match length {
        0 => "This state counts as lasting".into(),
        1 => format!("Step {to} can repeat"),
        _ => format!("Steps {} to {to} can repeat", start + 1),
    };
    let text =
        format!("{what} for ever, which breaks the property {}.", debugger.algorithm().properties[property].name);
    let goes_round = left_at.is_none_or(|step| step > to) && debugger.timeline().end_of(branch).step >= to;
    goes_round.then_some(Repeat { from: start, to, text })
}

fn processes(algorithm: &Algorithm) -> Vec<Process> {
    let named = algorithm.processes().zip(lanes::markers(algorithm));
    named.map(|(process, marker)| Process { name: escape_controls(algorithm.process_name(process)), marker }).collect()
}
