//! What a name means, as text: for `peri show`, `:show` and an editor's hover.

use super::layout::{Layout, indented};
use peri_kernel::{Constant, Name, Term, Thm, Type};
use peri_syntax::terms::{as_constant, as_type_app, head, split_function};
use peri_syntax::{ErrorKind, Printer, nearest};
use peri_tactics::exploration::TRUSTED_SEARCH;
use peri_theories::loader::Loader;
use peri_theories::{Context, Origin, Theorem, cache};

/// All that `name` means in `context`: a type, a constant with its overloads, a theorem, or several.
pub fn describe(loader: &Loader, context: &Context, name: Name, layout: Layout) -> Result<String, ErrorKind> {
    let (signature, page) = (
        context.signature(),
        Page { loader: Some(loader), context, layout, printer: layout.printer(context.signature()) },
    );
    let meanings =
        |it: Constant| signature.variants(it).map_or_else(|| vec![it], <[Constant]>::to_vec).into_iter().rev();

    // The variables that an extension adds are a record of their own.
    let added = Name::new(&format!("{name}_part"));
    let is_extension = context.type_origin(name).is_some() && context.type_origin(name) == context.type_origin(added);
    let mut parts =
        Vec::from_iter(page.named_type(name).into_iter().chain(page.named_type(added).filter(|_| is_extension)));
    parts.extend(signature.constants_written(name).into_iter().flat_map(meanings).map(|it| page.constant(it)));
    parts.extend(context.theorem(name).map(|theorem| page.theorem(theorem)));
    parts.extend(page.tactic(name));
    if parts.is_empty() {
        let known = signature
            .constant_names()
            .chain(signature.type_names())
            .chain(context.theorems().map(|theorem| theorem.name));
        return Err(ErrorKind::Unknown { what: "name", name, near: nearest(name, known) });
    }
    Ok(parts.join("\n\n"))
}

/// One of the things that a name may mean.
pub enum Meaning {
    Type(Name),
    Constant(Constant),
    Theorem(Name),
    Tactic(Name),
}

pub fn describe_meaning(context: &Context, meaning: Meaning, layout: Layout) -> Option<String> {
    let page = Page { loader: None, context, layout, printer: layout.printer(context.signature()) };
    match meaning {
        Meaning::Type(name) => page.named_type(name),
        Meaning::Constant(constant) => Some(page.constant(constant)),
        Meaning::Theorem(name) => context.theorem(name).map(|theorem| page.theorem(theorem)),
        Meaning::Tactic(name) => page.tactic(name),
    }
}

struct Page<'a> {
    /// Without one, the place of a declaration is left out.
    loader: Option<&'a Loader>,
    context: &'a Context,
    layout: Layout,
    printer: Printer<'a>,
}

