//! What the screen asks of the worker, and what it gets back.

use super::message::Said;
use super::popup::Popup;
use super::view::{Foresight, View, Window};
use crate::console::{LineKind, Pasted};
use crate::debugger::{Command, Lookahead};
use crate::picture::Subject;
use crate::run::Step;
use crate::timeline::Position;

/// Each is answered by one `Update::Done`, except `Show`.
pub enum Request {
    Command(Command),
    /// As typed after `:`.
    Line(String),
    /// With at least one line end.
    Paste(Pasted, LineKind),
    Visit(Position),
    /// One frame of playing forwards, of at most this many steps.
    Play(Step),
    BackComputationalStep,
    /// A whole value, for a popup.
    Open(Subject),
    /// All that has been printed, for a popup.
    OpenConsole,
    /// Answered by an `Update::View`, which the next key does not wait for.
    Show(Window),
}

pub enum Update {
    Done {
        answer: Box<Answer>,
        view: Box<View>,
    },
    /// A fuller view of the same position, or one for another window.
    View(Box<View>),
    /// What one option at a position can lead to.
    Outcome {
        position: Position,
        kind: Lookahead,
        option: usize,
        foresight: Foresight,
    },
}

/// What came of a request, apart from the new view.
#[derive(Default)]
pub struct Answer {
    /// The result: a message if it is short, else a popup.
    pub lines: Vec<Said>,
    /// Why nothing was done.
    pub refusal: Option<Said>,
    /// The refusal is of a value that is no input here.
    pub is_input_unfit: bool,
    pub notices: Vec<Said>,
    /// Something happened that the user should read, such as a breakpoint hit, so playing pauses.
    pub is_eventful: bool,
    /// After a reload, the diagnostics of a source that was refused; empty if it was taken.
    pub problems: Option<Vec<ProblemLine>>,
    pub popup: Option<Popup>,
    pub draft: Option<Draft>,
    pub quits: bool,
}

impl Answer {
    /// Makes this the answer to a later request too.
    pub fn add(&mut self, later: Answer) {
        let Answer { lines, refusal, is_input_unfit, notices, is_eventful, problems, popup, draft, quits } = later;
        self.lines.extend(lines);
        self.refusal = refusal.or(self.refusal.take());
        self.is_input_unfit |= is_input_unfit;
        self.notices.extend(notices);
        self.is_eventful |= is_eventful;
        self.problems = problems.or(self.problems.take());
        self.popup = popup.or(self.popup.take());
        self.draft = draft.or(self.draft.take());
        self.quits |= quits;
    }
}

/// A pasted line for the user to finish or to correct.
pub struct Draft {
    pub kind: LineKind,
    pub text: String,
}

/// A line of a rendered diagnostic.
pub enum ProblemLine {
    /// The message, which may be wrapped.
    Headline(String),
    /// Source and underlining, whose columns must stay as they are.
    Detail(String),
}
