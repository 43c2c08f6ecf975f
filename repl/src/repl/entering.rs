//! Running the items and proof steps that are typed.

use super::document::{Done, INPUT, Passage};
use super::session::{Session, State};
use crate::assist::words::{has_word, is_blank, is_keyword, name_in};
use crate::terminal::{printer, say};
use peri_syntax::lexer::first_word;
use peri_syntax::{ErrorKind, Span};
use peri_theories::loader::Source;
use peri_theories::source::{Item, items};
use peri_theories::{Context, Error, Mistake, OpenProof, Report, Status, Stepped};

/// The text stops short, and further lines may complete it.
struct Incomplete(usize);

impl Session<'_> {
    /// Runs the items and steps of `text`. If `may_continue` and the last one stops short, it is left
    /// out, and its offset is returned.
    pub fn enter(&mut self, text: &str, first_line: usize, may_continue: bool) -> Option<usize> {
        let (source, all) = (Source::new(INPUT.to_owned(), text.to_owned()).starting_at(first_line), items(text));
        for (index, item) in all.iter().enumerate() {
            if let Err(Incomplete(start)) = self.run_span(&source, item, may_continue && index + 1 == all.len()) {
                return Some(start);
            }
        }
        // A comment waits for the item that it documents.
        (may_continue && all.is_empty() && self.state.proof.is_none()).then_some(0)
    }

    /// An item with the steps that follow it, or steps alone.
    fn run_span(&mut self, source: &Source, item: &Item, may_continue: bool) -> Result<(), Incomplete> {
        let mut range = item.span;
        if is_keyword(&item.keyword) {
            range.start = self.item(source, item, may_continue)?;
        }
        while !is_blank(&source.text[range.start..range.end]) {
            range.start = self.step(source, range, may_continue)?;
        }
        Ok(())
    }

    /// Gives the offset at which any steps begin.
    fn item(&mut self, source: &Source, item: &Item, may_continue: bool) -> Result<usize, Incomplete> {
        let (text, options) = (&source.text, self.loader.options().clone());
        let (start, body) = (start_with_comment(text, item), &text[item.span.start..item.span.end]);
        self.latest = Some((self.earlier.len(), text[start..item.span.end].to_owned()));
        if item.is_header() {
            if may_continue && (body.ends_with(',') || body == item.keyword) {
                return Err(Incomplete(start));
            }
            self.header(&Source::new(source.label.clone(), body.to_owned()).starting_at(source.line(item.span.start)));
            return Ok(item.span.end);
        }
        let (next, reports) = self.run(&self.state.context, text, &Item { line: 0, ..item.clone() });
        if let Some(error) = reports.last().and_then(|report| report.error.as_ref()) {
            let is_namesake = |done: &Done| done.passage.name() == name_in(body);
            if let Some(position) = self.state.document.done.iter().rposition(is_namesake)
                && self.is_interactive
                && matches!(*error.mistake, Mistake::Duplicate(_))
            {
                return self.replace(position, source, item, may_continue);
            }
            let lacks_proof = matches!(*error.mistake, Mistake::Syntax(ErrorKind::Expected { .. }));
            let opened = lacks_proof.then(|| self.state.context.open_proof(text, item, &options)).flatten();
            let has_steps = |(_, end): &(OpenProof, usize)| {
                !["by", "calc", "sorry"].contains(&first_word(&text[*end..item.span.end]))
            };
            if let Some((proof, end)) = opened.filter(has_steps) {
                let state =
                    State { proof: Some((text[start..item.span.start].to_owned(), proof)), ..self.without_proof() };
                self.advance(state);
                self.show_goals();
                return Ok(end);
            } else if may_continue && may_be_mended(error, body) {
                return Err(Incomplete(start));
            }
        }
        reports.iter().for_each(|report| self.report(source, report));
        if let Some(passage) = Passage::typed(&text[start..item.span.end]).filter(|_| is_kept(&reports)) {
            let state = self.without_proof();
            self.accept(state, next, passage, &reports);
        }
        Ok(item.span.end)
    }

    /// Runs `item` in place of the one at `position`. Those after that wait, as in an opened file.
    fn replace(
        &mut self,
        position: usize,
        source: &Source,
        item: &Item,
        may_continue: bool,
    ) -> Result<usize, Incomplete> {
        let (old, count) = (self.state.clone(), self.earlier.len());
        for done in self.state.document.done.split_off(position).into_iter().rev() {
            self.state.document.ahead.push(done.passage);
            self.state.context = done.before;
        }
        let outcome = self.item(source, item, may_continue);
        match self.earlier.get_mut(count) {
            Some(before) => *before = old,
            None => self.state = old,
        }
        outcome
    }

    /// Adds an item that has been run. It replaces its namesakes that wait, in the file or aside.
    fn accept(&mut self, mut state: State, context: Context, mut passage: Passage, reports: &[Report]) {
        let name = passage.name().to_owned();
        state.aside.retain(|script| Passage::typed(script).is_none_or(|it| it.name() != name));
        let replaced = state.document.ahead.pop_if(|next| next.name() == name && !name.is_empty());
        if let Some(old) = replaced.as_ref().filter(|_| passage.lead().trim().is_empty()) {
            passage = Passage::typed(&format!("{}{}", old.lead(), passage.body())).unwrap_or(passage);
        }
        if let Some(constant) = context
            .signature()
            .constant(name.as_str().into())
            .filter(|_| self.is_interactive && reports.iter().all(Report::is_remark))
            && ["def", "recursive", "inductive", "process"].contains(&passage.item.keyword.as_str())
        {
            say(&format!("{name} : {}", printer(context.signature()).ty(context.signature().visible_type(constant))));
        }
        let held = reports.iter().all(|report| report.status.holds());
        state.document.done.push(Done { passage, before: state.context.clone(), held });
        self.advance(State { context, ..state });
        if replaced.is_some() {
            if self.is_interactive {
                say(&format!("This replaces the earlier {name}."));
            }
            self.run_ahead();
        }
    }

    /// Gives the offset of the end of the step, or of the line on which it went wrong.
    fn step(&mut self, source: &Source, range: Span, may_continue: bool) -> Result<usize, Incomplete> {
        let (text, options) = (&source.text[range.start..range.end], self.loader.options().clone());
        let Some((comment, proof)) = self.state.proof.clone() else {
            self.stray(source, range);
            return Ok(range.end);
        };
        let (before, outcome) = (self.earlier.len(), proof.step(&source.text, range, &options));
        let end = match &outcome {
            Ok((_, end)) => *end,
            Err(error) if may_continue && may_be_mended(error, text) => return Err(Incomplete(range.start)),
            // What was pasted after a step that failed is unlikely to fit.
            Err(_) if may_continue => range.end,
            Err(error) => {
                source.line_around(error.span.end.max(range.end - text.trim_start().len())).end.min(range.end)
            }
        };
        self.latest = Some((before, source.text[range.start..end].to_owned()));
        match outcome {
            Ok((Stepped::Open(next), _)) => {
                self.advance(State { proof: Some((comment, *next)), ..self.state.clone() });
                if source.text[range.start..end].trim() != "proof" || proof.has_steps() {
                    self.show_goals();
                }
            }
            Ok((Stepped::Finished(item), _)) => self.finish(&(comment + &item)),
            Err(error) => self.report_error(source, error, Span { end, ..range }),
        }
        Ok(end)
    }

    /// Checks the text of a finished proof as `peri check` will.
    fn finish(&mut self, text: &str) {
        let Some(passage) = Passage::typed(text) else { return };
        let (next, reports) = self.run_passage(&self.state.context, &passage, self.state.document.ahead.iter());
        reports.iter().for_each(|report| self.report(&passage.source, report));
        if is_kept(&reports) {
            self.accept(State { proof: None, ..self.state.clone() }, next, passage, &reports);
        }
    }
}

