//! Splitting a function's arguments until its patterns are decided, and then the conditions that its recursive calls
//! are under. It must not know why the recursion ends.

use super::body::Function;
use super::calls::{self, Calls};
use super::leaf::Leaf;
use super::names::{constant, theorem, types};
use super::{assume_all, replacing};
use peri_kernel::{Name, Term, Thm, Type};
use peri_syntax::MAX_PARTS;
use peri_syntax::patterns::is_wildcard;
use peri_tactics::basic::{replace_once, rewrite_once};
use peri_tactics::logic::*;
use peri_tactics::simp::{Entered, Question, Simp, Simplifier, as_if};
use peri_tactics::{Error, Knowledge, Result, limits};

pub struct Cases {
    /// The equations that do not overlap, each with the number of the one that it comes from.
    pub equations: Vec<(usize, Leaf)>,
    pub branches: Vec<Branch>,
    /// `the statement of each branch's leaf about Z(patterns) ⊢ Z(parameters)`
    pub cover: Thm,
    /// That `Z`.
    pub property: Term,
}

pub struct Branch {
    /// One past the last, if no equation applies.
    pub equation: usize,
    pub leaf: Leaf,
    pub calls: Calls,
}

/// A leaf that is still being split.
#[derive(Clone)]
struct Node {
    leaf: Leaf,
    /// How many equations have been passed over.
    equation: usize,
    /// Whether that equation has been found to apply.
    is_inside: bool,
    /// The names that the user has for some of the variables.
    names: Vec<(Term, Name)>,
}

struct Splitter<'a> {
    knowledge: &'a Knowledge,
    functions: &'a [Function],
    group: Vec<Term>,
    property: Term,
    /// Every variable so far, with a name for it.
    hints: Vec<(Term, Name)>,
    equations: Vec<(usize, Leaf)>,
    branches: Vec<Branch>,
}

pub fn split(knowledge: &Knowledge, functions: &[Function], function: &Function) -> Result<Cases> {
    let types = Vec::from_iter(function.parameters.iter().map(Term::ty));
    let property = Term::var("%property", function_type(&types, Type::bool()));
    let mut splitter = Splitter {
        knowledge,
        functions,
        group: functions.iter().map(|it| it.variable.clone()).collect(),
        property: property.clone(),
        hints: function.parameters.iter().map(|it| (it.clone(), "x".into())).collect(),
        equations: Vec::new(),
        branches: Vec::new(),
    };
    let unfolded = beta_head(&apply(&function.body, &function.parameters)?)?;
    let leaf = Leaf { variables: function.parameters.clone(), conditions: Vec::new(), unfolded };
    let cover = splitter.prove(Node { leaf, equation: 0, is_inside: false, names: Vec::new() })?;
    let Splitter { mut equations, mut branches, .. } = splitter;
    equations.sort_by_key(|(number, _)| *number);
    branches.sort_by_key(|branch| branch.equation);
    Ok(Cases { equations, branches, cover, property })
}

impl<'a> Splitter<'a> {
    fn has_call(&self, term: &Term) -> bool {
        self.group.iter().any(|function| term.has_free(function))
    }

    fn claim(&self, leaf: &Leaf) -> Result<Term> {
        Ok(apply(&self.property, &leaf.patterns()?)?)
    }

