import { z } from 'zod';

const amount = z.number().min(0);
/** As in `2020-07-29T10:56:56.015GMT`. */
const date = z
  .string()
  .transform((text) => Date.parse(text.replace(/GMT$/, 'Z')))
  .pipe(z.int());

/** The only fields that are ever taken from Spark's answers. It leaves out what it does not know. */
export const APPLICATIONS = z.array(
  z.object({
    id: z.string(),
    name: z.string(),
    attempts: z.array(z.object({ completed: z.boolean(), appSparkVersion: z.string().optional() })),
  }),
);

export const EXECUTORS = z.array(z.object({ totalCores: z.int() }));

export const STATISTICS = z.object({
  startTime: date,
  batchDuration: z.int().min(1),
  numTotalCompletedBatches: z.int(),
});

export const RECEIVERS = z.array(
  z.object({
    streamName: z.string(),
    isActive: z.boolean().optional(),
    lastErrorMessage: z.string().optional(),
    eventRates: z.array(z.tuple([z.number(), z.number()])).catch([]),
  }),
);

export const BATCHES = z.array(
  z.object({
    batchId: z.int().min(0).max(8.64e15),
    status: z.string(),
    inputSize: z.int().min(0),
    schedulingDelay: z.number().optional(),
    processingTime: amount.optional(),
    numFailedOutputOps: z.int(),
    firstFailureReason: z.string().optional(),
  }),
);

export const OPERATIONS = z.array(
  z.object({
    outputOpId: z.int(),
    name: z.string(),
    duration: amount.optional(),
    failureReason: z.string().optional(),
    jobIds: z.array(z.int()),
  }),
);
