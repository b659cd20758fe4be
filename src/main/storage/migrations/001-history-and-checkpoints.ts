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
    document TEXT NOT NULL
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
    batches INTEGER NOT NULL DEFAULT 0,
    records INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0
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

  -- Apart from the timings, which are kept longer and read in long runs. The detail is JSON.
  CREATE TABLE batch_details (
    batch_id INTEGER PRIMARY KEY REFERENCES batches ON DELETE CASCADE,
    detail TEXT NOT NULL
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
