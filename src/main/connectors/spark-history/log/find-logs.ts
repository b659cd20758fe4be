import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, InputError, reasonOf } from '../../../shared/errors.ts';
import type { SparkNote } from '../../../shared/history/spark.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';

/** One application's log: a file, or the files of a rolling log in order. */
export interface EventLog {
  path: string;
  /** As the names of the files give it. */
  applicationId: string;
  files: { path: string; size: number }[];
  notes: SparkNote[];
}

const ROLLING_FOLDER = 'eventlog_v2_';
const ROLLED_FILE = /^events_(\d+)_/;
const ENDINGS = /(\.(zstd?|lz4|snappy|gz|inprogress|compact))+$/;

function fileAt(path: string): EventLog['files'][number] {
  return { path, size: statSync(path).size };
}

function rollingLog(folder: string): EventLog | undefined {
  const rolled = readdirSync(folder)
    .filter((name) => ROLLED_FILE.test(name) && !name.endsWith('.compact.inprogress'))
    .map((name) => ({ name, index: Number(ROLLED_FILE.exec(name)![1]), compact: name.endsWith('.compact') }))
    .sort((a, b) => a.index - b.index || Number(b.compact) - Number(a.compact));
  if (rolled.length === 0) return undefined;
  // A compacted file stands for all files up to its own number, which Spark may not have deleted yet.
  const compacted = rolled.findLast(({ compact }) => compact);
  const first = compacted?.index ?? 1;
  const read = rolled.filter(({ index }, at) => index >= first && index !== rolled[at - 1]?.index);
  const missing = rolled.at(-1)!.index - first + 1 - read.length;
  const notes: SparkNote[] = compacted ? [{ kind: 'compacted' }] : [];
  if (missing > 0) notes.push({ kind: 'missingFiles', count: missing });
  const applicationId = rolled[0]!.name.replace(ROLLED_FILE, '').replace(ENDINGS, '');
  return { path: folder, applicationId, files: read.map(({ name }) => fileAt(join(folder, name))), notes };
}

function singleLog(path: string): EventLog {
  return { path, applicationId: basename(path).replace(ENDINGS, ''), files: [fileAt(path)], notes: [] };
}

function logsAt(path: string): EventLog[] {
  const found = statSync(path);
  if (found.isFile()) {
    return [(basename(dirname(path)).startsWith(ROLLING_FOLDER) && rollingLog(dirname(path))) || singleLog(path)];
  }
  if (!found.isDirectory()) return [];
  const rolling = rollingLog(path);
  if (rolling) return [rolling];
  return readdirSync(path)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const inner = join(path, name);
      const entry = statSync(inner, { throwIfNoEntry: false });
      if (entry?.isFile()) return singleLog(inner);
      return (entry?.isDirectory() && name.startsWith(ROLLING_FOLDER) && rollingLog(inner)) || [];
    });
}

/** What may be a log at `path`: itself, the rolling log that it is part of, or the entries of a folder of logs. */
export function findLogs(path: string): EventLog[] {
  let logs: EventLog[];
  try {
    logs = logsAt(path);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? messages.pathMissing : reasonOf(error);
    throw new InputError(messages.pathUnusable({ path, cause }));
  }
  if (logs.length > 0) return logs;
  throw new InputError(messages.noLogInFolder({ path }));
}
