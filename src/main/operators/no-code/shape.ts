import { defineNarrow } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { fieldReader, keyReader, requiredFieldReader } from '../../formats/values/fields.ts';
import { setField } from '../../formats/values/tags.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { isPlainObject, json, list, mustBe, optional, text } from '../../shared/pipeline/settings.ts';

const FIELD_LIST = list({ help: '' });

/** Each new name with the path it is read from. */
function readSelection(raw: unknown): [name: string, path: string][] {
  if (isPlainObject(raw)) {
    const entries = Object.entries(raw);
    const valid = entries.length > 0 && entries.every(([, path]) => typeof path === 'string' && path !== '');
    return valid ? (entries as [string, string][]) : mustBe(messages.selection, raw);
  }
  const paths = FIELD_LIST.read(raw) as string[];
  const lastSegments = paths.map((path) => path.split('.').at(-1)!);
  const isShared = (name: string): boolean => lastSegments.indexOf(name) !== lastSegments.lastIndexOf(name);
  return paths.map((path, index) => [isShared(lastSegments[index]!) ? path : lastSegments[index]!, path]);
}

export const select = defineNarrow({
  type: 'select',
  summary: 'Makes an object of some of the fields, and can rename them.',
  details: 'A missing field becomes null. In a list, `user.name` is called `name`, unless another field would be too.',
  settings: {
    fields: json(
      {
        help: 'A list of fields, or an object of new names and the fields they come from.',
        example: ['user.name', 'amount'],
        lenient: true,
      },
      readSelection,
    ),
  },
  form: 'map',
  step({ fields }) {
    const readers = fields.map(([name, path]) => [name, fieldReader(path)] as const);
    return (record) => {
      const selected: Record<string, unknown> = {};
      for (const [name, read] of readers) setField(selected, name, cloneValue(read(record)) ?? null);
      return selected;
    };
  },
});

export const keyBy = defineNarrow({
  type: 'keyBy',
  summary: 'Makes [key, value] pairs from fields.',
  settings: {
    key: optional(
      list({
        help: 'The field to key by; several make an array. By default the record itself.',
        example: 'city',
        picks: 'field',
      }),
    ),
    value: optional(
      text({
        help: 'The field that becomes the value. By default the whole record.',
        example: 'sales',
        picks: 'field',
      }),
    ),
  },
  example: { key: 'city' },
  form: 'map',
  step({ key, value }) {
    const [readKey, readValue] = [keyReader(key), requiredFieldReader(value)];
    return (record) => [cloneValue(readKey(record)), readValue(record)];
  },
});
