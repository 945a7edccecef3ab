//! IR that no front end would write, but that verifies, runs alike and safely on both engines.
//! The fuzz target `ir_engines` runs the same check for longer, guided by coverage.

mod engines;

#[test]
fn whatever_still_verifies_runs_alike_on_both_engines() {
    const INPUTS: usize = 150;
    let mut random = fastrand::Rng::with_seed(0);
    let mut mutations = 0;
    for _ in 0..INPUTS {
        let mut input = [0; 3 + 2 * 12];
        random.fill(&mut input);
        mutations += engines::check(&input);
    }
    assert!(mutations >= 11 * INPUTS, "only {mutations} mutations verified");
}
