//! How soon the TUI answers, measured from the other end of a pseudo-terminal.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use crate::measure::{Bench, Job, built, heading, report, seconds, sorted};
use crate::pty::{Pty, Size};

const LEFT_ARROW: &str = "\x1b[D";

const LONG_LIST: &str = "algorithm a
    state { xs: List<Int>, n: Nat }
    ini() { xs := 1..1_000_000 }
    op put { xs[n * 7919 % len(xs)] := n; n := n + 1 }
    graph { ini -> put -> put }";

const MARKED_LIST: &str = "algorithm a
    state { xs: List<Int>, i: Nat, j: Nat }
    ini() { xs := 1..1_000_000 }
    op swap { xs[i], xs[j] := xs[j], xs[i]; i := i + 1; j := i * 7919 % len(xs) }
    graph { ini -> swap -> swap }";

const GRID: &str = "algorithm a
    state { grid: List<List<Int>>, i: Nat, j: Nat }
    ini() { grid := [[row * column % 100 for column in 0..<1000] for row in 0..<1000] }
    op put { grid[i][j] := grid[j][i] + 1; i := (i + 379) % 1000; j := (j + 613) % 1000 }
    graph { ini -> put -> put }";

const DEEP_TREE: &str = "algorithm a
    enum Tree { Leaf, Node(Tree, Int, Tree) }
    state { tree: Tree, n: Nat }
    ini() { for key in 1..10_000 { tree := Node(tree, key, Node(Leaf, -key, Leaf)) } }
    op grow { tree := Node(tree, n, Leaf); n := n + 1 }
    graph { ini -> grow -> grow }";

const CROWD: &str = "algorithm a
    state { free: Nat = 20, served: Nat }
    process P(me in 1..1000) {
      loop { let ticket = served; atomic { await free > 0 or me % 2 == 0; served := ticket + 1 }; free := me % 2 }
    }";

const DEEP: &str = "algorithm a
    main { dive(1_000_000) }
    proc dive(n: Nat) { if n > 0 { dive(n - 1) } else { bottom: loop { dive_no_more() } } }
    proc dive_no_more() { skip }";

const MANY_CALLS: &str = "algorithm a
    main { print(fib(30)); bottom: print(fib(20)) }
    proc fib(n: Nat) -> Nat { if n < 2 { return n }; return fib(n - 1) + fib(n - 2) }";

fn large_graph() -> String {
    let mut edges = String::new();
    for n in 0..333 {
        let next = (n + 1) % 333;
        let far = (n * 7 + 5) % 333;
        edges += &format!("up@{n} -> odd@{n} -yes-> skip@{n} -> up@{next}; odd@{n} -no-> up@{far}\n");
    }
    format!(
        "algorithm a state {{ n: Nat }} op up {{ n := n + 1 }} pred odd = n % 3 > 0 graph {{ ini -> up@0\n{edges} }}"
    )
}

/// One thing that a user waits for.
pub struct Latency {
    pub name: &'static str,
    /// Gives many times in seconds, the least first.
    pub measure: fn(&Bench, &Path) -> Vec<f64>,
}

pub const LATENCIES: [Latency; 3] = [
    Latency { name: "the first frame, over all examples", measure: first_frames },
    Latency {
        name: "a step in a graph of 1,000 vertices",
        measure: |bench, program| held_keys(&mut open_source(bench, program, &large_graph())),
    },
    Latency {
        name: "a step that changes a list of a million",
        measure: |bench, program| held_keys(&mut open_source(bench, program, LONG_LIST)),
    },
];

/// The release cannot open these files.
const OF_PROGRAMS: [Latency; 4] = [
    Latency {
        name: "a step under a million frames",
        measure: |bench, program| at_bottom(&mut open_source(bench, program, DEEP), "", "1,000,001 deep"),
    },
    Latency {
        name: "the same, with the tree of calls",
        measure: |bench, program| at_bottom(&mut open_source(bench, program, DEEP), "T", "1,000,001 so far"),
    },
    Latency {
        name: "a step after 2.7 million calls, with their tree",
        measure: |bench, program| at_bottom(&mut open_source(bench, program, MANY_CALLS), "T", "2,692,537 so far"),
    },
    Latency {
        name: "a step of one of 1,000 processes",
        measure: |bench, program| held_key(&mut open_source(bench, program, CROWD), "r"),
    },
];

