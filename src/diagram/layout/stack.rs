//! The drawings of `main` and of each `proc`, made into one.

use crate::algorithm::VertexId;
use crate::diagram::Diagram;

/// Blank rows between two.
const GAP: i32 = 1;

/// Puts them under each other, with their first figures in one column.
pub fn stack(parts: Vec<Diagram>) -> Diagram {
    let axis_of = |part: &Diagram| part.figures.iter().find(|figure| figure.y == 0).expect("it has a root").centre();
    let axis = parts.iter().map(axis_of).max().expect("there is a `main` or a graph");
    let vertices = parts.iter().flat_map(|part| &part.figures).filter(|figure| figure.vertex.is_some()).count();

    let mut whole = Diagram { figures: vec![], lines: vec![], width: 0, height: -GAP };
    let mut headings = vec![];
    for mut part in parts {
        let left = axis - axis_of(&part);
        let top = whole.height + GAP;
        let heading = (vertices + headings.len()) as VertexId;
        for mut line in part.lines {
            line.from = part.figures[line.from as usize].vertex.unwrap_or(heading);
            line.to = part.figures[line.to as usize].vertex.unwrap_or(heading);
            for point in line.points.iter_mut().chain(line.label.as_mut().map(|label| &mut label.start)) {
                point.x += left;
                point.y += top;
            }
            whole.lines.push(line);
        }
        for mut figure in part.figures.drain(..) {
            figure.x += left;
            figure.y += top;
            if figure.vertex.is_some() { whole.figures.push(figure) } else { headings.push(figure) }
        }
        whole.width = whole.width.max(left + part.width);
        whole.height = top + part.height;
    }
    whole.figures.append(&mut headings);
    whole
}
