//! Fills the slots of `page/page.html`.

use crate::data::Data;
use crate::{MAX_EDGES, Page, grouped};

macro_rules! sources {
    ($($name:literal),* $(,)?) => { &[$(include_str!(concat!("../page/", $name))),*] };
}

const TEMPLATE: &str = include_str!("../page/page.html");
const STYLES: &[&str] = sources!["page.css", "network.css", "figures.css"];
/// Each module comes after those that it imports.
const MODULES: &[&str] = sources![
    "dom.js",
    "data.js",
    "format.js",
    "view.js",
    "filters.js",
    "search.js",
    "camera.js",
    "gestures.js",
    "labels.js",
    "painting.js",
    "network.js",
    "details.js",
    "ranking.js",
    "table.js",
    "histogram.js",
    "checks.js",
    "main.js",
];

impl Page<'_> {
    /// The whole page. The same content always gives the same bytes.
    pub fn to_html(&self) -> String {
        let data = Data::new(self);
        let mut pieces = TEMPLATE.split("{{");
        let mut html = String::from_iter(pieces.next());
        for (slot, rest) in pieces.filter_map(|piece| piece.split_once("}}")) {
            html += &self.fill(slot, &data);
            html += rest;
        }
        html
    }

    fn fill(&self, slot: &str, data: &Data<'_>) -> String {
        let text = &self.text;
        match slot {
            "title" => escaped(&text.title),
            "findings" => text
                .findings
                .iter()
                .map(|(heading, paragraphs)| {
                    format!("<div>{}{}</div>", element("h2", heading), elements("p", paragraphs))
                })
                .collect(),
            "warnings" if text.warnings.is_empty() => String::new(),
            "warnings" => {
                format!(
                    r#"<div id="warnings" class="notice"><h2>Warnings</h2><ul>{}</ul></div>"#,
                    elements("li", &text.warnings)
                )
            }
            "limit" if data.edge_count <= MAX_EDGES => String::new(),
            "limit" => format!(
                r#"<p id="limit" class="notice">The picture and the table show only the {} strongest of {} edges.</p>"#,
                grouped(MAX_EDGES),
                grouped(data.edge_count)
            ),
            "ranking" => escaped(&text.ranking),
            "checks" => escaped(&text.checks),
            "facts" => {
                text.facts.iter().map(|(term, value)| element("dt", term) + &element("dd", value)).collect()
            }
            // Inside a script only `<` can end the element, and JSON has it only inside strings.
            "data" => serde_json::to_string(data).expect("all keys are strings").replace('<', "\\u003c"),
            "styles" => STYLES.concat(),
            "script" => MODULES.iter().flat_map(|module| without_imports(module)).collect(),
            _ => unreachable!("the template has no slot `{slot}`"),
        }
    }
}

/// The lines of a module for a script that holds all modules. Each `import` must be on one line.
fn without_imports(module: &str) -> impl Iterator<Item = &str> {
    module.split_inclusive('\n').filter(|line| !line.starts_with("import "))
}

fn elements(tag: &str, texts: &[String]) -> String {
    texts.iter().map(|text| element(tag, text)).collect()
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(text))
}

/// `text` as the content of an element.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
