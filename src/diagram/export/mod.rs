//! The graph in the formats of other tools, as lines of text. Names are only ever text there.

mod dot;
mod mermaid;
mod picture;
mod shapes;
mod svg;
mod tikz;

pub use dot::dot;
pub use mermaid::mermaid;
pub use shapes::{Shapes, shapes};
pub use svg::svg;
pub use tikz::tikz;
