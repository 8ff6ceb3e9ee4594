//! The manual's `sh` blocks, whose commands build the project. Each is held to whatever runs it.

use std::fs::read_to_string;
use std::path::Path;
use std::process::Command;

use super::FENCE;
use crate::program::{Folder, in_project};
use crate::pty::{Pty, Size};

const CRATE: &str = concat!("astep-", env!("CARGO_PKG_VERSION"));

fn has(file: &str, text: &str) -> bool {
    read_to_string(in_project(file)).unwrap().contains(text)
}

fn opens_the_tui(arguments: &str) {
    let folder = Folder::new();
    let size = Size { columns: 120, rows: 40 };
    let mut pty = Pty::start(&folder.path(""), &format!("exec astep {arguments}"), size, "xterm-256color");
    assert!(pty.see("? help").send("q").finish().success());
}

fn is_installing(line: &str) -> bool {
    ["cargo install ", "cargo package ", "tar "].iter().any(|start| line.starts_with(start))
}

pub fn check(body: &str) {
    for line in body.lines() {
        let words = shell_words::split(line).unwrap();
        let words = Vec::from_iter(words.iter().map(String::as_str));
        match words[..] {
            ["cargo", "run", "--release", "--", ref arguments @ ..] => opens_the_tui(&shell_words::join(arguments)),
            ["cargo", "bench"] => {}
            ["cargo", "bench", "--", section, ..] => {
                assert!(has("benches/peers.rs", &format!("\"{section}")), "{line}")
            }
            ["code", "--install-extension", file] => assert!(has("editors/vscode/package.json", file), "{line}"),
            _ if is_installing(line) => {
                assert!(has("README.md", line), "only the README's lines are run: {line}");
                assert!(!line.contains("astep-") || line.contains(CRATE), "this is not {CRATE}: {line}");
            }
            _ => assert!(has(".ci/run", &words.join(" ")), "this is a sample that nothing runs: {line}"),
        }
    }
}

fn succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The program runs an example and a tour where no source is near, and is then removed.
fn try_installed(root: &Path) {
    let program = root.join("bin/astep");
    let told = |arguments: &[&str]| succeeds(Command::new(&program).args(arguments).current_dir(root));
    assert_eq!(told(&["--version"]).trim(), CRATE.replace('-', " "));
    assert_eq!(told(&["run", "example:euclid", "--input", "544, 119"]), "17\n");
    assert!(told(&["replay", "example:quicksort-tour"]).contains(": ok"));
    std::fs::remove_dir_all(root).unwrap();
}

/// In a clone of the last commit. The builds are not optimised, and share their dependencies.
#[test]
#[ignore = "needs git and tar, and builds the program three times"]
fn the_readme_installs_from_the_folder_from_git_and_from_a_package() {
    let scratch = tempfile::tempdir().unwrap();
    let [clone, root] = ["clone", "root"].map(|name| scratch.path().join(name));
    succeeds(Command::new("git").arg("clone").arg(in_project("")).arg(&clone));
    let readme = read_to_string(in_project("README.md")).unwrap();
    let blocks = readme.split(FENCE).filter_map(|block| block.strip_prefix("sh\n"));
    let mut installed = 0;
    for line in blocks.flat_map(str::lines).filter(|line| is_installing(line)) {
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(&clone).env("URL", format!("file://{}", clone.display()));
        shell.env("CARGO_INSTALL_ROOT", &root).env("CARGO_TARGET_DIR", clone.join("target"));
        succeeds(shell.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0").env("CARGO_PROFILE_RELEASE_LTO", "off"));
        if line.starts_with("cargo install") {
            try_installed(&root);
            installed += 1;
        }
    }
    assert_eq!(installed, 3);
}
