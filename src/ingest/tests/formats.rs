use super::*;

#[test]
fn json_is_read_as_its_libraries_write_it() {
    for file in [
        r#"{"nodes":[{"id":"a"}],"links":[{"time":1,"source":"a","target":"b","key":0},{"time":2,"source":"b","target":"c","key":0}]}"#,
        r#"{"edges":[["a","b",1],{"source":"b","target":"c","time":2}]}"#,
        r#"[["a","b",{"time":1}],["b","c",{"time":2}]]"#,
        r#"{"source":{"0":"a","1":"b"},"target":{"0":"b","1":"c"},"time":{"0":1,"1":2}}"#,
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
    let (monday, tuesday) = (("mon.csv", &b"u,v,t\na,b,1\n"[..]), ("tue.csv", &b"t,u,v\n2,b,c\n"[..]));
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
