//! Damaged sources, commands and sessions: none may panic, and none may send a control character to a terminal.

use std::sync::Arc;

use super::{SEEDED, open};
use crate::algorithm::{Algorithm, Form, Rejected};
use crate::debugger::{Debugger, Phase, QUICK_WORK, Settings};
use crate::interrupt::Interrupt;
use crate::load::examples;
use crate::run::{Decision, Need, START, Unobserved};
use crate::session::{self, Destination, Recorder, Session};
use crate::syntax::Colouring;
use crate::syntax::Source;
use crate::syntax::text::normalise;
use crate::testing::{Random, check};
use crate::timeline::{AtDecision, Timeline};
use crate::words::ReplyText;

/// Pieces that tend to cause trouble, separated by `|`.
const ODD_PIECES: &str =
    "(|)|{|}|[|]|\"|\\|,|->|:=|..|@|-|0|9223372036854775808|é|漢|\u{1b}|\0|\n| if |_|**|f\"{|:.2}\"|.5|e9";

const VERBS: [&str; 11] = ["print", "process", "break", "watch", "input", "choose", "goto", "back", "why", "help", ""];

/// Changes a text a little, with pieces of itself and with odd ones.
fn mutated(text: &str, random: &mut Random) -> String {
    let odd_pieces: Vec<&str> = ODD_PIECES.split('|').collect();
    let mut text = text.to_string();
    for _ in 0..=random.below(3) {
        let mut range = |most: usize| {
            let start = text.floor_char_boundary(random.below(text.len() + 1));
            start..text.floor_char_boundary(start + random.below(most))
        };
        let gone = range(6);
        let copied = range(20);
        let inserted = if random.one_in(2) { random.of(&odd_pieces) } else { &text[copied] }.to_string();
        text.replace_range(gone, if random.one_in(4) { "" } else { &inserted });
    }
    text
}

/// Most damage goes to the records, as a damaged header is refused before any of them is read.
fn mutated_session(text: &str, random: &mut Random) -> String {
    let (header, records) = text.split_once('\n').unwrap();
    if random.one_in(5) { mutated(text, random) } else { format!("{header}\n{}", mutated(records, random)) }
}

/// `None` if it has errors, whose diagnostics are then checked.
fn mutated_algorithm(source: &str, random: &mut Random) -> Option<Arc<Algorithm>> {
    let source = Source::new("fuzz.palg", normalise(&mutated(source, random)).into());
    match Algorithm::new(source, &[]) {
        Ok(algorithm) => Some(algorithm),
        Err(Rejected::Invalid(source, diagnostics)) => {
            assert!(diagnostics.iter().any(|each| each.is_error()));
            assert!(diagnostics.iter().all(|each| !source.render(each, Colouring::Plain).contains('\u{1b}')));
            None
        }
        Err(other) => panic!("{other:?}"),
    }
}

fn a_few_steps_into(algorithm: &Arc<Algorithm>) -> Debugger {
    let mut timeline = Timeline::new(algorithm, &Interrupt::default());
    timeline.answer(Decision::Input(algorithm.interpretation.first_input.example())).unwrap();
    timeline.cursor.stepper.machine.allow(QUICK_WORK);
    timeline.forward(START + 12, AtDecision::Random(1), &mut Unobserved);
    Debugger::new(Session::new(timeline, None), Recorder::new(Destination::Nowhere).unwrap(), SEEDED)
}

/// Its argument is the end of a line of `source`.
fn try_mutated_command(debugger: &mut Debugger, source: &str, random: &mut Random) {
    let verb = random.of(&VERBS);
    let argument = random.of(&source.lines().collect::<Vec<_>>()).rsplit('=').next().unwrap();
    try_line(debugger, &mutated(&format!("{verb} {argument}"), random));
}

fn try_line(debugger: &mut Debugger, line: &str) {
    debugger.vocabulary().hint(line);
    let Some(reply) = debugger.with_work_limit(QUICK_WORK, |debugger| debugger.execute_line(line)) else { return };
    let reply = ReplyText::of(reply, debugger, usize::MAX);
    for text in reply.lines.iter().map(|line| &line.text).chain(&reply.refusal).chain(&reply.notices) {
        assert!(!text.contains(char::is_control), "{line:?} gives {text:?}");
    }
}

