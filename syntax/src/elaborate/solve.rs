//! Settling the choices that had to wait, and the types that the text leaves open.

use super::agenda::{Pending, Turn};
use super::{Elaborator, Ty};
use crate::terms::{name_variants, split_function};
use crate::{ErrorKind, Printer, Result, Span};
use peri_kernel::{Constant, Name};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Overload {
    pub base: Constant,
    pub ty: Ty,
    pub span: Span,
    pub chosen: Option<Constant>,
}

impl Elaborator<'_> {
    /// Settles every choice. Where the text leaves one open, it tries in turn: the alphabets of the
    /// context, the most general operator on predicates, the smallest alphabet with the variables
    /// used, any trace algebra, `nat`, and at last a new type variable.
    pub(super) fn settle_all(&mut self) -> Result<()> {
        self.settle()?;
        self.default_alphabets();
        self.settle()?;
        let is_early =
            |this: &Self, id: usize| this.gives_predicate(id) || this.is_about_programs(this.overloads[id].base);
        self.force(|this, pending| matches!(pending, Pending::Overload(id) if is_early(this, id)))?;
        self.force(|_, pending| matches!(pending, Pending::Place(_)))?;
        self.generalise(self.open_classes_and_alphabets());
        self.settle()?;
        // These have no meaning for naturals, which is what their neighbours would be guessed to be.
        let is_signed = |this: &Self, id: usize| {
            ["negate", "abs"].iter().any(|name| this.signature.is_original(this.overloads[id].base, name))
        };
        self.force(|this, pending| matches!(pending, Pending::Overload(id) if is_signed(this, id)))?;
        let subtractions = self.open_subtractions();
        self.force(|_, _| true)?;
        for (ty, span) in self.numerals.clone() {
            if self.types.is_unknown(&ty) {
                self.require(&ty, &self.library_type("nat", &[], span)?, span)?;
            }
        }
        self.generalise(self.types.all_unknowns());
        let is_of_naturals =
            |it: &&Overload| self.signature.type_arguments(self.resolve(&self.result(&it.ty)), "nat").is_some();
        self.guessed_subtraction =
            subtractions.iter().map(|id| &self.overloads[*id]).find(is_of_naturals).map(|it| it.span);
        Ok(())
    }

    /// After [`Elaborator::finish`]: a `-` that stops at zero only because nothing gave its numbers a type.
    pub fn guessed_subtraction(&self) -> Option<Span> {
        self.guessed_subtraction
    }

    fn open_subtractions(&self) -> Vec<usize> {
        let is_open = |it: &Overload| it.chosen.is_none() && self.types.is_unknown(&self.result(&it.ty));
        let is_wanted = |it: &Overload| self.signature.is_original(it.base, "sub") && is_open(it);
        (0..self.overloads.len()).filter(|id| is_wanted(&self.overloads[*id])).collect()
    }

    /// The unknowns in dictionaries and in alphabets that were read, apart from the types of numerals.
    fn open_classes_and_alphabets(&self) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = self.numerals.iter().flat_map(|(ty, _)| self.types.unknowns(ty)).collect();
        let alphabets = self.alphabets.iter().filter(|(_, read)| *read).map(|(ty, _)| ty);
        let all = self.dictionaries.iter().chain(alphabets).flat_map(|ty| self.types.unknowns(ty));
        all.filter(|id| seen.insert(*id)).collect()
    }

    /// Makes every choice that the types known so far decide. Gives those that it looked at in vain.
    pub(super) fn settle(&mut self) -> Result<Vec<Turn>> {
        let (mut start, mut undecided) = (0, Vec::new());
        while let Some((turn, pending)) = self.pending.next_due(start, self.types.solved()) {
            crate::watch::step().map_err(|kind| kind.at(Span::default()))?;
            let (is_settled, types) = match pending {
                Pending::Overload(id) => (self.settle_overload(id)?, vec![&self.overloads[id].ty]),
                Pending::Place(id) => (self.find_place(id, false)?, self.places[id].types().to_vec()),
            };
            if is_settled {
                self.pending.remove(turn);
            } else {
                types.into_iter().for_each(|ty| self.pending.watch(turn, &self.types.unknowns(ty)));
                undecided.push(turn);
            }
            start = turn + 1;
        }
        Ok(undecided)
    }

    /// Guesses at the `selected` choices, oldest first.
    fn force(&mut self, selected: impl Fn(&Self, Pending) -> bool) -> Result<()> {
        let mut candidates = self.pending.turns();
        while let Some(turn) = candidates.pop_first() {
            let Some(pending) = self.pending.get(turn).filter(|pending| selected(self, *pending)) else { continue };
            self.pending.remove(turn);
            match pending {
                Pending::Overload(id) => self.guess_overload(id)?,
                Pending::Place(id) => drop(self.find_place(id, true)?),
            }
            candidates.extend(self.settle()?);
        }
        Ok(())
    }

    /// The variants that could have the overload's type, and whether each already has it.
    fn viable(&mut self, id: usize) -> Result<Vec<(Constant, bool)>> {
        let Overload { base, span, .. } = self.overloads[id];
        let (ty, mut viable) = (self.overloads[id].ty.clone(), Vec::new());
        for variant in self.signature.variants(base).unwrap_or_default() {
            viable.extend(self.types.fits(self.signature.visible_type(*variant), &ty).map(|fits| (*variant, fits)));
        }
        if viable.is_empty() {
            return Err(
                ErrorKind::NoVariant { name: Printer::new(self.signature).operator(base), ty: self.show(&ty) }.at(span)
            );
        }
        Ok(viable)
    }

    pub(super) fn settle_overload(&mut self, id: usize) -> Result<bool> {
        if self.overloads[id].chosen.is_none() {
            match self.viable(id)?.as_slice() {
                several @ [_, _, ..] if self.is_about_programs(self.overloads[id].base) => {
                    let (ty, variants) = (self.overloads[id].ty.clone(), Vec::from_iter(several.iter().map(|it| it.0)));
                    let Some(variant) = self.by_program(&ty, &variants, false) else { return Ok(false) };
                    self.choose(id, variant)?
                }
                [(variant, _)] | [(variant, true), ..] => self.choose(id, *variant)?,
                [(variant, false), ..] if self.gives_predicate(id) && self.result_fits(id, *variant) => {
                    self.choose(id, *variant)?
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn guess_overload(&mut self, id: usize) -> Result<()> {
        let mut viable: Vec<Constant> = self.viable(id)?.into_iter().map(|(variant, _)| variant).collect();
        let base = self.overloads[id].base;
        if viable.len() > 1 && self.is_predicate_of_numeral(id, base) {
            viable.retain(|variant| *variant != base);
        }
        if self.is_about_programs(base) {
            let variant = self.by_program(&self.overloads[id].ty.clone(), &viable, true);
            return self.choose(id, variant.or(viable.first().copied()).unwrap_or(base));
        }
        let by_result = viable.iter().find(|variant| self.gives_predicate(id) && self.result_fits(id, **variant));
        let guess = by_result.or(viable.iter().find(|variant| **variant == base)).or(viable.first());
        self.choose(id, guess.copied().unwrap_or(base))
    }

    /// Whether the variant takes a predicate first where the text has a number, as a relation's `^` would in `2 ^ n`.
    fn is_predicate_of_numeral(&self, id: usize, variant: Constant) -> bool {
        let Some((first, _)) = self.types.as_fun(&self.overloads[id].ty) else { return false };
        let Ty::Unknown(unknown) = self.types.shallow(&first) else { return false };
        let wanted = self.signature.visible_type(variant).as_fun();
        wanted.is_some_and(|(wanted, _)| self.signature.type_arguments(wanted, "expr").is_some())
            && self.numerals.iter().any(|(ty, _)| self.types.unknowns(ty).contains(&unknown))
    }

    fn choose(&mut self, id: usize, variant: Constant) -> Result<()> {
        let (ty, span) = (self.overloads[id].ty.clone(), self.overloads[id].span);
        self.overloads[id].chosen = Some(variant);
        let own = self.constant(variant, self.signature.implicit_count(variant), span).1;
        self.require(&own, &ty, span)
    }

    fn result(&self, ty: &Ty) -> Ty {
        self.types.as_fun(ty).map_or_else(|| ty.clone(), |(_, rest)| self.result(&rest))
    }

    fn gives_predicate(&self, id: usize) -> bool {
        self.parts_of("expr", &self.result(&self.overloads[id].ty)).is_some()
    }

    fn result_fits(&mut self, id: usize, variant: Constant) -> bool {
        let own = split_function(self.signature.visible_type(variant)).1;
        self.types.fits(own, &self.result(&self.overloads[id].ty)) == Some(true)
    }

    /// An open alphabet is that of the context, and a relation is homogeneous, where that fits.
    fn default_alphabets(&mut self) {
        for (alphabet, _) in self.alphabets.clone() {
            let ambient: Vec<Ty> = self.ambient.iter().map(|ty| Ty::from(*ty)).collect();
            ambient.iter().any(|ambient| self.types.unify(&alphabet, ambient));
            if let Some((before, after)) = self.parts_of("pair", &alphabet) {
                self.types.unify(&before, &after);
            }
        }
    }

    fn generalise(&mut self, unknowns: Vec<usize>) {
        if unknowns.is_empty() {
            return;
        }
        let mut taken: FxHashSet<Name> = self.type_names.iter().copied().collect();
        taken.extend(self.locals.iter().flat_map(|(_, ty)| self.resolve(ty).vars()));
        let (mut hinted, mut supplies) = (FxHashMap::default(), FxHashMap::default());
        for (name, ty) in &self.hints {
            if let Ty::Unknown(id) = self.types.shallow(ty) {
                hinted.entry(id).or_insert(*name);
            }
        }
        for id in unknowns {
            let hint = hinted.get(&id).copied().unwrap_or("a".into());
            let name = supplies
                .entry(hint)
                .or_insert_with(|| name_variants(hint))
                .find(|name| taken.insert(*name))
                .unwrap_or(hint);
            self.types.unify(&Ty::Unknown(id), &Ty::Var(name));
            self.type_names.push(name);
        }
    }
}
