//! Node attributes: from columns of the edges, from lists of nodes, and from a table of their own.

use super::*;
use crate::graph::{Attributes, Labels};

/// Every value, as `a.role=NUR b.role=MED`, sorted. A label without an edge is in brackets.
fn described(labels: &Labels, attributes: &Attributes) -> String {
    let unmatched = attributes.unmatched.iter().map(|(_, label)| format!("({label})"));
    let mut values = Vec::new();
    for (row, label) in labels.iter().map(|(_, label)| label.to_owned()).chain(unmatched).enumerate() {
        let of_row = attributes
            .columns
            .iter()
            .filter_map(|column| Some((&column.name, column.value(column.codes[row])?)));
        values.extend(of_row.map(|(name, value)| format!("{label}.{name}={value}")));
    }
    values.sort();
    values.join(" ")
}

fn attributes(file: &str, query: &str) -> String {
    let graph = reading(file, query).graph;
    described(&graph.labels, &graph.attributes)
}

/// Reads a table for a graph with the nodes `a`, `b`, `1` and `2`.
fn node_table(
    file: impl AsRef<[u8]>,
    node: Option<&str>,
    names: Option<&str>,
    query: &str,
) -> Result<String> {
    let options = NodeTableOptions {
        node: node.map(String::from),
        names: names.map(String::from),
        file: fuzz::options(query)?,
    };
    let labels = reading("a b 1\n1 2 2\n", "").graph.labels;
    let read = without_limits(|limits| read_node_table(file.as_ref(), &options, &labels, limits))?;
    Ok(described(&Labels::default(), &read.attributes).replace(['(', ')'], ""))
}

#[test]
fn columns_describe_the_ends_and_the_last_value_in_the_file_counts() {
    let options = "source_attributes=role:4&target_attributes=role:5&target_attributes=seen:3";
    let file = "a,b,9,NUR,PAT\nb,c,1,MED,\nd,d,3,ADM,ADM\na,c,2,,007\n";
    let expected = "a.role=NUR b.role=MED b.seen=9 c.role=007 c.seen=2 d.role=ADM d.seen=3";
    assert_eq!(attributes(file, &format!("time=3&{options}")), expected);

    let rows = (0..60_000).map(|row| format!("{} {} {row} {}\n", row % 2, 2 + row % 3, row / 7));
    assert_eq!(attributes(&String::from_iter(rows), "source_attributes=n:4"), "0.n=8571 1.n=8571");
    for bad in ["role", ":4", "role:", "role:9", "role:4&source_attributes=role:5"] {
        assert_eq!(refusal(file, &format!("source_attributes={bad}")).parameter(), Some("source_attributes"));
    }
}

#[test]
fn an_append_reads_the_attribute_columns_that_it_shares_with_the_first_file() {
    let first = reading("from,to,time,job\na,b,1,NUR\n", "source_attributes=role:job");
    for (file, expected) in
        [("job,from,to,time\nMED,c,a,2\n", "c.role=MED"), ("c,a,2,MED\n", "c.role=MED"), ("c a 2\n", "")]
    {
        let more = try_read_from(file.as_bytes(), "", Some(&first)).unwrap().graph;
        assert_eq!(described(&more.labels, &more.attributes), expected);
    }
}

const GEXF: &str = r#"<gexf><graph><attributes class="node">
    <attribute id="0" title="role"><default>R&amp;D</default></attribute></attributes>
    <nodes><node id="a" label="Ana"><attvalues><attvalue for="0" value="NUR"/></attvalues></node><node id="b"/></nodes>
    <edges><edge source="a" target="b" start="1"/></edges></graph></gexf>"#;

