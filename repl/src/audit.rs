//! `peri audit`

use crate::assist::layout::indented;
use crate::show::{look_up, search};
use crate::terminal::{Stream, complain, harmless, printer};
use crate::verdict::Verdict;
use crate::wording::filled;
use crate::{arguments, recording};
use peri_kernel::{Name, Origin, Term, Thm, Type};
use peri_opentheory::{Audit, Symbol};
use peri_syntax::{ErrorKind, Printer, Signature, nearest};
use peri_theories::Context;
use peri_theories::loader::Loader;

pub fn run(loader: &mut Loader, arguments: &arguments::Audit) -> Verdict {
    let name = Name::new(&arguments.name);
    let find = |_: &Loader, context: &Context| match context.theorem(name) {
        Some(theorem) => Ok((theorem.thm.clone(), context.signature().clone())),
        None => {
            let near = nearest(name, context.theorems().map(|theorem| theorem.name));
            Err(ErrorKind::Unknown { what: "theorem", name, near })
        }
    };
    recording::prove(loader, |loader| {
        let found = search(loader, arguments.file.as_deref(), find, |_| {});
        found.into_iter().flatten().map(|(thm, _)| thm).collect()
    });
    let (thm, signature) = match look_up(loader, arguments.file.as_deref(), find) {
        Ok(found) => found,
        Err(verdict) => return verdict,
    };
    let Some(audit) = Audit::of(&thm) else {
        complain(format!("the proof of {name} was not recorded in full"));
        return Verdict::Fails;
    };
    let page = Page { signature: &signature, printer: printer(&signature), is_raw: arguments.raw };
    Stream::Out.line(&harmless(&page.text(name, &thm, &audit)));
    if audit.oracles.is_empty() { Verdict::Holds } else { Verdict::Fails }
}

struct Page<'a> {
    signature: &'a Signature,
    printer: Printer<'a>,
    is_raw: bool,
}

impl Page<'_> {
    fn text(&self, name: Name, thm: &Thm, audit: &Audit) -> String {
        let mut lines = vec![format!("theorem {name} :"), indented(&self.sequent(thm))];
        lines.push(listed("axioms", audit.axioms.iter().map(|axiom| axiom.name().to_owned())));
        lines.push(listed("oracle tags", audit.tags().iter().map(Name::to_string)));
        let unproved = |oracle: &Thm| oracle.tags().iter().map(|tag| format!("{tag}: ")).collect::<String>();
        lines.extend(audit.oracles.iter().map(|oracle| indented(&(unproved(oracle) + &self.sequent(oracle)))));
        if self.is_raw && !audit.in_statement.is_empty() {
            lines.push("definitions under the statement:".to_owned());
            lines.extend(audit.in_statement.iter().filter_map(|symbol| Some(indented(&self.definition(*symbol)?))));
        } else {
            lines.push(listed("definitions under the statement", audit.in_statement.iter().map(|it| self.name(*it))));
        }
        lines.push(listed("definitions only in the proof", audit.in_proof.iter().map(|it| self.name(*it))));
        lines.join("\n")
    }

    fn term(&self, term: &Term) -> String {
        if self.is_raw { self.printer.verbatim(term) } else { self.printer.term(term) }
    }

    fn sequent(&self, thm: &Thm) -> String {
        let hyps = thm.hyps().iter().map(|hypothesis| format!("assuming {},\n", self.term(hypothesis)));
        hyps.chain([self.term(thm.concl())]).collect()
    }

    fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Constant(constant) => self.signature.constant_name(constant).to_string(),
            Symbol::Type(op) => format!("type {}", self.signature.type_name(op)),
        }
    }

    /// As the kernel has it.
    fn definition(&self, symbol: Symbol) -> Option<String> {
        let (heading, body) = match symbol {
            Symbol::Constant(constant) => match constant.origin() {
                Origin::Defined(body) => (format!("{} =", self.name(symbol)), body),
                _ => return None,
            },
            Symbol::Type(op) => {
                let definition = op.definition()?;
                let [abs, rep] = [definition.abs, definition.rep].map(|it| self.signature.constant_name(it));
                let params: Vec<String> = definition.params.iter().map(|it| self.printer.ty(Type::var(*it))).collect();
                let params = if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) };
                let heading = format!("{}{params} copies, by {abs} and {rep}, what satisfies", self.name(symbol));
                (heading, definition.witness.concl().as_app()?.0)
            }
        };
        Some(format!("{heading}\n{}", indented(&self.term(body))))
    }
}

fn listed(title: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    if items.len() == 0 { format!("{title}: none") } else { filled(&format!("{title}:"), items) }
}
