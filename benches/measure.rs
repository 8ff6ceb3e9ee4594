//! Running one command, and measuring it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// Each wall time is the least of this many runs, taken in turns with the peer's.
const ROUNDS: usize = 3;

pub fn rounds_or(usual: usize) -> usize {
    std::env::var("ASTEP_ROUNDS").map_or(usual, |text| text.parse().expect("ASTEP_ROUNDS is a number"))
}

pub fn built() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_astep"))
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn workload(name: &str) -> PathBuf {
    in_project("benches/workloads").join(name)
}

/// Says so if it is not installed.
pub fn has_peer(program: &str, flag: &str) -> bool {
    let is_there = Command::new(program).arg(flag).output().is_ok_and(|output| output.status.success());
    if !is_there {
        println!("Skipped: `{program}` is not installed.");
    }
    is_there
}

pub fn heading(columns: &str) {
    println!("| {columns} |\n{}|", "|---".repeat(columns.split(" | ").count()));
}

pub fn megabytes(kibibytes: &str) -> f64 {
    kibibytes.trim().parse::<f64>().expect("a size is a number") * 1024e-6
}

/// What `work` returns is dropped only after the clock has stopped.
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    let _result = work();
    began.elapsed().as_secs_f64()
}

pub fn sorted(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times = Vec::from_iter(times);
    times.sort_by(f64::total_cmp);
    times
}

pub fn report(what: &str, times: &[f64]) {
    let count = times.len();
    let [median, slow, slowest] = [count / 2, count * 95 / 100, count - 1].map(|index| times[index] * 1e3);
    println!("| {what} | {median:.1} ms | {slow:.1} ms | {slowest:.1} ms |");
}

pub struct Job {
    /// Split at spaces. `astep` is the program that is measured, and `@NAME` a file of the workloads.
    pub line: String,
    pub input: String,
}

impl Job {
    pub fn new(line: impl Into<String>) -> Job {
        Job { line: line.into(), input: String::new() }
    }
}

pub struct Measured {
    pub seconds: f64,
    /// The peak. Not a number unless GNU time is installed.
    pub megabytes: f64,
    pub output: String,
}

/// The folder that commands run in.
pub struct Bench {
    folder: tempfile::TempDir,
    has_gnu_time: bool,
}

impl Bench {
    pub fn new() -> Bench {
        Bench { folder: tempfile::tempdir().unwrap(), has_gnu_time: has_peer("/usr/bin/time", "--version") }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder().join(name)).unwrap()
    }

    /// Runs the job behind the words of `wrapper`. It must end with yes or no, and not with an error.
    fn run(&self, wrapper: &[&str], program: &Path, job: &Job) -> Measured {
        let session = self.folder().join("run.jsonl");
        if session.exists() {
            std::fs::remove_file(session).unwrap();
        }
        let expand = |word: &str| match word.strip_prefix('@') {
            Some(name) => workload(name),
            None if word == "astep" => program.into(),
            None => word.into(),
        };
        let words: Vec<PathBuf> = wrapper.iter().map(PathBuf::from).chain(job.line.split(' ').map(expand)).collect();
        let began = Instant::now();
        let mut child = Command::new(&words[0])
            .args(&words[1..])
            .current_dir(self.folder())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || drop(pipe.write_all(job.input.as_bytes())));
            child.wait_with_output().unwrap()
        });
        let seconds = began.elapsed().as_secs_f64();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}: {}", job.line, output.status);
        Measured { seconds, megabytes: f64::NAN, output: String::from_utf8_lossy(&output.stdout).trim().into() }
    }

    fn with_peak(&self, wrapper: &[&str], program: &Path, job: &Job) -> Measured {
        if !self.has_gnu_time {
            return self.run(wrapper, program, job);
        }
        let measured = self.run(&[wrapper, &["/usr/bin/time", "-q", "-f", "%M", "-o", "peak"]].concat(), program, job);
        Measured { megabytes: megabytes(&self.read("peak")), ..measured }
    }

    /// One run of the built program or of a peer, in wall time.
    pub fn once(&self, job: &Job) -> Measured {
        self.with_peak(&[], built(), job)
    }

    /// The fastest run of each job, in wall time.
    pub fn best<const N: usize>(&self, jobs: [&Job; N]) -> [Measured; N] {
        let mut best = jobs.map(|job| self.once(job));
        for _ in 1..rounds_or(ROUNDS) {
            for (job, best) in jobs.iter().zip(&mut best) {
                let measured = self.once(job);
                if measured.seconds < best.seconds {
                    *best = measured;
                }
            }
        }
        best
    }

    /// One run, in user and system time. Bash gives that to a millisecond, and GNU time only to ten.
    pub fn cpu_time(&self, program: &Path, job: &Job) -> Measured {
        let script = r#"LC_NUMERIC=C TIMEFORMAT='%3U %3S'; { time "$@" 2>/dev/null; } 2>cpu"#;
        let measured = self.with_peak(&["bash", "-c", script, "bash"], program, job);
        let seconds = self.read("cpu").split_whitespace().map(|part| part.parse::<f64>().unwrap()).sum();
        Measured { seconds, ..measured }
    }
}
