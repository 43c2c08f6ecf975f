//! What the table of tactics needs from the library. It must not know what each name is used for.

peri_tactics::names::library_names! {
    theorems { action_mu_def }
}
