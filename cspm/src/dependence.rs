//! What of a script's text the verdict on an assertion depends on. It must not know values.
//!
//! The text is cut at each unindented line. A piece that holds only definitions, assertions and `print`s counts
//! where one of its names is reached. Any other always counts, since `Events` has every channel.

use crate::program::Referent;
use crate::script::Script;
use crate::sources::{FileId, Span};
use crate::syntax::{Token, lexemes};
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The keywords that begin a declaration which others may depend on without naming it.
#[rustfmt::skip]
const GENERAL: &[&str] = &[
    "channel", "datatype", "include", "transparent", "external", "module", "exports", "endmodule", "instance", "Timed",
];

struct Piece {
    start: (FileId, u32),
    /// Of its tokens, so that comments and layout do not count.
    hasher: DefaultHasher,
    is_general: bool,
    uses: Vec<usize>,
}

pub struct Dependence<'a> {
    script: &'a Script,
    pieces: Vec<Piece>,
}

impl Script {
    pub fn dependence(&self) -> Dependence<'_> {
        let mut pieces = Vec::<Piece>::new();
        for (file, source) in (0..).map(FileId).zip(self.sources()) {
            let written = lexemes(file, &source.text).into_iter().filter(|it| it.token != Token::End);
            for (position, lexeme) in written.enumerate() {
                if position == 0 || lexeme.indent == Some(0) {
                    let start = (file, lexeme.span.start);
                    pieces.push(Piece { start, hasher: DefaultHasher::new(), is_general: false, uses: Vec::new() });
                }
                if let Some(piece) = pieces.last_mut() {
                    source.text[lexeme.span.range()].hash(&mut piece.hasher);
                    piece.is_general |= matches!(lexeme.token, Token::Fixed(word) if GENERAL.contains(&word));
                }
            }
        }
        let mut dependence = Dependence { script: self, pieces };
        dependence.link();
        dependence
    }
}

impl Dependence<'_> {
    fn piece_at(&self, span: Span) -> usize {
        self.pieces.partition_point(|piece| piece.start <= (span.file, span.start)).saturating_sub(1)
    }

    fn link(&mut self) {
        let (script, program) = (self.script, self.script.program());
        let defining = program.entries.iter().filter(|it| it.home.is_none()).map(|it| it.span);
        let asking = script.assertions().iter().map(|it| it.span).chain(script.prints().iter().map(|it| it.span));
        let openings = BTreeSet::from_iter(defining.chain(asking).map(|span| (span.file, span.start)));
        let goes_on = Vec::from_iter(self.pieces.iter().map(|piece| !openings.contains(&piece.start)));
        for index in (1..self.pieces.len()).filter(|index| goes_on[*index]) {
            self.pieces[index - 1].uses.push(index);
        }
        for (span, referent) in &program.referents {
            let Referent::Defined(defined) = referent else { continue };
            let (user, home) = (self.piece_at(*span), self.piece_at(program[*defined].span));
            self.pieces[user].uses.push(home);
            // It may be a further clause of the definition, or its annotation.
            if goes_on[user] && self.pieces[user].start == (span.file, span.start) {
                self.pieces[home].uses.push(user);
            }
        }
    }

    /// Changes whenever the verdict on the assertion or the `print` at this place may.
    pub fn basis(&self, span: Span) -> u64 {
        let is_due = |index: &usize| self.pieces[*index].is_general || *index == self.piece_at(span);
        let (mut waiting, mut reached) = (Vec::from_iter((0..self.pieces.len()).filter(is_due)), BTreeSet::new());
        while let Some(index) = waiting.pop() {
            if reached.insert(index) {
                waiting.extend(&self.pieces[index].uses);
            }
        }
        let mut hasher = DefaultHasher::new();
        self.script.source(span.file).text.get(span.range()).hash(&mut hasher);
        reached.iter().for_each(|index| self.pieces[*index].hasher.finish().hash(&mut hasher));
        // A second definition spoils a name from afar.
        let entries = self.script.program().entries.iter().filter(|it| it.fault.is_some());
        entries.filter(|it| reached.contains(&self.piece_at(it.span))).for_each(|it| it.name.hash(&mut hasher));
        self.script.program().lost_channels.is_some().hash(&mut hasher);
        hasher.finish()
    }
}
