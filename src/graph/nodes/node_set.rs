//! Sets of nodes: as a job names them, by labels or by attributes, and as the nodes of one graph.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashSet;
use serde::Serialize;

use super::Nodes;
use super::attributes::Attributes;
use crate::error::{Error, Result, excerpt};
use crate::graph::arrays::bytes_of;
use crate::graph::node_id::NodeId;

/// One bit for each node of a graph.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NodeSet(Vec<u64>);

const WORD: usize = u64::BITS as usize;

impl NodeSet {
    /// `members` are numbered below `nodes`.
    pub fn new(nodes: usize, members: impl IntoIterator<Item = NodeId>) -> Self {
        let mut words = vec![0; nodes.div_ceil(WORD)];
        members.into_iter().for_each(|node| words[node.index() / WORD] |= 1 << (node.index() % WORD));
        Self(words)
    }

    pub fn from_fn(nodes: usize, has: impl Fn(NodeId) -> bool) -> Self {
        Self::new(nodes, (0..nodes as u32).map(NodeId).filter(|&node| has(node)))
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<u64>(nodes.div_ceil(WORD as u64))
    }

    #[inline(always)]
    pub fn has(&self, node: NodeId) -> bool {
        self.0[node.index() / WORD] >> (node.index() % WORD) & 1 == 1
    }

    /// Appends to `answers` whether each of `nodes` is in the set.
    pub fn test_each(&self, nodes: &[NodeId], answers: &mut Vec<bool>) {
        let words = self.0.as_slice();
        answers.extend(nodes.iter().map(|node| words[node.index() / WORD] >> (node.index() % WORD) & 1 == 1));
    }

    /// Its nodes, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = NodeId> {
        let words = (0..).step_by(WORD).zip(&self.0).filter(|&(_, &word)| word != 0);
        words.flat_map(|(first, word)| {
            (0..WORD).filter(move |bit| word >> bit & 1 == 1).map(move |bit| NodeId((first + bit) as u32))
        })
    }

    /// The same set under new numbers. `old` lists the old number of each new one.
    pub fn renumbered(&self, old: &[NodeId]) -> Self {
        Self::from_fn(old.len(), |new| self.has(old[new.index()]))
    }

    fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }
}

/// By name, the values that are wanted. A node must have one of them under every name.
/// Empty text stands for no value.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct AttributeFilter(pub BTreeMap<String, Vec<String>>);

impl AttributeFilter {
    /// Whether a node passes. An unknown name is an error about `parameter`.
    pub fn matcher<'a>(
        &'a self,
        parameter: &str,
        attributes: &'a Attributes,
    ) -> Result<impl Fn(NodeId) -> bool + use<'a>> {
        let mut tests = Vec::new();
        for (name, wanted) in &self.0 {
            let wanted: HashSet<&str> = wanted.iter().map(String::as_str).collect();
            tests.push(attributes.column(parameter, name)?.matcher(move |value| wanted.contains(value)));
        }
        Ok(move |node| tests.iter().all(|passes| passes(node)))
    }

    /// A few of the values that the first name has, for a message.
    fn examples(&self, attributes: &Attributes) -> Option<String> {
        let column = attributes.columns.iter().find(|column| self.0.contains_key(&column.name))?;
        let values: Vec<String> = column.values.iter().take(8).map(|(_, value)| excerpt(value)).collect();
        (!values.is_empty())
            .then(|| format!(" Values of {} include {}.", excerpt(&column.name), values.join(", ")))
    }
}

/// A node set as a job gives it. It displays as JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum NodeQuery {
    Labels(Vec<String>),
    Attributes(AttributeFilter),
}

impl NodeQuery {
    /// The nodes of each query that is given, with the parameter that its errors name. No set is empty.
    /// One pass over the graph's labels serves all.
    pub fn resolve_all<const N: usize>(
        queries: [(&str, Option<&Self>); N],
        nodes: &Nodes,
    ) -> [Result<Option<NodeSet>>; N] {
        let wanted = queries.iter().flat_map(|(_, query)| query.map_or(&[][..], Self::labels));
        let found = &mut nodes.labels.find_all(wanted.map(String::as_str)).into_iter();
        queries.map(|(parameter, query)| {
            query
                .map(|query| query.resolve(parameter, found.take(query.labels().len()).collect(), nodes))
                .transpose()
        })
    }

    fn labels(&self) -> &[String] {
        match self {
            Self::Labels(labels) => labels,
            Self::Attributes(_) => &[],
        }
    }

    /// `found` has the node of each of its labels.
    fn resolve(
        &self,
        parameter: &str,
        found: Vec<Option<NodeId>>,
        Nodes { labels, attributes }: &Nodes,
    ) -> Result<NodeSet> {
        let refuse = |problem: String| Error::invalid_parameter(parameter, format!("{parameter}: {problem}"));
        match self {
            Self::Labels(wanted) => {
                let Some((_, unknown)) = found.iter().zip(wanted).find(|(node, _)| node.is_none()) else {
                    return Ok(NodeSet::new(labels.len(), found.into_iter().flatten()));
                };
                let advice = match unknown.starts_with(['[', '{']) {
                    true => "It is not valid JSON either, so it was taken as one label.",
                    false => "Labels are matched exactly, and only one with an edge is a node.",
                };
                let error = refuse(format!("the graph has no node {:?}. {advice}", excerpt(unknown)));
                // Leaving the set out would also drop the labels that are right.
                Err(if found.iter().any(Option::is_some) { error } else { error.or_leave_out() })
            }
            Self::Attributes(filter) => {
                let set = NodeSet::from_fn(
                    labels.len(),
                    filter.matcher(parameter, attributes).map_err(Error::or_leave_out)?,
                );
                if set.is_empty() {
                    let examples = filter.examples(attributes).unwrap_or_default();
                    let filter = excerpt(&self.to_string());
                    return Err(refuse(format!(
                        "no node has {filter}. Values are matched exactly.{examples}"
                    ))
                    .or_leave_out());
                }
                Ok(set)
            }
        }
    }
}

impl fmt::Display for NodeQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}
