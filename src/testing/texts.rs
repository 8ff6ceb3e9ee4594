//! The `.palg` files of the project, with errors and without.

use std::collections::BTreeSet;
use std::path::Path;

use crate::syntax::text::decode;

fn add_texts(folder: &Path, texts: &mut BTreeSet<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            add_texts(&path, texts);
        } else if path.extension().is_some_and(|extension| extension == "palg") {
            texts.insert(decode(&std::fs::read(path).unwrap()).text);
        }
    }
}

pub fn texts_of_project() -> BTreeSet<String> {
    let mut texts = BTreeSet::new();
    for folder in ["examples", "tests", "benches"] {
        add_texts(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut texts);
    }
    assert!(texts.len() > 200);
    texts
}
