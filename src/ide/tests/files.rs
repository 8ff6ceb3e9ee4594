//! Properties of all the `.palg` files of the project. What takes an analysis of its own is tried at some places of each
//! file, and with more rounds at more.

use crate::algorithm::{Algorithm, Rejected};
use crate::ide::names::Reading;
use crate::ide::{Analysis, Effort, Kind, Unrenamable, edited};
use crate::interpretation::Fingerprints;
use crate::syntax::{Source, Span, is_word_of_language};
use crate::testing::{seeds, texts_of_project};

fn analyses() -> impl Iterator<Item = Analysis> {
    texts_of_project().into_iter().map(|text| Analysis::new(text, &Effort::Quick))
}

/// `count` for each round, spread evenly. With enough rounds they are all.
fn some_of<T: Copy>(all: &[T], count: u64, text: &str) -> Vec<T> {
    let step = all.len().div_ceil(seeds(count).count()).max(1);
    all.iter().copied().skip(text.len() % step).step_by(step).collect()
}

fn positions(text: &str) -> Vec<u32> {
    (0..=text.len()).filter(|&at| text.is_char_boundary(at)).map(|at| at as u32).collect()
}

fn ask_everything(analysis: &Analysis, costly: u64) {
    let positions = positions(analysis.text());
    for &at in &positions {
        let definition = analysis.definition(at);
        assert_eq!(definition.is_some(), matches!(analysis.hover(at), Some((_, crate::ide::Hover::Defined(_)))));
        // All bytes of a word have one answer.
        if analysis.renamable(at).is_ok_and(|name| name.start == at) {
            let references = analysis.references(at);
            assert!(
                references.iter().any(|each| each.is_definition && Some(each.span) == definition),
                "{}",
                analysis.text()
            );
        }
    }
    for at in some_of(&positions, costly, analysis.text()) {
        analysis.complete(at);
    }
    analysis.repairs(Span { start: 0, end: analysis.text().len() as u32 });
    for item in analysis.outline() {
        let holds = |inner: Span| item.span.start <= inner.start && inner.end <= item.span.end;
        assert!(holds(item.name_span) && item.children.iter().all(|child| holds(child.span)));
    }
}

#[test]
fn every_position_gets_its_answers_and_the_diagnostics_are_those_of_check() {
    for analysis in analyses() {
        ask_everything(&analysis, 2);
        let checked = match Algorithm::new(Source::new("", analysis.text().into()), &[]) {
            Ok(algorithm) => algorithm.warnings.clone(),
            Err(Rejected::Invalid(_, diagnostics)) => diagnostics,
            Err(Rejected::Override(_)) => unreachable!(),
        };
        assert!(checked == analysis.diagnostics || !analysis.is_complete, "{}", analysis.text());
    }
}

#[test]
fn so_does_every_position_of_a_text_that_is_cut_off_or_has_lost_a_piece() {
    for (number, whole) in analyses().enumerate() {
        let text = whole.text();
        for at in some_of(&positions(text), 1, text).into_iter().map(|at| at as usize) {
            let rest = &text[text.ceil_char_boundary(if number % 4 == 0 { text.len() } else { at + number % 13 })..];
            let damaged = Analysis::new(format!("{}{rest}", &text[..at]), &Effort::Quick);
            ask_everything(&damaged, 1);
            damaged.complete(at as u32);
            let _ = damaged.rename(at as u32, "fresh_é", &Effort::Quick);
        }
    }
}

fn is_sound(analysis: &Analysis) -> bool {
    analysis.is_complete && !analysis.diagnostics.iter().any(|each| each.is_error())
}

#[test]
fn the_checker_accounts_for_every_name_of_a_sound_file() {
    for analysis in analyses().filter(is_sound) {
        for at in (0..analysis.tokens.len()).filter(|&at| analysis.tokens.is_name(at)) {
            let word = analysis.tokens.text(at);
            let is_known = match analysis.names.readings[at] {
                Reading::Means(_) => true,
                _ => {
                    word == "_"
                        || is_word_of_language(word)
                        || analysis.hover(analysis.tokens.span(at).start).is_some()
                        || analysis.tokens.text_before(at) == "-"
                }
            };
            assert!(is_known, "`{word}` on line {} of\n{}", analysis.tokens.line(at), analysis.text());
        }
    }
}

/// Fingerprints leave out all names but those in types.
fn assert_alike(before: &Algorithm, after: &Algorithm, renamed: Kind) {
    let edges = |of: &Algorithm| of.graph.edges().collect::<Vec<_>>();
    assert_eq!(edges(before), edges(after));
    let starts = |of: &Algorithm| of.interpretation.fields.iter().map(|field| field.start.clone()).collect::<Vec<_>>();
    assert!(starts(before) == starts(after));
    let mut fingerprints = Fingerprints::default();
    for vertex in before.graph.ids() {
        let [old, new] = [before, after].map(|of| fingerprints.of(of.symbol(vertex), &of.interpretation));
        assert_eq!((old.fields, old.targets), (new.fields, new.targets));
        assert!(
            old.body == new.body || matches!(renamed, Kind::Enum | Kind::Variant | Kind::Part),
            "{}",
            after.source.text
        );
    }
    let claims = |of: &Algorithm| {
        let claims = of
            .invariants
            .iter()
            .map(|each| (each.claim.reads.clone(), each.place.as_ref().map(|place| place.vertices().to_vec())));
        claims.collect::<Vec<_>>()
    };
    assert_eq!(claims(before), claims(after));
}

#[test]
fn renaming_a_name_keeps_the_meaning() {
    for analysis in analyses().filter(is_sound) {
        let text = analysis.text();
        let before = Algorithm::of(text);
        // The generated files are many, and much alike.
        let count = if text.starts_with('#') { 100 } else { 2 };
        for definition in some_of(&analysis.names.definitions.iter().collect::<Vec<_>>(), count, text) {
            let old = analysis.tokens.text(definition.token);
            let new = if old.starts_with(char::is_uppercase) { "Fresh_é" } else { "fresh_é" };
            match analysis.rename(analysis.tokens.span(definition.token).start, new, &Effort::Quick) {
                Ok(edits) => assert_alike(&before, &Algorithm::of(&edited(text, &edits)), definition.kind),
                Err(Unrenamable::BuiltIn { .. }) => assert!(is_word_of_language(old)),
                Err(refusal) => panic!("`{old}`: {refusal:?} in\n{text}"),
            }
        }
    }
}
