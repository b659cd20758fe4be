import { z } from 'zod';
import type { MonitorCalls } from '../../shared/contract/monitor.ts';
import { type Handlers, handler, nothing, text } from './handler.ts';

const MAX_COLUMNS = 2000;
const MAX_MEASURED = 1000;

const id = z.int().optional();
const named = z.strictObject({ name: text });
const oneOutput = named.extend({ node: text.optional() });
const timelineQuery = named.extend({
  runId: id,
  count: z.int().min(1),
  columns: z.int().min(1).max(MAX_COLUMNS),
  anchor: z.strictObject({ batchId: z.int(), at: z.number() }).optional(),
});
const stepQuery = named.extend({ runId: id, from: z.int(), step: z.int(), withData: z.boolean().optional() });
const measureQuery = named.extend({ runId: id, after: id, to: id, limit: z.int().min(1).max(MAX_MEASURED) });

export const monitorHandlers: Handlers<MonitorCalls> = {
  'monitor.timeline': handler(timelineQuery, ['pastBatches'], ({ name, ...query }, { pastBatches }) =>
    pastBatches.timeline(name, query),
  ),
  'monitor.step': handler(
    stepQuery,
    ['pastBatches'],
    ({ name, ...query }, { pastBatches }) => pastBatches.step(name, query) ?? null,
  ),
  'monitor.measures': handler(measureQuery, ['pastBatches'], ({ name, ...query }, { pastBatches }) =>
    pastBatches.measures(name, query),
  ),
  'monitor.diagnosis': handler(
    named.extend({ runId: z.int(), to: id }),
    ['pastBatches'],
    ({ name, runId, to }, { pastBatches }) => pastBatches.diagnosis(name, runId, to) ?? null,
  ),
  'monitor.running': handler(named, ['liveRuns'], ({ name }, { liveRuns }) => liveRuns.running(name) ?? null),
  'monitor.metrics': handler(nothing, ['liveRuns'], (_, { liveRuns }) => liveRuns.metrics()),
  'monitor.results': handler(oneOutput, ['liveRuns'], ({ name, node }, { liveRuns }) => liveRuns.results(name, node)),
  'monitor.subscribe': handler(oneOutput, ['liveRuns', 'emit'], ({ name, node }, { liveRuns, emit }, page) =>
    liveRuns.subscribe(page, { name, node, deliver: (result) => emit('monitor.resulted', result, page) }),
  ),
  'monitor.state': handler(
    named.extend({ node: text, key: z.unknown() }),
    ['liveRuns'],
    ({ name, node, key }, { liveRuns }) => liveRuns.state(name, node, key),
  ),
};
