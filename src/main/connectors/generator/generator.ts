import { seededRandom } from '../../base/random.ts';
import { evenSlices } from '../../base/slices.ts';
import { defineSource } from '../../contracts/source.ts';
import { messages } from '../../shared/messages/catalogs/generator.ts';
import { choice, code, integer, mustBe, optional, type Setting } from '../../shared/pipeline/settings.ts';
import { type Generate, PRESETS } from './presets.ts';

const MAX_RATE = 1e9;
/** Credit is counted in millionths of a record, so that a rate such as 0.1 adds up exactly. */
const CREDIT_PER_RECORD = 1e6;

interface GeneratorPosition {
  /** The index of the next record. */
  next: number;
  /** The backlog: records that the rate called for, but that did not fit within their batch's limit. */
  owed: number;
  /** The fraction of a record that is carried over to the next batch, in millionths. */
  credit: number;
}

/**
 * The records with indexes from `from` up to `until`. The batch's first record has the index `first` and the time
 * `start`, and each next record is `step` milliseconds later.
 */
interface GeneratorSplit {
  from: number;
  until: number;
  first: number;
  start: number;
  step: number;
}

const rate: Setting<number> = {
  info: { kind: 'number', help: 'Records a second. It may be a fraction.', required: false, default: 10 },
  read(raw) {
    const value = typeof raw === 'string' ? Number(raw) : raw;
    const fits = typeof value === 'number' && value >= 0.001 && value <= MAX_RATE;
    return fits ? value : mustBe(messages.rateRange({ max: MAX_RATE }), raw);
  },
};

export const generator = defineSource({
  type: 'generator',
  summary: 'Makes records at a set rate, from a function or a preset.',
  details:
    'Each batch gets one interval of records, and none fall due while the pipeline is stopped or paused. `random` depends only on the seed and the index, so every run gives the same records on any number of cores. It also has `random.int(min, max)` and `random.pick(items)`.',
  settings: {
    rate,
    preset: optional(
      choice(Object.keys(PRESETS) as (keyof typeof PRESETS)[], {
        help: 'Ready-made records. With neither this nor fn, they are the numbers from 0.',
        example: 'sentences',
      }),
    ),
    fn: optional(
      code<Generate>({
        help: "Makes one record from its index, a seeded random function, and its time within the batch's interval.",
        example: '(index, random, time) => ({ time, dice: random.int(1, 6) })',
      }),
    ),
    seed: integer({ help: 'Another seed gives other random records.', default: 1 }),
    count: optional(integer({ help: 'How many records to make in all. Without it, there is no end.', example: 1000 })),
  },
  example: { preset: 'sentences', rate: 10 },
  check: ({ fn, preset }) =>
    fn && preset ? [{ setting: 'preset', message: messages.fnAndPreset, suggestion: messages.removeOne }] : [],
  rereadable: true,
  selfContained: true,

  open({ rate: perSecond, count = Number.POSITIVE_INFINITY }, { cores, interval, notify }, saved?: GeneratorPosition) {
    if (saved && saved.next >= count) notify('info', messages.alreadyFinished);
    const perBatch = (perSecond * interval) / 1000;
    return {
      start: saved ?? { next: 0, owed: 0, credit: 0 },
      plan({ batchId, from, limit }) {
        if (from.next >= count) return { splits: [], position: from, caughtUp: true };
        const credit = from.credit + Math.round((perBatch % 1) * CREDIT_PER_RECORD);
        const available = Math.min(
          from.owed + Math.floor(perBatch) + Math.floor(credit / CREDIT_PER_RECORD),
          count - from.next,
        );
        const taken = Math.min(available, limit);
        const position = { next: from.next + taken, owed: available - taken, credit: credit % CREDIT_PER_RECORD };
        const timing = { first: from.next, start: batchId - interval, step: interval / taken };
        return {
          splits: evenSlices(taken, Math.min(cores, taken)).map(
            (slice): GeneratorSplit => ({ from: from.next + slice.from, until: from.next + slice.until, ...timing }),
          ),
          position,
          caughtUp: position.next >= count,
          read: taken > 0 ? [messages.recordRange({ first: from.next, last: position.next - 1 })] : [],
          lag: position.owed,
        };
      },
    };
  },

  reader({ fn, preset = 'numbers', seed }) {
    const generate: Generate = fn ?? PRESETS[preset];
    const { random, restart } = seededRandom(seed);
    return {
      read({ from, until, first, start, step }: GeneratorSplit, { emit, reject }) {
        for (let index = from; index < until; index++) {
          let record: unknown;
          restart(index);
          try {
            record = generate(index, random, start + Math.floor((index - first) * step));
          } catch (error) {
            reject(index, error);
            continue;
          }
          emit(record);
        }
      },
    };
  },
});
