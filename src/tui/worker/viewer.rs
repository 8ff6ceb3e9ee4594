//! Reading a `View` from the debugger.

use std::collections::HashMap;
use std::sync::Arc;

use super::call_tree::TreeReader;

use super::options::{self, ANSWER_WIDTH, Listing, PREVIEW_WIDTH};
use super::processes::RosterReader;
use super::stack;
use crate::debugger::{Annotation, Course, Debugger, QUICK_WORK};
use crate::interrupt::Interrupt;
use crate::picture;
use crate::run::{Effect, Need, Pending, Readiness, START, SideEffects, Step, StepKind, Stepper};
use crate::timeline::{Cursor, Direction, Position};
use crate::tui::drawings::Drawings;
use crate::tui::outline::Outline;
use crate::tui::view::{
    CallsForm, Counterexample, Exchange, LONGEST_TEST_CHAIN, Next, Plot, PlotWindow, Preview, RunWindow, Sample,
    Verdict, View, WHOLE_PLOT, Window,
};
use crate::value::{Type, Value, escape_controls, integer};
use crate::words::{self, BranchText, RowText, Synopsis};

const EXCHANGES: usize = 300;
/// A plot over more steps than this is left to the full view.
const QUICK_PLOT: Step = 20_000;
/// A plotted local is looked for in this many frames.
const PLOTTED_FRAMES: usize = 32;
const CACHED_ROWS: usize = 20_000;
/// Going back, this many rows are read at once, as the scout can only walk forwards.
const READ_BEHIND: Step = 32;

const ROW_WIDTH: usize = 30;
/// Of the printed text, for the console pane.
const CONSOLE_BYTES: u64 = 32 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// What takes longer than a glance is left out.
    Quick,
    Full,
}

impl Effort {
    fn work(self) -> u64 {
        match self {
            Effort::Quick => QUICK_WORK,
            Effort::Full => u64::MAX,
        }
    }
}

/// Reads the views of one algorithm, and keeps what the next can use again.
pub struct Viewer {
    pub drawings: Arc<Drawings>,
    outline: Outline,
    pub listing: Listing,
    /// Visits other steps, so that the debugger can stay where it is.
    scout: Cursor,
    /// By the branch that first made the step, and the step.
    rows: HashMap<(usize, Step), RowText>,
    roster: RosterReader,
    synopsis: Option<Arc<Synopsis>>,
    /// `None` until the tree of calls is asked for.
    calls: Option<TreeReader>,
    plot: Option<Plot>,
}

impl Viewer {
    pub fn new(debugger: &Debugger, drawings: Arc<Drawings>) -> Viewer {
        Viewer {
            outline: Outline::of(&drawings.algorithm),
            listing: Listing::at(debugger.timeline().position()),
            roster: RosterReader::new(&drawings.algorithm),
            synopsis: debugger.lasso().map(|lasso| Synopsis::of(lasso, &drawings.algorithm).into()),
            drawings,
            scout: debugger.scout(),
            rows: HashMap::new(),
            calls: None,
            plot: None,
        }
    }

    /// The debugger's interrupt cuts it short, and the view is then not whole.
    pub fn view(&mut self, debugger: &mut Debugger, window: &Window, effort: Effort) -> View {
        self.limit_scout(debugger.interrupt(), effort);
        let mut view = debugger.with_work_limit(effort.work(), |debugger| self.view_of_state(debugger, window, effort));
        if let Some(rows) = self.rows(debugger, window.run, view.counterexample.as_ref().map(|it| it.course)) {
            view.roster.turns = rows.iter().filter_map(|row| self.roster.turn(row_key(debugger, row.step))).collect();
            view.rows = rows;
            view.is_whole &= window.plot.is_none_or(|wanted| self.update_plot(debugger, wanted, effort).is_some());
        } else {
            view.is_whole = false;
        }
        if window.stack.form == CallsForm::Tree {
            let reader = self.calls.get_or_insert_with(|| TreeReader::new(debugger));
            view.stack.tree = reader.read(window.stack, effort.work(), debugger, &mut self.scout);
            view.is_whole &= view.stack.tree.is_some();
        }
        if window.plot.is_some() {
            view.plot = self.plot.clone();
        }
        view
    }

