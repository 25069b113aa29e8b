//! What `-h` prints: one screen of 80 columns by 24 rows. `--help` lists every flag from its declaration.

use clap::Command;

use crate::params::JobParams;

const WIDTH: usize = 80;

const OVERVIEW: &str = "\
Finds who spreads things in a network of timestamped contacts.
Usage: walkrank [COMMAND] [OPTIONS]

Commands:
  serve    Run the service and print its URL; the default
  rank     Rank a file with no server
  plan     Simulate a spread over a file, and plan whom to stop, start or watch
  explain  Split a node's score by neighbour and by time
  walks    Draw walks through a node
  network  List the top nodes and the links among them
  groups   Add the scores up by an attribute
  stats    Measure a file's activity, its usual wait and its line graph
  openapi  Print the OpenAPI document
  health   Succeed if a service is alive
  backup   Copy what a service has stored to a new folder
  check    Verify every stored file and row
  import   Copy a stopped service's data folder to PostgreSQL and S3

Examples:
  walkrank rank contacts.csv
  walkrank plan contacts.csv --picks 2

-h after a command shows its main flags, and --help all. -V prints the version.";

const RANK: &str = "\
Usage: walkrank rank [OPTIONS] FILE      Ranks a file; - is standard input

  -k N                How many rows, or all [default: 10]
  --measure NAME      What to rank by [default: temporal_walk]
  --undirected        Edges lead both ways
  --alpha A           The weight of each step of a walk, from 0 to 1
  --from T, --to T    Only the edges between these numbers or dates
  --source C, --target C, --time C    Columns, by name or position [detected]
  --format F          table, csv or json [default: table, or csv in a pipe]";

const RANK_EXAMPLES: &str = "\
Examples:
  walkrank rank --undirected contacts.csv
  walkrank rank contacts.csv --measure temporal_katz -k all --format csv
  walkrank rank contacts.csv --weighting exponential --half-life 1h";

const PLAN: &str = "\
Usage: walkrank plan [OPTIONS] FILE      - is standard input

Simulates a spread over a file, and picks the nodes that best meet a goal.

  --goal GOAL           stop it, start it, or watch for it [default: stop]
  --picks N             How many nodes to pick [default: 10]
  --transmission P      The chance that an edge passes it on [default: auto]
  --infectious-for T    How long a node passes it on [default: for ever]
  --from-nodes LABEL    Where it starts [default: one node at random]
  --runs N              How many times it is simulated [default: 10000]
  --undirected          Edges lead both ways
  --source C, --target C, --time C    Columns, by name or position [detected]
  --format F            table, csv or json [default: table]";

pub(super) const PLAN_EXAMPLES: &str = "\
Examples:
  walkrank plan --undirected contacts.csv --picks 2
  walkrank plan contacts.csv --goal watch --picks 3 --transmission 0.3";

/// The end of the short page of every command that looks into a file.
const INSIGHT_FLAGS: &str = "  --undirected        Edges lead both ways
  --source C, --target C, --time C    Columns, by name or position [detected]
  --format F          table or json [default: table]";

const EXPLAIN: &str = "\
Usage: walkrank explain [OPTIONS] --node LABEL FILE

Splits a node's temporal walk score by where its walks come from, where they
go, and when. It takes the parameters of rank.

  -k N                How many sources and targets, or all [default: 10]
  --buckets N         The most spans of time [default: 50]";

const WALKS: &str = "\
Usage: walkrank walks [OPTIONS] --node LABEL FILE

Draws walks through a node, each in proportion to its part in the node's
temporal walk score. It takes the parameters of rank.

  -k N                How many walks [default: 5]
  --seed N            The same seed draws the same walks [default: 0]";

const NETWORK: &str = "\
Usage: walkrank network [OPTIONS] FILE

Lists the top nodes and the links among them. It takes the parameters of rank.

  -k N                How many nodes, or all [default: 10]";

const GROUPS: &str = "\
Usage: walkrank groups [OPTIONS] --by ATTRIBUTE FILE

Adds the scores up by an attribute. It takes the parameters of rank.

  -k N                How many groups, or all [default: all]
  --node-table FILE   A table of labels and their attributes";

const STATS: &str = "\
Usage: walkrank stats [OPTIONS] FILE

Measures a file's activity over time, the median wait between an edge in and
an edge out, and the size of its line graph.

  --buckets N         The most spans of time [default: 100]
  --delta T           How long an edge takes [default: its own, or one tick]";

const SERVE: &str = "\
Usage: walkrank serve [OPTIONS]      Runs the service and prints its URL

  --listen ADDRESS      Address and port [default: 127.0.0.1:8080]
  --data-dir DIR        Where everything is stored [default: ./walkrank-data]
  --api-key KEY         Bearer token that may do everything
  --read-key KEY        Bearer token that may only GET
  --workers N           Jobs that run at once [default: the number of cores]
  --memory-limit SIZE   As 512MiB [default: 75% of what the process may use]
  --job-retention TIME  Deletes older finished jobs, as 30d [default: keep]
  --base-path PATH      The prefix under which a proxy serves it
  --config FILE         A TOML file of settings

Each setting is also a variable, such as WALKRANK_DATA_DIR.";

const HEALTH: &str = "\
Usage: walkrank health [--listen ADDRESS]

Succeeds if a service is alive at that address [default: 127.0.0.1:8080].";

const BACKUP: &str = "\
Usage: walkrank backup [--data-dir DIR] FOLDER

Copies what a service has stored, while it runs too, to a new folder that
works as a data folder. It takes the service's settings.";

const CHECK: &str = "\
Usage: walkrank check [--data-dir DIR] [--recover]

Verifies every stored file and row, and fails if any is damaged or set aside.
--recover first makes graphs of the edges that are set aside; stop a service
on SQLite for this. It takes the service's settings.";

const IMPORT: &str = "\
Usage: walkrank import --database-url URL --storage-url URL DATA_DIR

Copies a stopped service's data folder to that database and storage.";

/// The end of both forms of the help of `rank`.
pub(super) fn measures_and_examples() -> String {
    format!("{}\n\n{RANK_EXAMPLES}", measures())
}

/// Puts the short pages in place of clap's.
pub(super) fn shortened(command: Command) -> Command {
    let pages = [
        ("rank", format!("{RANK}\n\n{}", measures_and_examples())),
        ("plan", format!("{PLAN}\n\n{PLAN_EXAMPLES}")),
        ("explain", format!("{EXPLAIN}\n{INSIGHT_FLAGS}")),
        ("walks", format!("{WALKS}\n{INSIGHT_FLAGS}")),
        ("network", format!("{NETWORK}\n{INSIGHT_FLAGS}")),
        ("groups", format!("{GROUPS}\n{INSIGHT_FLAGS}")),
        ("stats", format!("{STATS}\n{INSIGHT_FLAGS}")),
        ("serve", SERVE.into()),
        ("health", HEALTH.into()),
        ("backup", BACKUP.into()),
        ("check", CHECK.into()),
        ("import", IMPORT.into()),
    ];
    pages.into_iter().fold(command.override_help(OVERVIEW), |command, (name, page)| {
        command.mut_subcommand(name, |each| each.override_help(page + "\n\n--help lists every flag."))
    })
}

fn measures() -> String {
    let mut lines = vec!["Measures:".to_owned()];
    for word in JobParams::measures().join(", ").split(' ') {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("  {word}")),
        }
    }
    lines.join("\n")
}
