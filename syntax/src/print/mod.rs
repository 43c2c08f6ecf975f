//! Terms and types in the user's notation.

mod actions;
mod binders;
mod faithful;
mod inputs;
mod matching;
mod operators;
mod predicates;
mod programs;
mod sugar;
mod types;
mod verbatim;

use crate::Signature;
use crate::lexer::is_name;
use crate::notation::level;
use crate::terms::{arguments, as_constant, as_var, head, name_variants};
use faithful::{Marks, Site};
use peri_kernel::{Constant, Kind, Name, Term, Type};
use pretty::RcDoc;

type Doc = RcDoc<'static>;

/// A term of more parts than this is printed in outline, unless the printer is given another limit.
const MAX_PARTS: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    signature: &'a Signature,
    ascii: bool,
    width: usize,
    max_parts: usize,
    /// Types are written without abbreviations.
    is_verbatim: bool,
}

/// Text, with the level of its loosest operator.
struct Printed {
    doc: Doc,
    level: u16,
    /// It ends in a prefix form of this level, which would take in a tighter operator after it.
    open: u16,
}

impl Printed {
    fn atom(doc: Doc) -> Printed {
        Printed { doc, level: level::ATOM, open: level::ATOM }
    }

    fn bracketed(self) -> Printed {
        Printed::atom(text("(").append(self.doc.nest(1)).append(")"))
    }

    fn at_least(self, least: u16) -> Printed {
        if self.level < least { self.bracketed() } else { self }
    }

    /// As the left operand of an operator of level `operator`.
    fn before(self, least: u16, operator: u16) -> Printed {
        if self.open <= operator { self.bracketed() } else { self.at_least(least) }
    }
}

fn text(content: impl ToString) -> Doc {
    RcDoc::as_string(content.to_string())
}

impl<'a> Printer<'a> {
    pub fn new(signature: &'a Signature) -> Printer<'a> {
        Printer { signature, ascii: false, width: 100, max_parts: MAX_PARTS, is_verbatim: false }
    }

    pub fn signature(self) -> &'a Signature {
        self.signature
    }

    pub fn ascii(self, ascii: bool) -> Self {
        Printer { ascii, ..self }
    }

    pub fn width(self, width: usize) -> Self {
        Printer { width, ..self }
    }

    /// Prints a term of more than `max_parts` in outline.
    pub fn within(self, max_parts: usize) -> Self {
        Printer { max_parts, ..self }
    }

    /// Text that reads back as `term`, given its type and its free variables. A term with too many
    /// written parts is shown in outline, with `...`, instead.
    pub fn term(self, term: &Term) -> String {
        faithful::text(self, term)
    }

    /// The symbol or the name by which a constant is written.
    pub fn operator(self, constant: Constant) -> String {
        let symbol = self.signature.printed_as.get(&constant).and_then(|notation| notation.first_symbol());
        symbol.map_or_else(|| constant.name().to_string(), |symbol| self.symbol(symbol.as_str()).to_owned())
    }

    /// A symbol, given in Unicode, in the spelling that this printer uses.
    pub fn symbol(self, unicode: &str) -> &'static str {
        let unicode = Name::new(unicode);
        self.signature.ascii.get(&unicode).filter(|_| self.ascii).unwrap_or(&unicode).as_str()
    }

    fn typed(self, doc: Doc, ty: Type) -> Doc {
        doc.append(" : ").append(self.ty(ty))
    }

    fn variable(self, name: Name) -> Doc {
        match name.as_str() {
            matching::WILDCARD => text("_"),
            _ if is_name(self.signature, name) => text(name),
            _ => text(format!("@\"{name}\"")),
        }
    }

    /// Names like `hint` that a binder can be written with.
    fn bound_names(self, hint: Name) -> impl Iterator<Item = Name> {
        let is_word = matches!(crate::lexer::name(hint.as_str()), Ok(("", _)));
        name_variants(if is_word { hint } else { "v".into() }).filter(move |name| is_name(self.signature, *name))
    }
}

struct Writer<'a> {
    printer: Printer<'a>,
    /// The variable that stands for the observation, inside a predicate.
    observation: Option<Term>,
    budget: usize,
    marks: &'a Marks,
    /// The places so far where a type could be written.
    sites: Vec<Site>,
    /// How many more levels may be entered.
    depth: usize,
    /// The first symbol of the declared notation that was last written out.
    latest_operator: Option<Name>,
    /// How many `var` blocks are around this point.
    blocks: usize,
}

