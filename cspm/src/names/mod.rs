//! Gives each name its meaning, and makes a copy of a module for each instance. It must not know types.

mod declare;
mod modules;
mod resolve;
mod scopes;

pub use modules::{Resolved, resolve_script};
pub use resolve::Resolver;
pub use scopes::Scopes;
