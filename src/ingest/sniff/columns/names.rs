//! What the name of a column says about it.

/// What a column is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::ingest::sniff) enum NameMeaning {
    Source,
    Target,
    Time,
    /// The end of an interval.
    End,
    Transition,
    Arrival,
    /// The number of the row.
    Index,
    /// A weight or the like: neither a node nor a time.
    Quantity,
}

/// Pairs of names for the two ends of an edge, the most reliable first. They also count as words of a longer
/// name.
pub(in crate::ingest::sniff) const ENDS: [(&str, &str); 6] = [
    ("source src quelle", "target dst dest destination tgt trg ziel cible destino"),
    (
        "sender absender expéditeur remitente mittente",
        "receiver recipient recipients empfänger destinataire destinatario",
    ),
    ("from von", "to nach an"),
    (
        "origin orig origen origine caller actor ego initiator payer buyer follower citing",
        "callee resp responder alter payee seller followee cited",
    ),
    ("subject", "object"),
    ("start departure", "end arrival"),
];
/// Pairs that count only as a whole name. `u,i` and `i,j` both occur, so the role of `i` depends on its
/// partner.
pub(in crate::ingest::sniff) const PAIRS: [(&str, &str); 9] = [
    ("u", "v"),
    ("v", "w"),
    ("i", "j"),
    ("u", "i"),
    ("user", "item"),
    ("userid", "itemid"),
    ("head", "tail"),
    ("a", "b"),
    ("s", "d"),
];
/// Words that say nothing about which nodes a column holds.
pub(in crate::ingest::sniff) const PLAIN_WORDS: [&str; 6] =
    ["id", "node", "nodeid", "name", "user", "vertex"];
/// Names of a time, the most reliable first.
const TIMES: [&str; 4] = [
    "timestamp datetime time ts t unixtime unixts epoch utc timestamps times tstamp",
    "date when datum zeit zeitstempel fecha heure",
    "start started onset begin departure dep depart created sent timeset",
    "timestep step tick round period snapshot frame wave year month week day hour minute second seconds",
];
const ENDINGS: &str = "end stop finish until terminus arrival arr arrive ended stoptime endtime enddate";
const INDEXES: [&str; 8] = ["", "unnamed0", "index", "idx", "id", "row", "indexlevel0", "edgeid"];
pub(in crate::ingest::sniff) const QUANTITIES: &str = "weight weights w value count amount rating score sign duration length distance cost label \
                          type key strength frequency freq size age zone timezone port";

/// Words for a number that a row gives for each of its ends, as in `score1` and `score2`.
pub(in crate::ingest::sniff) const MEASURES: &str =
    "score goals points pts rank rating elo reputation age balance bytes packets pkts followers";

pub(in crate::ingest) fn names_a_time(name: &str) -> bool {
    ColumnName::new(name).means(NameMeaning::Time)
}

pub(in crate::ingest) fn names_an_end(name: &str) -> bool {
    let name = ColumnName::new(name);
    name.means(NameMeaning::Source)
        || name.means(NameMeaning::Target)
        || name.has("targets receivers sources senders")
}

/// A name in lower case, and its words: `FromNodeId` and `from_node_id` have the same.
pub(in crate::ingest::sniff) struct ColumnName {
    pub whole: String,
    pub words: Vec<String>,
}

impl ColumnName {
    pub fn new(name: &str) -> Self {
        let mut spaced = String::new();
        let mut before = ' ';
        for letter in name.chars().take(200) {
            if (before.is_lowercase() && letter.is_uppercase())
                || (before.is_alphabetic() && letter.is_numeric())
            {
                spaced.push(' ');
            }
            spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
            before = letter;
        }
        let words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
        Self { whole: words.concat(), words }
    }

    pub fn is(&self, names: &str) -> bool {
        names.split_whitespace().any(|name| name == self.whole)
    }

    /// Whether one of its words is among `names`. A single letter counts only as a whole name.
    pub fn has(&self, names: &str) -> bool {
        names.split_whitespace().any(|name| name.len() > 1 && self.words.iter().any(|word| word == name))
    }

    /// `end_time` is one, and `end_id` is a node.
    fn is_ending(&self) -> bool {
        self.has(ENDINGS) && !self.has("id")
    }

    /// How reliably the name means `meaning`: lower is more reliable.
    pub fn rank(&self, meaning: NameMeaning) -> Option<usize> {
        let only = |fits: bool| fits.then_some(0);
        match meaning {
            NameMeaning::Source => self.rank_as_end(ENDS.map(|(source, _)| source)),
            NameMeaning::Target => self.rank_as_end(ENDS.map(|(_, target)| target)),
            NameMeaning::Time if self.has(QUANTITIES) => None,
            NameMeaning::Time if self.is_ending() || self.is(ENDINGS) => Some(3 * TIMES.len()),
            NameMeaning::Time => {
                let by_word = || {
                    [0, 1, 3].into_iter().find(|&rank| self.has(TIMES[rank])).map(|rank| TIMES.len() + rank)
                };
                // `start_time` and `sent_at` are times, and `start_lat` and `sent_by` are not.
                let is_of_time = |word: &String| {
                    TIMES
                        .iter()
                        .chain([&"at on s ms sec"])
                        .any(|names| names.split(' ').any(|name| name == word))
                };
                let starts = || {
                    (self.has(TIMES[2]) && (by_word().is_some() || self.words.iter().all(is_of_time)))
                        .then_some(2)
                };
                let joined = || self.is("starttime startdate").then_some(2);
                TIMES.iter().position(|names| self.is(names)).or_else(starts).or_else(joined).or_else(by_word)
            }
            NameMeaning::End => only(self.is_ending() || self.is("to")),
            NameMeaning::Transition => only(self.is("transition transitiontime")),
            NameMeaning::Arrival => only(self.is("arrival arrivaltime")),
            NameMeaning::Index => only(INDEXES.contains(&self.whole.as_str())),
            NameMeaning::Quantity => only(self.is(QUANTITIES)),
        }
    }

    pub fn means(&self, meaning: NameMeaning) -> bool {
        self.rank(meaning).is_some()
    }

    /// Whether it names a count of periods, such as `day` or `round`.
    pub fn is_period(&self) -> bool {
        self.is(TIMES[3])
    }

    fn rank_as_end(&self, names: [&str; ENDS.len()]) -> Option<usize> {
        let is_plain = |word: &String| PLAIN_WORDS.contains(&word.as_str());
        let bare: String = self.words.iter().filter(|word| !is_plain(word)).map(String::as_str).collect();
        let bare = bare.strip_suffix("id").unwrap_or(&bare);
        if let Some(rank) = names.iter().position(|names| names.split(' ').any(|name| name == bare)) {
            return Some(2 * rank + usize::from(self.has("name")));
        }
        let rank = names.iter().position(|names| self.has(names))?;
        let is_other = self.has(QUANTITIES) || TIMES[..2].iter().any(|names| self.has(names));
        (!is_other).then_some(2 * (ENDS.len() + rank) + usize::from(!self.has("id")))
    }

    /// Whether the two are like `node1` and `node2`, or `person_a` and `person_b`.
    pub fn precedes(&self, other: &Self) -> bool {
        let (Some((last, stem)), Some((other_last, other_stem))) =
            (self.words.split_last(), other.words.split_last())
        else {
            return false;
        };
        let counts = [("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("x", "y")];
        let is_placeholder = ["col", "column", "field", "var", "v", "x"].contains(&stem.concat().as_str());
        !stem.is_empty()
            && !self.has(MEASURES)
            && stem == other_stem
            && !is_placeholder
            && counts.contains(&(last, other_last))
    }
}
