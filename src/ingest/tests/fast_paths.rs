//! The threads and fast paths against the general path, on long files with rows that they must hand back.
//!
//! With `split`, every row takes the general path on one thread.

use fastrand::Rng;

use super::*;

const ROWS: usize = 14_000;

/// The graph with its warnings, or the error.
fn outcome(file: &[u8], query: &str) -> Result<String, String> {
    let read = try_read_from(file, query, None).map_err(|error| error.to_string())?;
    Ok(format!("{:?} {} {:?}", read.graph.labels, listed(&read.graph), read.warnings))
}

/// `row` makes a row from a source, a target, a time and a note. Odd values take the place of usual ones.
fn check(
    seed: u64,
    frame: [&str; 3],
    row: impl Fn([&str; 4]) -> String,
    usual: impl Fn(&mut Rng) -> [String; 4],
    odd: &[&str],
) {
    let mut rng = Rng::with_seed(seed);
    let rarity = [40, 4000][seed as usize % 2];
    let rows = (0..ROWS).map(|index| {
        let mut cells = usual(&mut rng);
        if index > 2000 && rng.u32(..rarity) == 0 {
            cells[rng.usize(..4)] = odd[rng.usize(..odd.len())].into();
        }
        row(cells.each_ref().map(String::as_str))
    });
    let file = [frame[0], &rows.collect::<Vec<_>>().join(frame[1]), frame[2]].concat();
    assert!(file.len() > 900_000);
    for query in ["on_error=fail", "on_error=skip"] {
        let fast = outcome(file.as_bytes(), query);
        let general = outcome(file.as_bytes(), &format!("{query}&split=¦"));
        let lines = |outcome: &Result<String, String>| {
            format!("{outcome:?}").split(' ').map(String::from).collect::<Vec<_>>()
        };
        let difference = lines(&fast).into_iter().zip(lines(&general)).find(|(one, other)| one != other);
        assert!(fast == general, "seed {seed}, {query}: {difference:.300?}");
        assert!(query.ends_with("fail") || fast.is_ok(), "seed {seed}: {fast:?}");
    }
}

fn cells(rng: &mut Rng, quote: &str) -> [String; 4] {
    let time = format!("2024-03-{:02}T09:{:02}:00Z", rng.u8(1..29), rng.u8(..60));
    [
        format!("user.{}@example.org", rng.u32(..3000)),
        format!("zoë.{}", rng.u32(..3000)),
        time,
        "A-note-of-some-length".into(),
    ]
    .map(|cell| format!("{quote}{cell}{quote}"))
}

#[test]
fn delimited_text_reads_the_same_on_every_path() {
    let odd = [
        "",
        " padded ",
        "7",
        "1e+05",
        "#tag",
        "5\"nail",
        "\"a,b\"",
        "\"a \"\"b\"\"\"",
        "\"a\\\"b\"",
        "\"Big\" Jim",
        "\"two\nlines\"",
        "\"a\nb,c,2024-01-01,d\ne\"",
        "a\0b",
        "a,b",
        "2024-03-01 09:00:00.25",
        "2024-02-30",
        "1 March 2024",
        "\u{a0}x",
    ];
    for seed in 0..6 {
        let (delimiter, quote, end) =
            [(",", "", "\n"), (",", "\"", "\r\n"), (" ", "", "\n")][seed as usize / 2];
        let header = ["from", "to", "time", "note"].join(delimiter) + end;
        check(seed, [&header, end, end], |cells| cells.join(delimiter), |rng| cells(rng, quote), &odd);
    }
}

#[test]
fn json_reads_the_same_on_every_path() {
    let odd = [
        "null",
        "NaN",
        "7",
        "0",
        "-1.5e3",
        "true",
        r#"" x ""#,
        r#""a\"b\u00e9""#,
        r#""a\u0000""#,
        r#""},{""#,
        r#"["a","b"]"#,
        r#"{"id":"c"}"#,
        r#"[{"from":1},{"from":2}]"#,
        r#""x","to":"y""#,
        r#""2024-03-01 09:00:00.25""#,
    ];
    let object = |[from, to, time, note]: [&str; 4]| {
        format!(r#"{{"from":{from},"to":{to},"meta":{{"time":{time}}},"note":{note}}}"#)
    };
    let frames = [
        ["[", ",", "]"],
        ["", "\n", "\n"],
        ["{\"edges\": [\n", ",\n  ", "],\"directed\":false,\"nodes\":[{\"x\":1},{\"x\":2}]}"],
    ];
    for seed in 0..6 {
        check(seed, frames[seed as usize / 2], object, |rng| cells(rng, "\""), &odd);
    }
    check(7, frames[0], |cells| format!("[{}]", cells.join(", ")), |rng| cells(rng, "\""), &odd[..13]);
}

#[test]
fn a_fault_of_syntax_far_into_json_has_its_line() {
    let edge = "{\"from\":\"a long enough name\",\"to\":\"b\",\"time\":1},\n";
    for fault in ["{\"from\":\"a\" \"to\":1},\n", "{\"from\":\"a\",\"to\":\"b\",\"time\":01},\n", "},\n"] {
        let file = format!("[{0}{fault}{0}]", edge.repeat(20_000));
        assert_eq!(refusal(file, "").line(), Some(20_001), "{fault}");
    }
}

#[test]
fn parquet_reads_the_same_on_every_path() {
    let mut edges = forms::random_edges(&mut Rng::with_seed(3), 30_000);
    for (index, label) in ["", " padded ", "1e+05", "7", "a\0b"].into_iter().enumerate() {
        edges[5000 * (index + 1)].1 = label.into();
    }
    let file = write::parquet(&edges);
    for query in ["on_error=fail", "on_error=skip"] {
        assert!(outcome(&file, query) == outcome(&file, &format!("{query}&split=¦")), "{query}");
    }
    assert_eq!(refusal(&file, "").line(), Some(5001));
}
