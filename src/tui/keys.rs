//! The keys, each declared once. The handler, the key bar and the help all read this table.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};

use super::app::{App, Typing};
use super::layout::Pane;
use crate::run::Need;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Step,
    Back,
    Next,
    Continue,
    ReverseContinue,
    Choose,
    Random,
    Type,
    Auto,
    First,
    Last,
    Restart,
    Branch,
    ToNote,
    Play,
    Speed,
    Break,
    Why,
    Write,
    Focus,
    Move,
    Page,
    Select,
    Pan,
    Zoom,
    Bodies,
    Compact,
    Computational,
    Plot,
    Open,
    LookAhead,
    Edit,
    CommandLine,
    Help,
    Cancel,
    Quit,
}

/// An action, its keys, how they are written, and what it does. Of two keys, the first goes backwards.
pub struct Binding(pub Action, pub &'static [KeyCode], pub &'static str, pub &'static str);

const DIGITS: [KeyCode; 9] =
    [Char('1'), Char('2'), Char('3'), Char('4'), Char('5'), Char('6'), Char('7'), Char('8'), Char('9')];

pub const GROUPS: &[(&str, &[Binding])] = &[
    (
        "Running",
        &[
            Binding(Action::Step, &[Char(' '), Right, Char('s')], "space →", "make a step"),
            Binding(Action::Next, &[Char('n')], "n", "make a computational step"),
            Binding(Action::Continue, &[Char('c')], "c", "continue until something stops the run"),
            Binding(Action::Choose, &DIGITS, "1-9", "choose; at an input, start typing it"),
            Binding(Action::Random, &[Char('r')], "r", "make a step, choosing at random"),
            Binding(Action::Type, &[Char('i')], "i", "type the input; Enter gives it, Esc leaves it"),
            Binding(Action::Auto, &[Char('a')], "a", "continue after every answer, or not"),
            Binding(Action::Play, &[Char('P'), Char('p')], "P p", "play backwards or forwards, or pause"),
            Binding(Action::Speed, &[Char('-'), Char('+'), Char('=')], "- +", "play slower or faster"),
        ],
    ),
    (
        "Going back",
        &[
            Binding(Action::Back, &[Left, KeyCode::Backspace], "←", "go back a step; nothing is erased"),
            Binding(Action::ReverseContinue, &[Char('C')], "C", "go back to the previous breakpoint hit"),
            Binding(Action::First, &[Home], "Home", "go to step 0"),
            Binding(Action::Last, &[End], "End", "go to the end of this branch"),
            Binding(Action::Restart, &[Char('R')], "R", "restart, before the first input"),
            Binding(Action::Branch, &[Char('['), Char(']')], "[ ]", "switch to the previous or next branch"),
            Binding(Action::ToNote, &[Char(','), Char('.')], ", .", "go to the previous or next note"),
            Binding(Action::Why, &[Char('w')], "w", "go to where the selected field last changed"),
        ],
    ),
    (
        "Looking",
        &[
            Binding(Action::Focus, &[BackTab, Tab], "Tab", "move to the next pane"),
            Binding(Action::Move, &[Up, Down], "↑ ↓", "select or scroll in that pane"),
            Binding(Action::Page, &[PageUp, PageDown], "PgUp PgDn", "the same, by pages"),
            Binding(Action::Select, &[Enter], "Enter", "take the selected choice, or open the value"),
            Binding(Action::Zoom, &[Char('z')], "z", "let the pane fill the screen, or not"),
            Binding(Action::Pan, &[Char('h'), Char('j'), Char('k'), Char('l')], "h j k l", "move the graph"),
            Binding(Action::Bodies, &[Char('v')], "v", "show each symbol's body in its box, or not"),
            Binding(Action::Compact, &[Char('g')], "g", "draw the graph compactly, or not"),
            Binding(Action::Computational, &[Char('t')], "t", "count algorithmic or computational steps"),
            Binding(Action::Plot, &[Char('x')], "x", "plot a numeric field, then the next, then none"),
            Binding(Action::Open, &[Char('o')], "o", "open the output or the selected value"),
            Binding(Action::LookAhead, &[Char('L')], "L", "show what each choice can lead to, or not"),
        ],
    ),
    (
        "The rest",
        &[
            Binding(Action::Break, &[Char('b')], "b", "set or remove a breakpoint at the vertex"),
            Binding(Action::Write, &[Char('m'), Char('N')], "m N", "write a mark or a note"),
            Binding(Action::Edit, &[Char('e')], "e", "edit the current symbol in $EDITOR"),
            Binding(Action::CommandLine, &[Char(':')], ":", "type a command; Tab completes it"),
            Binding(Action::Cancel, &[Esc], "Esc", "stop long work, pause, or close"),
            Binding(Action::Help, &[Char('?'), KeyCode::F(1)], "?", "show this help"),
            Binding(Action::Quit, &[Char('q')], "q", "quit"),
        ],
    ),
];

/// The action of a key, and which of its keys this is.
pub fn action(code: KeyCode) -> Option<(Action, usize)> {
    GROUPS
        .iter()
        .flat_map(|group| group.1)
        .find_map(|binding| Some((binding.0, binding.1.iter().position(|&key| key == code)?)))
}

impl App {
    /// The keys that apply now, the most useful first: as written, what each does, and what a click on it presses.
    pub fn key_bar(&self) -> Vec<(&'static str, &'static str, Option<KeyCode>)> {
        let (view, key) = (&self.view, |shown: &'static str, label| (shown, label, shown.chars().next().map(Char)));
        let (enter, escape, arrows) =
            (|label| ("Enter", label, Some(Enter)), |label| ("Esc", label, Some(Esc)), |label| ("↑↓", label, None));
        let goes_on = view.need != Need::Ended && view.next.fault.is_none() && !self.is_open();
        let (has_past, is_playing) = (view.position.step > 0, self.player.direction != 0);
        let all = match self.typing {
            _ if self.busy.is_some() => {
                vec![(true, escape("stop")), (true, key("?", "help")), (true, key("q", "quit"))]
            }
            _ if self.popup.is_some() => vec![
                (true, arrows("scroll")),
                (true, ("←→", "sideways", None)),
                (true, ("PgUp PgDn", "page", None)),
                (true, escape("close")),
            ],
            Typing::Command => vec![(true, enter("run")), (true, escape("cancel"))],
            Typing::Input => vec![
                (true, enter("give the input")),
                (!view.next.options.is_empty(), arrows("pick a value")),
                (has_past && self.input.text.value().is_empty(), ("←", "back", Some(Left))),
                (true, escape("leave it")),
                (self.passes_signs(), key("?", "help")),
            ],
            Typing::Keys => vec![
                (self.to_note(1).is_some(), key(".", "next note")),
                (is_playing, key("p", "pause")),
                (is_playing, ("- +", "speed", None)),
                (goes_on, ("space", "step", Some(Char(' ')))),
                (view.need == Need::Choice && view.next.fault.is_none(), ("1-9", "choose", None)),
                (self.is_input_pending(), key("i", if self.is_open() { "input" } else { "other input" })),
                (has_past, ("←", "back", Some(Left))),
                (view.need == Need::Ended, ("Home", "step 0", Some(Home))),
                (view.need == Need::Ended, key("R", "restart")),
                (goes_on, key("c", "continue")),
                (self.focus == Pane::State, enter("open")),
                (self.focus == Pane::State, key("x", "plot")),
                (self.focus == Pane::State, key("w", "why")),
                (self.focus == Pane::Graph, arrows("vertex")),
                (self.focus == Pane::Run, arrows("go there")),
                (view.need == Need::Choice && self.is_open(), key("r", "random")),
                (true, key("b", "break")),
                (true, key(":", "command")),
                (goes_on && !is_playing, key("p", "play")),
                (view.branches.len() > 1, ("[ ]", "branch", Some(Char(']')))),
                (true, ("Tab", "pane", Some(Tab))),
                (true, key("z", "zoom")),
                (true, key("v", "bodies")),
                (true, key("e", "edit")),
                (true, key("?", "help")),
                (true, key("q", "quit")),
            ],
        };
        all.into_iter().filter(|each| each.0).map(|each| each.1).collect()
    }
}
