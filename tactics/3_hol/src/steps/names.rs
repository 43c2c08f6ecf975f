//! What `ext` needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    rule_sets { ext }
}
