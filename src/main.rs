//! A stepping debugger for proto-algorithms, as defined by C.A. Middelburg in *Formalizing the Notions of
//! Non-Interactive and Interactive Algorithms* (arXiv 2405.19037). `docs/architecture.md` describes the layers.

#![forbid(unsafe_code)]
// `clippy.toml` forbids input and output. Tests are exempt, and so are the outer modules, which are marked below.
#![cfg_attr(test, allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros))]

mod algorithm;
mod analysis;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod cli;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod console;
mod count;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod dap;
mod debugger;
mod diagram;
mod flowgorithm;
mod hash;
mod ide;
mod index;
mod interpretation;
mod interrupt;
mod limits;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod load;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod lsp;
mod page;
mod picture;
mod plain;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod repl;
mod run;
mod seed;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod session;
mod sort;
mod stack;
mod syntax;
#[cfg(test)]
mod testing;
mod timeline;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]
mod tui;
mod value;
mod words;

use std::process::ExitCode;

fn main() -> ExitCode {
    // Where memory is capped too tightly for a large stack, the ordinary one still serves ordinary files.
    let status = interrupt::spawn(cli::main).map_or_else(|_| Ok(cli::main()), |thread| thread.join());
    status.map_or(ExitCode::from(101), |status| ExitCode::from(status as u8))
}
