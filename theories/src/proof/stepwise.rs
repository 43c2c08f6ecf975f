//! A proof that is given one step at a time.
//!
//! Its steps are those of a `proof … qed` block, and run as they do there. It proves nothing itself:
//! it ends as the text of an item, which [`Context::run`] checks like any other.

use super::steps::Step;
use super::{PROOF_WORDS, Scope};
use crate::source::Item;
use crate::{Context, Error, Mistake, Options, Result};
use peri_syntax::lexer::{first_word, tokens};
use peri_syntax::{ErrorKind, Parser, Span};
use peri_tactics::{Goal, Progress};

/// The steps that end in a proof of their own.
const HEADINGS: [&str; 5] = ["have", "obtain", "show", "case", "proof"];
/// Put after a heading, this fails and shows the goal that a proof there would be given.
const EMPTY_PROOF: &str = "\nproof qed";

/// Persistent: a step returns the next proof, so undoing is keeping the old one.
#[derive(Clone)]
pub struct OpenProof {
    context: Context,
    block: Block,
    /// The blocks that wait for it, outermost first.
    outer: Vec<Block>,
}

#[derive(Clone)]
struct Block {
    /// What comes before the proof, such as `theorem t : claim` or `have h : claim`.
    heading: String,
    /// Whether `proof` was written, so that `qed` must be.
    explicit: bool,
    steps: Vec<String>,
    state: Progress,
}

/// Where a step leads.
pub enum Stepped {
    Open(Box<OpenProof>),
    /// The text of the whole item.
    Finished(String),
}

impl Context {
    /// Opens the proof of an item, whether or not it has one. The offset is that of the end of its
    /// statement. `None` if the item takes no proof, or if its statement is wrong.
    pub fn open_proof(&self, source: &str, item: &Item, options: &Options) -> Option<(OpenProof, usize)> {
        let attempt = |probe: &str| {
            let item = Item { span: Span { start: 0, end: probe.len() }, ..item.clone() };
            self.run(probe, &item, options).1.pop()?.error
        };
        let (block, end) = Block::open(self, source, item.span, attempt)?;
        let context = options.bound(|| self.with_record_laws()).unwrap_or_else(|_| self.clone());
        Some((OpenProof { context, block, outer: Vec::new() }, end))
    }
}

impl Block {
    /// The block that the start of `source[range]` heads. `attempt` runs a text and gives its error.
    fn open(
        context: &Context,
        source: &str,
        range: Span,
        attempt: impl Fn(&str) -> Option<Error>,
    ) -> Option<(Block, usize)> {
        let words = tokens(context.signature(), source, range);
        let end_before = |offset| words.iter().map(|word| word.span.end).rfind(|end| *end <= offset);
        let proof = words.iter().find(|word| PROOF_WORDS.contains(&&source[word.span.start..word.span.end]));
        let mut end = end_before(proof.map_or(range.end, |word| word.span.start)).unwrap_or(range.start);
        loop {
            let heading = &source[range.start..end];
            let error = attempt(&format!("{heading}{EMPTY_PROOF}"))?;
            let at = range.start + error.span.start;
            match *error.mistake {
                Mistake::Tactic(peri_tactics::Error::Unsolved { mut goals, .. }, _) if at > end => {
                    let state = Progress::unchanged(goals.pop()?);
                    return Some((
                        Block { heading: heading.to_owned(), explicit: false, steps: Vec::new(), state },
                        end,
                    ));
                }
                // The statement may end where a line of steps begins.
                Mistake::Syntax(_)
                    if at < end && words.iter().any(|word| word.span.start == at && word.starts_line) =>
                {
                    end = end_before(at)?;
                }
                _ => return None,
            }
        }
    }

    /// The heading with its proof, which ends only if it `is_closed`.
    fn text(&self, is_closed: bool) -> String {
        let ending = if is_closed { "\nqed" } else { "" };
        let indented = |text: &str| format!("\n  {}", text.replace('\n', "\n  "));
        let proof = match &self.steps[..] {
            [] if !is_closed && !self.explicit && !self.heading.is_empty() => return self.heading.clone(),
            [only] if is_closed && PROOF_WORDS.contains(&first_word(only)) => only.clone(),
            [only] if is_closed && Step::is_tactic(first_word(only)) => format!("by {only}"),
            steps => format!("proof{}{ending}", steps.iter().map(|step| indented(step)).collect::<String>()),
        };
        if self.heading.is_empty() { proof } else { format!("{}{}", self.heading, indented(&proof)) }
    }
}

impl OpenProof {
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The goals of the innermost block.
    pub fn goals(&self) -> &[Goal] {
        &self.block.state.goals
    }

    /// The statement of the innermost block, as it was written.
    pub fn heading(&self) -> &str {
        &self.block.heading
    }

    /// How many blocks wait for the innermost one.
    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    pub fn has_steps(&self) -> bool {
        !self.outer.is_empty() || !self.block.steps.is_empty()
    }

    /// The item so far, with no `qed` for the blocks that are open.
    pub fn script(&self) -> String {
        self.outer.iter().cloned().rev().fold(self.block.text(false), |inner, mut outer| {
            outer.steps.push(inner);
            outer.text(false)
        })
    }

