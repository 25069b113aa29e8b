//! Seeded graphs with Zipf degrees, made edge by edge so that none has to fit in memory or a file.

use std::io::{self, Read};

use fastrand::Rng;

/// Source, target and time.
pub type Edge = (u32, u32, i64);

/// Edges made at a time. Drawing many nodes in a row lets their cache misses overlap.
const BATCH: usize = 4096;

#[derive(Clone, Copy)]
pub struct Shape {
    pub nodes: u32,
    pub edges: u64,
    /// How many times an edge can have, and how far apart they are.
    pub times: u32,
    pub time_step: i64,
    /// The node of rank r sends in proportion to r^−`out_skew`. The same nodes receive the most.
    pub out_skew: f64,
    pub in_skew: f64,
}

impl Shape {
    /// The same edges on every call, in time order. The few self-loops are left out.
    pub fn edges(self) -> impl Iterator<Item = Edge> + Send {
        let mut rng = Rng::with_seed(7);
        let mut labels: Vec<u32> = (0..self.nodes).collect();
        rng.shuffle(&mut labels);
        let (senders, receivers) = (Zipf::new(&labels, self.out_skew), Zipf::new(&labels, self.in_skew));
        let mean_gap = f64::from(self.times) / self.edges as f64;
        let mut clock = 0.0;
        let batch = move |first: u64| {
            let count = BATCH.min((self.edges - first) as usize);
            let mut edges: Vec<Edge> =
                (0..count).map(|_| (senders.draw(&mut rng), receivers.draw(&mut rng), 0)).collect();
            for (_, _, time) in &mut edges {
                // Exponential gaps are what sorting uniform times would leave.
                clock -= mean_gap * (1.0 - rng.f64()).ln();
                *time = 1_000_000_000 + i64::from((clock as u32).min(self.times - 1)) * self.time_step;
            }
            edges
        };
        (0..self.edges).step_by(BATCH).flat_map(batch).filter(|(source, target, _)| source != target)
    }
}

/// Walker's alias table: pick a slot, then one of its two labels by its threshold.
struct Zipf(Vec<(u32, [u32; 2])>);

impl Zipf {
    fn new(labels: &[u32], skew: f64) -> Self {
        let mut weights: Vec<f64> = (1..=labels.len()).map(|rank| (rank as f64).powf(-skew)).collect();
        let mean = weights.iter().sum::<f64>() / labels.len() as f64;
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = (0..labels.len()).partition(|&i| weights[i] < mean);
        let mut slots: Vec<_> = labels.iter().map(|&label| (0, [label; 2])).collect();
        while let (Some(slot), Some(&donor)) = (light.pop(), heavy.last()) {
            slots[slot] =
                ((weights[slot] / mean * f64::from(u32::MAX)) as u32, [labels[slot], labels[donor]]);
            weights[donor] -= mean - weights[slot];
            if weights[donor] < mean {
                light.extend(heavy.pop());
            }
        }
        Self(slots)
    }

    fn draw(&self, rng: &mut Rng) -> u32 {
        let bits = rng.u64(..);
        let (threshold, labels) = &self.0[(((bits >> 32) * self.0.len() as u64) >> 32) as usize];
        labels[usize::from(bits as u32 >= *threshold)]
    }
}

/// Edges as lines of `source target time`.
pub struct Text<I> {
    edges: I,
    /// Draws a weight for each edge, if there is to be one.
    weights: Option<Rng>,
    pending: io::Cursor<Vec<u8>>,
}

impl<I> Text<I> {
    pub fn new(edges: I) -> Self {
        Self { edges, weights: None, pending: io::Cursor::default() }
    }

    /// With a weight from 1 to 5 at the end of each line.
    #[allow(dead_code)] // Only one of the two benchmarks that share this file uses it.
    pub fn weighted(edges: I) -> Self {
        Self { weights: Some(Rng::with_seed(7)), ..Self::new(edges) }
    }
}

impl<I: Iterator<Item = Edge>> Read for Text<I> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            self.pending.set_position(0);
            let (text, mut digits) = (self.pending.get_mut(), itoa::Buffer::new());
            text.clear();
            for (source, target, time) in self.edges.by_ref().take(BATCH) {
                for number in [source.into(), target.into(), time] {
                    text.extend_from_slice(digits.format::<i64>(number).as_bytes());
                    text.push(b' ');
                }
                match &mut self.weights {
                    Some(rng) => text.push(rng.u8(b'1'..=b'5')),
                    None => _ = text.pop(),
                }
                text.push(b'\n');
            }
        }
        self.pending.read(out)
    }
}
