//! What is measured, whether beside a peer or beside the release.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::measure::{Bench, Job, Measured, in_project, megabytes, workload};

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub size: u64,
}

pub const HAILSTONES: Workload = Workload { name: "hailstones", size: 100_000 };
pub const SIEVE: Workload = Workload { name: "sieve", size: 10_000_000 };

/// The release cannot run these.
pub const PROGRAMS: [Workload; 4] = [
    Workload { name: "hailstones-main", ..HAILSTONES },
    Workload { name: "mandelbrot", size: 600 },
    Workload { name: "fibonacci", size: 34 },
    Workload { name: "quicksort", size: 500_000 },
];

pub const GRAPHS: [Workload; 9] = [
    HAILSTONES,
    SIEVE,
    Workload { name: "tuples", size: 2_000_000 },
    Workload { name: "records", size: 1_000_000 },
    Workload { name: "enums", size: 3_000_000 },
    Workload { name: "sets", size: 1_000_000 },
    Workload { name: "maps", size: 2_000_000 },
    Workload { name: "strings", size: 500_000 },
    Workload { name: "integers", size: 500_000 },
];

pub fn workloads() -> impl Iterator<Item = Workload> {
    PROGRAMS.into_iter().chain(GRAPHS)
}

/// Graphs to continue through beside the release, each with a breakpoint that is never hit.
pub const BREAKPOINTS: [(Workload, &str); 2] = [(HAILSTONES, "break if n < 0"), (SIEVE, "break strike if k < 0")];

/// Its size is the depth, and it makes a million calls at any.
pub const DESCENTS: Workload = Workload { name: "descents", size: 1_000_000 };

/// A run to `travel` about in.
pub const LONG_RUN: Workload = Workload { size: 1_000_000, ..HAILSTONES };

impl Workload {
    /// Of the files in other languages.
    pub fn name_of_peers(self) -> &'static str {
        self.name.trim_end_matches("-main")
    }

    /// A condition that is never true, on what its busiest steps change.
    pub fn condition(self) -> &'static str {
        match self.name_of_peers() {
            "hailstones" | "fibonacci" => "n < 0",
            "mandelbrot" => "x > 100.0",
            "quicksort" => "j < 0",
            "sieve" => "k < 0",
            "tuples" | "records" => "seed == 0",
            "enums" | "sets" | "strings" => "at < 0",
            "maps" => "last < 0",
            "integers" => "x == 0",
            other => panic!("there is no condition for {other}"),
        }
    }

    /// A smaller and a larger size, with about ten times the work between them.
    pub fn tenfold(self) -> [u64; 2] {
        match self.name {
            // Ten times that sieve would pass the limit on a collection.
            "sieve" => [self.size / 10, self.size],
            "fibonacci" => [self.size - 2, self.size + 3],
            "mandelbrot" => [self.size, self.size * 316 / 100],
            _ => [self.size, self.size * 10],
        }
    }

    pub fn recorded(self) -> Job {
        Job::new(format!("astep run @{}.palg --input {} --record run.jsonl", self.name, self.size))
    }

    pub fn continued(self, breakpoint: &str) -> Job {
        Job {
            line: format!("astep repl @{}.palg --record run.jsonl", self.name),
            input: format!("input {}\n{breakpoint}\ncontinue\n", self.size),
        }
    }
}

/// Records a session of 100,000 inputs, and returns the job that opens it.
pub fn opening(bench: &Bench) -> Job {
    if !bench.folder().join("long.jsonl").exists() {
        let input = (0..100_000).map(|number| format!("{number}\n")).collect();
        bench.once(&Job { line: "astep run example:average --record long.jsonl".into(), input });
    }
    Job { line: "astep repl long.jsonl".into(), input: "print total\n".into() }
}

pub fn exploring() -> Job {
    Job::new("astep explore @jugs.palg --json")
}

/// 100 `goto`s, each with a `back`, in wall time between two answers of one process so that its first run does not
/// count. The output is the number of steps in that run.
pub fn travel(program: &Path, run: Workload) -> Measured {
    let mut child = Command::new(program)
        .args(["repl", "--json"])
        .arg(workload(&format!("{}.palg", run.name)))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut step_after = |command: &str| {
        writeln!(input, "{command}").unwrap();
        let answer: serde_json::Value = serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap();
        answer["step"].as_u64().unwrap()
    };
    step_after(&format!("input {}", run.size));
    let last = step_after("continue");
    let began = Instant::now();
    for index in 1..=100u64 {
        let step = 1 + index.wrapping_mul(0x9e37_79b9_7f4a_7c15) % last;
        assert_eq!(step_after(&format!("goto {step}")), step);
        assert_eq!(step_after("back"), step - 1);
    }
    let seconds = began.elapsed().as_secs_f64();
    let megabytes = peak_megabytes(child.id()).unwrap_or(f64::NAN);
    drop(input);
    assert!(child.wait().unwrap().success());
    Measured { seconds, megabytes, output: last.to_string() }
}

/// Known on Linux only.
fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).map(megabytes)
}

/// Two algorithms to compare.
pub struct Pair {
    pub name: &'static str,
    sources: [String; 2],
    flags: &'static str,
    /// Whether they are algorithmically equivalent, and whether the first is simulated.
    pub verdicts: [&'static str; 2],
}

impl Pair {
    /// Writes the two as `a.palg` and `b.palg`, and returns the job that compares them.
    pub fn prepare(&self, bench: &Bench) -> Job {
        let [a, b] = &self.sources;
        bench.write("a.palg", a);
        bench.write("b.palg", b);
        Job::new(format!("astep compare a.palg b.palg --json{}", self.flags))
    }
}

fn chain(rounds: u32, stride: u32) -> String {
    format!(
        "algorithm a
        state {{ n: Nat }}
        op up {{ n := n + {stride} }}
        pred done = n == {rounds} * {stride}
        graph {{ ini -> done -no-> up -> done -yes-> fin }}"
    )
}

fn grid(moves: &str) -> String {
    format!(
        "algorithm a
        output Bool
        state {{ x: Nat, y: Nat }}
        op east {{ x := x + 1 }}
        op north {{ y := y + 1 }}
        op far {{ x := x + 2 }}
        pred out = x + y >= 707
        fin = x % 2 == 0
        graph {{ ini -> out -no-> skip -> {moves} -> out -yes-> fin }}"
    )
}

/// An example with 200 inputs, and with another body for `ini`.
fn widened(example: &str, start: &str) -> String {
    let text = std::fs::read_to_string(in_project(&format!("examples/compare/{example}.palg"))).unwrap();
    text.replace("0..3", "0..199").replace("n := x", start)
}

pub fn pairs() -> [Pair; 5] {
    [
        Pair {
            name: "two chains of a million states",
            sources: [chain(500_000, 1), chain(500_000, 2)],
            flags: "",
            verdicts: ["yes", "yes"],
        },
        Pair {
            name: "the same, one a round longer",
            sources: [chain(500_000, 1), chain(500_001, 1)],
            flags: "",
            verdicts: ["no", "no"],
        },
        Pair {
            name: "two grids of a million states",
            sources: [grid("east | north"), grid("north@1 | east | north@2")],
            flags: "",
            verdicts: ["yes", "yes"],
        },
        Pair {
            name: "the same, B with one more move",
            sources: [grid("east | north"), grid("east | north | far")],
            flags: "",
            verdicts: ["no", "yes"],
        },
        Pair {
            name: "`--any-map`, 200 inputs",
            sources: [widened("parity", "n := x"), widened("unrolled", "n := 199 - x")],
            flags: " --any-map",
            verdicts: ["yes", "yes"],
        },
    ]
}
