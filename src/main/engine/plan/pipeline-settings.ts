import { availableParallelism } from 'node:os';
import { SPARK_PREFIX } from '../../shared/history/spark.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import { duration, flag, integer, mustBe, optional, refine, text } from '../../shared/pipeline/settings.ts';
import { prepareSetup } from './check-code.ts';

const MAX_CORES = 64;
/** Each core is a thread with a heap of its own, so `local[*]` stops here. */
const MAX_DEFAULT_CORES = 8;
const LONGEST_NAME = 120;

function coresOf(master: string): number {
  const match = /^local(?:\[\s*(\d+|\*)\s*\])?$/.exec(master.trim());
  const cores = match?.[1] === '*' ? Math.min(availableParallelism(), MAX_DEFAULT_CORES) : Number(match?.[1] ?? 1);
  if (match && cores >= 1 && cores <= MAX_CORES) return cores;
  return mustBe(messages.localMaster({ max: MAX_CORES }), master, messages.writeTwoCores);
}

export function checkName(name: string): string {
  if (name.startsWith(SPARK_PREFIX)) {
    return mustBe(messages.nameWithoutPrefix({ prefix: SPARK_PREFIX }), name, messages.prefixReserved);
  }
  if (name.length <= LONGEST_NAME && name === name.trim() && !/\p{Cc}/u.test(name)) return name;
  return mustBe(messages.shortName({ max: LONGEST_NAME }), name);
}

/** The settings at the top of a pipeline file. */
export const pipelineSettings = {
  name: refine(text({ help: 'Identifies the history and checkpoints.', example: 'word-count' }), checkName),
  description: optional(text({ help: 'What the pipeline is for.', blank: true })),
  batchInterval: duration({ help: 'How often a batch is cut.', example: '2s' }),
  master: refine(
    text({
      help: `How many core threads compute: local, local[n], or local[*] for one per processor, up to ${MAX_DEFAULT_CORES}.`,
      default: 'local[*]',
    }),
    coresOf,
  ),
  receiversTakeCores: flag({ help: 'Counts each receiver against the cores, as Spark does.', default: false }),
  syncToDisk: flag({ help: 'Waits for the disk at every commit, so that a power cut costs nothing.', default: false }),
  stallTimeout: duration({
    help: 'How long code may run without finishing a record before its batch fails.',
    default: '30s',
  }),
  coreMemoryMiB: integer({ help: "The most that each core's heap may take, state included.", min: 32, default: 2048 }),
  keepBatches: integer({ help: 'For how many batches timings are kept.', min: 1, default: 1_000_000 }),
  keepFor: duration({ help: 'How long records, details and earlier checkpoints are kept.', default: '7d' }),
  keepMiB: integer({ help: 'The size of the history at which the oldest of those go sooner.', min: 1, default: 1024 }),
  keepInputMiB: integer({
    help: "Up to what size a batch's input is kept whole for replay. Receivers' input always is.",
    max: 512,
    default: 1,
  }),
  setup: refine(
    text({ help: 'Helpers and imports that every function can use.', default: '', blank: true }),
    prepareSetup,
  ),
};
