//! Finds the mode of `db.name(…)`, in types alone.
//!
//! Generated code has a trait that gives every type a method of that name, which lookup takes only if
//! the type has no other. With it, code that never runs probes each [`Level`] that lookup would
//! dereference. The methods here have long names, since a user's blanket trait could clash with them.

use super::member::{Field, Method};
use crate::facts::Facts;
use crate::goal::Goal;
use crate::logic::{Logic, Term, ToTerm};
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

/// What the method of the generated trait returns.
pub struct Absent;

/// A type on the way from a receiver to what it points to, and the mode if that is known.
pub struct Level<T: ?Sized, Mode>(PhantomData<fn(&T) -> Mode>);

/// The mode while no level has had the method.
pub struct Undecided;

/// The level of a receiver itself.
#[inline(always)]
pub fn level<T: ?Sized>(_receiver: &T) -> Level<T, Undecided> {
    Level(PhantomData)
}

/// A level on which the probe returns an `R`.
pub struct Probed<T: ?Sized, Mode, R>(PhantomData<fn(&T, Mode) -> R>);

impl<T: ?Sized, Mode> Level<T, Mode> {
    /// Learns the type of `_probe`, whose result is to be a goal if `_use` is `()`, and else that term.
    #[inline(always)]
    pub fn probe<'a, R, Use>(
        self,
        _use: Use,
        _probe: impl FnOnce(&'a mut T) -> R,
    ) -> Returned<T, Mode, R, Use>
    where
        T: 'a,
    {
        Returned(PhantomData)
    }
}

/// A [`Probed`] whose `R` may not be inferred yet, as when a method returns its argument. Lookup
/// would take such a type for [`Absent`], so it is first asked whether it can serve the `Use`.
pub struct Returned<T: ?Sized, Mode, R, Use>(PhantomData<(Probed<T, Mode, R>, Use)>);

/// What a method must return. [`Absent`] never does.
pub trait Serves<Use> {}

impl<G: Goal> Serves<()> for G {}
impl<T, V: ToTerm<T>> Serves<Term<T>> for V {}

impl<T: ?Sized, R: Serves<Use>, Use> Returned<T, Undecided, R, Use> {
    /// Decides on the method.
    #[inline(always)]
    pub fn screened_level(self) -> Probed<T, Method, Absent> {
        Probed(PhantomData)
    }
}

/// For an array. It has no fields, and lookup goes on to the slice, though not by `Deref`.
pub trait Unsizing: Sized {
    /// Decides on the method.
    #[inline(always)]
    fn screened_level(self) -> Probed<Absent, Method, Absent> {
        Probed(PhantomData)
    }
}

impl<T, const N: usize, R, Use> Unsizing for Returned<[T; N], Undecided, R, Use> {}

/// For any other level.
pub trait Unscreened<T: ?Sized, Mode, R> {
    /// Decides nothing.
    #[inline(always)]
    fn screened_level(&self) -> Probed<T, Mode, R> {
        Probed(PhantomData)
    }
}

impl<T: ?Sized, Mode, R, Use> Unscreened<T, Mode, R> for Returned<T, Mode, R, Use> {}

impl<T: Deref + ?Sized> Probed<T, Undecided, Absent> {
    /// The next level.
    #[inline(always)]
    pub fn next_level(self) -> Level<T::Target, Undecided> {
        Level(PhantomData)
    }
}

/// For a last level that lacks the method.
pub trait Lacking: Sized {
    /// Decides on the field.
    #[inline(always)]
    fn next_level(self) -> Level<Absent, Field> {
        Level(PhantomData)
    }
}

impl<T: ?Sized> Lacking for Probed<T, Undecided, Absent> {}

impl<R> Lacking for Probed<Absent, Field, R> {}

/// For any other level. Lookup comes to it last, since it takes a reference.
pub trait Having {
    /// Decides on the method.
    #[inline(always)]
    fn next_level(&self) -> Level<Absent, Method> {
        Level(PhantomData)
    }
}

impl<T: ?Sized, Mode, R> Having for Probed<T, Mode, R> {}

impl Level<Absent, Field> {
    /// The mode.
    #[inline(always)]
    pub fn mode_of_name(self) -> Field {
        Field
    }
}

/// A table, or a pointer to one.
pub trait Table {}

impl<T: Logic> Table for Facts<T> {}
impl<T: Table> Table for &T {}
impl<T: Table> Table for Box<T> {}
impl<T: Table> Table for Rc<T> {}
impl<T: Table> Table for Arc<T> {}

impl<T: Table> Level<T, Undecided> {
    /// The mode of `pair.0(…)`, given the level of the field itself.
    #[inline(always)]
    pub fn mode_of_position(self) -> Field {
        Field
    }
}

/// Whatever is not known to be a table is called as Rust would.
pub trait Otherwise: Sized {
    /// The mode.
    #[inline(always)]
    fn mode_of_name(self) -> Method {
        Method
    }

    /// The mode.
    #[inline(always)]
    fn mode_of_position(self) -> Method {
        Method
    }
}

impl<T: ?Sized, Mode> Otherwise for Level<T, Mode> {}
