//! The real pip, with no way to an index.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;

use crate::support::cli::{Hil, hil};

/// With none of this machine's settings for pip.
fn install(cache: &Path) -> Hil {
    let mut install = hil("cache install");
    install.command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    install
        .env("HOME", std::env::home_dir().unwrap())
        .env("PIP_CONFIG_FILE", "/dev/null")
        .env("HAMMING_HIL_CACHE", cache)
}

/// The address of a server that answers 403 to everything.
fn refusing_server() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            BufReader::new(&client).lines().map_while(Result::ok).find(String::is_empty);
            let _ = client.write_all(
                b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\nConnection: close\r\n\r\n",
            );
        }
    });
    address
}

#[test]
fn a_refusal_is_named_and_pip_user_does_no_harm() {
    let (cache, server) = (tempfile::tempdir().unwrap(), refusing_server());
    for scheme in ["https", "http"] {
        install(cache.path())
            .env("PIP_INDEX_URL", format!("{scheme}://{server}/simple"))
            .env(&format!("{scheme}_proxy"), format!("http://{server}"))
            .env("PIP_RETRIES", "0")
            .exits(3)
            .says("HTTPS_PROXY")
            .says("403");
    }
    let with_no_wheels = install(cache.path()).env("PIP_NO_INDEX", "1").env("PIP_USER", "true");
    with_no_wheels.exits(3).says("a wheel of each package").says("No matching distribution");
}
