//! The flags of `astep grade`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint, value_parser};

use crate::cli::arguments::{Constants, Domain, amount};

#[derive(Args)]
pub struct Grade {
    /// The right answer
    pub model: PathBuf,
    /// The files to mark. A folder gives its .palg and .fprg files, at any depth
    #[arg(required = true, value_name = "ANSWER")]
    pub answers: Vec<PathBuf>,
    #[command(flatten)]
    pub domain: Domain,
    /// The number of streams to try [default: 1000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=5_000_000))]
    pub tries: Option<u32>,
    /// Draw other random inputs [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Let a stream grow to N inputs while the model asks for more [default: 50]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    pub length: Option<u32>,
    /// Pass an answer whose results are some of the model's
    #[arg(long)]
    pub refines: bool,
    /// In text, leave out prompts, ignore case and white space, and compare numbers as numbers
    #[arg(long)]
    pub loose: bool,
    /// Print a gradebook in place of the table
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Gradebook>,
    /// Write a session for each failure in this folder
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub record: Option<PathBuf>,
    #[command(flatten)]
    pub constants: Constants,
    /// The steps, loop rounds and elements that one stream may take [default: 5 million]
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_steps: Option<u64>,
    /// The states that one stream may have, where a file chooses
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_states: Option<u64>,
    /// The MiB that one stream may take [default: 64]
    #[arg(long, value_name = "MIB", value_parser = amount)]
    pub max_memory: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Gradebook {
    /// One answer a row
    Csv,
}
