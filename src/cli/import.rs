//! `astep import`.

use std::path::Path;

use serde_json::json;

use super::Ended;
use super::flags::read;
use crate::console::{Console, Status};

pub fn import(path: &Path, console: &mut Console) -> Ended {
    let file = read(path, console)?;
    if !file.is_chart() {
        return Err(format!("{} is not a Flowgorithm chart, which is XML in a .fprg file", path.display()).into());
    }
    let algorithm = file.algorithm(&[])?;
    console.warn_of_source(&algorithm);
    let source = &algorithm.source;
    if console.json {
        console.emit(|| json!({ "name": algorithm.name, "source": source.text, "file": source.name }));
    } else {
        console.write(source.text.as_bytes());
    }
    Ok(Status::Yes)
}
