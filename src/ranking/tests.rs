use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::agreement::Agreement;
use super::node_ranking::MAX_SELECTED_ROWS;
use super::*;
use crate::graph::{AttributeColumn, Attributes, Labels, NodeId, Nodes, Score, Scores, ValueCode};
use crate::progress::Progress;

fn ranking_of(labels: &[impl AsRef<str>], scores: Scores) -> NodeRanking {
    let mut all = Labels::default();
    for label in labels {
        all.push(label.as_ref());
    }
    NodeRanking::new(Arc::new(all), scores)
}

fn numbered(scores: Scores) -> NodeRanking {
    ranking_of(&(0..scores.len()).map(|node| node.to_string()).collect::<Vec<_>>(), scores)
}

fn ranks(scores: Scores) -> Vec<u64> {
    let mut places = numbered(scores).top(usize::MAX);
    places.sort();
    places.into_iter().map(|(_, rank)| rank).collect()
}

/// Up to `size` nodes with labels of every kind, and whole scores below `spread`.
fn random_rows(rng: &mut Rng, size: usize, spread: u32) -> Vec<(String, f64)> {
    let label = |rng: &mut Rng| {
        let start =
            ["", "", "", "-", "00", "n", "é", "a long prefix ", "12345678901234567890"][rng.usize(..9)];
        format!("{start}{}{}", rng.usize(..2 * size), ["", "", "", "x"][rng.usize(..4)])
    };
    let labels: BTreeSet<String> = (0..size).map(|_| label(rng)).collect();
    let mut rows: Vec<_> = labels.into_iter().map(|label| (label, f64::from(rng.u32(..spread)))).collect();
    rng.shuffle(&mut rows);
    rows
}

/// With an exponent, the scores are wide and scaled by that power of two.
fn from_rows(rows: &[(String, f64)], exponent: Option<f64>) -> NodeRanking {
    let (labels, scores): (Vec<_>, Vec<_>) = rows.iter().cloned().unzip();
    let scores = match exponent {
        Some(exponent) => Scores::Wide(scores.iter().map(|&score| Score::new(score, exponent)).collect()),
        None => Scores::Plain(scores),
    };
    ranking_of(&labels, scores)
}

fn plain_order(rows: &[(String, f64)]) -> Vec<(NodeId, u64)> {
    let mut nodes: Vec<usize> = (0..rows.len()).collect();
    nodes.sort_by_cached_key(|&node| {
        let (label, score) = &rows[node];
        (-score as i64, label.parse().unwrap_or(i128::MAX), label)
    });
    let rank = |node: usize| nodes.partition_point(|&other| rows[other].1 > rows[node].1) as u64 + 1;
    nodes.iter().map(|&node| (NodeId(node as u32), rank(node))).collect()
}

#[test]
fn tops_pages_and_lookups_agree_with_a_plain_sort() {
    let mut rng = Rng::with_seed(1);
    for case in 0..120 {
        let size = if case % 41 == 0 { 2 * MAX_SELECTED_ROWS } else { rng.usize(1..400) };
        let rows = random_rows(&mut rng, size, [1, 3, 1000][case % 3]);
        let ranking = from_rows(&rows, [None, Some(0.0), Some(1020.0), Some(-1e6)][case % 4]);
        let expected = plain_order(&rows);
        for k in [0, 1, 10, 50] {
            assert_eq!(ranking.top(k), expected[..k.min(rows.len())]);
        }
        let offset = rng.usize(..rows.len());
        assert_eq!(ranking.page(offset, usize::MAX), expected[offset..]);
        assert_eq!(ranking.page(offset, 1), [expected[offset]]);
        assert_eq!(ranking.page(usize::MAX, usize::MAX), []);

        let wanted: Vec<_> = (0..6).map(|_| expected.get(rng.usize(..rows.len() + 20)).copied()).collect();
        let label =
            |place: &Option<(NodeId, u64)>| place.map_or("?", |(node, _)| &rows[node.index()].0).into();
        assert_eq!(ranking.find(&wanted.iter().map(label).collect::<Vec<_>>()), wanted);
    }
}

#[test]
fn ties_list_whole_numbers_by_value_and_then_the_rest_by_bytes() {
    let order = ["-10", "-2", "0", "007", "7", "10", "99999999999999999999", "-", "1.5", "B", "a"];
    let reversed: Vec<_> = order.into_iter().rev().collect();
    let ranking = ranking_of(&reversed, Scores::Plain(vec![1.0; order.len()]));
    let listed: Vec<_> = ranking.top(99).into_iter().map(|(node, _)| ranking.labels().get(node)).collect();
    assert_eq!(listed, order);
}

