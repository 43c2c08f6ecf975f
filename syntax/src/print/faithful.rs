//! Making sure that text means the term that it was printed from, by reading it back.
//!
//! If the plain text reads as another term, types are written in, then constants are spelt out, and
//! whatever of that is not needed is taken away again. The verbatim form is the last resort.

use super::{Printer, Writer};
use crate::terms::{as_constant, as_var, free_vars};
use crate::{Elaborator, Parser};
use peri_kernel::{Constant, Name, Term};

/// How many subterms may be read back in all, while looking for marks to take away.
const EFFORT: usize = 100_000;
/// Long names and deep indentation count too: the text gets so many bytes for each part that is allowed.
const BYTES_PER_PART: usize = 10;
/// How many subterms an outline shows, and how deep it goes.
const OUTLINE: (usize, usize) = (120, 8);

/// A place where a type can be written. Those that come first in this order are preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    Binder,
    Term { size: u32 },
}

/// How the text departs from the plain one.
pub(super) struct Marks {
    /// The numbers of the sites that get their type, in order; or all of them.
    annotated: Option<Vec<usize>>,
    /// Constants, each at one type, that are written by name.
    spelt_out: Vec<Term>,
    free_names: Vec<Name>,
}

impl Marks {
    pub fn annotates(&self, site: usize) -> bool {
        self.annotated.as_ref().is_none_or(|sites| sites.binary_search(&site).is_ok())
    }

    pub fn spells_out(&self, constant: &Term) -> bool {
        self.spelt_out.contains(constant)
    }

    /// Whether a free variable has taken the name.
    pub fn is_hidden(&self, name: Name) -> bool {
        self.free_names.contains(&name)
    }
}

struct Attempt {
    text: String,
    sites: Vec<Site>,
    is_cut_short: bool,
}

/// Text that is cut short once it has used up its room.
struct Page {
    text: String,
    room: usize,
}

impl std::fmt::Write for Page {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        if let Some(left) = self.room.checked_sub(text.len()) {
            self.room = left;
            self.text += text;
            return Ok(());
        }
        self.text.extend([&text[..text.floor_char_boundary(self.room)], "..."]);
        Err(std::fmt::Error)
    }
}

struct Search<'a> {
    printer: Printer<'a>,
    term: &'a Term,
    scope: Vec<Term>,
    /// The constants that would pass for the library's, and so are always spelt out.
    usurpers: Vec<Term>,
    effort: usize,
}

pub(super) fn text(printer: Printer<'_>, term: &Term) -> String {
    let signature = printer.signature;
    let usurpers = constants_in(term, |constant| signature.is_usurper(constant));
    let mut search = Search { printer, term, scope: free_vars(term), usurpers, effort: EFFORT };
    let plain = search.write(&[], Some(&[]));
    if plain.is_cut_short {
        return search.write_within(OUTLINE, &[], Some(&[])).text;
    } else if term.dangling() > 0 || search.reads_back(&plain.text) {
        return plain.text;
    }
    let overloaded = constants_in(term, |constant| signature.variants(signature.base(constant)).is_some());
    let spelling = |search: &mut Search<'_>, constants: Vec<Term>| {
        let works = |search: &mut Search<'_>, some: &[Term]| search.works(some, None) || search.works(some, Some(&[]));
        (!constants.is_empty() && works(search, &constants)).then_some(())?;
        let needed = search.fewest(constants, works);
        search.annotated(&needed, 0)
    };
    (search.annotated(&[], 1))
        .or_else(|| spelling(&mut search, overloaded))
        .or_else(|| spelling(&mut search, constants_in(term, |_| true)))
        .unwrap_or_else(|| printer.verbatim(term))
}

/// Each once at each of its types, in order.
fn constants_in(term: &Term, is_wanted: impl Fn(Constant) -> bool) -> Vec<Term> {
    let mut constants: Vec<Term> = Vec::new();
    term.visit(&mut |sub| {
        constants.extend((as_constant(sub).is_some_and(&is_wanted) && !constants.contains(sub)).then(|| sub.clone()));
        true
    });
    constants
}

impl Search<'_> {
    fn write(&mut self, spelt_out: &[Term], annotated: Option<&[usize]>) -> Attempt {
        self.write_within((self.printer.max_parts, usize::MAX), spelt_out, annotated)
    }

    fn write_within(
        &mut self,
        (budget, depth): (usize, usize),
        spelt_out: &[Term],
        annotated: Option<&[usize]>,
    ) -> Attempt {
        let mut annotated = annotated.map(<[usize]>::to_vec);
        annotated.iter_mut().for_each(|sites| sites.sort_unstable());
        let free_names = self.scope.iter().filter_map(as_var).collect();
        let marks = &Marks { annotated, spelt_out: [spelt_out, &self.usurpers].concat(), free_names };
        let mut writer = Writer {
            printer: self.printer,
            observation: None,
            budget,
            depth,
            marks,
            sites: Vec::new(),
            latest_operator: None,
            blocks: 0,
        };
        let mut page = Page { text: String::new(), room: BYTES_PER_PART.saturating_mul(self.printer.max_parts) };
        let overflows = writer.term(self.term).doc.render_fmt(self.printer.width, &mut page).is_err();
        self.effort = self.effort.saturating_sub(budget - writer.budget);
        Attempt { text: page.text, sites: writer.sites, is_cut_short: overflows || writer.budget == 0 }
    }

    fn reads_back(&self, text: &str) -> bool {
        let signature = self.printer.signature;
        let mut parser = Parser::of(signature, text);
        let written = parser.term().and_then(|written| parser.expect_end().map(|()| written));
        let read = written.and_then(|it| Elaborator::new(signature, &self.scope).term(&it, Some(self.term.ty())));
        read.is_ok_and(|read| read == *self.term)
    }

    fn works(&mut self, spelt_out: &[Term], annotated: Option<&[usize]>) -> bool {
        let attempt = self.write(spelt_out, annotated);
        self.reads_back(&attempt.text)
    }

    /// The text with enough types written in, and `least` of them or more, if any number will do.
    fn annotated(&mut self, spelt_out: &[Term], least: usize) -> Option<String> {
        let sites = self.write(spelt_out, Some(&[])).sites;
        let mut order: Vec<usize> = (0..sites.len()).collect();
        order.sort_by_key(|site| sites[*site]);
        let mut counts = std::iter::successors(Some(least), |n| (*n < sites.len()).then(|| (2 * n).max(1)));
        let enough = counts.find(|count| self.works(spelt_out, Some(&order[..order.len().min(*count)])))?;
        order.truncate(enough);
        let needed = self.fewest(order, |search, some| search.works(spelt_out, Some(some)));
        Some(self.write(spelt_out, Some(&needed)).text)
    }

    /// Takes away what `works` can do without, in ever smaller runs and the later ones first.
    fn fewest<T: Clone>(&mut self, mut items: Vec<T>, works: impl Fn(&mut Self, &[T]) -> bool) -> Vec<T> {
        let mut run = items.len().next_power_of_two() / 2;
        while run > 0 {
            let mut end = items.len();
            while end > 0 && self.effort > 0 {
                let start = end.saturating_sub(run);
                let rest = [&items[..start], &items[end..]].concat();
                if !rest.is_empty() && works(self, &rest) {
                    items = rest;
                }
                end = start;
            }
            run /= 2;
        }
        items
    }
}
