//! A `Command` in, a `Reply` of plain data out. The REPL, the TUI's keys and its `:` line all end here.
//! Knows nothing of terminals or of wording, and reaches files only through `load` and `session`.
//!
//! A command that is refused changes nothing, and a command's records are in the session file before it returns.

mod arrival;
mod breakpoints;
mod call_log;
mod call_tree;
mod calls;
mod command;
mod complete;
mod errand;
mod frames;
mod guide;
mod inspect;
mod lasso;
mod local_watch;
mod lookahead;
mod motion;
mod moved_lines;
mod odds;
mod processes;
mod reload;
mod remarks;
mod reply;
mod reverse;
mod route;
mod rows;
mod scene;
mod scope;
#[cfg(test)]
pub mod tests;
mod text;
mod verbs;

pub use breakpoints::{Breakpoint, BreakpointKind, Hit, Sighting};
pub use call_tree::{CallRow, CallTree};
pub use command::{AfterAnswer, Command, CommandError};
pub use complete::{Completion, Hint, Vocabulary};
pub use errand::{Errand, Pursuit, Reach};
pub use frames::{CallStack, Frame, Selection, StackRow};
pub use inspect::{Displayed, Exchange, GraphMarks, NoValue, TypedValue};
pub use lasso::{Course, Lasso, Phase};
pub use lookahead::{Forecast, LISTED_CHOICES, LISTED_INPUTS, listed_answers};
pub use odds::{Lookahead, odds_after};
pub use processes::{Move, Offer, Peers, ProcessRow, idle_processes};
pub use remarks::{Annotation, AnnotationKind, BreakpointSite};
pub use reply::{Event, Notice, Obstacle, Refusal, Reply, StateSummary};
pub use route::{Listed, list_run};
pub use rows::{BranchRow, DataChange, Row, Sibling, Test};
pub use scene::{Needs, Shown};
pub use text::{PrintedText, TextSeen};
pub use verbs::{GROUPS, Verb};

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::picture::Prominence;
use crate::run::{Step, Stepper};
use crate::session::{Flush, Recorder, Recording, Remark, Session};
use crate::timeline::{Position, Timeline};
use arrival::{Here, Stride};
use breakpoints::Armed;
use errand::Supply;
use remarks::Display;

/// Work that takes about a millisecond.
pub const QUICK_WORK: u64 = 100_000;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// For random choices. Without one, a seed is drawn, and told at its first use.
    pub seed: Option<u64>,
    /// For each search of `outcomes` and `find`.
    pub max_states: Option<usize>,
}

/// How much a reply says about where a motion arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Narration {
    /// The outputs passed, what changed and what is pending.
    Full,
    /// Only why it stopped, for a front end that reads the state itself.
    StopsOnly,
}

pub struct Debugger {
    session: Session,
    recorder: Recorder,
    settings: Settings,
    narration: Narration,
    after_answer: AfterAnswer,
    breakpoints: Vec<Armed>,
    displays: Vec<Display>,
    lasso: Option<Arc<Lasso>>,
    /// What has been folded or pinned, by name. It is no part of the session.
    prominences: HashMap<String, Prominence>,
    /// `None` until a scene is asked for.
    before: Option<scene::Before>,
    supply: Option<Arc<Supply>>,
    seed: u64,
    user_knows_seed: bool,
    /// What an empty line repeats.
    last_motion: Option<Command>,
    /// Between commands it is about the timeline's position.
    here: Here,
    /// The last command was interrupted, so the symbol here may be the slow one.
    was_interrupted: bool,
    /// What the command in hand has said so far.
    reply: Reply,
}

impl Debugger {
    /// Notices about the session come with the first reply, which `opening` gives at once.
    pub fn new(mut session: Session, recorder: Recorder, settings: Settings) -> Debugger {
        session.timeline.skip_only_input();
        let mut debugger = Debugger {
            here: Here::of(&mut session.timeline, u64::MAX),
            session,
            recorder,
            settings,
            narration: Narration::Full,
            after_answer: AfterAnswer::Step,
            breakpoints: vec![],
            displays: vec![],
            lasso: None,
            prominences: HashMap::new(),
            before: None,
            supply: None,
            seed: settings.seed.unwrap_or_else(crate::seed::fresh_seed),
            user_knows_seed: settings.seed.is_some(),
            last_motion: None,
            was_interrupted: false,
            reply: Reply::default(),
        };
        debugger.restore_remarks();
        debugger.restore_lasso();
        debugger
    }

    pub fn set_narration(&mut self, narration: Narration) {
        self.narration = narration;
    }

    pub fn set_after_answer(&mut self, after_answer: AfterAnswer) {
        self.after_answer = after_answer;
    }

