//! The built program, used as people use it. One test binary, so that it is linked once.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod advice;
mod budgets;
mod cases;
mod charts;
mod claims;
mod dap;
mod diagnostics;
#[cfg(unix)]
mod docs;
mod editors;
mod examples;
mod exports;
mod files;
mod fmt;
mod grade;
mod inputs;
mod large;
mod limits;
mod lsp;
mod odds;
mod page;
mod processes;
mod program;
mod programs;
mod properties;
#[cfg(unix)]
mod pty;
mod recursion;
#[cfg(unix)]
mod screenshot;
mod sessions;
#[cfg(unix)]
mod shells;
mod spin;
#[cfg(unix)]
mod terminal;
mod warnings;
