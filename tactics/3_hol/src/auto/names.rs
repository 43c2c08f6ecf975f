//! What `auto` needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    constants { Collect, empty, empty_map, get, Independent, insert, int_le, le, member, put, Variable }
    types { pair, pfun, set }
    rule_sets { auto, ext, healthy, last_resort, simp }
}
