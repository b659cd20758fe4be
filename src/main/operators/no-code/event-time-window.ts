import { defineWide } from '../../contracts/operator.ts';
import { type Notation, notationSettings, type ReadingContext } from '../../formats/notation/notation.ts';
import { asNumber } from '../../formats/notation/numbers.ts';
import { timeReader } from '../../formats/notation/times.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { quoteRecord } from '../../formats/values/display.ts';
import { KeyMap } from '../../formats/values/keys.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, duration, optional, text } from '../../shared/pipeline/settings.ts';
import { collectCombined } from '../support/combining.ts';
import { measureSettings, measuring, pairAware } from './measures.ts';
import { similarKeyWatcher } from './similar-keys.ts';

const MAX_WINDOWS_PER_RECORD = 1000;
/** The range of a `Date`. */
const MAX_TIME = 8.64e15;

/** A window's start, and a key in it. */
type WindowKey = [start: number, key: unknown];

/** Reads epoch milliseconds from a number of `unit` milliseconds, a Date or text. */
function eventTimeReader(notation: Notation, unit: number, context: ReadingContext): (value: unknown) => number {
  const readTime = timeReader(notation, context);
  return (value) => {
    const number = asNumber(value);
    const time = number === undefined ? Math.floor(readTime(value) ?? Number.NaN) : number * unit;
    if (Math.abs(time) <= MAX_TIME) return time;
    throw new WeirError(messages.notATime({ value: quoteRecord(value) }));
  };
}

export const eventTimeWindow = defineWide({
  type: 'eventTimeWindow',
  summary: 'Aggregates by the time written in the records, in tumbling or sliding windows.',
  details:
    'It gives `{ start, end, key, value }`, with times in epoch milliseconds. Windows are aligned to the epoch, and hold their start but not their end. The watermark is the latest time seen, less `lateness`; a window closes when the watermark reaches its end. A record whose windows were all closed by earlier batches is late: it is counted, and goes to the error stream.',
  settings: {
    time: text({
      help: 'The field with the event time: a number, a Date, or a time as text.',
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
    ...notationSettings,
  },
  check: ({ length, slide = length }) =>
    length / slide > MAX_WINDOWS_PER_RECORD
      ? [
          {
            setting: 'slide',
            message: messages.tooManyWindows({ count: MAX_WINDOWS_PER_RECORD }),
            suggestion: messages.lengthenSlide,
          },
        ]
      : [],
  // Not a message: it is stored with the state, and compared.
  stateLayout: ({ function: name, length, slide = length }) => `${name} over ${length}ms every ${slide}ms`,
  diverts: true,
  stateful: () => true,
  *showState(table, settings) {
    const { measure } = measuring(settings);
    for (const { key, value } of table('windows')) yield [key, measure.finish(value)];
  },
  placement: () => 'key',
  make(settings, context) {
    const { length, slide = length, lateness, timeUnit, emit: gives } = settings;
    const { measure, toPair } = measuring(settings, context);
    const eventTimeOf = eventTimeReader(settings, timeUnit === 's' ? 1000 : 1, context);
    const readTime = pairAware(settings.time);
    const watched = similarKeyWatcher(context, (sent) => (settings.by ? (sent as WindowKey)[1] : undefined));
    const watermarkOf = (maxEventTime: number | undefined): number =>
      (maxEventTime ?? Number.NEGATIVE_INFINITY) - lateness;

    return {
      collect(output) {
        const watermark = watermarkOf(output.maxEventTime);
        const windows = collectCombined(watched(output), (pair) => pair as [WindowKey, unknown], measure);
        return {
          add(record) {
            const time = eventTimeOf(readTime(record));
            const [key, value] = toPair(record);
            const latest = Math.floor(time / slide) * slide;
            if (latest + length > time && latest + length <= watermark) {
              const times = { time: new Date(time).toJSON(), watermark: new Date(watermark).toJSON() };
              output.divert(record, messages.late(times));
              return;
            }
            for (let start = latest; start + length > Math.max(time, watermark); start -= slide)
              windows.add([[start, key], value]);
            output.seeEventTime(time);
          },
          flush: windows.flush,
        };
      },
      reduce({ inputs, table, maxEventTime }, emit) {
        const open = table('windows');
        const changed = new KeyMap<true>();
        for (const [windowKey, partial] of inputs[0]!) {
          open.set(windowKey, open.has(windowKey) ? measure.merge(open.get(windowKey), partial) : partial);
          changed.set(windowKey, true);
        }
        const watermark = watermarkOf(maxEventTime);
        const closed = [...open].filter(({ key }) => (key as WindowKey)[0] + length <= watermark);
        for (const { key: windowKey } of gives === 'final' ? closed : changed) {
          const [start, key] = cloneValue(windowKey as WindowKey);
          emit({
            start,
            end: start + length,
            ...(key !== undefined && { key }),
            value: measure.finish(open.get(windowKey)),
          });
        }
        for (const { key } of closed) open.delete(key);
        return open.size;
      },
    };
  },
});
