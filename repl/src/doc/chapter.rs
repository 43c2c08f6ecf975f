//! A theory as the pages see it.

use super::html;
use crate::assist::declarations::Declared;
use peri_theories::Status;
use peri_theories::loader::Node;

/// One theory, with what the other pages need to know about it.
pub struct Chapter<'a> {
    pub node: Node<'a>,
    pub file: String,
    /// What the pages call its source.
    pub place: String,
    pub declared: Vec<Declared>,
    /// The offset and the status of each item that does not hold.
    pub faults: Vec<(usize, Status)>,
    /// The offset of each that holds only if the search is trusted.
    pub trusting: Vec<usize>,
    /// The offset of each item that has a counterexample, and that as HTML.
    pub counterexamples: Vec<(usize, String)>,
}

impl Chapter<'_> {
    pub fn name(&self) -> &'static str {
        self.node.theory.name.as_str()
    }

    pub fn link(&self) -> String {
        format!("<a href=\"{}\">{}</a>", self.file, html::escape(self.name()))
    }

    /// Whether the item at this line declares machinery and nothing else.
    pub fn is_internal_at(&self, line: usize) -> bool {
        let own = &self.declared
            [self.declared.partition_point(|it| it.line < line)..self.declared.partition_point(|it| it.line <= line)];
        !own.is_empty() && own.iter().all(|it| it.is_internal)
    }

    pub fn is_internal(&self) -> bool {
        !self.declared.is_empty() && self.declared.iter().all(|it| it.is_internal)
    }

    /// The comment lines that the file opens with.
    pub fn introduction(&self) -> Vec<&str> {
        self.node.source.text.trim_start().lines().map_while(html::comment).collect()
    }
}
