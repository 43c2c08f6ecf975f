//! Terms, written out in prefix order. It must not know equations.

/// A symbol is not negative. The variable numbered `n` is `!n`.
pub type Head = i32;

/// Any value of the sort that its place asks for. It is the least term.
pub const LEAST: Head = 0;
pub const TRUE: Head = 1;
pub const FALSE: Head = 2;
/// The problem's own symbols are numbered from here.
pub const FIRST_SYMBOL: Head = 3;

/// An equation with more variables, or a longer side, is left out of the search.
pub(super) const MOST_VARIABLES: usize = 32;
pub(super) const LONGEST_TERM: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub head: Head,
    /// The cells of the subterm that starts here, with this one.
    pub length: u32,
}

impl Cell {
    pub fn as_variable(self) -> Option<usize> {
        (self.head < 0).then_some(!self.head as usize)
    }
}

/// The value of each variable, by its number. An empty one is not bound.
pub(super) type Bindings<'a> = [&'a [Cell]; MOST_VARIABLES];
pub(super) const UNBOUND: Bindings = [&[]; MOST_VARIABLES];

pub fn variable(number: usize) -> Cell {
    Cell { head: !(number as Head), length: 1 }
}

pub fn applied(head: Head, arguments: &[Vec<Cell>]) -> Vec<Cell> {
    let mut term = vec![Cell { head, length: 1 }];
    term.extend(arguments.iter().flatten());
    close(&mut term, 0);
    term
}

/// Ends the subterm that starts at `start`.
pub(super) fn close(term: &mut [Cell], start: usize) {
    term[start].length = (term.len() - start) as u32;
}

pub(super) fn at(term: &[Cell], position: usize) -> &[Cell] {
    &term[position..position + term[position].length as usize]
}

pub fn arguments(term: &[Cell]) -> impl Iterator<Item = &[Cell]> {
    let mut rest = &term[1..];
    std::iter::from_fn(move || {
        let (argument, later) = rest.split_at(rest.first()?.length as usize);
        rest = later;
        Some(argument)
    })
}

/// One bit for each variable.
pub(super) fn variables(term: &[Cell]) -> u32 {
    term.iter().filter_map(|cell| cell.as_variable()).fold(0, |found, number| found | 1 << number)
}

pub(super) fn replaced(term: &[Cell], position: usize, new: &[Cell]) -> Vec<Cell> {
    let end = position + term[position].length as usize;
    let mut result = [&term[..position], new, &term[end..]].concat();
    for (start, cell) in result[..position].iter_mut().enumerate() {
        if start + cell.length as usize > position {
            cell.length = cell.length + new.len() as u32 - term[position].length;
        }
    }
    result
}

/// Extends `found` so that it takes `pattern` to `target`. After a failure it may hold more.
pub(super) fn matches<'a>(pattern: &[Cell], target: &'a [Cell], found: &mut Bindings<'a>) -> bool {
    let mut next = 0;
    pattern.len() <= target.len()
        && pattern.iter().all(|cell| {
            let here = at(target, next);
            let Some(number) = cell.as_variable() else {
                next += 1;
                return here[0].head == cell.head;
            };
            next += here.len();
            if found[number].is_empty() {
                found[number] = here;
            }
            found[number] == here
        })
}

/// Appends the instance to `out`.
pub(super) fn instantiate(term: &[Cell], values: &Bindings, out: &mut Vec<Cell>) {
    if let Some(number) = term[0].as_variable() {
        return out.extend_from_slice(values[number]);
    }
    let start = out.len();
    out.push(term[0]);
    arguments(term).for_each(|argument| instantiate(argument, values, out));
    close(out, start);
}

/// Numbers the variables in the order in which `left` has them. One that only `right` has becomes `stray(number)`.
pub(super) fn renamed(left: &[Cell], right: &[Cell], stray: fn(usize) -> Cell) -> [Vec<Cell>; 2] {
    let (mut names, mut count) = ([None; MOST_VARIABLES], 0);
    let mut rename = |term: &[Cell], fresh: fn(usize) -> Cell| {
        let mut name = |number: usize| {
            *names[number].get_or_insert_with(|| {
                count += 1;
                fresh(count - 1)
            })
        };
        term.iter().map(|cell| cell.as_variable().map_or(*cell, &mut name)).collect()
    };
    [rename(left, variable), rename(right, stray)]
}