    pub fn after_answer(&self) -> AfterAnswer {
        self.after_answer
    }

    pub fn timeline(&self) -> &Timeline {
        &self.session.timeline
    }

    pub fn algorithm(&self) -> Arc<Algorithm> {
        self.timeline().algorithm().clone()
    }

    pub fn stepper(&self) -> &Stepper {
        self.timeline().stepper()
    }

    fn stepper_mut(&mut self) -> &mut Stepper {
        &mut self.session.timeline.cursor.stepper
    }

    /// Raising it cuts the command in hand short. The front end clears it before the next.
    pub fn interrupt(&self) -> Interrupt {
        self.stepper().machine.interrupt.clone()
    }

    pub fn recording(&self) -> Recording {
        self.recorder.recording()
    }

    /// The file that `reload` reads.
    pub fn source_path(&self) -> Option<&Path> {
        self.session.source_path.as_deref()
    }

    /// If so, the first input is given unasked, and there is no state before step 0 to go back to.
    fn has_only_one_input(&self) -> bool {
        self.timeline().algorithm().interpretation.given_input().is_some()
    }

    /// Calls `look`, with all evaluation in it held to an amount of work.
    pub fn with_work_limit<T>(&mut self, work: u64, look: impl FnOnce(&mut Debugger) -> T) -> T {
        let before = self.stepper_mut().machine.tighten(work);
        let seen = look(self);
        self.stepper_mut().machine.relax(before);
        seen
    }

    /// Calls `look`, which `interrupt` cuts short in place of the debugger's own.
    pub fn with_interrupt<T>(&mut self, interrupt: &Interrupt, look: impl FnOnce(&mut Debugger) -> T) -> T {
        let own = std::mem::replace(&mut self.stepper_mut().machine.interrupt, interrupt.clone());
        self.was_interrupted = false;
        let seen = look(self);
        self.stepper_mut().machine.interrupt = own;
        seen
    }

    /// The notices that opening the session gave, and with full narration the story of a counterexample.
    pub fn opening(&mut self) -> Reply {
        let has_story = self.lasso.is_some() && self.narration == Narration::Full;
        self.reply_to(|this| if has_story { this.tell_lasso() } else { Ok(()) })
    }

    pub fn execute(&mut self, command: Command) -> Reply {
        if command.is_repeatable() {
            self.last_motion = Some(command.clone());
        }
        self.reply_to(|this| this.perform(command))
    }

    /// Goes to any visited position, as a click on a row does.
    pub fn visit(&mut self, position: Position) -> Reply {
        self.reply_to(|this| {
            this.narrated(Stride::Single, |this| {
                this.seek(position);
                Ok(())
            })
        })
    }

    /// `continue`, for at most `count` steps: one frame of playing.
    pub fn play(&mut self, count: Step) -> Reply {
        let until = self.timeline().step() + count;
        self.reply_to(|this| this.narrated(Stride::of(count), |this| this.continue_until(until)))
    }

    /// Brings the session file up to date, for a front end that ends without `quit`.
    pub fn close(&mut self) -> Reply {
        self.execute(Command::Quit)
    }

    fn tell(&mut self, event: Event) {
        self.reply.events.push(event);
    }

    fn notify(&mut self, notice: Notice) {
        self.reply.notices.push(notice);
    }

    /// Does `work`, and then what every command ends with.
    fn reply_to(&mut self, work: impl FnOnce(&mut Debugger) -> Result<(), Refusal>) -> Reply {
        self.work_unrecorded(work);
        self.record();
        std::mem::take(&mut self.reply)
    }

    fn work_unrecorded(&mut self, work: impl FnOnce(&mut Debugger) -> Result<(), Refusal>) {
        self.was_interrupted = false;
        self.reply.refusal = work(self).err();
        self.update_here();
        self.reply.notices.extend(self.breakpoints.iter_mut().filter_map(Armed::untold_fault));
    }

    fn record(&mut self) {
        let was_waiting = self.recording() == Recording::Waiting;
        let flush = if self.reply.quits { Flush::Everything } else { Flush::Records };
        match self.recorder.sync(&self.session, flush) {
            Ok(()) => {}
            Err(error) if self.reply.quits => self.notify(Notice::RecordingLost(error)),
            Err(error) => self.notify(Notice::RecordingStopped(error)),
        }
        if let Recording::To(path) = self.recording()
            && was_waiting
            && self.narration == Narration::Full
        {
            self.notify(Notice::RecordingStarted(path));
        }
    }

