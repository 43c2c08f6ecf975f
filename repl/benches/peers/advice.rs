//! How many of the library's theorems `try` proves again, from what precedes each.

use peri_theories::cache::Cache;
use peri_theories::explore::{Advice, Outsider, Scope};
use peri_theories::library::{BuiltIn, THEORIES};
use peri_theories::loader::{Loader, Outline, Settings, Source};
use peri_theories::source::Item;
use peri_theories::stacks::on_deep_stack;
use peri_theories::{Context, Options};
use std::path::Path;
use std::time::Instant;
use std::{env, io};

/// One theorem in this many is tried, unless `PERI_BENCH_STRIDE` gives another number.
const STRIDE: u32 = 80;

#[derive(Default)]
struct Tally {
    tried: u32,
    alone: u32,
    with_others: u32,
}

pub fn run(folder: &Path) -> io::Result<()> {
    on_deep_stack(|| measure(folder))
}

fn measure(folder: &Path) -> io::Result<()> {
    let stride =
        env::var("PERI_BENCH_STRIDE").ok().and_then(|it| it.parse().ok()).filter(|it| *it > 0).unwrap_or(STRIDE);
    let cache = env::var_os("PERI_CACHE_DIR").map_or_else(|| folder.join("cache"), Into::into);
    let mut loader = Loader::new(Settings { cache: Some(Cache::at(cache)), ..Settings::default() });
    let (outsiders, mut tally, started) = (Outsider::installed(), Tally::default(), Instant::now());
    for theory in THEORIES {
        retry(&mut loader, theory, stride, &outsiders, &mut tally)?;
    }
    let share = |count: u32| 100.0 * f64::from(count) / f64::from(tally.tried.max(1));
    let names = Vec::from_iter(outsiders.iter().map(Outsider::name)).join(", ");
    println!("try, on {} theorems in {:.0} s", tally.tried, started.elapsed().as_secs_f64());
    println!("  alone: {} ({:.0}%)", tally.alone, share(tally.alone));
    println!("  with [{names}]: {} ({:.0}%)", tally.with_others, share(tally.with_others));
    Ok(())
}

fn retry(
    loader: &mut Loader,
    theory: &BuiltIn,
    stride: u32,
    outsiders: &[Outsider],
    tally: &mut Tally,
) -> io::Result<()> {
    let (outline, options) = (Outline::of(&Source::new(theory.name.into(), theory.text.into())), Options::default());
    // By name, so that the sample stays much the same as the library grows.
    let is_chosen = |item: &Item| {
        let hash =
            name_of(theory, item).bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        ["theorem", "lemma"].contains(&item.keyword.as_str()) && (hash % 65_521).is_multiple_of(stride)
    };
    let Some(last) = outline.body.iter().rposition(is_chosen) else { return Ok(()) };
    let imports = outline.imports.iter().map(|(name, _)| loader.add_import(*name, None));
    let imports: Vec<_> = imports.collect::<Result<_, _>>().map_err(io::Error::other)?;
    loader.load(|_| {});
    let mut context: Context = loader.context(theory.name.into(), &imports);
    for item in &outline.body[..=last] {
        if is_chosen(item)
            && let Some((proof, _)) = context.open_proof(theory.text, item, &options)
        {
            let scope = Scope::new(proof.context(), proof.goals().first());
            let proves = |outsiders| matches!(scope.advise_with(outsiders), Ok(Advice::Proof(_)));
            let alone = proves(&[]);
            let with_others = alone || !outsiders.is_empty() && proves(outsiders);
            if !alone {
                let verdict = if with_others { "needs another prover" } else { "is not proved" };
                println!("  {} {verdict}", name_of(theory, item));
            }
            tally.tried += 1;
            tally.alone += u32::from(alone);
            tally.with_others += u32::from(with_others);
        }
        context = context.run(theory.text, item, &options).0;
    }
    Ok(())
}

fn name_of(theory: &BuiltIn, item: &Item) -> &'static str {
    theory.text[item.span.start..].split_whitespace().nth(1).unwrap_or_default()
}
