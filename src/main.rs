mod algorithm;
mod analysis;
mod interpretation;
mod interrupt;
mod limits;
mod run;
mod session;
mod syntax;
mod timeline;
mod value;
fn main() {}