impl Writer<'_> {
    fn term(&mut self, term: &Term) -> Printed {
        if crate::stack::is_low() {
            self.budget = 0;
        }
        if self.budget == 0 || self.depth == 0 {
            return Printed::atom(text("..."));
        }
        (self.budget, self.depth) = (self.budget - 1, self.depth - 1);
        let printed = self.form(term);
        self.depth += 1;
        printed
    }

    fn form(&mut self, term: &Term) -> Printed {
        let may_need_type = as_var(term).is_none() && term.ty() != Type::bool();
        let is_annotated = may_need_type && self.is_annotated(Site::Term { size: term.size() });
        let printed = self.without_type(term);
        if is_annotated { Printed::atom(self.printer.typed(printed.doc, term.ty())).bracketed() } else { printed }
    }

    fn without_type(&mut self, term: &Term) -> Printed {
        if let Some(constant) = as_constant(head(term)).filter(|_| self.marks.spells_out(head(term))) {
            return self.spelt_out(constant, &arguments(term));
        }
        if let Some(printed) = self.predicate(term).or_else(|| self.matching(term)).or_else(|| self.sugar(term)) {
            return printed;
        }
        let args = arguments(term);
        match head(term).kind() {
            Kind::Const(constant) => self.constant(*constant, &args),
            Kind::Abs(..) if args.is_empty() => self.binder("λ", term, |_| None),
            Kind::Var(name) => self.call(Printed::atom(self.printer.variable(*name)), &args),
            Kind::Bound(index) => self.call(Printed::atom(text(format!("#{index}"))), &args),
            _ => {
                let function = self.term(head(term));
                self.call(function, &args)
            }
        }
    }

    fn symbol(&self, unicode: &str) -> Doc {
        text(self.printer.symbol(unicode))
    }

    /// The arguments of `term`, if it applies the library's constant `name` to `N` of them.
    fn applied<'t, const N: usize>(&self, term: &'t Term, name: &str) -> Option<[&'t Term; N]> {
        let (signature, constant) = (self.printer.signature, as_constant(head(term))?);
        (signature.is_original(signature.base(constant), name) && !self.marks.spells_out(head(term))).then_some(())?;
        arguments(term).get(signature.implicit_count(constant)..)?.try_into().ok()
    }

    /// The arguments after the dictionaries, if those are the ones that reading would fill in.
    fn visible<'s, 't>(&self, constant: Constant, args: &'s [&'t Term]) -> Option<&'s [&'t Term]> {
        let signature = self.printer.signature;
        let (dictionaries, visible) = args.split_at_checked(signature.implicit_count(constant))?;
        let standard = |dictionary: &&Term| signature.dictionary(dictionary.ty()).as_ref() == Some(dictionary);
        dictionaries.iter().all(standard).then_some(visible)
    }

    fn constant(&mut self, constant: Constant, args: &[&Term]) -> Printed {
        let signature = self.printer.signature;
        let Some(visible) = self.visible(constant, args) else { return self.spelt_out(constant, args) };
        let base = signature.base(constant);
        let notation = signature.printed_as.get(&constant).or(signature.printed_as.get(&base));
        notation.and_then(|notation| self.notation(notation, visible)).unwrap_or_else(|| {
            // An operator that is short of operands is clearer under its own name.
            let named = if notation.is_some() { constant } else { base };
            let is_variable = signature.fields(named.name()).iter().any(|(field, _)| *field == named);
            let name = if is_variable { named.name() } else { signature.constant_name(named) };
            self.call(Printed::atom(text(name)), visible)
        })
    }

    /// Without notation, and under a name that means this constant alone.
    fn spelt_out(&mut self, constant: Constant, args: &[&Term]) -> Printed {
        let (signature, name) = (self.printer.signature, self.printer.signature.constant_name(constant));
        let is_ambiguous = signature.variants(constant).is_some() || signature.is_field(constant);
        let (name, args) = match self.visible(constant, args).filter(|_| !is_ambiguous && !self.marks.is_hidden(name)) {
            Some(visible) => (text(name), visible),
            None => (text(format!("@{name}")), args),
        };
        let argument = |arg: &&Term| match signature.type_arguments(arg.ty(), "lens") {
            Some(_) => self.lens(arg).doc,
            None => self.term(arg).doc,
        };
        let args: Vec<Doc> = args.iter().map(argument).collect();
        Printed::atom(if args.is_empty() { name } else { name.append(self.enclosed("(", args, ")").doc) })
    }

    /// Counts one more place for a type, and says whether one is to be written there.
    fn is_annotated(&mut self, site: Site) -> bool {
        self.sites.push(site);
        self.marks.annotates(self.sites.len() - 1)
    }

    fn call(&mut self, function: Printed, args: &[&Term]) -> Printed {
        if args.is_empty() {
            return function;
        }
        Printed::atom(function.before(level::ATOM, level::ATOM - 1).doc.append(self.list("(", args, ")").doc))
    }

    fn list(&mut self, open: &str, items: &[&Term], close: &str) -> Printed {
        let items = items.iter().map(|item| self.term(item).doc).collect();
        self.enclosed(open, items, close)
    }

    fn enclosed(&self, open: &str, items: Vec<Doc>, close: &str) -> Printed {
        let inside = RcDoc::intersperse(items, text(",").append(RcDoc::line())).nest(2);
        Printed::atom(self.symbol(open).append(inside).append(self.symbol(close)).group())
    }
}
