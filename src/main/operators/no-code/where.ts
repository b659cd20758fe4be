import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineNarrow } from '../../contracts/operator.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { fieldReader } from '../../formats/values/fields.ts';
import { messageOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, json, optional, text } from '../../shared/pipeline/settings.ts';
import { OPERATOR_ALIASES } from './operator-aliases.ts';
import { compareSortable, isBlank, sortable } from './order.ts';
import { compilePattern } from './text-field.ts';

type Test = (found: unknown) => boolean;

/** Values are compared as numbers only if one of them is a number, so the texts "01" and "1" differ. */
function equalTo(wanted: unknown): Test {
  const [wantedText, wantedSortable] = [formatRecord(wanted), sortable(wanted)];
  return (found) =>
    typeof found === 'number' || typeof wanted === 'number'
      ? sortable(found) === wantedSortable
      : formatRecord(found) === wantedText;
}

function ordered(accepts: (order: number) => boolean): (wanted: unknown) => Test {
  return (wanted) => {
    const bound = sortable(wanted);
    return (found) => {
      const value = sortable(found);
      return !isBlank(found) && typeof value === typeof bound && accepts(compareSortable(value, bound));
    };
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
  '!=': (wanted) => {
    const equal = equalTo(wanted);
    return (found) => !equal(found);
  },
  '<': ordered((order) => order < 0),
  '<=': ordered((order) => order <= 0),
  '>': ordered((order) => order > 0),
  '>=': ordered((order) => order >= 0),
  in: (wanted) => {
    const tests = (wanted as unknown[]).map(equalTo);
    return (found) => tests.some((test) => test(found));
  },
  contains: (wanted) => {
    const [asItem, asText] = [equalTo(wanted), onText((part) => (found) => found.includes(part))(wanted)];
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
} satisfies Record<string, (wanted: unknown) => Test>;

type Operator = keyof typeof TESTS;

function checkValue(operator: Operator, value: unknown): Omit<SpecProblem, 'setting'> | undefined {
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
    TESTS[operator](value);
    return undefined;
  } catch (error) {
    return { message: messages.valueNotAPattern({ reason: messageOf(error) }), suggestion: messages.writePattern };
  }
}

export const where = defineNarrow({
  type: 'where',
  summary: 'Keeps the records whose field passes a comparison.',
  details:
    'Text that spells a number compares as that number. A field is `blank` when it is missing, null or empty, and then is neither less nor greater than anything.',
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
  },
  example: { field: 'amount', operator: '>', value: 100 },
  check({ operator, value }) {
    const problem = checkValue(operator, value);
    return problem ? [{ setting: 'value', ...problem }] : [];
  },
  form: 'filter',
  step({ field, operator, value }) {
    const [read, test] = [fieldReader(field), TESTS[operator](value)];
    return (record) => test(read(record) ?? null);
  },
});
