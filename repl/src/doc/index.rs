//! The front page, and the data for the search.

use super::chapter::Chapter;
use super::graph;
use super::html::{MACHINERY, document, escape, inline};
use peri_theories::editing::Sort;
use serde_json::json;
use std::path::Path;

pub fn render(chapters: &[Chapter<'_>]) -> String {
    let mut folders: Vec<(String, Vec<&Chapter<'_>>)> = Vec::new();
    for chapter in chapters {
        let folder = Path::new(&chapter.place).parent().map_or(String::new(), |it| it.display().to_string());
        match folders.iter_mut().find(|(other, _)| *other == folder) {
            Some((_, members)) => members.push(chapter),
            None => folders.push((folder, vec![chapter])),
        }
    }
    // The user's folders first, and then each after those that it mostly builds on.
    folders.sort_by_key(|(_, members)| {
        let ancestors: usize = members.iter().map(|chapter| chapter.node.ancestors.len()).sum();
        (members[0].node.is_built_in, ancestors / members.len())
    });
    let mut body = "<h1>Theories</h1>\n".to_owned();
    for (folder, members) in folders {
        if !folder.is_empty() {
            body += &format!("<h2>{}</h2>\n", escape(&folder));
        }
        let (machinery, ordinary): (Vec<_>, Vec<_>) = members.into_iter().partition(|chapter| chapter.is_internal());
        let list = |chapters: Vec<_>| format!("<dl>\n{}</dl>\n", chapters.into_iter().map(row).collect::<String>());
        body += &list(ordinary);
        if !machinery.is_empty() {
            body += &format!("{MACHINERY}{}</details>\n", list(machinery));
        }
    }
    body += "<h2 id=\"imports\">Import graph</h2>\n";
    body += "<p>Each theory stands below those that it imports; point at it to see which. \
             An import that follows from others is left out.</p>\n";
    document("Theories", &(body + &graph::render(chapters)))
}

fn row(chapter: &Chapter<'_>) -> String {
    let faults = match chapter.faults.len() {
        0 => String::new(),
        count => format!("<b class=\"fault\">{count} not holding</b>"),
    };
    format!("<dt>{}</dt><dd>{faults}{}</dd>\n", chapter.link(), inline(&summary(chapter), escape))
}

/// The first sentence of the introduction.
fn summary(chapter: &Chapter<'_>) -> String {
    let text = chapter.introduction().split(|line| line.is_empty()).next().unwrap_or_default().join(" ");
    let mut ends = text.match_indices(". ").map(|(at, _)| at);
    ends.find(|at| text[..*at].matches('`').count() % 2 == 0).map_or(&*text, |at| &text[..=at]).to_owned()
}

/// A script rather than JSON, because a page that is opened as a file may not fetch another.
pub fn search_data(chapters: &[Chapter<'_>]) -> String {
    let mut rows = Vec::new();
    for chapter in chapters {
        rows.push(
            json!([chapter.name(), chapter.name(), chapter.file, "", summary(chapter), chapter.is_internal()])
                .to_string(),
        );
        for it in chapter.declared.iter().filter(|it| it.is_written || it.sort == Sort::Theorem && it.keyword != "def")
        {
            let address = format!("{}#L{}", chapter.file, it.line);
            rows.push(json!([it.name.as_str(), chapter.name(), address, it.text, it.doc, it.is_internal]).to_string());
        }
    }
    format!(
        "// Name, theory, address, text, comment, and whether it is machinery.\nconst NAMES = [\n{}\n];\n",
        rows.join(",\n")
    )
}
