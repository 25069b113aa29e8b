//! `-h` is one screen that tells the truth, and `--help` has everything.

use serde_json::Value;

use crate::support::{TestApp, walkrank};

const COMMANDS: [&str; 14] = [
    "", "serve", "rank", "plan", "explain", "walks", "network", "groups", "stats", "openapi", "health",
    "backup", "check", "import",
];

fn help(command: &str, flag: &str) -> String {
    let output = walkrank().args(command.split_whitespace()).arg(flag).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c)).collect()
}

#[test]
fn short_help_fits_a_screen_and_names_only_flags_that_exist() {
    for command in COMMANDS {
        let (short, long) = (help(command, "-h"), help(command, "--help"));
        assert!(
            short.lines().count() < 24 && short.lines().all(|line| line.chars().count() <= 80),
            "{short}"
        );
        let flags = short.lines().filter(|line| !line.starts_with("  walkrank ")).flat_map(words);
        for flag in flags.filter(|word| word.starts_with("--")) {
            assert!(words(&long).contains(&flag), "{command} has no {flag}");
        }
    }
}

#[test]
fn short_help_lists_every_command_and_every_measure() {
    let (overview, long) = (help("", "-h"), help("", "--help"));
    let listed = long.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line[2..].split(' ').next()).filter(|name| !name.is_empty()).collect();
    assert_eq!(commands, [&COMMANDS[1..], &["help"]].concat());
    assert!(COMMANDS.iter().all(|command| overview.contains(&format!("\n  {command}"))), "{overview}");

    let refusal: Value = TestApp::start().get("/v1/jobs?measure=x").expect(422);
    let measures =
        refusal["detail"].as_str().unwrap().split("one of ").nth(1).unwrap().split(", not").next().unwrap();
    assert!(measures.split(", ").count() >= 12);
    for text in [help("rank", "-h"), help("rank", "--help")] {
        assert!(measures.split(", ").all(|measure| words(&text).contains(&measure)), "{text}");
    }
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy("examples/ward.csv", folder.path().join("contacts.csv")).unwrap();
    for command in ["", "rank", "plan"] {
        let text = help(command, "-h");
        let examples: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("  walkrank ")).collect();
        assert!(examples.len() >= 2, "{text}");
        for example in examples {
            let output = walkrank().current_dir(&folder).args(example.split(' ')).output().unwrap();
            let (printed, errors) =
                (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
            assert!(output.status.success() && printed.lines().count() > 3, "{example}: {printed}{errors}");
        }
    }
}
