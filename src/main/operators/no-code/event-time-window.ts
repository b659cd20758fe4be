import { defineWide } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import { choice, duration, optional, text } from '../../shared/pipeline/settings.ts';
import { collectCombined } from '../support/combining.ts';
import { eventTimeOf } from './event-time.ts';
import { measureSettings, measuring, pairAware } from './measures.ts';

const MOST_WINDOWS_PER_RECORD = 1000;

/** A window's start, and a key in it. */
type Slot = [start: number, key: unknown];

export const eventTimeWindow = defineWide({
  type: 'eventTimeWindow',
  summary: 'Aggregates by the time written in the records, in tumbling or sliding windows.',
  details:
    'It gives `{ start, end, key, value }`, with times in epoch milliseconds. Windows are aligned to the epoch, and hold their start but not their end. The watermark is the latest time seen, less `lateness`; a window closes when the watermark reaches its end. A record whose windows were all closed by earlier batches is late: it is counted, and goes to the error stream.',
  settings: {
    time: text({
      help: 'The field with the event time: a number, a Date or ISO 8601 text.',
      example: 'timestamp',
      picks: 'field',
    }),
    timeUnit: choice(['ms', 's'], { help: 'The unit of a time that is a number.', default: 'ms' }),
    length: duration({ help: 'The length of a window.', example: '1m' }),
    slide: optional(
      duration({
        help: 'The time between window starts. By default the length, so that windows tumble.',
        example: '10s',
      }),
    ),
    lateness: duration({ help: 'How far the watermark stays behind the latest time.', default: 0, zero: true }),
    ...measureSettings,
    emit: choice(['final', 'updates'], {
      help: 'When a result is given: once, as its window closes, or in every batch that changes it.',
      default: 'final',
    }),
  },
  check: ({ length, slide = length }) =>
    length / slide > MOST_WINDOWS_PER_RECORD
      ? [
          {
            setting: 'slide',
            message: `each record would be in over ${MOST_WINDOWS_PER_RECORD} windows.`,
            suggestion: 'Use a longer slide.',
          },
        ]
      : [],
  stateLayout: ({ function: name, length, slide = length }) => `${name} over ${length}ms every ${slide}ms`,
  diverts: true,
  stateful: () => true,
  *showState(table, settings) {
    const { measure } = measuring(settings);
    for (const { key, value } of table('windows')) yield [key, measure.finish(value)];
  },
  placement: () => 'key',
  make(settings) {
    const { length, slide = length, lateness, timeUnit, emit: gives } = settings;
    const { measure, toPair } = measuring(settings);
    const readTime = pairAware(settings.time);
    const watermarkOf = (maxEventTime: number | undefined): number =>
      (maxEventTime ?? Number.NEGATIVE_INFINITY) - lateness;

    return {
      collect(output) {
        const watermark = watermarkOf(output.maxEventTime);
        const slots = collectCombined(output, (pair) => pair as [Slot, unknown], measure);
        return {
          add(record) {
            const time = eventTimeOf(readTime(record), timeUnit === 's' ? 1000 : 1);
            const [key, value] = toPair(record);
            const latest = Math.floor(time / slide) * slide;
            if (latest + length > time && latest + length <= watermark) {
              const [at, passed] = [time, watermark].map((each) => new Date(each).toJSON());
              output.divert(record, `late: its time is ${at}, and the watermark has reached ${passed}.`);
              return;
            }
            for (let start = latest; start + length > Math.max(time, watermark); start -= slide)
              slots.add([[start, key], value]);
            output.seeEventTime(time);
          },
          flush: slots.flush,
        };
      },
      reduce({ inputs, table, maxEventTime }, emit) {
        const open = table('windows');
        const changed = new KeyMap<true>();
        for (const [slot, partial] of inputs[0]!) {
          open.set(slot, open.has(slot) ? measure.merge(open.get(slot), partial) : partial);
          changed.set(slot, true);
        }
        const watermark = watermarkOf(maxEventTime);
        const closed = [...open].filter(({ key }) => (key as Slot)[0] + length <= watermark);
        for (const { key: slot } of gives === 'final' ? closed : changed) {
          const [start, key] = cloneValue(slot as Slot);
          emit({
            start,
            end: start + length,
            ...(key !== undefined && { key }),
            value: measure.finish(open.get(slot)),
          });
        }
        for (const { key } of closed) open.delete(key);
        return open.size;
      },
    };
  },
});
