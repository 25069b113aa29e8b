-- From this version on, files have format 3.

-- 0 for a small job, 1 for a medium one, 2 for a large one.
ALTER TABLE jobs ADD COLUMN work_size BIGINT NOT NULL DEFAULT 2;
-- Attempts that ended in a storage error. A queued job is not claimed before its lease_until.
ALTER TABLE jobs ADD COLUMN failures BIGINT NOT NULL DEFAULT 0;

-- The writes whose rows were deleted on purpose, until their files are known to be gone.
CREATE TABLE tombstones (
    id TEXT PRIMARY KEY
);

-- The lineages that were replaced or deleted, while they have segments. That no graph names a lineage is not
-- enough to release its files, since the graph's row may be damaged.
CREATE TABLE retired (
    id TEXT PRIMARY KEY
);
INSERT INTO retired SELECT DISTINCT lineage FROM segments WHERE lineage NOT IN (SELECT lineage FROM graphs);

CREATE INDEX segments_by_id ON segments (id);
