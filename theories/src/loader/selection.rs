//! Checking only some items of the theories that were asked for. What is left out is simply absent, so nothing
//! is assumed. It must not know how an item is checked.

use super::{Loader, Source, TheoryId, Unit};
use crate::source::Item;
use peri_kernel::Name;
use peri_syntax::Signature;
use peri_syntax::lexer::{TokenKind, tokens};
use rustc_hash::FxHashSet;
use std::num::NonZeroUsize;

/// The items that give a verdict.
const CLAIMS: [&str; 6] = ["theorem", "lemma", "refute", "instance", "healthiness", "typedef"];
/// Without attributes, these add nothing but their name, so an item that does not mention it does not need them.
const PLAIN_CLAIMS: [&str; 3] = ["theorem", "lemma", "refute"];

/// An item, by its name or by any of its lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Named(Name),
    AtLine(usize),
}

/// Every `count`th claim, from the one at `index`, which counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: NonZeroUsize,
}

/// What the text of an item says without being run.
struct Glance {
    name: Option<Name>,
    is_plain_claim: bool,
    mentions: Vec<Name>,
}

impl Glance {
    fn at(symbols: &Signature, source: &Source, item: &Item) -> Glance {
        let words = tokens(symbols, &source.text, item.span);
        let name = |kind| if let TokenKind::Name(name) = kind { Some(name) } else { None };
        let (own, has_attributes) = (
            words.get(1).and_then(|it| name(it.kind)),
            words.get(2).is_some_and(|it| it.kind == TokenKind::Symbol("[".into())),
        );
        let is_plain_claim = PLAIN_CLAIMS.contains(&item.keyword.as_str()) && own.is_some() && !has_attributes;
        Glance { name: own, is_plain_claim, mentions: words.iter().skip(2).filter_map(|it| name(it.kind)).collect() }
    }
}

impl Wanted {
    fn is(self, source: &Source, item: &Item, glance: &Glance) -> bool {
        match self {
            Wanted::Named(name) => glance.name == Some(name),
            Wanted::AtLine(line) => (item.line..=source.line(item.span.end)).contains(&line),
        }
    }
}

impl Loader {
    /// Of the theories asked for so far, [`Loader::load`] will report only the items that are `wanted`, or all if
    /// none is, and that fall to the `shard`; and any that they need which does not hold. Gives the wanted that
    /// there is no item for.
    pub fn select(&mut self, wanted: &[Wanted], shard: Option<Shard>) -> Vec<Wanted> {
        let (symbols, mut missing, mut claims) = (Signature::primitive(), wanted.to_vec(), 0..);
        let imported: FxHashSet<TheoryId> = self.units.iter().flat_map(|unit| &unit.imports).copied().collect();
        for (index, unit) in self.units.iter_mut().enumerate().filter(|(_, unit)| !unit.requests.is_empty()) {
            let mut falls_to_shard =
                || shard.is_none_or(|shard| claims.next().is_some_and(|it: usize| it % shard.count == shard.index));
            if let Some(script) = &mut unit.script {
                script.select(wanted, &mut missing, falls_to_shard);
                unit.is_partial = true;
                continue;
            }
            let glances = Vec::from_iter(unit.body.iter().map(|item| Glance::at(&symbols, &unit.source, item)));
            let mut chosen = FxHashSet::default();
            for (item, glance) in unit.body.iter().zip(&glances) {
                let is_it = |it: &Wanted| it.is(&unit.source, item, glance);
                missing.retain(|it| !is_it(it));
                let is_wanted =
                    if wanted.is_empty() { CLAIMS.contains(&item.keyword.as_str()) } else { wanted.iter().any(is_it) };
                chosen.extend((is_wanted && falls_to_shard()).then_some(item.span.start));
            }
            // An importer may use any of its theorems.
            if !imported.contains(&TheoryId(index)) {
                unit.keep_only_what_is_needed(&chosen, &glances);
            }
            unit.chosen = Some(chosen);
        }
        missing
    }
}

impl Unit {
    /// Whether the item that holds this offset is to be reported. A `healthiness` item reports at several.
    pub(super) fn is_chosen(&self, offset: usize) -> bool {
        let item = self.body[..self.body.partition_point(|item| item.span.start <= offset)].last();
        self.chosen.as_ref().is_none_or(|chosen| item.is_some_and(|item| chosen.contains(&item.span.start)))
    }

    fn keep_only_what_is_needed(&mut self, chosen: &FxHashSet<usize>, glances: &[Glance]) {
        let (mut mentioned, mut kept, whole) = (FxHashSet::<Name>::default(), Vec::new(), self.body.len());
        for (item, glance) in self.body.iter().cloned().zip(glances).rev() {
            let is_needed =
                !kept.is_empty() && (!glance.is_plain_claim || glance.name.is_some_and(|it| mentioned.contains(&it)));
            // The theorems of a class may count on an instance further down.
            let is_promised = !chosen.is_empty() && item.keyword == crate::class_laws::INSTANCES;
            if is_needed || is_promised || chosen.contains(&item.span.start) {
                // A second theorem of one name must still be refused.
                mentioned.extend(glance.mentions.iter().chain(&glance.name));
                kept.push(item);
            }
        }
        kept.reverse();
        self.is_partial = kept.len() < whole;
        self.body = super::body::Body::Known(kept);
    }
}
