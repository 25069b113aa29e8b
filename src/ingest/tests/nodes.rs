//! What a cell of an end stands for.

use super::*;

fn with(file: &str, query: &str) -> String {
    listed(&reading(file, query).graph)
}

#[test]
fn a_row_gives_an_edge_for_each_source_and_target() {
    const EXPECTED: &str = "a>b@1 a>c@1 b>d@2 c>d@2";
    for (file, query) in [
        ("from,to,t\na,b; c;,1\nb;c,d,2\n", "split=;"),
        ("from\tto\tt\na\tb c\t1\nb  c\td\t2\n", "split=space"),
        ("from,to,t\na,\"['b', 'c']\",1\n\"{b,c}\",['d'],2\n", "split=,"),
        (r#"[{"from":"a","to":["b","c"],"t":1},{"from":["b","c"],"to":"d","t":2}]"#, ""),
        (r#"[["a",[{"id":"b"},{"id":"c"}],1],[["b",null,"c"],["d"],2]]"#, ""),
    ] {
        assert_eq!(with(file, query), EXPECTED, "{file}");
    }
    assert_eq!(with("from;to;t\nz;Al <a>, \"Ek, Bo\" <b>;1\n", "split=,"), "z>Al <a>@1 z>\"Ek, Bo\" <b>@1");
    let weighted = reading("u,v,t,w\na,b|c,1,5\n", "split=|&weight=w").graph;
    assert_eq!(weighted.edges.optional.weights, Some(vec![5.0; 2]));
    assert_eq!(refusal("a b 1\n", "split=ab").parameter(), Some("split"));
}

#[test]
fn an_empty_list_is_counted_and_a_vast_one_refused() {
    let read = reading(r#"[{"from":"a","to":[],"t":1},{"from":"a","to":["b"],"t":2}]"#, "");
    assert_eq!((listed(&read.graph).as_str(), warning(&read, WarningCode::RowsSkipped).count), ("a>b@2", 1));
    assert_eq!(refusal("u,v,t\na,b,1\na,,2\n", "split=;").line(), Some(3));
    let list = |length| vec!["a"; length].join(";");
    assert!(findings(format!("u,v,t\n{0},{0},1\n", list(400)), "split=;").contains("160000 edges"));
    let many = format!("u,v,t\n{}", format!("{0},{0},1\n", list(300)).repeat(20));
    assert_eq!(refusal(many, "split=;").code(), Code::TooLarge);
}

#[test]
fn bipartite_keeps_the_ids_of_the_two_columns_apart() {
    let file = "userId,songId,time\n1,1,5\n2,1,6\n";
    assert!(findings(file, "").contains("bipartite=true"));
    assert_eq!(with(file, "bipartite=true"), "source:1>target:1@5 source:2>target:1@6");
    assert!(!findings(file, "bipartite=true").contains("bipartite"));
}

#[test]
fn an_append_keeps_the_lists_the_kinds_and_the_zone_of_its_graph() {
    let first = reading("u,v,t\n1,1,1970-01-02 01:00\n", "split=;&bipartite=true&time_zone=Europe/Paris");
    let append = |query| try_read_from(&b"2,1;2,1970-01-01 01:00\n"[..], query, Some(&first));
    assert_eq!(listed(&append("").unwrap().graph), "source:2>target:1@0 source:2>target:2@0");
    assert_eq!(append("bipartite=false").unwrap_err().parameter(), Some("bipartite"));
}

#[test]
fn r_s_exponents_are_the_ids_that_they_stand_for() {
    assert_eq!(edges("1e+05 1200000 1\n1.2e+07 100000 2\n"), "100000>1200000@1 12000000>100000@2");
    assert_eq!(edges("1e+02 1.5e+20 1\n1e5 3.0e+06 2\n"), "1e+02>1.5e+20@1 1e5>3.0e+06@2");
}

#[test]
fn every_doubt_about_the_labels_is_told() {
    let late = format!("{}2 1.23457E+11 9\n", "1 2 1\n2 3 2\n".repeat(2000));
    for (file, words) in [
        (late.as_str(), "1.23457E+11 seem to have been rounded"),
        ("1231612345678900000 5 1\n5 988421234567891000 2\n", "rounded"),
        ("1 -999 1\n2 1 2\n", "\"-999\" was read as a node"),
        ("11 9999 1\n12 11 2\n13 9999 3\n", "\"9999\" was read as a node"),
        ("a [deleted] 1\nb a 2\n", "[deleted]"),
        ("01 007 1\n1 7 2\n", "\"007\" and \"7\""),
        ("1 7.0 1\n7 1 2\n", "\"7.0\" and \"7\""),
        ("from,to,t\na,['b'],1\n", "split=,"),
    ] {
        assert!(findings(file, "").contains(words), "{}", findings(file, ""));
    }
    assert_eq!(findings("1231612345678901234 5 1\n5 988421234567891011 2\n", ""), "");
    let three = reading("u,v,t\nAnn,\"bo, cy\",1\nann,NULL,2\nbo,Ann,3\ncy,ann,4\n", "");
    let Warning { count, detail, .. } = warning(&three, WarningCode::SuspectLabels);
    assert!(
        *count == 3 && ["bo, cy", "NULL", "\"ann\""].iter().all(|words| detail.contains(words)),
        "{detail}"
    );
}
