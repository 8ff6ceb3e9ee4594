//! In the texts of these tests, `‸` is the cursor, and `«…»` marks what is expected.

mod completion;
mod files;
mod navigation;
mod repairs;

use super::{Analysis, Effort};
use crate::interpretation::built_in_names;
use crate::interrupt::Interrupt;
use crate::syntax::words_of_language;

/// Of the text after an `algorithm` line and without its marks, with the byte of the cursor.
fn analysed(marked: &str) -> (Analysis, u32) {
    let text = format!("algorithm test\n{}", marked.replace(['«', '»'], ""));
    (Analysis::new(text.replace('‸', ""), &Effort::Quick), text.find('‸').unwrap_or(0) as u32)
}

fn codes(analysis: &Analysis) -> Vec<&str> {
    analysis.diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

#[test]
fn a_slow_constant_is_left_out_of_a_quick_analysis_and_of_an_interrupted_one() {
    for slow in ["const N = sum(1 for _ in 1..300_000)", "type T = 0..sum(1 for _ in 1..300_000)  const N: T = 1"] {
        let (quick, at) = analysed(&format!("{slow}\nmain {{ print(‸N and true); print(nothing) }}"));
        assert_eq!((quick.is_complete, codes(&quick)), (false, vec!["name"]));
        assert_eq!(quick.references(at).len(), 2);

        let interrupt = Interrupt::default();
        let full = Analysis::new(quick.text().into(), &Effort::Full(interrupt.clone()));
        assert_eq!((full.is_complete, codes(&full)), (true, vec!["type", "name"]));
        interrupt.raise();
        assert!(!Analysis::new(quick.text().into(), &Effort::Full(interrupt)).is_complete);
    }
}

#[test]
fn the_samples_for_highlighting_have_every_word_of_the_language() {
    let is_marked = |class: &str, word: &str| {
        let mut samples = include_str!("../../../editors/highlighting.txt").lines();
        samples.any(|sample| sample.starts_with(class) && sample.contains(&format!("«{word}»")))
    };
    let words = words_of_language().filter(|word| !is_marked("keyword", word));
    let missing: Vec<&str> = words.chain(built_in_names().filter(|name| !is_marked("builtin", name))).collect();
    assert_eq!(missing, [""; 0]);
}
