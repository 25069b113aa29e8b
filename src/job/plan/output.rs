//! A plan as it is stored and served, with what it shows in words. Its JSON is a stored format: only add to it.

use bytes::Bytes;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::error::{Error, Result};
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{Clock, SectionReader, Summary, Time};
use crate::job::outputs::Output;
use crate::params::{JobParams, JobSpec, PlanSpec};
use crate::ranking::{OutputFormat, Pieces, escape_formula};
use crate::spread::plan::CurvePoint;
use crate::spread::{Goal, SimulationSummary, decimals_for};

const ROWS_PER_CHUNK: usize = 1024;

/// Two strategies count as level if they differ by less than this many standard errors of the difference.
const LEVEL_ERRORS: f64 = 2.0;
/// With fewer runs the errors themselves are too uncertain to name a winner.
const MIN_RUNS: u32 = 30;

/// The nodes that serve a goal best, beside other strategies.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Plan)]
pub(crate) struct PlanOutput {
    pub goal: Goal,
    /// The chance that the curves were simulated with.
    #[schema(example = 0.0085)]
    pub transmission: f64,
    /// The runs behind each point of a curve. None of them helped to choose the plan.
    #[schema(example = 10000)]
    pub runs: u32,
    /// Whether the strategies picked from the very edges that they are judged on. It is false in a backtest.
    pub hindsight: bool,
    /// The time that splits a backtest.
    #[schema(required)]
    pub choose_until: Option<Time>,
    /// The name of the strategy whose last point is best. It may be a rival.
    #[schema(example = "plan")]
    pub best: String,
    /// Which strategy does best and by how much, in a sentence or two.
    pub verdict: String,
    /// What to know before trusting the figures.
    pub notes: Vec<String>,
    /// The plan, and then its rivals.
    pub strategies: Vec<StrategyOutput>,
}

/// One way to pick nodes, and what it achieves.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Strategy)]
pub(crate) struct StrategyOutput {
    #[schema(example = "plan")]
    pub name: String,
    /// For a ranking: the job that gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<JobParams>)]
    pub params: Option<Box<RawValue>>,
    /// Labels, in the order of picking.
    pub nodes: Vec<String>,
    /// Up to 12 points, from no picks to all its nodes.
    pub curve: Vec<CurvePoint>,
}

impl StrategyOutput {
    /// With all its nodes.
    pub fn end(&self) -> CurvePoint {
        self.curve.last().copied().unwrap_or(CurvePoint { picks: 0, reached: 0.0, error: 0.0 })
    }
}

/// The bytes of a plan with this many picks whose JSON has `json_bytes`, and of that text.
fn parsed_memory(json_bytes: u64, picks: u64) -> u64 {
    /// The labels, and their text in a vector that has grown.
    const COPIES: u64 = 1 + VEC_GROWTH;
    /// What the allocator takes for even the shortest label.
    const LEAST_ALLOCATION: u64 = 32;
    VEC_GROWTH * bytes_of::<String>(picks) + picks * LEAST_ALLOCATION + COPIES * json_bytes
}

impl Output for PlanOutput {
    const NAME: &str = "plan";

    fn missing() -> Error {
        let detail =
            r#"This job has no plan. Queue one with a goal, such as {"measure":"simulation","goal":"stop"}."#;
        Error::invalid_parameter("goal", detail)
    }

    fn into_sections(self) -> Result<Vec<Bytes>> {
        Ok(vec![serde_json::to_vec(&self).map_err(Error::internal)?.into()])
    }

    fn read(file: &mut impl SectionReader) -> Result<Self> {
        serde_json::from_slice(&file.next()?).map_err(Error::internal)
    }

    fn reading_memory(file_bytes: u64, spec: &JobSpec, _: &Summary) -> Result<u64> {
        Ok(parsed_memory(file_bytes, spec.plan.as_ref().map_or(0, PlanSpec::most_nodes)))
    }
}

