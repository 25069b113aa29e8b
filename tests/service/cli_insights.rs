//! `walkrank explain`, `walks`, `network`, `groups` and `stats`.

use serde_json::json;

use crate::support::{TestApp, walkrank};

const WARD: &str = "examples/ward.csv --undirected --node-table examples/ward-roles.csv";

/// What the command prints, or else its error.
fn printed(arguments: &str) -> Result<String, String> {
    let output = walkrank().args(arguments.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn json_is_the_answer_of_the_route_byte_for_byte() {
    let app = TestApp::start();
    app.put("/v1/graphs/g?directed=false", include_str!("../../examples/ward.csv")).expect(201);
    app.put("/v1/graphs/g/nodes", include_str!("../../examples/ward-roles.csv")).expect(200);
    let job = app.run("g", json!({"alpha": 0.5}));
    for (command, route) in [
        ("explain --alpha 0.5 --node nurse1", format!("{job}/explanation?node=nurse1")),
        (
            "explain --alpha 0.5 --node nurse1 -k 1 --buckets 2",
            format!("{job}/explanation?node=nurse1&k=1&buckets=2"),
        ),
        ("walks --alpha 0.5 --node nurse1", format!("{job}/walks?node=nurse1")),
        (
            "walks --alpha 0.5 --node nurse1 -k 9 --seed 4 --times iso",
            format!("{job}/walks?node=nurse1&k=9&seed=4&times=iso"),
        ),
        ("network --alpha 0.5", format!("{job}/network")),
        ("network --alpha 0.5 -k 3", format!("{job}/network?k=3")),
        ("groups --alpha 0.5 --by role", format!("{job}/groups?by=role")),
        ("stats", "/v1/graphs/g/stats".into()),
        ("stats --delta 1h --buckets 3", "/v1/graphs/g/stats?delta=1h&buckets=3".into()),
    ] {
        let answer = app.get(&route);
        answer.expect(200);
        assert_eq!(
            printed(&format!("{command} {WARD} --format json")),
            Ok(answer.text() + "\n"),
            "{command}"
        );
    }
}

#[test]
fn tables_show_dates_in_the_zone_that_the_file_was_read_in() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.csv");
    std::fs::write(&path, "from,to,time,amount\na,b,2024-03-01 09:00,2\nb,c,2024-03-01 10:00,3\n").unwrap();
    let table = |command: &str| {
        let options = ["--time-zone", "Europe/Berlin", "--weight", "amount"];
        let output = walkrank().args(command.split(' ')).arg(&path).args(options).output().unwrap();
        Vec::from_iter(String::from_utf8(output.stdout).unwrap().split_whitespace()).join(" ")
    };
    assert_eq!(
        table("walks --node b -k 1"),
        "walk source target time weight 1 a b 2024-03-01T09:00:00+01:00 2.00000 1 b c 2024-03-01T10:00:00+01:00 3.00000"
    );
    assert_eq!(
        table("explain --node b --buckets 1"),
        "b scores 6.00000. Of its walks, 0.0% go back to the neighbour that they came from. arrive from share a 100.0% \
         leave to share c 100.0% leave from until share 2024-03-01T09:00:00+01:00 2024-03-01T10:00:01+01:00 100.0%"
    );
    assert_eq!(table("explain --node a"), "a scores 0: no walk passes through it.");
    assert_eq!(table("walks --node a"), "No walk passes through this node.");
    assert!(table("network -k 2").ends_with("source target edges weight a b 1 2.00000"));
    assert!(table("stats").contains("median wait 1h"));
}

#[test]
fn what_cannot_be_answered_is_refused() {
    for (command, message) in [
        ("explain --node nobody", "no node \"nobody\""),
        ("explain --node nurse1 --buckets 0", "from 1 to 10000"),
        ("walks --node nurse1 --measure in_degree", "unexpected argument '--measure'"),
        ("explain --node nurse1 --runs 3", "unexpected argument '--runs'"),
        ("walks --node nurse1 --times soon", "one of number, iso"),
        ("groups --by age", "no attribute \"age\""),
        ("stats --alpha 0.5", "--alpha"),
    ] {
        let error = printed(&format!("{command} {WARD}")).unwrap_err();
        assert!(error.contains(message), "{command}: {error}");
    }
}
