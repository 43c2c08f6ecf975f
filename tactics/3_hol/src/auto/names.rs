//! What `auto` needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    types { pair }
    rule_sets { auto, ext, healthy, simp }
}
