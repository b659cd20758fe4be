import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { recordsIn } from '../../formats/recorded-input.ts';
import type { BatchQuery } from '../../shared/contract/history.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import type { BatchRecord, BatchSummary, PipelineHistory, RunSummary } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { batchesWithRecords, readInputs } from '../../storage/batch-inputs.ts';
import { explaining, queryPipeline } from '../../storage/database.ts';
import { deletePipeline } from '../../storage/delete-pipeline.ts';
import { readBatch, readBatches, readDocument, readOverview, readRuns } from '../../storage/history-queries.ts';
import { pipelineFolder, pipelineFolders } from '../../storage/pipeline-folder.ts';

/** What every pipeline has done, whichever process ran it and whether or not it still runs. */
export class History {
  private readonly home: string;

  constructor(home: string) {
    this.home = home;
  }

  /** Lists the histories by name. One that cannot be read is listed with the reason, and does not hide the others. */
  pipelines(): PipelineHistory[] {
    const overviews = explaining(this.home, () => pipelineFolders(this.home)).flatMap((folder) => {
      try {
        return queryPipeline(folder, readOverview) ?? [];
      } catch (error) {
        const name = basename(folder.path).replace(/-\w+$/, '');
        return { name, runs: 0, batches: 0, records: 0, bytes: 0, unreadable: reasonOf(error) };
      }
    });
    return overviews.sort((a, b) => a.name.localeCompare(b.name));
  }

  runs(name: string): RunSummary[] {
    return queryPipeline(pipelineFolder(this.home, name), readRuns) ?? [];
  }

  /** As `runs`, but it refuses a name that has no history. */
  existingRuns(name: string): RunSummary[] {
    const runs = this.runs(name);
    if (runs.length > 0) return runs;
    const names = this.pipelines().map((pipeline) => pipeline.name);
    throw new InputError(
      sentences(messages.neverRun({ name }), names.length > 0 ? suggest(name, names) : messages.tryDemo),
    );
  }

  /** Deletes a history and its checkpoint, even if they cannot be read. It fails while any process is writing them. */
  delete(name: string): void {
    const folder = pipelineFolder(this.home, name);
    if (!existsSync(folder.database)) this.existingRuns(name);
    deletePipeline(folder, name);
  }

  batches(name: string, which: BatchQuery): BatchSummary[] {
    return queryPipeline(pipelineFolder(this.home, name), (database) => readBatches(database, which)) ?? [];
  }

  batch(name: string, batchId: number): BatchRecord | null {
    return queryPipeline(pipelineFolder(this.home, name), (database) => readBatch(database, batchId)) ?? null;
  }

  /** A source's records in its newest `count` batches whose input was stored in full, oldest first. */
  recentInput(name: string, source: string, count: number): unknown[][] {
    const batches = queryPipeline(pipelineFolder(this.home, name), (database) =>
      batchesWithRecords(database, source, count).map((batchId) => readInputs(database, batchId).get(source)),
    );
    return (batches ?? [])
      .flatMap((input) => (input?.kind === 'records' ? [recordsIn(input.partitions)] : []))
      .reverse();
  }

  document(name: string, runId: number): PipelineDocument | null {
    return queryPipeline(pipelineFolder(this.home, name), (database) => readDocument(database, runId)) ?? null;
  }
}
