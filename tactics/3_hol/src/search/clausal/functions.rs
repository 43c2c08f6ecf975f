//! The little that the search knows of functions: beta reduction and extensionality. It must not know the provers.

use super::Problem;
use crate::Result;
use crate::logic::*;
use peri_kernel::{Term, Thm};
use peri_solvers::first_order::bank::{Id, Symbol};

const MOST_COMPARISONS: usize = 12;

impl Problem {
    /// Says what each λ-term gives, once some function of its type is applied.
    pub(super) fn explain_abstractions(&mut self) -> Result<()> {
        let applied = |function: &mut Term| self.bank.has_symbol(&Symbol::Apply(function.ty()));
        for function in self.abstractions.extract_if(.., applied).collect::<Vec<_>>() {
            let x = fresh_argument(&function, &[])?;
            self.assert(generalize(&x, &Thm::beta(&Term::app(&function, &x)?)?)?, true);
        }
        Ok(())
    }

    /// If `atom` equates two functions, adds that it holds unless they differ at some argument.
    pub(super) fn state_extensionality(&mut self, atom: Id) -> Result<()> {
        if let Some((f, g)) = self.bank.as_equation(atom)
            && self.bank.ty(f).as_fun().is_some()
            && self.bank.is_ground(atom)
            && self.extended.insert(atom)
        {
            let (f, g) = (self.export(f)?, self.export(g)?);
            let x = fresh_argument(&f, &[&g])?;
            let pointwise = mk_forall(&x, &mk_eq(&Term::app(&f, &x)?, &Term::app(&g, &x)?)?)?;
            let equal = extensionality(&spec(&Thm::assume(&pointwise)?, &x)?)?;
            self.assert(beta_rule(disch(&pointwise, &equal)?)?, false);
        }
        Ok(())
    }

    /// States extensionality for functions that are passed in the same place, the first time that
    /// it is called. Returns whether there are new clauses.
    pub fn compare_functions(&mut self) -> Result<bool> {
        if std::mem::replace(&mut self.compared, true) {
            return Ok(false);
        }
        let bank = &self.bank;
        let (mut passed, mut pairs) = (Vec::new(), Vec::new());
        let atoms = self.clauses.iter().flat_map(|clause| &clause.literals).map(|literal| literal.atom);
        for term in bank.subterms(atoms, |_| true).into_iter().filter(|term| bank.as_equation(*term).is_none()) {
            let applies = matches!(bank.symbol(term), Symbol::Apply(_));
            for (position, &g) in bank.args(term).iter().enumerate().skip(usize::from(applies)) {
                let entry = ((bank.head(term), position), g);
                if bank.ty(g).as_fun().is_some() && bank.is_ground(g) && !passed.contains(&entry) {
                    pairs.extend(passed.iter().filter(|(place, _)| *place == entry.0).map(|(_, f)| (*f, g)));
                    passed.push(entry);
                }
            }
        }
        let known = self.clauses.len();
        for (f, g) in pairs.into_iter().take(MOST_COMPARISONS) {
            let atom = self.bank.equation(f, g);
            self.state_extensionality(atom)?;
        }
        self.expand_pending()?;
        Ok(self.clauses.len() > known)
    }
}