#[test]
fn scores_are_compared_to_twelve_digits_at_every_size() {
    for size in [1e-307, 1e-5, 1.0, 1e22, 1e307] {
        let scores = [10.000_000_000_04, 9.999_999_999_996, 9.999_999_999_99, 1.000_000_000_01, 1.0, 0.0];
        assert_eq!(ranks(Scores::Plain(scores.map(|score| score * size).into())), [1, 1, 3, 4, 5, 6]);
    }
    assert_eq!(ranks(Scores::Plain(vec![f64::MAX, f64::MIN_POSITIVE, 0.0])), [1, 2, 3]);
}

#[test]
fn noise_does_not_split_equal_scores_that_end_in_a_five() {
    for score in [1.000_000_000_005, 3.003_001_000_015, 9.876_543_210_125, 4_096.000_000_005_f64] {
        let noisy = [score, score * (1.0 - 3e-16), score * (1.0 + 3e-16)];
        assert_eq!(ranks(Scores::Plain(noisy.into())), [1, 1, 1]);
    }
}

#[test]
fn scores_beyond_a_double_rank_around_the_others_and_keep_their_logarithm() {
    let scores = [(1.0, 5000.0), (2.0 - 1e-14, 4999.0), (1.0, 0.0), (1.0, -5000.0), (1.5, -1e30), (0.0, 0.0)];
    let scores = Scores::Wide(scores.map(|(value, exponent)| Score::new(value, exponent)).into());
    assert_eq!(ranks(scores.clone()), [1, 1, 3, 4, 5, 6]);
    let ranking = numbered(scores);
    let huge = ranking.row(NodeId(0), 1);
    let zero = ranking.row(NodeId(5), 6);
    assert_eq!((huge.score, huge.log10_score.map(f64::round)), (None, Some(1505.0)));
    assert_eq!((zero.score, zero.log10_score), (Some(0.0), None));
}

/// The selected rows as they are served.
fn written(ranking: &NodeRanking, selection: &Selection, format: OutputFormat) -> String {
    let (places, matches) = selection.pick(ranking).unwrap();
    let rows: Vec<_> = places.into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
    let params = serde_json::value::to_raw_value(&()).unwrap();
    let output = RankingOutput {
        matches,
        csv_header: selection.csv_header(ranking),
        ..RankingOutput::new(params, ranking.len() as u64, selection)
    };
    String::from_utf8(output.write(rows.into_iter(), format).flat_map(Result::unwrap).collect()).unwrap()
}

fn first(k: usize) -> Selection {
    Selection { k, ..Selection::default() }
}

#[test]
fn csv_escapes_formulas_but_not_numbers() {
    let ranking = ranking_of(&["=1+1", "-5", "-inf", "a,b"], Scores::Plain(vec![0.0; 4]));
    assert_eq!(
        written(&ranking, &first(9), OutputFormat::Csv { escape: true }),
        "rank,node,score,log10_score\n1,-5,0.0,\n1,'-inf,0.0,\n1,'=1+1,0.0,\n1,\"a,b\",0.0,\n"
    );
    assert!(written(&ranking, &first(9), OutputFormat::Csv { escape: false }).contains("\n1,=1+1,0.0,\n"));
}

#[test]
fn further_columns_are_fields_of_a_row_and_come_before_the_attributes() {
    let labels = Arc::clone(ranking_of(&["a", "b"], Scores::Plain(vec![0.0; 2])).labels());
    let attribute = AttributeColumn {
        name: "p_value".into(),
        values: Labels::clone(&labels),
        codes: vec![ValueCode::NONE, ValueCode(1)],
        replaces: false,
    };
    let attributes = Arc::new(Attributes { columns: vec![attribute], ..Attributes::default() });
    let ranking = NodeRanking::of(Nodes { labels, attributes }, Scores::Plain(vec![1.0, 10.0]))
        .with_column("shuffled_score", vec![f64::NAN, 0.1 + 0.2])
        .with_column("p_value", vec![1.0, 0.25]);

    let json = r#"[{"rank":1,"node":"b","score":10.0,"log10_score":1.0,"shuffled_score":0.30000000000000004,"p_value":0.25,"attributes":{"p_value":"a"}},{"rank":2,"node":"a","score":1.0,"log10_score":0.0,"shuffled_score":null,"p_value":1.0}]"#;
    assert!(written(&ranking, &first(2), OutputFormat::Json).ends_with(&format!("\"ranking\":{json}}}")));
    let stored: Vec<RankingRow> = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&stored).unwrap(), json);
    assert_eq!(CsvHeader::of_rows(&stored).columns, ["shuffled_score", "p_value"]);

    let csv = |offset| {
        let selection = Selection { offset, with_attributes: true, ..first(2) };
        written(&ranking, &selection, OutputFormat::Csv { escape: true })
    };
    let header = "rank,node,score,log10_score,shuffled_score,p_value,attributes.p_value\n";
    assert_eq!(csv(0), format!("{header}1,b,10.0,1.0,0.30000000000000004,0.25,a\n2,a,1.0,0.0,,1.0,\n"));
    assert_eq!(csv(2), header);
}

