import { z } from 'zod';
import type { History } from '../../services/history/history.ts';
import type { HistoryCalls } from '../../shared/contract/history.ts';
import { effect, type Handlers, nothing, text } from './handler.ts';

const MOST_BATCHES = 100_000;

export function historyHandlers(history: History): Handlers<HistoryCalls> {
  return {
    'history.pipelines': { argument: nothing, run: () => history.pipelines() },
    'history.runs': { argument: z.strictObject({ name: text }), run: ({ name }) => history.runs(name) },
    'history.batches': {
      argument: z.strictObject({
        name: text,
        runId: z.int().optional(),
        before: z.int().optional(),
        withData: z.boolean().optional(),
        limit: z.int().min(1).max(MOST_BATCHES),
      }),
      run: ({ name, ...query }) => history.batches(name, query),
    },
    'history.batch': {
      argument: z.strictObject({ name: text, batchId: z.int() }),
      run: ({ name, batchId }) => history.batch(name, batchId) ?? null,
    },
    'history.delete': effect(z.strictObject({ name: text }), ({ name }) => history.delete(name)),
    'history.document': {
      argument: z.strictObject({ name: text, runId: z.int() }),
      run: ({ name, runId }) => history.document(name, runId) ?? null,
    },
  };
}
