//! Types in the notation of annotations.

use super::store::{Class, Former, Store, Ty};
use crate::program::Program;

/// How many parts of a type are written out.
const MAX_PARTS: usize = 120;

/// Types that one printer writes share their names for unknowns.
pub struct Printer<'a> {
    store: &'a Store,
    program: &'a Program,
    unknowns: Vec<Ty>,
    parts: usize,
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store, program: &'a Program) -> Self {
        Printer { store, program, unknowns: Vec::new(), parts: 0 }
    }

    /// With the classes of its unknowns.
    pub fn constrained(mut self, ty: Ty) -> String {
        let text = self.text(ty);
        let classes = self.unknowns.iter().map(|it| self.store.class(*it)).enumerate();
        let classes = classes.filter(|(_, class)| *class != Class::Any);
        match &classes.map(|(at, class)| format!("{class:?} {}", letter(at))).collect::<Vec<_>>()[..] {
            [] => text,
            [only] => format!("{only} => {text}"),
            several => format!("({}) => {text}", several.join(", ")),
        }
    }

    pub fn text(&mut self, ty: Ty) -> String {
        self.parts = 0;
        self.part(ty)
    }

    fn part(&mut self, ty: Ty) -> String {
        self.parts += 1;
        let ty = self.store.find(ty);
        let Some((former, parts)) = self.store.known(ty) else {
            if !self.unknowns.contains(&ty) {
                self.unknowns.push(ty);
            }
            return letter(self.unknowns.iter().take_while(|it| **it != ty).count());
        };
        if self.parts > MAX_PARTS {
            return "...".into();
        }
        let mut parts: Vec<_> = parts.iter().map(|it| self.part(*it)).collect();
        match former {
            Former::Int | Former::Bool | Former::Char | Former::Proc | Former::Event => format!("{former:?}"),
            Former::Data(datatype) => self.program[datatype].name.clone(),
            Former::Set => format!("{{{}}}", parts.concat()),
            Former::Sequence => format!("<{}>", parts.concat()),
            Former::Map => format!("(| {} |)", parts.join(" => ")),
            Former::Tuple => format!("({})", parts.join(", ")),
            Former::Dot => parts.join("."),
            Former::Needs => parts.join(" => "),
            Former::Function => {
                let result = parts.pop().unwrap_or_default();
                format!("({}) -> {result}", parts.join(", "))
            }
        }
    }
}

fn letter(index: usize) -> String {
    ('a'..='z').nth(index).map_or_else(|| format!("a{index}"), String::from)
}
