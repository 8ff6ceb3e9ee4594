//! The screen of a counterexample: its story, its loop, and the ways round and off it.

use crossterm::event::KeyCode;

use super::programs::{assert_shows, rig};
use super::{COLOUR, Rig, SIZES, assert_framed, picture};
use crate::console::Signs;
use crate::debugger::tests::lassos::counterexample;
use crate::testing::check;
use crate::tui::help;
use crate::tui::theme::Look;

#[derive(Clone, Copy)]
struct Case {
    source: &'static str,
    /// The commands that make the stem and one round.
    script: &'static str,
    /// Of the loop.
    start: i64,
}

const SEMAPHORE: Case = Case {
    source: "algorithm semaphore
state { free: Bool = true }
fair process P(me in 0..1) {
  loop {
    wait: atomic { await free; free := false }
    critical: free := true
  }
}
property ends = all(always(P[i]@wait -> eventually(P[i]@critical)) for i in 0..1)",
    script: "step;choose P[1];step",
    start: 1,
};

const SLEEPER: Case = Case {
    source: "algorithm sleeper
state { on: Bool, rung: Bool }
fair process Clock { loop { tick: on := not on } }
fair process Sleeper { await rung; up: skip }
property ends = eventually(Sleeper@up)",
    script: "step 3",
    start: 1,
};

const RETRY: Case = Case {
    source: "algorithm retry
state { done: Bool }
main { while not done { either { lose: skip } or { send: done := true } } }
property ends = eventually(done)",
    script: "step 2;choose lose",
    start: 1,
};

const STUCK: Case = Case {
    source: "algorithm stuck
state { n: Nat }
process P { n := 1; await n == 2 }
property ends = eventually(ended)",
    script: "step 2",
    start: 2,
};

fn opened(case: Case, size: (u16, u16)) -> Rig {
    Rig::of(counterexample(case.source, case.script, case.start), size)
}

#[test]
fn screens() {
    for size in SIZES {
        let name = |what: &str| format!("{what}_{}x{}", size.0, size.1);
        let mut semaphore = opened(SEMAPHORE, size);
        insta::assert_snapshot!(name("starved"), semaphore.settle());
        insta::assert_snapshot!(name("left"), semaphore.keys("O1"));
    }
    insta::assert_snapshot!("blocked", opened(SLEEPER, SIZES[0]).keys(" "));
    insta::assert_snapshot!("main", opened(RETRY, SIZES[0]).settle());
    insta::assert_snapshot!("standstill", opened(STUCK, SIZES[0]).settle());
}

#[test]
fn keys_go_round_the_loop_and_off_it_and_back() {
    let mut rig = opened(SEMAPHORE, SIZES[1]);
    let screen = rig.settle();
    assert_shows(&screen, &["╭▶ the loop begins", "╰◀ back at the state of step 1", "P[0] starved", "○ could move"]);
    assert_shows(&rig.keys("O"), &["step 5 ·", "├▶ round 2", "round 2 of the loop ends here"]);
    assert_shows(&rig.keys(" "), &["step 6 ·", "step 1 of 2 in round 3"]);
    rig.keys("p");
    assert_eq!(rig.wait(7), 14, "playing goes on round");
    assert_shows(&rig.keys("p:goto 3\n1"), &["this branch leaves the loop", "O back to the loop", "branch 2/2"]);
    assert_shows(&rig.keys("O"), &["step 5 ·", "branch 1/2"]);
}

#[test]
fn a_run_that_is_no_counterexample_has_no_loop_to_go_round() {
    let mut rig = rig(SEMAPHORE.source, SIZES[0]);
    for key in ["O", "Y"] {
        assert_shows(&rig.keys(key), &["counterexample", "step 0"]);
    }
}

#[test]
fn any_keys_at_any_size_keep_the_screen_whole() {
    let keys: Vec<KeyCode> = help::bindings().flat_map(|binding| binding.keys).copied().collect();
    check(8, |random| {
        let mut rig = opened(random.of(&[SEMAPHORE, SLEEPER, RETRY, STUCK]), SIZES[0]);
        for _ in 0..60 {
            rig.size = (random.below(170) as u16, random.below(50) as u16);
            rig.key(if random.one_in(4) { KeyCode::Char(random.of(&['O', 'Y'])) } else { random.of(&keys) });
        }
        rig.keys("\x1b\x1b");
        for size in SIZES {
            let look = Look { signs: Signs::Ascii, has_colour: false, ..COLOUR };
            let ascii = picture(size, look, |frame| rig.app.draw(frame));
            assert_framed(&ascii, size, " ", "q quit");
            assert!(ascii.is_ascii(), "{ascii}");
        }
    });
}
