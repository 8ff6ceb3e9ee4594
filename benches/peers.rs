//! Runs the built program and its peers side by side, checks that they agree, and prints the tables of
//! `docs/performance.md`. `cargo bench -- WORD` runs only the sections whose name has that word.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod class;
#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/product/lsp/client.rs"]
mod client;
mod editor;
mod exploring;
mod jobs;
mod measure;
#[cfg(unix)]
#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/product/pty.rs"]
mod pty;
#[cfg(unix)]
mod release;
#[cfg(unix)]
mod screen;

use jobs::{BREAKPOINTS, DESCENTS, HAILSTONES, LONG_RUN, SIEVE, WORKLOADS, Workload};
use measure::{Bench, Job, Measured, built, has_peer, heading};

fn python(bench: &Bench) {
    if !has_peer("python3", "--version") {
        return;
    }
    heading("workload | size | astep | CPython | speed | astep's memory | CPython's");
    for workload @ Workload { name, size } in WORKLOADS {
        let [ours, theirs] = bench.best([&workload.recorded(), &Job::new(format!("python3 @{name}.py {size}"))]);
        assert_eq!(ours.output, theirs.output, "{name}");
        let times = format!("{:.2} s | {:.2} s | {:.1}×", ours.seconds, theirs.seconds, theirs.seconds / ours.seconds);
        println!("| {name} | {size} | {times} | {:.0} MB | {:.0} MB |", ours.megabytes, theirs.megabytes);
    }
}

fn compiled(bench: &Bench) {
    heading("hailstones | astep | peer | astep's speed");
    if has_peer("cc", "--version") {
        let size = HAILSTONES.size;
        bench.once(&Job::new("cc -O2 -o hailstones @hailstones.c"));
        let [ours, theirs] = bench.best([&HAILSTONES.recorded(), &Job::new(format!("./hailstones {size}"))]);
        assert_eq!(ours.output, theirs.output);
        let ratio = ours.seconds / theirs.seconds;
        println!("| C, on {size} | {:.3} s | {:.3} s | 1/{ratio:.0} |", ours.seconds, theirs.seconds);
    }
    if has_peer("spin", "-V") {
        let size = 10_000;
        let simulation = Job::new(format!("spin -DTOP={size} @hailstones.pml"));
        let [ours, theirs] = bench.best([&Workload { size, ..HAILSTONES }.recorded(), &simulation]);
        assert!(theirs.output.split_whitespace().any(|word| word == ours.output), "{}", theirs.output);
        let ratio = theirs.seconds / ours.seconds;
        println!("| SPIN's simulator, on {size} | {:.3} s | {:.3} s | {ratio:.0}× |", ours.seconds, theirs.seconds);
    }
}

fn growth(bench: &Bench) {
    heading("workload | sizes | time | memory");
    for Workload { name, size } in WORKLOADS {
        // Ten times that sieve would pass the limit on a collection, so it is a tenth that is compared with it.
        let size = if name == SIEVE.name { size / 10 } else { size };
        let jobs = [size, size * 10].map(|size| Workload { name, size }.recorded());
        let [small, large] = bench.best(jobs.each_ref());
        let time = large.seconds / small.seconds;
        let memory = large.megabytes / small.megabytes;
        println!("| {name} | {size} and {} | {time:.1}× | {memory:.1}× |", size * 10);
    }
}

fn debugging(bench: &Bench) {
    heading("work | time | beside one `run` | memory");
    let figures = |work: &Measured, run: &Measured| {
        format!("{:.2} s | {:.2}× | {:.0} MB", work.seconds, work.seconds / run.seconds, work.megabytes)
    };
    for (workload, breakpoint) in BREAKPOINTS {
        let [run, continued] = bench.best([&workload.recorded(), &workload.continued(breakpoint)]);
        assert_eq!(continued.output.rsplit(' ').next(), Some(run.output.as_str()));
        println!("| {} under `continue`, with `{breakpoint}` | {} |", workload.name, figures(&continued, &run));
    }
    let [run] = bench.best([&LONG_RUN.recorded()]);
    let travel = jobs::travel(built(), LONG_RUN);
    let millions = travel.output.parse::<f64>().unwrap() / 1e6;
    println!("| 100 random `goto`s, each with a `back`, in {millions:.0} million steps | {} |", figures(&travel, &run));
    let [opened] = bench.best([&jobs::opening(bench)]);
    assert_eq!(opened.output, "299994");
    println!("| opening a session of 100,000 inputs | {:.2} s | | {:.0} MB |", opened.seconds, opened.megabytes);
}

fn recursion(bench: &Bench) {
    heading("a million calls | time | beside the first row | memory");
    let depths = [100, 10_000, DESCENTS.size];
    let runs = bench.best(depths.map(|size| Workload { size, ..DESCENTS }.recorded()).each_ref());
    let row = |work: String, measured: &Measured| {
        let Measured { seconds, megabytes, .. } = measured;
        println!("| {work} | {seconds:.2} s | {:.1}× | {megabytes:.0} MB |", seconds / runs[0].seconds);
    };
    for (depth, run) in depths.iter().zip(&runs) {
        assert_eq!(run.output, "1000000");
        row(format!("at a depth of {depth}"), run);
    }
    row("100 random `goto`s in the deepest, each with a `back`".into(), &jobs::travel(built(), DESCENTS));
}

fn comparing(bench: &Bench) {
    heading("pair | equivalent, simulated | time | beside exploring both | memory");
    for pair in jobs::pairs() {
        let [compared, first, second] =
            bench.best([&pair.prepare(bench), &Job::new("astep explore a.palg"), &Job::new("astep explore b.palg")]);
        let found: serde_json::Value = serde_json::from_str(&compared.output).unwrap();
        let verdicts = [&found["algorithmically_equivalent"], &found["algorithmically_simulated"]];
        assert_eq!(verdicts, pair.verdicts, "{}", pair.name);
        let ratio = compared.seconds / (first.seconds + second.seconds);
        let figures = format!("{:.2} s | {ratio:.0}× | {:.0} MB", compared.seconds, compared.megabytes);
        println!("| {} | {} | {figures} |", pair.name, pair.verdicts.join(", "));
    }
}

/// The word at that place among the arguments, or the empty word, which every name has. Cargo adds flags of its own.
fn filter(place: usize) -> String {
    std::env::args().skip(1).filter(|word| !word.starts_with('-')).nth(place).unwrap_or_default()
}

fn main() {
    let bench = Bench::new();
    let section = |name: &str, run: fn(&Bench)| {
        if name.contains(&filter(0)) {
            println!("\n{name}\n");
            run(&bench);
        }
    };
    section("python", python);
    section("compiled", compiled);
    section("growth", growth);
    section("debugging", debugging);
    section("recursion", recursion);
    section("exploring", exploring::measure);
    section("comparing", comparing);
    section("grading", class::measure);
    section("editor", editor::measure);
    #[cfg(unix)]
    section("screen", screen::measure);
    #[cfg(unix)]
    section("release", |bench| release::measure(bench, &filter(1)));
}
