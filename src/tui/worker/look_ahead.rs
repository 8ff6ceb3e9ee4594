//! The thread that finds out what each option of the pending decision can lead to.

use std::collections::HashSet;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

use crate::algorithm::Algorithm;
use crate::analysis::Budget;
use crate::debugger::{Debugger, Forecast, Lookahead, odds_after};
use crate::interrupt::{self, Interrupt};
use crate::run::{Decision, Snapshot};
use crate::timeline::Position;
use crate::tui::protocol::Update;
use crate::tui::terminal::Event;
use crate::tui::view::{Certainty, Foresight};
use crate::words;

/// States for all options of one decision together: first a glance at each, then a proper look.
const FIRST_ROUND: usize = 10_000;
const LAST_ROUND: usize = 1_000_000;
const BYTES_A_STATE: u64 = 100;
/// Outputs that an outcome lists.
const LISTED: usize = 3;

/// The search from one position. Dropping this stops it.
pub struct LookAhead {
    pub position: Position,
    kind: Lookahead,
    /// The positions of the options that it is about.
    options: Vec<usize>,
    /// Of all whose outcomes have been sent from this position, also by searches before this one.
    told: Arc<Mutex<HashSet<usize>>>,
    interrupt: Interrupt,
}

impl Drop for LookAhead {
    fn drop(&mut self) {
        self.interrupt.raise();
    }
}

impl LookAhead {
    /// Sends an `Update::Outcome` for each option as it gets known. `earlier` is the search from the same position
    /// so far, which goes on if it is about the same options. `None` if there are none.
    pub fn of(
        kind: Lookahead,
        options: Vec<(usize, Decision)>,
        earlier: Option<LookAhead>,
        debugger: &Debugger,
        events: Sender<Event>,
    ) -> Option<LookAhead> {
        let earlier = earlier.filter(|earlier| earlier.kind == kind);
        let wanted: Vec<usize> = options.iter().map(|&(option, _)| option).collect();
        if wanted.is_empty() || earlier.as_ref().is_some_and(|earlier| earlier.options == wanted) {
            return earlier;
        }
        let told = earlier.map(|earlier| earlier.told.clone()).unwrap_or_default();
        let position = debugger.timeline().position();
        let algorithm = debugger.algorithm();
        let snapshot = debugger.stepper().snapshot();
        let interrupt = Interrupt::default();
        let look_ahead =
            LookAhead { position, kind, options: wanted, told: told.clone(), interrupt: interrupt.clone() };
        // Without this thread there are no outcomes, and all else works.
        let _ = interrupt::spawn(move || {
            let told = || told.lock().expect("a panic ends the process");
            let mut unfinished = options;
            unfinished.retain(|(option, _)| !told().contains(option));
            for states in [FIRST_ROUND, LAST_ROUND] {
                let budget = Budget {
                    states: states / unfinished.len().max(1) + 100,
                    bytes: states as u64 * BYTES_A_STATE,
                    ..Budget::new(&interrupt)
                };
                for (option, answer) in std::mem::take(&mut unfinished) {
                    let Found { foresight, is_complete } = search(kind, &algorithm, &snapshot, &answer, &budget);
                    if interrupt.is_raised() {
                        return;
                    } else if is_complete || states == LAST_ROUND {
                        let _ = events.send(Event::Update(Update::Outcome { position, kind, option, foresight }));
                        told().insert(option);
                    } else {
                        unfinished.push((option, answer));
                    }
                }
            }
        });
        Some(look_ahead)
    }
}

struct Found {
    foresight: Foresight,
    is_complete: bool,
}

fn search(kind: Lookahead, algorithm: &Arc<Algorithm>, from: &Snapshot, answer: &Decision, budget: &Budget) -> Found {
    match kind {
        Lookahead::Outcomes => {
            let forecast = Forecast::search(algorithm, from, Some(answer.clone()), budget, LISTED);
            let certainty = if forecast.outcome.must_deadlock { Certainty::Must } else { Certainty::May };
            let deadlock = forecast.outcome.may_deadlock.then_some(certainty);
            Found {
                foresight: Foresight { text: words::forecast(&forecast, algorithm), deadlock },
                is_complete: forecast.outcome.cut.is_none(),
            }
        }
        Lookahead::Odds => {
            let prospects = odds_after(algorithm, from, Some(answer), budget, LISTED);
            Found {
                foresight: Foresight { text: words::prospects(&prospects, algorithm), deadlock: None },
                is_complete: prospects.inexact.is_none(),
            }
        }
    }
}
