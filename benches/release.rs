//! Every benchmark, for the built program and for the release in turns.
//!
//! `ASTEP_RELEASED` names the released program. Without it, that is built from git, once. `ASTEP_ROUNDS` sets the
//! number of rounds, and `cargo bench -- release WORD` runs only the rows that have that word.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::jobs::{self, BREAKPOINTS, GRAPHS};
use crate::measure::{Bench, Job, Measured, built, has_peer, heading, in_project, rounds_or};
use crate::screen::LATENCIES;

const RELEASE: &str = "525cd0b767dcf983d22a91c3bd57e63d2b4d5caa";
/// Other work on the machine only ever adds time, so the least of many rounds is steady where a mean is not.
const ROUNDS: usize = 11;
/// CPU time comes in milliseconds, so a job that takes less than this is repeated, and its mean is taken.
const SHORTEST_SECONDS: f64 = 0.1;
/// A row with a greater ratio is marked.
const TOLERANCE: f64 = 1.1;

fn released() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os("ASTEP_RELEASED") {
        return Some(std::path::absolute(path).unwrap());
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let program = folder.join("target/release/astep");
    let succeeds = |command: &mut Command| command.status().is_ok_and(|status| status.success());
    let build = || {
        std::fs::create_dir_all(&folder).unwrap();
        let archive = folder.join("source.tar");
        let flags = ["build", "--quiet", "--release", "--locked", "--target-dir", "target"];
        succeeds(Command::new("git").args(["archive", RELEASE, "--output"]).arg(&archive).current_dir(in_project("")))
            && succeeds(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))
            && succeeds(Command::new(env!("CARGO")).args(flags).current_dir(&folder))
    };
    (program.exists() || build()).then_some(program)
}

/// JSON may have gained keys.
fn agrees(ours: &str, released: &str) -> bool {
    let keys = serde_json::from_str::<serde_json::Map<String, serde_json::Value>>;
    match (keys(ours), keys(released)) {
        (Ok(ours), Ok(released)) => released.iter().all(|(key, value)| ours.get(key) == Some(value)),
        _ => ours == released,
    }
}

struct Table<'a> {
    bench: &'a Bench,
    released: PathBuf,
    rounds: usize,
    filter: &'a str,
}

impl Table<'_> {
    /// Prints the best round of each program. They must give the same output.
    fn row(&self, name: &str, clock: &str, measure: impl Fn(&Path) -> Measured) {
        if !name.contains(self.filter) {
            return;
        }
        let programs = [built(), &self.released];
        let mut runs = [vec![], vec![]];
        for round in 0..self.rounds {
            // Each goes first as often as the other, in case that matters.
            for side in [round % 2, 1 - round % 2] {
                runs[side].push(measure(programs[side]));
            }
        }
        let [ours, theirs] =
            runs.map(|runs| runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there is a round"));
        assert!(agrees(&ours.output, &theirs.output), "{name}: {} is not {}", ours.output, theirs.output);
        let ratio = ours.seconds / theirs.seconds;
        let mark = if ratio > TOLERANCE { " **slower**" } else { "" };
        let times = format!("{:.1} ms | {:.1} ms | {ratio:.2}{mark}", ours.seconds * 1e3, theirs.seconds * 1e3);
        let memory = ours.megabytes / theirs.megabytes;
        let memory = if memory.is_nan() { String::new() } else { format!("{memory:.2}") };
        println!("| {name} | {clock} | {times} | {memory} |");
    }

    fn job(&self, name: &str, job: &Job) {
        self.row(name, "CPU", |program| {
            let mut measured = self.bench.cpu_time(program, job);
            let mut count = 1.0;
            while measured.seconds < SHORTEST_SECONDS {
                measured.seconds += self.bench.cpu_time(program, job).seconds;
                count += 1.0;
            }
            Measured { seconds: measured.seconds / count, ..measured }
        });
    }
}

pub fn measure(bench: &Bench, filter: &str) {
    if !has_peer("bash", "--version") {
        return;
    }
    let Some(released) = released() else {
        println!("Skipped: ASTEP_RELEASED is not set, and commit {RELEASE} cannot be built from git.");
        return;
    };
    let rounds = rounds_or(ROUNDS);
    let table = Table { bench, released, rounds, filter };
    heading(&format!("least of {rounds} rounds | clock | this program | the release | ratio | ratio of memory"));
    for workload in GRAPHS {
        table.job(&format!("run: {}", workload.name), &workload.recorded());
    }
    for (workload, breakpoint) in BREAKPOINTS {
        table.job(&format!("debug: {} with `{breakpoint}`", workload.name), &workload.continued(breakpoint));
    }
    table.row("debug: 100 `goto`s, each with a `back`", "wall", |program| jobs::travel(program, jobs::LONG_RUN));
    table.job("debug: opening a session of 100,000 inputs", &jobs::opening(bench));
    table.job("explore: jugs", &jobs::exploring());
    for pair in jobs::pairs() {
        table.job(&format!("compare: {}", pair.name), &pair.prepare(bench));
    }
    for latency in LATENCIES {
        table.row(&format!("TUI: {}", latency.name), "wall, median", |program| {
            let times = (latency.measure)(bench, program);
            Measured { seconds: times[times.len() / 2], megabytes: f64::NAN, output: String::new() }
        });
    }
}
