/** Deletes the span of each level that covers a batch. */
function unsealing(batchId: string): string {
  const ofLevel = (level: number): string => `DELETE FROM batch_spans WHERE level = ${level} AND after_id < ${batchId}
      AND last_id = (SELECT min(last_id) FROM batch_spans WHERE level = ${level} AND last_id >= ${batchId});`;
  return [1, 2].map(ofLevel).join('\n    ');
}

export const historyAndCheckpoints = `
  CREATE TABLE pipeline (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    name TEXT NOT NULL,
    path TEXT,
    window_origin INTEGER,
    last_batch_id INTEGER,
    committed_batch_id INTEGER
  ) STRICT;

  -- Each distinct text of the pipeline that ever ran.
  CREATE TABLE versions (
    version_id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    document TEXT NOT NULL,
    -- 0 for one that was imported, until the person lets its code run.
    trusted INTEGER NOT NULL DEFAULT 1
  ) STRICT;

  -- The three counts are of the batches still kept, and follow them by the triggers below.
  CREATE TABLE runs (
    run_id INTEGER PRIMARY KEY AUTOINCREMENT,
    version_id INTEGER NOT NULL REFERENCES versions,
    started_at INTEGER NOT NULL,
    ended_at INTEGER,
    interval INTEGER NOT NULL,
    cores INTEGER NOT NULL,
    window_origin INTEGER,
    -- 1 for a run that was imported from an export without records.
    without_records INTEGER NOT NULL DEFAULT 0,
    batches INTEGER NOT NULL DEFAULT 0,
    records INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  -- Runs imported from Spark. 'lacks' is a JSON list of the figures that it did not give: their columns hold stand-ins.
  CREATE TABLE spark_runs (
    run_id INTEGER PRIMARY KEY REFERENCES runs,
    spark_id TEXT NOT NULL UNIQUE,
    lacks TEXT NOT NULL,
    about TEXT NOT NULL
  ) STRICT;

  -- Time between two batches that are more than an interval apart is a gap.
  CREATE TABLE batches (
    batch_id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    status TEXT NOT NULL,
    input_size INTEGER NOT NULL,
    scheduling_delay REAL NOT NULL,
    processing_time REAL NOT NULL
  ) STRICT;
  CREATE INDEX batches_by_run ON batches (run_id);

  CREATE TRIGGER batch_added AFTER INSERT ON batches BEGIN
    UPDATE runs SET batches = batches + 1, records = records + new.input_size, failed = failed + (new.status = 'FAILED')
    WHERE run_id = new.run_id;
  END;
  CREATE TRIGGER batch_removed AFTER DELETE ON batches BEGIN
    UPDATE runs SET batches = batches - 1, records = records - old.input_size, failed = failed - (old.status = 'FAILED')
    WHERE run_id = old.run_id;
  END;

  -- Sums of the batches in (after_id, last_id], for the timeline. A cache: a change to a batch drops those that cover it.
  CREATE TABLE batch_spans (
    level INTEGER NOT NULL,
    last_id INTEGER NOT NULL,
    after_id INTEGER NOT NULL,
    first_id INTEGER NOT NULL,
    run_id INTEGER NOT NULL,
    batches INTEGER NOT NULL,
    failed INTEGER NOT NULL,
    skipped INTEGER NOT NULL,
    records INTEGER NOT NULL,
    most_records INTEGER NOT NULL,
    most_processing REAL NOT NULL,
    most_delay REAL NOT NULL,
    worst_id INTEGER NOT NULL,
    PRIMARY KEY (level, last_id)
  ) STRICT, WITHOUT ROWID;

  CREATE TRIGGER span_added_to AFTER INSERT ON batches BEGIN
    ${unsealing('new.batch_id')}
  END;
  CREATE TRIGGER span_removed_from AFTER DELETE ON batches BEGIN
    ${unsealing('old.batch_id')}
  END;
  CREATE TRIGGER span_changed AFTER UPDATE ON batches BEGIN
    ${unsealing('old.batch_id')}
    ${unsealing('new.batch_id')}
  END;

  -- Apart from the timings, which are kept longer and read in long runs. The detail is JSON.
  CREATE TABLE batch_details (
    batch_id INTEGER PRIMARY KEY REFERENCES batches ON DELETE CASCADE,
    detail TEXT NOT NULL
  ) STRICT;

  -- What each batch read, kept as long as its detail. 'records' has a row for each partition, in order; 'splits' stands
  -- for input too large to keep; 'side' names a version in its note; 'lost' gives the reason there.
  CREATE TABLE batch_inputs (
    input_id INTEGER PRIMARY KEY,
    batch_id INTEGER NOT NULL,
    node TEXT NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('records', 'splits', 'side', 'lost')),
    note TEXT,
    data BLOB
  ) STRICT;
  CREATE INDEX batch_inputs_by_batch ON batch_inputs (batch_id);
  CREATE INDEX side_uses ON batch_inputs (note) WHERE kind = 'side';

  CREATE TABLE side_versions (
    version TEXT PRIMARY KEY,
    data BLOB NOT NULL
  ) STRICT;

  -- The checkpoint. Blobs are in Weir's value format.
  CREATE TABLE planned_batch (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    batch_id INTEGER NOT NULL,
    sources BLOB NOT NULL
  ) STRICT;

  -- These two are logs, which can be read as of any kept batch. A row with no layout forgets its node.
  CREATE TABLE node_checkpoints (
    entry_id INTEGER PRIMARY KEY,
    node TEXT NOT NULL,
    batch_id INTEGER NOT NULL,
    layout TEXT,
    position BLOB NOT NULL,
    mark REAL
  ) STRICT;
  CREATE INDEX node_checkpoints_by_node ON node_checkpoints (node, batch_id);

  -- A node's state is its blocks since its last 'clear'.
  CREATE TABLE state_blocks (
    block_id INTEGER PRIMARY KEY,
    node TEXT NOT NULL,
    batch_id INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('clear', 'snapshot', 'changes')),
    data BLOB NOT NULL
  ) STRICT;
  CREATE INDEX state_blocks_by_node ON state_blocks (node);
  CREATE INDEX state_starts ON state_blocks (node, batch_id) WHERE kind = 'clear';
`;
