//! A whole reply of the debugger, event by event.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::lines::{Lines, width};
use super::listing::TraceEnd;
use super::{
    Line, Tone, breakpoint, forecast, lasso, listing, notice, processes, program, prospects, refusal, stack, state,
};
use super::{breach, broken_invariants, counted, render_all, too_large};
use crate::algorithm::{Algorithm, Form};
use crate::debugger::{AfterAnswer, AnnotationKind, Debugger, Event, Refusal, Reply};
use crate::load::Unusable;
use crate::run::{Need, Step};
use crate::syntax::Colouring;
use crate::value::escape_controls;

/// It holds no value of the run. Its lines, refusal and notices have no control characters.
#[derive(Clone, Debug, Default)]
pub struct ReplyText {
    pub lines: Vec<Line>,
    pub refusal: Option<String>,
    pub notices: Vec<String>,
    /// What `print` gave.
    pub value: Option<String>,
    pub quits: bool,
}

impl ReplyText {
    /// `reply` must be the last one that `debugger` gave. A value from `print` is cut to `print_width` characters.
    ///
    /// This reads the rows of a trace and lays out a graph, so it can take long. If the first is interrupted, or the
    /// graph is too large, that becomes the refusal.
    pub fn of(reply: Reply, debugger: &mut Debugger, print_width: usize) -> ReplyText {
        let algorithm = debugger.algorithm();
        let mut writer = Writer {
            refusal: reply.refusal.as_ref().map(|cause| refusal(cause, &algorithm)),
            algorithm: algorithm.clone(),
            debugger,
            print_width,
            lines: Lines::default(),
            value: None,
        };
        for event in reply.events {
            writer.write(event);
        }
        if let Some(Refusal::NotReloaded(Unusable::Invalid(source, diagnostics))) = &reply.refusal {
            for rendered in render_all(source, diagnostics, Colouring::Plain) {
                writer.lines.say(Tone::Bad, rendered);
            }
        }
        let notices = reply.notices.iter().flat_map(|each| notice::notice(each, &algorithm));
        ReplyText {
            lines: writer.lines.0,
            refusal: writer.refusal.as_deref().map(escape_controls),
            notices: notices.map(|line| escape_controls(&line)).collect(),
            value: writer.value,
            quits: reply.quits,
        }
    }
}

struct Writer<'a> {
    debugger: &'a mut Debugger,
    algorithm: Arc<Algorithm>,
    print_width: usize,
    lines: Lines,
    value: Option<String>,
    refusal: Option<String>,
}

