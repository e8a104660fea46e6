//! The list of commands in `--help`. clap has headings for options, but none for commands.

use std::fmt::Write;

const TASKS: [(&str, &[&str]); 6] = [
    ("Test a core", &["check", "grade", "vectors", "sweep", "prove"]),
    ("Make a core", &["generate", "layout", "codes"]),
    ("Protect data", &["encode", "decode", "correct", "noise"]),
    ("Use a board", &["program", "panel", "doctor", "bench", "serve"]),
    ("Get an image", &["bitstream", "build"]),
    ("Set up", &["cache", "completions", "man"]),
];

pub fn grouped_by_task(program: clap::Command) -> clap::Command {
    let styles = program.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (task, names) in TASKS {
        let _ = writeln!(template, "\n{header}{task}:{header:#}");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let (name, about) = (command.get_name(), command.get_about().unwrap_or_default());
            let _ = writeln!(template, "  {literal}{name:<13}{literal:#}{about}");
        }
    }
    let _ = write!(template, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    program.help_template(template)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_command_is_listed_once_and_fits_a_terminal() {
        let mut program = crate::cli::definition();
        let names: Vec<_> = program.get_subcommands().map(|it| format!("  {it} ")).collect();
        let help = program.render_help().to_string();
        for name in names {
            let lines: Vec<_> = help.lines().filter(|line| line.starts_with(&name)).collect();
            assert!(lines.len() == 1 && lines[0].len() <= 80, "{name}: {lines:?}");
        }
    }
}
