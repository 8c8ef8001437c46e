//! The relations that decide a check, and a service that threads share.

use kanren::debug::Proof;
use kanren::prelude::*;
use kanren::{Error, SharedTables};
use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, PoisonError, RwLock};

/// `kind:id`
#[derive(Logic, Clone, Debug, PartialEq)]
pub struct Object {
    pub kind: Symbol,
    pub id: String,
}

#[derive(Logic, Clone, Debug)]
pub enum User {
    /// `kind:id`
    One(Object),
    /// `kind:*`
    Everyone(Symbol),
    /// `kind:id#relation`: all who have that relation to that object.
    Set(Object, Symbol),
}

/// Who has a relation to an object.
#[derive(Logic, Clone, Debug)]
pub enum Rule {
    /// Those whom the tuples name.
    Direct,
    /// Those who have this relation to it.
    Same(Symbol),
    /// Those who have the second relation to an object that has the first to it.
    Via(Symbol, Symbol),
    Or(Box<Rule>, Box<Rule>),
    And(Box<Rule>, Box<Rule>),
    ButNot(Box<Rule>, Box<Rule>),
}

#[derive(Clone, Default, Hash)]
pub struct Store {
    /// A kind of object, a relation, and its rule.
    pub rules: Facts<(Symbol, Symbol, Rule)>,
    pub tuples: Facts<(Object, Symbol, User)>,
}

defrel! {
    #[tabled]
    fn related(store: &Store, object: Object, relation: Symbol, user: User) {
        conde!(
            user == User::Set(object, relation),
            fresh!(|kind, rule| {
                object == Object { kind, .. };
                store.rules(kind, relation, rule);
                satisfies(store, object, relation, rule, user)
            }),
        )
    }

    fn satisfies(store: &Store, object: Object, relation: Symbol, rule: Rule, user: User) {
        matche!((rule, user) {
            (Rule::Direct, _) => store.tuples(object, relation, user),
            (Rule::Direct, User::One(Object { kind, .. })) => store.tuples(object, relation, User::Everyone(kind)),
            (Rule::Direct, _) => fresh!(|group, role| {
                store.tuples(object, relation, User::Set(group, role));
                related(store, group, role, user)
            }),
            (Rule::Same(other), _) => related(store, object, other, user),
            (Rule::Via(link, other), _) => fresh!(|linked| {
                store.tuples(object, link, User::One(linked));
                related(store, linked, other, user)
            }),
            (Rule::Or(either, _), _) | (Rule::Or(_, either), _) => satisfies(store, object, relation, either, user),
            (Rule::And(first, second), _) => {
                satisfies(store, object, relation, first, user);
                satisfies(store, object, relation, second, user)
            },
            (Rule::ButNot(wanted, barred), _) => {
                satisfies(store, object, relation, wanted, user);
                not!(satisfies(store, object, relation, barred, user))
            },
        })
    }

    #[tabled]
    fn known(store: &Store, object: Object) { store.tuples(object, _, _) }
}

/// A check works on a snapshot, so it never waits for a change or sees half of one.
pub struct Service {
    store: RwLock<Arc<Store>>,
    tables: SharedTables,
}

impl Service {
    pub fn new(table_bytes: usize) -> Service {
        Service { store: RwLock::default(), tables: SharedTables::new(table_bytes) }
    }

    pub fn snapshot(&self) -> Arc<Store> {
        Arc::clone(&self.store.read().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn change<R>(&self, change: impl FnOnce(&mut Store) -> R) -> R {
        change(Arc::make_mut(&mut self.store.write().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Rules that deny through a cycle decide nothing, which is a refusal.
    pub fn check(&self, object: &Object, relation: Symbol, user: &User) -> Result<bool, Error> {
        let store = &*self.snapshot();
        match run!(|| related(store, object, relation, user)).share_tables(&self.tables).holds() {
            Err(Error::Unstratified { .. }) => Ok(false),
            decision => decision,
        }
    }

    /// The objects of a kind that are in some tuple, and to which `user` has the relation. Rules
    /// that deny through a cycle are an error here, since a list without them would look complete.
    pub fn objects(
        &self,
        kind: Symbol,
        relation: Symbol,
        user: &User,
    ) -> Result<Vec<Object>, Error> {
        let store = &*self.snapshot();
        let objects = run!(|object| {
            object == Object { kind, .. };
            known(store, object);
            related(store, object, relation, user)
        });
        objects.depth_first().share_tables(&self.tables).to_vec()
    }

    /// The rules and tuples that allow a check, if any do.
    pub fn reasons(
        &self,
        object: &Object,
        relation: Symbol,
        user: &User,
    ) -> Result<Vec<String>, Error> {
        let store = &*self.snapshot();
        let proved = run!(|| related(store, object, relation, user)).why()?;
        let mut pending: Vec<&Proof> = proved.iter().flat_map(|(_, proofs)| proofs).collect();
        let mut reasons = Vec::new();
        while let Some(proof) = pending.pop() {
            reasons.extend(proof.goal().strip_prefix("fact ").map(str::to_owned));
            pending.extend(proof.premises().iter().rev());
        }
        Ok(reasons)
    }
}

impl FromStr for Object {
    type Err = String;

    fn from_str(text: &str) -> Result<Object, String> {
        let (kind, id) =
            text.split_once(':').ok_or(format!("expected `kind:id`, found `{text}`"))?;
        Ok(Object { kind: kind.into(), id: id.to_owned() })
    }
}

impl FromStr for User {
    type Err = String;

    fn from_str(text: &str) -> Result<User, String> {
        Ok(match (text.split_once('#'), text.strip_suffix(":*")) {
            (Some((object, relation)), _) => User::Set(object.parse()?, relation.into()),
            (_, Some(kind)) => User::Everyone(kind.into()),
            _ => User::One(text.parse()?),
        })
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.kind, self.id)
    }
}
