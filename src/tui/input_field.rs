//! The field in which an input or the answer to a choice is typed, and the verdict on what it holds.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::{Action, Context, Typing};
use super::keys::{Direction, Hint};
use super::line_editor::LineEditor;

use super::protocol::{Answer, Request};
use super::text::span;
use super::view::{Verdict, View};
use super::{motion, theme};
use crate::console::LineKind;
use crate::debugger::{Command, Completion, QUICK_WORK};
use crate::value::{Type, Value};

/// Longer text is checked only when it is given.
const CHECKED_BYTES: usize = 2_000;
/// The field completes as the argument of this command does.
const LEAD: &str = "input ";

#[derive(Default)]
pub struct InputField {
    editor: LineEditor,
    /// On an input. That on the answer to a choice needs the run, so it comes with the view.
    verdict: Option<Verdict>,
    is_for_choice: bool,
    /// Its text has been given, and the debugger has not answered yet.
    is_given: bool,
    /// Why the debugger did not take its text. It stands until the next key.
    refusal: Option<Verdict>,
}

impl InputField {
    /// `None` while the field is empty, or when it would take long to tell.
    pub fn verdict<'a>(&'a self, view: &'a View) -> Option<&'a Verdict> {
        let as_typed = if self.typed_answer().is_empty() { &self.verdict } else { &view.next.verdict };
        self.refusal.as_ref().or(as_typed.as_ref())
    }

    /// Takes the refusal of an answer if it is about an input or the text of the field, to say it in place of the verdict.
    pub fn take_refusal(&mut self, answer: &mut Answer) {
        if std::mem::take(&mut self.is_given) || answer.is_input_unfit {
            self.refusal = answer.refusal.take().map(|said| Verdict::Refused(said.text));
        }
    }

    /// Empty unless it answers a choice.
    pub fn typed_answer(&self) -> &str {
        if self.is_for_choice { self.editor.text() } else { "" }
    }

    /// Which option, or else which earlier input, the arrows have put into the field.
    pub fn recalled(&self) -> Option<usize> {
        self.editor.recalled()
    }

    /// Empties it for the decision of another state.
    pub fn arrive(&mut self, view: &View) {
        self.is_for_choice = view.next.options.are_picks;
        self.editor.clear();
        self.verdict = None;
        self.is_given = false;
        self.refusal = None;
    }

    pub fn type_key(&mut self, key: KeyEvent, view: &View) -> Vec<Action> {
        let is_empty = self.editor.text().is_empty();
        let leave = Action::TypeInto(Typing::Keys);
        self.is_given = key.code == KeyCode::Enter && !(self.is_for_choice && is_empty);
        self.refusal = None;
        let mut actions = vec![];
        match key.code {
            KeyCode::Esc => actions.push(leave),
            KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown if self.is_for_choice => {
                self.editor.clear();
                actions = vec![leave, Action::Press(key.code)];
            }
            KeyCode::Enter if self.is_for_choice && is_empty => actions = vec![leave, Action::Press(key.code)],
            KeyCode::Enter if self.is_for_choice => {
                actions.push(Action::run(Command::Choose(self.editor.text().trim().into())))
            }
            KeyCode::Char(' ') if view.reads_text() => self.editor.insert(" "),
            KeyCode::Tab if self.is_for_choice && !is_empty => {
                actions = self.editor.complete("choose ", &view.vocabulary)
            }
            KeyCode::Enter => actions.push(Action::run(Command::Input(self.editor.submit()))),
            KeyCode::Up => self.recall(Direction::Backwards, view),
            KeyCode::Down => self.recall(Direction::Forwards, view),
            KeyCode::Tab if !is_empty => actions = self.editor.complete(LEAD, &view.vocabulary),
            KeyCode::Tab | KeyCode::BackTab => actions = vec![leave, Action::Press(key.code)],
            // No value starts with these, so in an empty field they keep their meaning.
            KeyCode::Left | KeyCode::F(1) if is_empty => actions.push(Action::Press(key.code)),
            KeyCode::Char(':' | '?' | ']') if self.passes_signs(view) => actions.push(Action::Press(key.code)),
            _ => self.editor.edit(key),
        }
        self.verdict = judge(self.editor.text(), view);
        actions
    }

    pub fn paste(&mut self, text: &str, view: &View) -> Vec<Action> {
        let entered = self.editor.paste(text);
        self.refusal = None;
        self.verdict = judge(self.editor.text(), view);
        match entered {
            Some(pasted) if self.is_for_choice => vec![Action::Ask(Request::Paste(pasted, LineKind::Command))],
            Some(pasted) => vec![Action::Ask(Request::Paste(pasted, LineKind::Input))],
            None => vec![],
        }
    }

