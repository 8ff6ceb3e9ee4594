//! On which side each arm of a node goes, and on which side edges leave it, so that lines need not cross.
//!
//! An edge back to the head of a loop keeps left, and one that leaves the loop keeps right. But an edge cannot get past
//! a neighbouring arm that goes on to the next statement, so it then takes the other side.

use std::cmp::Reverse;

use super::nest::{Arm, Item};
use super::plan::NodeId;
use crate::diagram::geometry::Side;
use crate::sort::Sort;

/// How many statements are looked at for jumps that an edge past them would cross.
const LOOK_AHEAD: usize = 64;

/// What is around a sequence of items.
#[derive(Clone, Copy)]
pub struct Setting {
    /// Of the innermost loop.
    pub head: Option<NodeId>,
    /// What lies straight under the sequence.
    pub next: Option<NodeId>,
    /// The only side on which edges can leave it.
    pub open_side: Option<Side>,
    /// The columns that it should keep within.
    pub width: i32,
}

/// What is around an item.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub setting: Setting,
    /// The rest of its sequence.
    pub later: &'a [Item],
}

/// How much width a node with its arms may take.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Spread {
    /// An arm of one figure may stand in the row of the node.
    #[default]
    Wide,
    /// Arms hang side by side.
    Hanging,
    /// Arms of one figure each are listed, if there are many.
    Listed,
    /// No two figures are side by side.
    Stacked,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Slot {
    /// An index into the arms.
    pub arm: usize,
    pub position: Placement,
    /// For the arm's own sequence.
    pub open_side: Option<Side>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    /// On the main line.
    Below,
    /// In the row of the node, as the only arm on that side. It has one figure or none.
    Beside(Side),
    Hanging(Side),
}

#[derive(PartialEq)]
pub enum Arrangement {
    /// From left to right.
    SideBySide(Vec<Slot>),
    /// Each arm is one figure or none, and they all end the routine or go on to what follows.
    Listed,
    /// From top to bottom. Edges reach the arms by a trunk on one side, and leave them on the other.
    Stacked { trunk: Side, slots: Vec<Slot> },
}

impl Setting {
    /// For an edge that leaves the sequence.
    fn side_for(self, target: NodeId) -> Side {
        self.open_side.unwrap_or(if self.head == Some(target) { Side::Left } else { Side::Right })
    }

    /// Whether an edge to what follows can go straight over to the line that leads back to the head.
    pub fn has_short_way_back(self) -> bool {
        self.next.is_some() && self.next == self.head && self.open_side != Some(Side::Right)
    }
}

impl Spot<'_> {
    pub fn next(self) -> Option<NodeId> {
        self.later.first().map(|item| item.first).or(self.setting.next)
    }

    /// How many of the later items an edge passes, unless it leaves the sequence by the side.
    fn passed_by(self, target: NodeId) -> Option<usize> {
        let within = self.later.binary_search_by_key(&target, |item| item.first).ok();
        within.or((self.setting.next == Some(target)).then_some(self.later.len()))
    }

    /// For an edge that does not go straight down.
    pub fn side_for(self, target: NodeId) -> Side {
        let Some(passed) = self.passed_by(target) else { return self.setting.side_for(target) };
        if self.setting.has_short_way_back() && self.setting.head == Some(target) {
            return Side::Left;
        }
        let mut jumps = self.later[..passed].iter().take(LOOK_AHEAD).flat_map(|item| &item.targets);
        let crosses = |&jump: &NodeId| match self.passed_by(jump) {
            Some(further) => further > passed,
            None => self.setting.side_for(jump) == Side::Right,
        };
        if jumps.any(crosses) { Side::Left } else { Side::Right }
    }
}

/// What matters of an arm.
#[derive(Clone, Copy)]
struct Course {
    arm: usize,
    is_empty: bool,
    /// Whether it goes on to what lies straight under the node.
    falls: bool,
    /// The side that its other edges would like.
    pull: Option<Side>,
    /// How many statements the farthest of those passes. A longer lane has to lie outside a shorter one.
    reach: usize,
}

impl Course {
    fn of(index: usize, arms: &[Arm], spot: Spot) -> Course {
        let Arm { items, targets } = &arms[index];
        let is_on_main_line_or_test = arms.len() == 2 || arms.len() == 1 && spot.setting.open_side.is_none();
        let goes_straight_back =
            items.is_empty() && spot.later.is_empty() && spot.setting.has_short_way_back() && is_on_main_line_or_test;
        let next = spot.next().filter(|_| !goes_straight_back);
        let jumps = || targets.iter().copied().filter(|&target| Some(target) != next);
        // An edge out of a loop cannot change sides without a crossing, so it has the say.
        let leaves = |&target: &NodeId| spot.passed_by(target).is_none() && spot.setting.head != Some(target);
        let pull = jumps().find(leaves).or(jumps().next_back()).map(|target| spot.side_for(target));
        let reach = jumps().map(|target| spot.passed_by(target).unwrap_or(usize::MAX)).max().unwrap_or(0);
        let falls = targets.iter().any(|&to| Some(to) == next);
        Course { arm: index, is_empty: items.is_empty(), falls, pull, reach }
    }

    /// Its place from left to right.
    fn rank(&self) -> u8 {
        match (self.pull, self.falls) {
            (Some(Side::Left), false) => 0,
            (Some(Side::Left), true) => 1,
            (None, _) => 2,
            (Some(Side::Right), true) => 3,
            (Some(Side::Right), false) => 4,
        }
    }
}

