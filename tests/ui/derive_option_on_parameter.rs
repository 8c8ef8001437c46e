use kanren::prelude::*;

#[derive(Logic)]
struct Id<#[logic(atom)] T>(T);

fn main() {}
