//! Who may do what, where groups hold people and other groups, even each other.

use kanren::prelude::*;

struct Policy {
    /// A person or a group, and a group that it is in.
    members: Facts<(Symbol, Symbol)>,
    /// A group, an action and a resource.
    grants: Facts<(Symbol, Symbol, Symbol)>,
}

defrel! {
    #[tabled]
    fn within(members: &Facts<(Symbol, Symbol)>, who: Symbol, group: Symbol) {
        conde!(members(who, group), fresh!(|inner| { within(members, who, inner); members(inner, group) }))
    }

    fn granted(grants: &Facts<(Symbol, Symbol, Symbol)>, group: Symbol, action: Symbol, resource: Symbol) {
        fresh!(|allowed| { grants(group, allowed, resource); action == allowed })
    }

    fn may(policy: &Policy, who: Symbol, action: Symbol, resource: Symbol) {
        fresh!(|group| {
            within(&policy.members, who, group);
            granted(&policy.grants, group, action, resource);
            not!(within(&policy.members, who, "suspended"))
        })
    }
}

fn main() -> Result<(), kanren::Error> {
    let members = [
        ("ada", "backend"),
        ("bo", "support"),
        ("cy", "backend"),
        ("cy", "suspended"),
        ("backend", "engineering"),
        ("engineering", "on-call"),
        ("on-call", "engineering"),
        ("support", "staff"),
        ("engineering", "staff"),
    ];
    let grants = [
        ("staff", "read", "wiki"),
        ("on-call", "restart", "database"),
        ("support", "read", "database"),
    ];
    let policy = &Policy {
        members: members.into_iter().map(|(who, group)| (who.into(), group.into())).collect(),
        grants: grants
            .into_iter()
            .map(|(group, action, what)| (group.into(), action.into(), what.into()))
            .collect(),
    };
    for who in ["ada", "bo", "cy"] {
        println!(
            "{who} may: {:?}",
            run!(|action, resource| may(policy, who, action, resource)).to_vec()?
        );
    }
    println!("\nWhy may ada restart the database?");
    let proofs =
        run!(|| may(policy, "ada", "restart", "database")).why()?.map(|(_, proofs)| proofs);
    proofs.iter().flatten().for_each(|proof| println!("{proof}"));
    println!("\nWhy may bo not?");
    let failures = run!(|| may(policy, "bo", "restart", "database")).why_not()?;
    failures.iter().flatten().take(2).for_each(|failure| println!("{failure}"));
    Ok(())
}
