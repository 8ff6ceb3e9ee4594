//! From the debugger's `Reply` to the screen's `Answer`. No other file of the TUI looks into a reply.

use ratatui::style::Style;

use crate::debugger::{Command, Debugger, Event, Refusal, Reply};
use crate::load::Unusable;
use crate::syntax::Colouring;
use crate::tui::message::Said;
use crate::tui::protocol::{Answer, ProblemLine};
use crate::tui::theme;
use crate::value::escape_controls;
use crate::words::{ReplyText, Tone, render_all, warnings_in_brief};

/// Characters of a printed value. A screen cannot hold millions.
const PRINT_WIDTH: usize = 20_000;

pub fn execute(debugger: &mut Debugger, command: Command) -> Answer {
    let is_reload = command == Command::Reload;
    let selects_frame = matches!(command, Command::Up(_) | Command::Down(_) | Command::Frame(Some(_)));
    let reply = debugger.execute(command);
    if is_reload {
        return answer_to_reload(reply, debugger);
    }
    let answer = answer(reply, debugger);
    // The panes show the frame, and a message would cover them.
    if selects_frame { Answer { lines: vec![], ..answer } } else { answer }
}

pub fn execute_line(debugger: &mut Debugger, line: &str) -> Answer {
    match debugger.read_line(line) {
        Ok(Some(command)) => execute(debugger, command),
        Ok(None) => Answer::default(),
        Err(error) => answer(error.into(), debugger),
    }
}

/// What there is to say at the start, with the warnings from opening the file.
pub fn opening(debugger: &mut Debugger, warnings: &[String]) -> Answer {
    let mut opening = answer(debugger.opening(), debugger);
    let algorithm = debugger.algorithm();
    let of_source = warnings_in_brief(&algorithm.source, algorithm.loud_warnings());
    opening.notices.extend(warnings.iter().chain(&of_source).map(|warning| Said::new(warning, theme::PENDING)));
    opening
}

/// Ends the session. Returns what is still to be said.
pub fn close(debugger: &mut Debugger) -> Vec<String> {
    ReplyText::of(debugger.close(), debugger, PRINT_WIDTH).notices
}

pub fn answer(mut reply: Reply, debugger: &mut Debugger) -> Answer {
    // The panel of a counterexample says so for as long as it holds.
    reply.events.retain(|event| !matches!(event, Event::LassoLeft { .. }));
    let is_input_unfit = matches!(reply.refusal, Some(Refusal::UnfitInput(_)));
    let reply = ReplyText::of(reply, debugger, PRINT_WIDTH);
    Answer {
        is_input_unfit,
        is_eventful: reply.lines.iter().any(|line| matches!(line.tone, Tone::Event | Tone::Bad)),
        lines: reply.lines.into_iter().map(|line| Said { text: line.text, style: style(line.tone) }).collect(),
        refusal: reply.refusal.map(|text| Said { text, style: theme::BAD }),
        notices: reply.notices.into_iter().map(|text| Said { text, style: theme::PENDING }).collect(),
        problems: None,
        popup: None,
        draft: None,
        quits: reply.quits,
    }
}

/// The diagnostics of an invalid source go to a pane, in place of the reply's lines.
fn answer_to_reload(reply: Reply, debugger: &mut Debugger) -> Answer {
    let mut problems = vec![];
    let Some(Refusal::NotReloaded(Unusable::Invalid(source, diagnostics))) = &reply.refusal else {
        return Answer { problems: Some(problems), ..answer(reply, debugger) };
    };
    for rendered in render_all(source, diagnostics, Colouring::Plain) {
        // A line that stands alone counts the diagnostics that were left out.
        let Some((headline, details)) = rendered.split_once('\n') else {
            problems.push(ProblemLine::Detail(rendered));
            continue;
        };
        problems.push(ProblemLine::Headline(escape_controls(headline)));
        problems.extend(details.split('\n').map(|line| ProblemLine::Detail(escape_controls(line))));
    }
    Answer { problems: Some(problems), lines: vec![], is_eventful: false, ..answer(reply, debugger) }
}

fn style(tone: Tone) -> Style {
    match tone {
        Tone::Plain => theme::PLAIN,
        Tone::Faint => theme::FAINT,
        Tone::Heading => theme::BOLD,
        Tone::Pending => theme::PENDING,
        Tone::Output => theme::OUTPUT,
        Tone::Event => theme::CURRENT,
        Tone::Bad => theme::BAD,
    }
}
