//! The probe's own checks, on the machine that runs the tests.

use std::process::Command;

fn passes(part: &str) {
    let output = Command::new(env!("CARGO_BIN_EXE_fourc-probe")).arg(part).output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && report.contains("passed, 0 failed"), "{report}");
}

#[test]
fn programs_at_the_edges_of_this_platform_run_rightly() {
    passes("edges");
}

#[test]
fn other_compilers_may_print_crlf_and_leave_no_process_behind() {
    passes("commands");
}
