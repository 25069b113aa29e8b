//! `memory_limit` as the operating system sees it.

use serde_json::json;

use crate::support::{Backend, TestApp, random_graph};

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
    let status = std::fs::read_to_string(app.proc_file("status")).unwrap();
    let peak_kib: u64 =
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
    eprintln!("peak: {} MiB", peak_kib >> 10);
    assert!(peak_kib < 256 << 10);
}
