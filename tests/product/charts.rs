//! Flowgorithm charts: what they print, what they become, and what is said of bad ones.

mod draw;
mod files;
mod meaning;
mod refusals;
mod style;
