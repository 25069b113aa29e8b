"""Writes a file of edges in the forms that people send, or times what Polars and DuckDB take to prepare one.

    forms.py write EDGES FOLDER    prints the names of the files, as JSON
    forms.py time FILE             prints each peer's seconds, as JSON

To prepare is to do what an upload does: load the table, parse its times, number its nodes and sort by time.
"""

import json
import sys
from pathlib import Path
from time import perf_counter

import duckdb
import polars

ISO = "%Y-%m-%dT%H:%M:%SZ"
ENDS = ["source", "target"]


def write(edges: Path, folder: Path) -> list[str]:
    numbered = polars.read_csv(edges, separator=" ", has_header=False, new_columns=[*ENDS, "time"])
    named = numbered.with_columns(
        *(polars.format("user.{}@mail.example.org", end).alias(end) for end in ENDS), polars.from_epoch("time")
    )
    dated = named.with_columns(polars.col("time").dt.strftime(ISO))
    with_subject = dated.with_columns(subject=polars.lit('Re: plans, "final"'))
    writers = {
        "names.csv": dated.write_csv,
        "shuffled.csv": dated.sample(fraction=1, shuffle=True, seed=1).write_csv,
        "quoted.csv": lambda path: with_subject.write_csv(path, quote_style="always"),
        "objects.json": dated.write_json,
        "lines.jsonl": dated.write_ndjson,
        "names.parquet": named.write_parquet,
        "numbers.csv": numbered.write_csv,
    }
    for name, writer in writers.items():
        writer(folder / name)
    return list(writers)


def with_polars(file: Path) -> None:
    readers = {"csv": polars.read_csv, "json": polars.read_json, "jsonl": polars.read_ndjson, "parquet": polars.read_parquet}
    table = readers[file.suffix[1:]](file).select(*ENDS, "time")
    if table.schema["time"] == polars.String:
        table = table.with_columns(polars.col("time").str.to_datetime(ISO))
    if table.schema["source"] == polars.String:
        table = table.with_columns(polars.col(ENDS).cast(polars.Categorical(polars.Categories.random())))
    table.sort("time", maintain_order=True)


def with_duckdb(file: Path) -> None:
    with duckdb.connect() as database:
        database.execute(
            f"""
            SET enable_progress_bar = false;
            CREATE TABLE loaded AS SELECT source, target, time FROM '{file}';
            CREATE TABLE nodes AS SELECT label, row_number() OVER () AS number
                FROM (SELECT source FROM loaded UNION SELECT target FROM loaded) AS ends(label);
            CREATE TABLE edges AS SELECT sources.number AS source, targets.number AS target, time FROM loaded
                JOIN nodes AS sources ON sources.label = source JOIN nodes AS targets ON targets.label = target
                ORDER BY time
            """
        )


def seconds(file: Path) -> list[float]:
    times = []
    for prepare in (with_polars, with_duckdb):
        start = perf_counter()
        prepare(file)
        times.append(perf_counter() - start)
    return times


command, *paths = sys.argv[1:]
print(json.dumps({"write": write, "time": seconds}[command](*map(Path, paths))))
