//! A read-only web server on hyper: one request a connection, with limits on its size and its time.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper::header::{self, HeaderName, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};

const MAX_CONNECTIONS: usize = 256;
const MAX_REQUEST_BYTES: usize = 32 * 1024;
const CONNECTION_LIFE: Duration = Duration::from_secs(10);
const COMMON_HEADERS: [(HeaderName, &str); 4] = [
    (header::ALLOW, "GET, HEAD"),
    (header::CACHE_CONTROL, "no-store"),
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; form-action 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

pub(super) type Response = hyper::Response<String>;

pub(super) fn ok(media_type: &str, body: impl Into<String>) -> Response {
    let mut response = hyper::Response::builder()
        .header(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"));
    for (name, value) in COMMON_HEADERS {
        response = response.header(name, value);
    }
    response.body(body.into()).expect("the headers are sound")
}

/// A file that a browser saves, under the name in its address.
pub(super) fn download(media_type: &str, body: String) -> Response {
    let mut response = ok(media_type, body);
    let attachment = HeaderValue::from_static("attachment");
    response
        .headers_mut()
        .insert(header::CONTENT_DISPOSITION, attachment);
    response
}

pub(super) fn error(status: StatusCode, reason: &str) -> Response {
    let mut response = ok("text/plain", format!("{reason}\n"));
    *response.status_mut() = status;
    response
}

pub(super) struct Server<F> {
    /// The names that the Host header may give besides this machine's loopback; `None` allows
    /// all. Without the check, any site could read a loopback server by pointing a name at it.
    pub(super) hosts: Option<Vec<String>>,
    /// Answers a path.
    pub(super) route: F,
}

impl<F: Fn(&str) -> Response + Send + Sync + 'static> Server<F> {
    /// Answers connections on one new thread, until the process ends.
    pub(super) fn start(self, listener: std::net::TcpListener) -> io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        listener.set_nonblocking(true)?;
        let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
        let serve = move || runtime.block_on(Arc::new(self).accept(listener));
        std::thread::Builder::new().spawn(serve).map(drop)
    }

    async fn accept(self: Arc<Self>, listener: TcpListener) {
        loop {
            let has_room = Arc::strong_count(&self) <= MAX_CONNECTIONS;
            if has_room && let Ok((socket, _)) = listener.accept().await {
                tokio::spawn(Arc::clone(&self).converse(socket));
            } else {
                // Connections that end will make room, and free file descriptors.
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        }
    }

    async fn converse(self: Arc<Self>, socket: TcpStream) {
        let service = hyper::service::service_fn(|request| {
            std::future::ready(Ok::<_, Infallible>(self.respond(&request)))
        });
        let connection = http1::Builder::new()
            .keep_alive(false)
            .half_close(true)
            .max_buf_size(MAX_REQUEST_BYTES)
            .serve_connection(TokioIo::new(socket), service);
        // A client that fails or is too slow is no concern of the monitor's.
        tokio::time::timeout(CONNECTION_LIFE, connection).await.ok();
    }

    fn respond<B>(&self, request: &Request<B>) -> Response {
        let hosts = request.headers().get_all(header::HOST);
        if !hosts.iter().all(|host| self.allows(host)) {
            let advice = "Use localhost, or start the monitor with --allow-host and this name.";
            error(StatusCode::FORBIDDEN, advice)
        } else if ![Method::GET, Method::HEAD].contains(request.method()) {
            error(StatusCode::METHOD_NOT_ALLOWED, "The monitor is read-only.")
        } else {
            (self.route)(request.uri().path())
        }
    }

    fn allows(&self, host: &HeaderValue) -> bool {
        let name = host_name(host.to_str().unwrap_or_default());
        let is_named = |other: &str| host_name(other).eq_ignore_ascii_case(name);
        self.hosts.as_ref().is_none_or(|allowed| {
            name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
                || is_named("localhost")
                || allowed.iter().any(|other| is_named(other))
        })
    }
}

/// A host without its port, which a tunnel changes, and without an IPv6 address's brackets.
fn host_name(host: &str) -> &str {
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok());
    name.map_or(host, |(name, _)| name).trim_matches(['[', ']'])
}
