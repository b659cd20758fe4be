import type { MeasuredBatch, MeasureQuery, StepQuery, TimelinePage, TimelineQuery } from '../history/timeline.ts';
import type { Diagnosis } from '../runs/diagnosis.ts';
import type { Panel } from '../runs/panel.ts';
import type { NoArgument } from './no-argument.ts';

export interface RunningBatch {
  batchId: number;
  schedulingDelay: number;
  /** For how long it has been running. */
  elapsed: number;
}

/** What a `dashboard` output made of a batch, as programs get it. */
export type Result = Panel & { node: string };

export interface MonitorCalls {
  'monitor.timeline'(argument: { name: string } & TimelineQuery): TimelinePage;
  'monitor.step'(argument: { name: string } & StepQuery): number | null;
  'monitor.measures'(argument: { name: string } & MeasureQuery): MeasuredBatch[];
  /** The diagnosis of a run after the batch `to`, or by default now. Null if there is no data to judge by. */
  'monitor.diagnosis'(argument: { name: string; runId: number; to?: number }): Diagnosis | null;
  'monitor.running'(argument: { name: string }): RunningBatch | null;

  // The rest is for programs, and answers only for the pipelines that this process runs.
  /** In Prometheus's text format. */
  'monitor.metrics'(argument: NoArgument): string;
  /** The latest result of each dashboard output that has one, or of the output named. */
  'monitor.results'(argument: { name: string; node?: string }): Result[];
  /** Sends this page `monitor.resulted` for every new result, until it leaves. Gives the latest ones. */
  'monitor.subscribe'(argument: { name: string; node?: string }): Result[];
  /** A key's committed state, as JSON text. */
  'monitor.state'(argument: { name: string; node: string; key: unknown }): { batchId?: number; json?: string };
}

export interface MonitorEvents {
  'monitor.resulted': Result;
}
