//! The catalog in PostgreSQL, shared by replicas.

use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::postgres::PgListener;
use sqlx::{AnyConnection, Connection, Executor};

use super::changes::{CHANNEL, Change, Notifier};
use super::database::{Database, OpenMode, SqlDialect, in_time};
use crate::error::{Error, Result};
use crate::service::faults::FaultInjector;

const DIALECT: SqlDialect = SqlDialect {
    shared: true,
    // The key is "walkrank" in ASCII. The time-out keeps a frozen replica from holding the lock. At a higher isolation
    // level, a transaction would not see what was committed while it waited for the lock.
    begin: "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '4s'; \
            SELECT pg_advisory_xact_lock(8602275971990646379)",
    snapshot: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    // It locks no row, and a standby refuses it.
    ping: "SELECT id FROM installation WHERE false FOR UPDATE",
    now: "CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    timeout: Duration::from_secs(5),
};
const CONNECT_TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_secs(1);
/// An idle connection that takes longer to answer is closed, and the next is tried.
const PING_TIMEOUT: Duration = Duration::from_secs(1);
/// After this long with no notification, the listener makes sure that its connection is alive.
const LISTENER_SILENCE: Duration = Duration::from_secs(10);
/// For statements outside a transaction. At a higher level, two that touch one row would fail and not wait.
const ISOLATION: &str = "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ COMMITTED";

pub(crate) async fn open_postgres(url: &str, mode: OpenMode, faults: FaultInjector) -> Result<Database> {
    if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
        let detail = "database_url must be postgres://USER:PASSWORD@HOST/DATABASE.";
        return Err(Error::invalid_parameter("database_url", detail));
    }
    sqlx::any::install_default_drivers();
    wait_until_up(url).await.map_err(unreachable)?;
    let pool = AnyPoolOptions::new()
        .max_connections(10)
        .acquire_timeout(Duration::from_secs(3))
        .after_connect(|connection, _| Box::pin(async { connection.execute(ISOLATION).await.map(drop) }))
        .test_before_acquire(false)
        .before_acquire(|connection, _| {
            Box::pin(async { in_time(PING_TIMEOUT, connection.ping()).await.map(|()| true) })
        });
    let pool = pool.connect_lazy(url).map_err(unreachable)?;
    let database = Database::open(pool.clone(), pool, &DIALECT, faults, mode).await?;
    if mode == OpenMode::ReadWrite {
        tokio::spawn(relay_changes(url.into(), database.changes.clone()));
    }
    Ok(database)
}

/// The database may be starting along with the replicas.
async fn wait_until_up(url: &str) -> sqlx::Result<()> {
    let mut tries = 1;
    loop {
        let error = match in_time(DIALECT.timeout, AnyConnection::connect(url)).await {
            Ok(mut connection) => return in_time(DIALECT.timeout, warn_of_encoding(&mut connection)).await,
            Err(error) => error,
        };
        let starting_up =
            error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == "57P03");
        if tries == CONNECT_TRIES || !(starting_up || matches!(error, sqlx::Error::Io(_))) {
            return Err(error);
        }
        tracing::warn!(%error, "waiting for the database");
        tokio::time::sleep(PAUSE).await;
        tries += 1;
    }
}

async fn warn_of_encoding(connection: &mut AnyConnection) -> sqlx::Result<()> {
    let encoding: String =
        sqlx::query_scalar("SELECT current_setting('server_encoding')").fetch_one(connection).await?;
    if !["UTF8", "SQL_ASCII"].contains(&encoding.as_str()) {
        tracing::warn!(encoding, "the database is not UTF8, so it will reject some labels and names");
    }
    Ok(())
}

/// Relays other replicas' notifications. Waiters also poll, so one that is lost with the connection only
/// delays them.
async fn relay_changes(url: String, changes: Notifier) {
    loop {
        listen(&url, &changes).await.ok();
        tokio::time::sleep(PAUSE).await;
    }
}

/// Returns once the connection is lost.
async fn listen(url: &str, changes: &Notifier) -> sqlx::Result<()> {
    let mut listener = in_time(DIALECT.timeout, PgListener::connect(url)).await?;
    in_time(DIALECT.timeout, listener.listen(CHANNEL)).await?;
    loop {
        match tokio::time::timeout(LISTENER_SILENCE, listener.try_recv()).await {
            Ok(received) => match received? {
                Some(notification) => changes.send(Change::from_payload(notification.payload())),
                None => return Ok(()),
            },
            Err(_) => _ = in_time(DIALECT.timeout, listener.execute("SELECT 1")).await?,
        }
    }
}

fn unreachable(error: sqlx::Error) -> Error {
    Error::invalid_parameter("database_url", format!("Cannot connect to database_url: {error}."))
}
