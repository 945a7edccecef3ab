//! Cranelift, set up for this processor in three ways that trade compile time for speed.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use fourc_opt::OptLevel;
use fourc_opt::analysis::may_loop;

use super::compile::backend_error;
use super::plan::{Callee, HUGE_FUNCTION, Plan, Unit};
use crate::BuildError;

pub(super) struct Targets {
    /// Optimizes, and allocates registers well.
    tuned: OwnedTargetIsa,
    /// Allocates registers well, which also keeps the frames of a deep recursion small.
    pub(super) plain: OwnedTargetIsa,
    /// Is quick, for code that runs once.
    quick: OwnedTargetIsa,
}

impl Targets {
    pub(super) fn new() -> Result<Targets, BuildError> {
        let mut host = cranelift_native::builder().map_err(backend_error)?;
        if cfg!(all(fourc_apple_signing, target_arch = "aarch64")) {
            host.enable("sign_return_address").map_err(backend_error)?;
            host.enable("sign_return_address_with_bkey").map_err(backend_error)?;
        }
        Ok(Targets {
            tuned: target(&host, "speed", "backtracking")?,
            plain: target(&host, "none", "backtracking")?,
            quick: target(&host, "none", "single_pass")?,
        })
    }

    pub(super) fn choose(&self, plan: &Plan<'_>, unit: &Unit) -> &OwnedTargetIsa {
        let &Unit::Function(Callee { id, .. }) = unit else { return &self.plain };
        let function = &plan.image.module[id];
        if function.size() > HUGE_FUNCTION {
            return &self.quick;
        }
        if plan.is_tuned(id) {
            return &self.tuned;
        }
        let may_repeat = plan.graph.is_recursive(id) || may_loop(function);
        if may_repeat || plan.settings.level == OptLevel::O0 { &self.plain } else { &self.quick }
    }
}

fn target(
    host: &isa::Builder,
    opt_level: &str,
    allocator: &str,
) -> Result<OwnedTargetIsa, BuildError> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", opt_level),
        ("regalloc_algorithm", allocator),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(backend_error)?;
    }
    host.finish(settings::Flags::new(flags)).map_err(backend_error)
}
