-- From this version on, files have format 4.

-- A merged segment holds this many versions, the last of which is its version.
ALTER TABLE segments ADD COLUMN versions BIGINT NOT NULL DEFAULT 1;
-- For a merged segment: the upload or append that its first version was.
ALTER TABLE segments ADD COLUMN first_write TEXT;
-- The size of its two files, or 0 if that is not known.
ALTER TABLE segments ADD COLUMN bytes BIGINT NOT NULL DEFAULT 0;

-- While a replica trims a graph, the others hold their appends back, but no longer than this.
ALTER TABLE graphs ADD COLUMN trimming_until BIGINT;

-- Other parameters under the same name are another leaderboard, with another id.
CREATE TABLE leaderboards (
    id TEXT PRIMARY KEY,
    graph TEXT NOT NULL,
    name TEXT NOT NULL,
    params TEXT NOT NULL, -- JSON: as they were given, so that defaults follow the graph
    UNIQUE (graph, name)
);

-- A run of a leaderboard is a job that names it. It is neither listed nor claimed as other jobs are.
ALTER TABLE jobs ADD COLUMN leaderboard TEXT;
CREATE INDEX jobs_by_leaderboard ON jobs (leaderboard) WHERE leaderboard IS NOT NULL;