impl Page<'_> {
    fn theorem(&self, theorem: &Theorem) -> String {
        let mut lines = vec![format!("theorem {} :", theorem.name)];
        lines.extend(self.sequent(&theorem.thm));
        self.framed(lines, Some(&theorem.origin))
    }

    fn tactic(&self, name: Name) -> Option<String> {
        let tactic = self.context.tactic_source(name)?;
        let gap = if tactic.text.starts_with('(') { "" } else { " " };
        Some(self.framed(vec![format!("tactic {name}{gap}{}", tactic.text)], Some(&tactic.origin)))
    }

    fn constant(&self, constant: Constant) -> String {
        let ty = self.printer.ty(self.context.signature().visible_type(constant));
        let mut lines = vec![format!("{} : {ty}", constant.name())];
        lines.extend(self.context.knowledge.equations(constant).into_iter().flat_map(|thm| self.sequent(thm)));
        let owner = self.owner(constant);
        lines.extend(owner.map(|(role, owner)| format!("  {role} of {owner}")));
        self.framed(lines, self.context.origin(constant).or_else(|| self.context.type_origin(owner?.1)))
    }

    /// What the constant is to the type that was declared with it, and that type's name.
    fn owner(&self, constant: Constant) -> Option<(&'static str, Name)> {
        let (signature, result) = (self.context.signature(), as_type_app(split_function(constant.ty()).1)?);
        let (role, op) = match constant {
            _ if signature.is_field(constant) => ("a variable", as_type_app(*result.1.last()?)?.0),
            _ if signature.is_channel(constant) => ("a channel", result.0),
            _ if self.context.knowledge.is_constructor(constant) => ("a constructor", result.0),
            _ => return None,
        };
        Some((role, op.name()))
    }

    /// A type in the form of its declaration.
    fn named_type(&self, name: Name) -> Option<String> {
        let signature = self.context.signature().without_abbreviation(name);
        let ((params, ty), printer) = (self.context.signature().named_type(name)?, self.layout.printer(&signature));
        let applied = |name: Name, args: &[Type]| {
            let args: Vec<String> = args.iter().map(|arg| printer.ty(*arg)).collect();
            if args.is_empty() { name.to_string() } else { format!("{name}({})", args.join(", ")) }
        };
        let heading = applied(name, &Vec::from_iter(params.into_iter().map(Type::var)));
        // A constant's type, with the type's parameters named as in the heading.
        let renamed = |whole: Type, part: Type| {
            let mut types = Vec::new();
            whole.matches(ty, &mut types);
            part.subst(&types)
        };
        let op = as_type_app(ty).map(|(op, _)| op).filter(|op| op.name() == name);
        let text = match (op.and_then(|op| signature.record(op)), op.and_then(|op| self.context.knowledge.datatype(op)))
        {
            (Some(record), _) => {
                let field = |lens: &Constant| match as_type_app(lens.ty())?.1 {
                    [value, whole] => Some(format!("{} : {}", lens.name(), printer.ty(renamed(*whole, *value)))),
                    _ => None,
                };
                let fields: Vec<String> = record.fields.iter().filter_map(field).collect();
                format!(
                    "{} {heading} = {{ {} }}",
                    if record.rest.is_some() { "alphabet" } else { "state" },
                    fields.join(", ")
                )
            }
            (_, Some(datatype)) => {
                let constructor = |constant: &Constant| {
                    applied(constant.name(), &split_function(renamed(split_function(constant.ty()).1, constant.ty())).0)
                };
                let is_event = datatype.constructors.iter().any(|constant| signature.is_channel(*constant));
                let constructors: Vec<String> = datatype.constructors.iter().map(constructor).collect();
                format!("{} {heading} = {}", if is_event { "channels" } else { "datatype" }, constructors.join(" | "))
            }
            _ if op.is_some() => format!("type {heading}"),
            _ => format!("type {heading} = {}", printer.ty(ty)),
        };
        Some(self.framed(vec![text], self.context.type_origin(name)))
    }

    fn sequent(&self, thm: &Thm) -> Vec<String> {
        let mut lines: Vec<String> = thm.hyps().iter().map(|hypothesis| self.hypothesis(hypothesis)).collect();
        lines.push(self.printer.term(thm.concl()));
        let unproved = thm.tags().iter().filter(|tag| tag.as_str() != cache::TAG);
        let standing = |tag: &str| if tag == TRUSTED_SEARCH { "trusted" } else { "unfinished" };
        lines.extend(unproved.map(|tag| format!("-- {}: it rests on `{tag}`", standing(tag.as_str()))));
        lines.iter().map(|line| indented(line)).collect()
    }

    /// The law of a class, such as `trace_algebra(T)`, reads "for any trace algebra 't".
    fn hypothesis(&self, hypothesis: &Term) -> String {
        let as_class = || {
            let (dictionary, law) =
                (self.context.signature().dictionary_of_law(hypothesis)?.ty(), as_constant(head(hypothesis))?);
            let subjects: Vec<String> = as_type_app(dictionary)?.1.iter().map(|ty| self.printer.ty(*ty)).collect();
            Some(format!("for any {} {},", law.name().as_str().replace('_', " "), subjects.join(", ")))
        };
        as_class().unwrap_or_else(|| format!("assuming {},", self.printer.term(hypothesis)))
    }

    /// With the doc comment above and the place below.
    fn framed(&self, lines: Vec<String>, origin: Option<&Origin>) -> String {
        let doc = origin.into_iter().flat_map(|origin| origin.doc.lines()).map(|line| format!("-- {line}"));
        // What was typed into the REPL has no line, and the file that is open there is not loaded.
        let place =
            origin.filter(|origin| origin.line > 0).zip(self.loader).map(|(Origin { theory, line, .. }, loader)| {
                format!("at {}:{line}", loader.source_of(theory).map_or(theory, |source| &source.label))
            });
        doc.chain(lines).chain(place).collect::<Vec<_>>().join("\n")
    }
}
