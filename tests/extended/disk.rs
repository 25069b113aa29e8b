//! A disk that is really full: a small tmpfs, mounted in a namespace of the test's own.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp, eventually, random_graph};

struct SmallDisk {
    /// Keeps the namespace alive until its input closes.
    holder: Child,
    backend: Arc<Backend>,
}

impl SmallDisk {
    fn new() -> Self {
        let (backend, script) =
            (Backend::local(), r#"mount -t tmpfs -o size=32m tmpfs "$0" && echo mounted && exec cat"#);
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--mount", "sh", "-c", script]).arg(backend.folder());
        let mut holder = unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(holder.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "mounted\n", "this test needs unshare --map-root-user --mount");
        Self { holder, backend }
    }

    fn serve(&self, flags: &[&str]) -> TestApp {
        let mut serve = Command::new("nsenter");
        serve.args([
            "--user",
            "--mount",
            "--preserve-credentials",
            "--target",
            &self.holder.id().to_string(),
        ]);
        serve
            .args([env!("CARGO_BIN_EXE_walkrank"), "--listen", "127.0.0.1:0", "--data-dir"])
            .arg(self.backend.folder());
        TestApp::launch(
            &self.backend,
            serve.args(flags).env_clear().env("PATH", std::env::var("PATH").unwrap()),
        )
    }

    fn filler(&self) -> PathBuf {
        format!("/proc/{}/root{}/filler", self.holder.id(), self.backend.folder().display()).into()
    }

    /// Takes every free byte, as another program would.
    fn fill(&self) {
        let mut filler = std::fs::File::options().create(true).append(true).open(self.filler()).unwrap();
        while filler.write_all(&[1; 4096]).is_ok() {}
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        self.holder.wait().ok();
    }
}

#[test]
fn on_a_full_disk_things_can_be_deleted_and_expire_and_the_service_starts() {
    let disk = SmallDisk::new();
    let app = disk.serve(&[]);
    app.upload("large", random_graph(1, 1000, 400_000));
    app.upload("g", SMALL);
    let jobs = Vec::from_iter((0..40).map(|_| app.run("g", json!({}))));
    let running = app.start_slow_job();
    disk.fill();
    app.put("/v1/graphs/h", SMALL).problem(507, "storage_full");
    app.post(&format!("{running}/cancel"), "").expect(200);
    for job in &jobs[..20] {
        disk.fill();
        app.delete(job).expect(204);
    }
    // The first tries may still find room, in the log or by emptying it.
    assert!((0..5).any(|_| {
        disk.fill();
        app.post("/v1/graphs/g/jobs?wait=60", "").text().contains("storage_full")
    }));
    app.signal("TERM");
    assert!(app.exits_cleanly());

    disk.fill();
    let app = disk.serve(&["--job-retention", "1s"]);
    eventually("the jobs have expired", || {
        disk.fill();
        app.get("/v1/jobs").expect(200)["items"] == json!([])
    });
    app.delete("/v1/graphs/large").expect(204);
    app.upload("h", SMALL);
}
