//! A request's body, streamed through the reader on a blocking thread.

use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header::{CONTENT_LENGTH, CONTENT_RANGE, CONTENT_TYPE};
use bytesize::ByteSize;
use futures_util::{Stream, StreamExt};
use tokio::sync::{Semaphore, mpsc};

use super::chunks::{Chunks, Received, broken};
use super::query::{FromQuery, QueryPairs};
use crate::error::{Code, Error, Fix, Result};
use crate::graph::Summary;
use crate::ingest::{self, AppendBase, Limits, ParsedFile, ReadOptions, Warning};
use crate::params::{self, JobParams, ProperPlaces};
use crate::parse;
use crate::progress::Progress;
use crate::service::app::App;
use crate::service::budget::UploadReservation;
use crate::service::graphs::Upload;
use crate::service::records::GraphRecord;
use crate::service::threads::stoppable;

/// Each upload has a thread, however slow it is, and jobs need threads too.
static READERS: Semaphore = Semaphore::const_new(128);
/// The idle time-out of an upload once the service is stopping.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(3);

const WHEN_STORED: ProperPlaces = ProperPlaces {
    job_parameters: "go in the body of POST /v1/graphs/{id}/jobs",
    upload_options: "go in the query, as ?time_unit=ms",
};
const WHEN_RANKED: ProperPlaces =
    ProperPlaces { job_parameters: "go in the query, as ?alpha=0.5", ..WHEN_STORED };

/// The upload options of a query.
pub(crate) struct UploadOptions {
    name: Option<String>,
    read: ReadOptions,
}

impl FromQuery for UploadOptions {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let mut read = ReadOptions::default();
        for option in params::upload_options() {
            given
                .values(&option.name, option.is_repeatable)?
                .iter()
                .try_for_each(|value| read.set(&option.name, value))?;
        }
        let name = given.values("name", false)?.pop().map(|name| parse::label("name", &name)).transpose()?;
        Ok(Self { name, read })
    }
}

/// Reads the body as a new graph.
pub(crate) async fn receive(app: &App, request: Request, options: UploadOptions) -> Result<Upload> {
    let UploadOptions { name, read } = options;
    let mut upload = read_whole(app, request, move |body, limits| ingest::read(body, &read, limits)).await?;
    params::warn_of_misplaced(&mut upload.parsed, WHEN_STORED);
    Ok(Upload { name: name.or(upload.name), ..upload })
}

/// Reads the body as a graph that is ranked with `job`, and never stored.
pub(crate) async fn receive_unstored(
    app: &App,
    request: Request,
    options: UploadOptions,
    job: &JobParams,
) -> Result<Upload> {
    let UploadOptions { name, read } = options;
    let mut upload = read_whole(app, request, move |body, limits| ingest::read(body, &read, limits)).await?;
    params::warn_of_misplaced(&mut upload.parsed, WHEN_RANKED);
    for (parameter, value, owner) in [
        ("name", name.as_deref(), "a graph, in the query of POST /v1/graphs"),
        ("tag", job.get("tag"), "a job, in the body of POST /v1/graphs/{id}/jobs"),
    ] {
        let detail = format!("{parameter} had no effect, because nothing is stored. It belongs to {owner}.");
        let fix = Some(Fix::leave_out(parameter));
        Warning::add_ignored(&mut upload.parsed.warnings, value.iter().len(), &detail, fix);
    }
    Ok(upload)
}

/// Reads the body as more edges for `base`, or as the first. `None` for an empty list.
pub(crate) async fn receive_batch(
    app: &App,
    request: Request,
    options: UploadOptions,
    base: Option<GraphRecord>,
) -> Result<Option<Upload>> {
    let UploadOptions { name, read } = options;
    let upload = read_body(app, request, move |body, limits| {
        ingest::read_batch(body, &read, base.as_ref().map(append_base), limits)
    });
    let Some(mut upload) = upload.await? else { return Ok(None) };
    params::warn_of_misplaced(&mut upload.parsed, WHEN_STORED);
    Ok(Some(Upload { name: name.or(upload.name), ..upload }))
}

