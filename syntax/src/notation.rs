//! Notation: the built-in symbols, and declared templates such as `_ ◁ _ ▷ _`.

use crate::ErrorKind;
use peri_kernel::{Constant, Name};

/// Binding strengths of the built-in forms; larger binds tighter. `docs/language.md` has the table.
pub mod level {
    pub const BINDER: u16 = 0;
    pub const STATEMENT_IFF: u16 = 8;
    pub const STATEMENT_IMPLIES: u16 = 10;
    pub const JUDGEMENT: u16 = 20;
    pub const PREFIX: u16 = 50;
    pub const ASSIGN: u16 = 55;
    pub const IFF: u16 = 60;
    pub const IMPLIES: u16 = 62;
    pub const OR: u16 = 64;
    pub const AND: u16 = 66;
    pub const NOT: u16 = 68;
    pub const COMPARE: u16 = 70;
    pub const ATOM: u16 = 1000;
}

/// Symbols that the grammar itself knows, in Unicode and in ASCII.
#[rustfmt::skip]
pub(crate) const BUILT_IN: &[(&str, &str)] = &[
    ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), ("⟨", "<<"), ("⟩", ">>"),
    (",", ","), (":", ":"), ("::", "::"), (";", ";"), (".", "."), ("..", ".."), ("|", "|"), ("/", "/"),
    ("!", "!"), ("?", "?"), ("_", "_"), ("-", "-"), ("+", "+"), ("•", "@"), ("←", "<-"), ("↦", "|->"),
    ("∀", "forall"), ("∃", "exists"), ("λ", "fun"), ("¬", "not"), ("∧", "/\\"), ("∨", "\\/"),
    ("⇒", "=>"), ("⇔", "<=>"), ("⟹", "==>"), ("⟺", "<==>"), ("≡", "=="), ("=", "="), ("≠", "!="),
    (">", ">"), ("≥", ">="), ("∈", "in"), ("∉", "notin"), ("♯", "##"), ("⊢", "|-"), (":=", ":="),
    ("→", "->"), ("×", "><"), ("⇸", "+->"),
];

/// Whether the symbol is one of the choices, which share a level but should not meet without brackets.
pub(crate) fn is_choice(symbol: Name) -> bool {
    ["⊓", "⊔", "□"].contains(&symbol.as_str())
}

/// The weak symbols of the grammar: each opening and closing bracket, in Unicode and in ASCII.
pub(crate) const CHANNEL_BRACKETS: [[&str; 2]; 2] = [["⦃", "{|"], ["⦄", "|}"]];
pub(crate) const RENAMING_BRACKETS: [[&str; 2]; 2] = [["[[", "[["], ["]]", "]]"]];

/// Which way an infix operator groups with others of its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

impl Grouping {
    /// The levels that the left and right operands must reach.
    pub(crate) fn operand_levels(self, level: u16) -> (u16, u16) {
        (level + u16::from(self != Grouping::Left), level + u16::from(self != Grouping::Right))
    }
}

/// A `notation` command as it is written.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Template {
    /// `_` marks a hole, as in `_ ◁ _ ▷ _`, and `\_` is an underscore. A binder is `⨅ _ • _`, or
    /// `μ[_] _ • _` with an index.
    pub unicode: String,
    /// The same holes, and as many symbols. Needed unless `unicode` is ASCII.
    pub ascii: Option<String>,
    pub level: u16,
    pub grouping: Grouping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Hole,
    /// In its Unicode spelling.
    Symbol(Name),
    Space,
}

/// How the holes of a notation become the arguments of its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One each, in order.
    Mixfix,
    /// `⨅ x ∈ A • b` is `c(A, λ x • b)`, with the whole type for a missing `A`. As in the forms below, a
    /// hole before `x` is an earlier argument, and each hole after `•` is a function of `x`.
    RangedBinder,
    /// `μ x • b` is `c(λ x • b)`.
    Binder,
    /// `μ[e] x • b` is `c(e, λ x • b)`.
    IndexedBinder,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    pub target: Constant,
    pub form: Form,
    pub pieces: Vec<Piece>,
    /// The same holes and symbols, as they are spelt and spaced in ASCII.
    pub ascii: Vec<Piece>,
    /// It is read only where the text has no other meaning.
    pub is_weak: bool,
    pub level: u16,
    pub grouping: Grouping,
}

