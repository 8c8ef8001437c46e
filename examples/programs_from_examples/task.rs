//! Reads a task: `(name (parameters…) ((arguments…) result)…)`.

use super::syntax::{Example, Value};
use kanren::Sexp;
use std::collections::HashMap;
use std::str::FromStr;

/// A body could not use one of these if a name hid it. `list` is not here, as `cons` can do its work.
const RESERVED: [&str; 13] = [
    "quote", "lambda", "letrec", "if", "and", "or", "not", "cons", "car", "cdr", "null?", "pair?",
    "equal?",
];

/// Values are converted and dropped by recursion.
const MOST_PAIRS: usize = 1000;

pub struct Task {
    pub name: Sexp,
    pub parameters: Vec<Sexp>,
    pub examples: Vec<Example>,
    /// The symbols and strings in the examples, and those of them that are in arguments.
    words: Vec<Sexp>,
    pub inputs: Vec<Sexp>,
}

impl Task {
    /// `(name parameters…)`
    pub fn signature(&self) -> Sexp {
        Sexp::cons(self.name.clone(), Sexp::dotted(self.parameters.clone(), Sexp::Nil))
    }

    /// The atoms that a body may quote. Numbers are left out, so that they stand for any value.
    pub fn constants(&self) -> Vec<Value> {
        let always = [Value::Nil, Value::Boolean(false), Value::Boolean(true)];
        always.into_iter().chain(self.words.iter().map(Value::from)).collect()
    }

    fn check_names(&self) -> Result<(), String> {
        let names = Vec::from_iter(std::iter::once(&self.name).chain(&self.parameters));
        for (index, name) in names.iter().enumerate() {
            if !matches!(name, Sexp::Symbol(_)) {
                return Err(format!("`{name}` cannot name a function or parameter; use a symbol"));
            } else if RESERVED.contains(&name.to_string().as_str()) {
                return Err(format!("`{name}` is part of the language; choose another name"));
            } else if names[..index].contains(name) {
                return Err(format!("the name `{name}` is used twice; choose another"));
            }
        }
        Ok(())
    }

    fn add_example(&mut self, example: &Sexp) -> Result<(), String> {
        let malformed = || format!("write the example `{example}` as `((arguments…) result)`");
        let Some([given, result]) = list(example).and_then(|parts| <[_; 2]>::try_from(parts).ok())
        else {
            return Err(malformed());
        };
        let arguments = list(&given).ok_or_else(malformed)?;
        if arguments.len() != self.parameters.len() {
            let signature = self.signature();
            return Err(format!(
                "`{example}` needs one argument for each parameter of `{signature}`"
            ));
        }
        if nodes(example).filter_map(Sexp::as_pair).count() > MOST_PAIRS {
            return Err(format!("an example has over {MOST_PAIRS} pairs; give a smaller one"));
        }
        add_words(example, &mut self.words);
        add_words(&given, &mut self.inputs);
        self.examples.push(Example {
            arguments: arguments.iter().map(Value::from).collect(),
            result: Value::from(&result),
            // Enough for a recursion that takes the arguments apart, and for a helper at its end.
            fuel: nodes(&given).filter_map(Sexp::as_pair).count() as u32 + 1,
        });
        Ok(())
    }
}

impl FromStr for Task {
    type Err = String;

    fn from_str(text: &str) -> Result<Task, String> {
        const FORM: &str = "write one task, as `(name (parameters…) ((arguments…) result)…)`";
        let whole: Sexp = text.parse().map_err(|error| format!("{error}; {FORM}"))?;
        let [name, parameters, examples @ ..] = &list(&whole).ok_or(FORM)?[..] else {
            return Err(FORM.to_owned());
        };
        let mut task = Task {
            name: name.clone(),
            parameters: list(parameters).ok_or(FORM)?,
            examples: Vec::new(),
            words: Vec::new(),
            inputs: Vec::new(),
        };
        task.check_names()?;
        if examples.is_empty() {
            return Err(format!("`{name}` has no examples; {FORM}"));
        }
        examples.iter().try_for_each(|example| task.add_example(example))?;
        let mut seen = HashMap::new();
        for example in examples.iter().filter_map(Sexp::as_pair) {
            let given = example.head();
            if seen.insert(given, example.tail()).is_some_and(|earlier| earlier != example.tail()) {
                return Err(format!("the arguments `{given}` have two different results"));
            }
        }
        Ok(task)
    }
}

/// Its items, if it is a proper list.
fn list(sexp: &Sexp) -> Option<Vec<Sexp>> {
    let end = std::iter::successors(Some(sexp), |rest| Some(rest.as_pair()?.tail())).last();
    (end == Some(&Sexp::Nil)).then(|| sexp.items().cloned().collect())
}

fn add_words(sexp: &Sexp, words: &mut Vec<Sexp>) {
    for node in nodes(sexp) {
        if matches!(node, Sexp::Symbol(_) | Sexp::String(_)) && !words.contains(node) {
            words.push(node.clone());
        }
    }
}

fn nodes(sexp: &Sexp) -> impl Iterator<Item = &Sexp> {
    let mut pending = vec![sexp];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.as_pair().into_iter().flat_map(|pair| [pair.tail(), pair.head()]));
        Some(node)
    })
}