    pub fn set(&mut self, text: &str, view: &View) {
        self.editor.set(text);
        self.refusal = None;
        self.verdict = judge(text, view);
    }

    fn recall(&mut self, direction: Direction, view: &View) {
        let values: Vec<String> = view.next.options.offers.iter().map(|option| option.name.clone()).collect();
        if values.is_empty() {
            self.editor.recall_history(direction);
        } else {
            self.editor.recall(&values, direction);
        }
    }

    /// Whether the field is empty, and no value of its type can start with a sign such as `?`.
    fn passes_signs(&self, view: &View) -> bool {
        self.editor.text().is_empty() && !view.next.input_type.as_ref().is_some_and(takes_bare_text)
    }

    /// The whole key bar, while the field takes the keys.
    pub fn hints(&self, view: &View) -> Vec<Hint> {
        let mut hints =
            vec![Hint::key("Enter", if self.is_for_choice { "choose" } else { "give the input" }, KeyCode::Enter)];
        if !view.next.options.is_empty() {
            hints.push(Hint::inert("↑↓", "pick a value"));
        }
        if view.position.step > 0 && self.editor.text().is_empty() {
            hints.push(motion::BACK_HINT);
        }
        hints.push(Hint::key("Esc", "leave it", KeyCode::Esc));
        if self.passes_signs(view) {
            hints.push(Hint::letter("?", "help"));
        }
        hints
    }

    /// Returns where the cursor is, if the field takes the keys.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect, context: &Context) -> Option<Position> {
        let is_typing = context.typing == Typing::Input;
        let next = &context.view.next;
        let hint = match (&next.recorded, &next.input_type) {
            _ if !self.editor.text().is_empty() => String::new(),
            (Some(recorded), _) if !is_typing => format!("{} ◆ recorded", recorded.text),
            (_, None) if next.options.are_numbered => "type a number or a name".into(),
            (_, None) => "type a value".into(),
            (None, _) if !is_typing => "press i to type".into(),
            _ if context.view.reads_text() => "any line".into(),
            (_, Some(ty)) if ty.cardinality() == Some(1) => "press Enter".into(),
            (_, Some(ty)) => format!("such as {}", ty.example().brief(ty, 60)),
        };
        let prompt = if self.is_for_choice { "pick » " } else { "input » " };
        self.editor.draw(buffer, area, span(prompt, theme::PENDING), hint).filter(|_| is_typing)
    }
}

/// Whether a value may be typed as a string without quotes, or start with one.
fn takes_bare_text(ty: &Type) -> bool {
    match ty {
        Type::Str => true,
        Type::Tuple(product) => product.parts.iter().any(takes_bare_text),
        Type::List(element) | Type::Set(element) => takes_bare_text(element),
        Type::Map(entry) => takes_bare_text(&entry.key) || takes_bare_text(&entry.value),
        // A payload comes after the name of its variant.
        Type::Enum(_) => false,
        Type::Int(_) | Type::Real | Type::Bool | Type::Braces | Type::Hole => false,
    }
}

/// Evaluates on the drawing thread, so that the verdict is in the key's own frame. `QUICK_WORK` bounds the work.
fn judge(typed: &str, view: &View) -> Option<Verdict> {
    if typed.is_empty() || typed.len() > CHECKED_BYTES {
        return None;
    }
    let ty = view.next.input_type.as_ref()?;
    if view.reads_text() {
        return Some(Verdict::Taken(Value::string(typed).brief(ty, 80)));
    }
    Some(match view.algorithm().interpretation.try_input(ty, typed, QUICK_WORK)? {
        Ok(value) => Verdict::Taken(value.brief(ty, 80)),
        Err(cause) => Verdict::Refused(advice(typed, view).unwrap_or_else(|| cause.one_line())),
    })
}

/// For text that is more likely unfinished, or meant as a key, than wrong.
fn advice(typed: &str, view: &View) -> Option<String> {
    if typed.len() == 1 && typed.starts_with(char::is_alphabetic) {
        return Some(format!("not a value yet; to use `{typed}` as a key, press Esc first"));
    }
    let Completion { start, words } = view.vocabulary.complete(&format!("{LEAD}{typed}"));
    let is_unfinished = start == LEAD.len() && !words.is_empty() && !words.iter().any(|word| word == typed);
    is_unfinished.then(|| format!("not a value yet; Tab completes {}", words.join(", ")))
}
