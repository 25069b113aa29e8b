//! The service's settings: flags and variables, then a file, then `config/default.toml`.

use std::collections::BTreeMap;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;

use super::system::usable_memory;
use crate::error::{Error, Result};
use crate::parse;

/// Name, the form of its value, and help.
#[rustfmt::skip]
pub(crate) const SETTINGS: &[(&str, &str, &str)] = &[
    ("listen", "ADDRESS", "Address and port to serve on [default: 127.0.0.1:8080]"),
    ("data_dir", "DIR", "Holds the SQLite catalog and the graph and result files [default: ./walkrank-data]"),
    ("database_url", "URL", "postgres://… for several replicas [default: SQLite inside data_dir]"),
    ("storage_url", "URL", "s3://… or file://… for several replicas [default: inside data_dir]"),
    ("workers", "N", "Queued jobs that run at once; 0 takes none [default: the number of cores]"),
    ("memory_limit", "SIZE", "Budget for graphs, uploads and jobs, as 512MiB [default: 75% of what the process may use]"),
    ("max_upload", "SIZE", "Largest upload, after decompression [default: 16GiB]"),
    ("upload_timeout", "TIME", "Longest silence in an upload [default: 60s]"),
    ("client_timeout", "TIME", "Longest wait for a request's headers, for the next request, or for a client to read on [default: 30s]"),
    ("max_job_time", "TIME", "A job or direct computation that runs longer fails [default: none]"),
    ("max_queued_jobs", "N", "Most jobs that may wait [default: 1000]"),
    ("job_retention", "TIME", "Finished jobs older than this, as 30d, are deleted [default: keep]"),
    ("api_key", "KEY", "Bearer token that may do everything"),
    ("read_key", "KEY", "Bearer token that may only read"),
    ("cors_origins", "ORIGINS", "Origins whose pages may call besides loopback ones, with commas between"),
    ("allow_anonymous", "BOOL", "With no key, allow a non-loopback address and any Host"),
    ("base_path", "PATH", "The prefix under which a proxy serves it, as /walkrank [default: none]"),
    ("log_format", "FORMAT", "text or json [default: text]"),
];

/// Checked settings. It has no `Debug`, so that keys and passwords cannot reach a log.
#[derive(Clone)]
pub(crate) struct Config {
    pub listen: SocketAddr,
    pub data_dir: PathBuf,
    pub database_url: Option<String>,
    pub storage_url: Option<String>,
    pub workers: usize,
    pub memory_limit: u64,
    pub max_upload: u64,
    pub upload_timeout: Duration,
    pub client_timeout: Duration,
    pub max_job_time: Option<Duration>,
    pub max_queued_jobs: u64,
    pub job_retention: Option<Duration>,
    pub api_key: Option<String>,
    pub read_key: Option<String>,
    pub cors_origins: Vec<String>,
    pub allow_anonymous: bool,
    /// Empty, or a path with a slash at its start and none at its end.
    pub base_path: String,
    pub json_logs: bool,
}

impl Config {
    /// `given` holds the flags and variables. An empty value counts as not given.
    pub fn load(file: Option<&Path>, given: impl IntoIterator<Item = (String, String)>) -> Result<Self> {
        let mut texts = read_toml("config/default.toml", include_str!("../../config/default.toml"))?;
        if let Some(path) = file {
            let name = path.display().to_string();
            let toml = std::fs::read_to_string(path).map_err(|error| {
                Error::invalid_parameter("config", format!("Cannot read {name}: {error}."))
            })?;
            texts.extend(read_toml(&name, &toml)?);
        }
        texts.extend(given.into_iter().filter(|(_, value)| !value.is_empty()));
        Self::parse(&texts)
    }

