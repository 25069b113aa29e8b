//! A connection that gives its place in the pool back, whatever the database does.
//!
//! sqlx pings a connection as it returns, with no time-out. While a server is silent, each would keep its place
//! for good, and the pool would stay empty after the server is back.

use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::{Any, AnyConnection, Executor};
use tokio::runtime::Handle;
use tokio::time::timeout;

use crate::error::{Error, Result};

pub(super) struct Checkout {
    /// `None` only while this is dropped.
    connection: Option<PoolConnection<Any>>,
    timeout: Duration,
    /// Whether to roll back before it returns to the pool.
    pub is_in_transaction: bool,
    /// Whether to close it instead.
    pub is_broken: bool,
}

impl Checkout {
    pub fn new(connection: PoolConnection<Any>, timeout: Duration) -> Self {
        Self { connection: Some(connection), timeout, is_in_transaction: false, is_broken: false }
    }

    pub fn connection(&mut self) -> Result<&mut AnyConnection> {
        self.connection
            .as_deref_mut()
            .ok_or_else(|| Error::internal("A connection was used after its return."))
    }
}

impl Drop for Checkout {
    fn drop(&mut self) {
        let Some(mut connection) = self.connection.take() else { return };
        let limit = self.timeout;
        let must_roll_back = self.is_in_transaction;
        let Some(runtime) = Handle::try_current().ok().filter(|_| !self.is_broken) else {
            return drop(connection.detach());
        };
        runtime.spawn(async move {
            // The rollback itself may fail, since some errors have already ended the transaction.
            if must_roll_back && timeout(limit, connection.execute("ROLLBACK")).await.is_err() {
                return drop(connection.detach());
            }
            // This is what dropping it would do. Giving up on it closes the connection and frees the place.
            timeout(limit, connection.return_to_pool()).await.ok();
        });
    }
}
