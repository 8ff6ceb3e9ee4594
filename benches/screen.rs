//! How soon the TUI answers, measured from the other end of a pseudo-terminal.

use std::time::{Duration, Instant};

use super::pty::Pty;
use super::{Bench, heading};

fn start(bench: &Bench, line: &str) -> Pty {
    Pty::start(bench.folder.path(), line, (140, 45), "xterm-256color")
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1e3
}

fn report(what: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    println!(
        "| {what} | {:.1} ms | {:.1} ms | {:.1} ms |",
        times[times.len() / 2],
        times[times.len() * 95 / 100],
        times[times.len() - 1]
    );
}

/// Steps forwards and back again, at the pace of a held key.
fn keys(pty: &mut Pty) -> Vec<f64> {
    pty.see("step 0 ").send("  ").see("step 2 ").see("▼");
    std::thread::sleep(Duration::from_millis(500));
    let moves = (3..=102).map(|step| (" ", step)).chain((2..102).rev().map(|step| ("\x1b[D", step)));
    let press = |(key, step)| {
        std::thread::sleep(Duration::from_millis(25));
        milliseconds(|| _ = pty.send(key).see(&format!("step {step} ")))
    };
    moves.map(press).collect()
}

/// Context switches of all threads: any wake-up at all is one.
fn wakings(pty: &Pty) -> Option<u64> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", pty.child.process_id()?)).ok()?;
    let statuses: String =
        threads.filter_map(|thread| std::fs::read_to_string(thread.ok()?.path().join("status")).ok()).collect();
    Some(
        statuses
            .lines()
            .filter(|line| line.contains("ctxt_switches"))
            .filter_map(|line| line.split_whitespace().last()?.parse::<u64>().ok())
            .sum(),
    )
}

pub fn measure(bench: &Bench) {
    heading("from a key or the start to the frame | median | 95th percentile | slowest");
    let first = |line: &str, ready: &str| milliseconds(|| _ = start(bench, line).see(ready));
    let listed = bench.once("astep examples", "").output;
    let examples = listed.lines().filter_map(|line| line.split(' ').next());
    report("starting `sh` to print a word, for comparison", (0..20).map(|_| first("echo ready", "ready")).collect());
    let opening = |name: &str| {
        let (began, mut pty) = (Instant::now(), start(bench, &format!("exec astep example:{name}")));
        pty.see("Source").see("▼");
        began.elapsed().as_secs_f64() * 1e3
    };
    report("the first frame, over all examples", examples.map(opening).collect());
    let rungs = (0..333).map(|n| {
        format!("up@{n} -> odd@{n} -yes-> skip@{n} -> up@{}; odd@{n} -no-> up@{}\n", (n + 1) % 333, (n * 7 + 5) % 333)
    });
    bench.write(
        "large.palg",
        &format!(
            "algorithm a state {{ n: Nat }} op up {{ n := n + 1 }} pred odd = n % 3 > 0 graph {{ ini -> up@0\n{} }}",
            rungs.collect::<String>()
        ),
    );
    report("a step in a graph of 1,000 vertices", keys(&mut start(bench, "exec astep large.palg")));
    let list = "state { xs: List<Int>, n: Nat } ini() { xs := 1..1_000_000 } op put { xs[n * 7919 % len(xs)] := n; n := n + 1 }";
    bench.write("list.palg", &format!("algorithm a {list} graph {{ ini -> put -> put }}"));
    let mut pty = start(bench, "exec astep list.palg");
    report("a step that changes a list of a million", keys(&mut pty));
    std::thread::sleep(Duration::from_millis(300));
    let before = wakings(&pty);
    std::thread::sleep(Duration::from_secs(3));
    before
        .zip(wakings(&pty))
        .inspect(|(before, after)| println!("\nIn 3 idle seconds its threads woke {} times.", after - before));
    assert!(pty.send("q").finish().success());
}
