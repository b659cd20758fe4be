import { parseExactJson } from '../shared/json/exact-json.ts';
import type { PipelineDocument } from '../shared/pipeline/pipeline.ts';
import { type Connection, explaining, openForWriting } from './database.ts';
import type { PipelineFolder } from './pipeline-folder.ts';

/** The imported versions that may not run yet, oldest first. */
export function untrustedVersions(database: Connection): PipelineDocument[] {
  const texts = database.prepare('SELECT document FROM versions WHERE NOT trusted ORDER BY version_id').pluck().all();
  return texts.map((text) => parseExactJson(text as string));
}

/** Trusts every version of a pipeline. No run reads that column, so this does not take the run's lock. */
export function trustVersions({ database: file }: PipelineFolder): void {
  explaining(file, () => {
    const database = openForWriting(file);
    try {
      database.exec('UPDATE versions SET trusted = 1');
    } finally {
      database.close();
    }
  });
}
