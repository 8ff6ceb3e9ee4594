//! The debugger on files with processes.

use super::{debugger, following};
use crate::debugger::{Debugger, Event, Refusal};
use crate::session::Destination;

/// It deadlocks once each has taken its first lock.
const LOCKS: &str = "algorithm locks
state { a: Bool, b: Bool }
process One { atomic { await not a; a := true }; atomic { await not b; b := true }; a, b := false, false }
process Two { atomic { await not b; b := true }; atomic { await not a; a := true }; a, b := false, false }";

/// Calls, a `var` argument, a lock, a spin and several options.
pub const BANK: &str = "algorithm bank
state { balance: Int = 10, locked: Bool, open: Bool }
proc lock() { atomic { await not locked; locked := true } }
proc halve(var n: Int) {
  n := n / 2
}
process Teller(me in 1..2) {
  let amount = 4 * me
  halve(amount)
  lock()
  pay: balance := balance - amount
}
process Guard { while not open { } }
process Audit { either { look: open := true } or { choose k in 1..2 } }";

/// After the lines of `script`, which are separated by `;`.
fn after(source: &str, script: &str) -> Debugger {
    following(debugger(source, Destination::Nowhere), script)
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

/// The step, and where each teller is.
fn tellers(debugger: &Debugger) -> (i64, String) {
    let place = debugger.stepper().describe(40).place;
    (debugger.timeline().step(), place.split(' ').take(2).collect::<Vec<_>>().join(" "))
}

#[test]
fn over_and_finish_move_one_process_and_their_reverses_take_that_back() {
    let mut debugger = after(BANK, "step;Teller[1];Teller[2]");
    for (line, step, places) in [
        ("over", 6, "Teller[1]@9 Teller[2]@10"),
        ("rover", 3, "Teller[1]@9 Teller[2]@9"),
        ("Teller[1]", 4, "Teller[1]@5 Teller[2]@9"),
        ("Teller[2]", 5, "Teller[1]@5 Teller[2]@5"),
        ("Teller[1]", 6, "Teller[1]@6 Teller[2]@5"),
        ("rfinish", 3, "Teller[1]@9 Teller[2]@9"),
        ("goto 6", 6, "Teller[1]@6 Teller[2]@5"),
        ("finish", 7, "Teller[1]@10 Teller[2]@5"),
        ("process Teller[2]", 7, "Teller[1]@10 Teller[2]@5"),
        ("rover", 4, "Teller[1]@5 Teller[2]@9"),
        // It stays selected, though the other one has made step 4.
        ("over 2", 10, "Teller[1]@5 Teller[2]@pay"),
        ("finish", 11, "Teller[1]@5 Teller[2]:ended"),
    ] {
        debugger.events_of(line);
        assert_eq!(tellers(&debugger), (step, places.into()), "{line}");
    }
}

#[test]
fn a_process_that_cannot_go_on_alone_says_why() {
    let mut debugger = after(BANK, "step;Teller[1];finish;Teller[2];over 2");
    assert_eq!(tellers(&debugger).1, "Teller[1]:ended Teller[2]@3");
    let waits = "Teller[2] on line 3 waits, as `not locked` is false, with locked = true";
    for line in ["over", "finish", "Teller[2]"] {
        assert_eq!(debugger.words_of(line), [waits]);
    }
    assert_eq!(debugger.words_of("choose Teller[1]"), ["Teller[1] has ended"]);
    debugger.events_of("process Audit");
    assert!(
        matches!(debugger.reply_of("over").refusal, Some(Refusal::SeveralOptions { options, .. }) if options.len() == 3)
    );
    debugger.events_of("process Guard");
    assert!(matches!(debugger.events_of("finish")[0], Event::Spins { period: 1, .. }));
}

#[test]
fn expressions_see_the_selected_process_and_frame() {
    let mut debugger = after(BANK, "step;Teller[1];Teller[1];Teller[1];Teller[2]");
    assert_eq!(debugger.words_of("print (me, amount, Teller[1].amount)"), ["(2, 8, 2)"]);
    debugger.events_of("process Teller[1]");
    assert_eq!(debugger.words_of("print (n, Teller[2].amount, Teller[1]@9)"), ["(2, 8, true)"]);
    debugger.events_of("up");
    assert_eq!(debugger.words_of("print (me, amount, Teller[2].amount)"), ["(1, 2, 8)"]);
    debugger.events_of("goto 0");
    assert_eq!(debugger.words_of("print Teller[1]@pay"), ["there is no data before `ini` is applied"]);
}

/// The steps of a run at which a command hits, with who hits. They must be the same going back.
fn hits(command: &str, from: &str) -> Vec<String> {
    const RUN: &str = "step;1;2;1;2;1;2;1;2;1;2;1;1";
    let mut debugger = after(BANK, &format!("{RUN};{from};{command};goto 0"));
    let mut pass = |motion: &str| {
        let mut found = vec![];
        loop {
            let reply = debugger.reply_of(motion);
            let Some(Event::Hit(hit)) = reply.events.first() else { return found };
            let name = debugger.algorithm().process_name(hit.process.unwrap()).to_string();
            found.push(format!("{} {name}", debugger.timeline().step()));
        }
    };
    let forwards = pass("continue");
    assert_eq!(pass("rcontinue").into_iter().rev().collect::<Vec<_>>(), forwards, "{command}");
    forwards
}

#[test]
fn breakpoints_and_watches_tell_processes_apart() {
    assert_eq!(hits("break 9", "state"), ["2 Teller[1]", "3 Teller[2]"]);
    assert_eq!(hits("break Teller[2]@halve", "state"), ["5 Teller[2]"]);
    assert_eq!(hits("break 8 if me == 2", "state"), ["1 Teller[2]"]);
    assert_eq!(hits("break 10 if amount == 4", "state"), ["9 Teller[2]"]);
    assert_eq!(hits("watch amount", "goto 3"), ["3 Teller[2]", "7 Teller[2]"]);
    assert_eq!(hits("watch amount", "goto 0")[..2], ["2 Teller[1]", "3 Teller[2]"]);
    assert_eq!(hits("watch Teller[1]@9", "state"), ["2 Teller[1]", "8 Teller[1]"]);
}

#[test]
fn why_follows_the_local_of_one_process() {
    for expression in ["amount", "Teller[1].amount"] {
        let mut debugger = after(BANK, "step;1;2;1;2;1;2;1");
        let told = debugger.words_of(&format!("why {expression}"));
        assert_eq!(told[0], format!("`n := n / 2` of Teller[1] on line 5 changed {expression} last"));
        assert_eq!(debugger.timeline().step(), 6);
    }
}

#[test]
fn a_deadlock_leaves_no_process_out_however_many_there_are() {
    let crowd = |last: usize| {
        let source = format!("algorithm a\nprocess P(me in 0..{last}) {{\nawait me < 3 or me == 50\n}}");
        after(&source, "step;P[0];P[1];P[2]").words_of("step")
    };
    let few = crowd(99);
    assert!((0..=99).all(|key| few.iter().any(|line| line.starts_with(&format!("  P[{key}] ")))), "{few:?}");
    assert_eq!(
        crowd(999)[1..],
        [
            "deadlock: no step can be made",
            "  4 processes have ended: P[0] to P[2], P[50]",
            "  996 processes wait on line 3: P[3] to P[49], P[51] to P[999]",
            "    P[3] on line 3 waits, as `me < 3` is false, with me = 3; and `me == 50` is false, with me = 3",
        ]
    );
}

#[test]
fn completion_knows_processes_their_labels_and_their_locals() {
    let vocabulary = after(BANK, "step").vocabulary();
    for (line, expected) in [
        ("print Tel", "print Teller"),
        ("print 1 + Teller[", "print 1 + Teller[1]|print 1 + Teller[2]"),
        ("print Teller[xs[0]].a", "print Teller[xs[0]].amount"),
        ("watch Teller[1]@p", "watch Teller[1]@pay"),
        ("break Audit@lo", "break Audit@lock|break Audit@look"),
        ("break Teller[1]@lo", "break Teller[1]@lock"),
        ("find @pa", "find @pay"),
        ("process G", "process Guard"),
        ("process Teller[2", "process Teller[2]"),
    ] {
        let completion = vocabulary.complete(line);
        let lines: Vec<String> =
            completion.words.iter().map(|word| line[..completion.start].to_string() + word).collect();
        assert_eq!(lines.join("|"), expected);
    }
}
