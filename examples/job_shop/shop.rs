//! Reads a shop: comments, the numbers of jobs and of machines, and then a line for each job, with a
//! machine and a duration for each of its steps.

use std::fmt;

/// A machine, counted from 0, and a duration.
pub type Step = (usize, i64);

pub struct Shop {
    pub machines: usize,
    pub jobs: Vec<Vec<Step>>,
}

#[derive(Debug)]
pub struct Malformed {
    line: usize,
    problem: String,
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.problem)
    }
}

impl std::error::Error for Malformed {}

impl Shop {
    pub fn parse(text: &str) -> Result<Shop, Malformed> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let at = |line: usize| move |problem: String| Malformed { line, problem };
        let content = text.lines().map(|line| line.split('#').next().unwrap_or("").trim());
        let mut lines = content.zip(1..).filter(|(line, _)| !line.is_empty());
        let (header, header_line) = lines.next().unwrap_or(("", text.lines().count().max(1)));
        let [count @ (1..), machines @ (1..)] = numbers(header).map_err(at(header_line))?[..]
        else {
            let problem = "expected the numbers of jobs and of machines, each 1 or more";
            return Err(at(header_line)(problem.to_owned()));
        };
        let mut jobs = Vec::new();
        for (line, number) in lines {
            if jobs.len() == count as usize {
                return Err(at(number)(format!("this is a job more than the {count} announced")));
            }
            jobs.push(job(line, machines).map_err(at(number))?);
        }
        if jobs.len() < count as usize {
            let problem = format!("{count} jobs are announced, but the file has {}", jobs.len());
            return Err(at(header_line)(problem));
        }
        Ok(Shop { machines: machines as usize, jobs })
    }
}

fn job(line: &str, machines: u32) -> Result<Vec<Step>, String> {
    let numbers = numbers(line)?;
    if numbers.len() as u64 != 2 * u64::from(machines) {
        let found = numbers.len();
        return Err(format!(
            "expected {machines} pairs of a machine and a duration, found {found} numbers"
        ));
    }
    let step = |pair: &[u32]| match pair[0] < machines {
        true => Ok((pair[0] as usize, pair[1].into())),
        false => Err(format!("there is no machine {}; the last is {}", pair[0], machines - 1)),
    };
    numbers.chunks(2).map(step).collect()
}

fn numbers(line: &str) -> Result<Vec<u32>, String> {
    let number = |word: &str| {
        let shown: String = word.chars().take(20).collect();
        word.parse().map_err(|_| format!("{shown:?} is not a whole number from 0 to {}", u32::MAX))
    };
    line.split_whitespace().map(number).collect()
}
