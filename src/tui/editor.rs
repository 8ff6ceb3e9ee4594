//! The source file while the TUI is open: watching it, and handing it to an editor.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc::Sender;

use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use super::terminal::Event;
use crate::load::example_name;

/// Watches the folder, as many editors save by renaming a new file over the old one.
/// Where watching fails, `reload` and `e` still work.
pub fn watch(path: Option<&Path>, events: Sender<Event>) -> Option<RecommendedWatcher> {
    let path = path?.canonicalize().ok()?;
    let name = path.file_name()?.to_owned();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let Ok(event) = event else { return };
        let is_write = matches!(event.kind, EventKind::Create(_) | EventKind::Modify(_))
            && !matches!(event.kind, EventKind::Modify(ModifyKind::Metadata(_)));
        if is_write && event.paths.iter().any(|path| path.file_name() == Some(&name)) {
            let _ = events.send(Event::SourceSaved);
        }
    })
    .ok()?;
    watcher.watch(path.parent()?, RecursiveMode::NonRecursive).ok().map(|()| watcher)
}

pub fn edit(path: Option<&Path>, line: usize) -> Result<(), String> {
    let path = path.ok_or("this session does not name its source file")?;
    if let Some(name) = example_name(path) {
        return Err(format!("a built-in example cannot be edited; `astep examples {name} > {name}.palg` makes a copy"));
    }
    let path = path.canonicalize().map_err(|error| format!("cannot edit {}: {error}", path.display()))?;
    let named = ["EDITOR", "VISUAL"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()));
    let editor = named.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.into());
    // The variable may hold flags, so a shell reads it, as in git. The file is only ever an argument.
    let mut command = Command::new(if cfg!(unix) { "sh" } else { editor.as_str() });
    if cfg!(unix) {
        command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    }
    let at_line = format!("{}:{line}", path.display());
    match Path::new(editor.split_whitespace().next().unwrap_or("")).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => command.args(["--goto", &at_line]),
        Some("hx" | "subl" | "zed") => command.arg(at_line),
        Some("notepad") => command.arg(path),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{editor}` ended with {status}; $EDITOR names the editor")),
        Err(error) => Err(format!("cannot start `{editor}`: {error}; $EDITOR names the editor")),
    }
}
