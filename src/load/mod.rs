//! From a name that a user gives to an algorithm or a session. Knows nothing of commands or terminals.

pub mod examples;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::algorithm::{Algorithm, Rejected};
use crate::interpretation::Override;
use crate::interrupt::Interrupt;
use crate::limits;
use crate::session::{self, Opened, Recorder, Session, Unopened, Wish};
use crate::syntax::{Code, Diagnostic, Source, Span, text};
use crate::timeline::Timeline;

pub enum Unusable {
    /// All diagnostics of a source that has errors.
    Invalid(Arc<Source>, Vec<Diagnostic>),
    Because(String),
    Interrupted,
}

impl From<String> for Unusable {
    fn from(cause: String) -> Unusable {
        Unusable::Because(cause)
    }
}

impl From<&str> for Unusable {
    fn from(cause: &str) -> Unusable {
        Unusable::Because(cause.into())
    }
}

/// Diagnostics shown in full. The rest are counted.
const SHOWN: usize = 50;

pub fn render_all(source: &Source, diagnostics: &[Diagnostic], colour: bool) -> Vec<String> {
    let errors_first =
        diagnostics.iter().filter(|each| each.is_error()).chain(diagnostics.iter().filter(|each| !each.is_error()));
    let mut shown: Vec<&Diagnostic> = errors_first.take(SHOWN).collect();
    shown.sort_by_key(|diagnostic| diagnostic.span);
    let rest = (diagnostics.len() > SHOWN).then(|| format!("and {} more", diagnostics.len() - SHOWN));
    shown.into_iter().map(|diagnostic| source.render(diagnostic, colour) + "\n").chain(rest).collect()
}

impl Unusable {
    pub fn summary(&self) -> String {
        match self {
            Unusable::Because(cause) => cause.clone(),
            Unusable::Interrupted => "interrupted".into(),
            Unusable::Invalid(source, all) => {
                let errors: Vec<&Diagnostic> = all.iter().filter(|each| each.is_error()).collect();
                let first =
                    errors.first().map(|first| format!("line {}: {}", source.line_of(first.span.start), first.message));
                let count = if errors.len() == 1 {
                    "an error, at".into()
                } else {
                    format!("{} errors, the first at", errors.len())
                };
                format!("{} has {count} {}", source.name, first.unwrap_or_default())
            }
        }
    }
}

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub warnings: Vec<String>,
}

/// A session holds a source, and far more.
const SESSION_BYTES: u64 = 600 << 20;

fn bytes_of(path: &Path) -> Result<Vec<u8>, Unusable> {
    let name = path.to_string_lossy();
    let cannot = |error: std::io::Error| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let hint = examples::find(&stem).map_or(String::new(), |_| format!("; `example:{stem}` is built in"));
        match error.kind() {
            _ if path.is_dir() => format!("{name} is a directory, not a file"),
            std::io::ErrorKind::NotFound => format!("cannot read {name}: there is no such file{hint}"),
            _ => format!("cannot read {name}: {error}"),
        }
    };
    let (mut file, mut bytes) = (std::fs::File::open(path).map_err(cannot)?, vec![]);
    file.by_ref().take(4096).read_to_end(&mut bytes).map_err(cannot)?;
    let start = text::decode(&bytes).text;
    if text::looks_binary(&start) && !session::is_session(&start) {
        return Err(format!("{name} is a binary file, not a .palg file or a session").into());
    }
    // UTF-16 and CRLF take more bytes for the same text, and the limit is on the text.
    let most = if session::is_session(&start) { SESSION_BYTES } else { 4 * limits::SOURCE_BYTES as u64 };
    if file.take(most).read_to_end(&mut bytes).map_err(cannot)? as u64 == most {
        return Err(if most == SESSION_BYTES {
            format!("{name} passes the limit of 600 MiB for a session").into()
        } else {
            too_long(&name)
        });
    }
    Ok(bytes)
}