    fn parse(texts: &BTreeMap<String, String>) -> Result<Self> {
        let get = |name: &str| texts.get(name).map(String::as_str).filter(|text| !text.is_empty());
        let text = |name: &str| get(name).unwrap_or_default();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self {
            listen: address(text("listen"))?,
            data_dir: text("data_dir").into(),
            database_url: get("database_url").map(String::from),
            storage_url: get("storage_url").map(String::from),
            workers: match get("workers") {
                Some(workers) => parse::count("workers", workers, 0..=256)? as usize,
                None => cores().min(256),
            },
            memory_limit: match get("memory_limit") {
                Some(limit) => size("memory_limit", limit)?,
                None => usable_memory().map(|bytes| bytes / 4 * 3).ok_or_else(|| {
                    let detail = "The size of this machine's memory is unknown. Set memory_limit.";
                    Error::invalid_parameter("memory_limit", detail)
                })?,
            },
            max_upload: size("max_upload", text("max_upload"))?,
            upload_timeout: length_of_time("upload_timeout", text("upload_timeout"))?,
            client_timeout: length_of_time("client_timeout", text("client_timeout"))?,
            max_job_time: get("max_job_time")
                .filter(|&time| time != "none")
                .map(|time| length_of_time("max_job_time", time))
                .transpose()?,
            max_queued_jobs: parse::count("max_queued_jobs", text("max_queued_jobs"), 1..=u64::MAX)?,
            job_retention: match get("job_retention") {
                None | Some("keep") => None,
                Some(retention) => Some(length_of_time("job_retention", retention)?),
            },
            api_key: get("api_key").map(String::from),
            read_key: get("read_key").map(String::from),
            cors_origins: origins(text("cors_origins"))?,
            allow_anonymous: parse::boolean("allow_anonymous", text("allow_anonymous"))?,
            base_path: base_path(text("base_path"))?,
            json_logs: parse::one_of("log_format", text("log_format"), &["text", "json"])? == "json",
        })
    }

    pub fn has_key(&self) -> bool {
        self.api_key.is_some() || self.read_key.is_some()
    }
}

fn read_toml(name: &str, toml: &str) -> Result<BTreeMap<String, String>> {
    fn as_text(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(as_text).collect::<Vec<_>>().join(","),
            other => other.to_string(),
        }
    }
    let table: BTreeMap<String, Value> = toml::from_str(toml).map_err(|error| {
        // The full error quotes the file, which may hold a key.
        let before = toml.bytes().take(error.span().map_or(0, |span| span.start));
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        let detail = format!("{name}, line {line}, is not valid TOML: {}.", error.message());
        Error::invalid_parameter("config", detail)
    })?;
    for key in table.keys() {
        parse::known_name(key, SETTINGS.iter().map(|&(setting, ..)| setting))
            .map_err(|error| Error::invalid_parameter(key, format!("{name}: {error}")))?;
    }
    Ok(table.into_iter().map(|(key, value)| (key, as_text(&value))).collect())
}

fn address(text: &str) -> Result<SocketAddr> {
    let first = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    first.ok_or_else(|| parse::invalid("listen", text, "an address and a port, such as 127.0.0.1:8080"))
}

fn size(name: &str, text: &str) -> Result<u64> {
    let bytes = text.parse::<bytesize::ByteSize>().ok().map(|size| size.as_u64());
    bytes
        .filter(|&bytes| bytes > 0)
        .ok_or_else(|| parse::invalid(name, text, "a size above 0, such as 512MiB"))
}

/// A plain number counts seconds.
pub(crate) fn length_of_time(name: &str, text: &str) -> Result<Duration> {
    let parsed = parse::duration(text).or_else(|| parse::duration(&format!("{text}s")));
    let positive = parsed.filter(|duration| duration.is_positive()).map(|duration| duration.unsigned_abs());
    positive.ok_or_else(|| parse::invalid(name, text, "a length of time above 0, such as 60s or 30d"))
}

/// It goes into pages and headers as it is. Requests are taken with it and without it, so it must not begin like a route.
fn base_path(text: &str) -> Result<String> {
    const ROUTES: [&str; 7] = ["v1", "docs", "assets", "openapi.yaml", "healthz", "readyz", "metrics"];
    let segments: Vec<&str> = text.split('/').filter(|segment| !segment.is_empty()).collect();
    let is_plain = |segment: &&str| {
        !segment.starts_with('.') && segment.chars().all(|c| c.is_ascii_alphanumeric() || "-._~".contains(c))
    };
    if !segments.iter().all(is_plain) || segments.first().is_some_and(|first| ROUTES.contains(first)) {
        let wanted = format!(
            "a path of letters, digits and -._~ such as /walkrank, whose first part is none of {}",
            ROUTES.join(", ")
        );
        return Err(parse::invalid("base_path", text, &wanted));
    }
    Ok(segments.iter().map(|segment| format!("/{segment}")).collect())
}

/// Origins as browsers send them: lower case, with no path and no default port.
fn origins(list: &str) -> Result<Vec<String>> {
    let items = list.split([',', ' ']).filter(|item| !item.is_empty());
    let origin = |item: &str| match url::Url::parse(item).map(|url| url.origin()) {
        Ok(origin) if origin.is_tuple() => Ok(origin.ascii_serialization()),
        _ if item == "*" => Ok(item.into()),
        _ => Err(parse::invalid("cors_origins", item, "a list of origins, such as https://example.org")),
    };
    items.map(origin).collect()
}