#[test]
fn lists_of_nodes_give_attributes() {
    assert_eq!(attributes(GEXF, ""), "a.label=Ana a.role=NUR b.role=R&D");
    for nodes in [
        r#"[{"label":"Ana","id":"a"},{"id":7,"floor":1.50,"tags":[1],"x":null},{"id":"z","floor":2},"b"]"#,
        r#"[{"data":{"id":"a","label":"Ana"}},{"key":7,"attributes":{"floor":"1.50"}},["z",{"floor":2}]]"#,
        r#"{"a":{"label":"Ana"},"7":{"metadata":{"floor":1.50}},"z":{"floor":2}}"#,
    ] {
        for file in [
            format!(r#"{{"nodes":{nodes},"links":[["a",7,1]]}}"#),
            format!(r#"{{"edges":[["a",7,1]],"nodes":{nodes}}}"#),
        ] {
            assert_eq!(attributes(&file, ""), "(z).floor=2 7.floor=1.50 a.label=Ana", "{file}");
        }
    }
    let odd =
        reading(r#"{"nodes":[{"x":1},{"id":"a","y":Infinity},{"id":"b","z":1}],"edges":[["a","b",1]]}"#, "");
    assert_eq!(warning(&odd, WarningCode::AttributesIgnored).count, 2);
    assert_eq!(described(&odd.graph.labels, &odd.graph.attributes), "b.z=1");
}

#[test]
fn a_table_of_nodes_comes_in_any_format() {
    const EXPECTED: &str = "a.role=Ward 3 B b.role=007";
    let csv = "id,role\na,Ward 3 B\nb,007\nc,\n";
    let files: [Vec<u8>; 14] = [
        csv.into(),
        csv.replace(',', "\t").replace('\n', "\r\n").into(),
        "# id;role\na;Ward 3 B\nb;007".into(),
        "id role\na \"Ward 3 B\"\nb 007\n".into(),
        write::gzip(csv.as_bytes()),
        write::zip(&[("readme.txt", b"About"), ("edges.csv", b"a,b,1"), ("metadata.csv", csv.as_bytes())]),
        r#"[{"role":"Ward 3 B","id":"a"},{"id":"b","role":"007"}]"#.into(),
        "{\"name\":\"a\",\"role\":\"Ward 3 B\"}\n{\"name\":\"b\",\"role\":\"007\"}\n".into(),
        r#"{"id":["a","b"],"role":["Ward 3 B","007"]}"#.into(),
        r#"{"a":{"role":"Ward 3 B"},"b":{"role":"007"}}"#.into(),
        r#"{"role":{"a":"Ward 3 B","b":"007"}}"#.into(),
        r#"{"who":{"1":"a","2":"b"},"role":{"1":"Ward 3 B","2":"007"}}"#.into(),
        ",who,role\n0,a,Ward 3 B\n1,b,007\n".into(),
        r#"{"links":[["a","b",1]],"nodes":[{"id":"a","role":"Ward 3 B"},{"id":"b","role":"007"}]}"#.into(),
    ];
    for file in files {
        assert_eq!(
            node_table(&file, None, None, "").unwrap(),
            EXPECTED,
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
    assert_eq!(node_table(GEXF, None, None, "").unwrap(), "a.label=Ana a.role=NUR b.role=R&D");
    let rows = [("a".into(), "x".into(), 0)];
    assert!(node_table(write::parquet(&rows), None, None, "").unwrap().ends_with("a.dst=x"));
    assert!(node_table(write::xlsx(&rows), None, None, "").unwrap().starts_with("a.To=x"));

    let late = String::from_iter(
        (0..3000).map(|row| format!("{{\"id\":\"a\",\"{}\":1}}\n", if row < 2999 { "x" } else { "y" })),
    );
    assert_eq!(node_table(late, None, None, "").unwrap(), "a.x=1 a.y=1");
}

#[test]
fn a_table_without_a_header_needs_names() {
    for file in ["a\t2BIO\tF\n#b\tMP\tM\n", "650 2BIO F\n651 MP M\n"] {
        assert_eq!(node_table(file, None, None, "").unwrap_err().parameter(), Some("names"));
        assert_eq!(node_table(file, None, Some("class"), "").unwrap_err().parameter(), Some("names"));
    }
    let named = |node, names| node_table("a\t2BIO\tF\n#b\tMP\tM\n", node, Some(names), "").unwrap();
    assert_eq!(named(None, "class,sex"), "#b.class=MP #b.sex=M a.class=2BIO a.sex=F");
    assert_eq!(named(None, "id,,sex"), "#b.sex=M a.sex=F");
    assert_eq!(named(Some("3"), "id,"), "F.id=a M.id=#b");
    assert_eq!(node_table("role,who\nNUR,a\n", Some("who"), None, "").unwrap(), "a.role=NUR");
}

#[test]
fn a_bad_table_of_nodes_says_what_is_wrong() {
    for (file, problem) in [
        ("id,role\n,NUR\n", "line 2: the row \" NUR\" has no label"),
        ("id,role\na,NUR\nb,x,y\nc,z\n", "has 3 values"),
        ("id,role,role\na,x,y\n", "a name of its own"),
        ("id\na\n", "no attributes"),
        ("id,role\n", "no nodes"),
        ("[]", "no attributes"),
    ] {
        let error = node_table(file, None, None, "").unwrap_err();
        assert!(error.to_string().contains(problem), "{file}: {error}");
    }
    assert_eq!(node_table("id,role\n,NUR\na,MED\n", None, None, "on_error=skip").unwrap(), "a.role=MED");
}

#[test]
fn the_labels_are_not_the_numbers_of_the_rows_nor_the_first_field_of_json() {
    for file in [
        ",id,role\n0,2,x\n1,1,y\n",
        "\"\",\"id\",\"role\"\n\"1\",2,\"x\"\n\"2\",1,\"y\"\n",
        ",role\n2,x\n1,y\n",
    ] {
        assert_eq!(node_table(file, None, None, "").unwrap(), "1.role=y 2.role=x", "{file}");
    }
    assert_eq!(
        node_table(r#"[{"age":2,"id":1},{"age":30,"id":2}]"#, None, None, "").unwrap(),
        "1.age=2 2.age=30"
    );
    assert_eq!(node_table("name,id\na,1\n", None, None, "").unwrap(), "a.id=1");

    assert_eq!(
        node_table("boss,node\na,1\na,2\na,b\n", None, None, "").unwrap(),
        "1.boss=a 2.boss=a b.boss=a"
    );

    let by_label = r#"{"1":"x","2":"y"}"#;
    assert_eq!(node_table(by_label, None, Some("role"), "").unwrap(), "1.role=x 2.role=y");
    for (file, names) in
        [(by_label, None), (r#"{"nodes":[{"id":1,"x":2}]}"#, Some("role")), (GEXF, Some("role"))]
    {
        assert_eq!(node_table(file, None, names, "").unwrap_err().parameter(), Some("names"), "{file}");
    }
}

#[test]
fn a_list_of_nodes_can_be_left_out_and_its_faults_only_warn() {
    let by_position = r#"{"nodes":[{"name":"Ana","group":1}],"links":[{"source":0,"target":1,"time":1}]}"#;
    assert!(
        warning(&reading(by_position, ""), WarningCode::LabelsWithoutEdges).detail.contains("No node has")
    );
    let invalid = reading(GEXF.replace("Ana", "A&B").replace(r#""role""#, r#""R&D""#), "");
    assert_eq!(warning(&invalid, WarningCode::AttributesIgnored).count, 2);
    for file in [by_position, GEXF] {
        assert_eq!(attributes(file, "node_list=false"), "");
    }
}
