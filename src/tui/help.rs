//! The help: every binding of the screen's parts in the order in which it is explained, the mouse, and the commands.

use crossterm::event::KeyCode::{self, Char, Esc, F};
use ratatui::text::Line;

use super::keys::Binding;
use super::panes::{self, graph, next, plot, run, source, stack, state};
use super::popup::Popup;
use super::text::{padded, span};
use super::{command_line, motion, play, story, theme};
use crate::debugger::Verb;

// The keys of the screen as a whole.
pub const CANCEL: Binding = Binding::new(&[Esc], "Esc", "stop long work, pause, or close");
pub const HELP: Binding = Binding::new(&[Char('?'), F(1)], "?", "show this help").even_while_busy();
pub const QUIT: Binding = Binding::new(&[Char('q')], "q", "quit").even_while_busy();

struct Section {
    heading: &'static str,
    bindings: &'static [Binding],
}

const SECTIONS: &[Section] = &[
    Section {
        heading: "Running",
        bindings: &[
            motion::STEP,
            motion::NEXT,
            motion::CONTINUE,
            motion::OVER,
            motion::FINISH,
            story::ROUND,
            next::CHOOSE,
            motion::RANDOM,
            next::TYPE,
            motion::AUTO,
            play::PLAY,
            play::SPEED,
        ],
    },
    Section {
        heading: "Going back",
        bindings: &[
            motion::BACK,
            motion::REVERSE_CONTINUE,
            motion::REVERSE_OVER,
            motion::REVERSE_FINISH,
            motion::FIRST,
            motion::LAST,
            motion::RESTART,
            motion::BRANCH,
            motion::NOTE,
            state::WHY,
        ],
    },
    Section {
        heading: "Looking",
        bindings: &[
            panes::FOCUS,
            panes::MOVE,
            panes::PAGE,
            panes::SELECT,
            panes::ZOOM,
            graph::PAN,
            graph::BODIES,
            graph::COMPACT,
            run::STEP_KIND,
            plot::PLOT,
            state::OPEN,
            state::FOLD,
            state::PIN,
            stack::FRAME,
            stack::TREE,
            next::LOOK_AHEAD,
            next::ODDS,
            story::EXTENT,
        ],
    },
    Section {
        heading: "The rest",
        bindings: &[graph::BREAK, command_line::WRITE, source::EDIT, command_line::OPEN, CANCEL, HELP, QUIT],
    },
];

const KEY_WIDTH: usize = 10;
const COMMAND_WIDTH: usize = 21;

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    SECTIONS.iter().flat_map(|section| section.bindings)
}

pub fn acts_while_busy(code: KeyCode) -> bool {
    bindings().any(|binding| binding.has(code) && binding.acts_while_busy)
}

pub fn popup() -> Popup {
    let heading = |text: &str| Line::from(span(text, theme::BOLD));
    let entry = |name: &str, width: usize, summary: &str| {
        Line::from(vec![span(format!("  {} ", padded(name, width)), theme::CURRENT), span(summary, theme::PLAIN)])
    };
    let mut lines = vec![];
    for section in SECTIONS {
        lines.push(heading(section.heading));
        lines.extend(section.bindings.iter().map(|binding| entry(binding.shown, KEY_WIDTH, binding.summary)));
    }
    lines.push(heading("The mouse"));
    lines.push(entry(
        "click",
        KEY_WIDTH,
        "take a choice, go to a step or a frame, set a breakpoint on a vertex or a line",
    ));
    lines.push(entry("wheel drag", KEY_WIDTH, "scroll a pane, move the graph"));
    lines.push(heading("Commands, after :"));
    lines.extend(Verb::all().map(|verb| entry(&verb.form(), COMMAND_WIDTH, verb.summary)));
    Popup::of_lines("Help", lines)
}
