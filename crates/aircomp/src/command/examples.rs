//! The examples that end each subcommand's `--help`. A test runs them all.

use clap::Command;

/// A subcommand, and what each of its examples does.
const EXAMPLES: &[(&str, &[(&str, &str)])] = &[
    ("models", &[("List the built-in models", "models"), ("Print one", "models peak-power")]),
    (
        "new",
        &[
            ("Start from a small model, with comments", "new mine.air"),
            ("Start from a built-in one", "new variant.air --from peak-power"),
        ],
    ),
    (
        "solve",
        &[
            (
                "Three sensors, in physical units",
                "solve sum-power --set h=-82dB,-95dB,-71dB --set sigma2=-90dBm --set P=10mW",
            ),
            (
                "Each row of a file, with the results for MATLAB",
                "solve sum-power --channels gains.csv --as db --out optimum.mat",
            ),
            (
                "One random draw, at four antennas",
                "solve beamforming --fading rayleigh --set K=6 --set N=4",
            ),
        ],
    ),
    (
        "check",
        &[
            ("Look for data on which a closed form is wrong", "check mine.air"),
            ("Check it on measured channels", "check sum-power --channels gains.csv --as db"),
            (
                "Judge a solution that was computed elsewhere",
                "check sum-power --set h=1 --set P=1 --candidate solution.json",
            ),
        ],
    ),
    (
        "prove",
        &[
            ("Prove a built-in model", "prove sum-power"),
            (
                "Keep the proof, and typeset it",
                "prove mine.air --certificate mine.cert --latex appendix.tex",
            ),
        ],
    ),
    (
        "replay",
        &[(
            "Check that a saved proof is valid, and about this model",
            "replay mine.cert --model mine.air",
        )],
    ),
    (
        "sweep",
        &[
            (
                "Plot the error against the budget",
                "sweep sum-power --set h=0.3,0.5,1.2 --over P=0.1:100:20:log --plot error.pdf",
            ),
            (
                "Store a curve, to notice if it ever changes",
                "sweep sum-power --set h=0.3,0.5,1.2 --over P=1,10 --snapshot curve.snap --update",
            ),
        ],
    ),
    (
        "simulate",
        &[
            (
                "Two policies against the number of sensors",
                "simulate sum-power peak-power --fading rayleigh --over K=2,10,50 --plot k.pdf",
            ),
            (
                "The two halves of one run, for `merge`",
                "simulate sum-power --fading rician:3 --set K=10 --shard 1/2 > first.json",
            ),
            ("", "simulate sum-power --fading rician:3 --set K=10 --shard 2/2 > second.json"),
        ],
    ),
    (
        "merge",
        &[(
            "Join the shards that `simulate --shard` printed",
            "merge first.json second.json --csv errors.csv",
        )],
    ),
    (
        "reproduce",
        &[("Write the five figures and the report to a folder", "reproduce --out paper")],
    ),
    (
        "bench",
        &[(
            "Time the closed form and both solvers",
            "bench sum-power --over K=10,100 --plot time.pdf",
        )],
    ),
    (
        "completions",
        &[
            ("For bash; then `source` that file in ~/.bashrc", "completions bash > aircomp.bash"),
            ("For zsh; put that file in a folder of $fpath", "completions zsh > _aircomp"),
        ],
    ),
];

/// The command, with the examples at the end of each subcommand's help.
pub fn add_to(command: Command) -> Command {
    EXAMPLES.iter().fold(command, |command, (name, examples)| {
        command.mut_subcommand(name, |subcommand| {
            let earlier = subcommand.get_after_help().map(|text| format!("{text}\n\n"));
            subcommand.after_help(earlier.unwrap_or_default() + &text(examples))
        })
    })
}

fn text(examples: &[(&str, &str)]) -> String {
    let heading = if examples.len() == 1 { "Example:" } else { "Examples:" };
    let example = |&(purpose, line): &(&str, &str)| match purpose {
        "" => format!("\n  aircomp {line}"),
        _ => format!("\n  # {purpose}\n  aircomp {line}"),
    };
    heading.to_owned() + &examples.iter().map(example).collect::<String>()
}
