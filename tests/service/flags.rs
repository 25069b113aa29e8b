//! How the command line takes its flags, and how it speaks of them.

use crate::support::walkrank;

const WARD: &str = "examples/ward.csv";

/// Standard output if it succeeded, else standard error.
fn run(line: &str) -> Result<String, String> {
    let output = walkrank().args(line.split(' ')).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn no_switch_takes_the_file_for_its_value() {
    for (command, least) in [("rank", 8), ("plan --picks 1 --runs 20 --transmission 0.5", 7)] {
        let help = run(&format!("{command} --help")).unwrap();
        let lines = help.lines().filter_map(|line| line.trim().split_once(" [<BOOL>]"));
        let switches: Vec<&str> = lines.map(|(flag, _)| flag).collect();
        assert!(switches.len() >= least, "{switches:?}");
        for flag in switches.into_iter().chain(["--node_list"]) {
            let alone = run(&format!("{command} {flag} {WARD}"));
            assert_eq!(alone, run(&format!("{command} {WARD} {flag}=true")), "{flag}");
            assert!(!alone.is_err_and(|error| error.contains("Usage")), "{flag}");
        }
    }
}

#[test]
fn every_way_to_say_undirected_gives_the_same_answer() {
    for command in ["rank --format json", "plan --picks 1 --runs 20 --transmission 0.5"] {
        let answer = |flags: &str| run(&format!("{command} {flags} {WARD}")).unwrap();
        let undirected = answer("--undirected");
        for flags in
            ["--directed false", "--directed=false", "--directed NO --header", "--header --directed 0"]
        {
            assert_eq!(answer(flags), undirected, "{flags}");
        }
        assert_ne!(answer("--directed"), undirected);
        let both = run(&format!("{command} --undirected --directed {WARD}")).unwrap_err();
        assert!(both.contains("cannot be used with"), "{both}");
    }
}

#[test]
fn a_switch_with_a_bad_value_or_no_file_says_which() {
    let error = run(&format!("rank --directed maybe {WARD}")).unwrap_err();
    assert!(error.contains("must be true or false") && error.contains("Leave out --directed"), "{error}");
    assert!(run("rank --directed false").unwrap_err().contains("<FILE>"));
}

#[test]
fn an_error_names_the_flags_that_would_help() {
    for (flags, advice) in [
        ("rank --half-life 1h", "\n  Use weighting exponential: --weighting exponential\n"),
        ("rank --time-scale 1h", ": --weighting waiting_time\n"),
        ("rank --measure katz", ": --measure temporal_katz\n"),
        ("rank --epsilon 0.1", ": --algorithm approx\n"),
        ("rank --source 1 --target 1", "\n  Leave out --target\n"),
        ("rank --runs 5 --alpha 0.1", ": --measure simulation, and leave out --alpha\n"),
        ("rank --from 1 --last 1h", "\n  Leave out --from\n"),
        ("rank --weighting exponential", "concerns --half-life."),
        ("rank --min-weight 1", "\n  Leave out --min-weight\n"),
        ("plan --picks 1 --pick-from-nodes false", "\n  Leave out --pick-from-nodes\n"),
        ("plan --picks 99", " nodes: --picks "),
        (r#"plan --picks 1 --rivals [{"min_gap":0}]"#, "Use the default rivals: leave out --rivals\n"),
        (
            "rank --node-table examples/ward-roles.csv --node-table-option headr=true",
            ": --node-table-option header=true, and leave out --node-table-option headr\n",
        ),
    ] {
        let error = run(&format!("{flags} {WARD}")).unwrap_err();
        assert!(error.contains(advice), "{flags}: {error}");
    }
}
