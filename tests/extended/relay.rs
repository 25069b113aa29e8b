//! A relay on loopback that a test can silence, slow down, or have answer in the server's place.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub enum Behaviour {
    Pass,
    /// A connection that sends anything now never passes a byte again, and stays open.
    Silent,
    /// In bytes a second, for each connection.
    Slow(usize),
    /// Answers HTTP requests with this status and S3 error code.
    Refuse(&'static str, &'static str),
}

pub struct Relay {
    pub address: String,
    behaviour: Arc<Mutex<Behaviour>>,
}

impl Relay {
    /// To the host and port of `url`, which is one of the test's own servers.
    pub fn to(url: &str) -> Self {
        let server = Self::authority(url).to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay = Self {
            address: listener.local_addr().unwrap().to_string(),
            behaviour: Arc::new(Mutex::new(Behaviour::Pass)),
        };
        let behaviour = Arc::clone(&relay.behaviour);
        std::thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let server = TcpStream::connect(&server).unwrap();
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (from, to, behaviour) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), Arc::clone(&behaviour));
                    std::thread::spawn(move || pump(from, to, &behaviour));
                }
            }
        });
        relay
    }

    fn authority(url: &str) -> &str {
        let start = url.find("127.0.0.1:").unwrap();
        url[start..].split('/').next().unwrap()
    }

    /// `url`, through the relay.
    pub fn instead_of(&self, url: &str) -> String {
        url.replace(Self::authority(url), &self.address)
    }

    pub fn set(&self, behaviour: Behaviour) {
        *self.behaviour.lock().unwrap() = behaviour;
    }
}

fn pump(mut from: TcpStream, mut to: TcpStream, behaviour: &Mutex<Behaviour>) -> std::io::Result<()> {
    to.set_nodelay(true)?;
    let mut buffer = [0; 16 << 10];
    while let length @ 1.. = from.read(&mut buffer)? {
        let behaviour = *behaviour.lock().unwrap();
        match behaviour {
            Behaviour::Pass => {}
            Behaviour::Silent => return std::io::copy(&mut from, &mut std::io::sink()).map(drop),
            Behaviour::Slow(rate) => std::thread::sleep(Duration::from_secs_f64(length as f64 / rate as f64)),
            Behaviour::Refuse(..) if buffer.starts_with(b"HTTP/") => {}
            Behaviour::Refuse(status, code) => {
                let body = if buffer.starts_with(b"HEAD") {
                    String::new()
                } else {
                    format!("<Error><Code>{code}</Code></Error>")
                };
                write!(
                    from,
                    "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )?;
                return std::io::copy(&mut from, &mut std::io::sink()).map(drop);
            }
        }
        to.write_all(&buffer[..length])?;
    }
    to.shutdown(Shutdown::Write)
}
