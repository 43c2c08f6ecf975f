//! Peri as a Rust library: load theories, read terms, add tactics and prove theorems.

use crate::loader::{ImportError, Loader, Settings};
use crate::proof::{Proof, Scope};
use crate::stacks::on_deep_stack;
use crate::{Context, Error, Options, Report, Result, RustTactic, source};
use peri_kernel::{Term, Thm};
use peri_syntax::{Elaborator, Parser, Printer};
use peri_tactics::{Goal, Progress};

/// A context to work in. A clone is cheap, and later additions do not affect it.
///
/// ```
/// use peri_theories::{Prover, loader::Settings};
///
/// let mut prover = Prover::load(&["Relations"], Settings::default())?;
/// let reports = prover.run("def twice(P : rel('a)) = P ; P");
/// assert!(reports.is_empty());
///
/// let claim = prover.term("twice(II) ≡ II")?;
/// let theorem = prover.prove(&claim, "by rel_auto")?;
/// assert_eq!(prover.show(theorem.concl()), "twice(II) ≡ II");
/// assert!(theorem.tags().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Prover {
    pub context: Context,
    options: Options,
}

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error("{file}:{line}: this does not hold")]
    DoesNotHold { file: String, line: usize },
}

impl Prover {
    /// Imports theories: from the paths of `settings`, or else from the library.
    pub fn load(imports: &[&str], settings: Settings) -> std::result::Result<Prover, LoadError> {
        let (options, mut loader) = (settings.options.clone(), Loader::new(settings));
        let ids = imports.iter().map(|name| loader.add_import((*name).into(), None));
        let (ids, mut failure) = (ids.collect::<std::result::Result<Vec<_>, _>>()?, None);
        loader.load(|found| {
            if !found.report.status.holds() && failure.is_none() {
                let (file, line) = (found.source.label.clone(), found.source.line(found.report.span.start));
                failure = Some(LoadError::DoesNotHold { file, line });
            }
        });
        failure.map_or_else(|| Ok(Prover { context: loader.context("<program>".into(), &ids), options }), Err)
    }

    /// Lets later proofs and `tactic` definitions use a tactic. For imported theories to use one, put
    /// it in the [`Settings`].
    pub fn register(&mut self, tactic: RustTactic) -> Result<()> {
        self.context.register(tactic)
    }

    /// Runs the commands of a text, as if they stood in a theory file. Each theorem and each error
    /// gives a report.
    pub fn run(&mut self, text: &str) -> Vec<Report> {
        let mut reports = Vec::new();
        for item in source::items(text) {
            let (next, more) = on_deep_stack(|| self.context.run(text, &item, &self.options));
            self.context = next;
            reports.extend(more);
        }
        reports
    }

    pub fn term(&self, text: &str) -> Result<Term> {
        on_deep_stack(|| {
            let mut parser = Parser::of(self.context.signature(), text);
            let written = parser.term()?;
            parser.expect_end()?;
            Ok(Elaborator::new(self.context.signature(), &[]).term(&written, None)?)
        })
    }

    pub fn show(&self, term: &Term) -> String {
        on_deep_stack(|| Printer::new(self.context.signature()).term(term))
    }

    /// Runs a proof, written as in a theory file: `by …`, `calc …` or `proof … qed`. The tags of the
    /// theorem say what it rests on, such as `sorry`.
    pub fn prove(&self, claim: &Term, proof: &str) -> Result<Thm> {
        let work = || {
            let mut parser = Parser::of(self.context.signature(), proof);
            let proof = Proof::parse(&mut parser, &mut Scope::new(&self.context))?;
            parser.expect_end().map_err(Error::from)?;
            self.context.conclude(claim, &proof, Progress::unchanged(Goal::new(claim.clone())))
        };
        on_deep_stack(|| self.options.bound(work))
    }
}
