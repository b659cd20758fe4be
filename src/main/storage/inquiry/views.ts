import { recordsIn } from '../../formats/recorded-input.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { toJson } from '../../formats/values/json.ts';
import { HISTORY_VIEWS } from '../../shared/history/inquiry.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import type { Connection } from '../database.ts';

/** SQL for a figure that is null if the batch was imported from Spark, and Spark did not report that figure. */
function known(lack: string, figure: string): string {
  return `iif(instr(lacks, '"${lack}"'), NULL, ${figure})`;
}

/** A stored message is either a string or an object that holds its English. */
function english(json: string, path: string): string {
  return `coalesce(${json} ->> '${path}.english', ${json} ->> '${path}')`;
}

const REPORTS = "main.batch_details AS d, json_each(d.detail, '$.nodes') AS n";

const QUERIES: Record<keyof typeof HISTORY_VIEWS, string> = {
  batches: `SELECT batch_id, strftime('%Y-%m-%dT%H:%M:%fZ', batch_id / 1000.0, 'unixepoch'), run_id, status,
      ${known('inputSize', 'input_size')}, ${known('schedulingDelay', 'scheduling_delay')}, processing_time,
      ${known('totalDelay', 'scheduling_delay + processing_time')},
      iif(status = 'COMPLETED', NULL,
        (SELECT ${english('detail', '$.failure.message')} FROM main.batch_details AS d WHERE d.batch_id = b.batch_id))
    FROM main.batches AS b LEFT JOIN main.spark_runs USING (run_id)`,
  runs: `SELECT run_id, started_at, ended_at, ${known('interval', 'interval')}, cores, batches,
      ${known('inputSize', 'records')}, failed, version_id
    FROM main.runs LEFT JOIN main.spark_runs USING (run_id)`,
  nodes: `SELECT b.batch_id, b.run_id, n.key, n.value ->> 'input', n.value ->> 'output', n.value ->> 'rejected',
      n.value ->> 'time', n.value ->> 'stateSize', n.value ->> 'lag'
    FROM main.batches AS b, ${REPORTS} WHERE d.batch_id = b.batch_id`,
  records: `SELECT batch_id, node, record FROM main.batch_inputs AS i, recorded(i.data) WHERE kind = 'records'`,
  samples: `SELECT batch_id, n.key, s.value ->> 'text' FROM ${REPORTS}, json_each(n.value, '$.samples') AS s`,
  errors: `SELECT batch_id, n.key, ${english('e.value', '$.message')}, e.value ->> 'record'
      FROM ${REPORTS}, json_each(n.value, '$.errors') AS e
    UNION ALL SELECT batch_id, detail ->> '$.failure.node', ${english('detail', '$.failure.message')}, detail ->> '$.failure.record'
      FROM main.batches JOIN main.batch_details USING (batch_id) WHERE status != 'COMPLETED'`,
};

/** Text and numbers as they are, and anything else as JSON. */
export function cellOf(record: unknown): string | number {
  if (typeof record === 'string' || typeof record === 'number') return record;
  try {
    return toJson(record);
  } catch {
    return formatRecord(record);
  }
}

/** A long integer that SQLite can hold is an integer there, so that it compares as one. */
function sqlValueOf(record: unknown): string | number | bigint {
  const integer = record instanceof LongInteger ? record.toBigInt() : undefined;
  return integer !== undefined && BigInt.asIntN(64, integer) === integer ? integer : cellOf(record);
}

/** Puts the documented views in front of the stored tables, for this connection alone. */
export function addViews(database: Connection): void {
  database.table('recorded', {
    columns: ['record'],
    parameters: ['partition'],
    *rows(partition: unknown) {
      for (const record of partition instanceof Uint8Array ? recordsIn([partition]) : []) yield [sqlValueOf(record)];
    },
  });
  for (const [view, columns] of Object.entries(HISTORY_VIEWS)) {
    database.exec(`CREATE TEMP VIEW ${view} (${columns}) AS ${QUERIES[view as keyof typeof QUERIES]}`);
  }
}
