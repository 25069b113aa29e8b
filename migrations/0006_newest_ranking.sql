-- A graph's newest ranking is found without reading the jobs that it passes over.
-- A query uses the first index only if it repeats this condition word for word.
CREATE INDEX jobs_by_measure ON jobs (graph, measure, id)
    WHERE leaderboard IS NULL AND (tag IS NULL OR tag <> 'dashboard');
CREATE INDEX jobs_by_tag ON jobs (graph, tag, id) WHERE tag IS NOT NULL;
CREATE INDEX jobs_by_tag_and_measure ON jobs (graph, tag, measure, id) WHERE tag IS NOT NULL;
