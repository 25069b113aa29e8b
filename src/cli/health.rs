//! `walkrank health`: asks a running service whether it is alive, for an image that has no curl.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::time::Duration;

use crate::error::{Code, Error, Result};
use crate::service::Config;

const TIMEOUT: Duration = Duration::from_secs(4);

pub(super) fn run(config: Config) -> Result<()> {
    let mut address = config.listen;
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    ask(address)
        .map_err(|error| Error::new(Code::Unavailable, format!("No service is alive at {address}: {error}.")))
}

fn ask(address: SocketAddr) -> io::Result<()> {
    let mut connection = TcpStream::connect_timeout(&address, TIMEOUT)?;
    connection.set_read_timeout(Some(TIMEOUT))?;
    connection.write_all(b"GET /healthz HTTP/1.0\r\n\r\n")?;
    let mut status_line = [0; "HTTP/1.0 200".len()];
    connection.read_exact(&mut status_line)?;
    if status_line.ends_with(b" 200") { Ok(()) } else { Err(io::Error::other("/healthz did not answer 200")) }
}
