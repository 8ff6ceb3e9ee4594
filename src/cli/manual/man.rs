//! The man page: one page, with a section for each command. clap_mangen writes the lists of flags.

use clap::{Arg, ArgAction, Command};
use clap_mangen::Man;

/// Takes the program's definition before it is built, when the global flags are not yet copied into each command.
pub fn page(program: Command) -> String {
    let name = program.get_name();
    let version = program.get_version().expect("the program has a version");
    let about = program.get_about().expect("the program has a description");
    let mut lines = vec![
        format!(".TH {} 1 \"\" \"{name} {version}\"", name.to_uppercase()),
        // A flag that is hyphenated at the end of a line reads as another flag.
        ".nh\n.ad l".into(),
        format!(".SH NAME\n{name} \\- {}", escaped(&about.to_string())),
        format!(".SH SYNOPSIS\n{}", synopsis(name, &program)),
        format!(".br\n\\fB{name}\\fR \\fICOMMAND\\fR ..."),
    ];
    lines.extend(options(&program));
    for command in program.get_subcommands() {
        lines.extend(section(&format!("{name} {}", command.get_name()), command));
    }
    let closing = program.get_after_help().expect("the program's help has examples").to_string();
    let (examples, statuses) = closing.split_once("\n\nExit status: ").expect("the exit statuses follow them");
    lines.push(format!(".SH EXAMPLES\n{}", example_lines(examples)));
    lines.push(format!(".SH \"EXIT STATUS\"\n{}", escaped(statuses)));
    lines.push(include_str!("closing.roff").into());
    lines.join("\n")
}

/// `call` is how the command is called, as in `astep run`.
fn section(call: &str, command: &Command) -> Vec<String> {
    let about = command.get_about().expect("each command has a description");
    let mut lines = vec![
        format!(".SH \"{}\"", call.to_uppercase()),
        synopsis(call, command),
        format!(".PP\n{}", escaped(&about.to_string())),
    ];
    lines.extend(options(command).into_iter().filter(|line| !line.starts_with(".SH")));
    if let Some(examples) = command.get_after_help() {
        lines.push(format!(".PP\n{}", example_lines(&examples.to_string())));
    }
    lines
}

fn synopsis(call: &str, command: &Command) -> String {
    let mut command = command.clone().disable_help_flag(true).disable_version_flag(true);
    command.build();
    let flags = command.get_arguments().filter(|argument| !argument.is_positional());
    let mut words = vec![format!("\\fB{}\\fR", escaped(call))];
    for argument in flags.chain(command.get_positionals()).filter(|argument| !argument.is_hide_set()) {
        words.push(usage(argument));
    }
    words.join(" ")
}

/// As in `[--input VALUE]...`, with no place to break a line.
fn usage(argument: &Arg) -> String {
    let mut parts = vec![];
    if let Some(long) = argument.get_long() {
        parts.push(format!("\\fB\\-\\-{}\\fR", escaped(long)));
    }
    if argument.get_action().takes_values() {
        for name in argument.get_value_names().expect("clap's derive names each value") {
            parts.push(format!("\\fI{}\\fR", escaped(name)));
        }
    }
    let once = parts.join("\\ ");
    let repeats = if matches!(argument.get_action(), ArgAction::Append) { "..." } else { "" };
    if argument.is_required_set() { format!("{once}{repeats}") } else { format!("[{once}]{repeats}") }
}

/// Under the headings that `--help` gives them.
fn options(command: &Command) -> Vec<String> {
    let mut roff = vec![];
    Man::new(command.clone()).render_options_section(&mut roff).expect("a vector takes any bytes");
    let roff = String::from_utf8(roff).expect("it was written from strings");
    // mandoc warns of the breaks around the empty line that comes before a list of values.
    let roff = roff.replace("\n.br\n\n.br\n", "\n.sp\n");
    // Each part that clap_mangen writes starts by defining the string `Aq`, an apostrophe.
    let lines = roff.lines().skip_while(|line| !line.starts_with(".SH"));
    lines.map(|line| line.replace("\\*(Aq", "\\(aq")).collect()
}

/// The lines after a heading such as `Examples:`, as they are.
fn example_lines(examples: &str) -> String {
    let lines: Vec<String> = examples.lines().skip(1).map(escaped).collect();
    format!(".nf\n{}\n.fi", lines.join("\n"))
}

/// Text that roff prints as it is, so that it can be copied into a shell. Needs one line that starts with no dot.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
}
