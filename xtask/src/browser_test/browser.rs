//! Just enough of WebDriver to drive a headless Chromium through a chromedriver of our own.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use base64::Engine;
use serde_json::{Value, json};

pub(super) const LEFT: &str = "\u{e012}";
pub(super) const RIGHT: &str = "\u{e014}";
pub(super) const DOWN: &str = "\u{e015}";

pub(super) struct Browser {
    driver: Child,
    http: ureq::Agent,
    /// What each command's address starts with.
    base: String,
}

impl Browser {
    pub(super) fn start() -> Result<Browser> {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context(
                "cannot start chromedriver; on Debian, install chromium and chromium-driver",
            )?;
        let mut lines =
            BufReader::new(driver.stdout.take().context("chromedriver has no output")?).lines();
        let http =
            ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
        let mut browser = Browser { driver, http, base: String::new() };
        let port = lines.find_map(|line| {
            let line = line.ok()?;
            let (_, port) = line.split_once("successfully on port ")?;
            Some(port.trim_end_matches('.').to_owned())
        });
        browser.base =
            format!("http://127.0.0.1:{}/session", port.context("chromedriver did not start")?);

        let mut flags = vec![
            "--headless",
            "--disable-dev-shm-usage",
            "--window-size=1440,940",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ];
        // Chromium's sandbox does not start as root, which is who runs things in a container.
        if crate::is_root()? {
            flags.push("--no-sandbox");
        }
        let wanted = json!({
            "goog:chromeOptions": { "args": flags },
            "goog:loggingPrefs": { "browser": "ALL", "performance": "ALL" },
        });
        let started = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }))?;
        browser.base +=
            &format!("/{}", started["sessionId"].as_str().context("Chromium did not start")?);
        Ok(browser)
    }

    fn post(&self, command: &str, body: Value) -> Result<Value> {
        let request =
            self.http.post(format!("{}{command}", self.base)).content_type("application/json");
        let mut response = request.send(body.to_string())?;
        let mut answer: Value =
            serde_json::from_reader(BufReader::new(response.body_mut().as_reader()))?;
        ensure!(response.status().is_success(), "{command}: {}", answer["value"]["message"]);
        Ok(answer["value"].take())
    }

    pub(super) fn open(&self, page: &Path) -> Result<()> {
        self.requests()?;
        self.post("/url", json!({ "url": format!("file://{}", page.display()) })).map(drop)
    }

    pub(super) fn evaluate(&self, script: &str, arguments: Value) -> Result<Value> {
        self.post("/execute/sync", json!({ "script": script, "args": arguments }))
    }

    /// The text of each element that matches a selector.
    pub(super) fn texts(&self, selector: &str) -> Result<Vec<String>> {
        let script =
            "return [...document.querySelectorAll(arguments[0])].map((it) => it.textContent)";
        Ok(serde_json::from_value(self.evaluate(script, json!([selector]))?)?)
    }

    /// The first element that matches a selector and has `text` in it, scrolled into view.
    fn find(&self, selector: &str, text: &str) -> Result<Value> {
        let script = "const found = [...document.querySelectorAll(arguments[0])].find((it) => it.textContent.includes(arguments[1]));
            found?.scrollIntoView({ block: 'nearest' });
            return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(found))))";
        let element = self.evaluate(script, json!([selector, text]))?;
        ensure!(!element.is_null(), "there is no `{selector}` with `{text}`");
        Ok(element)
    }

    fn use_mouse(&self, element: Value, buttons: &[&str]) -> Result<()> {
        let mut actions = vec![
            json!({ "type": "pointerMove", "origin": element, "x": 0, "y": 0, "duration": 0 }),
        ];
        actions.extend(buttons.iter().map(|action| json!({ "type": action, "button": 0 })));
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "pointer", "id": "mouse", "actions": actions }] }),
        )
        .map(drop)
    }

    pub(super) fn point_at(&self, selector: &str, text: &str) -> Result<()> {
        self.use_mouse(self.find(selector, text)?, &[])
    }

    pub(super) fn click(&self, selector: &str, text: &str) -> Result<()> {
        self.use_mouse(self.find(selector, text)?, &["pointerDown", "pointerUp"])
    }

    /// Gives an element the focus, and presses a key.
    pub(super) fn press(&self, selector: &str, key: &str) -> Result<()> {
        self.evaluate("document.querySelector(arguments[0]).focus()", json!([selector]))?;
        let actions = ["keyDown", "keyUp"].map(|action| json!({ "type": action, "value": key }));
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "key", "id": "keys", "actions": actions }] }),
        )
        .map(drop)
    }

    pub(super) fn screenshot(&self, path: &Path) -> Result<()> {
        let shot = self
            .post("/goog/cdp/execute", json!({ "cmd": "Page.captureScreenshot", "params": {} }))?;
        let png = base64::prelude::BASE64_STANDARD
            .decode(shot["data"].as_str().context("no picture came")?)?;
        Ok(std::fs::write(path, png)?)
    }

    /// The messages of one of the browser's logs since it was last read.
    pub(super) fn log(&self, kind: &str) -> Result<Vec<String>> {
        let entries: Vec<Value> =
            serde_json::from_value(self.post("/se/log", json!({ "type": kind }))?)?;
        Ok(entries.iter().filter_map(|entry| Some(entry["message"].as_str()?.to_owned())).collect())
    }

    /// The addresses that were asked for since the page was opened, itself included.
    pub(super) fn requests(&self) -> Result<Vec<String>> {
        let mut addresses = Vec::new();
        for entry in self.log("performance")? {
            let entry: Value = serde_json::from_str(&entry)?;
            let event = &entry["message"];
            if event["method"] == "Network.requestWillBeSent"
                && let Some(address) = event["params"]["request"]["url"].as_str()
                && !address.starts_with("data:")
            {
                addresses.push(address.to_owned());
            }
        }
        Ok(addresses)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        _ = self.http.delete(&self.base).call();
        _ = self.driver.kill();
        _ = self.driver.wait();
    }
}
