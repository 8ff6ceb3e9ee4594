//! A file as text, and the algorithm or the session in it.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Unusable, example_name, examples, has_chart_extension};
use crate::algorithm::Algorithm;
use crate::flowgorithm;
use crate::interpretation::{ConstantBudget, Override};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::session::{self, Destination, Opened, Recorder, Session, Unopened, Warning};
use crate::syntax::{Code, Diagnostic, Source, Span, constant_names, text};
use crate::timeline::Timeline;

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub warnings: Vec<Warning>,
}

/// Enough to tell a session from a source, and text from anything else.
const FIRST_BYTES: u64 = 4096;
/// Of a session that comes from a pipe or a device, which may never end. One in a file may have any size, as
/// recording knows no limit.
const PIPED_SESSION_BYTES: u64 = 600 << 20;
/// UTF-16 and CRLF take more bytes for the same text, and the limit is on the text.
const SOURCE_FILE_BYTES: u64 = 4 * limits::SOURCE_BYTES as u64;

/// How RTF, PDF, ZIP (which .docx and .odt are) and the older .doc start.
const DOCUMENT_SIGNATURES: [&[u8]; 4] = [br"{\rtf", b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

fn unreadable(path: &Path, error: io::Error) -> Unusable {
    if path.is_dir() {
        return Unusable::Directory(path.into());
    }
    let stem = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    Unusable::Unreadable { path: path.into(), error, example: stem.filter(|stem| examples::find(stem).is_ok()) }
}

fn too_long(path: &Path) -> Unusable {
    let diagnostic = Diagnostic::new(Code::Limit, Span::default(), "the file passes the limit of 16 MiB of source");
    Unusable::Invalid(Arc::new(Source::new(&path.to_string_lossy(), String::new())), vec![diagnostic])
}

/// Never reads past the limit, as the file may be endless.
pub fn bytes_of(path: &Path) -> Result<Vec<u8>, Unusable> {
    let file = std::fs::File::open(path).map_err(|error| unreadable(path, error))?;
    let size = file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
    bytes_from(file, size, path)
}

/// `size` is known for an ordinary file. `path` is what errors call it.
pub fn bytes_from(mut file: impl Read, size: Option<u64>, path: &Path) -> Result<Vec<u8>, Unusable> {
    let mut read = |most: u64, bytes: &mut Vec<u8>| {
        file.by_ref().take(most).read_to_end(bytes).map_err(|error| unreadable(path, error))
    };
    let mut bytes = vec![];
    read(FIRST_BYTES, &mut bytes)?;
    if DOCUMENT_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return Err(Unusable::Document(path.into()));
    }
    let start = text::decode(&bytes).text;
    if session::is_session(&start) {
        if let Some(size) = size {
            // Too little memory is then an error with a name, and not the end of the program.
            let room = bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX));
            room.map_err(|_| unreadable(path, io::ErrorKind::OutOfMemory.into()))?;
            read(size, &mut bytes)?;
        } else if read(PIPED_SESSION_BYTES, &mut bytes)? as u64 == PIPED_SESSION_BYTES {
            return Err(Unusable::SessionTooLarge(path.into()));
        }
    } else if text::looks_binary(&start) {
        return Err(Unusable::Binary(path.into()));
    } else if read(SOURCE_FILE_BYTES, &mut bytes)? as u64 == SOURCE_FILE_BYTES {
        return Err(too_long(path));
    }
    Ok(bytes)
}

impl File {
    /// `example:NAME` is a built-in one.
    pub fn read(path: &Path) -> Result<File, Unusable> {
        if let Some(name) = example_name(path) {
            return Ok(File { path: path.into(), text: examples::find(name)?.replace("\r\n", "\n"), warnings: vec![] });
        }
        let bytes = bytes_of(path)?;
        // Sessions are written in plain ASCII, and a large one is better not copied.
        if bytes.iter().all(|&byte| byte.is_ascii() && byte != b'\r' && byte != 0) {
            let text = String::from_utf8(bytes).expect("ASCII is UTF-8");
            return Ok(File { path: path.into(), text, warnings: vec![] });
        }
        let decoded = text::decode(&bytes);
        if decoded.legacy
            && let Some(encoding) = flowgorithm::declared_encoding(&decoded.text)
        {
            let text = text::normalise(&encoding.decode_without_bom_handling(&bytes).0).into_owned();
            return Ok(File { path: path.into(), text, warnings: vec![] });
        }
        let warning = decoded.legacy.then(|| Warning::Windows1252 { file: path.display().to_string() });
        Ok(File { path: path.into(), text: decoded.text, warnings: Vec::from_iter(warning) })
    }

