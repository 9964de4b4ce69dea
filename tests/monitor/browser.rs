//! Headless Chromium, driven through ChromeDriver.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{Monitor, Server, wait_until};

pub struct Browser {
    driver: Server,
    session: String,
    _profile: TempDir,
}

impl Browser {
    pub fn open(monitor: &Monitor) -> Self {
        let profile = tempfile::tempdir().unwrap();
        // Chromium's sandbox does not start as root, in a chroot or in most containers. The only
        // page that it loads here is ours.
        let switches = format!(
            "--headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-background-networking \
             --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,900 \
             --user-data-dir={}",
            profile.path().display()
        );
        let mut command = Command::new("chromedriver");
        command.arg("--port=0");
        let driver = Server::start(command, "started successfully on port ");
        let mut browser = Self {
            driver,
            session: String::new(),
            _profile: profile,
        };
        let options = json!({
            "goog:chromeOptions": { "args": switches.split(' ').collect::<Vec<_>>() },
            "goog:loggingPrefs": { "browser": "WARNING" },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": options } }));
        browser.session = format!("/{}", session["sessionId"].as_str().unwrap());
        browser.post(
            "/url",
            json!({ "url": format!("http://{}/", monitor.0.address) }),
        );
        browser
    }

    fn request(&self, method: &str, path: &str, body: &str) -> std::io::Result<(String, String)> {
        let (session, length) = (&self.session, body.len());
        self.driver.exchange(&format!(
            "{method} /session{session}{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n{body}"
        ))
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let (head, body) = self.request("POST", path, &body.to_string()).unwrap();
        assert!(head.contains(" 200 "), "{body}");
        serde_json::from_str::<Value>(&body).unwrap()["value"].take()
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.post(
            "/execute/sync",
            json!({ "script": format!("return {expression}"), "args": [] }),
        )
    }

    /// The text of the element, if it is there and can be seen.
    pub fn text(&self, selector: &str) -> String {
        let node = format!("document.querySelector({selector:?})");
        let text = self.evaluate(&format!(
            "{node}?.checkVisibility() ? {node}.textContent : ''"
        ));
        text.as_str().unwrap().to_owned()
    }

    pub fn count(&self, selector: &str) -> u64 {
        self.evaluate(&format!("document.querySelectorAll({selector:?}).length"))
            .as_u64()
            .unwrap()
    }

    #[track_caller]
    pub fn wait_for(&self, selector: &str, text: &str) {
        wait_until(&format!("{selector} shows {text}"), || {
            self.text(selector).contains(text)
        });
    }

    /// WebDriver's reference to an element, an object of one entry.
    fn find(&self, selector: &str) -> Value {
        self.post(
            "/element",
            json!({ "using": "css selector", "value": selector }),
        )
    }

    pub fn click(&self, selector: &str) {
        let found = self.find(selector);
        let id = found.as_object().unwrap().values().next().unwrap();
        self.post(
            &format!("/element/{}/click", id.as_str().unwrap()),
            json!({}),
        );
    }

    /// Moves the mouse over a plot, to this many pixels from its right edge.
    pub fn point_at(&self, selector: &str, from_right: i64) {
        let node = format!("document.querySelector({selector:?})");
        let width = self.evaluate(&format!("{node}.scrollIntoView(), {node}.clientWidth"));
        let x = width.as_i64().unwrap() / 2 - from_right;
        let step = json!({ "type": "pointerMove", "origin": self.find(selector), "x": x, "y": 0 });
        let mouse = json!({ "type": "pointer", "id": "mouse", "actions": [step] });
        self.post("/actions", json!({ "actions": [mouse] }));
    }

    /// The summary's counts, as `1 stale, 2 live`.
    pub fn summary(&self) -> Value {
        self.evaluate("[...document.querySelectorAll('#summary a:not([hidden])')].map(a => a.text).join(', ')")
    }

    /// Shows the page as a screen of this width would.
    pub fn set_width(&self, pixels: u32) {
        let params =
            json!({ "width": pixels, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        self.post(
            "/goog/cdp/execute",
            json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": params }),
        );
    }

    /// Fails on any error in the console, and on any request to another origin.
    pub fn assert_clean(&self) {
        assert_eq!(
            self.post("/se/log", json!({ "type": "browser" })),
            json!([])
        );
        let origins = "[...new Set(performance.getEntriesByType('resource').map(e => new URL(e.name).origin))]";
        assert_eq!(self.evaluate(origins), self.evaluate("[location.origin]"));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.request("DELETE", "", "").ok();
    }
}
