//! The list of the kinds of constraint, and the way from a record to its kind's code.

use super::finite::Exclusion;
use super::interface::{Bindings, Constraint, Residual, Stage};
use super::numeric::Solver;
use super::portable::Exported;
use super::record::Record;
use super::shown::Showing;
use super::{
    Store, absence, binding, disequality, doubt, hidden, kind, lazy, links, numeric, pending,
    waiting,
};
use crate::heap::Heap;
use crate::word::Word;

macro_rules! register {
    ($($module:ident::$kind:ident,)*) => {
        enum Position {
            $($kind,)*
        }

        $(impl Registered for $module::$kind {
            const TAG: Tag = Tag(Position::$kind as u8);
        })*

        static ENTRIES: &[Entry] = &[$(Entry::of::<$module::$kind>(),)*];

        const _: () = assert!([$(Position::$kind,)*].len() <= Record::MOST_KINDS);

        impl Record {
            /// [`Constraint::wake`]. It runs too often to go through a table of functions.
            #[inline(always)]
            pub fn wake(self, store: &mut Store, term: Word) -> bool {
                match self.tag() {
                    $(<$module::$kind>::TAG => {
                        self.unpack::<$module::$kind>().wake(store, term)
                    })*
                    _ => true,
                }
            }
        }
    };
}

// An answer shows its constraints in this order, and tables sort by it: add a kind at the end.
register! {
    kind::Kind,
    numeric::Domain,
    numeric::Arithmetic,
    disequality::Disequality,
    absence::Absence,
    disequality::FiniteDisequality,
    disequality::ImportedDisequality,
    disequality::Mention,
    numeric::HasDomain,
    hidden::Hidden,
    waiting::Waiting,
    lazy::Lazy,
    links::Touched,
    doubt::Doubt,
    pending::Pending,
    binding::Suspension,
}

/// A kind of constraint, by its place in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tag(pub u8);

#[diagnostic::on_unimplemented(note = "add `{Self}` to `register!` in `constraint/registry.rs`")]
pub(super) trait Registered {
    const TAG: Tag;
}

/// One kind's methods, with its type erased.
struct Entry {
    excludes: bool,
    links: fn(Record) -> [Word; 2],
    is_spent: fn(Record, &Heap) -> bool,
    take_domain: fn(Record, &mut Solver<'_>) -> bool,
    leaves_free: fn(Record, &mut Store, Word) -> bool,
    exclusion: fn(Record, &mut Heap) -> Option<Exclusion>,
    forbidden_bindings: fn(Record, &mut Heap, Word) -> Option<Bindings>,
    gather: fn(Stage, &mut Store, &mut Showing<'_>),
    import: fn(&mut Store, Exported) -> bool,
}

impl Entry {
    const fn of<C: Constraint>() -> Entry {
        Entry {
            excludes: C::EXCLUDES,
            links: |record| record.unpack::<C>().links(),
            is_spent: |record, heap| record.unpack::<C>().is_spent(heap),
            take_domain: |record, solver| record.unpack::<C>().take_domain(solver),
            leaves_free: |record, store, variable| {
                record.unpack::<C>().leaves_free(store, variable)
            },
            exclusion: |record, heap| record.unpack::<C>().exclusion(heap),
            forbidden_bindings: |record, heap, variable| {
                record.unpack::<C>().forbidden_bindings(heap, variable)
            },
            gather: |stage, store, showing| {
                if stage == C::Residual::stage() {
                    for residual in C::Residual::gather(store, showing) {
                        showing.add(C::TAG, Box::new(residual));
                    }
                }
            },
            import: C::Residual::import,
        }
    }
}

impl Tag {
    fn entry(self) -> &'static Entry {
        &ENTRIES[usize::from(self.0)]
    }

    pub fn excludes(self) -> bool {
        self.entry().excludes
    }

    pub fn import(self, store: &mut Store, exported: Exported) -> bool {
        (self.entry().import)(store, exported)
    }
}

/// Adds the residuals of each kind that belongs to `stage`.
pub(super) fn gather(stage: Stage, store: &mut Store, showing: &mut Showing<'_>) {
    for entry in ENTRIES {
        (entry.gather)(stage, store, showing);
    }
}

/// The methods of [`Constraint`], for a record of any kind.
impl Record {
    pub fn links(self) -> [Word; 2] {
        (self.tag().entry().links)(self)
    }

    pub fn is_spent(self, heap: &Heap) -> bool {
        (self.tag().entry().is_spent)(self, heap)
    }

    pub fn take_domain(self, solver: &mut Solver<'_>) -> bool {
        (self.tag().entry().take_domain)(self, solver)
    }

    pub fn leaves_free(self, store: &mut Store, variable: Word) -> bool {
        (self.tag().entry().leaves_free)(self, store, variable)
    }

    pub fn exclusion(self, heap: &mut Heap) -> Option<Exclusion> {
        (self.tag().entry().exclusion)(self, heap)
    }

    pub fn forbidden_bindings(self, heap: &mut Heap, variable: Word) -> Option<Bindings> {
        (self.tag().entry().forbidden_bindings)(self, heap, variable)
    }
}