impl Writer<'_> {
    fn trace(&mut self, steps: RangeInclusive<Step>, ending: TraceEnd) {
        self.refusal = listing::trace(&mut self.lines, steps, ending, self.debugger).err().map(|halt| halt.message());
    }

    fn write(&mut self, event: Event) {
        let Writer { algorithm, lines, .. } = self;
        let output_type = &algorithm.interpretation.output;
        match event {
            Event::Hit(hit) => lines.say(Tone::Event, breakpoint::hit(&hit, algorithm)),
            Event::Diverges { period } => {
                let every = if period == 1 { "step".into() } else { format!("{period} steps") };
                lines.say(
                    Tone::Bad,
                    format!("the run diverges: this state comes back every {every}, with no choice or input between"),
                );
            }
            Event::Spins { process, period } => lines.say(
                Tone::Event,
                format!(
                    "{} gets nowhere by itself: this state comes back after {}, unless another process moves",
                    algorithm.process_name(process),
                    counted(period, "step")
                ),
            ),
            Event::Interrupted => lines.say(Tone::Event, "interrupted"),
            Event::BranchStarted { branch, left } => {
                lines.say(Tone::Event, format!("this starts branch {}; branch {} is kept", branch + 1, left + 1))
            }
            Event::BranchRejoined { branch, left } => {
                lines.say(Tone::Event, format!("this is branch {}; branch {} is kept", branch + 1, left + 1))
            }
            Event::LassoLeft { at, course } => lasso::left(lines, at, course),
            Event::LastChanged { expression, by } => {
                let line = by.as_ref().and_then(|last| last.from.line(algorithm));
                let line = line.map_or(String::new(), |line| format!(" on line {line}"));
                let turn = by.as_ref().and_then(|last| last.turn);
                let owner = turn.map_or(String::new(), |turn| format!(" of {}", algorithm.process_name(turn.process)));
                let by = by.map_or("", |last| last.from.name(algorithm));
                lines.say(Tone::Event, format!("`{by}`{owner}{line} changed {expression} last"));
            }
            Event::Changed { expression, seen } => lines.say(Tone::Plain, breakpoint::sighting(expression, &seen)),
            Event::NeverChanged { expression } if algorithm.form() == Form::Main => {
                lines.say(Tone::Event, format!("{expression} is as it was when `main` began"))
            }
            Event::NeverChanged { expression } => lines.say(Tone::Event, format!("{expression} is as `ini` left it")),
            Event::Found { steps_on: 0 } => lines.say(Tone::Event, "it holds here"),
            Event::Found { steps_on } => lines.say(Tone::Event, format!("found, {} on", forecast::steps(steps_on))),
            Event::Reloaded(path) => lines.say(Tone::Event, format!("reloaded {}", path.display())),

            Event::OutputPassed(output) => {
                lines.say(Tone::Output, format!("out {}", output.brief(output_type, width::AT_EVERY_STOP)))
            }
            Event::Printed(printed) => program::printed(lines, &printed),
            Event::Returned(returned) => {
                lines.say(Tone::Event, program::returned(&returned, algorithm, width::AT_EVERY_STOP))
            }
            Event::InCall { frame, depth, process } => {
                lines.say(Tone::Heading, program::in_call(&frame, depth, process, algorithm))
            }
            Event::ProcessMoved { made, data } => processes::moved(lines, &made, &data, algorithm),
            Event::DrawnOptionFaults(fault) => {
                lines.say(Tone::Bad, format!("the option that was drawn faults: {}", fault.one_line()))
            }
            Event::Moved { data, test } => state::moved(lines, &data, test, algorithm),

            Event::State(summary) => state::summary(lines, &summary, algorithm),
            Event::Displayed(displayed) => state::displayed(lines, &displayed),
            Event::Pictures(shown) => super::pictures::say(lines, shown, self.debugger),
            Event::ProminenceSet { name, prominence } => {
                lines.say(Tone::Plain, super::pictures::prominence(&name, prominence))
            }
            Event::Annotated(annotation) => {
                let kind = match annotation.kind {
                    AnnotationKind::Mark => "mark",
                    AnnotationKind::Note => "note",
                };
                lines.say(Tone::Event, format!("{kind}: {}", escape_controls(&annotation.text)));
            }
            Event::OnLasso { step, course } => {
                let counterexample = self.debugger.lasso().expect("a course is of a lasso");
                lasso::arrival(lines, step, course, counterexample, algorithm)
            }
            Event::InvariantsBroken(broken) => {
                lines.say(Tone::Bad, broken_invariants(&broken, algorithm));
                for why in broken.iter().filter_map(|each| breach(each, algorithm)) {
                    lines.say(Tone::Plain, format!("  {why}"));
                }
            }
            Event::FewerHits { met, wanted } => lines.say(
                Tone::Event,
                format!("stopped after {} of the {wanted} asked for", counted(met.unsigned_abs(), "hit")),
            ),
            Event::FaultAhead(fault) => lines.say(Tone::Bad, algorithm.source.render(&fault, Colouring::Plain)),
            Event::Statement(vertex) => stack::statement(lines, vertex, algorithm),
            Event::InputNeeded { output, prompt, ty, recorded } => {
                program::text(lines, &prompt);
                state::input_needed(lines, output, &ty, recorded, algorithm)
            }
            Event::ChoiceNeeded { choices, previews, recorded } => {
                state::choice_needed(lines, &choices, &previews, recorded, algorithm)
            }
            Event::MoverNeeded { offers, recorded } => processes::mover_needed(lines, &offers, recorded, algorithm),
            Event::OnlyMove(only) => processes::only_move(lines, &only, algorithm),
            Event::Idle(all) => {
                let tone = if self.debugger.stepper().need() == Need::Deadlock { Tone::Plain } else { Tone::Faint };
                processes::idle(lines, &all, tone, algorithm)
            }
            Event::MoreChoices { listed, count } => state::more_choices(lines, listed, count),
            Event::Deadlock(waits) => program::deadlock(lines, &waits, algorithm),
            Event::Ended { .. } if algorithm.interpretation.outputs_text => lines.say(Tone::Event, "the run ends"),
            Event::Ended { output } => {
                lines.say(Tone::Output, format!("the run ends with {}", output.brief(output_type, width::ALONE)))
            }

            Event::Value(printed) => {
                let text = printed.value.brief(&printed.ty, self.print_width);
                lines.say(Tone::Plain, &text);
                self.value = Some(text);
            }
            Event::Graph(marks) => self.refusal = listing::graph(lines, &marks, algorithm).err().map(too_large),
            Event::Trace(steps) => self.trace(steps, TraceEnd::Marked),
            Event::StepsPassed(steps) => self.trace(steps, TraceEnd::Bare),
            Event::Counterexample(counterexample) => lasso::introduce(lines, &counterexample, algorithm),
            Event::Exchanges(exchanges) => listing::exchanges(lines, &exchanges, algorithm),
            Event::Definition { symbol, span } => listing::definition(lines, &symbol, span, &algorithm.source),
            Event::SourceAround(line) => program::source_around(lines, line, algorithm),
            Event::Branches { rows, current } => listing::branches(lines, &rows, current, algorithm),
            Event::Stack { rows, selected } => stack::list(lines, &rows, selected, algorithm),
            Event::Processes { rows, selected, frame } => processes::list(lines, &rows, selected, frame, algorithm),
            Event::Calls { rows } => {
                self.refusal = super::call_tree::list(lines, rows, self.debugger).err().map(|halt| halt.message())
            }
            Event::FrameSelected(frame) => stack::selected(lines, &frame, algorithm),
            Event::Breakpoints(all) => breakpoint::list(lines, &all),
            Event::Outcomes(forecasts) => forecast::list(lines, &forecasts, algorithm),
            Event::Odds(answers) => prospects::list(lines, &answers, algorithm),
            Event::HelpOnAll => listing::help_on_all(lines, algorithm),
            Event::HelpOn(verb) => listing::help_on(lines, verb),

            Event::AutoSet(AfterAnswer::Continue) => lines.say(Tone::Plain, "the run now continues after every answer"),
            Event::AutoSet(AfterAnswer::Step) => lines.say(Tone::Plain, "an answer now makes one step"),
            Event::BreakpointSet(set) => lines.say(Tone::Plain, breakpoint::title(&set) + &breakpoint::scope(&set)),
            Event::BreakpointDeleted(gone) => lines.say(Tone::Plain, format!("deleted {}", breakpoint::title(&gone))),
            Event::DisplayAdded { number } => lines.say(Tone::Plain, format!("display {number}")),
            Event::DisplayRemoved { expression } => lines.say(Tone::Plain, format!("no longer showing {expression}")),
            Event::Marked { name } => lines.say(Tone::Plain, format!("`goto {name}` comes back here")),
            Event::Noted => lines.say(Tone::Plain, "noted"),
            Event::Saved(path) => lines.say(Tone::Plain, format!("saved to {}", path.display())),
            Event::SourceUnchanged(path) => lines.say(Tone::Plain, format!("{} has not changed", path.display())),
        }
    }
}
