//! `astep fmt`.

use std::path::Path;
use std::sync::Arc;

use serde_json::json;

use super::Ended;
use super::arguments::Fmt;
use crate::console::{Console, Failure, Status};
use crate::load::{self, Unusable};
use crate::syntax::text::{Verbatim, normalise};
use crate::syntax::{self, Source};
use crate::words::Tone;
use crate::{flowgorithm, session};

const STANDARD_INPUT: &str = "-";

pub fn fmt(arguments: &Fmt, console: &mut Console) -> Ended {
    if arguments.files.iter().filter(|path| path.as_os_str() == STANDARD_INPUT).count() > 1 {
        return Err("standard input can be read only once, so give `-` once".into());
    }
    let mut status = Status::Yes;
    for path in &arguments.files {
        status = status.and(one_file(path, arguments, console).unwrap_or_else(|failure| console.fail(&failure)));
    }
    Ok(status)
}

fn one_file(path: &Path, arguments: &Fmt, console: &mut Console) -> Ended {
    let is_piped = path.as_os_str() == STANDARD_INPUT;
    let path = if is_piped { Path::new("<stdin>") } else { path };
    let name = path.to_string_lossy();
    let bytes = match load::example_name(path) {
        Some(example) => load::examples::find(example).map_err(Unusable::from)?.into(),
        None if is_piped => load::bytes_from(std::io::stdin(), None, path)?,
        None => load::bytes_of(path)?,
    };
    let damaged = || format!("{name} is damaged UTF-16, and could not be written back as it is");
    let read = Verbatim::decode(&bytes).ok_or_else(damaged)?;
    let text = formatted(&name, &read.text)?;
    let differs = text != read.text;
    if arguments.check {
        console.emit(|| json!({ "file": name, "changed": differs }));
        if differs {
            console.say(Tone::Bad, format!("{name} is not formatted"));
            return Ok(Status::No);
        }
    } else if is_piped && console.json {
        console.emit(|| json!({ "file": name, "changed": differs, "source": text }));
    } else if is_piped {
        console.write(&read.encode(&text));
    } else {
        if differs {
            load::replace(path, &read.encode(&text)).map_err(|error| format!("cannot write {name}: {error}"))?;
            console.say(Tone::Plain, format!("formatted {name}"));
        }
        console.emit(|| json!({ "file": name, "changed": differs }));
    }
    Ok(Status::Yes)
}

fn formatted(name: &str, text: &str) -> Result<String, Failure> {
    if flowgorithm::is_chart(text) {
        return Err(format!("{name} is a chart, and no .palg file; `astep import` prints it as one").into());
    } else if session::is_session(text) {
        return Err(format!("{name} is a session, and no .palg file").into());
    }
    let invalid = |diagnostics| Unusable::Invalid(Arc::new(Source::new(name, normalise(text).into())), diagnostics);
    Ok(syntax::format(text).map_err(invalid)?)
}
