import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineNarrow } from '../../contracts/operator.ts';
import { AmbiguityError, type Notation, notationSettings } from '../../formats/notation/notation.ts';
import { isPlainNumber } from '../../formats/notation/numbers.ts';
import { startOfMonth } from '../../formats/notation/times.ts';
import { formatRecord, quoteRecord } from '../../formats/values/display.ts';
import { fieldReader } from '../../formats/values/fields.ts';
import { messageOf, reasonOf } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, json, optional, text } from '../../shared/pipeline/settings.ts';
import { OPERATOR_ALIASES } from './operator-aliases.ts';
import { compareValues, isBlank, type Kind, type KindReader, kindReaders, type Sortable, sortable } from './order.ts';
import { compilePattern } from './text-field.ts';

/** Undefined when the value cannot be compared. */
type Test = (found: unknown) => boolean | undefined;
type Readers = Record<Kind, KindReader>;

/** The node's own value may be written plainly, whatever the notation of the records. */
function boundOf(wanted: unknown, readers: Readers): Sortable {
  const bound = sortable(wanted, readers);
  return bound[0] === 'text' ? sortable(wanted, kindReaders({})) : bound;
}

/** An ambiguous value is an error only if its readings give different answers. */
function comparing(read: KindReader, bound: Sortable[1], accepts: (order: number) => boolean): Test {
  return (found) => {
    try {
      const value = read(found);
      return value === undefined ? undefined : accepts(compareValues(value, bound));
    } catch (error) {
      if (!(error instanceof AmbiguityError)) throw error;
      const [first, second] = error.readings.map((value) => accepts(compareValues(value, bound)));
      if (first !== second) throw error;
      return first;
    }
  };
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof LongInteger;
}

/** Two texts are compared as numbers only if the wanted one has separators or a currency, so the codes "01" and "1" differ. */
function equalTo(wanted: unknown, readers: Readers): Test {
  const wantedText = formatRecord(wanted);
  const sameText: Test = (found) => formatRecord(found) === wantedText;
  let kind: Kind;
  let bound: Sortable[1];
  try {
    [kind, bound] = boundOf(wanted, readers);
  } catch (error) {
    if (!(error instanceof AmbiguityError)) throw error;
    // It can be found as it is spelt, but what it means must be known before it is compared with a number or a Date.
    return (found) => {
      if (isNumber(found) || found instanceof Date) throw error;
      return sameText(found);
    };
  }
  if (kind === 'text' || startOfMonth(wantedText) !== undefined) return sameText;
  const sameValue = comparing(readers[kind], bound, (order) => order === 0);
  if (isNumber(wanted)) return (found) => sameValue(found) === true;
  if (kind === 'number' && isPlainNumber(wantedText)) {
    return (found) => (isNumber(found) ? sameValue(found) === true : sameText(found));
  }
  return (found) => sameText(found) || sameValue(found) === true;
}

function ordered(accepts: (order: number) => boolean): (wanted: unknown, readers: Readers) => Test {
  return (wanted, readers) => {
    const [kind, bound] = boundOf(wanted, readers);
    const onlyText: KindReader = (found) => {
      const [foundKind, value] = sortable(found, readers);
      return foundKind === 'text' ? value : undefined;
    };
    const test = comparing(kind === 'text' ? onlyText : readers[kind], bound, accepts);
    return (found) => !isBlank(found) && test(found);
  };
}

function onText(make: (wanted: string) => (found: string) => boolean): (wanted: unknown) => Test {
  return (wanted) => {
    const test = make(formatRecord(wanted));
    return (found) => found !== undefined && found !== null && test(formatRecord(found));
  };
}

const TESTS = {
  '=': equalTo,
  '!=': (wanted, readers) => {
    const equal = equalTo(wanted, readers);
    return (found) => !equal(found);
  },
  '<': ordered((order) => order < 0),
  '<=': ordered((order) => order <= 0),
  '>': ordered((order) => order > 0),
  '>=': ordered((order) => order >= 0),
  in: (wanted, readers) => {
    const tests = (wanted as unknown[]).map((item) => equalTo(item, readers));
    return (found) => tests.some((test) => test(found));
  },
  contains: (wanted, readers) => {
    const [asItem, asText] = [equalTo(wanted, readers), onText((part) => (found) => found.includes(part))(wanted)];
    return (found) => (Array.isArray(found) ? found.some(asItem) : asText(found));
  },
  startsWith: onText((start) => (found) => found.startsWith(start)),
  endsWith: onText((end) => (found) => found.endsWith(end)),
  matches: onText((source) => {
    const expression = compilePattern(source, false);
    return (found) => expression.test(found);
  }),
  filled: () => (found) => !isBlank(found),
  blank: () => isBlank,
} satisfies Record<string, (wanted: unknown, readers: Readers) => Test>;

type Operator = keyof typeof TESTS;

function checkValue(operator: Operator, value: unknown, notation: Notation): Omit<SpecProblem, 'setting'> | undefined {
  const takesNone = operator === 'filled' || operator === 'blank';
  if (takesNone && value !== undefined)
    return { message: messages.valueUnused({ operator }), suggestion: messages.removeValue };
  if (!takesNone && value === undefined) {
    return { message: messages.valueMissing({ operator }), suggestion: messages.findNulls };
  }
  if (operator === 'in' && !Array.isArray(value)) {
    return { message: messages.valueNotAList, suggestion: messages.writeList };
  }
  try {
    TESTS[operator](value, kindReaders(notation));
    return undefined;
  } catch (error) {
    if (error instanceof AmbiguityError) return { message: reasonOf(error), suggestion: messages.writePlainly };
    return { message: messages.valueNotAPattern({ reason: messageOf(error) }), suggestion: messages.writePattern };
  }
}

export const where = defineNarrow({
  type: 'where',
  summary: 'Keeps the records whose field passes a comparison.',
  details:
    'Text that [spells a number or a time](numbers-and-dates.md) compares as that. Under `<`, `<=`, `>` and `>=`, a record whose field is of another kind than `value`, such as `N/A` against a number, is set aside and reported, and the run goes on. A field is `blank` when it is missing, null or empty, and then is neither less nor greater than anything.',
  settings: {
    field: optional(
      text({
        help: 'The field to look at. By default the record itself.',
        example: 'amount',
        picks: 'field',
        lenient: true,
      }),
    ),
    operator: choice(Object.keys(TESTS) as Operator[], {
      help: 'How it is compared.',
      default: '=',
      aliases: OPERATOR_ALIASES,
    }),
    value: optional(json({ help: 'What it is compared with.', example: 100 }, (raw) => raw)),
    ...notationSettings,
  },
  example: { field: 'amount', operator: '>', value: 100 },
  check({ operator, value, ...notation }) {
    const problem = checkValue(operator, value, notation);
    return problem ? [{ setting: 'value', ...problem }] : [];
  },
  form: 'filter',
  step({ field, operator, value, ...notation }, _side, context) {
    const [read, test] = [fieldReader(field), TESTS[operator](value, kindReaders(notation, context))];
    return (record) => {
      const found = read(record) ?? null;
      const passes = test(found);
      if (passes === undefined) {
        context.setAside(record, messages.notComparable({ found: quoteRecord(found), value: quoteRecord(value) }));
      }
      return passes;
    };
  },
});