    /// The same for one of many files. It never waits for a writer, and holds a session to the size of a source.
    pub fn read_promptly(path: &Path) -> Result<File, Unusable> {
        match path.metadata() {
            Ok(found) if !found.is_file() && !found.is_dir() => Err(Unusable::Special(path.into())),
            Ok(found) if found.len() > SOURCE_FILE_BYTES => Err(too_long(path)),
            Ok(_) | Err(_) => File::read(path),
        }
    }

    pub fn is_session(&self) -> bool {
        session::is_session(&self.text)
    }

    /// Whether it is, or by its name should be, a Flowgorithm chart.
    pub fn is_chart(&self) -> bool {
        flowgorithm::is_chart(&self.text) || has_chart_extension(&self.path) && self.text.trim().is_empty()
    }

    /// The algorithm in it. For a session that is the recorded one, with those of its constants that are not given.
    pub fn algorithm(&self, overrides: &[Override]) -> Result<Arc<Algorithm>, Unusable> {
        self.algorithm_within(overrides, None)
    }

    fn algorithm_within(
        &self,
        overrides: &[Override],
        budget: Option<&ConstantBudget>,
    ) -> Result<Arc<Algorithm>, Unusable> {
        let name = self.path.to_string_lossy();
        if self.is_chart() {
            let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
            return Ok(flowgorithm::import(&name, &stem, &self.text, overrides)?);
        }
        let mut all = overrides.to_vec();
        let source = if self.is_session() {
            let (source, recorded) = session::source_of(&name, &self.text).map_err(|cause| self.unopened(cause))?;
            all.extend(recorded.into_iter().filter(|own| overrides.iter().all(|given| given.name != own.name)));
            source
        } else {
            Source::new(&name, self.text.clone())
        };
        if source.text.len() > limits::SOURCE_BYTES {
            return Err(too_long(&self.path));
        }
        Ok(Algorithm::within(source, &all, budget)?)
    }

    /// The same, leaving out overrides of constants that a source does not have.
    pub fn algorithm_with_known(&self, overrides: &[Override]) -> Result<Arc<Algorithm>, Unusable> {
        self.algorithm_with_known_within(overrides, None)
    }

    /// The same, as `Algorithm::within` checks it.
    pub fn algorithm_with_known_within(
        &self,
        overrides: &[Override],
        budget: Option<&ConstantBudget>,
    ) -> Result<Arc<Algorithm>, Unusable> {
        let mut known = overrides.to_vec();
        if !self.is_session() {
            let names = constant_names(&self.text);
            known.retain(|given| names.contains(&given.name));
        }
        self.algorithm_within(&known, budget)
    }

    /// Says which file it is that did not open.
    pub fn unopened(&self, cause: Unopened) -> Unusable {
        match cause {
            Unopened::Interrupted => Unusable::Interrupted,
            cause => Unusable::Session { path: self.path.clone(), cause },
        }
    }

    /// Runs it again, which takes as long as the recorded runs did.
    pub fn session(&self, interrupt: &Interrupt) -> Result<Opened, Unopened> {
        if !self.is_session() && !self.text.trim().is_empty() {
            return Err(Unopened::NoSession);
        }
        session::open(&self.path.to_string_lossy(), &self.text, interrupt)
    }

    /// A session to work on, new or recorded, with a recorder for it.
    pub fn open(
        mut self,
        overrides: &[Override],
        destination: Destination,
        interrupt: &Interrupt,
    ) -> Result<(Opened, Recorder), Unusable> {
        let (mut opened, recorder) = if !self.is_session() {
            let timeline = Timeline::new(&self.algorithm(overrides)?, interrupt);
            (Opened::new(Session::new(timeline, Some(self.path.clone()))), Recorder::new(destination)?)
        } else if !overrides.is_empty() {
            return Err(Unusable::SessionWithOverrides);
        } else if matches!(&destination, Destination::File(path) if session::is_same_file(path, &self.path)) {
            Opened::to_resume(&self.path, interrupt).map_err(|cause| self.unopened(cause))?
        } else {
            let mut recorder = Recorder::new(destination)?;
            let opened = self.session(interrupt).map_err(|cause| self.unopened(cause))?;
            recorder.has_opened(&opened.session);
            (opened, recorder)
        };
        opened.warnings.append(&mut self.warnings);
        Ok((opened, recorder))
    }
}
