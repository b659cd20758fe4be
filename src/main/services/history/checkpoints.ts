import { existsSync } from 'node:fs';
import { catalog } from '../../catalog/index.ts';
import type { Plan } from '../../contracts/plan.ts';
import { forecastEdit } from '../../engine/plan/edits.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { CheckpointSummary, EditForecast } from '../../shared/pipeline/edits.ts';
import { NOW, readNodes } from '../../storage/checkpoint-log.ts';
import { queryPipeline } from '../../storage/database.ts';
import { readLastRun } from '../../storage/history-queries.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';
import { PipelineWriter } from '../../storage/pipeline-writer.ts';
import { readCheckpoints, rollBack } from '../../storage/rollback.ts';

/** Whether a node can go back to an earlier position. A checkpoint's layout starts with the type of its node. */
function canReread(layout: string): boolean {
  const spec = catalog.get(layout.split(' ')[0]!);
  return spec?.kind !== 'source' || spec.rereadable;
}

/** Reads the checkpoints from which pipelines resume, and rolls a pipeline back to an earlier one. */
export class Checkpoints {
  private readonly home: string;

  constructor(home: string) {
    this.home = home;
  }

  /** Says which nodes would keep their checkpoints, and which would be reset, if this plan were started or applied. */
  forecast(plan: Plan): EditForecast {
    const saved = queryPipeline(pipelineFolder(this.home, plan.name), (database) => ({
      nodes: readNodes(database, NOW),
      last: readLastRun(database),
    }));
    return forecastEdit(plan, saved?.nodes ?? new Map(), saved?.last);
  }

  /** The newest checkpoints that match, oldest first. */
  list(name: string, which: { before?: number; limit: number }): CheckpointSummary[] {
    return queryPipeline(pipelineFolder(this.home, name), (database) => readCheckpoints(database, which)) ?? [];
  }

  /** Takes a stopped pipeline back to just before a batch, and returns notes on the consequences for the user. */
  rollBack(name: string, batchId: number): Localizable[] {
    const folder = pipelineFolder(this.home, name);
    if (!existsSync(folder.database)) throw new InputError(messages.neverRun({ name }));
    const writer = new PipelineWriter(folder, name);
    try {
      const staying = writer.transaction((database) => rollBack(database, batchId, canReread));
      return [...staying.map((node) => messages.sourceNotRolledBack({ node })), messages.recordsRepeat];
    } finally {
      writer.close();
    }
  }
}
