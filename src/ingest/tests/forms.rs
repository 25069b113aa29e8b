//! One graph, written in random combinations of forms.

use fastrand::Rng;

use super::write::{self, Edge};
use super::*;

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Edges in any order, at whole minutes of one year.
pub fn random_edges(rng: &mut Rng, count: usize) -> Vec<Edge> {
    let prefix = pick(rng, &["", "", "9007199254740", "user", "Zoé", "Müller, Ann "]);
    let edge = |_| {
        let source = rng.u32(..40);
        let target = (source + rng.u32(1..40)) % 40;
        (format!("{prefix}{source}"), format!("{prefix}{target}"), 1_700_000_040 + 60 * rng.i64(0..500_000))
    };
    (0..count).map(edge).collect()
}

fn time_writer(rng: &mut Rng, delimiter: &str) -> impl Fn(i64) -> String + use<> {
    let pattern = pick(
        rng,
        &[
            "%s",
            "%s",
            "%s.0",
            if delimiter == ";" { "%s,00" } else { "%s0e-1" },
            "%Y-%m-%dT%H:%M:%SZ",
            "%Y-%m-%d %H:%M",
            "%d/%m/%Y %H:%M",
            "%-m/%-d/%y %-I:%M %p",
            "%d.%m.%Y %H:%M:%S",
            "%-d %b %Y %H:%M",
            "%d.%m.%Y %H.%M.%S",
            "%Y-%m-%d %H:%M:%S %Q",
            "%Y-%m-%dT%H:%M:%S%.3f%:z",
        ],
    );
    let zone = if pattern.ends_with(['Q', 'z']) { "Asia/Kathmandu" } else { "UTC" };
    move |time| jiff::Timestamp::from_second(time).unwrap().in_tz(zone).unwrap().strftime(pattern).to_string()
}

fn as_text(rng: &mut Rng, edges: &[Edge]) -> String {
    let delimiter = pick(rng, &[" ", " \t ", "\t", ",", ", ", ";", "|"]);
    let time = time_writer(rng, delimiter);
    let quotes_all = rng.u8(..4) == 0;
    let header = pick(rng, &[["source", "target", "time"], ["SRC", "DST", "TS"], ["From", "To", "Date"]]);
    let header = rng.bool().then_some(header);
    let order = if header.is_some() { pick(rng, &[[0, 1, 2], [2, 0, 1], [1, 2, 0]]) } else { [0, 1, 2] };
    let line = |cells: [&str; 3]| {
        let needs_quotes = |column: usize| quotes_all || (column < 2 && cells[column].contains(' '));
        let cell = |column| {
            if needs_quotes(column) { format!("\"{}\"", cells[column]) } else { cells[column].into() }
        };
        order.map(cell).join(delimiter)
    };
    let mut lines =
        vec![pick(rng, &["# exported by hand", "% a comment", "Calls of the year", ""]).to_owned()];
    lines.retain(|_| rng.bool());
    lines.extend(header.map(line));
    for (source, target, at) in edges {
        lines.push(line([source, target, &time(*at)]));
        lines.extend((rng.u8(..40) == 0).then(String::new));
    }
    let end = pick(rng, &["\n", "\r\n", "\r"]);
    lines.join(end) + pick(rng, &["", end])
}

fn as_json(rng: &mut Rng, edges: &[Edge]) -> String {
    let time = time_writer(rng, ",");
    let as_objects = rng.bool();
    let edge = |(source, target, at): &Edge| match as_objects {
        true => serde_json::json!({"source": source, "target": target, "time": time(*at)}).to_string(),
        false => serde_json::json!([source, target, time(*at)]).to_string(),
    };
    if as_objects && rng.u8(..4) == 0 {
        let rows = edges.iter().enumerate().map(|(index, row)| format!("\"{index}\":{}", edge(row)));
        return format!("{{{}}}", rows.collect::<Vec<_>>().join(","));
    }
    let (before, between, after) = pick(
        rng,
        &[
            ("{\"edges\": [", ",", "]}"),
            ("{\"nodes\":[],\"links\":[", ",\n", "]}"),
            ("[", ", ", "]"),
            ("", "\n", "\n"),
        ],
    );
    [before, &edges.iter().map(edge).collect::<Vec<_>>().join(between), after].concat()
}

fn as_gexf(edges: &[Edge]) -> String {
    let edge =
        |(source, target, at): &Edge| format!("<edge source='{source}' target='{target}' start='{at}'/>\n");
    let edges = String::from_iter(edges.iter().map(edge));
    format!("<gexf><graph mode='dynamic' defaultedgetype='directed'><edges>{edges}</edges></graph></gexf>")
}