#[test]
fn nonzero_leaves_out_exactly_the_rows_that_score_0() {
    let mut rng = Rng::with_seed(5);
    for case in 0..100 {
        let rows = random_rows(&mut rng, 30, [1, 2, 5][case % 3]);
        let ranking = from_rows(&rows, [None, Some(-1e6)][case % 2]);
        let mut expected = plain_order(&rows);
        expected.retain(|(node, _)| rows[node.index()].1 > 0.0);
        let selection = Selection { nonzero: true, offset: rng.usize(..30), ..first(rng.usize(1..30)) };
        let page: Vec<_> = expected.iter().copied().skip(selection.offset).take(selection.k).collect();
        let by_name =
            Selection { nodes: rows.iter().map(|row| row.0.clone()).collect(), ..selection.clone() };
        for selection in [selection, by_name] {
            assert_eq!(selection.pick(&ranking).unwrap(), (page.clone(), Some(expected.len() as u64)));
        }
    }
}

fn quadratic_tau(points: &[(f64, f64)]) -> Option<f64> {
    let mut surplus = 0.0;
    let mut untied_x = 0.0;
    let mut untied_y = 0.0_f64;
    for (i, a) in points.iter().enumerate() {
        for b in &points[..i] {
            let x = f64::from(a.0.total_cmp(&b.0) as i8);
            let y = f64::from(a.1.total_cmp(&b.1) as i8);
            surplus += x * y;
            untied_x += x * x;
            untied_y += y * y;
        }
    }
    (untied_x * untied_y > 0.0).then(|| surplus / (untied_x * untied_y).sqrt())
}

#[test]
fn tau_and_overlap_agree_with_their_definitions() {
    let mut rng = Rng::with_seed(2);
    for case in 0..300 {
        let size = rng.usize(1..60);
        let a = random_rows(&mut rng, size, [1, 4, 100][case % 3]);
        let b = match case % 2 {
            0 => random_rows(&mut rng, size, 5),
            _ => a.iter().map(|(label, score)| (label.clone(), score + f64::from(rng.u32(..3)))).collect(),
        };
        let k = rng.bool().then(|| rng.usize(1..20));
        let first = |rows: &[(String, f64)], k: usize| -> BTreeSet<String> {
            plain_order(rows).iter().take(k).map(|(node, _)| rows[node.index()].0.clone()).collect()
        };
        let score = |rows: &[(String, f64)], label: &str| {
            rows.iter().find(|row| row.0 == label).map_or(0.0, |row| row.1)
        };
        let compared = &first(&a, k.unwrap_or(size)) | &first(&b, k.unwrap_or(size));
        let points: Vec<_> = compared.iter().map(|label| (score(&a, label), score(&b, label))).collect();
        let top_a = first(&a, k.unwrap_or(10));
        let top_b = first(&b, k.unwrap_or(10));
        let overlap = (&top_a & &top_b).len() as f64 / (&top_a | &top_b).len() as f64;

        let top = k.map(|k| TopSize::Count(k as u64));
        let found = compare(&from_rows(&a, None), &from_rows(&b, Some(2e3)), top, &Progress::default());
        assert_eq!(found.unwrap(), Agreement { kendall_tau: quadratic_tau(&points), overlap });
    }
}

#[test]
fn a_percentage_is_rounded_up_to_whole_nodes() {
    let a: Vec<f64> = (0..3000).rev().map(f64::from).collect();
    let mut b = a.clone();
    b.swap(32, 33);
    let a = numbered(Scores::Plain(a));
    let b = numbered(Scores::Plain(b));
    let overlap =
        |percent| compare(&a, &b, Some(TopSize::Percent(percent)), &Progress::default()).unwrap().overlap;
    assert_eq!([overlap(1e-6), overlap(1.1), overlap(1.11)], [1.0, 32.0 / 34.0, 1.0]);
}
