//! Why a file cannot be used.

use std::fmt::{self, Display, Formatter};
use std::io;

use crate::algorithm::Rejected;
use crate::interpretation::OverrideError;
use crate::load::{UnknownExample, Unusable};
use crate::session::{Damage, FORMAT, Unopened, Warning};
use crate::syntax::{Diagnostic, Source};
use crate::value::shorten;

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Warning::Windows1252 { file } => write!(f, "{file} is not UTF-8, and was read as Windows-1252"),
            Warning::TornLine { file, line } => {
                write!(f, "{file}: the last line, {line}, is torn and was left out; everything before it is whole")
            }
        }
    }
}

impl Display for Unusable {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Unusable::Invalid(source, diagnostics) => errors_of(source, diagnostics, f),
            Unusable::Override(error) => error.fmt(f),
            Unusable::Directory(path) => write!(f, "{} is a directory, not a file", path.display()),
            Unusable::Unreadable { path, error, example } if error.kind() == io::ErrorKind::NotFound => {
                write!(f, "cannot read {}: there is no such file", path.display())?;
                example.iter().try_for_each(|name| write!(f, "; `example:{name}` is built in"))
            }
            Unusable::Unreadable { path, error, .. } => write!(f, "cannot read {}: {error}", path.display()),
            Unusable::Binary(path) => write!(f, "{} is a binary file, not a .palg file or a session", path.display()),
            Unusable::Document(path) => {
                write!(
                    f,
                    "{} is a formatted document or an archive; save or unpack the program as plain text",
                    path.display()
                )
            }
            Unusable::Special(path) => write!(f, "{} is a pipe or a device, not a file", path.display()),
            Unusable::NoSources(path) => write!(f, "{} has no .palg or .fprg file", path.display()),
            Unusable::SessionTooLarge(path) => {
                write!(f, "{} passes the limit of 600 MiB for a piped session", path.display())
            }
            Unusable::Example(unknown) => unknown.fmt(f),
            Unusable::Session { path, cause } => write!(f, "{}: {cause}", path.display()),
            Unusable::SessionWithOverrides => {
                write!(f, "a session carries its own constants, so --const does not go with one")
            }
            Unusable::Record(error) => error.fmt(f),

            Unusable::Interrupted => write!(f, "interrupted"),
        }
    }
}

fn errors_of(source: &Source, diagnostics: &[Diagnostic], f: &mut Formatter) -> fmt::Result {
    let errors: Vec<&Diagnostic> = diagnostics.iter().filter(|each| each.is_error()).collect();
    let first = errors.first().expect("an invalid source has an error");
    if source.is_converted() && source.origin(first.span).is_none() {
        return write!(f, "{}: {}", source.name, first.message);
    }
    let count =
        if errors.len() == 1 { "an error, at".into() } else { format!("{} errors, the first at", errors.len()) };
    write!(f, "{} has {count} {}: {}", source.name, source.place(first.span), first.message)
}

impl Display for OverrideError {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            OverrideError::UnknownConstant { name, nearest } => {
                write!(f, "--const {name}: the file has no such constant")?;
                nearest.iter().try_for_each(|nearest| write!(f, "; did you mean `{nearest}`?"))
            }
            OverrideError::InvalidReplacement { name, cause } => write!(f, "--const {name}: {}", cause.one_line()),
        }
    }
}

impl Display for UnknownExample {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "there is no example `{}`; ", self.name)?;
        match self.nearest {
            Some(nearest) => write!(f, "did you mean `{nearest}`?"),
            None => write!(f, "`astep examples` lists them"),
        }
    }
}

impl Display for Unopened {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Unopened::Empty => write!(f, "the file is empty"),
            Unopened::NoSession => write!(f, "this is not a session; `astep run FILE --record SESSION` makes one"),
            Unopened::CannotResume(error) => write!(f, "cannot record to it: {error}"),
            Unopened::ResumesUtf16 => {
                write!(f, "it was saved as UTF-16, so it can be read but not added to; record to another file")
            }
            Unopened::Damaged { line, damage } => damaged(*line, damage, f),
            Unopened::Differs { line, step, what } => write!(f, "line {line}, step {step}: {what}"),
            Unopened::Interrupted => write!(f, "interrupted"),
        }
    }
}

fn damaged(line: usize, damage: &Damage, f: &mut Formatter) -> fmt::Result {
    write!(f, "line {line}")?;
    match damage {
        Damage::NoHeader => write!(f, ": this is not the first line of a session, or it is damaged"),
        Damage::NoVersion => write!(f, ": this is not a session: it has no \"astep_session\""),
        Damage::OtherVersion(version) => write!(
            f,
            ": this session has format version {}, and this astep reads versions up to {FORMAT}; a newer astep is needed",
            shorten(&version.to_string(), 20)
        ),
        Damage::Header(error) => write!(f, ": damaged: {error}"),
        Damage::Algorithm(rejected) => {
            write!(f, ": the recorded algorithm is not valid: ")?;
            match rejected {
                Rejected::Override(error) => error.fmt(f),
                Rejected::Invalid(_, diagnostics) => {
                    let first = diagnostics.iter().find(|each| each.is_error());
                    f.write_str(&first.expect("an invalid source has an error").message)
                }
            }
        }
        Damage::NoJson => write!(f, " is damaged: it is not JSON"),
        Damage::NoRecord => write!(f, " is damaged: it is no record of this format"),
        Damage::NoSuchStep(at) => write!(f, " is damaged: there is no step {} of a branch {}", at.step, at.branch),
        Damage::Unreached(at) => write!(f, " is damaged: branch {} never reached step {}", at.branch, at.step),
        Damage::Seed => write!(f, " is damaged: the seed is no number"),
    }
}
