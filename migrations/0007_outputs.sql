-- From this version on, files have format 5.

-- The names of a succeeded job's stored outputs, with commas between. Each has the file LEASE.NAME.
ALTER TABLE jobs ADD COLUMN outputs TEXT;
UPDATE jobs
SET outputs = 'scores' || CASE WHEN has_timeline = 1 THEN ',timeline' ELSE '' END || CASE WHEN has_plan = 1 THEN ',plan' ELSE '' END
WHERE status = 'succeeded';
ALTER TABLE jobs DROP COLUMN has_timeline;
ALTER TABLE jobs DROP COLUMN has_plan;

-- JSON: the parameters as they were given, without their defaults. A job's notes depend on them.
ALTER TABLE jobs ADD COLUMN given TEXT;

-- A job with a lifetime is deleted once that many microseconds have passed since read_at.
ALTER TABLE jobs ADD COLUMN lifetime BIGINT;
ALTER TABLE jobs ADD COLUMN read_at BIGINT;
CREATE INDEX jobs_that_expire ON jobs (read_at, lifetime) WHERE lifetime IS NOT NULL;

-- The recent versions of current lineages that an append has overtaken. The id is LINEAGE-VERSION.
CREATE TABLE versions (
    id TEXT PRIMARY KEY,
    lineage TEXT NOT NULL,
    summary TEXT NOT NULL -- JSON
);
CREATE INDEX versions_by_lineage ON versions (lineage);
