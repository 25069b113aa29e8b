//! Markdown, printed row by row as the figures come in.

use std::env::consts::{ARCH, OS};

use crate::cores;

pub fn table(title: &str, method: &str, columns: &[&str]) {
    println!("\n## {title}\n\n{method}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

pub fn hardware() -> String {
    let processor = field("/proc/cpuinfo", "model name").unwrap_or_else(|| ARCH.into());
    let flags = field("/proc/cpuinfo", "flags").unwrap_or_default();
    let vectors =
        [("avx512f", ", AVX-512"), ("avx2", ", AVX2")].into_iter().find(|(flag, _)| flags.contains(flag));
    let memory = optional(proc_bytes("/proc/meminfo", "MemTotal"), size);
    format!("{processor}, {} cores{}, memory {memory}, {OS}", cores(), vectors.unwrap_or_default().1)
}

/// The value on the line `name: value` of a file in /proc.
fn field(file: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    let (_, value) =
        text.lines().filter_map(|line| line.split_once(':')).find(|(key, _)| key.trim() == name)?;
    Some(value.trim().into())
}

pub fn proc_bytes(file: &str, name: &str) -> Option<f64> {
    Some(field(file, name)?.strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0)
}

/// Three significant digits, or all those before the point.
pub fn number(value: f64) -> String {
    let places = if value > 0.0 { (2.0 - value.log10().floor()).max(0.0) as usize } else { 0 };
    format!("{value:.places$}")
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", number(seconds * 1e3)) } else { format!("{} s", number(seconds)) }
}

pub fn ratio(value: f64) -> String {
    format!("{}×", number(value))
}

pub fn size(bytes: f64) -> String {
    if bytes < 1e9 { format!("{} MB", number(bytes / 1e6)) } else { format!("{} GB", number(bytes / 1e9)) }
}

/// A cell for a figure that needs TGLib, or Linux.
pub fn optional(figure: Option<f64>, format: fn(f64) -> String) -> String {
    figure.map_or("not measured".into(), format)
}
