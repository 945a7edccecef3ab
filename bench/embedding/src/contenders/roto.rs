//! Roto, which has no closures and cannot pause.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use roto::{RotoString, Val};

use super::{Contender, Repeat, repeating};

/// Roto copies a host's value at each use, so one that changes must be shared.
#[derive(Clone, Default)]
struct Counter(Arc<AtomicI64>);

impl PartialEq for Counter {
    fn eq(&self, other: &Counter) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(crate) struct Roto(roto::Package<roto::NoCtx>);

impl Roto {
    pub(crate) fn new() -> Roto {
        let library = roto::library! {
            fn increment(n: i64) -> i64 {
                n + 1
            }

            fn label(n: i64) -> RotoString {
                super::label(n).into()
            }

            #[clone] type Counter = Val<Counter>;

            fn counter() -> Val<Counter> {
                Val(Counter::default())
            }

            impl Val<Counter> {
                fn add(counter: Val<Counter>, n: i64) {
                    counter.0.0.fetch_add(n, Ordering::Relaxed);
                }

                fn count(counter: Val<Counter>) -> i64 {
                    counter.0.0.load(Ordering::Relaxed)
                }
            }
        };
        let runtime = roto::Runtime::from_lib(library).unwrap();
        let files = roto::FileTree::test_file("scripts.roto", include_str!("../scripts.roto"), 0);
        Roto(files.compile(&runtime).unwrap_or_else(|report| panic!("{report}")))
    }
}

impl Contender for Roto {
    fn name(&self) -> &'static str {
        "Roto"
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        if function == "primes" {
            return None;
        }
        let function = self.0.get_function::<fn(i64) -> i64>(function).unwrap();
        repeating(move || function.call(black_box(argument)))
    }

    /// A script has no variables that outlive a call, so there is no instance to make.
    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        None
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Roto::new())
    }
}