    /// All but the rows and the plot, which need other states than the current one.
    fn view_of_state(&mut self, debugger: &mut Debugger, window: &Window, effort: Effort) -> View {
        let mut next = next(debugger);
        let has_all_answers = self.add_answers(&mut next, debugger, window, effort);
        let console = words::console_lines(debugger, CONSOLE_BYTES);
        // It shares the data, so it comes after all that tries a step.
        let scene = words::scene(debugger);
        let stepper = debugger.stepper();
        let algorithm = &stepper.algorithm;
        let roster = self.roster.roster(stepper, &window.processes);
        let knows_who_can_move = effort == Effort::Full || !roster.readiness.contains(&Readiness::Unknown);
        // The panel of a counterexample says it already.
        let is_news = |note: &Annotation| self.synopsis.as_ref().is_none_or(|synopsis| synopsis.verdict != note.text);
        let counterexample = self.synopsis.clone().zip(debugger.course());
        let escaped = |annotation: Annotation| Annotation { text: escape_controls(&annotation.text), ..annotation };
        View {
            drawings: self.drawings.clone(),
            outline: self.outline,
            stack: stack::stack(debugger, window.stack),
            roster,
            console,
            position: debugger.timeline().position(),
            computational_step: stepper.computational_steps(),
            end: debugger.timeline().branch().end.step,
            stage_name: stepper.stage().name(),
            has_data: stepper.stage().has_data(),
            need: stepper.need(),
            vertex: stepper.control().current_vertex(),
            previous: stepper.last_step().map(|last| last.from.current_vertex()),
            visits: stepper.visits().to_vec(),
            breakpoints: debugger.breakpoint_sites(),
            page: picture::draw(&scene, window.state),
            broken_invariants: scene.failures.len(),
            next,
            exchanges: exchanges(debugger),
            annotations: debugger.annotations().into_iter().map(escaped).filter(is_news).collect(),
            counterexample: counterexample.map(|(synopsis, course)| Counterexample { synopsis, course }),
            rows: vec![],
            branches: debugger.branch_rows().iter().map(|row| BranchText::of(row, algorithm)).collect(),
            plot: None,
            recording: debugger.recording(),
            after_answer: debugger.after_answer(),
            vocabulary: debugger.vocabulary(),
            is_whole: has_all_answers && !scene.has_gaps && knows_who_can_move && !stepper.machine.is_spent(),
        }
    }

    /// Adds the options, the recorded one and the verdict on a typed one. Returns whether there was time for all.
    fn add_answers(&mut self, next: &mut Next, debugger: &mut Debugger, window: &Window, effort: Effort) -> bool {
        let here = debugger.timeline().position();
        if self.listing.position != here {
            self.listing = Listing::at(here);
        }
        if next.fault.is_some() {
            return true;
        }
        let interrupt = debugger.interrupt();
        let has_had_time = || effort == Effort::Full && !interrupt.is_raised();
        let is_listed = self.listing.extend(debugger, window.options.end, has_had_time);
        next.options = self.listing.options(debugger, &window.options);
        next.recorded = self.listing.recorded(debugger);
        if window.typed_answer.is_empty() || !next.options.are_picks {
            return is_listed;
        }
        let verdict = options::verdict(&window.typed_answer, debugger);
        next.verdict = (matches!(verdict, Verdict::Taken(_)) || has_had_time()).then_some(verdict);
        is_listed && next.verdict.is_some()
    }

    /// The algorithmic steps back to the last computational one, or to step 0; at least 1.
    pub fn steps_back_to_computational(&mut self, debugger: &mut Debugger) -> Step {
        self.limit_scout(debugger.interrupt(), Effort::Full);
        let here = debugger.timeline().step();
        let found = (1..here).find(|count| self.row(debugger, here - count).is_none_or(|row| !row.is_test));
        found.unwrap_or(here.max(1))
    }

    fn limit_scout(&mut self, interrupt: Interrupt, effort: Effort) {
        self.scout.stepper.machine.interrupt = interrupt;
        self.scout.stepper.machine.allow(effort.work());
    }

