//! Makes a [`System`] of an answer's exported constraints.

use super::Entry;
use super::fact::{Fact, Formula, Scale, Term, sum_of};
use super::sum::Sense;
use super::system::{Role, System, Variable};
use crate::collecting::CollectVec;
use crate::constraint::disequality::Disequality;
use crate::constraint::doubt::Doubt;
use crate::constraint::numeric::{self, Arithmetic, Domain, FEW, INFINITY, Operator, Rule};
use crate::constraint::registry::Registered;
use crate::constraint::shown::Shapes;
use crate::constraint::watching::obligations;
use crate::constraint::{Kind, Store, count_values};
use crate::heap::Copier;
use crate::logic::{Form, Shape};
use crate::symbol::Symbol;
use crate::word::Word;

/// Reads terms whose variables `copier` has numbered.
pub(super) struct Reading<'a> {
    pub store: &'a mut Store,
    pub copier: &'a Copier,
}

impl Reading<'_> {
    /// The system, whose first `shown` variables are the answer's, and the entries that are no facts.
    pub fn system(
        &mut self,
        entries: &[Entry],
        shapes: &Shapes,
        shown: usize,
    ) -> Option<(System, Vec<Entry>)> {
        let has_witness = !obligations(&self.store.heap, 0).any(|it| it.get::<Doubt>().is_some());
        let mut system = System { has_witness, ..System::default() };
        for (number, &word) in self.copier.variables.iter().enumerate() {
            // The system would write a value of it as an integer.
            if Domain::on(&self.store.heap, word).is_some_and(Domain::has_variants) {
                return None;
            }
            let role = if number < shown { Role::Shown } else { Role::Hidden };
            system.variables.push(self.variable(word, role, shapes.get(&word)?));
        }
        let mut others = Vec::new();
        for entry in entries.iter().filter(|entry| entry.0 != Domain::TAG) {
            if let Some(fact) = self.fact(entry).and_then(|fact| fact.map(&Term::Variable)) {
                system.facts.push(fact);
                continue;
            }
            // It would rely on domains that the system may not write.
            if entry.0 == Arithmetic::TAG {
                return None;
            }
            let reader = self.store.heap.reader();
            for word in entry.1.terms.iter().flat_map(|&term| reader.variables(term)) {
                let role = &mut system.variables[self.number(word)?].role;
                *role = Role::Pinned.min(*role);
            }
            others.push(entry.clone());
        }
        Some((system, others))
    }

    fn number(&self, variable: Word) -> Option<usize> {
        self.copier.number_of(variable)?.try_into().ok()
    }

    fn variable(&mut self, word: Word, role: Role, shape: &'static Shape) -> Variable {
        let Store { heap, types, .. } = &mut *self.store;
        let own = Domain::on(heap, word);
        // With a domain, a small type would be given value by value, and the widest could overflow.
        let of_type = numeric::values_of(shape.form).filter(|values| {
            values.size() > FEW && values.bounds().is_some_and(|(_, max)| max != INFINITY)
        });
        Variable {
            word,
            role,
            of: types.first_index_of(shape),
            domain: own.map(|domain| domain.ranges(heap)).or(of_type),
            type_size: count_values(shape).unwrap_or(u128::MAX),
            is_declared: own.is_some_and(|domain| domain.is_declared()),
        }
    }

    fn fact(&mut self, (tag, exported): &Entry) -> Option<Fact> {
        let [first, _] = exported.terms;
        match *tag {
            Kind::TAG => Some(Fact::Kind(self.leaf(first)?, Kind::on(&self.store.heap, first)?)),
            Arithmetic::TAG => self.propagator(first),
            Disequality::TAG => {
                self.pairs(exported.terms).into_iter().collect::<Option<_>>().map(Fact::Disequality)
            }
            _ => None,
        }
    }

    /// The bindings of an exported disequality, each if it is to a leaf.
    pub fn pairs(&self, lists: [Word; 2]) -> Vec<Option<[Term; 2]>> {
        let [variables, values] = lists.map(|list| self.store.heap.items(list).unwrap_or_default());
        let pair = |(variable, value)| Some([self.leaf(variable)?, self.leaf(value)?]);
        variables.into_iter().zip(values).map(pair).collect_vec()
    }

    fn propagator(&mut self, constraint: Word) -> Option<Fact> {
        let fields = self.store.heap.reader().cells[constraint.fields()].to_vec();
        let items = |reading: &Self, list| reading.integers(&reading.store.heap.items(list).ok()?);
        Some(match Rule::of(constraint) {
            Rule::Zero => self.linear(Sense::Zero, &fields)?,
            Rule::NonZero => self.linear(Sense::NonZero, &fields)?,
            Rule::NonPositive => self.linear(Sense::NonPositive, &fields)?,
            Rule::Operation => {
                let (operator, terms) = self.store.solver().operation(constraint);
                Fact::Function(operator, self.integers(&terms)?.try_into().ok()?)
            }
            Rule::AllDifferent => Fact::AllDifferent(items(self, fields[0])?),
            Rule::Custom => {
                Fact::Custom(self.store.solver().first_alike(fields[0]), items(self, fields[1])?)
            }
            Rule::Global => Fact::Custom(fields[0], items(self, fields[1])?),
            Rule::Formula => Fact::Formula(self.formula(constraint)?),
            Rule::Reified | Rule::Conversion => return None,
        })
    }

    fn linear(&self, sense: Sense, fields: &[Word]) -> Option<Fact> {
        let fields = self.integers(fields)?;
        let mut terms = vec![(1, fields.first()?)];
        for pair in fields[1..].chunks_exact(2) {
            let Term::Integer(coefficient) = pair[0] else { return None };
            terms.push((coefficient, &pair[1]));
        }
        Some(Fact::linear(sense, sum_of(terms)?))
    }

    fn formula(&mut self, constraint: Word) -> Option<Formula> {
        let numeric::Formula { comparison, left, right, of } =
            numeric::Formula::read(&self.store.heap, constraint);
        let shape = self.store.types.shape(of);
        let scale = match shape.form {
            Form::Single | Form::Double => Scale::Floats,
            Form::String => Scale::Strings,
            Form::Symbol => Scale::Symbols,
            _ => Scale::Mixed,
        };
        let side = |side| self.expression(side, &mut { Term::MOST_NODES });
        let sides = [side(left)?, side(right)?];
        Some(Formula { sides, comparison, of: self.store.types.first_index_of(shape), scale })
    }

    fn expression(&self, term: Word, nodes_left: &mut usize) -> Option<Term> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let node = self.store.heap.walk(term);
        let Some(operator) = Operator::of(node) else { return self.leaf(node) };
        let [left, right] = self.store.heap.cells(node.cell());
        let operands = [self.expression(left, nodes_left)?, self.expression(right, nodes_left)?];
        Some(Term::Expression(operator, Box::new(operands)))
    }

    /// Terms that are each an integer or a variable with a domain.
    fn integers(&self, terms: &[Word]) -> Option<Vec<Term>> {
        let integer = |&term: &Word| {
            let has_domain = Domain::resolve(&self.store.heap, term).1.is_some();
            self.leaf(term).filter(|leaf| has_domain || matches!(leaf, Term::Integer(_)))
        };
        terms.iter().map(integer).collect()
    }

    fn leaf(&self, term: Word) -> Option<Term> {
        let reader = self.store.heap.reader();
        let word = reader.walk(term);
        if word.is_variable() {
            self.number(word).map(Term::Variable)
        } else if let Some(integer) = reader.integer(word) {
            let is_finite = integer.magnitude < INFINITY.unsigned_abs();
            integer.to_i128().filter(|_| is_finite).map(Term::Integer)
        } else if let Some(float) = reader.float(word) {
            Some(Term::Float(float.to_bits()))
        } else if let Some(text) = reader.text(word) {
            Some(Term::Text(text))
        } else if let Some(symbol) = Symbol::from_word(word) {
            Some(Term::Symbol(symbol.as_str(), word))
        } else {
            word.is_immediate().then_some(Term::Other(word))
        }
    }
}