    fn simplifier(&self, conditions: &[Term]) -> Result<Simplifier<'a>> {
        let mut simplifier = Simp::standard().simplifier(self.knowledge);
        assume_all(conditions)?.iter().try_for_each(|condition| simplifier.assume(condition))?;
        Ok(simplifier)
    }

    /// `conditions ⊢ Z(patterns)`, from the statements of the branches below.
    fn prove(&mut self, mut node: Node) -> Result<Thm> {
        let mut simplifier = self.simplifier(&node.leaf.conditions)?;
        while !node.is_inside || self.has_call(node.leaf.rest()?) {
            limits::tick()?;
            let was_inside = node.is_inside;
            if let Some(conditional) = as_if(self.knowledge, node.leaf.rest()?)? {
                node.leaf.unfolded = node.leaf.unfolded.trans(&conditional)?;
            }
            let step = match simplifier.enter(node.leaf.rest()?, true)? {
                Entered::Taken(step) => step,
                Entered::Passed(step) => {
                    node.equation += usize::from(!node.is_inside);
                    step
                }
                Entered::Bound(step, values) => {
                    let named = values.into_iter().filter(|(name, _)| !is_wildcard(*name));
                    node.names.extend(named.map(|(name, value)| (value, name)));
                    node.is_inside = true;
                    step
                }
                Entered::Open(question) if let Some(proof) = self.ask(&node, question.clone())? => return Ok(proof),
                Entered::Open(_) | Entered::Other => break,
            };
            node.leaf.unfolded = node.leaf.unfolded.trans(&step)?;
            if node.is_inside && !was_inside {
                self.equations.push((node.equation, self.named(&node)?));
            }
        }
        self.finish(&node)
    }

    fn named(&self, node: &Node) -> Result<Leaf> {
        node.leaf.named(&node.names, &self.hints, &self.group)
    }

    fn finish(&mut self, node: &Node) -> Result<Thm> {
        if self.branches.len() >= MAX_PARTS {
            let reason = format!("the equations fall into more than {MAX_PARTS} cases");
            return Err(Error::Inapplicable { tactic: "recursive", reason });
        }
        let leaf = self.named(node)?;
        let statement = Thm::assume(&leaf.statement(self.claim(&leaf)?)?)?;
        let calls = calls::find(self.knowledge, self.functions, &leaf)?;
        self.branches.push(Branch { equation: node.equation, leaf, calls });
        node.leaf.pruned()?.open(&statement)
    }

    /// Splits the node by the answers, unless the question depends on the functions or has been asked before.
    fn ask(&mut self, node: &Node, question: Question) -> Result<Option<Thm>> {
        let counted = |part: &Term| self.counted(part).filter(|base| node.leaf.variables.contains(base));
        let (subject, is_form) = match question {
            Question::Count(part, _) if let Some(variable) = counted(&part) => (variable, true),
            Question::Form(part) => (part, true),
            Question::Count(_, formula) | Question::Truth(formula) => {
                (as_not(&formula).unwrap_or(&formula).clone(), false)
            }
        };
        let answers = |it: &Term| {
            *as_not(it).unwrap_or(it) == subject
                || (is_form && it.as_equation().is_some_and(|(left, _)| *left == subject))
        };
        if self.has_call(&subject) || node.leaf.conditions.iter().any(answers) {
            return Ok(None);
        } else if is_form {
            let cases = match as_type_app(subject.ty()).and_then(|(op, _)| self.knowledge.datatype(op)) {
                _ if self.is_natural(&subject) => self.knowledge.theorem(theorem::offset_cases)?,
                Some(datatype) => datatype.cases.clone(),
                None => return Ok(None),
            };
            return self.by_forms(node, &spec_at(&cases, [&subject])?).map(Some);
        }
        let (holds, fails) = (Thm::assume(&subject)?, Thm::assume(&mk_not(&subject)?)?);
        let is_literal = |(x, value): (&Term, &Term)| node.leaf.variables.contains(x) && value.free_mask() == 0;
        let (yes, no) = match subject.as_equation() {
            _ if node.leaf.variables.contains(&subject) => {
                (self.with_value(node, &eqt_intro(&holds)?)?, self.with_value(node, &eqf_intro(&fails)?)?)
            }
            Some(sides) if is_literal(sides) && !node.is_inside => {
                (self.with_value(node, &holds)?, self.with_condition(node, &fails, None)?)
            }
            _ => (
                self.with_condition(node, &holds, Some(eqt_intro(&holds)?))?,
                self.with_condition(node, &fails, Some(eqf_intro(&fails)?))?,
            ),
        };
        bool_cases(&subject, &yes, &no).map(Some)
    }

    fn is_natural(&self, term: &Term) -> bool {
        self.knowledge.signature.type_arguments(term.ty(), types::nat).is_some()
    }

    /// The `n` of `n + k`.
    fn counted(&self, term: &Term) -> Option<Term> {
        match self.knowledge.signature.as_offset(term) {
            Some((base, _)) => self.counted(base),
            None => as_var(term).map(|_| term.clone()),
        }
    }

    /// By `(∃ x • e = C(x)) ∨ …`
    fn by_forms(&mut self, node: &Node, forms: &Thm) -> Result<Thm> {
        if let Some((first, others)) = as_disj(forms.concl()) {
            let first = self.by_forms(node, &Thm::assume(first)?)?;
            return disj_cases(forms, &first, &self.by_forms(node, &Thm::assume(others)?)?);
        } else if let Some(predicate) = as_exists(forms.concl()) {
            let (hint, mut node) = (fresh_argument(predicate, &[])?, node.clone());
            let variable = Term::var(format!("%{}", self.hints.len()).as_str(), hint.ty());
            self.hints.push((variable.clone(), as_var(&hint).unwrap_or("x".into())));
            node.leaf.variables.push(variable.clone());
            let inner = self.by_forms(&node, &Thm::assume(&body_at(predicate, &variable)?)?)?;
            return exists_elim(forms, &variable, &inner);
        }
        match node.leaf.variables.contains(forms.sides()?.0) {
            true => self.with_value(node, forms),
            false => self.with_condition(node, forms, Some(Thm::assume(forms.concl())?)),
        }
    }

    /// Goes on where `fact` holds. The `equation` follows from it, and rewrites the test that is next.
    fn with_condition(&mut self, node: &Node, fact: &Thm, equation: Option<Thm>) -> Result<Thm> {
        let mut node = node.clone();
        node.leaf.conditions.push(fact.concl().clone());
        if let Some(equation) = equation.filter(|_| node.is_inside) {
            let replaced = replace_once(&equation, node.leaf.rest()?)?;
            node.leaf.unfolded = node.leaf.unfolded.trans(&replaced)?;
        }
        Ok(fact.prove_hyp(&self.prove(node)?))
    }

    /// Goes on with `value` in place of the variable, given `variable = value`.
    fn with_value(&mut self, node: &Node, equation: &Thm) -> Result<Thm> {
        let (variable, value) = equation.sides()?;
        let leaf = node.leaf.substituted(&replacing(std::slice::from_ref(variable), std::slice::from_ref(value)))?;
        let statement = Term::lambda(variable, &mk_imps(&node.leaf.conditions, self.claim(&node.leaf)?)?)?;
        let proof = disch_all(&leaf.conditions, self.tidied(Node { leaf: leaf.clone(), ..node.clone() }, value)?)?;
        let same = ap_term(&statement, equation)?;
        let general = reduce_top(same.sym()?.eq_mp(&expand_top(rhs(&same)?, &proof)?)?)?;
        mp_all(general, &assume_all(&node.leaf.conditions)?)
    }

    /// Drops the conditions that the new `value` has decided, and writes `n + 1 + 1` as `n + 2`.
    fn tidied(&mut self, mut node: Node, value: &Term) -> Result<Thm> {
        let mut simplifier = self.simplifier(&[])?;
        for condition in std::mem::take(&mut node.leaf.conditions) {
            match simplifier.decide(&condition)? {
                decided if is_false(rhs(&decided)?) => {
                    return ex_falso(&decided.eq_mp(&Thm::assume(&condition)?)?, &self.claim(&node.leaf)?);
                }
                decided if is_true(rhs(&decided)?) => {
                    node.leaf.unfolded = eqt_elim(&decided)?.prove_hyp(&node.leaf.unfolded)
                }
                _ => node.leaf.conditions.push(condition),
            }
        }
        let signature = &self.knowledge.signature;
        let mut fold = |term: &Term| {
            let is_sum = |part: &Term| {
                signature.has_head(part, constant::add)
                    && signature.as_offset(part).is_some_and(|(base, _)| base == value)
            };
            let step = &mut |part: &Term, _: &[Term]| if is_sum(part) { simplifier.simplify(part) } else { Ok(None) };
            or_refl(rewrite_once(term, &[], step)?, term)
        };
        let patterns = node.leaf.patterns()?.iter().map(&mut fold).collect::<Result<Vec<_>>>()?;
        let (body, rest) = (head(node.leaf.unfolded.sides()?.0), fold(node.leaf.rest()?)?);
        node.leaf.unfolded = ap_terms(body, &patterns)?.sym()?.trans(&node.leaf.unfolded)?.trans(&rest)?;
        Ok(ap_terms(&self.property, &patterns)?.sym()?.eq_mp(&self.prove(node)?)?)
    }
}
