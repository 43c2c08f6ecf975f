//! Critical pairs: the two ways to rewrite a term in which two rules overlap. It must not know the order.

use super::rules::Rule;
use super::term::*;

/// A term, and which of the two rules its variables belong to.
type Sided<'a> = (&'a [Cell], usize);

/// Unifiers can be exponentially large, so the work on one is bounded.
const MOST_STEPS: usize = 8 * LONGEST_TERM;

/// The term that both rules rewrite, and what each makes of it.
#[derive(Default)]
pub(super) struct Overlap {
    pub peak: Vec<Cell>,
    pub by_outer: Vec<Cell>,
    pub by_inner: Vec<Cell>,
    /// Where the inner rule applies in the peak.
    pub position: usize,
    /// What the inner rule puts there.
    pub replacement: Vec<Cell>,
}

impl Overlap {
    /// Lays the inner rule on this position of the outer one's left side, if it fits.
    pub fn form(&mut self, outer: &Rule, position: usize, inner: &Rule, steps: &mut usize) -> bool {
        let mut unifier =
            Unifier { values: [None; 2 * MOST_VARIABLES], names: [None; 2 * MOST_VARIABLES], fresh: 0, steps: 0 };
        let fits = unifier.unify((at(&outer.left, position), 0), (&inner.left, 1)) && {
            let mut write = |term: Sided<'_>, out: &mut Vec<Cell>| {
                out.clear();
                unifier.write(term, out);
            };
            write((&outer.left, 0), &mut self.peak);
            write((&outer.right, 0), &mut self.by_outer);
            write((&inner.right, 1), &mut self.replacement);
            unifier.steps < MOST_STEPS && unifier.fresh <= MOST_VARIABLES
        };
        *steps += 2 + unifier.steps;
        if fits {
            let step =
                |next: usize, cell: &Cell| next + if cell.head < 0 { self.peak[next].length as usize } else { 1 };
            self.position = outer.left[..position].iter().fold(0, step);
            self.by_inner = replaced(&self.peak, self.position, &self.replacement);
        }
        fits
    }
}

struct Unifier<'a> {
    values: [Option<Sided<'a>>; 2 * MOST_VARIABLES],
    /// The number that each unbound variable has in what is written.
    names: [Option<u8>; 2 * MOST_VARIABLES],
    fresh: usize,
    steps: usize,
}

fn slot((term, side): Sided) -> Option<usize> {
    term[0].as_variable().map(|number| 2 * number + side)
}

impl<'a> Unifier<'a> {
    fn resolve<'b>(&mut self, mut term: Sided<'b>) -> Sided<'b>
    where
        'a: 'b,
    {
        self.steps += 1;
        while let Some(value) = slot(term).and_then(|slot| self.values[slot]) {
            term = value;
        }
        term
    }

    fn unify(&mut self, a: Sided<'a>, b: Sided<'a>) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        match (slot(a), slot(b)) {
            (Some(x), Some(y)) if x == y => true,
            (Some(x), _) => self.bind(x, b),
            (_, Some(y)) => self.bind(y, a),
            _ => {
                let mut pairs = arguments(a.0).zip(arguments(b.0));
                a.0[0].head == b.0[0].head
                    && self.steps < MOST_STEPS
                    && pairs.all(|(x, y)| self.unify((x, a.1), (y, b.1)))
            }
        }
    }

    fn bind(&mut self, variable: usize, value: Sided<'a>) -> bool {
        self.values[variable] = Some(value).filter(|_| !self.occurs(variable, value));
        self.values[variable].is_some()
    }

    fn occurs(&mut self, variable: usize, (term, side): Sided<'a>) -> bool {
        self.steps += 1;
        let mut slots = term.iter().filter_map(|cell| Some(2 * cell.as_variable()? + side));
        self.steps >= MOST_STEPS
            || slots
                .any(|other| other == variable || self.values[other].is_some_and(|value| self.occurs(variable, value)))
    }

    /// Appends the instance of a term to `out`.
    fn write(&mut self, term: Sided, out: &mut Vec<Cell>) {
        let (term, side) = self.resolve(term);
        if let Some(slot) = slot((term, side)) {
            let name = self.names[slot].get_or_insert_with(|| {
                self.fresh += 1;
                self.fresh as u8 - 1
            });
            return out.push(variable(usize::from(*name)));
        }
        let start = out.len();
        out.push(term[0]);
        if self.steps < MOST_STEPS {
            arguments(term).for_each(|argument| self.write((argument, side), out));
        }
        close(out, start);
    }
}
