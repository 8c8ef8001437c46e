//! Tuples of types as the parameters of a relation.

use super::{Handle, Logic, Term};

/// The types of a relation's parameters, as a tuple of up to twelve.
pub trait Parameters: 'static {
    /// The tuple of their [`Term`]s.
    type Terms: Copy;

    /// A function from their terms to a `G`, as a trait object.
    #[doc(hidden)]
    type Callable<G: 'static>: ?Sized;

    /// An array with a handle for each.
    #[doc(hidden)]
    type Handles: AsRef<[Handle]> + 'static;

    #[doc(hidden)]
    fn handles(terms: Self::Terms) -> Vec<Handle>;

    #[doc(hidden)]
    fn callable<G: 'static>(
        call: impl Fn(Self::Handles) -> G + Send + Sync + 'static,
    ) -> Box<Self::Callable<G>>;
}

macro_rules! parameters {
    (@shorter) => {};
    (@shorter $_type:ident $_term:ident $($rest:tt)*) => { parameters!($($rest)*); };
    ($($type:ident $term:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($type: Logic),*> Parameters for ($($type,)*) {
            type Terms = ($(Term<$type>,)*);
            type Callable<G: 'static> = dyn Fn($(Term<$type>),*) -> G + Send + Sync;
            type Handles = [Handle; <[&str]>::len(&[$(stringify!($term)),*])];

            #[inline]
            fn handles(($($term,)*): Self::Terms) -> Vec<Handle> {
                vec![$($term.handle()),*]
            }

            fn callable<G: 'static>(call: impl Fn(Self::Handles) -> G + Send + Sync + 'static) -> Box<Self::Callable<G>> {
                Box::new(move |$($term),*| call([$($term.handle()),*]))
            }
        }

        parameters!(@shorter $($type $term)*);
    };
}

parameters!(A a B b C c D d E e H h I i J j K k L l M m N n);
