//! `astep fmt`: what it does to files and streams. The style is tested beside the printer.

use serde_json::json;

use crate::program::Folder;

const UNTIDY: &str = "algorithm  a # café\nmain{print( 1 )}";
const TIDY: &str = "algorithm a  # café\nmain { print(1) }\n";

#[test]
fn check_names_the_files_that_formatting_then_changes() {
    let folder = Folder::new();
    folder.write("a.palg", UNTIDY).write("b.palg", TIDY);
    let ran = folder.run("fmt --check a.palg b.palg example:euclid");
    assert_eq!((ran.status, &*ran.out, &*folder.read("a.palg")), (1, "a.palg is not formatted\n", UNTIDY));
    let modified = || folder.path("b.palg").metadata().unwrap().modified().unwrap();
    let before = modified();
    let ran = folder.run("fmt a.palg b.palg");
    assert_eq!((ran.status, &*ran.out, &*folder.read("a.palg")), (0, "formatted a.palg\n", TIDY));
    assert_eq!(modified(), before);
    let ran = folder.run("fmt --check --json a.palg");
    assert_eq!((ran.status, ran.json()), (0, json!({ "file": "a.palg", "changed": false })));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new();
    assert_eq!(folder.feed("fmt -", UNTIDY).out, TIDY);
    assert_eq!(folder.feed("fmt - --json", UNTIDY).json()["source"], TIDY);
    assert_eq!([UNTIDY, TIDY].map(|text| folder.feed("fmt --check -", text).status), [1, 0]);
    let ran = folder.feed("fmt -", "main { print( }");
    assert_eq!((ran.status, &*ran.out), (2, ""));
    assert!(ran.errors.contains("<stdin>:1:"), "{}", ran.errors);
    assert!(folder.feed("fmt - -", TIDY).errors.contains("only once"));
}

#[test]
fn what_is_no_source_is_left_alone_and_the_rest_is_done() {
    let folder = Folder::new();
    folder.run("run example:euclid --input 6,4 --record s.jsonl");
    for (content, cause) in [
        (b"algorithm  a\r\n\r\nmain { x := }".to_vec(), "bad:3:13"),
        (b"<flowgorithm/>".to_vec(), "is a chart"),
        (folder.read("s.jsonl").into_bytes(), "is a session"),
        (vec![0; 100], "binary"),
        (b"\xff\xfe#\0\x00\xd8 \0".to_vec(), "damaged UTF-16"),
    ] {
        let ran = folder.write("bad", &content).write("a.palg", UNTIDY).run("fmt bad a.palg");
        assert!(ran.status == 2 && ran.errors.contains(cause), "{}", ran.errors);
        assert_eq!((std::fs::read(folder.path("bad")).unwrap(), &*folder.read("a.palg")), (content, TIDY));
    }
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = Folder::new();
    for encode in encodings {
        assert_eq!(folder.write("a.palg", encode(UNTIDY)).run("fmt a.palg").status, 0);
        assert_eq!(std::fs::read(folder.path("a.palg")).unwrap(), encode(TIDY));
    }
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_hold() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let file = folder.write("a.palg", UNTIDY).path("a.palg");
    symlink("a.palg", folder.path("link.palg")).unwrap();
    let format_with = |mode| {
        std::fs::set_permissions(&file, PermissionsExt::from_mode(mode)).unwrap();
        let ran = folder.run("fmt link.palg");
        assert!(folder.path("link.palg").is_symlink());
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, mode);
        (ran.errors, folder.read("a.palg"))
    };
    assert_eq!(format_with(0o444), ("error: cannot write link.palg: it is read-only\n".into(), UNTIDY.into()));
    assert_eq!(format_with(0o750), (String::new(), TIDY.into()));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_file_whole() {
    let folder = Folder::new();
    let long = format!("{UNTIDY}{}", "\n# a line".repeat(1000));
    folder.write("a.palg", &long);
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -f 1; exec \"$0\" fmt a.palg", crate::program::PROGRAM]).current_dir(folder.path(""));
    let errors = String::from_utf8(limited.output().unwrap().stderr).unwrap();
    assert!(errors.contains("cannot write a.palg"), "{errors}");
    assert_eq!((folder.read("a.palg"), std::fs::read_dir(folder.path("")).unwrap().count()), (long, 1));
}
