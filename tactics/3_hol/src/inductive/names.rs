//! What inductive predicates need from the library. It must not know what each name is used for.

crate::names::library_names! {
    theorems { if_split }
    constants { Collect, ite, Pair }
    rule_sets { auto }
}
