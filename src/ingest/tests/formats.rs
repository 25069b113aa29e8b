use super::*;

#[test]
fn json_is_read_as_its_libraries_write_it() {
    for file in [
        r#"{"nodes":[{"id":"a"}],"links":[{"time":1,"source":"a","target":"b","key":0},{"time":2,"source":"b","target":"c","key":0}]}"#,
        r#"{"edges":[["a","b",1],{"source":"b","target":"c","time":2}]}"#,
        r#"[["a","b",{"time":1}],["b","c",{"time":2}]]"#,
        r#"{"source":{"0":"a","1":"b"},"target":{"0":"b","1":"c"},"time":{"0":1,"1":2}}"#,
        r#"{"0":{"source":"a","target":"b","time":1},"1":{"source":"b","target":"c","time":2}}"#,
        r#"{"e1":{"u":"a","v":"b","t":1},"e2":{"u":"b","v":"c","t":2}}"#,
        r#"{"columns":["t","u","v"],"index":[0,1],"data":[[1,"a","b"],[2,"b","c"]]}"#,
        "a b {'time': 1}\nb c {'weight': 3, 'time': 2}\n",
    ] {
        assert_eq!(edges(file), "a>b@1 b>c@2", "{file}");
    }
}

#[test]
fn an_option_overrides_the_direction_that_a_file_states() {
    let file = r#"{"edges":[["a","b",1]],"directed":false}"#;
    assert_eq!(["", "directed=true"].map(|query| reading(file, query).graph.directed), [false, true]);
}

#[test]
fn an_interval_is_one_edge_at_its_start() {
    let gexf = r#"<?xml version="1.0"?><gexf><graph mode="dynamic"><edges><edge source="a" target="b">
        <spells><spell start="1" end="4"/><spell start="7" end="9"/></spells></edge></edges></graph></gexf>"#;
    let gephi = "Source,Target,timeset\na,b,\"<[1, 4]; [7, 9]>\"\n";
    for file in [gexf, gephi, "source,target,start,end\na,b,1,4\na,b,7,9\n"] {
        let read = reading(file, "");
        assert_eq!(listed(&read.graph), "a>b@1 a>b@7");
        assert_eq!(warning(&read, WarningCode::IntervalsAsEdges).count, 2);
        assert_eq!(read.graph.directed, file != gexf);
    }
}

#[test]
fn the_files_of_an_archive_are_joined_if_they_have_one_layout() {
    let monday = ("mon.csv", &b"u,v,t\na,b,1\n"[..]);
    let tuesday = ("tue.csv", &b"t,u,v\n2,b,c\n"[..]);
    assert_eq!(edges(write::tar(&[("README", b"a b 3\n"), monday, tuesday])), "a>b@1 b>c@2");
    let mixed = write::zip(&[monday, ("other.csv", b"from,to,date\nx,y,2024-01-31\n")]);
    assert_eq!(refusal(&mixed, "").code(), Code::AmbiguousInput);
    assert_eq!(listed(&reading(&mixed, "sheet=mon.csv").graph), "a>b@1");
}

#[test]
fn a_code_page_is_found_however_late_it_shows() {
    let read = reading(["a b 1\n".repeat(100_000).as_bytes(), b"b Zo\xe9 2\n"].concat(), "");
    assert!(listed(&read.graph).ends_with("b>Zoé@2"));
    assert_eq!(read.read_as.encoding.as_deref(), Some("windows-1252"));
}

#[test]
fn the_seeds_of_the_fuzzer_hold_edges_and_pass_its_checks() {
    for seed in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/seeds")).unwrap() {
        let file = std::fs::read(seed.unwrap().path()).unwrap();
        let (query, body) = fuzz::split(&file);
        assert!(reading(body, &format!("{query}&on_error=skip")).graph.edges.len() > 0);
        fuzz::fuzz_reader(&file);
    }
}

#[test]
fn graphml_gives_times_weights_direction_and_attributes() {
    let file = r#"<?xml version="1.0"?><graphml><key id="t" for="edge" attr.name="time"/>
        <key id="w" for="edge" attr.name="weight"><default>1.5</default></key><key id="r" for="node" attr.name="role"/>
        <graph edgedefault="undirected"><node id="a"><data key="r">R&amp;D<y:Shape>x</y:Shape></data></node>
        <edge source="a" target="b"><data key="t"><![CDATA[1]]></data></edge>
        <edge source="b" target="c"><data key="w">3</data><data key="t"> 2 </data></edge></graph></graphml>"#;
    let graph = reading(file, "weight=weight").graph;
    assert_eq!((listed(&graph).as_str(), graph.directed), ("a>b@1 b>c@2", false));
    assert_eq!(graph.edges.optional.weights, Some(vec![1.5, 3.0]));
    let role = &graph.attributes.columns[0];
    assert_eq!((role.name.as_str(), role.value(role.codes[0])), ("role", Some("R&D")));
}

/// The seeds were written by pyarrow and Polars, from one table with columns of many types.
#[test]
fn parquet_and_arrow_read_their_types_alike() {
    for seed in ["lists.parquet", "lists.feather", "polars.arrow", "lists.arrows"] {
        let file =
            std::fs::read(format!("{}/tests/fixtures/seeds/{seed}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for (query, expected) in [
            ("", "a>b@1 a>c@1 b>c@2.5"),
            ("time_zone=+01:00", "a>b@-3599 a>c@-3599 b>c@-3597.5"),
            ("source=decimal&target=bytes&time=zoned&time_zone=+01:00", "1001>0x00ff@1 -0.25>text@2"),
            ("source=meta.id&target=category&time=day", "7>x@0 8>y@86400"),
        ] {
            assert_eq!(listed(&reading(&file, query).graph), expected, "{seed} {query}");
        }
    }
}

#[test]
fn parquet_may_have_many_columns_of_lists() {
    let lists = String::from_iter((0..200).map(|column| {
        format!("optional group l{column} (LIST) {{ repeated group list {{ optional double element; }} }}")
    }));
    let schema =
        parquet::schema::parser::parse_message_type(&format!("message edges {{ {lists} }}")).unwrap();
    let file =
        parquet::file::writer::SerializedFileWriter::new(Vec::new(), schema.into(), Default::default());
    assert!(findings(file.unwrap().into_inner().unwrap(), "").contains("has no edges"));
}