#[test]
fn no_damaged_source_command_or_session_panics() {
    let mut valid_sources = 0;
    let mut opened_sessions = 0;
    check(4_000, |random| {
        let original = random.of(examples::ALL).text;
        if session::is_session(original) {
            opened_sessions += usize::from(open(&mutated_session(original, random)).is_ok());
            return;
        }
        let algorithm = mutated_algorithm(original, random).unwrap_or_else(|| Algorithm::of(original));
        valid_sources += usize::from(algorithm.source.text != original);
        let mut debugger = a_few_steps_into(&algorithm);
        for _ in 0..4 {
            try_mutated_command(&mut debugger, original, random);
        }
    });
    assert!(valid_sources > 200 && opened_sessions > 5, "{valid_sources} {opened_sessions}");
}

/// `#` stands for a number, `$` for the name of a field or a local, and `%` for that of a process.
const PROGRAM_LINES: &str = "step|step #|next #|over|over #|finish|continue|random #|back #|rover|rfinish|rcontinue|\
    goto #|restart|where|up|up #|down|frame #|state|source|trace #|io|branches|breakpoints|delete #|break #|\
    break # if $ == $|break if $ != $|watch $|watch ($, $)|watch len($)|display $|display [$, $]|print $|\
    print ($, $)|why $|why ($, $)|find $ != $|outcomes|#|choose #|%|process %|process|break %@#|watch %.$|\
    display %@#|print %.$|why %.$|find %@#|round|round #|loop|";

fn random_line(debugger: &Debugger, random: &mut Random) -> String {
    let stepper = debugger.stepper();
    if stepper.need() == Need::Input && random.one_in(2) {
        return format!("input {}", stepper.wanted_type().example().show(stepper.wanted_type()));
    }
    let fields = stepper.algorithm.interpretation.fields.iter();
    let names: Vec<&str> = fields.filter(|field| field.has_name()).map(|field| &*field.name).chain(["0"]).collect();
    let algorithm = &stepper.algorithm;
    let processes: Vec<&str> =
        algorithm.processes().map(|process| algorithm.process_name(process)).chain(["P"]).collect();
    let template = random.of(&PROGRAM_LINES.split('|').collect::<Vec<_>>());
    let piece = |character| match character {
        '#' => random.below(30).to_string(),
        '$' => random.of(&names).to_string(),
        '%' => random.of(&processes).to_string(),
        other => other.to_string(),
    };
    template.chars().map(piece).collect()
}

/// A variable that is not live holds a value of any type, so showing one would panic.
#[test]
fn no_commands_on_a_program_panic() {
    let sources = examples::ALL.iter().map(|example| example.text).filter(|text| !session::is_session(text));
    let all = sources.chain([super::locals::LOANS]).map(Algorithm::of);
    let programs: Vec<Arc<Algorithm>> = all.filter(|algorithm| algorithm.form() != Form::Graph).collect();
    let mut deep_states = 0;
    check(300, |random| {
        let session = Session::new(Timeline::new(&programs[random.below(programs.len())], &Interrupt::default()), None);
        let settings = Settings { max_states: Some(50), ..SEEDED };
        let mut debugger = Debugger::new(session, Recorder::new(Destination::Nowhere).unwrap(), settings);
        for _ in 0..60 {
            let line = random_line(&debugger, random);
            try_line(&mut debugger, &line);
            deep_states += usize::from(debugger.stepper().depth() > 1);
        }
    });
    assert!(deep_states > 100, "{deep_states}");
}

#[test]
fn no_commands_on_processes_or_a_counterexample_panic() {
    let mut calls_of_others = 0;
    let mut departures = 0;
    check(120, |random| {
        let mut debugger = match random.below(3) {
            0 => super::lassos::starving(),
            _ => super::debugger(super::processes::BANK, Destination::Nowhere),
        };
        debugger.settings.max_states = Some(50);
        for _ in 0..60 {
            let line = random_line(&debugger, random);
            try_line(&mut debugger, &line);
            calls_of_others += usize::from(debugger.call_stack().depth() != debugger.stepper().depth());
            departures += usize::from(matches!(debugger.phase(), Some(Phase::Left { .. })));
        }
    });
    assert!(calls_of_others > 0 && departures > 20, "{calls_of_others} {departures}");
}
