//! Searches, beside SPIN's verifier on the same state graph.

use crate::measure::{Bench, Job, has_peer, heading};

/// A workload that is written in both languages.
struct Model {
    name: &'static str,
    /// For `spin`.
    constants: &'static str,
    question: Question,
    /// The depth that the verifier needs room for.
    depth: u32,
}

#[derive(Clone, Copy)]
enum Question {
    Safety,
    /// Of the one property, under weak fairness.
    Liveness,
}

const MODELS: [Model; 3] = [
    Model { name: "jugs", constants: "-DA=211 -DB=223 -DC=227", question: Question::Safety, depth: 2_000_000 },
    Model { name: "philosophers", constants: "-DN=12", question: Question::Safety, depth: 1_500_000 },
    Model { name: "meals", constants: "-DN=10", question: Question::Liveness, depth: 500_000 },
];

impl Model {
    /// Builds the verifier, and returns the job that runs it.
    fn verifier(&self, bench: &Bench) -> Job {
        let (switches, flags) = match self.question {
            Question::Safety => ("-DSAFETY", ""),
            Question::Liveness => ("-DNFAIR=4", " -a -f"),
        };
        bench.once(&Job::new(format!("spin {} -o1 -o2 -o3 -a @{}.pml", self.constants, self.name)));
        bench.once(&Job::new(format!("cc -O2 {switches} -DNOREDUCE -o pan pan.c")));
        Job::new(format!("./pan -m{}{flags}", self.depth))
    }

    fn assert_agreement(&self, found: &serde_json::Value, report: &str) {
        assert!(report.contains("errors: 0") && !report.contains("too small"), "{report}");
        assert!(found["complete"] == true && found["deadlock"].is_null() && found["may_diverge"] == true, "{found}");
        match self.question {
            Question::Safety => {
                // SPIN's model has no initial state of the paper's kind.
                assert!(report.contains(&format!("{} states, stored", found["states"].as_u64().unwrap() - 1)));
                assert!(report.contains(&format!("{} transitions", found["transitions"])));
            }
            Question::Liveness => assert_eq!(found["properties"]["gets_up"], "yes"),
        }
    }
}

pub fn measure(bench: &Bench) {
    if !has_peer("spin", "-V") || !has_peer("cc", "--version") {
        return;
    }
    heading("workload | states | astep | SPIN's verifier | speed | astep's memory | SPIN's | ratio");
    for model in MODELS {
        let search = Job::new(format!("astep explore @{}.palg --json", model.name));
        let [ours, theirs] = bench.best([&search, &model.verifier(bench)]);
        let found: serde_json::Value = serde_json::from_str(&ours.output).unwrap();
        model.assert_agreement(&found, &theirs.output);
        let times = format!("{:.2} s | {:.2} s | {:.1}×", ours.seconds, theirs.seconds, theirs.seconds / ours.seconds);
        let ratio = ours.megabytes / theirs.megabytes;
        let memory = format!("{:.0} MB | {:.0} MB | {ratio:.2}", ours.megabytes, theirs.megabytes);
        println!("| {} | {} | {times} | {memory} |", model.name, found["states"]);
    }
}

pub fn cores(bench: &Bench) {
    if !has_peer("taskset", "--version") {
        return;
    }
    heading("workload | on one core | on all | speed | memory");
    for name in ["jugs", "shuffles"] {
        let search = format!("astep explore @{name}.palg --json");
        let [one, all] = bench.best([&Job::new(format!("taskset --cpu-list 0 {search}")), &Job::new(search)]);
        assert_eq!(one.output, all.output, "{name}");
        let times = format!("{:.2} s | {:.2} s | {:.1}×", one.seconds, all.seconds, one.seconds / all.seconds);
        println!("| {name} | {times} | {:.2}× |", all.megabytes / one.megabytes);
    }
}
