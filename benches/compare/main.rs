//! Measures the real service over HTTP against a floor and against TGLib, and prints Markdown.
//!
//! `cargo bench --bench compare -- --help` lists the sections. Wherever two programs compute the
//! same thing, the run fails unless their top scores agree.

mod busy;
mod feeds;
mod floor;
mod focused;
mod forms;
mod hub;
mod large;
mod outbreak;
mod paper;
mod report;
mod server;
mod spread;
mod synth;
mod tglib;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use tempfile::TempDir;

use server::Server;
use synth::{Edge, Shape, Text};
use tglib::Tglib;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Measures walkrank over HTTP against a floor and against TGLib, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Options {
    /// What to measure. Default: everything, the paper's data sets only with --paper.
    sections: Vec<Section>,
    /// Multiplies the nodes and edges of the generated graphs: 0.02 makes a quick trial.
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// A Python that has the peers (pip install temporalgraphlib polars duckdb).
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// A folder with hospital.dat.gz, ht09.dat.gz, highschool.csv.gz and infectious.txt.gz from
    /// SocioPatterns (time, node, node) and college.txt.gz from SNAP (node, node, time).
    #[arg(long, value_name = "DIR")]
    paper: Option<PathBuf>,
    /// The walkrank to measure.
    #[arg(long, default_value = env!("CARGO_BIN_EXE_walkrank"))]
    binary: PathBuf,
    /// Cargo passes this under `cargo bench`, and not under `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// A job on a loaded graph, against the floor
    Jobs,
    /// From a file to its top ten, and peak memory, against TGLib
    File,
    /// Names, dates, JSON and Parquet, against Polars and DuckDB
    Forms,
    /// Ten times the edges on one hub
    Hub,
    /// Weights, node sets, max_wait, backtracking=false and min_gap, beside the plain job
    Focused,
    /// Reading a top ten while every worker is busy
    Busy,
    /// Appends, a restart after many, and how closely a leaderboard follows
    Feeds,
    /// 220 million edges, uploaded and ranked
    Largest,
    /// The paper's data sets, against the floor and TGLib
    Paper,
    /// Non-strict walks on the paper's data sets
    Nonstrict,
    /// Temporal closeness and betweenness on the paper's data sets
    Measures,
    /// A simulation and a plan on Highschool, against a plain simulation
    Spread,
    /// A simulation and a plan on the enron shape
    LargeSpread,
    /// How far each ranking and the plan cut a spread on four real networks
    Strategies,
}

/// What every section needs.
struct Bench {
    options: Options,
    tglib: Option<Tglib>,
    /// Under `target`, because the system's temporary folder may be memory and not a disk.
    scratch: TempDir,
}

impl Bench {
    fn server(&self) -> Result<Server> {
        Server::start(&self.options.binary, self.scratch.path())
    }

    fn scaled(&self, count: u64) -> u64 {
        ((count as f64 * self.options.scale) as u64).max(100)
    }

    fn edges(&self, shape: Shape) -> impl Iterator<Item = Edge> {
        Shape { nodes: self.scaled(shape.nodes.into()) as u32, edges: self.scaled(shape.edges), ..shape }
            .edges()
    }

    /// Writes the one scratch file, and waits for the disk so that nothing timed has to.
    fn write(&self, edges: impl Iterator<Item = Edge>) -> Result<PathBuf> {
        let path = self.scratch.path().join("edges.txt");
        let mut file = File::create(&path)?;
        std::io::copy(&mut Text::new(edges), &mut file)?;
        file.sync_all()?;
        Ok(path)
    }

    fn run_tglib(&self, measure: &str, file: &Path) -> Result<Option<tglib::Run>> {
        self.tglib.as_ref().map(|tglib| tglib.run(measure, file)).transpose()
    }

    fn run(&self, section: Section) -> Result<()> {
        match (section, &self.options.paper) {
            (Section::Jobs, _) => large::jobs(self),
            (Section::File, _) => large::file_to_top_ten(self),
            (Section::Forms, _) => forms::against_peers(self),
            (Section::Hub, _) => hub::scaling(self),
            (Section::Focused, _) => focused::beside_plain(self),
            (Section::Busy, _) => busy::reads(self),
            (Section::Feeds, _) => feeds::all(self),
            (Section::Largest, _) => large::largest(self),
            (Section::Paper, Some(folder)) => paper::walks(self, folder),
            (Section::Nonstrict, Some(folder)) => paper::nonstrict(self, folder),
            (Section::Measures, Some(folder)) => paper::measures(self, folder),
            (Section::Spread, Some(folder)) => spread::against_plain(self, folder),
            (Section::LargeSpread, _) => spread::large(self),
            (Section::Strategies, Some(folder)) => spread::strategies(self, folder),
            (_, None) if self.options.sections.is_empty() => Ok(()),
            (_, None) => Err("That section needs the paper's data sets: pass --paper DIR.".into()),
        }
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn compare(options: Options) -> Result<()> {
    let scratch = TempDir::new_in(env!("CARGO_TARGET_TMPDIR"))?;
    let bench = Bench { tglib: Tglib::find(&options.python), options, scratch };
    let Options { sections, scale, python, paper, .. } = &bench.options;

    println!("# walkrank benchmark\n\n- Hardware: {}.", report::hardware());
    println!("- Generated graphs are synthetic: Zipf degrees, at {scale} times the size of the paper's.");
    match &bench.tglib {
        Some(tglib) => println!("- TGLib {}, one run each.", tglib.version),
        None => println!("- TGLib is not measured: {} cannot import it. See --python.", python.display()),
    }
    if paper.is_none() {
        println!("- The paper's data sets are not measured. See --paper.");
    }
    let sections = if sections.is_empty() { Section::value_variants() } else { sections };
    sections.iter().try_for_each(|&section| bench.run(section))
}

fn main() -> ExitCode {
    let options = Options::parse();
    if !options.bench {
        println!("Nothing is measured without optimisation. Run: cargo bench --bench compare");
    } else if let Err(error) = compare(options) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
