//! Cuts a huge function into pieces (outlining).
//!
//! Register allocation is not linear in the size of a function, and pieces compile in parallel.
//!
//! Each piece is a function of a *frame* object and of the number of the block to start at. It
//! returns the number of the block to go on with. Values that cross between pieces are fields of
//! the frame. The original function becomes a *driver*, which calls the pieces:
//!
//! ```text
//! main:                    main:    frame = new; next = 0
//!   b0:  x = read                   if next is 0 { next = main.1(frame, next) }
//!        …           =>             if next is 1 { next = main.2(frame, next) }
//!   b1:  print x           main.1:  x = read; frame.x = x; …; return 1
//!        return            main.2:  print frame.x; return RETURNED
//! ```
//!
//! The driver is hidden and the pieces show the function's name, so call stacks do not change.

mod driver;
mod frame;
mod piece;
mod plan;

use std::sync::Arc;

use fourc_common::ir::{FuncId, Function, Module, shown_name};
use rustc_hash::FxHashSet;

use self::frame::Frame;
use self::piece::Piece;
use self::plan::Plan;

/// A function of more instructions than this is cut.
const HUGE: usize = 4000;

pub(crate) fn run(module: &mut Module) {
    let huge: Vec<FuncId> = module.function_ids().filter(|&id| module[id].size() > HUGE).collect();
    if huge.is_empty() {
        return;
    }
    let mut names = module.functions.iter().map(|function| function.name.clone()).collect();
    for id in huge {
        cut(module, id, &mut names);
    }
}

fn cut(module: &mut Module, id: FuncId, names: &mut FxHashSet<Arc<str>>) {
    let placeholder = Function::new(&module[id].name, &[], module[id].result);
    let plan = Plan::new(std::mem::replace(&mut module[id], placeholder));
    let first_piece = module.functions.len();

    let mut frame = Frame::new(&mut module.types);
    let pieces: Vec<Piece<'_>> =
        plan.pieces.iter().map(|blocks| Piece::copy(&plan, blocks, &mut frame)).collect();
    // Only now is it known which values some other piece loads.
    let pieces: Vec<Function> = pieces.into_iter().map(|piece| piece.finish(&mut frame)).collect();
    let driver = driver::build(&plan, &mut frame, first_piece);
    module[id] = driver;

    // `main.2` is shown to users as `main`.
    let stem = shown_name(&plan.whole.name);
    let mut suffix = 0;
    for mut piece in pieces {
        while !names.insert(piece.name.clone()) {
            suffix += 1;
            piece.name = format!("{stem}.{suffix}").into();
        }
        module.functions.push(piece);
    }
}