    /// `None` when there was no time for it.
    fn row(&mut self, debugger: &mut Debugger, step: Step) -> Option<RowText> {
        if self.rows.len() > CACHED_ROWS {
            self.rows.clear();
            self.roster.forget_turns();
        }
        let key = row_key(debugger, step);
        if let Some(known) = self.rows.get(&key) {
            return Some(known.clone());
        }
        let algorithm = &self.drawings.algorithm;
        let row = if algorithm.schedule.is_some() && step == 0 && algorithm.interpretation.given_input().is_some() {
            RowText {
                effect: "begins".into(),
                ..RowText::of(&debugger.row(&mut self.scout, step).ok()?, algorithm, ROW_WIDTH)
            }
        } else if algorithm.schedule.is_some() && step > 1 {
            self.roster.read_turn(key, debugger, &mut self.scout).ok()?;
            RowText::of(&debugger.row(&mut self.scout, step).ok()?, algorithm, ROW_WIDTH)
        } else if self.outline.is_program || algorithm.interpretation.prints {
            words::row_in_full(step, debugger, &mut self.scout, ROW_WIDTH).ok()?
        } else {
            RowText::of(&debugger.row(&mut self.scout, step).ok()?, algorithm, ROW_WIDTH)
        };
        self.rows.insert(key, row.clone());
        Some(row)
    }

    /// `None` when there was no time for them.
    fn rows(&mut self, debugger: &mut Debugger, window: RunWindow, course: Option<Course>) -> Option<Vec<RowText>> {
        let end = debugger.timeline().branch().end.step;
        if end == START {
            return Some(vec![]);
        }
        let count = window.rows as Step;
        let here = debugger.timeline().step();
        // The rest of a round is in sight if it fits, with the rules around it.
        let end_of_round = course.filter(|course| course.length > 0).map(|course| course.end_of_round(here - 1, 1));
        let ahead = end_of_round.filter(|step| step - here + 3 <= count).unwrap_or(here + count / 3);
        let last = window.last_step.unwrap_or(ahead).max(count - 1).min(end);
        // Where predicates have no rows, it may take more steps than rows.
        let mut reach = count;
        loop {
            let first = (last + 1 - reach).max(0);
            let is_known = self.rows.contains_key(&row_key(debugger, first));
            let first_read = if is_known { first } else { (first - READ_BEHIND).max(0) };
            let mut rows: Vec<RowText> =
                (first_read..=last).map(|step| self.row(debugger, step)).collect::<Option<_>>()?;
            if window.step_kind == StepKind::Computational {
                rows.retain(|row| !row.is_test);
            }
            if rows.len() >= window.rows || first == 0 || reach > LONGEST_TEST_CHAIN {
                return Some(rows.split_off(rows.len().saturating_sub(window.rows)));
            }
            reach *= 2;
        }
    }

    /// `None` when there was no time. An older plot of the same field then stays.
    fn update_plot(&mut self, debugger: &mut Debugger, wanted: PlotWindow, effort: Effort) -> Option<()> {
        self.plot.take_if(|plot| plot.field != wanted.field);
        // Just after a reload, the window may still name a field of the old source.
        let field = self.drawings.algorithm.interpretation.fields.get(wanted.field);
        let Some(ty) = field.map(|field| field.ty.clone()).filter(Type::is_number) else { return Some(()) };
        let end = debugger.timeline().end_of(debugger.timeline().position().branch);
        let count = (wanted.samples as Step).min(end.step + 1);
        if self.plot.as_ref().is_some_and(|plot| plot.end == end && plot.samples.len() == count as usize) {
            return Some(());
        }
        if effort == Effort::Quick && end.step > QUICK_PLOT {
            return None;
        }
        let step_of = |index: Step| (i128::from(end.step) * i128::from(index) / i128::from((count - 1).max(1))) as Step;
        let mut samples = vec![];
        for index in 0..count {
            let step = step_of(index);
            // In a short run each bar is the greatest of its steps, so that no peak is missed.
            let last = if end.step <= WHOLE_PLOT { (step_of(index + 1) - 1).clamp(step, end.step) } else { step };
            let mut values = vec![];
            for step in step..=last {
                debugger.send_scout(&mut self.scout, step).ok()?;
                values.extend(value_of(wanted.field, &self.scout.stepper).and_then(|value| height(&value, &ty)));
            }
            samples.push(Sample { step, value: values.into_iter().reduce(f64::max) });
        }
        self.plot = Some(Plot { field: wanted.field, end, samples });
        Some(())
    }
}

