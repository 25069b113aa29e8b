//! Which rows of a ranking are wanted: a page, some nodes, those with given attributes, or a search.

use super::csv::CsvHeader;
use super::label_order;
use super::node_ranking::NodeRanking;
use super::search::SearchTerm;
use crate::error::{Code, Error, Result, excerpt};
use crate::graph::{AttributeFilter, Attributes, NodeId};
use crate::parse;

/// A node with its rank.
pub(crate) type RankedId = (NodeId, u64);

/// Which rows are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub k: usize,
    pub offset: usize,
    /// Only these, if there are any.
    pub nodes: Vec<String>,
    /// Whether one of `nodes` that the graph lacks has no row. Otherwise it is an error.
    pub skips_unknown_nodes: bool,
    /// Only the nodes whose label or an attribute holds this text, whatever the case and accents.
    pub search: Option<String>,
    /// Each is `NAME:VALUE`. A node must have one of the values of every name.
    pub conditions: Vec<String>,
    /// Whether the nodes that score 0 are left out.
    pub nonzero: bool,
    /// Whether CSV has a column for each attribute.
    pub with_attributes: bool,
}

/// The number of rows `k`, which may be `all`.
pub(crate) fn parse_k(name: &str, text: &str) -> Result<usize> {
    match parse::count(name, text, 1..=u64::MAX) {
        Ok(k) => Ok(k.try_into().unwrap_or(usize::MAX)),
        Err(_) if text == "all" => Ok(usize::MAX),
        Err(_) => Err(parse::invalid(name, text, "a whole number from 1, or all")),
    }
}

impl Selection {
    pub fn is_filtered(&self) -> bool {
        self.nonzero || !self.nodes.is_empty() || self.scans_all()
    }

    fn scans_all(&self) -> bool {
        self.search.is_some() || !self.conditions.is_empty()
    }

    pub fn csv_header(&self, ranking: &NodeRanking) -> CsvHeader {
        CsvHeader {
            columns: ranking.columns().iter().map(|column| column.name.clone()).collect(),
            attributes: ranking
                .attributes()
                .names()
                .filter(|_| self.with_attributes)
                .map(str::to_owned)
                .collect(),
        }
    }

    /// The most memory that [`Selection::pick`] takes among this many nodes.
    pub fn memory(&self, nodes: u64) -> u64 {
        let end = if self.scans_all() { nodes } else { nodes.min(self.offset.saturating_add(self.k) as u64) };
        NodeRanking::page_memory(nodes, end)
    }

    /// The rows, and how many pass the filter if there is one.
    pub fn pick(&self, ranking: &NodeRanking) -> Result<(Vec<RankedId>, Option<u64>)> {
        if !self.is_filtered() {
            return Ok((ranking.page(self.offset, self.k), None));
        }
        let is_nonzero = |node: NodeId| ranking.scores().get(node).mantissa > 0.0;
        if self.nodes.is_empty() && !self.scans_all() {
            // Only `nonzero` filters. The nodes that score 0 come last, so the others need not all be sorted.
            let matches = (0..ranking.len() as u32).filter(|&node| is_nonzero(NodeId(node))).count();
            let rows = self.k.min(matches.saturating_sub(self.offset));
            return Ok((ranking.page(self.offset, rows), Some(matches as u64)));
        }
        let mut places = if self.nodes.is_empty() {
            ranking.page(0, usize::MAX)
        } else if self.skips_unknown_nodes {
            in_ranked_order(ranking, ranking.find(&self.nodes).into_iter().flatten().collect())
        } else {
            find_nodes(ranking, &self.nodes)?
        };
        if let Some(search) = self.search.as_deref().map(SearchTerm::new) {
            let holds = |text: &str| search.is_in(text);
            let mut found: Vec<bool> = ranking.labels().iter().map(|(_, label)| holds(label)).collect();
            for in_value in ranking.attributes().columns.iter().map(|column| column.matcher(holds)) {
                (0..).zip(&mut found).for_each(|(node, found)| *found |= in_value(NodeId(node)));
            }
            places.retain(|(node, _)| found[node.index()]);
        }
        let filter = self.filter(ranking.attributes())?;
        let passes = filter.matcher("where", ranking.attributes())?;
        places.retain(|&(node, _)| passes(node) && (!self.nonzero || is_nonzero(node)));
        let matches = places.len() as u64;
        let mut places: Vec<RankedId> = places.into_iter().skip(self.offset).take(self.k).collect();
        places.shrink_to_fit();
        Ok((places, Some(matches)))
    }

    fn filter(&self, attributes: &Attributes) -> Result<AttributeFilter> {
        let mut filter = AttributeFilter::default();
        for condition in &self.conditions {
            // A name may have a colon in it, and so may a value.
            let splits =
                condition.match_indices(':').map(|(colon, _)| (&condition[..colon], &condition[colon + 1..]));
            let known = splits.clone().find(|&(name, _)| attributes.names().any(|known| known == name));
            let (name, value) = known
                .or(splits.clone().next())
                .ok_or_else(|| parse::invalid("where", condition, "NAME:VALUE, such as role:NUR"))?;
            filter.0.entry(name.into()).or_default().push(value.into());
        }
        Ok(filter)
    }
}

pub(crate) fn unknown_node(label: &str) -> Error {
    let detail = format!("The graph has no node {:?}. Labels are matched exactly.", excerpt(label));
    Error::new(Code::NotFound, detail).with(|fault| fault.param = Some("node".into()))
}

/// The places of the named nodes, each once, in the order of the ranking.
pub(crate) fn find_nodes(ranking: &NodeRanking, labels: &[String]) -> Result<Vec<RankedId>> {
    let found = ranking
        .find(labels)
        .into_iter()
        .zip(labels)
        .map(|(place, label)| place.ok_or_else(|| unknown_node(label)));
    Ok(in_ranked_order(ranking, found.collect::<Result<_>>()?))
}

fn in_ranked_order(ranking: &NodeRanking, mut places: Vec<RankedId>) -> Vec<RankedId> {
    let label = |node| ranking.labels().get(node);
    places.sort_by(|a, b| a.1.cmp(&b.1).then_with(|| label_order::compare(label(a.0), label(b.0))));
    places.dedup();
    places
}
