use fastrand::Rng;

use super::forms::{in_any_form, plain, random_edges};
use super::*;
use crate::graph::join;

fn appended(first: &str, more: &str) -> Result<String> {
    let first = reading(first, "");
    let more = try_read_from(more.as_bytes(), "", Some(&first))?;
    Ok(listed(&join(&[&first.graph, &more.graph])?))
}

#[test]
fn any_split_of_a_file_into_appends_ranks_as_the_whole_file_does() {
    let measures = JobParams::measures().iter().filter(|&&measure| measure != "temporal_pagerank");
    for (seed, measure) in (0..90).zip(measures.cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let mut edges = random_edges(rng, 150);
        edges.iter_mut().for_each(|edge| edge.2 -= edge.2 % (86_400 * 3));
        let (head, mut rest) = edges.split_at(rng.usize(40..100));
        let first = reading(in_any_form(rng, head), "");
        let mut later = Vec::new();
        while !rest.is_empty() {
            let part = rest.split_off(..rng.usize(1..=rest.len())).unwrap();
            // A few dates may not show their order, and a few rows not their header.
            let file = if part.len() < 30 { write::parquet(part) } else { in_any_form(rng, part) };
            let more = try_read_from(file.as_slice(), "", Some(&first));
            later.push(more.unwrap_or_else(|error| panic!("seed {seed}: {error}")).graph);
        }
        let joined = join(&Vec::from_iter([&first.graph].into_iter().chain(&later))).unwrap();
        let ranking = |graph: &TemporalGraph| top(graph, &[("measure", measure)]);
        assert_eq!(listed(&joined), listed(&plain(&edges)), "seed {seed}");
        assert_eq!(ranking(&joined), ranking(&plain(&edges)), "seed {seed}");
    }
}

#[test]
fn an_append_is_read_as_the_first_file_was() {
    assert_eq!(appended("t,to,from\n5,b,a\n", "1,c,b\n").unwrap(), "b>c@1 a>b@5");
    assert_eq!(appended("a,b,13/01/1970\n", "b,c,02/01/1970\n").unwrap(), "b>c@86400 a>b@1036800");
    assert_eq!(
        appended("a b 1700000000000\n", "b c 2023-11-15\n").unwrap(),
        "a>b@1700000000000 b>c@1700006400000"
    );
}

#[test]
fn the_order_of_keys_in_json_does_not_turn_later_edges_round() {
    for time in [100, 1_700_000_000] {
        let later = time + 1;
        let expected = format!("1>2@{time} 2>3@{}", time + 1);
        let keys = [r#""src":1"#.into(), r#""dst":2"#.into(), format!(r#""ts":{time}"#)];
        for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            let first = format!("[{{{}}}]", order.map(|key| keys[key].as_str()).join(","));
            for more in [format!("[[2,3,{later}]]"), format!("2,3,{later}\n")] {
                assert_eq!(appended(&first, &more).unwrap(), expected, "{first} {more}");
            }
        }
        let table = format!("to,from,time\n2,1,{time}\n");
        assert_eq!(appended(&table, &format!("[[2,3,{later}]]")).unwrap(), expected);
        assert_eq!(appended(&table, &format!("3,2,{later}\n")).unwrap(), expected);
    }
}

#[test]
fn an_append_may_have_finer_times_but_not_dates_without_a_unit() {
    assert_eq!(appended("a b 2\n", "b c 1.25\n").unwrap(), "b>c@1.25 a>b@2");
    assert!(appended("a b 2\n", "b c 2024-01-05\n").unwrap_err().to_string().contains("time_unit"));
}
