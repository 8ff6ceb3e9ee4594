//! Where a session goes: which file, when it is made, and what happens when it cannot be written.

use std::io;
use std::path::{Path, PathBuf};

use super::Session;
use super::write::{Writer, Written, is_device};

/// What the user asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Wish {
    Nowhere,
    /// A new file under `sessions/`.
    Default,
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Recording {
    Off,
    /// The file is made when there is something to put in it.
    Waiting,
    To(PathBuf),
    Failed,
}

pub struct Recorder {
    wish: Wish,
    /// Follows every command.
    live: Option<Writer>,
    /// Made by `save`, and brought up to date by the next `save` of the same name.
    copies: Vec<Writer>,
    /// What the session had when it was opened. Looking at that makes no new file.
    opened_with: Option<Written>,
    has_failed: bool,
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::AlreadyExists if path.exists() => {
            format!("{} exists and is not overwritten; name another file", path.display())
        }
        _ => format!("cannot write {}: {error}", path.display()),
    }
}

/// `path`, or the first of `path-2`, `path-3`, … that is free.
fn create_beside(path: &Path, session: &Session) -> Result<Writer, String> {
    let (stem, extension) =
        (path.file_stem().unwrap_or_default().to_string_lossy(), path.extension().unwrap_or_default());
    let mut candidate = path.to_path_buf();
    for number in 2.. {
        match Writer::create(&candidate, session) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && candidate.symlink_metadata().is_ok() => {
                let dot = if extension.is_empty() { "" } else { "." };
                candidate.set_file_name(format!("{stem}-{number}{dot}{}", extension.to_string_lossy()));
            }
            other => return other.map_err(|error| cannot_write(&candidate, &error)),
        }
    }
    Err(format!("cannot write {}", path.display()))
}

fn default_path(session: &Session) -> PathBuf {
    let name: String = session.timeline.algorithm().name.chars().take(40).collect();
    Path::new("sessions").join(format!("{name}-{}.jsonl", jiff::ZonedDateTime::now().strftime("%Y%m%d-%H%M")))
}

/// Writes a whole session to a file that does not exist.
pub fn save_new(path: &Path, session: &Session) -> Result<(), String> {
    Writer::create(path, session)
        .and_then(|mut writer| writer.append(session, true))
        .map_err(|error| cannot_write(path, &error))
}

impl Recorder {
    /// Refuses at once a file that exists, before any work that could be lost.
    pub fn new(wish: Wish) -> Result<Recorder, String> {
        if let Wish::File(path) = &wish
            && path.symlink_metadata().is_ok()
            && !is_device(path)
        {
            return Err(cannot_write(path, &io::ErrorKind::AlreadyExists.into()));
        }
        Ok(Recorder { wish, live: None, copies: vec![], opened_with: None, has_failed: false })
    }

    pub(super) fn resuming(writer: Writer) -> Recorder {
        Recorder {
            wish: Wish::File(writer.path.clone()),
            live: Some(writer),
            copies: vec![],
            opened_with: None,
            has_failed: false,
        }
    }

    /// Says that `session` is safe in a file already.
    pub fn has_opened(&mut self, session: &Session) {
        self.opened_with = (self.wish == Wish::Default).then(|| Written::all_of(session));
    }

    pub fn recording(&self) -> Recording {
        match (&self.live, &self.wish) {
            (Some(writer), _) => Recording::To(writer.path.clone()),
            _ if self.has_failed => Recording::Failed,
            (_, Wish::Nowhere) => Recording::Off,
            _ => Recording::Waiting,
        }
    }

    pub fn path(&self) -> Option<PathBuf> {
        self.live.as_ref().map(|writer| writer.path.clone())
    }

    /// Makes the file now, if it is not there.
    pub fn start(&mut self, session: &Session) -> Result<(), String> {
        let path = match &self.wish {
            _ if self.live.is_some() || self.has_failed => return Ok(()),
            Wish::Nowhere => return Ok(()),
            Wish::Default => default_path(session),
            Wish::File(path) => path.clone(),
        };
        self.has_failed = true;
        self.live = Some(create_beside(&path, session)?);
        self.has_failed = false;
        Ok(())
    }

    /// Appends what is new. A failure is returned once, and recording then stops until `save` finds it a place.
    pub fn sync(&mut self, session: &Session, settle: bool) -> Result<(), String> {
        let timeline = &session.timeline;
        let first_step = i64::from(timeline.algorithm().interpretation.only_input().is_some());
        let has_news = || match &self.opened_with {
            Some(opened) => opened.lacks_decisions(session),
            None => timeline.end_of(0).step >= first_step,
        };
        if self.recording() == Recording::Waiting && has_news() {
            self.start(session)?;
        }
        let Some(mut writer) = self.live.take() else { return Ok(()) };
        self.has_failed = true;
        writer.append(session, settle).map_err(|error| cannot_write(&writer.path, &error))?;
        (self.live, self.has_failed) = (Some(writer), false);
        Ok(())
    }

    /// Makes sure that a file holds the whole session, and returns its path.
    pub fn save(&mut self, session: &Session, path: Option<&Path>) -> Result<PathBuf, String> {
        let is_meant = |writer: &Writer| {
            path.is_none_or(|path| path.canonicalize().is_ok_and(|path| writer.path.canonicalize().ok() == Some(path)))
        };
        if let Some(path) = self.live.as_ref().filter(|writer| is_meant(writer)).map(|writer| writer.path.clone()) {
            return self.sync(session, true).map(|()| path);
        }
        let wished =
            if let (Wish::File(wished), None) = (&self.wish, &self.live) { Some(wished.clone()) } else { None };
        let is_wished = path.is_none() || path == wished.as_deref();
        let mut writer = match (self.copies.iter().rposition(is_meant), path) {
            (Some(index), _) => self.copies.remove(index),
            (None, Some(path)) => Writer::create(path, session).map_err(|error| cannot_write(path, &error))?,
            (None, None) => {
                create_beside(&wished.filter(|_| !self.has_failed).unwrap_or_else(|| default_path(session)), session)?
            }
        };
        writer.append(session, true).map_err(|error| cannot_write(&writer.path, &error))?;
        let path = writer.path.clone();
        if self.has_failed || is_wished && self.recording() == Recording::Waiting {
            (self.live, self.has_failed) = (Some(writer), false);
        } else {
            self.copies.push(writer);
        }
        Ok(path)
    }

    /// A file has one source, so after a reload the old files stay as they are and a new one starts beside them.
    pub fn turn_page(&mut self) {
        (self.live, self.copies, self.opened_with) = (None, vec![], None);
    }
}
