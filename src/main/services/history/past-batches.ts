import { type BatchRecord, headlineOf } from '../../shared/history/history.ts';
import type {
  MeasuredBatch,
  MeasureQuery,
  StepQuery,
  TimelinePage,
  TimelineQuery,
} from '../../shared/history/timeline.ts';
import { DIAGNOSED_BATCHES, type Diagnosis, diagnose } from '../../shared/runs/diagnosis.ts';
import { type Connection, queryPipeline } from '../../storage/database.ts';
import { readRuns } from '../../storage/history-queries.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';
import { readRecords, readStep, readTimeline } from '../../storage/timeline-queries.ts';

function measure({ detail, ...summary }: BatchRecord): MeasuredBatch {
  if (!detail) return summary;
  const reports = Object.entries(detail.nodes);
  const nodes = reports.map(([id, { input, lag, stateSize, source, panel }]) => {
    const charted = panel?.batchId === summary.batchId && panel.chart === 'line';
    return [id, { input, lag, stateSize, source, figures: charted ? panel.figures : undefined }];
  });
  const commits = [
    ...reports.flatMap(([, { commit }]) => commit?.done ?? []),
    ...(detail.spark?.operations ?? []).map(({ failure }) => failure === undefined),
  ];
  return {
    ...summary,
    nodes: Object.fromEntries(nodes),
    outputs: { succeeded: commits.filter(Boolean).length, total: commits.length },
    error: detail.failure && headlineOf(detail.failure),
  };
}

/** What the monitor reads from any pipeline's history, whether or not it runs. */
export class PastBatches {
  private readonly home: string;

  constructor(home: string) {
    this.home = home;
  }

  timeline(name: string, query: TimelineQuery): TimelinePage {
    const page = this.read(name, (database) => readTimeline(database, query));
    return page ?? { columns: [], perColumn: 1, start: 0, total: 0 };
  }

  step(name: string, query: StepQuery): number | undefined {
    return this.read(name, (database) => readStep(database, query));
  }

  measures(name: string, query: MeasureQuery): MeasuredBatch[] {
    return this.read(name, (database) => Array.from(readRecords(database, query), measure)) ?? [];
  }

  diagnosis(name: string, runId: number, to?: number): Diagnosis | undefined {
    return this.read(name, (database) => {
      const run = readRuns(database).find((each) => each.runId === runId);
      if (!run || run.spark?.lacks.includes('interval')) return undefined;
      return diagnose([...readRecords(database, { runId, to, limit: DIAGNOSED_BATCHES })], run.interval, run.cores);
    });
  }

  private read<Result>(name: string, read: (database: Connection) => Result): Result | undefined {
    return queryPipeline(pipelineFolder(this.home, name), read);
  }
}
