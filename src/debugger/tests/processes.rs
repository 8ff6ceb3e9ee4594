//! The debugger on files with processes.

use super::debugger;
use crate::debugger::{Debugger, Event};
use crate::session::Destination;

/// It deadlocks once each has taken its first lock.
const LOCKS: &str = "algorithm locks
state { a: Bool, b: Bool }
process One { atomic { await not a; a := true }; atomic { await not b; b := true }; a, b := false, false }
process Two { atomic { await not b; b := true }; atomic { await not a; a := true }; a, b := false, false }";

/// After the lines of `script`, which are separated by `;`.
fn after(source: &str, script: &str) -> Debugger {
    let mut debugger = debugger(source, Destination::Nowhere);
    for line in script.split(';') {
        debugger.events_of(line);
    }
    debugger
}

/// Whether each answer may deadlock, and whether it must.
fn deadlocks_ahead(debugger: &mut Debugger) -> Vec<(bool, bool)> {
    let Event::Outcomes(forecasts) = &debugger.events_of("outcomes")[0] else { panic!("no forecast") };
    forecasts.iter().map(|each| (each.outcome.may_deadlock, each.outcome.must_deadlock)).collect()
}

#[test]
fn look_ahead_tells_what_may_deadlock_from_what_must() {
    assert_eq!(deadlocks_ahead(&mut after(LOCKS, "step")), [(true, false), (true, false)]);
    assert_eq!(deadlocks_ahead(&mut after(LOCKS, "step;One")), [(false, false), (true, true)]);
}

#[test]
fn a_deadlock_is_not_certain_beside_a_loop_or_a_fault_or_past_the_budget() {
    let with = |other: &str| format!("algorithm a state {{ n: Int }} process Stuck {{ await false }} {other}");
    let ahead = |other| deadlocks_ahead(&mut after(&with(other), "goto 0"));
    assert_eq!(ahead("process Other { while n < 9 { n := n + 1 } }"), [(true, true)]);
    assert_eq!(ahead("process Other { while n < 1 { choose k in 0..1; n := k } }"), [(true, false)]);
    assert_eq!(ahead("process Other { choose k in 0..1; n := 1 / k }"), [(true, false)]);

    let mut cut = after(&with("process Other { choose k in 0..1; while n < 99 * k { n := n + 1 } }"), "goto 0");
    cut.settings.max_states = Some(20);
    assert_eq!(deadlocks_ahead(&mut cut), [(true, false)]);
}
