//! Hands the source file to the user's editor.

use std::env;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::console::signals;
use crate::load::{example_name, has_chart_extension};

/// In the order in which they count.
const VARIABLES: [&str; 2] = ["VISUAL", "EDITOR"];
/// What std can start on Windows. A file without one of these, such as VS Code's `code`, is a script for another shell.
const WINDOWS_EXTENSIONS: [&str; 4] = ["com", "exe", "bat", "cmd"];

#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("this session does not name its source file")]
    NoSource,
    #[error("a built-in example cannot be edited; `astep examples {name} > {name}.palg` makes a copy")]
    BuiltIn { name: String },
    #[error("edit a chart in Flowgorithm, and it is reloaded when you save; `astep import` makes a .palg file of it")]
    Chart,
    #[error("cannot edit {}: {cause}", path.display())]
    Unreachable { path: PathBuf, cause: io::Error },
    #[error("cannot start `{}`: {cause}; ${} names the editor", editor.line, editor.variable)]
    NotStarted { editor: Editor, cause: io::Error },
    #[error("`{}` ended with {status}; ${} names the editor", editor.line, editor.variable)]
    Failed { editor: Editor, status: ExitStatus },
}

#[derive(Debug)]
pub struct Editor {
    /// A program, and perhaps arguments.
    line: String,
    /// The one to change for another editor.
    variable: &'static str,
}

/// Opens the file at a line in the user's editor, and waits until that ends.
pub fn edit(path: Option<&Path>, line: usize) -> Result<(), EditError> {
    let path = path.ok_or(EditError::NoSource)?;
    if let Some(name) = example_name(path) {
        return Err(EditError::BuiltIn { name: name.into() });
    }
    if has_chart_extension(path) {
        return Err(EditError::Chart);
    }
    // On Windows a canonical path starts with `\\?\`, which many programs cannot read.
    let found = path.canonicalize().and_then(|real| if cfg!(windows) { std::path::absolute(path) } else { Ok(real) });
    let path = found.map_err(|cause| EditError::Unreachable { path: path.into(), cause })?;
    let editor = chosen_editor();
    let Launch { mut command, program } = if cfg!(windows) {
        let folders: Vec<PathBuf> = env::var_os("PATH").iter().flat_map(env::split_paths).collect();
        launch_on_windows(&editor.line, &folders)
    } else {
        launch_by_shell(&editor.line)
    };
    command.args(place_arguments(&program, &path, line));
    match signals::lending_terminal(|| command.status()) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(EditError::Failed { editor, status }),
        Err(cause) => Err(EditError::NotStarted { editor, cause }),
    }
}

fn chosen_editor() -> Editor {
    let named = |variable| {
        let line = env::var(variable).ok().filter(|line| !line.trim().is_empty())?;
        Some(Editor { line: line.trim().into(), variable })
    };
    let usual = if cfg!(windows) { "notepad" } else { "vi" };
    VARIABLES.into_iter().find_map(named).unwrap_or(Editor { line: usual.into(), variable: "EDITOR" })
}

/// How to start an editor. The file is yet to be added, and is only ever an argument.
struct Launch {
    command: Command,
    /// As the user wrote it.
    program: String,
}

/// A shell reads the line, as in git, unless all of it is the path of a file.
fn launch_by_shell(line: &str) -> Launch {
    let is_path = line.contains('/') && Path::new(line).is_file();
    let line = if is_path { shell_words::quote(line) } else { line.into() };
    let mut command = Command::new("sh");
    // Without the trap, Ctrl-C would end the shell under an editor that goes on. The editor does not inherit it.
    command.args(["-c", &format!("trap : INT QUIT; {line} \"$@\""), "sh"]);
    // If the line does not split, the shell says what is wrong with it.
    let program = shell_words::split(&line).ok().and_then(|words| words.into_iter().next()).unwrap_or_default();
    Launch { command, program }
}

