-- Whether a job's result has the file of a plan.
ALTER TABLE jobs ADD COLUMN has_plan BIGINT NOT NULL DEFAULT 0;
