//! What processes have besides the steps of their statements: `ini`, `fin`, and a vertex for each body's end.

use super::Title;
use super::builder::{JoinId, Lowering};
use crate::interpretation::check::{Alphabet, Role, Symbol};
use crate::interpretation::tree::{Live, Target};
use crate::sort::Sort;
use crate::syntax::Span;

impl Lowering<'_> {
    /// A vertex from which the flow has no step.
    pub fn dead_end(&mut self, join: JoinId, title: Title, span: Span) {
        self.at.live = Live::default();
        self.begin_vertex(join, title, span);
        let way = self.way_to(Target::Nowhere, Live::default());
        self.go(way);
    }

    /// Makes the first two vertices, and takes their symbols out of the alphabet that the checker has made.
    /// `unwritten` stands for the definition of one that the file leaves out.
    pub fn ini_and_fin(&mut self, alphabet: &mut Alphabet, unwritten: Span) -> Vec<Symbol> {
        let mut symbols: Vec<Symbol> = std::mem::take(alphabet).symbols.into();
        symbols.retain(|symbol| matches!(symbol.role, Role::Ini | Role::Fin));
        symbols.order_by(|symbol| symbol.role);
        for symbol in &symbols {
            let join = self.join();
            self.dead_end(join, Title::Name(symbol.name.as_str().into()), symbol.definition.unwrap_or(unwritten));
        }
        symbols
    }
}
