import { z } from 'zod';
import type { HistoryCalls } from '../../shared/contract/history.ts';
import { effect, type Handlers, handler, nothing, text } from './handler.ts';

const MAX_BATCHES = 100_000;

const named = z.strictObject({ name: text });
const batchQuery = named.extend({
  runId: z.int().optional(),
  before: z.int().optional(),
  withData: z.boolean().optional(),
  limit: z.int().min(1).max(MAX_BATCHES),
});

export const historyHandlers: Handlers<HistoryCalls> = {
  'history.pipelines': handler(nothing, ['history'], (_, { history }) => history.pipelines()),
  'history.runs': handler(named, ['history'], ({ name }, { history }) => history.runs(name)),
  'history.batches': handler(batchQuery, ['history'], ({ name, ...query }, { history }) =>
    history.batches(name, query),
  ),
  'history.batch': handler(named.extend({ batchId: z.int() }), ['history'], ({ name, batchId }, { history }) =>
    history.batch(name, batchId),
  ),
  'history.delete': effect(named, ['history'], ({ name }, { history }) => history.delete(name)),
  'history.document': handler(named.extend({ runId: z.int() }), ['history'], ({ name, runId }, { history }) =>
    history.document(name, runId),
  ),
};
