//! Which places of a long row are shown.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    At(usize),
    /// It stands for one or more places.
    Gap,
}

/// At most `capacity` slots for `length` places: as many of the `focuses` as fit, the first ones first, then the two
/// ends, and then the neighbours of all those. Its time does not depend on `length`.
pub fn windows(length: usize, focuses: impl IntoIterator<Item = usize>, capacity: usize) -> Vec<Slot> {
    if length <= capacity {
        return (0..length).map(Slot::At).collect();
    } else if capacity == 0 {
        return vec![];
    }
    let mut shown = Shown { length, capacity, places: Vec::with_capacity(capacity), slots: 1 };
    let mut centres: Vec<usize> = focuses.into_iter().map(|focus| focus.min(length - 1)).collect();
    centres.retain(|&focus| shown.add(focus));
    for &centre in &centres {
        shown.add_around(centre, 1);
    }
    if centres.is_empty() {
        centres.push(0);
    }
    shown.add(0);
    shown.add(length - 1);
    for distance in 1..capacity {
        if shown.slots == capacity {
            break;
        }
        for &centre in &centres {
            shown.add_around(centre, distance);
        }
    }

    let mut slots = vec![];
    let mut next = 0;
    for &place in &shown.places {
        slots.extend(gap(next, place));
        slots.push(Slot::At(place));
        next = place + 1;
    }
    slots.extend(gap(next, length));
    slots
}

/// A gap of one place would take as much room as the place does.
fn gap(from: usize, to: usize) -> Option<Slot> {
    match to - from {
        0 => None,
        1 => Some(Slot::At(from)),
        _ => Some(Slot::Gap),
    }
}

struct Shown {
    length: usize,
    capacity: usize,
    /// In order.
    places: Vec<usize>,
    /// The places, and the gaps around them.
    slots: usize,
}

impl Shown {
    /// Returns whether it is shown.
    fn add(&mut self, place: usize) -> bool {
        let Err(at) = self.places.binary_search(&place) else { return true };
        let has_gap_before = place > 0 && self.places[..at].last() != Some(&(place - 1));
        let has_gap_after = place + 1 < self.length && self.places.get(at) != Some(&(place + 1));
        let slots = self.slots + usize::from(has_gap_before) + usize::from(has_gap_after);
        if slots <= self.capacity {
            self.slots = slots;
            self.places.insert(at, place);
        }
        slots <= self.capacity
    }

    fn add_around(&mut self, centre: usize, distance: usize) {
        if centre + distance < self.length {
            self.add(centre + distance);
        }
        if let Some(before) = centre.checked_sub(distance) {
            self.add(before);
        }
    }
}

pub fn places(slots: &[Slot]) -> impl Iterator<Item = usize> + Clone {
    slots.iter().filter_map(|slot| if let Slot::At(place) = slot { Some(*place) } else { None })
}