impl PlanOutput {
    pub(super) fn new(
        spec: &PlanSpec,
        clock: Clock,
        simulation: &SimulationSummary,
        strategies: Vec<StrategyOutput>,
        notes: Vec<String>,
    ) -> Self {
        let mut ranked: Vec<&StrategyOutput> = strategies.iter().collect();
        ranked.sort_by(|one, other| spec.goal.best_first(one.end().reached, other.end().reached));
        let basis = match spec.choose_until.map(|split| clock.show(split)) {
            None => "The plan had hindsight: like its rivals, it picked from the very edges that it is judged on. \
                     Set choose_until for a backtest."
                .into(),
            Some(split) => {
                format!("A backtest: every strategy picked from the edges up to {split}, and is judged on those after.")
            }
        };
        Self {
            goal: spec.goal,
            transmission: simulation.transmission,
            runs: simulation.runs,
            hindsight: spec.choose_until.is_none(),
            choose_until: spec.choose_until,
            best: ranked.first().map(|best| best.name.clone()).unwrap_or_default(),
            verdict: verdict(spec.goal, simulation.runs, &ranked),
            notes: [basis]
                .into_iter()
                .chain(simulation.note.clone().filter(|_| spec.goal != Goal::Start))
                .chain(notes)
                .collect(),
            strategies,
        }
    }

    /// About the bytes of a plan with this many picks over all strategies, while it is made or read.
    pub(super) fn memory(picks: u64, graph: &Summary) -> u64 {
        parsed_memory(picks * graph.label_bytes.div_ceil(graph.nodes.max(1)), picks)
    }

    /// The text, in pieces. CSV has a row for each strategy and each number of picks from 0, with figures where the
    /// curve has a point.
    pub fn write(self, format: OutputFormat) -> Pieces {
        let OutputFormat::Csv { escape } = format else {
            return Pieces::new(std::iter::once_with(move || {
                serde_json::to_vec(&self).map_err(Error::internal)
            }));
        };
        let mut chunks = Vec::new();
        for (index, strategy) in self.strategies.iter().enumerate() {
            chunks.extend((0..=strategy.nodes.len()).step_by(ROWS_PER_CHUNK).map(|first| (index, first)));
        }
        let write = move |(strategy, first)| self.csv_chunk(strategy, first, escape).map_err(Error::internal);
        Pieces::new(chunks.into_iter().map(write))
    }

    /// A strategy's rows from `first` picks on.
    fn csv_chunk(&self, strategy: usize, first: usize, escape: bool) -> std::io::Result<Vec<u8>> {
        let StrategyOutput { name, nodes, curve, .. } = &self.strategies[strategy];
        let text = |text: &String| if escape { escape_formula(text.clone()) } else { text.clone() };
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        if (strategy, first) == (0, 0) {
            writer.write_record(["strategy", "picks", "node", "reached", "error", "hindsight"])?;
        }
        for picks in (first..=nodes.len()).take(ROWS_PER_CHUNK) {
            let node = picks.checked_sub(1).map(|index| text(&nodes[index]));
            let point = curve.iter().find(|point| point.picks as usize == picks);
            let (reached, error) = point.map(|point| (point.reached, point.error)).unzip();
            writer.serialize((text(name), picks, node, reached, error, self.hindsight))?;
        }
        writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

/// `ranked` has the best strategy first.
fn verdict(goal: Goal, runs: u32, ranked: &[&StrategyOutput]) -> String {
    let [best, others @ ..] = ranked else { return String::new() };
    let end = best.end();
    let counted = if goal == Goal::Watch { "nodes reached by the alarm" } else { "nodes reached" };
    let as_text = |point: CurvePoint| format!("{:.*}", decimals_for(end.error), point.reached);
    let without = match best.curve.first() {
        Some(none) if goal != Goal::Start => format!(", against {} with no picks", as_text(*none)),
        _ => String::new(),
    };
    let is_level = |other: &&&StrategyOutput| {
        runs < MIN_RUNS
            || goal.advantage(end.reached, other.end().reached)
                <= LEVEL_ERRORS * end.error.hypot(other.end().error)
    };
    let level: Vec<&str> = others.iter().filter(is_level).map(|other| other.name.as_str()).collect();
    let figures = format!("{} {counted}{without}", as_text(end));
    match others.first() {
        None => format!("{} gives {figures}.", best.name),
        Some(next) if level.is_empty() => format!(
            "{} does best: {figures}. Next is {}, with {}.",
            best.name,
            next.name,
            as_text(next.end())
        ),
        Some(_) => format!(
            "No clear winner: {} gives {figures}, and level with it within sampling error: {}.",
            best.name,
            level.join(", ")
        ),
    }
}