/// The first release has no pictures to compare these with.
const OF_PICTURES: [Latency; 3] = [
    Latency {
        name: "a swap in a list of a million, with markers",
        measure: |bench, program| held_keys(&mut open_source(bench, program, MARKED_LIST)),
    },
    Latency {
        name: "a step that changes a grid of 1,000 by 1,000",
        measure: |bench, program| held_keys(&mut open_source(bench, program, GRID)),
    },
    Latency {
        name: "a step that changes a tree 10,000 deep",
        measure: |bench, program| held_keys(&mut open_source(bench, program, DEEP_TREE)),
    },
];

fn start(bench: &Bench, line: &str) -> Pty {
    Pty::start(bench.folder(), line, Size { columns: 140, rows: 45 }, "xterm-256color")
}

fn open(bench: &Bench, program: &Path, file: &str) -> Pty {
    start(bench, &shell_words::join(["exec", &program.to_string_lossy(), file]))
}

fn open_source(bench: &Bench, program: &Path, source: &str) -> Pty {
    bench.write("shown.palg", source);
    open(bench, program, "shown.palg")
}

fn first_frames(bench: &Bench, program: &Path) -> Vec<f64> {
    let listed = bench.cpu_time(program, &Job::new("astep examples")).output;
    sorted(listed.lines().filter_map(|line| line.split(' ').next()).map(|name| {
        seconds(|| {
            let mut pty = open(bench, program, &format!("example:{name}"));
            pty.see("Source").see("▼");
            pty
        })
    }))
}

/// Steps forwards and back again, at the pace of a held key.
fn held_keys(pty: &mut Pty) -> Vec<f64> {
    held_key(pty, " ")
}

fn held_key(pty: &mut Pty, forwards: &str) -> Vec<f64> {
    pty.see("step 0 ").send(&forwards.repeat(2)).see("step 2 ").see("▼");
    there_and_back(pty, forwards, 2)
}

/// From the label `bottom` on, once `keys` have put `wanted` on the screen.
fn at_bottom(pty: &mut Pty, keys: &str, wanted: &str) -> Vec<f64> {
    pty.see("step 0 ").send(&format!(":break bottom\rc{keys}")).see(wanted);
    let screen = pty.parser.screen().contents();
    let step = screen.split("step ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
    there_and_back(pty, " ", step.expect("the header has the step"))
}

fn there_and_back(pty: &mut Pty, forwards: &str, start: u64) -> Vec<f64> {
    sleep(Duration::from_millis(500));
    let forwards = (start + 1..=start + 100).map(|step| (forwards, step));
    let backwards = (start..start + 100).rev().map(|step| (LEFT_ARROW, step));
    sorted(forwards.chain(backwards).map(|(key, step)| {
        sleep(Duration::from_millis(25));
        seconds(|| pty.send(key).see(&format!("step {step} ")))
    }))
}

/// Context switches of all threads: any wake-up at all is one. Known on Linux only.
fn wakings(pty: &Pty) -> Option<u64> {
    let mut total = 0;
    for thread in std::fs::read_dir(format!("/proc/{}/task", pty.child.process_id()?)).ok()? {
        let status = std::fs::read_to_string(thread.ok()?.path().join("status")).ok()?;
        for line in status.lines().filter(|line| line.contains("ctxt_switches")) {
            total += line.split_whitespace().last()?.parse::<u64>().ok()?;
        }
    }
    Some(total)
}

pub fn measure(bench: &Bench) {
    heading("from a key or the start to the frame | median | 95th percentile | slowest");
    let shell = || {
        let mut pty = start(bench, "echo ready");
        pty.see("ready");
        pty
    };
    report("starting `sh` to print a word, for comparison", &sorted((0..20).map(|_| seconds(shell))));
    for latency in LATENCIES.into_iter().chain(OF_PROGRAMS).chain(OF_PICTURES) {
        report(latency.name, &(latency.measure)(bench, built()));
    }
    let mut pty = open_source(bench, built(), LONG_LIST);
    held_keys(&mut pty);
    sleep(Duration::from_millis(300));
    let before = wakings(&pty);
    sleep(Duration::from_secs(3));
    if let Some((before, after)) = before.zip(wakings(&pty)) {
        println!("\nIn 3 idle seconds its threads woke {} times.", after - before);
    }
    assert!(pty.send("q").finish().success());
}
