//! Charts as files: their encodings, their sessions, and `reload`.

use super::draw::*;
use crate::program::{Folder, in_project};

#[test]
fn any_encoding_reads_the_same() {
    let text = chart(&[main(&[output("\"é\"")])]).replace('\n', "\r\n");
    let latin = text.replace("?>", " encoding=\"ISO-8859-1\"?>").chars().map(|each| each as u8).collect();
    let marked = format!("\u{feff}{text}");
    let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [marked.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes), latin] {
        let ran = Folder::new().write("A.FPRG", bytes).run("run A.FPRG");
        assert_eq!((&*ran.out, &*ran.errors), ("é\n", ""));
    }
}

#[test]
fn the_encoding_that_a_chart_declares_is_used() {
    for (name, bytes, text) in [("windows-1250", &b"\xe8"[..], "č\n"), ("Shift_JIS", b"\x93\x5f", "点\n")] {
        let xml = chart(&[main(&[output("\"@\"")])]).replace("?>", &format!(" encoding='{name}'?>"));
        let (before, after) = xml.split_once('@').unwrap();
        let ran =
            Folder::new().write("a.fprg", [before.as_bytes(), bytes, after.as_bytes()].concat()).run("run a.fprg");
        assert_eq!((&*ran.out, &*ran.errors), (text, ""));
    }
}

#[test]
fn signs_that_are_pasted_from_a_document_are_read_as_meant() {
    let folder = Folder::new();
    folder.write("a.fprg", chart(&[main(&[output("“a” & −5 – 1 & „b“ & \"“c”\"")])]));
    assert_eq!(folder.run("run a.fprg").out, "a-6b“c”\n");
}

#[test]
fn odd_characters_survive_a_session() {
    let shape = "<output expression=\"&quot;a&#160;e&#769;&#55357;&#56832;&quot;\"/>";
    let folder = Folder::new();
    folder.write("a.fprg", chart(&[main(&[shape.into()])]));
    assert_eq!(folder.run("run a.fprg --record s.jsonl").out, "a\u{a0}e\u{301}😀\n");
    assert_eq!(folder.run("replay s.jsonl").status, 0);
}

#[test]
fn a_session_holds_the_program_and_nothing_of_the_author() {
    let folder = Folder::new();
    folder.write("marks.fprg", std::fs::read(in_project("tests/cases/charts/marks.fprg")).unwrap());
    assert_eq!(folder.run("run marks.fprg --input 1 --input 5 --record s.jsonl").status, 0);
    let session = folder.read("s.jsonl");
    let header: serde_json::Value = serde_json::from_str(session.lines().next().unwrap()).unwrap();
    assert_eq!(header["source"], folder.run("import marks.fprg").out);
    assert!(!session.contains("leave this out") && !session.contains("bGVhdmU"), "{session}");
}

#[test]
fn reload_converts_the_chart_again() {
    let folder = Folder::new();
    folder.write("a.fprg", chart(&[main(&[output("1")])])).run("run a.fprg --record s.jsonl");
    folder.write("a.fprg", chart(&[main(&[output("2")])]));
    assert_eq!(folder.feed("repl s.jsonl --json", "reload\ncontinue\n").json()["output"], "\"2\\n\"");
}

#[test]
fn import_takes_only_charts() {
    let ran = Folder::new().run("import example:euclid");
    assert_eq!(
        (ran.status, &*ran.errors),
        (2, "error: example:euclid is not a Flowgorithm chart, which is XML in a .fprg file\n")
    );
}
