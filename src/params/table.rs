//! Every job parameter, declared once: its name, type, help, default, where it applies, and its control.
//!
//! The OpenAPI schema, the query of `/v1/rank`, the flags and the dashboard's form are generated from
//! this table, and [`super::resolve`] reads the values. Resolved parameters are listed in this order.

use std::sync::LazyLock;

use super::declare::Condition;
use super::declare::types::{
    AnyLength, Boolean, ChanceOrAuto, EdgeWeight, Fraction, FractionBelowOne, ListOfRivals, PointInTime,
    PositiveCount, PositiveLength, PositiveNumber, Seed, SetOfNodes, ShortText, TransitionTime,
};
use super::declare::{Declaration, DeclarationBuilder, Parameter};
use super::declare::{FormSection, SliderScale};
use super::keywords::MeasureName;
use crate::centrality::{Algorithm, Direction, WeightingName};
use crate::graph::Time;
use crate::spread::{Goal, StartTime, Transmission};

/// Each entry is a doc comment, which becomes its help, then `CONSTANT: Type = "name"`, then calls
/// of [`DeclarationBuilder`].
macro_rules! parameters {
    ($($(#[doc = $help:literal])+ $constant:ident: $type:ty = $name:literal $(.$method:ident($($argument:expr),*))*;)*) => {
        $($(#[doc = $help])+ pub(super) const $constant: Parameter<$type> = Parameter::named($name);)*

        pub(super) static DECLARATIONS: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
            vec![$(DeclarationBuilder::new($constant, concat!($($help),+))$(.$method($($argument),*))*.build()),*]
        });
    };
}

parameters! {
    /// A label to find the job by.
    TAG: ShortText = "tag".needs_stored_job();

    /// What to rank by.
    MEASURE: MeasureName = "measure"
        .default(MeasureName::TemporalWalk)
        .control(FormSection::Main.at(10, "Measure"));

    /// How walks are counted. stream needs every transition time above 0; auto is stream where that
    /// holds, and exact elsewhere.
    ALGORITHM: Algorithm = "algorithm"
        .only_if(counts_walks())
        .default(Algorithm::Auto)
        .control(FormSection::Advanced.at(30, "Algorithm"));

    /// The weight k(w) of a wait w. length: 1. waiting_time: 1 / (1 + w / time_scale).
    /// exponential: 2^(-w / half_life).
    WEIGHTING: WeightingName = "weighting"
        .only_if(counts_walks().and(Condition::LeftOut(vec![WEIGHTING_IN.name, WEIGHTING_OUT.name, WEIGHTING_MIDDLE.name])))
        .default(WeightingName::Length)
        .control(FormSection::Main.at(30, "Waiting between steps"));

    /// The weighting of incoming walks.
    WEIGHTING_IN: WeightingName = "weighting_in"
        .only_if(MEASURE.is(MeasureName::TemporalWalk))
        .inherits(WEIGHTING)
        .control(FormSection::Advanced.at(70, "Waiting before the node"));

    /// The weighting of outgoing walks.
    WEIGHTING_OUT: WeightingName = "weighting_out"
        .only_if(MEASURE.is(MeasureName::TemporalWalk))
        .inherits(WEIGHTING)
        .control(FormSection::Advanced.at(90, "Waiting after the node"));

    /// The weighting of the wait at the node itself.
    WEIGHTING_MIDDLE: WeightingName = "weighting_middle"
        .only_if(MEASURE.is(MeasureName::TemporalWalk))
        .inherits(WEIGHTING)
        .control(FormSection::Advanced.at(100, "Waiting at the node"));

    /// Each step of a walk weighs alpha * k(wait).
    ALPHA: Fraction = "alpha"
        .only_if(counts_walks().and(Condition::LeftOut(vec![ALPHA_IN.name, ALPHA_OUT.name])))
        .default_if(MEASURE.is(MeasureName::TemporalKatz), 0.01)
        .default_by(WEIGHTING_IN, WeightingName::default_alpha)
        .control(FormSection::Main.at(20, "Weight of each step (alpha)")
            .hint("Near 0, only short chains count. Near 1, long chains take over.")
            .slider(SliderScale::Log));

    /// The alpha of incoming walks.
    ALPHA_IN: Fraction = "alpha_in"
        .only_if(MEASURE.is(MeasureName::TemporalWalk))
        .inherits_if_given(ALPHA)
        .default_by(WEIGHTING_IN, WeightingName::default_alpha)
        .control(FormSection::Advanced.at(60, "Alpha before the node"));

    /// The alpha of outgoing walks.
    ALPHA_OUT: Fraction = "alpha_out"
        .only_if(MEASURE.is(MeasureName::TemporalWalk))
        .inherits_if_given(ALPHA)
        .default_by(WEIGHTING_OUT, WeightingName::default_alpha)
        .control(FormSection::Advanced.at(80, "Alpha after the node"));

    /// The wait that halves a step under waiting_time, as 600 or "10m".
    TIME_SCALE: PositiveLength = "time_scale"
        .only_if(uses_weighting(WeightingName::WaitingTime))
        .default(Time::ONE)
        .control(FormSection::Main.at(40, "Time scale").hint("A wait this long halves a step."));

    /// The wait that halves a step under exponential, as 3600 or "1h".
    HALF_LIFE: PositiveLength = "half_life"
        .only_if(uses_weighting(WeightingName::Exponential))
        .required("The exponential weighting needs half_life: the wait that halves a step, such as 3600 or \"1h\".")
        .control(FormSection::Main.at(50, "Half-life").hint("A wait this long halves a step."));

    /// The transition time of every edge; 0 allows non-strict walks.
    DELTA: TransitionTime = "delta"
        .only_if(MEASURE.matches(MeasureName::uses_transition_times).or(Condition::Given(vec![TO.name, LAST.name, WINDOW.name])))
        .default_of_graph("the edge's own, or one tick", |graph| graph.uniform_delta().map(|tick| tick.to_string()))
        .control(FormSection::Advanced.at(10, "Time to cross an edge (delta)")
            .hint("With 0, a chain may take several edges at the same instant."));

    /// The tolerance of approx.
    EPSILON: PositiveNumber = "epsilon"
        .only_if(ALGORITHM.is(Algorithm::Approx))
        .default(0.001)
        .control(FormSection::Advanced.at(40, "Tolerance (epsilon)").hint("Smaller is closer and slower."));

    /// Most edges in an incoming walk, and in an outgoing walk.
    MAX_LENGTH: PositiveCount = "max_length"
        .only_if(counts_walks())
        .unset_means("no limit")
        .control(FormSection::Advanced.at(20, "Longest chain").hint("The most edges on either side of a node."));

    /// Longest wait from one edge's arrival to the next one's departure, at the ranked node too. It may be 0.
    MAX_WAIT: AnyLength = "max_wait"
        .only_if(counts_walks())
        .unset_means("no limit")
        .control(FormSection::Knowledge.at(30, "Longest wait between steps").hint("A chain breaks where it would wait longer."));

    /// With false, no edge of a walk leads to the node that the edge before it came from. That needs every
    /// transition time above 0.
    BACKTRACKING: Boolean = "backtracking"
        .only_if(counts_walks())
        .unset_means("true")
        .control(FormSection::Knowledge.at(40, "Replies")
            .hint("A reply goes straight back to where it came from.")
            .boolean_labels("Count as passing it on", "Are left out"));

    /// The nodes at which walks must start, or at all of which each run of a simulation starts.
    FROM_NODES: SetOfNodes = "from_nodes"
        .only_if(measure_in(&[MeasureName::TemporalWalk, MeasureName::Simulation]).or(DIRECTION.is(Direction::In)))
        .unset_means_if(simulates(), "one at random")
        .unset_means("all")
        .control(FormSection::Knowledge.at(60, "Known cases").hint("Whatever spreads starts at these nodes."));

    /// The nodes at which walks must end.
    TO_NODES: SetOfNodes = "to_nodes"
        .only_if(MEASURE.is(MeasureName::TemporalWalk).or(DIRECTION.is(Direction::Out)))
        .unset_means("all")
        .control(FormSection::Knowledge.at(70, "Must reach").hint("Only chains that end at these nodes count."));

    /// Whether the edges' weights count, so that an edge of weight 3 equals three rows.
    WEIGHTED: Boolean = "weighted"
        .only_if(MEASURE.matches(MeasureName::uses_weights))
        .default_of_graph("true if there are weights", |graph| graph.columns.weights.then(|| true.to_string()))
        .control(FormSection::Knowledge.at(10, "Weigh edges by").hint("An edge of weight 3 counts as three."));

    /// Keeps the edges that leave at or after this number or date.
    FROM: PointInTime = "from";

    /// Keeps the edges that arrive at or before this number or date.
    TO: PointInTime = "to";

    /// In place of from: keeps the edges that leave within this length of time before to, or else before the
    /// last arrival.
    LAST: PositiveLength = "last"
        .only_if(Condition::LeftOut(vec![FROM.name]))
        .control(FormSection::Knowledge.at(90, "Only the last").hint("Older edges are left out."));

    /// Keeps the edges of at least this weight.
    MIN_WEIGHT: EdgeWeight = "min_weight".control(FormSection::Knowledge.at(20, "Least weight").hint("Lighter edges are left out."));

    /// The nodes whose edges are dropped. They stay in the ranking.
    EXCLUDE: SetOfNodes = "exclude".control(FormSection::Knowledge.at(80, "Leave out").hint("As if these nodes had no edges."));

    /// Of the rows of a pair of nodes, keeps one only if it leaves at least this long after the last one kept.
    MIN_GAP: PositiveLength = "min_gap"
        .control(FormSection::Knowledge.at(50, "Count repeats once within").hint("So that one long meeting is not many contacts."));

    /// Whether edges run one way.
    DIRECTED: Boolean = "directed"
        .default_of_graph("as uploaded", |graph| Some(graph.directed.to_string()))
        .control(FormSection::Main.at(100, "Edges lead").boolean_labels("From source to target", "Both ways"));

    /// Also ranks rolling windows of this length, for the timeline.
    WINDOW: PositiveLength = "window"
        .needs_stored_job()
        .control(FormSection::Timeline.at(10, "Window").hint("Each window is ranked by itself."));

    /// From the start of one window to the next.
    STEP: PositiveLength = "step"
        .needs_stored_job()
        .only_if(Condition::Given(vec![WINDOW.name]))
        .default_copy_of(WINDOW)
        .control(FormSection::Timeline.at(20, "Step").hint("How far the window moves each time."));

    /// Top nodes kept for each window.
    KEEP: PositiveCount = "keep"
        .needs_stored_job()
        .only_if(Condition::Given(vec![WINDOW.name]))
        .default(100);

    /// Katz counts the walks that end (in) or start (out) at a node.
    DIRECTION: Direction = "direction"
        .only_if(MEASURE.is(MeasureName::TemporalKatz))
        .default(Direction::In)
        .control(FormSection::Main.at(60, "Count chains that"));

    /// PageRank's chance that a walk goes on, below 1.
    DAMPING: FractionBelowOne = "damping"
        .only_if(MEASURE.is(MeasureName::TemporalPagerank))
        .default(0.85)
        .control(FormSection::Main.at(70, "Damping")
            .hint("The chance that the walker goes on, and does not start afresh. Below 1.")
            .slider(SliderScale::Linear));

    /// PageRank's share of a node's walks that let an edge pass and wait on.
    BETA: Fraction = "beta"
        .only_if(MEASURE.is(MeasureName::TemporalPagerank))
        .default(0.5)
        .control(FormSection::Main.at(80, "Patience (beta)")
            .hint("The chance that the walker lets an edge go by and waits for a later one.")
            .slider(SliderScale::Linear));

    /// Estimates betweenness from this many source nodes.
    SAMPLES: PositiveCount = "samples"
        .only_if(measure_in(&[MeasureName::TemporalBetweenness, MeasureName::StaticBetweenness]))
        .unset_means("all")
        .control(FormSection::Main.at(90, "Sample of sources")
            .hint("On a large graph, a few hundred give an estimate far sooner."));

    /// The chance that an edge of weight 1 passes the spread on. auto finds the chance at which a run reaches a
    /// quarter as many further nodes as it does at 1.
    TRANSMISSION: ChanceOrAuto = "transmission"
        .only_if(simulates())
        .default(Transmission::Auto)
        .control(FormSection::Main.at(92, "Chance of passing it on")
            .hint("For each edge, from 0 to 1. With auto it neither dies out nor reaches everyone."));

    /// The mean time for which a reached node passes the spread on. Each node's is drawn from an exponential
    /// distribution.
    INFECTIOUS_FOR: PositiveLength = "infectious_for"
        .only_if(simulates())
        .unset_means("for ever")
        .control(FormSection::Main.at(94, "Infectious for").hint("On average."));

    /// When a starting node is reached: at its first edge, or at one random time for each run.
    START: StartTime = "start"
        .only_if(simulates())
        .default(StartTime::FirstEdge)
        .control(FormSection::Advanced.at(44, "A run starts"));

    /// How many times the spread is simulated.
    RUNS: PositiveCount = "runs"
        .only_if(simulates())
        .default(10_000)
        .control(FormSection::Advanced.at(46, "Runs").hint("Four times as many halve the error."));

    /// Also makes a plan. stop: whom to exclude. start: where to start every run. watch: whose being reached
    /// should raise an alarm.
    GOAL: Goal = "goal"
        .needs_stored_job()
        .only_if(simulates().and(Condition::LeftOut(vec![WINDOW.name])))
        .control(FormSection::Plan.at(10, "Goal"));

    /// How many nodes the plan and each rival pick.
    PICKS: PositiveCount = "picks".needs_stored_job().only_if(plans()).default(10)
        .control(FormSection::Plan.at(20, "Nodes to pick"));

    /// With false, neither the plan nor a rival that ranks or draws picks any of from_nodes. Otherwise stopping or
    /// watching those nodes themselves is hard to beat.
    PICK_FROM_NODES: Boolean = "pick_from_nodes"
        .needs_stored_job()
        .only_if(plans().and(Condition::Given(vec![FROM_NODES.name])))
        .default(true)
        .control(FormSection::Plan.at(30, "Known cases may be picked"));

    /// Strategies to set beside the plan, as a JSON list. Each is job parameters or {"nodes":[…]}, with an optional
    /// name, or else the name of a default rival. They inherit the job's edges.
    RIVALS: ListOfRivals = "rivals"
        .needs_stored_job()
        .only_if(plans())
        .unset_means("temporal_walk, no_backtracking, out_degree, static_degree and random");

    /// A backtest: the plan and its rivals see only the edges that arrive by this number or date, and every figure
    /// comes from those that leave from then on.
    CHOOSE_UNTIL: PointInTime = "choose_until"
        .needs_stored_job()
        .only_if(plans())
        .unset_means("the plan has hindsight")
        .control(FormSection::Plan.at(40, "Backtest from").hint("Nodes are picked from the edges before this time, and judged on those after."));

    /// Decides the sample, or the runs of a simulation.
    SEED: Seed = "seed"
        .only_if(Condition::Given(vec![SAMPLES.name]).or(simulates()))
        .default(0)
        .control(FormSection::Advanced.at(50, "Seed").hint("The same seed gives the same result."));
}

/// All that a plan takes, beside `measure` and `tag`.
pub(super) const PLAN_PARAMETERS: [&str; 20] = [
    "delta",
    "from_nodes",
    "weighted",
    "from",
    "to",
    "last",
    "min_weight",
    "exclude",
    "min_gap",
    "directed",
    "transmission",
    "infectious_for",
    "start",
    "runs",
    "goal",
    "picks",
    "pick_from_nodes",
    "rivals",
    "choose_until",
    "seed",
];

fn measure_in(measures: &[MeasureName]) -> Condition {
    MEASURE.matches(|measure| measures.contains(&measure))
}

fn counts_walks() -> Condition {
    measure_in(&[MeasureName::TemporalWalk, MeasureName::TemporalKatz])
}

fn simulates() -> Condition {
    MEASURE.is(MeasureName::Simulation)
}

fn plans() -> Condition {
    Condition::Given(vec![GOAL.name])
}

fn uses_weighting(weighting: WeightingName) -> Condition {
    let parameters = vec![WEIGHTING.name, WEIGHTING_IN.name, WEIGHTING_OUT.name, WEIGHTING_MIDDLE.name];
    Condition::Is { parameters, values: vec![weighting.into()] }
}
