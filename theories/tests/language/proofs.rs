use crate::proves;

#[test]
fn structured_proofs() {
    proves(include_str!("Proofs.utp"));
}

#[test]
fn contracts_beyond_the_examples() {
    proves(include_str!("Contracts.utp"));
}

#[test]
fn laws_refine_parts_of_actions() {
    proves(include_str!("Refining.utp"));
}

#[test]
fn data_is_refined_by_simulation() {
    proves(include_str!("Simulating.utp"));
}

#[test]
fn parallel_contracts() {
    proves(include_str!("Parallel.utp"));
}

#[test]
fn hiding_renaming_and_interrupt() {
    proves(include_str!("HiddenEvents.utp"));
}

#[test]
fn finite_systems_are_decided() {
    proves(include_str!("FiniteSystems.utp"));
}

#[test]
fn the_data_of_finite_systems_is_listed() {
    proves(include_str!("FiniteData.utp"));
}

#[test]
fn unbounded_systems_are_run_symbolically() {
    proves(include_str!("UnboundedSystems.utp"));
}

#[test]
fn loops_are_calculated() {
    proves(include_str!("Recursion.utp"));
}

#[test]
fn synchronising_parallels() {
    proves(include_str!("Synchronising.utp"));
}

#[test]
fn parallel_laws_apply() {
    proves(include_str!("ParallelLaws.utp"));
}

#[test]
fn restricted_inputs_offer_an_event() {
    proves(include_str!("RestrictedInputs.utp"));
}

#[test]
fn timed_actions_are_calculated() {
    crate::proves_without_the_model(include_str!("Timed.utp"));
}
