//! A relationship-based access service, in the manner of Zanzibar. Both the relationships and the
//! rules are data, and checks share their tables until either changes.

#[path = "access/service.rs"]
mod service;

use service::{Object, Rule, Service, User};

fn rules() -> Vec<(&'static str, &'static str, Rule)> {
    let same = |relation: &str| Box::new(Rule::Same(relation.into()));
    let inherited = |relation: &str| Box::new(Rule::Via("parent".into(), relation.into()));
    let direct_or = |other: Box<Rule>| Rule::Or(Box::new(Rule::Direct), other);
    let reader = Box::new(direct_or(Box::new(Rule::Or(same("editor"), inherited("viewer")))));
    vec![
        ("group", "member", Rule::Direct),
        ("folder", "parent", Rule::Direct),
        ("folder", "viewer", direct_or(inherited("viewer"))),
        ("doc", "parent", Rule::Direct),
        ("doc", "editor", Rule::Direct),
        ("doc", "banned", Rule::Direct),
        ("doc", "reviewer", Rule::Direct),
        ("doc", "viewer", Rule::ButNot(reader, same("banned"))),
        ("doc", "publisher", Rule::And(same("editor"), same("reviewer"))),
    ]
}

const TUPLES: [[&str; 3]; 14] = [
    ["group:backend", "member", "user:ada"],
    ["group:backend", "member", "user:cy"],
    ["group:support", "member", "user:bo"],
    ["group:engineering", "member", "group:backend#member"],
    ["group:engineering", "member", "group:on-call#member"],
    ["group:on-call", "member", "group:engineering#member"],
    ["folder:internal", "viewer", "group:engineering#member"],
    ["folder:runbooks", "parent", "folder:internal"],
    ["doc:failover", "parent", "folder:runbooks"],
    ["doc:failover", "banned", "user:cy"],
    ["doc:faq", "viewer", "user:*"],
    ["doc:faq", "editor", "group:support#member"],
    ["doc:faq", "editor", "user:ada"],
    ["doc:faq", "reviewer", "user:ada"],
];

fn report(service: &Service) -> Result<(), Box<dyn std::error::Error>> {
    for name in ["user:ada", "user:bo", "user:cy"] {
        let user: User = name.parse()?;
        for relation in ["viewer", "publisher"] {
            let objects = service.objects("doc".into(), relation.into(), &user)?;
            let names: Vec<String> = objects.iter().map(Object::to_string).collect();
            println!("{name} is {relation} of [{}]", names.join(", "));
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let service = &Service::new(64 << 20);
    for (kind, relation, rule) in rules() {
        service.change(|store| store.rules.insert((kind.into(), relation.into(), rule)));
    }
    for [object, relation, user] in TUPLES {
        let tuple = (object.parse()?, relation.into(), user.parse()?);
        service.change(|store| store.tuples.insert(tuple));
    }
    report(service)?;

    let failover: &Object = &"doc:failover".parse()?;
    let bo: &User = &"user:bo".parse()?;
    println!("\nMay bo view the failover plan? {}", service.check(failover, "viewer".into(), bo)?);
    let joins = ("group:on-call".parse()?, "member".into(), bo.clone());
    service.change(|store| store.tuples.insert(joins));
    let from_thread = std::thread::scope(|scope| {
        scope.spawn(|| service.check(failover, "viewer".into(), bo)).join()
    });
    println!("Once on call? {}", from_thread.map_err(|_| "the check panicked")??);

    println!("\nBecause:");
    for fact in service.reasons(failover, "viewer".into(), bo)? {
        println!("  {fact}");
    }
    Ok(())
}