fn row_key(debugger: &Debugger, step: Step) -> (usize, Step) {
    let timeline = debugger.timeline();
    (timeline.tree().origin(Position { step, ..timeline.position() }).branch, step)
}

/// A local has the value that it has in the nearest frame. `None` where the state has no data, or it is not live.
fn value_of(field: usize, stepper: &Stepper) -> Option<Value> {
    if let Some(declared) = stepper.data()?.get(field) {
        return Some(declared.clone());
    }
    let mut locals = stepper.activations().take(PLOTTED_FRAMES).flat_map(|activation| activation.locals);
    locals.find(|local| local.field == field).map(|local| local.value)
}

/// A number for a plot. The bounds keep the difference of two finite. Right after a reload, the field that is asked
/// for may have another type.
fn height(value: &Value, ty: &Type) -> Option<f64> {
    let height = match value {
        Value::Int(_) if *ty == Type::Real => value.to_f64(),
        Value::Int(_) | Value::Big(_) => integer::to_big(value).to_f64().value(),
        Value::Tuple(_) | Value::List(_) | Value::Map(_) => return None,
    };
    Some(height.clamp(-1e300, 1e300))
}

fn exchanges(debugger: &Debugger) -> Vec<Exchange> {
    let exchange = |(direction, value)| match direction {
        Direction::Input => Exchange::Input(value),
        Direction::Output => Exchange::Output(value),
    };
    words::exchanges_beside_text(debugger, EXCHANGES, ANSWER_WIDTH).into_iter().map(exchange).collect()
}

fn next(debugger: &mut Debugger) -> Next {
    let algorithm = debugger.algorithm();
    let interpretation = &algorithm.interpretation;
    let show_output =
        |output: &Value| (!interpretation.outputs_text).then(|| output.brief(&interpretation.output, 400));
    let mut next = Next::default();
    if debugger.stepper().need() == Need::Input {
        next.input_type = Some(debugger.stepper().wanted_type().clone());
    }
    match debugger.pending() {
        Ok(Pending::Fault(fault)) => return Next { fault: Some(fault), ..Next::default() },
        Ok(Pending::Input(output)) => next.output = output.as_ref().and_then(show_output),
        Ok(Pending::Done) => next.output = debugger.stepper().stage().output().and_then(show_output),
        Ok(Pending::Step | Pending::Choice) => next.preview = preview(debugger),
        // The roster has what processes wait for.
        Ok(Pending::Deadlock) if algorithm.schedule.is_some() => {}
        Ok(Pending::Deadlock) => {
            let waits = debugger.stepper().waits();
            next.waits = waits.iter().map(|wait| escape_controls(&words::wait(wait, &algorithm))).collect();
        }
        // There was no time to try the symbol.
        Err(_) => {}
    }
    next
}

/// `None` when there was no time for it, or when it depends on the option.
fn preview(debugger: &mut Debugger) -> Option<Preview> {
    let effect = debugger.preview().ok()??;
    let may_have_more = debugger.frame_count() > 0 || debugger.algorithm().interpretation.prints;
    let besides = if may_have_more { debugger.preview_side_effects(None).ok()? } else { SideEffects::default() };
    let changes_nothing = match &effect {
        Effect::Changes(changes) => changes.is_empty() && besides.printed.is_empty(),
        Effect::Builds(data) => data.is_empty(),
        Effect::Answers { .. } | Effect::Outputs(_) | Effect::Ends(_) | Effect::Faults(_) => false,
    };
    Some(Preview {
        text: words::effect_with(&effect, &besides, debugger.timeline().algorithm(), PREVIEW_WIDTH),
        leads_to: if let Effect::Answers { next, .. } = &effect { Some(next.current_vertex()) } else { None },
        changes_nothing: changes_nothing
            && (debugger.stepper().need() == Need::Choice || debugger.algorithm().schedule.is_some()),
    })
}
