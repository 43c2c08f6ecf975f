//! Channel sets, renamings, name sets and local variables, as they are written.

use super::{Doc, Printed, Writer, text};
use crate::notation::{CHANNEL_BRACKETS, RENAMING_BRACKETS, level};
use crate::terms::as_var;
use peri_kernel::{Kind, Term};
use pretty::RcDoc;

/// A member of a channel set: an event or a pair of events, whose last fields run over all values.
struct Entry {
    member: Term,
    fields: Vec<Term>,
}

impl Writer<'_> {
    pub(super) fn action_form(&mut self, term: &Term, name: &str, args: &[&Term]) -> Option<Printed> {
        match (name, args) {
            ("insert" | "insert_channel", [_, _]) => {
                let entries = self.entries(term).filter(|all| all.iter().any(|entry| !entry.fields.is_empty()))?;
                let items = self.renamings(&entries).or_else(|| self.channels(&entries))?;
                Some(self.in_brackets(CHANNEL_BRACKETS, items))
            }
            ("rename", [subject, relation]) => {
                let entries = self.entries(relation).filter(|entries| !entries.is_empty())?;
                let items = self.renamings(&entries)?;
                let subject = self.term(subject).at_least(level::ATOM);
                Some(Printed::atom(subject.doc.append(self.in_brackets(RENAMING_BRACKETS, items).doc)))
            }
            ("no_names", []) => Some(Printed::atom(self.symbol("∅"))),
            ("with_name", [_, _]) => {
                let (variables, end) = self.chain(term, "with_name");
                self.applied::<0>(end, "no_names")?;
                let variables = variables.iter().map(|variable| self.lens(variable).doc).collect();
                Some(self.enclosed("{", variables, "}"))
            }
            ("names_union", _) => {
                let signature = self.printer.signature;
                self.notation(signature.printed_as.get(&signature.original_constant("set_union")?)?, args)
            }
            ("lens_pair", [_, _]) => {
                let (mut variables, last) = self.chain(term, "lens_pair");
                variables.push(last);
                let variables = variables.iter().map(|variable| self.lens(variable).doc).collect();
                Some(self.enclosed("(", variables, ")"))
            }
            ("var_block", [function]) => self.block(name, function),
            ("outer_action", [action]) if self.blocks > 0 => Some(self.term(action)),
            _ => self.statement(term, name, args),
        }
    }

    /// `var x : T, y : U • P`, where each block is a call of the constant `name`.
    pub(super) fn block(&mut self, name: &str, function: &Term) -> Option<Printed> {
        let (mut variables, mut function) = (Vec::new(), function.clone());
        let body = loop {
            let (variable, body) = self.open(&function)?;
            let value = *self.printer.signature.type_arguments(variable.ty(), "lens")?.first()?;
            variables.push(self.printer.typed(text(as_var(&variable)?), value));
            match self.applied(&body, name) {
                Some([inner]) if matches!(inner.kind(), Kind::Abs(..)) => function = inner.clone(),
                _ => break body,
            }
        };
        self.blocks += 1;
        let printed = self.scope(text("var ").append(RcDoc::intersperse(variables, ", ")), &body);
        self.blocks -= 1;
        Some(printed)
    }

    fn in_brackets(&self, [open, close]: [[&str; 2]; 2], items: Vec<Doc>) -> Printed {
        let spelling = usize::from(self.printer.ascii);
        // Without the space, `{|` could run into what follows it.
        let space = if open[spelling].ends_with('|') { " " } else { "" };
        let inside = RcDoc::intersperse(items, text(",").append(RcDoc::line())).nest(2);
        Printed::atom(
            text(open[spelling]).append(space).append(inside).append(space).append(text(close[spelling])).group(),
        )
    }

    fn entries(&self, mut set: &Term) -> Option<Vec<Entry>> {
        let mut entries = Vec::new();
        while self.applied::<0>(set, "empty").is_none() {
            let (entry, rest) = self.entry(set)?;
            entries.push(entry);
            set = rest;
        }
        Some(entries)
    }

    /// The first entry of a set, and the rest of it.
    fn entry<'t>(&self, set: &'t Term) -> Option<(Entry, &'t Term)> {
        if let Some([member, rest]) = self.applied(set, "insert") {
            return Some((Entry { member: member.clone(), fields: Vec::new() }, rest));
        }
        let [function, rest] = self.applied(set, "insert_channel")?;
        let (field, body) = self.open(function)?;
        let (mut entry, _) = self.entry(&body).filter(|(_, more)| self.applied::<0>(more, "empty").is_some())?;
        entry.fields.insert(0, field);
        Some((entry, rest))
    }

    fn channels(&mut self, entries: &[Entry]) -> Option<Vec<Doc>> {
        let channels = entries.iter().map(|it| without(&it.member, &it.fields)).collect::<Option<Vec<_>>>()?;
        Some(channels.into_iter().map(|channel| self.term(channel).doc).collect())
    }

    fn renamings(&mut self, entries: &[Entry]) -> Option<Vec<Doc>> {
        let mut pairs = Vec::new();
        for Entry { member, fields } in entries {
            let [from, to] = self.applied(member, "Pair")?;
            pairs.push((without(from, fields)?, without(to, fields)?));
        }
        let arrow = text(" ").append(self.symbol("←")).append(" ");
        Some(
            pairs
                .into_iter()
                .map(|(from, to)| self.term(from).doc.append(arrow.clone()).append(self.term(to).doc))
                .collect(),
        )
    }
}

/// The channel that makes `event` of `fields`.
fn without<'t>(event: &'t Term, fields: &[Term]) -> Option<&'t Term> {
    let last = |event: &'t Term, field| event.as_app().filter(|(_, value)| *value == field).map(|(channel, _)| channel);
    fields.iter().rev().try_fold(event, last).filter(|channel| !fields.iter().any(|field| channel.has_free(field)))
}
