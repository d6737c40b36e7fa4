//! `aircomp completions`

use aircomp::policies::catalogue;
use clap::Command;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;

use super::exit::Failure;
use super::output::Output;

const UNITS: [&str; 4] = ["amplitude", "power", "db", "loss-db"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell whose script to print
    shell: Shell,
}

impl Arguments {
    pub fn run(self, command: Command, out: &mut Output) -> Result<(), Failure> {
        let mut command = command.mut_subcommands(|subcommand| {
            subcommand.mut_args(|argument| match argument.get_long() {
                Some("as") => argument.value_parser(PossibleValuesParser::new(UNITS)),
                _ => argument,
            })
        });
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "aircomp", &mut script);
        out.print(with_models(self.shell, &String::from_utf8_lossy(&script), &command))
    }
}

/// clap offers either files or a fixed list for an argument, and a model may be either.
fn with_models(shell: Shell, script: &str, command: &Command) -> String {
    let models = catalogue().iter().map(|builtin| builtin.name()).collect::<Vec<_>>().join(" ");
    let takes_model = |subcommand: &&Command| {
        subcommand.get_positionals().any(|it| it.get_id().as_str().starts_with("model"))
    };
    let takers: Vec<_> =
        command.get_subcommands().filter(takes_model).map(Command::get_name).collect();
    match shell {
        Shell::Bash => format!(
            r#"{script}
_aircomp_with_models() {{
    _aircomp "$@"
    if [[ ${{COMP_WORDS[1]}} == @({takers}) && $COMP_CWORD -gt 1 && $2 != -* && $3 != [-=]* ]]; then
        local IFS=$' \n'
        COMPREPLY=($(compgen -W "{models}" -- "$2"))
        IFS=$'\n'
        COMPREPLY+=($(compgen -f -- "$2"))
        compopt -o filenames 2>/dev/null
    fi
    return 0
}}
complete -F _aircomp_with_models -o bashdefault -o default aircomp
"#,
            takers = takers.join("|")
        ),
        Shell::Fish => format!(
            "{script}complete -c aircomp -n \"__fish_seen_subcommand_from {}\" -a \"{models}\"\n",
            takers.join(" ")
        ),
        Shell::Zsh => {
            let both = format!(":{{compadd {models}; _files}}'");
            let line =
                |line: &str| match line.trim_start_matches(['\'', '*', ':']).starts_with("model") {
                    true => line.replace(":_files'", &both).replace(":_default'", &both) + "\n",
                    false => format!("{line}\n"),
                };
            script.lines().map(line).collect()
        }
        _ => script.to_owned(),
    }
}
