//! What the program prints about itself: examples, completions and the man page.

use clap::CommandFactory;
use clap_mangen::Man;
use serde_json::json;

use super::{Arguments, Ended};
use crate::console::{Console, Status, table};
use crate::debugger::Tone;
use crate::load::examples;

pub fn examples(name: Option<&str>, console: &mut Console) -> Ended {
    if let Some(name) = name {
        let text = examples::find(name.strip_prefix("example:").unwrap_or(name))?;
        if console.json {
            console.emit(|| json!({ "name": name, "source": text }))
        } else {
            console.write(text.as_bytes())
        }
        return Ok(Status::Yes);
    }
    let rows: Vec<Vec<String>> =
        examples::ALL.iter().map(|(name, text)| vec![name.to_string(), examples::summary(text)]).collect();
    rows.iter().for_each(|row| console.emit(|| json!({ "name": row[0], "summary": row[1] })));
    table(&rows).iter().for_each(|line| console.say(Tone::Plain, line));
    Ok(Status::Yes)
}

pub fn completions(shell: clap_complete::Shell, console: &mut Console) -> Status {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Arguments::command(), "astep", &mut script);
    console.write(&script);
    Status::Yes
}

/// One page, with a section for each command.
pub fn man(console: &mut Console) -> Ended {
    let (mut page, program) = (vec![], Arguments::command());
    let whole = Man::new(program.clone());
    let mut render = || -> std::io::Result<()> {
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        whole.render_options_section(&mut page)?;
        for command in program.get_subcommands() {
            let (part, mut text) =
                (Man::new(command.clone().bin_name(format!("astep {}", command.get_name()))), vec![]);
            part.render_synopsis_section(&mut text)?;
            part.render_description_section(&mut text)?;
            part.render_options_section(&mut text)?;
            let lines = String::from_utf8_lossy(&text).into_owned();
            page.extend(format!(".SH \"ASTEP {}\"\n", command.get_name().to_uppercase()).bytes());
            lines
                .lines()
                .for_each(|line| page.extend(if line.starts_with(".SH") { ".PP" } else { line }.bytes().chain(*b"\n")));
        }
        let examples =
            super::arguments::EXAMPLES.trim_start_matches("Examples:\n").replace('-', "\\-").replace('\'', "\\(aq");
        page.extend(
            format!(".SH EXAMPLES\n.nf\n{}\n", examples.replace("\n\nExit status: ", "\n.fi\n.SH \"EXIT STATUS\"\n"))
                .bytes(),
        );
        Ok(())
    };
    render().map_err(|error| error.to_string())?;
    console.write(&page);
    Ok(Status::Yes)
}
