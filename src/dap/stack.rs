//! Processes as threads, and their frames. A file without processes has one thread.
//!
//! The `id` of a frame is made of its thread and its number, so nothing is kept for it.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adapter::Session;
use super::client::{Answer, Error, Kind};
use crate::algorithm::VertexId;
use crate::debugger::{CallStack, Debugger, Selection};
use crate::interpretation::ProcessId;
use crate::run::Stage;

/// In one response. The client learns from `totalFrames` that there are more.
const MOST_FRAMES: usize = 10_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackTrace {
    thread_id: i64,
    #[serde(default)]
    start_frame: usize,
    #[serde(default)]
    levels: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    #[serde(default)]
    source_reference: u32,
}

pub fn thread_of(process: Option<ProcessId>) -> i64 {
    process.map_or(0, ProcessId::index) as i64 + 1
}

fn thread_count(debugger: &Debugger) -> i64 {
    debugger.stepper().algorithm.processes().len().max(1) as i64
}

/// `None` in a file without processes, and in a state without data.
pub fn process_of(thread_id: i64, debugger: &Debugger) -> Result<Option<ProcessId>, Error> {
    if !(1..=thread_count(debugger)).contains(&thread_id) {
        return Err(Error::new(Kind::Arguments, format!("there is no thread {thread_id}")));
    }
    Ok(debugger.selected_process().map(|_| ProcessId::from(thread_id as usize - 1)))
}

pub fn frame_of(id: i64, debugger: &Debugger) -> Result<Selection, Error> {
    let unknown = || Error::new(Kind::Arguments, format!("there is no frame {id}"));
    let index = Some(id).filter(|&id| id > 0).ok_or_else(unknown)? - 1;
    let process = process_of(index % thread_count(debugger) + 1, debugger)?;
    let frame = (index / thread_count(debugger)) as usize;
    let count = CallStack::of(debugger.stepper(), process).count();
    if frame < count.max(1) { Ok(Selection { process, frame }) } else { Err(unknown()) }
}

/// The name and the vertex of the one frame that stands for a graph, an ended process or a state without data.
fn stand_in(process: Option<ProcessId>, debugger: &Debugger) -> (String, VertexId) {
    let stepper = debugger.stepper();
    let control = stepper.control_of(process);
    let name = match (stepper.stage(), process) {
        (_, Some(process)) => format!("{} has ended", stepper.algorithm.process_name(process)),
        (Stage::Start, None) => "before the first input".into(),
        (Stage::Final { .. }, None) => "the run has ended".into(),
        (Stage::Initial { .. } | Stage::Internal | Stage::Interaction { .. }, None) => {
            control.name(&stepper.algorithm).into()
        }
    };
    (name, control.current_vertex())
}

impl Session<'_> {
    pub fn threads(&self) -> Json {
        let algorithm = self.debuggee.debugger.algorithm();
        let thread = |process: Option<ProcessId>| {
            let name = process.map_or(&*algorithm.name, |process| algorithm.process_name(process));
            json!({ "id": thread_of(process), "name": name })
        };
        let threads: Vec<Json> = algorithm.processes().map(Some).map(thread).collect();
        json!({ "threads": if threads.is_empty() { vec![thread(None)] } else { threads } })
    }

    pub fn source(&self, Source { source_reference }: Source) -> Answer {
        if self.debuggee.document.has_replaced(source_reference) {
            return Err(Error::new(Kind::Refused, "this text has been replaced by `reload`"));
        }
        Ok(json!({ "content": self.debuggee.document.text() }))
    }

    pub fn stack_trace(&self, StackTrace { thread_id, start_frame, levels }: StackTrace) -> Answer {
        let debugger = &self.debuggee.debugger;
        let document = &self.debuggee.document;
        let conventions = &self.client.conventions;
        let algorithm = debugger.algorithm();
        let process = process_of(thread_id, debugger)?;
        let describe = |number: usize, name: &str, vertex: VertexId| {
            json!({
                "id": number as i64 * thread_count(debugger) + thread_id,
                "name": name,
                "source": document.describe(conventions),
                "line": conventions.line(document.line(vertex)),
                "column": conventions.column(document.indent(vertex)),
            })
        };
        let stack = CallStack::of(debugger.stepper(), process);
        let most = if levels == 0 { MOST_FRAMES } else { levels.min(MOST_FRAMES) };
        let wanted = stack.frames(|number| number >= start_frame).take(most);
        let name = |vertex| algorithm.procedure_name(vertex).expect("a frame is of a program");
        let mut frames: Vec<Json> =
            wanted.map(|frame| describe(frame.number, name(frame.vertex()), frame.vertex())).collect();
        if stack.count() == 0 && start_frame == 0 {
            let (name, vertex) = stand_in(process, debugger);
            frames.push(describe(0, &name, vertex));
        }
        Ok(json!({ "stackFrames": frames, "totalFrames": stack.count().max(1) }))
    }
}
