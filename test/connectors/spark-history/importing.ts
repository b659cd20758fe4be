import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importFromSpark } from '../../../src/main/connectors/spark-history/import-from-spark.ts';
import { History } from '../../../src/main/services/history/history.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { SparkStore } from '../../../src/main/storage/spark-store.ts';
import { tempFolder } from '../../support/folders.ts';

/** Imports on this thread into a data folder of its own, and reads back what is kept. */
export function importer() {
  const home = tempFolder();
  const history = new History(home);
  function kept(name) {
    const batches = history.batches(name, { limit: 100_000 }).map(({ batchId }) => history.batch(name, batchId));
    return { name, runs: history.runs(name), batches };
  }
  /** Gives each history's `{ name, added, runs, batches }`, by name. */
  async function run(source, { report = () => {}, signal = new AbortController().signal } = {}) {
    const store = new SparkStore(home);
    const { histories, skipped } = await importFromSpark(source, store, report, signal).finally(() => store.close());
    const all = histories.map(({ name, added }) => ({ ...kept(name), added }));
    return Object.assign(
      all.sort((a, b) => a.name.localeCompare(b.name)),
      skipped.length > 0 && { skipped: inEnglish(skipped) },
    );
  }
  return { home, history, run };
}

export function fileOf(content, name = 'app-1') {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}
