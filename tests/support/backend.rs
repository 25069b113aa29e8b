//! Where a test's service keeps its data. Each test has a place of its own.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use tempfile::TempDir;

use super::walkrank;

pub struct Backend {
    folder: TempDir,
    variables: Vec<(&'static str, String)>,
}

/// A variable that `.ci/run` sets for the suites that need more than Rust.
pub fn required(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("this test needs {name}: see .ci/run"))
}

impl Backend {
    pub fn of_this_run() -> Arc<Self> {
        if std::env::var_os("TEST_POSTGRES_URL").is_some() { Self::cluster() } else { Self::local() }
    }

    pub fn local() -> Arc<Self> {
        Arc::new(Self { folder: TempDir::new().unwrap(), variables: Vec::new() })
    }

    /// A new database and a new folder in a bucket, both on loopback.
    pub fn cluster() -> Arc<Self> {
        Self::cluster_with("")
    }

    /// `options` are those of `CREATE DATABASE`.
    pub fn cluster_with(options: &str) -> Arc<Self> {
        let (server, name) = (required("TEST_POSTGRES_URL"), format!("test_{:x}", fastrand::u64(..)));
        let create = Command::new("psql")
            .args([&format!("{server}/postgres"), "-qc", &format!("CREATE DATABASE {name} {options}")])
            .status();
        assert!(create.unwrap().success());
        let variables = vec![
            ("WALKRANK_DATABASE_URL", format!("{server}/{name}")),
            ("WALKRANK_STORAGE_URL", format!("s3://walkrank/{name}")),
            ("AWS_ENDPOINT_URL", required("TEST_S3_ENDPOINT")),
            ("AWS_ACCESS_KEY_ID", "test".into()),
            ("AWS_SECRET_ACCESS_KEY", "test".into()),
            ("AWS_REGION", "us-east-1".into()),
        ];
        Arc::new(Self { folder: TempDir::new().unwrap(), variables })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn variable(&self, name: &str) -> &str {
        &self.variables.iter().find(|(variable, _)| *variable == name).unwrap().1
    }

    /// The program, with this backend as its settings.
    pub fn command(&self) -> Command {
        let mut command = walkrank();
        command.env("WALKRANK_DATA_DIR", self.folder()).envs(self.variables.iter().cloned());
        command
    }

    pub fn serve(&self) -> Command {
        let mut command = self.command();
        command.arg("serve").env("WALKRANK_LISTEN", "127.0.0.1:0");
        command
    }

    /// Runs a command such as `check` on it, and returns whether that succeeded and all that it printed.
    pub fn run(&self, arguments: &[&str]) -> (bool, String) {
        let output = self.command().args(arguments).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        let (is_clean, report) = self.run(&["check"]);
        assert!(is_clean && report.contains("all is well"), "{report}");
    }

    /// Why the service does not start on it.
    #[track_caller]
    pub fn refusal(&self) -> String {
        refusal_of(&mut self.serve())
    }

    /// A local backend with a copy of the files under `source`.
    pub fn copy_of(source: impl AsRef<Path>) -> Arc<Self> {
        let backend = Self::local();
        for file in files_under(source.as_ref()) {
            let copy = backend.folder().join(file.strip_prefix(&source).unwrap());
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::copy(file, copy).unwrap();
        }
        backend
    }

    /// Runs SQL on the catalog of a local backend.
    pub fn sql(&self, statements: &str) {
        use sqlx::{ConnectOptions, Connection};
        let options =
            sqlx::sqlite::SqliteConnectOptions::new().filename(self.folder().join("catalog.sqlite"));
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let mut catalog = options.connect().await.unwrap();
            sqlx::raw_sql(sqlx::AssertSqlSafe(statements)).execute(&mut catalog).await.unwrap();
            catalog.close().await.unwrap();
        });
    }

    /// How many of [`Backend::files`] have this extension.
    pub fn count(&self, kind: &str) -> usize {
        self.files().iter().filter(|file| file.extension().is_some_and(|extension| extension == kind)).count()
    }

    /// The graph and result files of a local backend.
    pub fn files(&self) -> Vec<PathBuf> {
        files_under(&self.folder().join("files"))
    }
}

/// The error of a service that must not start.
#[track_caller]
pub fn refusal_of(serve: &mut Command) -> String {
    let mut process = serve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut url = String::new();
    BufReader::new(process.stdout.take().unwrap()).read_line(&mut url).unwrap();
    if !url.is_empty() {
        process.kill().unwrap();
    }
    let output = process.wait_with_output().unwrap();
    assert!(url.is_empty() && !output.status.success(), "it started: {url}");
    String::from_utf8(output.stderr).unwrap()
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect();
    files.sort();
    files
}