/// [`read_body`] for a reader that always has a result.
pub(crate) async fn read_whole(
    app: &App,
    request: Request,
    read: impl FnOnce(Chunks, &Limits<'_>) -> Result<ParsedFile> + Send + 'static,
) -> Result<Upload> {
    let upload = read_body(app, request, |body, limits| read(body, limits).map(Some)).await?;
    upload.ok_or_else(|| Error::internal("A file was read, and gave nothing."))
}

/// Streams the body through `read`. The upload's name is that of its file in a form.
async fn read_body(
    app: &App,
    request: Request,
    read: impl FnOnce(Chunks, &Limits<'_>) -> Result<Option<ParsedFile>> + Send + 'static,
) -> Result<Option<Upload>> {
    let length =
        request.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    if request.headers().contains_key(CONTENT_RANGE) {
        let detail = "An upload cannot be resumed or sent in parts, so Content-Range is refused. Nothing was changed. Send the whole file; with curl, leave -C out.";
        return Err(Error::new(Code::BadRequest, detail));
    }
    let max_bytes = app.config.max_upload;
    let max_memory = app.config.memory_limit;
    if length.is_some_and(|length| length > max_bytes) {
        let detail =
            format!("The upload is larger than max_upload, which is {}. Raise it.", ByteSize(max_bytes));
        return Err(Error::new(Code::TooLarge, detail));
    }
    let _reader = READERS
        .try_acquire()
        .map_err(|_| Error::new(Code::Unavailable, "Too many uploads are under way. Try again soon."))?;
    let reservation = UploadReservation::for_upload(&app.budget, length.unwrap_or(0)).await?;

    let (sender, receiver) = mpsc::channel(4);
    let received = Arc::<Received>::default();
    let spool_dir = app.config.data_dir.clone();
    let body = Chunks::new(receiver, Arc::clone(&received));
    let parsed = stoppable(None, move |progress| {
        let reservation = Mutex::new(reservation);
        let reserve = |bytes| reservation.lock().map_err(Error::internal)?.grow_to(bytes, progress);
        let limits = Limits { max_bytes, max_memory, spool_dir: &spool_dir, progress, reserve: &reserve };
        let parsed = read(body, &limits).map_err(|error| received.qualify(error, length))?;
        let reservation = reservation.into_inner().map_err(Error::internal)?;
        parsed.map(|parsed| into_upload(parsed, reservation, progress)).transpose()
    });
    // Both must succeed, and the first to fail has the cause.
    let (file_name, upload) = tokio::try_join!(send(app, request, sender), parsed)?;
    Ok(upload.map(|upload| Upload { name: file_name, ..upload }))
}

fn append_base(base: &GraphRecord) -> AppendBase<'_> {
    let read_as = &base.origin.read_as;
    let summary = &base.version.summary;
    AppendBase { read_as, clock: summary.clock(), directed: summary.directed, columns: summary.columns }
}

/// Keeps as much of the reservation as the finished graph takes.
fn into_upload(
    parsed: ParsedFile,
    mut reservation: UploadReservation,
    progress: &Progress,
) -> Result<Upload> {
    let summary = Summary::of(&parsed.graph);
    reservation.grow_to(summary.bytes(), progress)?;
    reservation.shrink_to(summary.bytes());
    Ok(Upload { parsed, summary, reservation, name: None })
}

/// Sends the file to the reader, whether it is the body or a part of a form, and returns its name in the
/// form.
async fn send(app: &App, request: Request, sender: mpsc::Sender<Option<Bytes>>) -> Result<Option<String>> {
    let content_type = request.headers().get(CONTENT_TYPE).map(|value| value.as_bytes().to_ascii_lowercase());
    let content_type = String::from_utf8(content_type.unwrap_or_default()).unwrap_or_default();
    if !(content_type.starts_with("multipart/form-data") && content_type.contains("boundary=")) {
        return forward(app, request.into_body().into_data_stream(), &sender).await.map(|()| None);
    }
    let mut form = Multipart::from_request(request, &()).await.map_err(broken)?;
    let mut file_name = None;
    while let Some(part) = unless_stalled(app, form.next_field()).await?.map_err(broken)? {
        let name = part.name().unwrap_or_default();
        if name == "file" || part.file_name().is_some() {
            if file_name.is_some() {
                let detail = "The form has more than one file. Send one, or an archive.";
                return Err(Error::new(Code::BadRequest, detail));
            }
            file_name = Some(part.file_name().and_then(|name| parse::label("name", name).ok()));
            forward(app, part, &sender).await?;
        } else if name == "name"
            || params::upload_option_names().chain(JobParams::names()).any(|option| option == name)
        {
            let detail = format!("{name} is a field of the form. Put it in the query: ?{name}=…");
            return Err(Error::invalid_parameter(name, detail));
        }
    }
    file_name.ok_or_else(|| {
        Error::new(Code::BadRequest, "The form has no part named file. With curl, use -F file=@PATH.")
    })
}

/// `None` marks the end, so that a dropped sender is never mistaken for a complete file.
async fn forward<E: std::fmt::Display>(
    app: &App,
    chunks: impl Stream<Item = Result<Bytes, E>>,
    sender: &mpsc::Sender<Option<Bytes>>,
) -> Result<()> {
    let mut chunks = pin!(chunks);
    loop {
        let chunk = unless_stalled(app, chunks.next()).await?.transpose().map_err(broken)?;
        let is_end = chunk.is_none();
        // A reader may be done before the end, as with the padding of an archive.
        sender.send(chunk).await.ok();
        if is_end {
            return Ok(());
        }
    }
}

/// Waits for more of a body, up to `upload_timeout`.
pub(super) async fn unless_stalled<T>(app: &App, more: impl Future<Output = T>) -> Result<T> {
    let timeout = app.config.upload_timeout;
    let shutdown = async {
        app.stopping.cancelled().await;
        tokio::time::sleep(SHUTDOWN_TIMEOUT).await;
    };
    tokio::select! {
        biased;
        more = tokio::time::timeout(timeout, more) => more.map_err(|_| {
            let detail = format!("The upload stalled: nothing came for {timeout:?} (upload_timeout). Nothing was stored. Send it again.");
            Error::new(Code::BadRequest, detail)
        }),
        () = shutdown => Err(Error::new(Code::Unavailable, "The service is stopping. Nothing was stored. Send it again.")),
    }
}