    /// Runs the first step in `source[range]`, and gives the offset of its end.
    ///
    /// `qed` ends the innermost block. A `have`, `obtain`, `show` or `case` with no proof, or with
    /// one that has no `qed` yet, opens a block.
    pub fn step(&self, source: &str, range: Span, options: &Options) -> Result<(Stepped, usize)> {
        let mut parser = Parser::new(self.context.signature(), source, range);
        let (first, mut next) = (parser.peek().span, self.clone());
        if parser.eat("qed") {
            let finished = self.block.state.goals.is_empty();
            let unsolved = peri_tactics::Error::Unsolved { tactic: "qed", goals: self.goals().to_vec() };
            return if finished {
                Ok((next.close(options)?, first.end))
            } else {
                Err(Mistake::Tactic(unsolved, None).at(first))
            };
        } else if !self.block.explicit && self.block.steps.is_empty() && parser.eat("proof") {
            next.block.explicit = true;
            return Ok((Stepped::Open(Box::new(next)), first.end));
        }
        let word = parser.text(first);
        let step = match Step::parse(&mut parser, &mut Scope::new(&self.context)) {
            Ok(step) => step,
            Err(error) if HEADINGS.contains(&word) => return self.open_block(source, range, error.into(), options),
            Err(error) => return Err(error.into()),
        };
        let span = parser.since(first);
        if !parser.at_end() && !parser.peek().starts_line && !parser.at("qed") {
            let expected =
                if span == first { "arguments in brackets, as in `induct(s)`" } else { "`;` or the end of the step" };
            return Err(parser.unexpected(expected).into());
        }
        next.block.state = self.run(&step, span, options)?;
        next.block.steps.push(unindented(source, span));
        let is_whole = !self.block.explicit && self.block.steps.is_empty() && PROOF_WORDS.contains(&word);
        Ok((if is_whole { next.close(options)? } else { Stepped::Open(Box::new(next)) }, span.end))
    }

    /// Opens a block for the first step in `source[range]`, though it may have a proof of its own.
    pub fn enter(&self, source: &str, range: Span, options: &Options) -> Option<(OpenProof, usize)> {
        let start = Parser::new(self.context.signature(), source, range).peek().span.start;
        HEADINGS.contains(&first_word(&source[start..range.end])).then_some(())?;
        let attempt = |probe: &str| self.run_text(probe, options).err();
        let (block, end) = Block::open(&self.context, source, Span { start, ..range }, attempt)?;
        let block = Block { heading: unindented(source, Span { start, end }), ..block };
        let outer = self.outer.iter().chain([&self.block]).cloned().collect();
        Some((OpenProof { context: self.context.clone(), block, outer }, end))
    }

    /// For a step that could not be read whole, with that `error`.
    fn open_block(&self, source: &str, range: Span, error: Error, options: &Options) -> Result<(Stepped, usize)> {
        if let Some((inner, end)) = self.enter(source, range, options) {
            return Ok((Stepped::Open(Box::new(inner)), end));
        }
        // If only the proof is missing, the mistake lies in the statement.
        let lacks_proof = matches!(*error.mistake, Mistake::Syntax(ErrorKind::Expected { .. }));
        let probe = format!("{}{EMPTY_PROOF}", &source[..range.end]);
        let mut parser = Parser::new(self.context.signature(), &probe, Span { end: probe.len(), ..range });
        let cause = Step::parse(&mut parser, &mut Scope::new(&self.context))
            .ok()
            .and_then(|step| self.run(&step, range, options).err());
        Err(cause.filter(|cause| lacks_proof && cause.span.end <= range.end).unwrap_or(error))
    }

    fn run(&self, step: &Step, span: Span, options: &Options) -> Result<Progress> {
        let outcome = options.bound(|| step.run(&self.context, self.block.state.clone()));
        outcome.map_err(|error| self.context.placed(error, span))
    }

    fn run_text(&self, text: &str, options: &Options) -> Result<Progress> {
        let mut parser = Parser::of(self.context.signature(), text);
        let step = Step::parse(&mut parser, &mut Scope::new(&self.context))?;
        parser.expect_end()?;
        self.run(&step, Span { start: 0, end: text.len() }, options)
    }

    /// Ends the innermost block, which has no goals left.
    fn close(mut self, options: &Options) -> Result<Stepped> {
        let text = self.block.text(true);
        let Some(outer) = self.outer.pop() else { return Ok(Stepped::Finished(text)) };
        self.block = outer;
        // The places of this error are in a text that the caller has not seen.
        self.block.state = self.run_text(&text, options).map_err(|error| error.mistake.at(Span::default()))?;
        self.block.steps.push(text);
        Ok(Stepped::Open(Box::new(self)))
    }
}

/// `source[span]`, with its later lines moved left as far as its first is.
fn unindented(source: &str, span: Span) -> String {
    let line = &source[source[..span.start].rfind('\n').map_or(0, |at| at + 1)..span.start];
    let margin = &line[..line.len() - line.trim_start().len()];
    source[span.start..span.end].replace(&format!("\n{margin}"), "\n")
}
