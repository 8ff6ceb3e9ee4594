//! Where each link meets its figure: at the top, at the bottom, or by a stub from one side.

use super::layers::Layers;
use super::{Figure, answer_word};
use crate::algorithm::VertexId;
use crate::interpretation::Role;

#[derive(Clone, Copy, Default)]
pub struct Port {
    /// The column in which the link leaves the layer: from the middle of its node at first, and absolute once placed.
    pub x: i32,
    /// -1 or 1 for a stub on the left or the right.
    pub side: i32,
}

pub struct Ports {
    /// For each link, at its upper and its lower end.
    pub ends: Vec<[Port; 2]>,
    /// How far each node reaches to the left and the right, with its stubs.
    pub extents: Vec<(i32, i32)>,
}

/// Columns from a port to the next one on its right.
pub fn pitch(label: Option<bool>) -> i32 {
    label.map_or(2, |answer| answer_word(answer).len() as i32 + 2)
}

/// Columns of a stub, or of an edge along a chain, with the label in it.
pub fn stub_length(label: Option<bool>) -> i32 {
    label.map_or(3, |answer| answer_word(answer).len() as i32 + 3)
}

impl Ports {
    /// Also widens figures to hold their ports, and puts those of a node side by side.
    /// `is_narrow` keeps back edges off the sides.
    pub fn assign(layers: &Layers, aligned: &[bool], is_narrow: bool, figures: &mut [Figure]) -> Ports {
        let mut ports = Ports { ends: vec![Default::default(); layers.links.len()], extents: vec![] };
        for node in &layers.nodes {
            let (mut left, mut right) = (0, 0);
            for (index, &vertex) in node.members.iter().enumerate() {
                // A node's links above are those whose lower end it is.
                let own = |end: usize| {
                    let links = node.links[1 - end].iter().copied();
                    links.filter(|&link| layers.links[link].vertices[end] == Some(vertex)).collect::<Vec<_>>()
                };
                let (mut faces, figure) = ([own(0), own(1)], &mut figures[vertex as usize]);
                let has_loop = layers.has_loop[vertex as usize];
                let has_sides = !is_narrow || figure.role == Role::Predicate;
                let free =
                    [index == 0, index + 1 == node.members.len() && !has_loop].map(|is_free| is_free && has_sides);
                let stubs = stubs(layers, aligned, &mut faces, free, figure.role);
                let reach = [0, 1].map(|end| ports.spread(layers, aligned, &faces[end], end) + 2 * i32::from(has_loop));
                figure.width = figure.width.max(2 * (reach[0].max(reach[1]) + figure.inset()) + 1);
                let before = index.checked_sub(1).map(|before| layers.label_along[node.members[before] as usize]);
                figure.x = before.map_or(-figure.width / 2, |label| right + 1 + stub_length(label));
                (left, right) = (left.min(figure.x), figure.x + figure.width - 1 + 3 * i32::from(has_loop));
                for (end, face) in faces.iter().enumerate() {
                    face.iter().for_each(|&link| ports.ends[link][end].x += figure.centre());
                }
                for (side, link, end) in stubs {
                    let edge = if side < 0 { &mut left } else { &mut right };
                    *edge += side * stub_length(layers.links[link].label_at(end));
                    ports.ends[link][end] = Port { x: *edge, side };
                }
            }
            ports.extents.push((left, right));
        }
        ports
    }

    /// Spaces the ports of one face, the aligned one in the middle. Returns how far they reach from there.
    fn spread(&mut self, layers: &Layers, aligned: &[bool], face: &[usize], end: usize) -> i32 {
        let (mut next, mut last) = (0, 0);
        for &link in face {
            (self.ends[link][end].x, last) = (next, next);
            next += pitch(layers.links[link].label_at(end));
        }
        let middle = face.iter().find(|&&link| aligned[link]).map_or(last / 2, |&link| self.ends[link][end].x);
        face.iter().for_each(|&link| self.ends[link][end].x -= middle);
        middle.max(next - 2 - middle)
    }
}

/// Takes from the faces the links that go by a side: a predicate's answers first, then back edges.
fn stubs(
    layers: &Layers,
    aligned: &[bool],
    faces: &mut [Vec<usize>; 2],
    mut free: [bool; 2],
    role: Role,
) -> Vec<(i32, usize, usize)> {
    let mut stubs = vec![];
    for (wants_label, end) in [(true, 0), (true, 1), (false, 1), (false, 0), (false, 1)] {
        for right in [true, false] {
            let face = &mut faces[end];
            let Some(&number) = (if right { face.last() } else { face.first() }) else { continue };
            let link = &layers.links[number];
            let is_wanted =
                if wants_label { role == Role::Predicate && link.label_at(end).is_some() } else { link.is_back };
            // A lone link goes to the side on which its other end lies.
            let leans = || leaning(layers, link.vertices[end], number, end) != if right { -1 } else { 1 };
            if is_wanted && !aligned[number] && free[usize::from(right)] && (face.len() > 1 || leans()) {
                face.retain(|&other| other != number);
                free[usize::from(right)] = false;
                stubs.push((if right { 1 } else { -1 }, number, end));
            }
        }
    }
    stubs
}

/// On which side of the node's other links on that face this one lies; 0 if on neither.
fn leaning(layers: &Layers, vertex: Option<VertexId>, link: usize, end: usize) -> i32 {
    let all = &layers.nodes[layers.links[link].nodes[end]].links[1 - end];
    let own: Vec<usize> = all.iter().copied().filter(|&other| layers.links[other].vertices[end] == vertex).collect();
    i32::from(own.last() == Some(&link)) - i32::from(own.first() == Some(&link))
}
