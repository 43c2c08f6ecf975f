//! The built-in forms: connectives, numerals, collections, contracts and actions.

use super::{Doc, Printed, Writer, text};
use crate::lifting::COUNTERPARTS;
use crate::notation::Grouping::{Neither, Right};
use crate::notation::{Grouping, level};
use crate::terms::{arguments, as_constant, head};
use peri_kernel::{Kind, Term, Type};
use pretty::RcDoc;

impl Writer<'_> {
    pub(super) fn sugar(&mut self, term: &Term) -> Option<Printed> {
        let (signature, constant) = (self.printer.signature, as_constant(head(term))?);
        if let Some(value) = signature.as_int_numeral(term).or_else(|| Some(signature.as_nat_numeral(term)?.into())) {
            let negative = value.sign() == num_bigint::Sign::Minus;
            return Some(Printed {
                level: if negative { level::COMPARE + 1 } else { level::ATOM },
                ..Printed::atom(text(value))
            });
        }
        let whole = signature.as_whole_real_numeral(term).and_then(|value| value.to_biguint());
        if let Some(digits) = whole.map(|value| value.to_string()).or_else(|| signature.as_decimal(term)) {
            return Some(Printed::atom(text(digits)));
        }
        let (base, all) = (signature.base(constant), arguments(term));
        let args = all.get(signature.implicit_count(constant)..)?;
        if let Some((function, rest)) = args.split_first()
            && !rest.is_empty()
            && crate::terms::as_type_app(function.ty()).and_then(|(op, _)| signature.application(op)) == Some(constant)
        {
            // A lifted formula in this position would not be read back as a predicate.
            let lifted = as_constant(head(function))
                .is_some_and(|c| signature.is_original(c, "Expr") || c.name().as_str().starts_with("pred_"));
            let function = (!lifted).then(|| self.term(function))?;
            return Some(self.call(function, rest));
        }
        let name = signature.is_original(base, base.name().as_str()).then(|| base.name().as_str())?;
        let lifted = COUNTERPARTS.iter().find(|row| row.1 == name);
        self.connective(lifted.map_or(name, |row| row.0), lifted.is_some(), args)
            .or_else(|| self.collection(term, name, args))
            .or_else(|| self.program(name, args))
            .or_else(|| self.action_form(term, name, args))
    }

    fn operator(&mut self, left: &Term, symbol: &str, right: &Term, own: u16, grouping: Grouping) -> Printed {
        let (left, right) = (self.term(left), self.term(right));
        self.infix(left, symbol, right, own, grouping)
    }

    /// A chain of `link`. Conjuncts fill their lines, and disjuncts that do not all fit get a line each.
    fn junction(&mut self, [first, rest]: [&Term; 2], symbol: &str, own: u16, link: &str) -> Printed {
        let (middle, last) = self.chain(rest, link);
        let mut operands =
            Vec::from_iter([first].into_iter().chain(middle).map(|it| self.term(it).before(own + 1, own).doc));
        let last = self.term(last).at_least(own);
        operands.push(last.doc);
        let line = |operand: Doc| RcDoc::line().append(self.symbol(symbol)).append(" ").append(operand.nest(2));
        let later =
            operands.split_off(1).into_iter().map(line).map(|it| if own == level::AND { it.group() } else { it });
        Printed { doc: RcDoc::concat(operands.into_iter().chain(later)).group(), level: own, open: last.open }
    }

    fn connective(&mut self, name: &str, lifted: bool, args: &[&Term]) -> Option<Printed> {
        let is_predicate = |term: &Term| self.printer.signature.type_arguments(term.ty(), "expr").is_some();
        Some(match (name, args) {
            ("true" | "false", []) => Printed::atom(text(name)),
            ("neg", [claim]) => self.negation(claim, lifted),
            ("conj", [p, q]) => self.junction([p, q], "∧", level::AND, if lifted { "pred_and" } else { name }),
            ("disj", [p, q]) => self.junction([p, q], "∨", level::OR, if lifted { "pred_or" } else { name }),
            ("eq", [a, b]) if !lifted && is_predicate(a) => self.operator(a, "≡", b, level::JUDGEMENT, Neither),
            ("eq", [a, b]) if !lifted && a.ty() != Type::bool() => self.operator(a, "=", b, level::COMPARE, Neither),
            ("eq" | "implies", [p, q]) => {
                let (p, q) = (self.term(p), self.term(q));
                let is_statement = |side: &Printed| (level::STATEMENT_IFF..=level::JUDGEMENT).contains(&side.level);
                let (symbol, own) = match (name, !lifted && (is_statement(&p) || is_statement(&q))) {
                    ("eq", true) => ("⟺", level::STATEMENT_IFF),
                    ("eq", false) => ("⇔", level::IFF),
                    (_, true) => ("⟹", level::STATEMENT_IMPLIES),
                    (_, false) => ("⇒", level::IMPLIES),
                };
                self.infix(p, symbol, q, own, Right)
            }
            ("All" | "Ex", [function]) if matches!(function.kind(), Kind::Abs(..)) => {
                let signature = self.printer.signature;
                let spelt =
                    COUNTERPARTS.iter().find(|row| row.0 == name).map(|row| if lifted { row.1 } else { row.0 })?;
                let again = |body: &Term| {
                    let (quantifier, inner) = body.as_app()?;
                    (signature.is_original(as_constant(quantifier)?, spelt) && matches!(inner.kind(), Kind::Abs(..)))
                        .then(|| inner.clone())
                };
                self.binder(if name == "All" { "∀" } else { "∃" }, function, again)
            }
            _ => return None,
        })
    }

    fn negation(&mut self, claim: &Term, lifted: bool) -> Printed {
        let negated = |this: &mut Self, claim: &Term| {
            let is_value = |term: &Term| {
                term.ty() != Type::bool() && this.printer.signature.type_arguments(term.ty(), "expr").is_none()
            };
            match (claim.as_equation(), this.applied(claim, "member")) {
                (Some((a, b)), _) if is_value(a) => Some(this.operator(a, "≠", b, level::COMPARE, Neither)),
                (_, Some([a, b])) => Some(this.operator(a, "∉", b, level::COMPARE, Neither)),
                _ => None,
            }
        };
        let special = if lifted { self.inside(claim, negated) } else { negated(self, claim) };
        special.unwrap_or_else(|| {
            let operand = self.term(claim).at_least(level::ATOM);
            let symbol = self.symbol("¬").append(if self.printer.ascii { " " } else { "" });
            Printed { doc: symbol.append(operand.doc), level: level::NOT, open: level::NOT }
        })
    }

    /// The heads of a chain of `link`, and what it ends in.
    pub(super) fn chain<'t>(&self, mut term: &'t Term, link: &str) -> (Vec<&'t Term>, &'t Term) {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.applied(term, link) {
            items.push(item);
            term = rest;
        }
        (items, term)
    }

    /// What a chain of `link(start, key, value)` starts from, and its keys and values in order.
    pub(super) fn updates<'t>(&self, mut term: &'t Term, link: &str) -> (&'t Term, Vec<(&'t Term, &'t Term)>) {
        let mut pairs = Vec::new();
        while let Some([earlier, key, value]) = self.applied(term, link) {
            pairs.insert(0, (key, value));
            term = earlier;
        }
        (term, pairs)
    }

    fn collection(&mut self, term: &Term, name: &str, args: &[&Term]) -> Option<Printed> {
        Some(match (name, args) {
            ("Nil" | "Cons" | "CodePoint", _)
                if let Some(literal) = self.printer.signature.as_literal(term, self.printer.ascii) =>
            {
                Printed::atom(text(literal))
            }
            ("Unit", []) => self.list("(", &[], ")"),
            ("Pair", [_, _]) => {
                let (mut items, last) = self.chain(term, "Pair");
                items.push(last);
                self.list("(", &items, ")")
            }
            ("Nil", []) | ("Cons", [_, _]) => {
                let (items, end) = self.chain(term, "Cons");
                self.applied::<0>(end, "Nil")?;
                self.list("⟨", &items, "⟩")
            }
            ("insert", [_, _]) => {
                let (items, end) = self.chain(term, "insert");
                self.applied::<0>(end, "empty")?;
                self.list("{", &items, "}")
            }
            ("member", [a, b]) => self.operator(a, "∈", b, level::COMPARE, Neither),
            ("interval", [low, high]) => {
                let doc = self.term(low).doc.append("..").append(self.term(high).doc);
                self.enclosed("{", vec![doc], "}")
            }
            ("Collect", [function]) => {
                let (pattern, body) = self.pattern(function)?;
                let doc = pattern.append(" |").append(RcDoc::line()).append(self.term(&body).doc);
                self.enclosed("{", vec![doc], "}")
            }
            ("uncurry", [_]) => self.pattern(term).map(|_| self.binder("λ", term, |_| None))?,
            ("empty_map", []) => self.enclosed("{", vec![self.symbol("↦")], "}"),
            ("update", [_, _, _]) => {
                let (start, pairs) = self.updates(term, "update");
                let maplets = pairs.iter().map(|(key, value)| (self.term(key).doc, self.term(value).doc)).collect();
                let maplets = self.maplets(maplets);
                match self.applied::<0>(start, "empty_map") {
                    Some(_) => self.enclosed("{", maplets, "}"),
                    None => Printed::atom(
                        self.term(start).at_least(level::ATOM).doc.append(self.enclosed("(", maplets, ")").doc),
                    ),
                }
            }
            ("upd", [_, _, _]) => {
                let pairs = self.state_updates(term)?;
                self.enclosed("{", self.maplets(pairs), "}")
            }
            _ => return None,
        })
    }

    fn maplets(&self, pairs: Vec<(Doc, Doc)>) -> Vec<Doc> {
        pairs
            .into_iter()
            .map(|(key, value)| key.append(" ").append(self.symbol("↦")).append(" ").append(value))
            .collect()
    }

    fn state_updates(&mut self, term: &Term) -> Option<Vec<(Doc, Doc)>> {
        let (start, pairs) = self.updates(term, "upd");
        self.applied::<0>(start, "id").filter(|_| !pairs.is_empty())?;
        Some(pairs.iter().map(|(variable, value)| (self.lens(variable).doc, self.term(value).doc)).collect())
    }

    fn program(&mut self, name: &str, args: &[&Term]) -> Option<Printed> {
        Some(match (name, args) {
            ("contract", [pre, peri, post]) => {
                let part = |this: &mut Self, term| this.term(term).before(level::BINDER + 1, level::BINDER).doc.nest(2);
                let doc = text("[").append(part(self, pre)).append(RcDoc::line()).append(self.symbol("⊢")).append(" ");
                let doc = doc.append(self.term(peri).doc.nest(2)).append(RcDoc::line()).append("| ");
                Printed::atom(doc.append(self.term(post).doc.nest(2)).append("]").group())
            }
            ("universal_closure", [claim]) => self.list("[", &[claim], "]"),
            ("subst", [subject, function]) => {
                let (variables, values): (Vec<Doc>, Vec<Doc>) = self.state_updates(function)?.into_iter().unzip();
                let inside = RcDoc::intersperse(values, ", ").append("/").append(RcDoc::intersperse(variables, ", "));
                Printed::atom(self.term(subject).at_least(level::ATOM).doc.append("[").append(inside).append("]"))
            }
            ("unrest", [variable, subject]) => {
                let (variable, subject) = (self.lens(variable), self.term(subject));
                self.infix(variable, "♯", subject, level::JUDGEMENT, Neither)
            }
            ("var_ex" | "var_all", [variable, body]) => {
                let heading = self.symbol(if name == "var_ex" { "∃" } else { "∀" }).append(" ");
                let variable = self.lens(variable).doc;
                self.scope(heading.append(variable), body)
            }
            ("assign", [variable, value]) | ("indexed_assign", [variable, _, value]) => {
                let variable = self.lens(variable);
                let (target, value) = (self.call(variable, &args[1..args.len() - 1]), self.term(value));
                self.infix(target, ":=", value, level::ASSIGN, Neither)
            }
            ("ExtChoice", [_, _]) => self.input(args)?,
            ("prefix", [event, then]) => self.operator(event, "→", then, level::PREFIX, Right),
            _ => return None,
        })
    }
}
