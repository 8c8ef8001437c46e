//! Writes an answer as Scheme.

use super::partial::{items, position, variant};
use super::task::Task;
use kanren::{Part, Sexp};

/// No example evaluates a part that is still unknown, so `'()` stands for it.
pub fn body(task: &Task, body: Part<'_>) -> Sexp {
    Names { variables: task.parameters.clone(), functions: vec![task.name.clone()] }.expr(body)
}

/// What each index means.
#[derive(Clone)]
struct Names {
    variables: Vec<Sexp>,
    functions: Vec<Sexp>,
}

impl Names {
    fn expr(&self, expr: Part<'_>) -> Sexp {
        let (variant, fields) = variant(expr);
        let operation = |name| form(name, fields.iter().map(|&operand| self.expr(operand)));
        match (variant, &fields[..]) {
            ("Expr::Variable", &[index, selectors]) => {
                items(selectors).into_iter().fold(self.variables[position(index)].clone(), select)
            }
            ("Expr::Constant", &[atom]) => quote(datum(atom)),
            ("Expr::Cons", _) => operation("cons"),
            ("Expr::If", _) => operation("if"),
            ("Expr::Call", &[index, operands]) => {
                self.call(self.functions[position(index)].clone(), operands)
            }
            ("Expr::IsNull", _) => operation("null?"),
            ("Expr::IsPair", _) => operation("pair?"),
            ("Expr::IsEqual", _) => operation("equal?"),
            ("Expr::Rare", &[rare]) => self.expr(rare),
            ("Rare::Not", _) => operation("not"),
            ("Rare::And", _) => operation("and"),
            ("Rare::Or", _) => operation("or"),
            ("Rare::List", &[operands]) if self.binds(&Sexp::symbol("list")) => {
                let prepend = |tail, item| form("cons", [self.expr(item), tail]);
                items(operands).into_iter().rfold(quote(Sexp::Nil), prepend)
            }
            ("Rare::List", &[operands]) => self.call(Sexp::symbol("list"), operands),
            ("Rare::Select", &[selector, operand]) => select(self.expr(operand), selector),
            ("Rare::Quote", &[head, tail]) => quote(Sexp::cons(datum(head), datum(tail))),
            ("Rare::Lambda", &[lambda]) => self.lambda(lambda),
            ("Rare::Function", &[index]) => self.functions[position(index)].clone(),
            ("Rare::Apply", &[operator, operands]) => self.call(self.expr(operator), operands),
            ("Rare::Letrec", &[lambda, body]) => {
                let name = self.unused("f", 1).remove(0);
                let mut inner = self.clone();
                inner.functions.insert(0, name.clone());
                form("letrec", [list([list([name, inner.lambda(lambda)])]), inner.expr(body)])
            }
            _ => quote(Sexp::Nil),
        }
    }

    fn call(&self, operator: Sexp, operands: Part<'_>) -> Sexp {
        Sexp::cons(operator, list(items(operands).into_iter().map(|operand| self.expr(operand))))
    }

    fn lambda(&self, lambda: Part<'_>) -> Sexp {
        let [parameters, body] = variant(lambda).1[..] else {
            return form("lambda", [Sexp::Nil, quote(Sexp::Nil)]);
        };
        let names = self.unused("x", items(parameters).len());
        let mut inner = self.clone();
        inner.variables.splice(..0, names.clone());
        form("lambda", [list(names), inner.expr(body)])
    }

    fn unused(&self, stem: &str, count: usize) -> Vec<Sexp> {
        let names = (1..).map(|length| Sexp::symbol(&stem.repeat(length)));
        names.filter(|name| !self.binds(name)).take(count).collect()
    }

    fn binds(&self, name: &Sexp) -> bool {
        self.variables.contains(name) || self.functions.contains(name)
    }
}

fn select(whole: Sexp, selector: Part<'_>) -> Sexp {
    form(if variant(selector).0 == "Selector::Car" { "car" } else { "cdr" }, [whole])
}

fn datum(value: Part<'_>) -> Sexp {
    let (variant, fields) = variant(value);
    match (variant, &fields[..]) {
        ("Value::Boolean", [truth]) => Sexp::Boolean(truth.value().unwrap_or_default()),
        ("Value::Atom", [atom]) => atom.value().unwrap_or_default(),
        ("Value::Pair", &[head, tail]) => Sexp::cons(datum(head), datum(tail)),
        _ => Sexp::Nil,
    }
}

fn quote(datum: Sexp) -> Sexp {
    if matches!(datum, Sexp::Boolean(_)) { datum } else { form("quote", [datum]) }
}

fn form(name: &str, operands: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::cons(Sexp::symbol(name), list(operands))
}

fn list(items: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::dotted(items, Sexp::Nil)
}
