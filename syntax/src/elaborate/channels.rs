//! Channel sets and renamings, whose form depends on how many fields each channel still lacks.
//!
//! An event is put in by `insert`. A channel `c` with a field to go is `insert_channel(λ v • {c(v)}, …)`,
//! and so on inwards. A renaming is the same, with pairs of events.

use super::{Draft, Elaborator, Ty};
use crate::ast::Expr;
use crate::terms::name_variants;
use crate::{ErrorKind, Result, Span};
use peri_kernel::Name;

/// An event that may lack some of its last fields.
struct Channel {
    draft: Draft,
    fields: Vec<Ty>,
}

impl Elaborator<'_> {
    /// `⦃c, d⦄`, or with `are_pairs` the relation `⦃c ← d⦄`.
    pub(super) fn channel_set(&mut self, items: &[Expr], are_pairs: bool, expected: &Ty, span: Span) -> Result<Draft> {
        let event = self.unknown();
        let member =
            if are_pairs { self.library_type("pair", &[event.clone(), event.clone()], span)? } else { event.clone() };
        let set = self.library_type("set", &[member], span)?;
        self.require(&set, expected, span)?;
        let (empty, empty_type) = self.constant(self.library("empty", span)?, 0, span);
        self.require(&empty_type, &set, span)?;

        let mut entries = Vec::new();
        for entry in items.chunks(if are_pairs { 2 } else { 1 }) {
            entries.push(self.members(entry, &event, &empty)?);
        }
        entries
            .into_iter()
            .rev()
            .try_fold(empty, |rest, (link, first)| Ok(Draft::Applied(self.library(link, span)?, vec![first, rest])))
    }

    /// The constant that puts a channel or a pair of them into a set, and its first argument.
    fn members(&mut self, entry: &[Expr], event: &Ty, empty: &Draft) -> Result<(&'static str, Draft)> {
        let span = entry.iter().map(|item| item.span).reduce(Span::to).unwrap_or_default();
        let channels = entry.iter().map(|item| self.channel(item, event)).collect::<Result<Vec<_>>>()?;
        if let [from, to] = channels.as_slice() {
            self.require_same_fields(from, to, span)?;
        }
        let types = channels.first().map_or(Vec::new(), |channel| channel.fields.clone());
        let is_free = |name: &Name| self.local(*name).is_none();
        let fields: Vec<(Name, Ty)> = name_variants("v".into()).filter(is_free).zip(types).collect();
        let completed = |channel: Channel| {
            fields.iter().fold(channel.draft, |event, (name, ty)| Draft::app(event, Draft::Var(*name, ty.clone())))
        };
        let mut events: Vec<Draft> = channels.into_iter().map(completed).collect();
        let member =
            if events.len() == 1 { events.remove(0) } else { Draft::Applied(self.library("Pair", span)?, events) };
        fields.into_iter().rev().try_fold(("insert", member), |(link, first), (name, ty)| {
            let body = Draft::Applied(self.library(link, span)?, vec![first, empty.clone()]);
            Ok(("insert_channel", Draft::Lambda(name, ty, Box::new(body))))
        })
    }

    fn channel(&mut self, written: &Expr, event: &Ty) -> Result<Channel> {
        let (mut ty, mut fields) = (self.unknown(), Vec::new());
        let draft = self.check(written, &ty)?;
        while let Some((field, rest)) = self.types.as_fun(&ty) {
            fields.push(field);
            ty = rest;
        }
        if !fields.is_empty() {
            return self.require(&ty, event, written.span).map(|()| Channel { draft, fields });
        }
        Ok(Channel { draft: self.coercion(&ty, event, written.span)?.of(draft), fields })
    }

    fn require_same_fields(&mut self, from: &Channel, to: &Channel, span: Span) -> Result<()> {
        if from.fields.len() == to.fields.len()
            && from.fields.iter().zip(&to.fields).all(|(a, b)| self.types.unify(a, b))
        {
            return Ok(());
        }
        let carried = |channel: &Channel| match Vec::from_iter(channel.fields.iter().map(|ty| self.show(ty))) {
            types if types.is_empty() => "nothing".to_owned(),
            types => format!("`{}`", types.join(".")),
        };
        Err(ErrorKind::RenamingTypes { from: carried(from), to: carried(to) }.at(span))
    }
}
