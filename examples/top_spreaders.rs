//! Ranks the nodes of a file with the library, and looks one of them up.
//!
//! `cargo run --example top_spreaders -- examples/office.csv hal`

use std::fs::File;
use std::process::ExitCode;

use walkrank::Graph;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((path, labels)) = arguments.split_first() else {
        eprintln!("usage: top_spreaders FILE [NODE]...");
        return ExitCode::FAILURE;
    };
    match run(path, labels) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(path: &str, labels: &[String]) -> Result<(), Box<dyn std::error::Error>> {
    let graph = Graph::read(File::open(path)?, &[])?;
    for warning in graph.warnings() {
        eprintln!("warning ({}): {warning}", warning.code);
    }

    // Let a walk take several edges at one time. If walks can then circle for ever, the error has an
    // alpha at which they cannot.
    let rank = |alpha: f64| graph.rank(&[("delta", "0"), ("alpha", &alpha.to_string())]);
    let ranking = rank(0.5).or_else(|error| error.max_alpha().ok_or(error).and_then(rank))?;

    for node in ranking.top(3) {
        println!("{}. {}", node.rank, node.node);
    }
    let passing_on = ranking.iter().filter(|node| node.log10_score.is_some()).count();
    println!("{passing_on} of {} nodes pass something on.", ranking.iter().len());
    for label in labels {
        match ranking.get(label) {
            Some(node) => println!("{label} has rank {}.", node.rank),
            None => println!("{label} is not in the graph."),
        }
    }
    Ok(())
}
