//! Each link within the manual leads somewhere, and the README leads to each page.

use std::fs::read_to_string;

use super::{pages, prose};
use crate::program::in_project;

/// As GitHub makes them of the headings.
fn anchors(text: &str) -> Vec<String> {
    let headings = prose(text).filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    headings
        .map(|heading| heading.to_lowercase().chars().filter(is_kept).collect::<String>().replace(' ', "-"))
        .collect()
}

fn targets(text: &str) -> Vec<&str> {
    let outside_code = prose(text).flat_map(|line| line.split('`').step_by(2));
    let links = outside_code.flat_map(|words| words.split("](").skip(1));
    links.map(|link| link.split_once(')').unwrap().0).filter(|target| !target.starts_with("https://")).collect()
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        for target in targets(&read_to_string(&page).unwrap()) {
            let (name, anchor) = target.split_once('#').map_or((target, None), |(name, anchor)| (name, Some(anchor)));
            let file = if name.is_empty() { page.clone() } else { page.parent().unwrap().join(name) };
            assert!(file.exists(), "{page:?} links to {target}");
            if let Some(anchor) = anchor {
                assert!(anchors(&read_to_string(file).unwrap()).contains(&anchor.into()), "{page:?} links to {target}");
            }
        }
    }
}

#[test]
fn the_readme_leads_to_each_page() {
    let readme = in_project("README.md");
    let linked = Vec::from_iter(targets(&read_to_string(&readme).unwrap()).into_iter().map(in_project));
    for page in pages() {
        assert!(page == readme || linked.contains(&page), "{page:?}");
    }
}
