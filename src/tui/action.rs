//! What a part of the screen is told, and what it may ask for in return. No part sees the others, or the app.

use std::rc::Rc;

use crossterm::event::KeyCode;

use super::message::Said;
use super::protocol::Request;
use super::theme;
use super::view::View;
use crate::algorithm::VertexId;
use crate::debugger::Command;
use crate::interpretation::ProcessId;
use crate::run::StepKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PaneId {
    Next,
    Graph,
    State,
    Run,
    Exchanges,
    Console,
    Stack,
    Processes,
    Source,
    Plot,
}

/// Where typed characters go.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    /// Nowhere: each is a key with a meaning of its own.
    Keys,
    Input,
    Command,
}

/// The view, and the little that one part of the screen needs to know of the others.
pub struct Context {
    pub view: Rc<View>,
    pub focus: PaneId,
    pub typing: Typing,
    pub step_kind: StepKind,
    pub is_playing: bool,
    /// In the graph pane.
    pub selected_vertex: Option<VertexId>,
    /// In the source pane, while that has the focus.
    pub selected_line: Option<usize>,
    /// In the state pane, if the selected row is a field.
    pub selected_field: Option<usize>,
    /// The one that the source and the graph follow: that of the selected row or option, or else the last to move.
    pub process: Option<ProcessId>,
}

impl Context {
    /// The vertex that keys act on: the selected one, else that of the selected frame.
    pub fn vertex(&self) -> VertexId {
        self.selected_vertex.or(self.view.stack.selected_call).unwrap_or(self.current_vertex())
    }

    /// That of the run, or of the process that is followed.
    pub fn current_vertex(&self) -> VertexId {
        self.process.and_then(|process| self.view.roster.vertex(process)).unwrap_or(self.view.vertex)
    }
}

pub enum Action {
    Ask(Request),
    /// Replaces the message.
    Tell(Said),
    TypeInto(Typing),
    /// Gives a key the meaning that it has while nothing is being typed.
    Press(KeyCode),
    Pause,
    /// Brings the source pane back to the definition of `Context::vertex`.
    ShowDefinition,
    /// Opens the source in an editor.
    Edit {
        line: usize,
    },
}

impl Action {
    pub fn run(command: Command) -> Action {
        Action::Ask(Request::Command(command))
    }

    pub fn tell(text: impl AsRef<str>) -> Action {
        Action::Tell(Said::new(text, theme::PLAIN))
    }

    pub fn refuse(text: impl AsRef<str>) -> Action {
        Action::Tell(Said::new(text, theme::BAD))
    }
}
