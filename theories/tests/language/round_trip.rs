//! Whatever is printed reads back as the same term, so two different theorems never look alike.

use crate::{CONTEXT, run};
use fastrand::Rng;
use peri_kernel::{Constant, Name, Term, Type};
use peri_syntax::terms::{apply, free_vars, split_function};
use peri_syntax::{Elaborator, Parser, Printer, Signature};
use peri_theories::stacks::on_deep_stack;

#[track_caller]
fn assert_reads_back(signature: &Signature, text: &str, term: &Term) {
    let mut parser = Parser::of(signature, text);
    let written = parser.term().and_then(|written| parser.expect_end().map(|()| written));
    let read = written.and_then(|it| Elaborator::new(signature, &free_vars(term)).term(&it, Some(term.ty())));
    assert_eq!(read.as_ref().map_err(ToString::to_string), Ok(term), "{text}");
}

/// Checks all three forms, and gives the one in Unicode.
#[track_caller]
fn printed(signature: &Signature, term: &Term) -> String {
    let printer = Printer::new(signature);
    let texts = [printer.width(200).term(term), printer.ascii(true).width(30).term(term), printer.verbatim(term)];
    texts.iter().for_each(|text| assert_reads_back(signature, text, term));
    texts[0].clone()
}

#[test]
fn every_theorem_of_the_library_reads_back_and_keeps_its_notation() {
    on_deep_stack(|| {
        let terms = CONTEXT.theorems().flat_map(|it| it.thm.hyps().iter().chain([it.thm.concl()]));
        let texts: Vec<String> = terms.map(|term| printed(CONTEXT.signature(), term)).collect();
        let verbatim: Vec<&String> = texts.iter().filter(|text| text.starts_with("@(")).collect();
        assert!(texts.len() > 500 && verbatim.len() * 100 < texts.len(), "{verbatim:#?}");
    });
}

#[test]
fn only_what_would_be_misread_is_marked() {
    let shadowing = "def old : bool = true\ntheorem keeps : old by sorry\ndatatype unit = Other\ndef Skip : nat = 0";
    for (before, statement) in [
        ("", "∀ n • n < n + 1"),
        ("", "∀ n : int • n < n + 1"),
        ("", "∀ u : 'b, v • u = v"),
        ("", "(0 : int) < 1 + 2"),
        ("", "(Skip : Action) ⊑ Stop"),
        ("", "∀ P : Action, Q • P ; Q ⊑ Q ⊓ P"),
        ("", "(Skip : Action) ⊑ @assign(x, 1)"),
        (shadowing, "(Skip#1 : Action) ⊑ Stop ⟹ Skip = 0"),
        (shadowing, "∀ u : unit#1, v : unit • u = u ∧ v = v"),
        ("def eq(u v : nat) : bool = true", "eq(0, 1) ∧ 0 = 1"),
        ("def Ex(p : nat → bool) : bool = true", "Ex(λ n • false) ∧ (∃ n : nat • false)"),
        ("def mine(u v : nat) : nat = 0\nnotation \"_ + _\" left 80 = mine", "1 + 1 = @add(1, 1)"),
    ] {
        let report = run(&format!("{before}\ntheorem t : {statement} by sorry")).pop().unwrap();
        let term = report.statement.unwrap_or_else(|| panic!("{statement}: {:?}", report.error));
        assert_eq!(printed(&report.signature, &term), statement);
    }
}

/// Well-typed terms over the whole library, with no regard for how people write them.
struct Generator {
    random: Rng,
    constants: Vec<Constant>,
    /// Those that notation and lifting treat specially, which are drawn more often.
    special: Vec<Constant>,
    types: Vec<Type>,
}

const NAMES: [&str; 12] = ["u", "u", "v", "u'", "x", "x'", "ok", "in", "fun", "Skip", "add", "%1"];
const TYPES: [&str; 9] =
    ["bool", "nat", "int", "'a", "list(nat)", "Store", "Action", "expr(Store × Store, bool)", "lens(int, Store)"];
const SPECIAL: &str = "eq conj neg implies All Ex Expr eval get x ok primed unprimed lens_comp pred_and pred_not \
    pred_all var_ex assign subst upd id update Cons insert Collect Pair uncurry bit0 bit1 int negate add le prefix \
    ExtChoice contract unrest member pay interval";

impl Generator {
    fn new(signature: &Signature) -> Generator {
        let mut names: Vec<Name> = signature.constant_names().collect();
        names.sort();
        let ty = |text| Elaborator::new(signature, &[]).closed_type(&Parser::of(signature, text).ty().unwrap());
        Generator {
            random: Rng::with_seed(7),
            constants: names.into_iter().filter_map(|name| signature.constant(name)).collect(),
            special: SPECIAL.split_whitespace().map(|name| signature.constant(name.into()).unwrap()).collect(),
            types: TYPES.map(|text| ty(text).unwrap()).to_vec(),
        }
    }

    fn any_type(&mut self) -> Type {
        self.types[self.random.usize(..self.types.len())]
    }

    fn variable(&mut self, ty: Type) -> Term {
        Term::var(NAMES[self.random.usize(..NAMES.len())], ty)
    }

    fn term(&mut self, ty: Type, depth: usize, bound: &[Term]) -> Term {
        let in_scope = self.random.choice(Vec::from_iter(bound.iter().filter(|it| it.ty() == ty)));
        match (ty.as_fun(), in_scope) {
            (_, Some(variable)) if depth == 0 || self.random.u8(..3) == 0 => variable.clone(),
            (Some((domain, range)), _) if self.random.u8(..5) > 0 => {
                let variable = self.variable(domain);
                let body = self.term(range, depth, &[bound, std::slice::from_ref(&variable)].concat());
                Term::lambda(&variable, &body).unwrap()
            }
            _ => (0..60).find_map(|_| self.call(ty, depth, bound)).unwrap_or_else(|| self.variable(ty)),
        }
    }

    /// A random constant with some of its arguments, if that can have the type.
    fn call(&mut self, ty: Type, depth: usize, bound: &[Term]) -> Option<Term> {
        let pool = if self.random.bool() { &self.special } else { &self.constants };
        let constant = pool[self.random.usize(..pool.len())];
        let (params, _) = split_function(constant.ty());
        let count = params.len().checked_sub(if self.random.bool() { split_function(ty).0.len() } else { 0 })?;
        let (result, mut types) = ((0..count).try_fold(constant.ty(), |ty, _| Some(ty.as_fun()?.1))?, Vec::new());
        let takes_any = result.vars().len() == 1 && result == Type::var(result.vars()[0]);
        if (depth == 0 && count > 0) || (takes_any && self.random.u8(..4) > 0) || !result.matches(ty, &mut types) {
            return None;
        }
        types.extend(constant.ty().vars().iter().map(|var| (*var, self.any_type())));
        let argument = |param: &Type| match CONTEXT.signature().dictionary(param.subst(&types)) {
            Some(dictionary) if self.random.u8(..8) > 0 => dictionary,
            _ => self.term(param.subst(&types), depth - 1, bound),
        };
        let args: Vec<Term> = params[..count].iter().map(argument).collect();
        Some(apply(&Term::constant(constant, constant.ty().subst(&types)).unwrap(), &args).unwrap())
    }
}

#[test]
fn random_terms_read_back() {
    on_deep_stack(|| {
        let mut generator = Generator::new(CONTEXT.signature());
        for round in 0..600 {
            let ty = generator.any_type();
            printed(CONTEXT.signature(), &generator.term(ty, 1 + round % 3, &[]));
        }
    });
}