fn as_graphml(edges: &[Edge]) -> String {
    let edge = |(source, target, at): &Edge| {
        format!("<edge source='{source}' target='{target}'><data key='t'>{at}</data></edge>\n")
    };
    let edges = String::from_iter(edges.iter().map(edge));
    format!("<graphml><key id='t' attr.name='time'/><graph edgedefault='directed'>{edges}</graph></graphml>")
}

/// With a row id, groups and an app beside the ends, and the time in five columns.
fn as_wide_table(edges: &[Edge]) -> String {
    let row = |(id, (source, target, at)): (usize, &Edge)| {
        let time = jiff::Timestamp::from_second(*at).unwrap().strftime("%Y,%-m,%-d,%-H,%-M");
        let [from, to] = [source, target].map(|label| label.bytes().last().unwrap() % 3);
        format!("{},app{},unit{from},unit{to},\"{source}\",\"{target}\",{time}\n", 7 * id, id % 2)
    };
    let header = "message,source,from_unit,to_unit,from_member,to_member,year,month,day,hour,minute\n";
    String::from_iter([header.into()].into_iter().chain(edges.iter().enumerate().map(row)))
}

fn encoded(rng: &mut Rng, text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match rng.u8(..8) {
        0 => marked.into(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 => encoding_rs::WINDOWS_1252.encode(text).0.into(),
        _ => text.into(),
    }
}

fn packed(rng: &mut Rng, bytes: Vec<u8>) -> Vec<u8> {
    let files: [(&str, &[u8]); 2] = [("set/README.txt", b"x y 1\n"), ("set/edges.dat", &bytes)];
    match rng.u8(..12) {
        0 => write::gzip(&bytes),
        1 => write::bzip2(&bytes),
        2 => write::zstd(&bytes),
        3 => write::zip(&files),
        4 => write::gzip(&write::tar(&files)),
        5 => write::xz(&bytes),
        6 => [write::gzip(&bytes), vec![0; 512]].concat(),
        _ => bytes,
    }
}

pub fn in_any_form(rng: &mut Rng, edges: &[Edge]) -> Vec<u8> {
    let text = match rng.u8(..18) {
        0 => return packed(rng, write::parquet(edges)),
        1 => return packed(rng, write::xlsx(edges)),
        2 => as_gexf(edges),
        3 | 4 => as_json(rng, edges),
        5 => return packed(rng, write::arrow(edges)),
        6 => return packed(rng, write::ods(edges)),
        7 => return packed(rng, write::xls(edges)),
        8 => as_graphml(edges),
        9 => as_wide_table(edges),
        _ => as_text(rng, edges),
    };
    let bytes = encoded(rng, &text);
    packed(rng, bytes)
}

pub fn plain(edges: &[Edge]) -> TemporalGraph {
    let line = |(source, target, time): &Edge| format!("{source}\t{target}\t{time}\n");
    reading(String::from_iter(edges.iter().map(line)), "delimiter=tab&source=1&target=2&time=3").graph
}

/// Hands over the bytes in pieces of random lengths.
fn in_chunks(mut bytes: &[u8], mut rng: Rng, most: usize) -> impl Read + Send {
    context::ReadWith(move |buffer: &mut [u8]| {
        let length = rng.usize(1..=most).min(buffer.len());
        bytes.read(&mut buffer[..length])
    })
}

fn check_forms(seeds: std::ops::Range<u64>, count: usize) {
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let mut edges = random_edges(rng, count);
        let file = in_any_form(rng, &edges);
        let most = pick(rng, &[1, 7, 5000, 1 << 20]);
        let start = String::from_utf8_lossy(&file[..200]).into_owned();
        let read = try_read_from(in_chunks(&file, rng.fork(), most), "", None);
        let graph = read.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{start}")).graph;
        let ranking = |graph: &TemporalGraph| top(graph, &[("weighting", "waiting_time")]);
        assert!(ranking(&graph) == ranking(&plain(&edges)), "seed {seed}: {:.200}\n{start}", listed(&graph));
        edges.sort_by_key(|edge| edge.2);
        let expected: Vec<_> =
            edges.iter().map(|(source, target, time)| format!("{source}>{target}@{time}")).collect();
        assert!(listed(&graph) == expected.join(" "), "seed {seed}:\n{start}");
    }
}

#[test]
fn every_form_of_a_graph_gives_one_ranking_wherever_the_chunks_end() {
    check_forms(0..500, 60);
}

#[test]
fn so_does_a_file_of_many_blocks() {
    check_forms(1000..1006, 16_000);
}
