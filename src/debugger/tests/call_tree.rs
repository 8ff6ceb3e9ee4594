//! The tree of calls, held to a list that is made step by step and drops nothing.

use super::debugger;
use crate::debugger::call_log::Call;
use crate::debugger::{CallTree, Debugger};
use crate::interpretation::ProcessId;
use crate::session::Destination;
use crate::testing::check;

const WALK: &str = "proc walk(n: Nat) {
  if n == 0 { return }
  choose times in 1..3
  for i in 0..<times { walk(n - 1) }
  for i in 0..<times * times * times * times { skip }
}";

/// By process.
fn all_calls(debugger: &mut Debugger) -> Vec<Vec<Call>> {
    let mut all = vec![Vec::<Call>::new(); debugger.algorithm().processes().len().max(1)];
    let mut scout = debugger.scout();
    for step in 0..=debugger.timeline().step() {
        debugger.send_scout(&mut scout, step).unwrap();
        let machine = &scout.stepper.machine;
        let calls = &mut all[machine.turn().map_or(0, |turn| turn.process.index())];
        if scout.stepper.returned().is_some() {
            calls.iter_mut().rfind(|call| call.returned.is_none()).unwrap().returned = Some(step);
        } else if machine.has_called() {
            calls.push(Call {
                entered: step,
                returned: None,
                depth: scout.stepper.depth() as u32,
                number: calls.len() as u64,
            });
        }
    }
    all
}

#[test]
fn a_tree_that_drops_calls_is_true_after_any_motion() {
    let mut dropped = 0;
    check(12, |random| {
        let caller = random.of(&["main { walk(4); walk(3) }", "process P(me in 0..1) { walk(2 + me); walk(2) }"]);
        let mut debugger = debugger(&format!("algorithm a\n{WALK}\n{caller}"), Destination::Nowhere);
        let mut tree = CallTree::keeping(1 + random.below(4), &debugger);
        for _ in 0..25 {
            let line = random.of(&["random 300", "random 9", "back 3", "back 90", "choose 1", "choose 2", "switch 1"]);
            debugger.reply_of(line);
            tree.catch_up(&mut debugger).unwrap();
            let all = all_calls(&mut debugger);
            let rows = tree.rows(0..tree.row_count());
            for (process, calls) in all.iter().enumerate() {
                let own = rows.iter().filter(|row| row.process.map_or(0, ProcessId::index) == process);
                let mut rest = &calls[..];
                let mut depth = 0;
                for row in own {
                    assert!(row.depth() <= depth + 1, "its caller is listed");
                    depth = row.depth();
                    if let Some(call) = row.call {
                        assert_eq!(rest.split_off_first(), Some(&call));
                    }
                    let left_out = rest.split_off(..row.dropped_after as usize).unwrap();
                    assert!(left_out.iter().all(|call| call.returned.is_some()));
                    dropped += left_out.len();
                }
                assert_eq!(rest, []);
            }
        }
    });
    assert!(dropped > 100);
}

#[test]
fn what_is_kept_does_not_grow_with_the_calls() {
    let source =
        "algorithm a  main { for i in 0..<5000 { twice() } }  proc twice() { once(); once() }  proc once() { skip }";
    let mut debugger = debugger(source, Destination::Nowhere);
    debugger.events_of("continue");
    let mut tree = CallTree::keeping(10, &debugger);
    tree.catch_up(&mut debugger).unwrap();
    assert_eq!(tree.calls_made(), 15_000);
    assert!((20..=42).contains(&tree.row_count()));
    debugger.events_of("back 20");
    assert_eq!(tree.rewind(&debugger), 0, "a short way back needs no new run");
}
