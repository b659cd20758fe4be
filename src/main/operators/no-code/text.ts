import { defineNarrow } from '../../contracts/operator.ts';
import { setField } from '../../formats/values/tags.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, flag, optional, text } from '../../shared/pipeline/settings.ts';
import { compilePattern, pattern, textField, textReader } from './text-field.ts';

const WORD = /\S+/g;
const ignoreCase = flag({ help: 'Whether upper and lower case count as the same.', default: false });

export const splitWords = defineNarrow({
  type: 'splitWords',
  summary: 'Splits text into words at white space, and drops empty ones.',
  settings: { field: textField, lowerCase: flag({ help: 'Whether words are put in lower case.', default: false }) },
  shortcut: ({ field }) => (field === undefined ? { splitsAtSpaces: true, gives: 'text' } : undefined),
  form: 'flatMap',
  step({ field, lowerCase }) {
    const read = textReader(field);
    return (record) => (lowerCase ? read(record).toLowerCase() : read(record)).match(WORD);
  },
});

export const grep = defineNarrow({
  type: 'grep',
  summary: 'Keeps the records that hold a text or match a pattern.',
  settings: {
    text: optional(text({ help: 'The text to look for, just as it is.', example: 'error', blank: true })),
    // Not a message: it is the help of a setting.
    pattern: optional(pattern('A regular expression to look for.', '^(WARN|ERROR)\\b')),
    ignoreCase,
    invert: flag({ help: 'Whether it keeps the records that do not match instead.', default: false }),
    field: textField,
  },
  example: { text: 'error' },
  check: ({ text, pattern }) =>
    (text === undefined) === (pattern === undefined)
      ? [{ message: messages.textOrPattern, suggestion: messages.textExample }]
      : [],
  shortcut: ({ text, ignoreCase, invert, field }) =>
    field === undefined ? { needle: ignoreCase || invert ? undefined : text, gives: 'text' } : undefined,
  form: 'filter',
  step({ text, pattern, ignoreCase, invert, field }) {
    const read = textReader(field);
    if (text !== undefined && !ignoreCase) return (record) => read(record).includes(text) !== invert;
    const expression = compilePattern(pattern ?? text!.replace(/[.*+?^${}()|[\]\\]/g, '\\$&'), ignoreCase);
    return (record) => expression.test(read(record)) !== invert;
  },
});

export const extract = defineNarrow({
  type: 'extract',
  summary: "Turns text into an object of a pattern's named groups.",
  details: 'Values are text, and null for a group that took no part in the match.',
  settings: {
    // Not a message: it is the help of a setting.
    pattern: pattern('A regular expression with named groups.', '^(?<level>\\w+) (?<message>.*)'),
    ignoreCase,
    unmatched: choice(['drop', 'error'], { help: 'What becomes of text that does not match.', default: 'drop' }),
    field: textField,
  },
  check: ({ pattern }) =>
    // An empty alternative always matches, and a match lists every group.
    compilePattern(`${pattern}|`, false).exec('')?.groups
      ? []
      : [{ setting: 'pattern', message: messages.noNamedGroup, suggestion: messages.writeNamedGroups }],
  form: 'flatMap',
  step({ pattern, ignoreCase, unmatched, field }) {
    const read = textReader(field);
    const expression = compilePattern(pattern, ignoreCase);
    return (record) => {
      const groups = expression.exec(read(record))?.groups;
      if (!groups && unmatched === 'error') throw new WeirError(messages.noMatch);
      if (!groups) return null;
      const fields: Record<string, unknown> = {};
      for (const name in groups) setField(fields, name, groups[name] ?? null);
      return [fields];
    };
  },
});
