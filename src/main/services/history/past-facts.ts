import { catalog } from '../../catalog/index.ts';
import { type CheckResult, checkPipeline } from '../../engine/plan/check-pipeline.ts';
import type { RetentionFacts } from '../../shared/history/inquiry.ts';
import type { Guarantee } from '../../shared/pipeline/node-info.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { queryPipeline } from '../../storage/database.ts';
import { readDocument, readLastRun } from '../../storage/history-queries.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';
import { readRetentionFacts } from '../../storage/retention.ts';

function checked(home: string, document: PipelineDocument): CheckResult {
  return checkPipeline(document, catalog, { baseDir: home, offline: true });
}

/** The delivery guarantee of each output in a past run, by node id. */
export function guaranteesOf(home: string, name: string, runId: number): Record<string, Guarantee> {
  const document = queryPipeline(pipelineFolder(home, name), (database) => readDocument(database, runId));
  return document ? checked(home, document).guarantees : {};
}

export function retentionOf(home: string, name: string): RetentionFacts | undefined {
  return queryPipeline(pipelineFolder(home, name), (database) => {
    const last = readLastRun(database);
    return last && { ...readRetentionFacts(database), limits: checked(home, last.document).plan?.retention };
  });
}
