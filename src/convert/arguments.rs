//! Tuples as the arguments of a call.

use crate::{IntoScript, Result, Shape, Value};

/// The arguments of a call into a script: `()`, `(a,)`, `(a, b)` and so on, up to eight.
pub trait Arguments {
    /// The [shape](crate::ScriptType::shape) of each.
    fn shapes() -> Vec<Option<Shape>>;

    #[doc(hidden)]
    const DEPTH: usize = 0;

    /// The script's copies.
    fn into_values(self) -> Result<impl AsRef<[Value]>>;
}

/// Calls a macro once for each length of tuple, with a type and a variable for each member.
macro_rules! for_each_tuple {
    ($apply:ident) => {
        $apply!();
        $apply!(A a);
        $apply!(A a, B b);
        $apply!(A a, B b, C c);
        $apply!(A a, B b, C c, D d);
        $apply!(A a, B b, C c, D d, E e);
        $apply!(A a, B b, C c, D d, E e, F f);
        $apply!(A a, B b, C c, D d, E e, F f, G g);
        $apply!(A a, B b, C c, D d, E e, F f, G g, H h);
    };
}
pub(crate) use for_each_tuple;

macro_rules! arguments {
    ($($ty:ident $value:ident),*) => {
        impl<$($ty: IntoScript),*> Arguments for ($($ty,)*) {
            fn shapes() -> Vec<Option<Shape>> {
                vec![$($ty::shape()),*]
            }

            const DEPTH: usize = 0 $(+ $ty::DEPTH)*;

            #[inline(always)]
            fn into_values(self) -> Result<impl AsRef<[Value]>> {
                let ($($value,)*) = self;
                Ok([$($value.into_script()?),*])
            }
        }
    };
}

for_each_tuple!(arguments);
