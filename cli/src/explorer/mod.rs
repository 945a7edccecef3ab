//! The explorer: one page that holds every stage of a program, and needs nothing else.
//!
//! The page's markup, style and script are the files in `cli/explorer`. This module gathers what
//! they show as JSON, whose shape `data.js` describes.

mod data;
mod run;
mod steps;

use fourc::{Analysis, OptLevel};

const TEMPLATE: &str = include_str!("../../explorer/page.html");
const STYLE: &str = include_str!("../../explorer/style.css");

/// Each module comes after those that it imports.
const MODULES: [&str; 10] = [
    include_str!("../../explorer/data.js"),
    include_str!("../../explorer/dom.js"),
    include_str!("../../explorer/source.js"),
    include_str!("../../explorer/listing.js"),
    include_str!("../../explorer/tree.js"),
    include_str!("../../explorer/layout.js"),
    include_str!("../../explorer/graph.js"),
    include_str!("../../explorer/stages.js"),
    include_str!("../../explorer/link.js"),
    include_str!("../../explorer/main.js"),
];

pub(crate) struct Settings {
    pub(crate) level: OptLevel,
    pub(crate) fuel: u64,
    pub(crate) input: Vec<u8>,
}

pub(crate) fn page(analysis: &Analysis, settings: Settings) -> fourc::Result<String> {
    // With no `<` in it, nothing in the data can end its element or open a comment.
    let data = data::gather(analysis, settings)?.to_string().replace('<', "\\u003c");
    // A checkout with CRLF line ends must give the same page.
    let page = TEMPLATE.replacen("/* style */", STYLE, 1).replace("\r\n", "\n");
    let page = page.replacen("/* script */", &script(), 1);
    // The data goes in last, so that it is never searched for a placeholder.
    Ok(page.replacen("/* data */", &data, 1))
}

/// The modules as one, since a script inside a page cannot import another.
fn script() -> String {
    let mut script = String::new();
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        if !line.starts_with("import ") {
            script += line.strip_prefix("export ").unwrap_or(line);
            script.push('\n');
        }
    }
    script
}
