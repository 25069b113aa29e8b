//! `memory_limit` as the operating system sees it.

use serde_json::json;

use crate::support::{Backend, TestApp, random_graph, star};

#[test]
fn twenty_graphs_of_a_million_edges_stay_under_twice_the_limit() {
    let app = &TestApp::on(&Backend::local(), &["--memory-limit", "128MiB"]);
    std::thread::scope(|scope| {
        for client in 0..4 {
            scope.spawn(move || {
                let graphs: Vec<String> = (0..5).map(|graph| format!("g{client}-{graph}")).collect();
                for (graph, seed) in graphs.iter().zip(client * 5..) {
                    assert_eq!(app.upload(graph, random_graph(seed, 100_000, 1_000_000))["edges"], 1_000_000);
                }
                for weighting in ["length", "waiting_time"] {
                    let jobs: Vec<String> = graphs
                        .iter()
                        .map(|graph| app.queue(graph, json!({"weighting": weighting})))
                        .collect();
                    for job in jobs {
                        assert_eq!(app.wait(&job)["status"], "succeeded");
                        assert_eq!(
                            app.get(&format!("{job}/ranking?offset=50000&k=1")).expect(200)["total"],
                            100_000
                        );
                    }
                }
            });
        }
    });
    eprintln!("peak: {} MiB", app.mebibytes("VmHWM"));
    assert!(app.mebibytes("VmHWM") < 256);
}

#[test]
fn long_labels_and_unread_answers_stay_within_the_limit_and_100_mib() {
    const FLAGS: [&str; 2] = ["--memory-limit", "128MiB"];
    let mut app = TestApp::on(&Backend::local(), &FLAGS);
    let long = |node: u32| format!("n{node:x>2000}");
    // The top nodes of every window have long labels, and the mean label is short.
    let rows = (0..200_000).map(|i| match i % 40 {
        0 => format!("{} {} {i}\n", long(i / 40 % 100), long((i / 40 + 1) % 100)),
        _ => format!("{i} {} {i}\n", i + 1_000_000),
    });
    app.upload("windows", rows.collect::<String>());
    app.upload("star", star(12_000, 2000));
    app.put(
        "/v1/graphs/star/nodes",
        (0..12_000)
            .map(|leaf| format!("n{leaf:x>2000},group{leaf}\n"))
            .fold("id,group\n".to_owned(), |all, row| all + &row),
    )
    .expect(200);
    app.upload("dense", random_graph(1, 100_000, 400_000));
    let timeline = app.run("windows", json!({"window": 8000, "step": 100}));
    let [star, dense] = ["star", "dense"].map(|graph| app.run(graph, json!({})));
    for path in [
        format!("{timeline}/timeline?k=all"),
        format!("{star}/ranking?k=all"),
        format!("{star}/explanation?node=hub&k=all"),
        format!("{star}/walks?node=hub&k=10000"),
        format!("{star}/groups?by=group"),
        format!("{star}/network?k=all"),
        "/v1/graphs/star/edges?format=csv".into(),
    ] {
        let before = app.mebibytes("VmHWM");
        app = app.restart(&FLAGS);
        let count = if path.contains("walks") { 2 } else { 10 };
        let _unread = Vec::from_iter((0..count).map(|_| app.stall(&path)));
        let mut whole = app.open(&format!("GET {path}"), 0, "");
        let bytes = std::io::copy(&mut whole, &mut std::io::sink()).unwrap();
        eprintln!(
            "{path}: {} MiB of text, and a peak of {} MiB after one of {before}",
            bytes >> 20,
            app.mebibytes("VmHWM")
        );
        assert!(bytes > 20 << 20 && before.max(app.mebibytes("VmHWM")) < 228);
    }
    let network = app.restart(&FLAGS);
    assert_eq!(network.get(&format!("{dense}/network?k=all")).status, 200);
    eprintln!("the dense network: a peak of {} MiB", network.mebibytes("VmHWM"));
    assert!(network.mebibytes("VmHWM") < 228);
}