/// `fits_beside` says whether an arm is one figure that can stand in the row of the node.
pub fn arrange(arms: &[Arm], spot: Spot, spread: Spread, fits_beside: impl Fn(&Arm) -> bool) -> Arrangement {
    let mut courses: Vec<Course> = (0..arms.len()).map(|index| Course::of(index, arms, spot)).collect();
    let is_listable = |(course, arm): (&Course, &Arm)| course.pull.is_none() && (course.is_empty || fits_beside(arm));
    if spread == Spread::Listed && arms.len() > 2 && courses.iter().zip(arms).all(is_listable) {
        return Arrangement::Listed;
    }
    let has_figures_side_by_side = courses.len() > 2 || courses.iter().filter(|course| !course.is_empty).count() > 1;
    if spread == Spread::Stacked && has_figures_side_by_side {
        return stacked(courses);
    }
    let sides = match courses[..] {
        [] => vec![],
        [only] => vec![only.pull],
        [first, second] => {
            let (order, sides) = of_two(first, second, spread);
            courses = order.into();
            sides.into()
        }
        _ => of_many(&mut courses),
    };
    let nothing_is_below = courses.iter().zip(&sides).all(|(course, side)| side.is_some() || course.is_empty);
    let first_falling = courses.iter().position(|course| course.falls);
    let last_falling = courses.iter().rposition(|course| course.falls);
    let slot = |(index, (course, &side)): (usize, (&Course, &Option<Side>))| {
        let is_lone_figure =
            spread == Spread::Wide && nothing_is_below && !course.falls && fits_beside(&arms[course.arm]);
        let position = match side {
            None => Placement::Below,
            Some(side) if arms.len() <= 2 && (course.is_empty || is_lone_figure && sides.contains(&None)) => {
                Placement::Beside(side)
            }
            Some(side) => Placement::Hanging(side),
        };
        let is_shut_left = first_falling.is_some_and(|other| other < index);
        let is_shut_right = last_falling.is_some_and(|other| other > index);
        let open_side = match (is_shut_left, is_shut_right) {
            (true, false) => Some(Side::Right),
            (false, true) => Some(Side::Left),
            (true, true) => course.pull.or(Some(Side::Right)),
            (false, false) if course.falls => spot.setting.open_side,
            (false, false) => course.pull,
        };
        Slot { arm: course.arm, position, open_side }
    };
    Arrangement::SideBySide(courses.iter().zip(&sides).enumerate().map(slot).collect())
}

/// Arms that jump come first, so that their lanes are outside those of the others. Only the last arm is below the trunk,
/// and can be left on that side.
fn stacked(mut courses: Vec<Course>) -> Arrangement {
    let pulls = |side: Side| courses.iter().any(|course| course.pull == Some(side));
    let trunk = if pulls(Side::Left) && !pulls(Side::Right) { Side::Right } else { Side::Left };
    courses.order_by(|course| (-i32::from(course.rank()) * trunk.opposite().outward().dx(), Reverse(course.reach)));
    let slot = |(index, course): (usize, &Course)| {
        let leaves_under_trunk = index + 1 == courses.len() && course.pull == Some(trunk);
        let open_side = Some(if leaves_under_trunk { trunk } else { trunk.opposite() });
        Slot { arm: course.arm, position: Placement::Below, open_side }
    };
    Arrangement::Stacked { trunk, slots: courses.iter().enumerate().map(slot).collect() }
}

/// The two from left to right, and the side of each that is not on the main line.
fn of_two(first: Course, second: Course, spread: Spread) -> ([Course; 2], [Option<Side>; 2]) {
    let with_main = |main: Course, other: Course, side: Side| match side {
        Side::Left => ([other, main], [Some(Side::Left), None]),
        Side::Right => ([main, other], [None, Some(Side::Right)]),
    };
    let (fuller, emptier) = if first.is_empty && !second.is_empty { (second, first) } else { (first, second) };
    let (falling, leaving) = if first.falls { (first, second) } else { (second, first) };
    let away_from_fuller = fuller.pull.map_or(Side::Right, Side::opposite);
    if falling.falls && !leaving.falls && (leaving.is_empty || spread != Spread::Stacked) {
        with_main(falling, leaving, leaving.pull.unwrap_or(Side::Right))
    } else if emptier.is_empty && emptier.falls {
        with_main(fuller, emptier, away_from_fuller)
    } else if emptier.is_empty && (!fuller.is_empty || fuller.pull == emptier.pull) {
        with_main(fuller, emptier, emptier.pull.unwrap_or(Side::Right))
    } else {
        let order = if second.rank() < first.rank() { [second, first] } else { [first, second] };
        (order, [Some(Side::Left), Some(Side::Right)])
    }
}

/// Sorts them from left to right, and gives the side of each that is not on the main line.
fn of_many(courses: &mut [Course]) -> Vec<Option<Side>> {
    courses.order_by(|course| {
        (course.rank(), if course.pull == Some(Side::Left) { usize::MAX - course.reach } else { course.reach })
    });
    // Of the arms that fall, only the outer two have a free side. So two that would like the same are set apart.
    let start = courses.partition_point(|course| course.rank() == 0);
    let end = courses.partition_point(|course| course.rank() < 4);
    match &mut courses[start..end] {
        inner @ [_, Course { pull: Some(Side::Left), .. }, .., Course { pull: None, .. }] => inner[1..].rotate_left(1),
        inner @ [Course { pull: None, .. }, .., Course { pull: Some(Side::Right), .. }, _] => {
            let last = inner.len() - 1;
            inner[..last].rotate_right(1);
        }
        _ => {}
    }
    let side = |index: usize| match (2 * index + 1).cmp(&courses.len()) {
        std::cmp::Ordering::Less => Some(Side::Left),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some(Side::Right),
    };
    (0..courses.len()).map(side).collect()
}