    fn perform(&mut self, command: Command) -> Result<(), Refusal> {
        let stride_of_answer = match self.after_answer {
            AfterAnswer::Step => Stride::Single,
            AfterAnswer::Continue => Stride::Any,
        };
        let at = self.timeline().position().into();
        match command {
            Command::Step(count) => self.narrated(Stride::of(count), |this| this.step(count))?,
            Command::Random(count) => self.narrated(Stride::of(count), |this| this.step_at_random(count))?,
            Command::Next(count) => self.narrated(Stride::Any, |this| this.next(count))?,
            Command::Continue(hits) => self.narrated(Stride::Any, |this| this.continue_to_hit(hits))?,
            Command::Over(count) => self.narrated(Stride::Any, |this| this.over(count))?,
            Command::Finish => self.narrated(Stride::Any, Debugger::finish)?,
            Command::Round(count) => self.narrated(Stride::ToldByMotion, |this| this.go_round(count))?,
            Command::Choose(answer) => self.narrated(stride_of_answer, |this| this.choose(&answer))?,
            Command::Input(value) => self.narrated(stride_of_answer, |this| this.input(&value))?,
            Command::Back(count) => self.narrated(Stride::Any, |this| this.back(count))?,
            Command::ReverseContinue(hits) => self.narrated(Stride::Any, |this| this.reverse_continue(hits))?,
            Command::ReverseOver(count) => self.narrated(Stride::Any, |this| this.reverse_over(count))?,
            Command::ReverseFinish => self.narrated(Stride::Any, Debugger::reverse_finish)?,
            Command::Goto(step) => self.narrated(Stride::Any, |this| this.goto(step))?,
            Command::GotoMark(name) => self.narrated(Stride::Any, |this| this.goto_mark(&name))?,
            Command::Restart => self.narrated(Stride::Any, Debugger::restart)?,
            Command::Switch(number) => self.narrated(Stride::Any, |this| this.switch(number))?,
            Command::Why(expression) => self.narrated(Stride::ToldByMotion, |this| this.why(expression))?,
            Command::Find(goal) => self.narrated(Stride::Any, |this| this.find(goal))?,

            Command::Break { place, condition } => {
                self.add_remark(Remark::Break { number: self.next_breakpoint_number(), place, condition })?
            }
            Command::Watch(expression) => {
                let call = self.call_to_watch(&expression);
                self.add_remark(Remark::Watch { number: self.next_breakpoint_number(), expression, call })?
            }
            Command::Delete(number) => self.add_remark(Remark::Delete { number })?,
            Command::Display(expression) => self.add_display(expression)?,
            Command::Undisplay(number) => self.add_remark(Remark::Undisplay { number })?,
            Command::Mark(name) => self.add_remark(Remark::Mark { at, name })?,
            Command::Note(text) => self.add_remark(Remark::Note { at, text })?,

            Command::Print(expression) => {
                let value = self.evaluate(&expression)?;
                self.tell(Event::Value(value));
            }
            Command::Branches => {
                self.tell(Event::Branches { rows: self.branch_rows(), current: self.timeline().position().branch })
            }
            Command::Breakpoints => self.tell(Event::Breakpoints(self.breakpoints().cloned().collect())),
            Command::Where => self.tell_whereabouts(),
            Command::Process(name) => self.select_process(name.as_deref())?,
            Command::Calls(rows) => self.tell(Event::Calls { rows }),
            Command::Up(count) => self.up(count)?,
            Command::Down(count) => self.down(count)?,
            Command::Frame(number) => self.select_frame(number.unwrap_or(self.selected_frame()))?,
            Command::State => self.tell_state(),
            Command::Loop => self.tell_lasso()?,
            Command::Show(expression) => self.show(expression)?,
            Command::Fold(name) => self.toggle(name, Prominence::Folded)?,
            Command::Pin(name) => self.toggle(name, Prominence::Pinned)?,
            Command::Graph => self.tell(Event::Graph(self.graph_marks())),
            Command::Trace(count) => self.tell(Event::Trace(self.last_steps(count)?)),
            Command::Io => self.tell_exchanges(),
            Command::Source => self.tell_definition(),
            Command::Outcomes(kind) => self.tell_outcomes(kind)?,
            Command::Help(None) => self.tell(Event::HelpOnAll),
            Command::Help(Some(name)) => self.tell(Event::HelpOn(Verb::named(&name)?)),

            Command::Auto(after_answer) => {
                self.after_answer = after_answer;
                self.tell(Event::AutoSet(after_answer));
            }
            Command::Reload => self.reload()?,
            Command::Save(typed) => {
                let path = typed.map(crate::load::paths::expand_home);
                let saved = self.recorder.save(&self.session, path.as_deref()).map_err(Refusal::NotSaved)?;
                self.tell(Event::Saved(saved));
            }
            Command::Quit => self.reply.quits = true,
        }
        Ok(())
    }
}
