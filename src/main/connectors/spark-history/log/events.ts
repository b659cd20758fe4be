import { z } from 'zod';

const time = z.int().min(0).max(8.64e15);
const isoTime = z.string().transform(Date.parse).pipe(time);
/** Spark writes −1 for a count that it does not know, and older versions leave some out. */
const count = z.int().min(0).optional().catch(undefined);
/** Older versions write "NaN" for a rate that they do not know. */
const rate = z.number().min(0).optional().catch(undefined);
const words = z.string().optional().catch(undefined);
const wholeInText = z.string().transform(Number).pipe(time).optional();

const progress = z.object({
  id: z.string(),
  runId: z.string(),
  name: words,
  timestamp: isoTime,
  batchId: z.int(),
  durationMs: z.object({ triggerExecution: time }).catchall(z.number()),
  eventTime: z.object({ watermark: words }).optional(),
  sources: z.array(
    z.object({
      description: z.string(),
      numInputRows: z.int().min(0),
      inputRowsPerSecond: rate,
      processedRowsPerSecond: rate,
      startOffset: z.unknown().optional(),
      endOffset: z.unknown().optional(),
      latestOffset: z.unknown().optional(),
    }),
  ),
  stateOperators: z
    .array(
      z.object({
        operatorName: words,
        numRowsTotal: count,
        numRowsUpdated: count,
        numRowsRemoved: count,
        numRowsDroppedByWatermark: count,
        memoryUsedBytes: count,
      }),
    )
    .default([]),
  sink: z.object({ description: z.string(), numOutputRows: count }).optional(),
});

/** The events that tell of batches, with the only fields that are ever taken from a log. */
export const EVENTS = {
  SparkListenerLogStart: z.object({ 'Spark Version': words }),
  SparkListenerApplicationStart: z.object({
    'App Name': z.string(),
    'App ID': words,
    'App Attempt ID': words,
    Timestamp: time,
  }),
  SparkListenerApplicationEnd: z.object({ Timestamp: time }),
  SparkListenerExecutorAdded: z.object({
    'Executor ID': z.string(),
    'Executor Info': z.object({ 'Total Cores': count }),
  }),
  SparkListenerExecutorRemoved: z.object({ 'Executor ID': z.string() }),
  SparkListenerJobStart: z.object({
    'Job ID': z.int(),
    'Submission Time': time,
    'Stage IDs': z.array(z.int()),
    Properties: z
      .object({
        'spark.streaming.internal.batchTime': wholeInText,
        'spark.streaming.internal.outputOpId': wholeInText,
        'spark.rdd.scope': words,
        'sql.streaming.queryId': words,
        'streaming.sql.batchId': wholeInText,
      })
      .nullish(),
  }),
  SparkListenerJobEnd: z.object({
    'Job ID': z.int(),
    'Completion Time': time,
    'Job Result': z.object({ Result: z.string(), Exception: z.object({ Message: words }).nullish() }),
  }),
  SparkListenerTaskEnd: z.object({
    'Stage ID': z.int(),
    'Task Info': z.object({ 'Launch Time': time, 'Finish Time': time }),
  }),
  QueryStartedEvent: z.object({ id: z.string(), runId: z.string(), name: words, timestamp: isoTime.optional() }),
  QueryProgressEvent: z.object({ progress }),
  QueryTerminatedEvent: z.object({ id: z.string(), runId: z.string(), exception: words }),
};

export type EventName = keyof typeof EVENTS;
export type Fields<Name extends EventName> = z.output<(typeof EVENTS)[Name]>;
export type SparkEvent = { [Name in EventName]: { name: Name; fields: Fields<Name> } }[EventName];
