//! The catalog in PostgreSQL, shared by replicas.

use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::postgres::PgListener;
use sqlx::{AnyConnection, Connection, Executor};

use super::Catalog;
use super::changes::{CHANNEL, Change, Notifier};
use super::database::{Database, SqlDialect};
use crate::error::{Error, Result};
use crate::service::store::faults::FaultInjector;

const DIALECT: SqlDialect = SqlDialect {
    shared: true,
    // The key is "walkrank" in ASCII. The time-out keeps a frozen replica from holding the lock.
    begin: "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '4s'; \
            SELECT pg_advisory_xact_lock(8602275971990646379)",
    now: "CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    timeout: Duration::from_secs(5),
};
const CONNECT_TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_secs(1);

impl Catalog {
    pub(in crate::service::store) async fn postgres(url: &str, faults: FaultInjector) -> Result<Self> {
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(Error::invalid_parameter(
                "database_url",
                "database_url must be postgres://USER:PASSWORD@HOST/DATABASE.",
            ));
        }
        sqlx::any::install_default_drivers();
        wait_until_up(url).await.map_err(unreachable)?;
        let pool = AnyPoolOptions::new().max_connections(10).acquire_timeout(Duration::from_secs(3));
        let pool = pool.connect_lazy(url).map_err(unreachable)?;
        let database = Database {
            readers: pool.clone(),
            writers: pool,
            dialect: &DIALECT,
            faults,
            generation: 0.into(),
        };
        let catalog = Self::new(database).await?;
        tokio::spawn(relay_changes(url.into(), catalog.changes.clone()));
        Ok(catalog)
    }
}

/// The database may be starting along with the replicas.
async fn wait_until_up(url: &str) -> sqlx::Result<()> {
    let mut tries = 1;
    loop {
        let connecting = tokio::time::timeout(DIALECT.timeout, AnyConnection::connect(url)).await;
        let error = match connecting.unwrap_or(Err(sqlx::Error::PoolTimedOut)) {
            Ok(mut connection) => return connection.execute("SELECT 1").await.map(drop),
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

/// Relays other replicas' notifications. Waiters also poll, so one that is lost with the connection only
/// delays them.
async fn relay_changes(url: String, changes: Notifier) {
    loop {
        if let Ok(mut listener) = PgListener::connect(&url).await
            && listener.listen(CHANNEL).await.is_ok()
        {
            while let Ok(Some(notification)) = listener.try_recv().await {
                changes.send(Change::from_payload(notification.payload()));
            }
        }
        tokio::time::sleep(PAUSE).await;
    }
}

fn unreachable(error: sqlx::Error) -> Error {
    Error::invalid_parameter("database_url", format!("Cannot connect to database_url: {error}."))
}
