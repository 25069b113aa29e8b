//! The column of weights.

use super::*;

fn weights(file: &str, query: &str) -> Option<Vec<f64>> {
    reading(file, query).graph.edges.optional.weights
}

#[test]
fn weights_stay_with_their_edges_in_every_format_and_only_if_asked_for() {
    let gexf = r#"<gexf><graph defaultedgetype="directed"><edges>
        <edge source="b" target="c" start="9" weight="1e300"/><edge source="c" target="c" start="2" weight="7"/>
        <edge source="a" target="b"><attvalues><attvalue for="weight" value="2.5" start="1"/></attvalues></edge>
        <edge source="a" target="c" start="5" weight="0"/></edges></graph></gexf>"#;
    for (file, column) in [
        ("from,to,amount,time\nb,c,1e300,9\nc,c,7,2\na,b,2.5,1\na,c,-0,5\n", "amount"),
        ("b c 1e300 9\nc c 7 2\na b 2.5 1\na c 0 5\n", "3"),
        (
            "b c {'time': 9, 'weight': 1e300}\na b {'time': 1, 'weight': 2.5}\na c {'time': 5, 'weight': 0}\n",
            "weight",
        ),
        (
            r#"[{"source":"b","target":"c","time":9,"w":1e300},{"source":"a","target":"b","time":1,"w":"2.5"},
            {"source":"a","target":"c","time":5,"w":0}]"#,
            "w",
        ),
        (gexf, "weight"),
    ] {
        let graph = reading(file, &format!("weight={column}")).graph;
        assert_eq!(listed(&graph), "a>b@1 a>c@5 b>c@9");
        assert_eq!(graph.edges.optional.weights, Some(vec![2.5, 0.0, 1e300]), "{file}");
    }
    assert_eq!(weights("source,target,time,weight\na,b,1,2\n", ""), None);
    assert_eq!(weights(&gexf.replace(r#" weight="0""#, ""), "weight=weight").unwrap()[1], 1.0);
}

#[test]
fn a_weight_may_have_a_decimal_comma_where_that_has_one_reading() {
    let dated = |weight: &str| format!("from;to;time;w\na;b;13.02.2024 10:00;{weight}\n");
    for (text, weight) in
        [("2,25", 2.25), ("0,125", 0.125), ("1234,500", 1234.5), ("1.250,5", 1250.5), ("1.250", 1.25)]
    {
        assert_eq!(weights(&dated(text), "weight=w"), Some(vec![weight]), "{text}");
    }
    assert!(refusal(dated("1,250"), "weight=w").to_string().contains("count thousands"));
    assert!(refusal(dated("1,2,3"), "weight=w").to_string().contains("not a weight"));
    assert_eq!(
        weights("a;b;1,5;1.000\nb;c;2,5;1,250\n", "weight=4&time_format=decimal_comma"),
        Some(vec![1000.0, 1.25])
    );
}

#[test]
fn a_bad_weight_is_a_bad_row() {
    for (weight, problem) in [
        ("-1", "below 0"),
        ("", "missing"),
        ("NaN", "finite"),
        ("inf", "finite"),
        ("1e999", "finite"),
        ("$5", "finite"),
    ] {
        let file = format!("from,to,time,w\na,b,1,2\nb,c,2,{weight}\n");
        let error = refusal(&file, "weight=w");
        assert!(
            error.to_string().contains(problem) && error.to_string().contains("on_error=skip"),
            "{error}"
        );
        assert_eq!(error.line(), Some(3));
        assert_eq!(weights(&file, "weight=w&on_error=skip"), Some(vec![2.0]));
    }
}

#[test]
fn an_append_has_weights_exactly_if_its_graph_does() {
    let weighted = reading("from,to,amount,time\na,b,2,1\n", "weight=amount");
    let plain = reading("a b 1\n", "");
    let append = |file: &str, query, first| try_read_from(file.as_bytes(), query, Some(first));
    for file in [
        "time,from,to,amount\n2,b,c,5\n",
        "b,c,5,2\n",
        r#"[{"source":"b","target":"c","time":2,"weight":5}]"#,
    ] {
        assert_eq!(
            append(file, "", &weighted).unwrap().graph.edges.optional.weights,
            Some(vec![5.0]),
            "{file}"
        );
    }
    assert!(
        append("b c 2\n", "", &weighted).unwrap_err().to_string().contains("Name their column with weight")
    );
    assert_eq!(append("b c 2 5\n", "weight=4", &plain).unwrap_err().parameter(), Some("weight"));
}
