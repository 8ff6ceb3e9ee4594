//! Random processes, each written for astep and for SPIN. The two must agree on deadlock and on each property, with and
//! without weak fairness. `.ci/run` installs SPIN.

#[expect(dead_code)]
#[path = "../release/generate/random.rs"]
mod random;

use std::process::Command;

use crate::program::Folder;
use random::Random;

const SYSTEMS: u64 = 30;
const PROPERTIES: usize = 4;

/// One thing in both languages.
struct Text {
    palg: String,
    promela: String,
}

impl Text {
    /// Each `$` of a form stands for the next of the parts.
    fn of(palg: &str, promela: &str, parts: &[Text]) -> Text {
        let filled = |form: &str, text: fn(&Text) -> &str| {
            let texts = parts.iter().map(text).chain([""]);
            form.split('$').zip(texts).flat_map(|(between, part)| [between, part]).collect()
        };
        Text { palg: filled(palg, |part| &part.palg), promela: filled(promela, |part| &part.promela) }
    }

    fn same(text: String) -> Text {
        Text { palg: text.clone(), promela: text }
    }

    fn sequence(parts: Vec<Text>) -> Text {
        let form = vec!["$"; parts.len()].join("; ");
        Text::of(&form, &form, &parts)
    }
}

fn condition(random: &Random) -> Text {
    Text::same(format!("({} {} {})", random.word("a b"), random.word("== != !="), random.word("0 1 2")))
}

fn assignment(random: &Random) -> Text {
    let value = match random.below(2) {
        0 => random.word("0 1 2").into(),
        _ => format!("({} + {}) % 3", random.word("a b"), random.word("1 2")),
    };
    Text::of("$ := $", "$ = $", &[Text::same(random.word("a b").into()), Text::same(value)])
}

fn one_step(random: &Random) -> Text {
    match random.below(6) {
        0 => Text::of("await $", "$", &[condition(random)]),
        1 | 2 => Text::of("atomic { await $; $ }", "atomic { $; $ }", &[condition(random), assignment(random)]),
        _ => assignment(random),
    }
}

fn statement(random: &Random) -> Text {
    let two = || [one_step(random), one_step(random)];
    match random.below(6) {
        0 => Text::of("either { $ } or { $ }", "if :: $ :: $ fi", &two()),
        1 => {
            let [yes, no] = two();
            Text::of("if $ { $ } else { $ }", "if :: $ -> $ :: else -> $ fi", &[condition(random), yes, no])
        }
        _ => one_step(random),
    }
}

/// `MARK` stands for its fairness.
fn process(number: usize, random: &Random) -> Text {
    let labelled = Text::of("l$: $", "l$: $", &[Text::same(number.to_string()), assignment(random)]);
    let mut statements = vec![statement(random), labelled];
    statements.extend(random.several(0, 1, || statement(random)));
    let mut body = Text::sequence(statements);
    if random.percent(85) {
        body = Text::of("loop { $ }", "do :: $ od", &[body]);
    }
    Text::of("MARK process P$ { $ }\n", "active proctype P$() { $ }\n", &[Text::same(number.to_string()), body])
}

fn formula(processes: usize, depth: usize, random: &Random) -> Text {
    let forms = [
        ("not ($)", "!($)"),
        ("($) and ($)", "($) && ($)"),
        ("($) or ($)", "($) || ($)"),
        ("always($)", "[] ($)"),
        ("eventually($)", "<> ($)"),
        ("eventually($)", "<> ($)"),
        ("until($, $)", "($) U ($)"),
        ("always(eventually($))", "[] (<> ($))"),
        ("always(eventually($))", "[] (<> ($))"),
        ("eventually(always($))", "<> ([] ($))"),
        ("always(($) -> eventually($))", "[] (($) -> (<> ($)))"),
    ];
    if depth > 0 {
        let (palg, promela) = random.pick(&forms);
        let operands = palg.matches('$').map(|_| formula(processes, random.below(depth), random));
        return Text::of(palg, promela, &operands.collect::<Vec<_>>());
    }
    let number = random.below(processes);
    if random.percent(50) { Text::same(format!("P{number}@l{number}")) } else { condition(random) }
}

fn system(random: &Random) -> Text {
    let processes = 2 + random.below(2);
    let mut parts = vec![Text::of("algorithm system\nstate { a: 0..2, b: 0..2 }\n", "byte a, b;\n", &[])];
    parts.extend((0..processes).map(|number| process(number, random)));
    for number in 0..PROPERTIES {
        let named = [Text::same(number.to_string()), formula(processes, 2, random)];
        parts.push(Text::of("property f$ = $\n", "ltl f$ { $ }\n", &named));
    }
    let form = "$".repeat(parts.len());
    Text::of(&form, &form, &parts)
}

fn output_of(folder: &Folder, call: &str) -> String {
    let mut words = call.split(' ');
    let program = words.next().unwrap();
    let program = program.strip_prefix("./").map_or(program.into(), |own| folder.path(own));
    let output = Command::new(program).args(words).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{call}: {output:?}\n{}", folder.read("a.pml"));
    String::from_utf8(output.stdout).unwrap()
}

fn finds_error(folder: &Folder, call: &str) -> bool {
    let report = output_of(folder, &format!("{call} -w16"));
    let has_error = report.contains("errors: 1");
    // With `-f` the verifier may descend for ever. An error that it finds all the same is real.
    assert!(has_error || report.contains("errors: 0") && !report.contains("too small"), "{report}");
    has_error
}

#[test]
#[ignore = "needs SPIN and gcc"]
fn spin_finds_the_same_verdicts() {
    let rounds = std::env::var("ASTEP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut deadlocks = vec![];
    // For each property, whether it is broken without fairness, and with it.
    let mut verdicts = vec![];
    for seed in 0..SYSTEMS * rounds {
        let Text { palg, promela } = system(&Random::new(seed));
        let folder = Folder::new();
        folder.write("a.pml", &promela);
        output_of(&folder, "spin -o1 -o2 -o3 -a a.pml");
        output_of(&folder, "gcc -O0 -w -DNOREDUCE -DNFAIR=3 -o pan pan.c");
        output_of(&folder, "gcc -O0 -w -DNOREDUCE -DNOCLAIM -DSAFETY -o safety pan.c");

        let found = ["", "fair"]
            .map(|mark| folder.write("a.palg", palg.replace("MARK", mark)).run("explore a.palg --json").json());
        let has_deadlock = finds_error(&folder, "./safety");
        assert_eq!(found[0]["deadlock"].is_number(), has_deadlock, "seed {seed}\n{palg}\n{promela}");
        deadlocks.push(has_deadlock);
        for name in (0..PROPERTIES).map(|number| format!("f{number}")) {
            let is_broken = ["-a", "-a -f"].map(|flags| finds_error(&folder, &format!("./pan {flags} -N {name}")));
            let expected = is_broken.map(|is_broken| Some(if is_broken { "no" } else { "yes" }));
            let given = found.each_ref().map(|found| found["properties"][&name].as_str());
            assert_eq!(given, expected, "{name} of seed {seed}\n{palg}\n{promela}");
            verdicts.push(is_broken);
        }
    }
    assert!(deadlocks.contains(&true) && deadlocks.contains(&false));
    for kind in [[false, false], [true, false], [true, true]] {
        assert!(verdicts.iter().filter(|&&verdict| verdict == kind).count() >= 10, "{kind:?} is rare in {verdicts:?}");
    }
}