impl Notation {
    /// The notation, and the two spellings of each of its symbols.
    pub(crate) fn new(
        template: &Template,
        target: Constant,
        params: usize,
        is_weak: bool,
    ) -> Result<(Notation, Vec<(Name, Name)>), ErrorKind> {
        let pieces = split(&template.unicode);
        let ascii = template.ascii.as_deref().unwrap_or(&template.unicode);
        let solid = |pieces: &[Piece]| pieces.iter().copied().filter(|p| *p != Piece::Space).collect::<Vec<_>>();
        let (own, plain) = (solid(&pieces), solid(&split(ascii)));
        let is_hole = |piece: &Piece| *piece == Piece::Hole;
        let refuse = |reason| Err(ErrorKind::Template(reason));
        if !ascii.is_ascii() {
            return refuse("it needs an ASCII spelling too");
        } else if !own.iter().map(is_hole).eq(plain.iter().map(is_hole)) {
            return refuse("its two spellings must have the same holes and as many symbols");
        } else if own.iter().all(is_hole) || own.windows(2).any(|pair| pair.iter().all(is_hole)) {
            return refuse("it needs a symbol, and one between any two holes");
        } else if template.level >= level::ATOM {
            return refuse("its level must be below 1000");
        } else if is_weak
            && [&template.unicode, ascii]
                .iter()
                .any(|it| it.trim_start_matches(['_', ' ']).starts_with(char::is_alphanumeric))
        {
            return refuse("a weak notation cannot start with a word");
        }
        let holes = own.iter().filter(|piece| is_hole(piece)).count();
        let form = match (own.contains(&Piece::Symbol("•".into())), holes, params) {
            (false, ..) if holes <= params => Form::Mixfix,
            (true, 2, 1) => Form::Binder,
            (true, 2.., _) if holes == params => Form::RangedBinder,
            (true, 3.., _) if holes == params + 1 => Form::IndexedBinder,
            _ => return refuse("its holes do not fit the constant's parameters"),
        };
        let spellings = own.iter().zip(&plain).filter_map(|pair| match pair {
            (Piece::Symbol(unicode), Piece::Symbol(ascii)) => Some((*unicode, *ascii)),
            _ => None,
        });
        let (level, grouping) = (template.level, template.grouping);
        Ok((Notation { target, form, pieces, ascii: split(ascii), is_weak, level, grouping }, spellings.collect()))
    }

    /// Its holes and symbols.
    pub(crate) fn solid(&self) -> impl Iterator<Item = Piece> {
        self.pieces.iter().copied().filter(|piece| *piece != Piece::Space)
    }

    /// The symbol at this position among those, in Unicode and in ASCII.
    pub(crate) fn spellings(&self, position: usize) -> Option<[Name; 2]> {
        match (self.solid().nth(position)?, self.ascii.iter().filter(|it| **it != Piece::Space).nth(position)?) {
            (Piece::Symbol(unicode), Piece::Symbol(ascii)) => Some([unicode, *ascii]),
            _ => None,
        }
    }

    /// How many holes of a binder come before the one that binds, and how many after it.
    pub(crate) fn holes_around_binding(&self) -> (usize, usize) {
        let heading = self.solid().take_while(|piece| *piece != Piece::Symbol("•".into()));
        let before = heading.filter(|piece| *piece == Piece::Hole).count().saturating_sub(1);
        (before, self.holes().saturating_sub(before + 1))
    }

    pub(crate) fn is_infix(&self) -> bool {
        self.pieces.first() == Some(&Piece::Hole)
    }

    pub(crate) fn holes(&self) -> usize {
        self.pieces.iter().filter(|piece| **piece == Piece::Hole).count()
    }

    pub(crate) fn first_symbol(&self) -> Option<Name> {
        self.pieces.iter().find_map(|piece| match piece {
            Piece::Symbol(symbol) => Some(*symbol),
            _ => None,
        })
    }

    /// The level that a hole at the very end must reach.
    pub(crate) fn last_level(&self) -> u16 {
        if self.is_infix() { self.grouping.operand_levels(self.level).1 } else { self.level }
    }
}

/// An underscore inside a word, as in `wp_r`, is part of the word.
fn split(template: &str) -> Vec<Piece> {
    let chars: Vec<char> = template.trim().chars().collect();
    let letter = |i: Option<usize>| i.and_then(|i| chars.get(i)).is_some_and(|c| c.is_alphanumeric());
    let (mut pieces, mut symbol) = (Vec::new(), String::new());
    for (i, &c) in chars.iter().enumerate() {
        let separator = match c {
            '_' if symbol.ends_with('\\') => {
                symbol.pop();
                None
            }
            '_' if !(letter(i.checked_sub(1)) && letter(Some(i + 1))) => Some(Piece::Hole),
            _ if c.is_whitespace() => Some(Piece::Space),
            _ => None,
        };
        match separator {
            None => symbol.push(c),
            Some(piece) => {
                pieces.extend((!symbol.is_empty()).then(|| Piece::Symbol(Name::new(&std::mem::take(&mut symbol)))));
                pieces.push(piece);
            }
        }
    }
    pieces.extend((!symbol.is_empty()).then(|| Piece::Symbol(Name::new(&symbol))));
    pieces
}
