import { pipelineFolder } from '../../src/main/storage/pipeline-folder.ts';
import { PipelineWriter } from '../../src/main/storage/pipeline-writer.ts';

export const INSERT_BATCH = `INSERT INTO batches (batch_id, run_id, status, input_size, scheduling_delay, processing_time)
  VALUES (@batchId, @runId, @status, @inputSize, @schedulingDelay, @processingTime)`;

/** Writes timings as retention leaves them, with no details. `batchAt(index)` may override any field of a batch. */
export function writeHistory(home, name, { count, runs = 1, interval = 1000, start = 0, batchAt = (_index) => ({}) }) {
  const writer = new PipelineWriter(pipelineFolder(home, name), name);
  const nodes = [
    { id: 'in', type: 'generator' },
    { id: 'out', type: 'print', inputs: ['in'] },
  ];
  writer.transaction((database) => {
    database.prepare('INSERT INTO pipeline (id, name) VALUES (1, ?)').run(name);
    database
      .prepare("INSERT INTO versions (hash, document) VALUES ('', ?)")
      .run(JSON.stringify({ format: 1, name, batchInterval: interval, nodes }));
    const addRun = database.prepare('INSERT INTO runs (version_id, started_at, interval, cores) VALUES (1, ?, ?, 2)');
    for (let run = 0; run < runs; run++) addRun.run(start + Math.ceil((run * count) / runs) * interval, interval);
    const insert = database.prepare(INSERT_BATCH);
    for (let index = 0; index < count; index++) {
      insert.run({
        batchId: start + (index + 1) * interval,
        runId: Math.floor((index * runs) / count) + 1,
        status: 'COMPLETED',
        inputSize: 10,
        schedulingDelay: 0,
        processingTime: 5,
        ...batchAt(index),
      });
    }
  });
  writer.close();
}