/// Whether more lines might mend the error: a chain or a list of equations has no closing word.
fn may_be_mended(error: &Error, text: &str) -> bool {
    match &*error.mistake {
        // What is declared may use something that an `and` has yet to bring.
        Mistake::Syntax(ErrorKind::Unknown { what: "name", .. })
            if ["process", "inductive", "recursive"].contains(&first_word(text)) =>
        {
            true
        }
        Mistake::Syntax(ErrorKind::Unknown { what: "type", .. }) if first_word(text) == "datatype" => true,
        Mistake::Syntax(_) => error.stops_short(),
        Mistake::Duplicate(_) | Mistake::Warning(_) => false,
        _ if error.is_fatal() => false,
        _ => first_word(text) == "recursive" || (has_word(text, "calc") && !has_word(text, "qed")),
    }
}

/// What failed is forgotten, so that it can be typed again.
fn is_kept(reports: &[Report]) -> bool {
    reports
        .iter()
        .all(|report| report.status.holds() || (report.status == Status::Unfinished && report.error.is_none()))
}

/// The offset of the item's first line, or of its doc comment.
fn start_with_comment(text: &str, item: &Item) -> usize {
    let lines = text[..item.span.start].rmatch_indices('\n');
    lines.map(|(at, _)| at + 1).nth(item.doc.lines().count()).unwrap_or(0)
}
