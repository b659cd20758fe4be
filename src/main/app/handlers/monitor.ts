import { z } from 'zod';
import type { PastBatches } from '../../services/history/past-batches.ts';
import type { LiveRuns } from '../../services/runs/live-runs.ts';
import type { MonitorCalls } from '../../shared/contract/monitor.ts';
import { type Emit, type Handlers, nothing, text } from './handler.ts';

const MOST_COLUMNS = 2000;
const MOST_MEASURED = 1000;

const id = z.int().optional();
const named = z.strictObject({ name: text });
const oneOutput = named.extend({ node: text.optional() });

export function monitorHandlers(past: PastBatches, live: LiveRuns, emit: Emit): Handlers<MonitorCalls> {
  return {
    'monitor.timeline': {
      argument: named.extend({
        runId: id,
        count: z.int().min(1),
        columns: z.int().min(1).max(MOST_COLUMNS),
        anchor: z.strictObject({ batchId: z.int(), at: z.number() }).optional(),
      }),
      run: ({ name, ...query }) => past.timeline(name, query),
    },
    'monitor.step': {
      argument: named.extend({ runId: id, from: z.int(), step: z.int(), withData: z.boolean().optional() }),
      run: ({ name, ...query }) => past.step(name, query) ?? null,
    },
    'monitor.measures': {
      argument: named.extend({ runId: id, after: id, to: id, limit: z.int().min(1).max(MOST_MEASURED) }),
      run: ({ name, ...query }) => past.measures(name, query),
    },
    'monitor.diagnosis': {
      argument: named.extend({ runId: z.int(), to: id }),
      run: ({ name, runId, to }) => past.diagnosis(name, runId, to) ?? null,
    },
    'monitor.running': { argument: named, run: ({ name }) => live.running(name) ?? null },
    'monitor.metrics': { argument: nothing, run: () => live.metrics() },
    'monitor.results': { argument: oneOutput, run: ({ name, node }) => live.results(name, node) },
    'monitor.subscribe': {
      argument: oneOutput,
      run: ({ name, node }, page) =>
        live.subscribe(page, { name, node, deliver: (result) => emit('monitor.resulted', result, page) }),
    },
    'monitor.state': {
      argument: named.extend({ node: text, key: z.unknown() }),
      run: ({ name, node, key }) => live.state(name, node, key),
    },
  };
}
