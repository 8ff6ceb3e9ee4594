//! The words for facts that the layers above give as data. Every front end takes its sentences from here.
//! Knows nothing of terminals.

mod breakpoint;
mod call_tree;
mod claim;
mod console;
mod decision;
mod diagnostics;
mod enumeration;
mod export;
mod forecast;
pub mod lanes;
pub mod lasso;
mod lexemes;
mod lines;
mod listing;
mod load;
mod notice;
pub mod odds;
mod pictures;
pub mod processes;
mod program;
mod property;
mod prospects;
mod refusal;
mod reply;
mod stack;
mod state;
mod step;
mod synopsis;

pub use crate::count::{counted, grouped};
pub use call_tree::{CallText, CallTexts, twigs_of_calls};
pub use claim::{BrokenText, breach, broken_invariants, listed};
pub use console::{console_lines, exchanges_beside_text};
pub use decision::Question;
pub use diagnostics::{render_all, too_large, warnings_in_brief};
pub use enumeration::{Enumeration, wrapped};
pub use export::not_exported;
pub use forecast::forecast;
pub use lexemes::{Lexeme, lexemes};
pub use lines::{Line, Tone};
pub use listing::{BranchText, exchanged};
pub use pictures::scene;
pub use program::{effect_with, row_in_full, wait};
pub use property::{
    broken_property, checked_cure, contender, ending, holding_properties, mark, undecided_property, why_broken,
};
pub use prospects::prospects;
pub use refusal::{no_value, refusal};
pub use reply::ReplyText;
pub use stack::{beyond_parameters, calls, gap_row};
pub use step::{RowText, decision, effect, faulting_line, listed_line, side_by_side};
pub use synopsis::{CitedFact, Plight, Synopsis};
