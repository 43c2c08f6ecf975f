//! What induction needs from the library. It must not know what each name is used for.

crate::names::library_names! {
    constants { elements, fst, lt, member, snd }
    types { list, pair }
}