fn too_long(name: &str) -> Unusable {
    let diagnostic = Diagnostic::new(Code::Limit, Span::default(), "the file passes the limit of 16 MiB of source");
    Unusable::Invalid(Arc::new(Source::new(name, String::new())), vec![diagnostic])
}

pub fn example_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("example:")
}

impl File {
    pub fn read(path: &Path) -> Result<File, Unusable> {
        if let Some(name) = example_name(path) {
            return Ok(File { path: path.into(), text: examples::find(name)?.replace("\r\n", "\n"), warnings: vec![] });
        }
        let decoded = text::decode(&bytes_of(path)?);
        let warning = decoded.legacy.then(|| format!("{} is not UTF-8, and was read as Windows-1252", path.display()));
        Ok(File { path: path.into(), text: decoded.text, warnings: Vec::from_iter(warning) })
    }

    pub fn is_session(&self) -> bool {
        session::is_session(&self.text)
    }

    /// The algorithm in it, which for a session is the recorded one.
    pub fn algorithm(&self, overrides: &[Override]) -> Result<Arc<Algorithm>, Unusable> {
        let (name, mut all) = (self.path.to_string_lossy(), overrides.to_vec());
        let source = if self.is_session() {
            let (source, constants) = session::source_of(&name, &self.text).map_err(|cause| self.unopened(cause))?;
            all.extend(constants.into_iter().filter(|own| overrides.iter().all(|given| given.0 != own.0)));
            source
        } else {
            Source::new(&name, self.text.clone())
        };
        if source.text.len() > limits::SOURCE_BYTES {
            return Err(too_long(&name));
        }
        Algorithm::new(source, &all).map_err(|rejected| match rejected {
            Rejected::Invalid(source, diagnostics) => Unusable::Invalid(source, diagnostics),
            Rejected::Usage(cause) => cause.into(),
        })
    }

    /// The same, leaving out overrides of constants that it does not have.
    pub fn algorithm_with_known(&self, overrides: &[Override]) -> Result<Arc<Algorithm>, Unusable> {
        let known = crate::syntax::constant_names(&self.text);
        let is_known = |each: &&Override| self.is_session() || known.contains(&each.0);
        self.algorithm(&overrides.iter().filter(is_known).cloned().collect::<Vec<_>>())
    }

    pub fn unopened(&self, cause: Unopened) -> Unusable {
        match cause {
            Unopened::Interrupted => Unusable::Interrupted,
            cause => format!("{}: {cause}", self.path.display()).into(),
        }
    }

    pub fn session(&self, interrupt: &Interrupt) -> Result<Opened, Unopened> {
        if !self.is_session() && !self.text.trim().is_empty() {
            return Err(Unopened::Damaged("this is not a session; `astep run FILE --record SESSION` makes one".into()));
        }
        session::open(&self.path.to_string_lossy(), &self.text, interrupt)
    }

    /// A session to work on, new or recorded, with the recorder that `wish` asks for.
    pub fn open(
        mut self,
        overrides: &[Override],
        wish: Wish,
        interrupt: &Interrupt,
    ) -> Result<(Opened, Recorder), Unusable> {
        let (mut opened, recorder) = if !self.is_session() {
            let timeline = Timeline::new(&self.algorithm(overrides)?, interrupt);
            (Opened::new(Session::new(timeline, Some(self.path.clone()))), Recorder::new(wish)?)
        } else if !overrides.is_empty() {
            return Err("a session carries its own constants, so --const does not go with one".into());
        } else if matches!(&wish, Wish::File(path) if path.canonicalize().is_ok_and(|path| self.path.canonicalize().ok() == Some(path)))
        {
            Opened::to_resume(&self.path, interrupt).map_err(|cause| self.unopened(cause))?
        } else {
            let (mut recorder, opened) =
                (Recorder::new(wish)?, self.session(interrupt).map_err(|cause| self.unopened(cause))?);
            recorder.has_opened(&opened.session);
            (opened, recorder)
        };
        opened.warnings.append(&mut self.warnings);
        Ok((opened, recorder))
    }
}
