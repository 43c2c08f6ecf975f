//! The parts that all pages share. Whatever a user wrote goes through [`escape`].

use peri_syntax::characters::reorders;

/// Opens a fold for what only the tactics need.
pub const MACHINERY: &str = "<details class=\"machinery\"><summary>machinery</summary>\n";

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\r' => {}
            '\n' | '\t' => escaped.push(c),
            _ => escaped.push(if c.is_control() || reorders(c) { '\u{fffd}' } else { c }),
        }
    }
    escaped
}

/// The text of a comment line.
pub fn comment(line: &str) -> Option<&str> {
    line.trim().strip_prefix("--").map(|text| text.strip_prefix(' ').unwrap_or(text))
}

/// Comment lines as paragraphs. Indented lines and lists keep their layout, and `code` renders what
/// stands between backquotes.
pub fn prose(lines: &[&str], code: impl Fn(&str) -> String) -> String {
    let is_laid_out = |line: &str| line.starts_with([' ', '\t']) || line.starts_with("- ");
    let paragraphs = lines.split(|line| line.trim_matches(['-', ' ']).is_empty());
    let blocks = paragraphs.flat_map(|lines| lines.chunk_by(|a, b| is_laid_out(a) == is_laid_out(b)));
    let block = |lines: &[&str]| {
        let class = if is_laid_out(lines[0]) { " class=\"laid-out\"" } else { "" };
        format!("<p{class}>{}</p>\n", inline(&lines.join("\n"), &code))
    };
    blocks.map(block).collect()
}

pub fn inline(mut text: &str, code: impl Fn(&str) -> String) -> String {
    let mut shown = String::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((quoted, after)) = rest.split_once('`')
    {
        shown += &format!("{}<code>{}</code>", escape(before), code(quoted));
        text = after;
    }
    shown + &escape(text)
}

/// A whole page. `title` is text, and `body` is HTML.
pub fn document(title: &str, body: &str) -> String {
    let title = escape(title);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · Peri</title>
<link rel="stylesheet" href="peri.css">
<script defer src="names.js"></script>
<script defer src="peri.js"></script>
</head>
<body>
<header>
<a href="index.html">Theories</a>
<a href="index.html#imports">Import graph</a>
<input id="search" type="search" placeholder="Search names and comments (press /)" aria-label="Search" autocomplete="off">
</header>
<section id="results" aria-live="polite" hidden></section>
<main>
{body}</main>
</body>
</html>
"#
    )
}
