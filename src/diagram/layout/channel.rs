//! Tracks for the links between two layers, so that no two share a cell except to cross.
//! A track is a row of the channel between the layers, counted from 0 at its top.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::layers::Ends;
use crate::sort::Sort;

/// The first free track over each range of columns.
#[derive(Default)]
pub struct Skyline {
    /// Each entry holds from its column up to the next entry's.
    free_from: BTreeMap<i32, i32>,
}

impl Skyline {
    fn first_free(&self, x: i32) -> i32 {
        self.free_from.range(..=x).next_back().map_or(0, |(_, &track)| track)
    }

    /// Takes the highest track that is below everything between two columns, both included.
    pub fn take(&mut self, from: i32, to: i32) -> i32 {
        let (left, right) = (from.min(to), from.max(to));
        let free_beyond = self.first_free(right + 1);
        let mut track = self.first_free(left);
        while let Some((&x, &free)) = self.free_from.range(left..=right).next() {
            track = track.max(free);
            self.free_from.remove(&x);
        }
        self.free_from.insert(left, track + 1);
        self.free_from.insert(right + 1, free_beyond);
        track
    }
}

/// A horizontal part of a link.
#[derive(Clone, Copy)]
pub struct Jog {
    pub track: i32,
    pub from: i32,
    pub to: i32,
}

/// The jogs of each link, given the columns of its ends, from top to bottom. A straight link has none, and most
/// others have one. No two links may start in one column, or end in one.
pub fn jogs(links: &[Ends<i32>], mut skyline: Skyline) -> Vec<Vec<Jog>> {
    let starting_at: HashMap<i32, usize> = links.iter().enumerate().map(|(link, ends)| (ends.upper, link)).collect();
    let mut used_columns: HashSet<i32> = links.iter().flat_map(|ends| [ends.upper, ends.lower]).collect();
    let mut jog = |from: i32, to: i32| Jog { track: skyline.take(from, to), from, to };
    let mut jogs: Vec<Vec<Jog>> = vec![vec![]; links.len()];
    for first in turning_order(links) {
        if !jogs[first].is_empty() {
            continue;
        }
        // A link can come down into a column only after the link that starts there has left it.
        let blocker_of = |link: usize| starting_at.get(&links[link].lower).copied();
        let mut blockers = vec![];
        let mut next = blocker_of(first);
        while let Some(link) = next
            && link != first
            && jogs[link].is_empty()
        {
            blockers.push(link);
            next = blocker_of(link);
        }
        let mut column = links[first].upper;
        if next == Some(first) {
            // These wait for each other in a ring, so the first steps aside into a spare column.
            let spare = (column..).find(|x| !used_columns.contains(x)).expect("only so many columns are used");
            used_columns.insert(spare);
            jogs[first].push(jog(column, spare));
            column = spare;
        }
        for &link in blockers.iter().rev() {
            jogs[link].push(jog(links[link].upper, links[link].lower));
        }
        jogs[first].push(jog(column, links[first].lower));
    }
    jogs
}

/// The links that bend. Of two that go the same way, the one in front turns first, and then they do not cross.
fn turning_order(links: &[Ends<i32>]) -> Vec<usize> {
    let mut rightward: Vec<usize> = (0..links.len()).filter(|&link| links[link].upper < links[link].lower).collect();
    let mut leftward: Vec<usize> = (0..links.len()).filter(|&link| links[link].upper > links[link].lower).collect();
    rightward.order_by(|&link| -links[link].upper);
    leftward.order_by(|&link| links[link].upper);
    [rightward, leftward].concat()
}
