//! `export --to html`, as far as it can be read without a browser. `tests/page` drives it in one.

use base64::Engine;
use serde_json::{Value, json};

use crate::program::{Folder, in_project};

const ATTACK: &str = "</script><img src=x onerror=alert(1)>";
const EXPORT: &str = "export run.jsonl --to html";

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// What the script is given.
fn run_in(html: &str) -> Value {
    let packed = between(html, r#"<script id="run" type="application/octet-stream">"#, "</script>");
    let deflated = base64::prelude::BASE64_STANDARD.decode(packed).unwrap();
    serde_json::from_slice(&miniz_oxide::inflate::decompress_to_vec_zlib(&deflated).unwrap()).unwrap()
}

fn frames(run: &Value) -> &[Value] {
    run["frames"].as_array().unwrap()
}

fn text(run: &Value, lines: &Value) -> String {
    let line = |id: &Value| {
        let spans = run["lines"][id.as_u64().unwrap() as usize].as_array().unwrap();
        spans.iter().map(|span| span[1].as_str().unwrap()).collect::<String>() + "\n"
    };
    lines.as_array().unwrap().iter().map(line).collect()
}

/// A folder with the session that a command records.
fn recorded(command: &str, typed: &str) -> Folder {
    let folder = Folder::new();
    folder.feed(&format!("{command} --record run.jsonl"), typed);
    folder
}

fn fixture(path: &str) -> String {
    shell_words::quote(in_project(path).to_str().unwrap()).into()
}

fn page_of(folder: &Folder) -> String {
    let exported = folder.run(EXPORT);
    assert_eq!(exported.status, 0, "{}", exported.errors);
    exported.out
}

#[test]
fn each_state_has_a_frame_with_its_picture_its_line_and_its_calls() {
    let folder = recorded("run example:quicksort --input '[5, 2, 8, 1]'", "");
    let run = run_in(&page_of(&folder));
    let states = folder.feed("repl run.jsonl --json", "goto 12\nstate\n").json();
    let frame = &frames(&run)[12];
    assert_eq!((&frame["step"], &frame["sourceLines"][0]), (&json!(12), &states["line"]));
    assert_eq!(frame["calls"].as_array().unwrap().len() as u64, states["frames"].as_u64().unwrap());
    let spoken = text(&run, &frame["spoken"]);
    for (name, value) in states["data"].as_object().unwrap() {
        assert!(spoken.contains(&format!("{name} = {}\n", value.as_str().unwrap())), "{name} in {spoken}");
    }
    for picture in ["wide", "narrow"] {
        assert!(text(&run, &frame[picture]).contains("┌───┬───┬───┬───┐"), "{}", text(&run, &frame[picture]));
    }
    let last = frames(&run).last().unwrap();
    assert_eq!(last["next"]["kind"], "end");
    assert_eq!(last["exchanges"][1], json!({"isInput": false, "value": "[1, 2, 5, 8]"}));
}

#[test]
fn what_the_user_wrote_adds_no_markup() {
    let typed = std::fs::read_to_string(in_project("tests/page/hostile.txt")).unwrap();
    let html = page_of(&recorded(&format!("repl {}", fixture("tests/page/hostile.palg")), &typed));
    assert_eq!(html.matches("</script").count(), 2);
    for markup in ["<img", "<!--", "<svg onload", "http:/", "https:/"] {
        assert!(!html.replace("http://www.w3.org/2000/svg", "").contains(markup), "{markup}");
    }
    let escaped = ATTACK.replace('<', "&lt;").replace('>', "&gt;");
    assert!(between(&html, r#"id="source""#, "</ol>").contains(&format!("{escaped} &lt;!-- {{{{run}}}} &amp;lt;")));
    assert!(between(&html, r#"id="notes""#, "</ul>").contains(&format!("{escaped} &lt;!-- {{{{script}}}}")));
    assert!(between(&html, r#"id="branches""#, "</ul>").contains("&lt;svg onload"));
    let run = run_in(&html);
    let faulting = frames(&run).iter().find(|frame| frame["next"]["kind"] == "fault").unwrap();
    assert!(text(&run, &faulting["console"]).contains(ATTACK));
}

#[test]
fn a_deadlock_and_the_loop_of_a_counterexample_are_told() {
    let stuck = recorded(&format!("explore {}", fixture("tests/cases/processes/philosophers.palg")), "");
    let run = run_in(&page_of(&stuck));
    let last = frames(&run).last().unwrap();
    assert_eq!(last["next"]["kind"], "deadlock");
    assert!(last["processes"].as_array().unwrap().iter().all(|process| process["state"] == "blocked"));
    assert_eq!(last["next"]["details"].as_array().unwrap().len(), run["processes"].as_array().unwrap().len());

    let run = run_in(&page_of(&recorded(&format!("explore {}", fixture("tests/page/starving.palg")), "")));
    let repeat = &run["branches"][0]["repeat"];
    assert_eq!(repeat["to"].as_u64().unwrap() - repeat["from"].as_u64().unwrap(), 2);
    assert_eq!(frames(&run).last().unwrap()["last"]["lane"], 1);
}

#[test]
fn a_part_can_be_picked_and_a_page_that_is_cut_says_so() {
    let folder = recorded("run example:collatz --input 27", "");
    let steps =
        |html: &str| frames(&run_in(html)).iter().map(|frame| frame["step"].as_i64().unwrap()).collect::<Vec<_>>();
    let part = folder.run(&format!("{EXPORT} --from 40 --to-step 43"));
    assert_eq!((part.status, steps(&part.out)), (0, vec![40, 41, 42, 43]));
    assert!(part.out.contains("Steps 40 to 43 of "));

    let cut = folder.run(&format!("{EXPORT} --from 7 --max-steps 2"));
    assert_eq!((cut.status, steps(&cut.out)), (3, vec![7, 8, 9]));
    assert!(cut.errors.contains("limit of 2 steps") && cut.out.contains("room for 2 steps"), "{}", cut.errors);

    for (flags, cause) in [
        ("html --from 9 --to-step 8", "--from 9 is after --to-step 8"),
        ("html --from 99999", "after the end of the run"),
        ("csv --from 1", "go with --to html"),
    ] {
        let refused = folder.run(&format!("export run.jsonl --to {flags}"));
        assert!(refused.status == 2 && refused.out.is_empty() && refused.errors.contains(cause), "{refused:?}");
    }
}

#[test]
fn ten_thousand_steps_of_a_shuffle_take_less_than_5_mb() {
    const SHUFFLE: &str = "algorithm a main {
        let xs = [n for n in 1..8]
        let t = 1
        loop { t := t * 75 % 65_537; let i = t % 8; let j = t / 8 % 8; xs[i], xs[j] := xs[j], xs[i] }
    }";
    let folder = Folder::new();
    folder.write("a.palg", SHUFFLE).run("run a.palg --max-steps 10000 --record run.jsonl");
    let page = folder.run(EXPORT);
    assert_eq!((frames(&run_in(&page.out)).len(), page.errors.as_str()), (10_001, ""));
    assert!(page.out.len() < 5_000_000, "{}", page.out.len());
}

#[test]
fn a_hundred_steps_take_less_than_300_kb_even_if_each_changes_everything() {
    let folder = Folder::new();
    let grids: String = (0..4).map(|n| format!("g{n}: List<List<Int>>, ")).collect();
    let noise =
        |n| format!("g{n} := [[(t + 9 * r + 99 * c + 7777 * {n}) ** 7 % 99_991 for c in 1..8] for r in 1..8]; ");
    let noise: String = (0..4).map(noise).collect();
    folder.write(
        "a.palg",
        format!("algorithm a state {{ {grids} t: Int }} main {{ loop {{ atomic {{ {noise} t := t + 1009 }} }} }}"),
    );
    folder.run("run a.palg --max-steps 100 --record run.jsonl");
    let html = page_of(&folder);
    assert_eq!(frames(&run_in(&html)).len(), 101);
    assert!(html.len() < 300_000, "{}", html.len());
}
