//! TGLib, the library of the paper's authors, run through Python.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

use crate::Result;

pub struct Tglib {
    python: PathBuf,
    pub version: String,
}

/// Times are in seconds, and `peak` is in bytes.
#[derive(Deserialize)]
pub struct Run {
    pub load: f64,
    pub compute: f64,
    pub peak: Option<f64>,
    pub top_score: f64,
}

impl Tglib {
    pub fn find(python: &Path) -> Option<Self> {
        let version = "import importlib.metadata as m, pytglib; print(m.version('temporalgraphlib'))";
        Some(Self {
            python: python.into(),
            version: last_line(Command::new(python).args(["-c", version])).ok()?,
        })
    }

    /// One run of `walk` or `closeness` on a file of directed edges.
    pub fn run(&self, measure: &str, file: &Path) -> Result<Run> {
        let mut command = Command::new(&self.python);
        command.args(["-c", include_str!("tglib.py"), measure]).arg(file);
        Ok(serde_json::from_str(&last_line(&mut command)?)?)
    }
}

pub fn last_line(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!(
            "Python ended with {}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(output.stdout)?.lines().last().unwrap_or_default().into())
}
