//! The top of the search tree, as Graphviz DOT and as a web page.

use crate::answer::shortened;
use crate::collecting::CollectVec;
use crate::error::Error;
use crate::logic::LogicField;
use crate::query::{Outcome, Query};
use std::collections::VecDeque;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Split,
    Solved,
    Failed,
    /// It has ended with a goal that waits.
    Undecided,
    Unexplored,
}

impl Fate {
    /// Its name and its colour.
    #[inline]
    fn style(self) -> (&'static str, &'static str) {
        match self {
            Fate::Split => ("split", "#e8eef7"),
            Fate::Solved => ("answer", "#c9efd0"),
            Fate::Failed => ("failed", "#f8d7d7"),
            Fate::Undecided => ("undecided", "#fdeeb8"),
            Fate::Unexplored => ("unexplored", "#eeeeee"),
        }
    }
}

#[derive(Clone, Debug)]
struct Vertex {
    /// What is known of the answer.
    answer: String,
    /// The call that it goes on with.
    call: Option<String>,
    fate: Fate,
    children: std::ops::Range<usize>,
}

/// The first nodes of a query's search tree, level by level.
#[derive(Clone, Debug)]
pub struct SearchTree(Vec<Vertex>);

/// A longer label is shortened.
const LONGEST_LABEL: usize = 120;

impl<T: LogicField> Query<'_, T> {
    /// Expands the search tree breadth-first, for as long as it has at most `max_nodes` nodes.
    ///
    /// # Errors
    /// If the query has started, or reaches a limit.
    pub fn search_tree(self, max_nodes: usize) -> Result<SearchTree, Error> {
        let mut open = VecDeque::from([self.into_node()?]);
        let mut vertices = Vec::new();
        let mut has_room = true;
        while let Some(node) = open.pop_front() {
            let mut answer = node.partial()?.to_string();
            let first_child = vertices.len() + open.len() + 1;
            let fate = match has_room.then(|| node.expand()) {
                Some(Ok(Outcome::Failed)) => Fate::Failed,
                Some(Ok(Outcome::Solved(solved))) => {
                    answer = solved.to_string();
                    Fate::Solved
                }
                Some(Ok(Outcome::Split(alternatives)))
                    if first_child + alternatives.len() <= max_nodes =>
                {
                    open.extend(alternatives);
                    Fate::Split
                }
                Some(Err(Error::Undecided { .. })) => Fate::Undecided,
                Some(Err(error)) => return Err(error),
                _ => Fate::Unexplored,
            };
            has_room &= fate != Fate::Unexplored;
            let children = first_child..vertices.len() + open.len() + 1;
            vertices.push(Vertex {
                answer: shortened(answer, LONGEST_LABEL),
                call: node.inspect(super::next_call)?.map(|call| shortened(call, LONGEST_LABEL)),
                fate,
                children,
            });
        }
        Ok(SearchTree(vertices))
    }
}

/// Text for HTML, and for DOT's HTML-like labels, in which a backslash too has a meaning.
#[inline]
fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut escaped, character| {
        match character {
            '\\' => escaped.push_str("&#92;"),
            '&' | '<' | '>' | '"' | '\'' => _ = write!(escaped, "&#{};", u32::from(character)),
            _ if character.is_control() => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
        escaped
    })
}

const PAGE_START: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Search tree</title>
<style>
body { font: 14px/1.5 system-ui, sans-serif; margin: 1.5em; color: #1c2430; }
details > details, details > div { margin-left: .4em; padding-left: 1.2em; border-left: 1px solid #c5ccd6; }
summary, div { padding-block: .15em; white-space: nowrap; }
summary { cursor: pointer; }
code { padding: .15em .45em; border-radius: .3em; white-space: pre; }
i { margin-left: .6em; color: #566172; font-style: normal; }
</style>
<h1>Search tree</h1>
<p>Each node shows what is known of the answer, and the call that it goes on with.</p>
"#;

impl SearchTree {
    /// The number of its nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.0.len()
    }

    /// Whether it is the whole tree.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.0.iter().all(|vertex| vertex.fate != Fate::Unexplored)
    }

    /// The tree in Graphviz's DOT language.
    #[inline]
    pub fn to_dot(&self) -> String {
        let mut dot = String::from(
            "digraph search {\n  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\"];\n",
        );
        for (index, vertex) in self.0.iter().enumerate() {
            let (fate, colour) = vertex.fate.style();
            let lines = [
                Some(vertex.answer.as_str()),
                vertex.call.as_deref(),
                (vertex.fate != Fate::Split).then_some(fate),
            ];
            // Graphviz reads escapes such as `\N` even after it has decoded entities.
            let lines: Vec<String> = lines
                .into_iter()
                .flatten()
                .map(|line| escaped(&line.replace('\\', "\\\\")))
                .collect_vec();
            _ = writeln!(
                dot,
                "  n{index} [label=<{}>, fillcolor=\"{colour}\"];",
                lines.join("<br/>")
            );
            vertex.children.clone().for_each(|child| _ = writeln!(dot, "  n{index} -> n{child};"));
        }
        dot + "}\n"
    }

    /// The tree as one page with collapsible nodes, which needs no script and no other file.
    #[inline]
    pub fn to_html(&self) -> String {
        // `None` closes a node.
        let mut page = String::from(PAGE_START);
        let mut pending = vec![Some(0)];
        while let Some(next) = pending.pop() {
            let Some(vertex) = next.map(|index| &self.0[index]) else {
                page += "</details>\n";
                continue;
            };
            let (fate, colour) = vertex.fate.style();
            let call = escaped(vertex.call.as_deref().unwrap_or(""));
            let label = format!(
                "<code style=\"background: {colour}\">{}</code><i>{call}</i>",
                escaped(&vertex.answer)
            );
            if vertex.fate == Fate::Split {
                _ = writeln!(page, "<details open><summary>{label}</summary>");
                pending.extend([None].into_iter().chain(vertex.children.clone().rev().map(Some)));
            } else {
                _ = writeln!(page, "<div>{label}<i>({fate})</i></div>");
            }
        }
        page + "</html>\n"
    }
}
