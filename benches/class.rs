//! Marking a hundred answers to a sorting exercise.

use crate::measure::{Bench, Job, heading};

const MOST_SECONDS: f64 = 10.0;
const MOST_MEGABYTES: f64 = 1_000.0;

const INSERTION: &str = "main(xs) {
  for i in 1..<len(xs) {
    let j = i
    while j > 0 and xs[j - 1] > xs[j] { xs[j - 1], xs[j] := xs[j], xs[j - 1]; j := j - 1 }
  }
  return xs
}";

const BUBBLE: &str = "main(xs) {
  for _ in xs {
    for j in 1..<len(xs) { if xs[j - 1] > xs[j] { xs[j - 1], xs[j] := xs[j], xs[j - 1] } }
  }
  return xs
}";

const MERGE: &str = "main(xs) { return sort(xs) }
proc sort(xs: List<Int>) -> List<Int> {
  if len(xs) <= 1 { return xs }
  let left = sort(take(xs, len(xs) / 2))
  let right = sort(drop(xs, len(xs) / 2))
  let merged: List<Int> = []
  while left != [] and right != [] {
    if left[0] > right[0] { left, right := right, left }
    merged, left := merged ++ [left[0]], drop(left, 1)
  }
  return merged ++ left ++ right
}";

/// Answers that are alike.
struct Group {
    count: usize,
    verdict: &'static str,
    body: String,
}

fn groups() -> Vec<Group> {
    let group = |count, verdict, body: &str| Group { count, verdict, body: body.into() };
    vec![
        group(20, "same", INSERTION),
        group(15, "same", BUBBLE),
        group(15, "same", MERGE),
        group(10, "differs", &INSERTION.replace("j > 0", "j > 1")),
        group(5, "differs", "main(xs) { return list(set(xs)) }"),
        group(5, "faults", &INSERTION.replace("j > 0", "j >= 0")),
        group(4, "invalid", "main(xs) { return ys }"),
        group(5, "diverges", &MERGE.replace("merged, left := merged ++ [left[0]], drop(left, 1)", "")),
        group(5, "unknown", "main(xs) { let i = 0; while i != -1 { i := i + 1 } return xs }"),
        group(3, "unknown", &MERGE.replace("<= 1", "< 1")),
        group(3, "unknown", &MERGE.replace("drop(left, 1)", "left")),
        group(3, "unknown", "main(xs) { xs := [1]; loop { xs := xs ++ xs } }"),
        group(2, "unknown", "main(xs) { return repeat(1_000, 40_000_000) }"),
        group(2, "unknown", "main(xs) { let seen = {[0]}; loop { seen := seen | {[len(seen)]} } }"),
        group(2, "unknown", "main(xs) { choose n in 1..10 ** 18; return [n] }"),
        group(1, "invalid", "const N = sum(1 for _ in 1..10 ** 12) main(xs) { return [N] }"),
    ]
}

pub fn measure(bench: &Bench) {
    let file = |body: &str| format!("algorithm sort\ninput List<Int>\noutput List<Int>\n{body}\n");
    bench.write("model.palg", &file("main(xs) { return sorted(xs) }"));
    std::fs::create_dir(bench.folder().join("class")).unwrap();
    let groups = groups();
    let answers: Vec<&Group> = groups.iter().flat_map(|group| std::iter::repeat_n(group, group.count)).collect();
    for (number, group) in answers.iter().enumerate() {
        bench.write(&format!("class/{number:03}.palg"), &file(&group.body));
    }

    let [marked] = bench.best([&Job::new("astep grade model.palg class --json")]);
    let verdict = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["verdict"].clone();
    let verdicts: Vec<_> = marked.output.lines().map(verdict).collect();
    assert_eq!(verdicts, answers.iter().map(|group| group.verdict).collect::<Vec<_>>());
    heading("answers | time | memory");
    println!("| {} | {:.2} s | {:.0} MB |", answers.len(), marked.seconds, marked.megabytes);
    assert!(marked.seconds < MOST_SECONDS && (marked.megabytes.is_nan() || marked.megabytes < MOST_MEGABYTES));
}
