//! The options by which `peri check` takes only some items.

use clap::Args;
use peri_theories::loader::{Loader, Shard, Wanted};

#[derive(Args)]
pub struct Selection {
    /// Check just this item and what it needs; may be repeated
    #[arg(long, value_name = "NAME|LINE", value_parser = wanted, conflicts_with = "watch")]
    only: Vec<Wanted>,
    /// Check the Ith of N even shares of the claims, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "watch")]
    shard: Option<Shard>,
}

impl Selection {
    /// Narrows what `loader` has been asked for. Gives a message for each item that is not there.
    pub fn apply(&self, loader: &mut Loader) -> Vec<String> {
        if self.only.is_empty() && self.shard.is_none() {
            return Vec::new();
        }
        let message = |missing| match missing {
            Wanted::Named(name) => format!("--only: no item is called `{name}`"),
            Wanted::AtLine(line) => format!("--only: no item is on line {line}"),
        };
        loader.select(&self.only, self.shard).into_iter().map(message).collect()
    }
}

fn wanted(text: &str) -> Result<Wanted, std::convert::Infallible> {
    let name = || Wanted::Named(peri_syntax::characters::Plain::of(text).text.as_ref().into());
    Ok(text.parse().map_or_else(|_| name(), Wanted::AtLine))
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let read = || {
        let (index, count) = text.split_once('/')?;
        Some(Shard { index: index.parse::<usize>().ok()?.checked_sub(1)?, count: count.parse().ok()? })
    };
    read().filter(|shard| shard.index < shard.count.get()).ok_or("expected I/N with I from 1 to N, such as 2/8")
}
