//! One graph in the forms that people send, against Polars and DuckDB, which only load, number and sort it.

use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde::de::DeserializeOwned;

use crate::large::{WIKITALK, one_call};
use crate::report::{optional, ratio, row, size, table, time};
use crate::server::check_top;
use crate::tglib::last_line;
use crate::{Bench, Result, floor};

const ROUNDS: usize = 3;

fn python<T: DeserializeOwned>(bench: &Bench, command: &str, paths: &[&Path]) -> Result<T> {
    let mut python = Command::new(&bench.options.python);
    python.args(["-c", include_str!("forms.py"), command]).args(paths);
    Ok(serde_json::from_str(&last_line(&mut python)?)?)
}

pub fn against_peers(bench: &Bench) -> Result<()> {
    let versions =
        "import duckdb, polars; print(f'Polars {polars.__version__} and DuckDB {duckdb.__version__}')";
    let Ok(peers) = last_line(Command::new(&bench.options.python).args(["-c", versions])) else {
        let problem = "The forms need Polars and DuckDB: pip install polars duckdb, and see --python.";
        println!("\n{problem}");
        return if bench.options.sections.is_empty() { Ok(()) } else { Err(problem.into()) };
    };
    table(
        "Names, dates, JSON and Parquet",
        &format!(
            "The wikitalk shape, from the first byte sent to a fresh service to its top ten by `POST /v1/rank`. {peers} \
             load the file, number its nodes and sort it, and rank nothing. Best of {ROUNDS} rounds in turns. \
             Targets: 0.7 of the faster peer, and 1.5 for numbers."
        ),
        &["File", "Size", "Polars", "DuckDB", "walkrank", "Of the faster peer", "Peak memory"],
    );
    let (folder, top_score) = (bench.scratch.path(), floor::measure(bench.edges(WIKITALK), 1).top_score);
    let names: Vec<String> = python(bench, "write", &[&bench.write(bench.edges(WIKITALK))?, folder])?;
    names.iter().try_for_each(|name| File::open(folder.join(name))?.sync_all())?;
    for name in names {
        let (file, mut best, mut peak) = (folder.join(&name), [f64::INFINITY; 3], None::<f64>);
        for _ in 0..ROUNDS {
            let [polars, duckdb]: [f64; 2] = python(bench, "time", &[&file])?;
            let (server, start) = (bench.server()?, Instant::now());
            let top = one_call(&server, &file)?;
            let round = [polars, duckdb, start.elapsed().as_secs_f64()];
            best = [0, 1, 2].map(|program| best[program].min(round[program]));
            peak = server.peak_memory().map(|bytes| bytes.max(peak.unwrap_or(0.0)));
            check_top(&top, top_score, "the floor")?;
        }
        let ([polars, duckdb, ours], bytes) = (best.map(time), size(file.metadata()?.len() as f64));
        row(&[
            &name,
            &bytes,
            &polars,
            &duckdb,
            &ours,
            &ratio(best[2] / best[0].min(best[1])),
            &optional(peak, size),
        ]);
        std::fs::remove_file(file)?;
    }
    Ok(())
}
