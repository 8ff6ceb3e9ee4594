//! Which steps a page holds. The page itself is tested through the program, and in a browser.

use super::*;
use crate::run::Step;
use crate::timeline::Tree;

/// A first branch, and one that forks from it at each of the other steps. Each comes with its last step.
fn tree(first_end: Step, others: &[(Step, Step)]) -> Tree {
    let mut tree = Tree::default();
    tree.branches[0].end.step = first_end;
    for &(fork, end) in others {
        let mut branch = tree.branches[0].clone();
        branch.parent = Some(0);
        branch.fork.step = fork;
        branch.end.step = end;
        tree.branches.push(branch);
    }
    tree
}

#[test]
fn a_long_branch_leaves_room_for_the_others() {
    let part = Part { from: 0, to: Step::MAX, most_steps: 100 };
    let selection = Selection::of(&tree(1_000_000, &[(5, 14), (900, 5_000)]), part).unwrap();
    assert_eq!(selection.own_steps, [0..45, 5..15, 900..946]);
    assert_eq!((selection.steps(), selection.left_out), (100, 1_000_001 + 10 + 4_101 - 101));
    assert_eq!(selection.frame_of(Position { branch: 2, step: 901 }), Some(56));
    assert_eq!(selection.frame_of(Position { branch: 0, step: 45 }), None);
}

#[test]
fn a_part_has_the_same_steps_of_each_branch() {
    let tree = tree(30, &[(5, 9), (5, 12), (18, 40), (21, 40)]);
    let selection = Selection::of(&tree, Part { from: 10, to: 20, most_steps: MOST_STEPS }).unwrap();
    let lengths: Vec<usize> = selection.own_steps.iter().map(|steps| steps.clone().count()).collect();
    assert_eq!((lengths, selection.span(), selection.left_out), (vec![11, 0, 3, 3, 0], (10, 20), 0));
    assert!(Selection::of(&tree, Part { from: 41, to: 50, most_steps: MOST_STEPS }).is_none());
}
