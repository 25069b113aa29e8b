//! The client for S3. Its endpoint, region and keys come from the usual `AWS_*` variables.

use std::sync::Arc;
use std::time::Duration;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::path::Path;
use object_store::{BackoffConfig, ClientConfigKey, RetryConfig};
use url::Url;

use super::objects::Files;
use crate::error::{Error, Result};

/// Long enough to outlast a `SlowDown`, and short enough that a request fails soon if the store is down.
const RETRY: RetryConfig = RetryConfig {
    max_retries: 20,
    retry_timeout: Duration::from_secs(12),
    backoff: BackoffConfig {
        init_backoff: Duration::from_millis(250),
        max_backoff: Duration::from_secs(3),
        base: 2.0,
    },
};

/// The client's own limit is the same for every request. [`Files`] sets a closer one by the request's size.
const CLIENT_TIMEOUT: &str = "20m";

pub(crate) fn s3_files(url: &Url) -> Result<Files> {
    let invalid = |error: &dyn std::fmt::Display| {
        Error::invalid_parameter("storage_url", format!("Cannot use storage_url: {error}."))
    };
    let mut builder = AmazonS3Builder::from_env().with_url(url.as_str()).with_retry(RETRY);
    if std::env::var_os("AWS_TIMEOUT").is_none() {
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), CLIENT_TIMEOUT);
    }
    let endpoints = [AmazonS3ConfigKey::Endpoint, AmazonS3ConfigKey::S3Endpoint]
        .map(|key| builder.get_config_value(&key));
    if endpoints.iter().flatten().any(|endpoint| endpoint.starts_with("http://")) {
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::AllowHttp), "true");
    }
    let root = Path::from_url_path(url.path()).map_err(|error| invalid(&error))?;
    Ok(Files::new(Arc::new(builder.build().map_err(|error| invalid(&error))?), root))
}
