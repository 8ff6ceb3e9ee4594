//! Tracks for the links between two layers, so that no two share a cell except to cross.

use std::collections::{BTreeMap, HashMap, HashSet};

/// The first free track over each range of columns.
#[derive(Default)]
pub struct Skyline(BTreeMap<i32, i32>);

impl Skyline {
    fn at(&self, x: i32) -> i32 {
        self.0.range(..=x).next_back().map_or(0, |(_, &height)| height)
    }

    /// Takes the highest track from `lowest` on that is below everything between two columns.
    pub fn take(&mut self, a: i32, b: i32, lowest: i32) -> i32 {
        let (left, right) = (a.min(b), a.max(b));
        let (mut track, after) = (self.at(left).max(lowest), self.at(right + 1));
        while let Some((&x, &height)) = self.0.range(left..=right).next() {
            track = track.max(height);
            self.0.remove(&x);
        }
        self.0.extend([(left, track + 1), (right + 1, after)]);
        track
    }
}

/// For each link from a column above to a column below, its horizontal parts: the track, and the column reached.
pub fn tracks(links: &[[i32; 2]], mut skyline: Skyline) -> Vec<Vec<(i32, i32)>> {
    let starts: HashMap<i32, usize> = links.iter().enumerate().map(|(link, ends)| (ends[0], link)).collect();
    let mut used: HashSet<i32> = links.iter().flatten().copied().collect();
    let mut order: Vec<usize> = (0..links.len()).filter(|&link| links[link][0] != links[link][1]).collect();
    // Of two links that go the same way, the one in front turns first, and then they do not cross.
    order.sort_by_key(|&link| if links[link][0] < links[link][1] { (0, -links[link][0]) } else { (1, links[link][0]) });
    let mut parts: Vec<Vec<(i32, i32)>> = vec![vec![]; links.len()];
    for first in order {
        // A link can come down into a column only after the link that starts there has left it.
        let (mut chain, mut next) = (vec![], Some(first));
        while let Some(link) = next.filter(|&link| parts[link].is_empty() && (link != first || chain.is_empty())) {
            chain.push(link);
            next = starts.get(&links[link][1]).copied();
        }
        let mut from = links[first][0];
        if next == Some(first) && !chain.is_empty() {
            // These wait for each other in a ring, so the first steps aside into a spare column.
            let spare = (from..).find(|x| !used.contains(x)).unwrap_or(from);
            used.insert(spare);
            parts[first].push((skyline.take(from, spare, 0), spare));
            from = spare;
        }
        for &link in chain.iter().rev() {
            let [start, end] = links[link];
            parts[link].push((skyline.take(if link == first { from } else { start }, end, 0), end));
        }
    }
    parts
}
