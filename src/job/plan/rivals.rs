//! The nodes that each rival picks.

use crate::error::{Code, Error, Result};
use crate::graph::{NodeId, NodeSet, RestrictedGraph, TemporalGraph};
use crate::job::scoring;
use crate::params::{PlanSpec, Rival, RivalPicks};
use crate::progress::Progress;
use crate::ranking::NodeRanking;

/// A rival with its nodes in order. One that picks at random gets them later, once there is a network.
type Picked<'a> = (&'a Rival, Vec<NodeId>);

pub(super) struct Picker<'a> {
    graph: &'a TemporalGraph,
    picks: usize,
    /// The nodes that only a user's own list may have.
    pub barred: Option<&'a NodeSet>,
    excluded: Option<&'a NodeSet>,
    /// The nodes that are barred or excluded, at most.
    passed_over: usize,
}

impl<'a> Picker<'a> {
    pub fn new(graph: &'a RestrictedGraph<'_>, spec: &PlanSpec) -> Result<Self> {
        let picks = spec.picks;
        let barred = graph.start_nodes().filter(|_| !spec.may_pick_cases);
        let barred_count = barred.map_or(0, |barred| barred.iter().count());
        let allowed = graph.graph.labels.len() - barred_count;
        if picks > allowed {
            let detail =
                format!("picks is {picks}, but only {allowed} nodes are not in from_nodes. Pick fewer.");
            return Err(Error::invalid_parameter("picks", detail)
                .with_fix(format!("Pick {allowed} nodes"), [("picks", allowed)])
                .with_fix("Let the known cases be picked", [("pick_from_nodes", true)]));
        }
        let excluded = graph.exclude();
        let passed_over = barred_count + excluded.map_or(0, |excluded| excluded.iter().count());
        Ok(Self { graph: graph.graph, picks, barred, excluded, passed_over })
    }

    pub fn given<'r>(&self, rivals: &'r [Rival], progress: &Progress) -> Result<Vec<Picked<'r>>> {
        let share = |done: usize| done as f64 / rivals.len() as f64;
        let pick = |(index, rival): (usize, &'r Rival)| {
            let nodes = self.pick(rival, &progress.part(share(index), share(index + 1)));
            Ok((rival, nodes.map_err(|error| Rival::blame(&rival.name, error))?))
        };
        rivals.iter().enumerate().map(pick).collect()
    }

    /// A default rival whose walks diverge does not fail the plan. It is left out, with a note that says why.
    pub fn defaults<'r>(
        &self,
        rivals: &'r [Rival],
        progress: &Progress,
    ) -> Result<(Vec<Picked<'r>>, Vec<String>)> {
        let mut picked = Vec::new();
        let mut notes = Vec::new();
        for rival in rivals {
            match self.pick(rival, progress) {
                Ok(nodes) => picked.push((rival, nodes)),
                Err(error) if error.code() == Code::Diverges => {
                    notes.push(format!("{} is left out: {error}", rival.name))
                }
                Err(error) => return Err(error),
            }
        }
        Ok((picked, notes))
    }

    /// Picking an excluded node achieves nothing, so those come last.
    pub fn first_allowed(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let is_in = |set: Option<&NodeSet>, node| set.is_some_and(|set| set.has(node));
        let allowed = nodes.filter(|&node| !is_in(self.barred, node)).take(self.picks + self.passed_over);
        let (excluded, useful): (Vec<_>, Vec<_>) = allowed.partition(|&node| is_in(self.excluded, node));
        useful.into_iter().chain(excluded).take(self.picks).collect()
    }

    fn pick(&self, rival: &Rival, progress: &Progress) -> Result<Vec<NodeId>> {
        Ok(match &rival.picks {
            RivalPicks::Ranking(job) => {
                let scores = scoring::score(&job.restrictions.on(self.graph)?, job, progress)?.scores;
                let top = NodeRanking::of(self.graph.nodes(), scores).page(0, self.picks + self.passed_over);
                self.first_allowed(top.into_iter().map(|(node, _)| node))
            }
            RivalPicks::Labels(labels) => {
                Rival::find(labels, &self.graph.labels)?.into_iter().take(self.picks).collect()
            }
            RivalPicks::Random => Vec::new(),
        })
    }
}
