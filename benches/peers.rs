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

use jobs::{DESCENTS, HAILSTONES, LONG_RUN, Workload, workloads};
use measure::{Bench, Job, Measured, built, has_peer, heading};

fn python(bench: &Bench) {
    if !has_peer("python3", "--version") {
        return;
    }
    heading("workload | size | astep | CPython | speed | astep's memory | CPython's");
    for workload @ Workload { name, size } in workloads() {
        let peer = Job::new(format!("python3 @{}.py {size}", workload.name_of_peers()));
        let [ours, theirs] = bench.best([&workload.recorded(), &peer]);
        assert_eq!(ours.output, theirs.output, "{name}");
        let times = format!("{:.2} s | {:.2} s | {:.1}×", ours.seconds, theirs.seconds, theirs.seconds / ours.seconds);
        println!("| {name} | {size} | {times} | {:.0} MB | {:.0} MB |", ours.megabytes, theirs.megabytes);
    }
}

fn compiled(bench: &Bench) {
    heading("workload | peer | astep | peer's time | astep's speed");
    let has_compiler = has_peer("cc", "--version");
    // C has no big integers.
    for workload @ Workload { name, size } in workloads().filter(|each| has_compiler && each.name != "integers") {
        bench.once(&Job::new(format!("cc -O2 -ffp-contract=off -o peer @{}.c", workload.name_of_peers())));
        let [ours, theirs] = bench.best([&workload.recorded(), &Job::new(format!("./peer {size}"))]);
        assert_eq!(ours.output, theirs.output, "{name}");
        let ratio = ours.seconds / theirs.seconds;
        println!("| {name} | C | {:.3} s | {:.3} s | 1/{ratio:.0} |", ours.seconds, theirs.seconds);
    }
    if has_peer("spin", "-V") {
        let size = 10_000;
        let simulation = Job::new(format!("spin -DTOP={size} @hailstones.pml"));
        let [ours, theirs] = bench.best([&Workload { size, ..HAILSTONES }.recorded(), &simulation]);
        assert!(theirs.output.split_whitespace().any(|word| word == ours.output), "{}", theirs.output);
        let ratio = theirs.seconds / ours.seconds;
        println!(
            "| hailstones, on {size} | SPIN's simulator | {:.3} s | {:.3} s | {ratio:.0}× |",
            ours.seconds, theirs.seconds
        );
    }
}

fn growth(bench: &Bench) {
    heading("workload | sizes | time | memory");
    for workload @ Workload { name, .. } in workloads() {
        let sizes = workload.tenfold();
        let jobs = sizes.map(|size| Workload { name, size }.recorded());
        let [small, large] = bench.best(jobs.each_ref());
        let time = large.seconds / small.seconds;
        let memory = large.megabytes / small.megabytes;
        println!("| {name} | {} and {} | {time:.1}× | {memory:.1}× |", sizes[0], sizes[1]);
    }
}

fn debugging(bench: &Bench) {
    heading("work | time | beside one `run` | memory");
    let figures = |work: &Measured, run: &Measured| {
        format!("{:.2} s | {:.2}× | {:.0} MB", work.seconds, work.seconds / run.seconds, work.megabytes)
    };
    for workload in workloads() {
        let breakpoint = &format!("break if {}", workload.condition());
        let [run, continued] = bench.best([&workload.recorded(), &workload.continued(breakpoint)]);
        assert!(continued.output.ends_with(&run.output), "{}", continued.output);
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
    section("cores", exploring::cores);
    section("comparing", comparing);
    section("grading", class::measure);
    section("editor", editor::measure);
    #[cfg(unix)]
    section("screen", screen::measure);
    #[cfg(unix)]
    section("release", |bench| release::measure(bench, &filter(1)));
}
