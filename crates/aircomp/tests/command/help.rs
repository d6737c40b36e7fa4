//! The examples of `--help`, and the shell completions.

use std::fs;

use crate::support::{Folder, run};

#[test]
fn every_command_has_examples_and_they_all_succeed() {
    let overview = run("--help").exits(0).out;
    let listed = overview
        .split_once("Commands:\n")
        .unwrap()
        .1
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let mut commands: Vec<_> = listed.filter(|name| *name != "help").collect();
    // The others' examples use the file that `new` writes.
    commands.sort_by_key(|name| *name != "new");
    assert!(commands.len() >= 12);

    let folder = Folder::new()
        .with("gains.csv", "-3,-10,2\n-6,1,-4\n")
        .with("solution.json", r#"{"g": 0.5, "b": [1]}"#);
    for name in commands {
        let help = folder.run(&format!("{name} --help")).exits(0).out;
        let examples: Vec<_> =
            help.lines().filter_map(|it| it.strip_prefix("  aircomp ")).collect();
        assert!(!examples.is_empty(), "{name} has no example");
        for example in examples {
            assert!(example.starts_with(name));
            let (line, file) = example.split_once(" > ").unwrap_or((example, "printed"));
            // The tests of `reproduce` make the figures in full.
            let line = if name == "reproduce" { &format!("{line} --draws 100") } else { line };
            let run = folder.run(line);
            assert!(run.code == 0 || (name, run.code) == ("reproduce", 3), "{example}: {run:?}");
            fs::write(folder.path(file), run.out).unwrap();
        }
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_flags_models_and_files() {
    let script = run("completions bash").exits(0).out;
    let folder = Folder::new().with("aircomp.bash", script).with("mine.air", "");
    let offered = |line: &str| {
        let program = format!(
            "source ./aircomp.bash; COMP_WORDS=(aircomp {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _aircomp_with_models aircomp ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; \
             echo ${{COMPREPLY[*]}}"
        );
        let output = std::process::Command::new("bash")
            .args(["-c", &program])
            .current_dir(folder.path(""))
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim_end().to_owned()
    };

    assert_eq!(offered("sim"), "simulate");
    assert_eq!(offered("check --cand"), "--candidate");
    assert_eq!(offered("check min"), "min-power mine.air");
    assert_eq!(offered("solve sum-power --as lo"), "loss-db");
}

#[test]
fn zsh_and_fish_are_offered_the_built_in_models() {
    run("completions zsh").exits(0).leads_with("#compdef aircomp").prints("compadd sum-power");
    run("completions fish").exits(0).prints("-a \"sum-power");
    run("completions cmd").exits(2).says("powershell");
}
