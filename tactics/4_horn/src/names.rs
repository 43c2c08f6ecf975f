//! What the translation needs from the library. It must not know what each name is used for.

peri_hol::names::library_names! {
    constants { int_le, int_lt, int_mod, ite, le, length, lt, modulo = "mod", Nil }
    types { list }
}
