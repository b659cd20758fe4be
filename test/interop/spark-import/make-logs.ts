// Usage: node test/interop/spark-import/make-logs.ts
// Makes test/connectors/spark-history/logs anew with the real Spark. Times and ids change; the tests read them from the logs.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePorts } from '../peers/processes.ts';
import { startSparkProgram } from './spark-jobs.ts';

const logs = fileURLToPath(new URL('../../connectors/spark-history/logs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'weir-spark-'));
rmSync(logs, { recursive: true, force: true });
mkdirSync(logs);
const spark = await startSparkProgram('FixtureLogs', scratch, [scratch, logs, ...(await freePorts(1))]);
const { status, stdout, stderr } = await spark.ended;
rmSync(scratch, { recursive: true });
for (const name of readdirSync(logs, { recursive: true })) if (name.endsWith('.crc')) rmSync(join(logs, name));
console.log(status === 0 ? stdout : stderr);
process.exitCode = status;
