//! `import` in the REPL.

use super::document::Done;
use super::interrupts;
use super::session::{Session, State};
use crate::diagnostic;
use crate::terminal::Stream;
use peri_kernel::Name;
use peri_syntax::Span;
use peri_theories::Mistake;
use peri_theories::loader::{Outline, Source, TheoryId};

impl Session<'_> {
    /// A `theory` or an `import` item.
    pub fn header(&mut self, source: &Source) {
        let Outline { imports, errors, body, .. } = Outline::of(source);
        errors.into_iter().for_each(|error| self.report_error(source, error, Span::default()));
        for (name, span) in imports {
            match self.loader.add_import(name, Some(&self.folder)) {
                Ok(id) if self.state.imports.contains(&(name, id)) => {}
                Ok(id) => self.import(name, id),
                Err(error) => self.report_error(source, Mistake::Import(error).at(span), span),
            }
        }
        body.iter().for_each(|item| self.stray(source, item.span));
    }

    /// As in a file, an import takes effect from the top, so the items so far are run again.
    fn import(&mut self, name: Name, id: TheoryId) {
        self.load();
        let mut imports = self.state.imports.clone();
        let is_new = imports.extract_if(.., |(old, _)| *old == name).count() == 0;
        imports.push((name, id));
        let mut context =
            self.loader.context(self.state.context.name(), &Vec::from_iter(imports.iter().map(|it| it.1)));
        let mut done = self.state.document.done.clone();
        for (index, Done { passage, before, held }) in done.iter_mut().enumerate() {
            let document = &self.state.document;
            let later = document.done[index + 1..].iter().map(|it| &it.passage).chain(&document.ahead);
            let (next, reports) = self.run_passage(&context, passage, later);
            if let Some(report) = reports.iter().find(|report| *held && !report.status.holds()) {
                self.report(&passage.source, report);
                return self.refuse(format!("`{name}` is not imported, since this earlier item would then fail"));
            }
            *before = std::mem::replace(&mut context, next);
        }
        let mut state = State { context, imports, ..self.without_proof() };
        state.document.done = done;
        state.document.added.extend(is_new.then_some(name));
        self.advance(state);
    }

    pub fn load(&mut self) {
        interrupts::ignored_during(|| {
            self.loader.load(|finding| {
                self.holds &= finding.report.status.holds();
                diagnostic::print_if_wrong(Stream::Out, finding);
            });
        });
    }
}