/// std looks only for `.exe`, so the program is looked for here, in `folders`. Its path may have spaces and no quotes.
fn launch_on_windows(line: &str, folders: &[PathBuf]) -> Launch {
    let words = windows_words(line);
    let found = (1..=words.len()).find_map(|count| Some((count, find_program(&words[..count].join(" "), folders)?)));
    let (count, path) = found.unwrap_or_else(|| (1, PathBuf::from(&words[0])));
    let mut command = Command::new(path);
    command.args(&words[count..]);
    Launch { command, program: words[..count].join(" ") }
}

/// At least one word. Backslashes are plain characters, and so is an apostrophe inside a word.
fn windows_words(line: &str) -> Vec<String> {
    let mut words = vec![];
    let mut word = String::new();
    let mut open_quote = None;
    for character in line.chars() {
        match (open_quote, character) {
            (Some(quote), _) if quote == character => open_quote = None,
            (None, '"') => open_quote = Some(character),
            (None, '\'') if word.is_empty() => open_quote = Some(character),
            (None, ' ' | '\t') if word.is_empty() => {}
            (None, ' ' | '\t') => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    words.push(word);
    words
}

fn find_program(name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    let has_extension =
        WINDOWS_EXTENSIONS.iter().any(|extension| name.to_lowercase().ends_with(&format!(".{extension}")));
    let names: Vec<String> = if has_extension {
        vec![name.into()]
    } else {
        WINDOWS_EXTENSIONS.iter().map(|extension| format!("{name}.{extension}")).collect()
    };
    if name.contains(['/', '\\']) {
        return names.iter().map(PathBuf::from).find(|path| path.is_file());
    }
    folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file())
}

/// How `program` is told a file and a line.
fn place_arguments(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    let file_name = program.rsplit(['/', '\\']).next().expect("splitting gives at least one part").to_lowercase();
    let mut at_line = OsString::from(path);
    at_line.push(format!(":{line}"));
    match Path::new(&file_name).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => vec!["--goto".into(), at_line],
        Some("hx" | "subl" | "zed") => vec![at_line],
        Some("notepad") => vec![path.into()],
        Some("notepad++") => vec![format!("-n{line}").into(), path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_words_keep_their_backslashes() {
        assert_eq!(windows_words(r#""C:\Program Files\Vim\vim.exe"  -f"#), [r"C:\Program Files\Vim\vim.exe", "-f"]);
        assert_eq!(windows_words(r"\\host\O'Neil\ed.exe -u 'a b'"), [r"\\host\O'Neil\ed.exe", "-u", "a b"]);
    }

    #[test]
    fn a_windows_editor_is_found_with_its_extension_and_its_arguments() {
        let folder = tempfile::Builder::new().prefix("Program Files ").tempdir().unwrap();
        let script = folder.path().join("code.cmd");
        for name in ["code", "code.cmd"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let path = script.display();
        for line in ["code -w".into(), "code.cmd -w".into(), format!("\"{path}\" -w"), format!("{path} -w")] {
            let Launch { command, program } = launch_on_windows(&line, &[folder.path().into()]);
            assert_eq!(command.get_program(), script, "{line}");
            assert_eq!(Vec::from_iter(command.get_args()), ["-w"]);
            assert_eq!(place_arguments(&program, Path::new("a.palg"), 7), ["--goto", "a.palg:7"]);
        }
        assert_eq!(launch_on_windows("missing -w", &[]).command.get_program(), "missing");
    }

    #[test]
    fn the_name_of_the_program_decides_how_it_is_told_the_line() {
        let told = |program: &str| place_arguments(program, Path::new("a.palg"), 7);
        assert_eq!(told(r"C:\Windows\NOTEPAD.EXE"), ["a.palg"]);
        assert_eq!(told(&launch_by_shell("'/opt/Sublime Text/subl' -w").program), ["a.palg:7"]);
        assert_eq!(told(&launch_by_shell("emacs -nw").program), ["+7", "a.palg"]);
    }
}
