-- The catalog, in SQL that both SQLite and PostgreSQL take. Times are Unix microseconds.

-- One row. Its id names the folder of this catalog's files, so that it never cleans up another's.
CREATE TABLE installation (
    only_row BIGINT PRIMARY KEY CHECK (only_row = 1),
    id TEXT NOT NULL
);

-- A lineage is an upload with its appends, and is named after the upload's segment.
CREATE TABLE graphs (
    id TEXT PRIMARY KEY,
    lineage TEXT NOT NULL UNIQUE,
    version BIGINT NOT NULL,
    etag TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    description TEXT NOT NULL -- JSON
);

-- A version of a graph is the segments of its lineage up to that version.
-- After a replace, edges stay for unfinished jobs, and labels for all jobs.
CREATE TABLE segments (
    lineage TEXT NOT NULL,
    version BIGINT NOT NULL,
    id TEXT NOT NULL,
    has_edges BIGINT NOT NULL,
    PRIMARY KEY (lineage, version)
);

-- The jobs are also the queue. Ids sort by creation.
CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    graph TEXT NOT NULL,
    lineage TEXT NOT NULL,
    version BIGINT NOT NULL,
    summary TEXT NOT NULL, -- JSON: the graph at that version
    params TEXT NOT NULL, -- JSON
    measure TEXT NOT NULL,
    tag TEXT,
    has_timeline BIGINT NOT NULL,
    status TEXT NOT NULL,
    progress DOUBLE PRECISION NOT NULL,
    attempts BIGINT NOT NULL,
    lease TEXT, -- new for each attempt; it also names the result's files
    lease_until BIGINT,
    created_at BIGINT NOT NULL,
    started_at BIGINT,
    finished_at BIGINT,
    result TEXT, -- JSON
    error TEXT -- JSON
);
CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_graph ON jobs (graph, id);
CREATE INDEX jobs_by_lineage ON jobs (lineage, status);
CREATE INDEX jobs_by_finish ON jobs (finished_at);
