import { checkSettings, definitionOf, type Settings } from '../log/topic-config.ts';
import { KafkaError } from '../wire/errors.ts';
import { boolean, int8, list, nullableString, string } from '../wire/schema.ts';
import { alterResources, alterResponse } from './alter-configs.ts';
import { defineApi } from './api.ts';

const OPERATION = { set: 0, delete: 1, append: 2, subtract: 3 };

function itemsOf(value: string | null): string[] {
  return value ? value.split(',').map((item) => item.trim()) : [];
}

function applyChanges(
  changes: { name: string; operation: number; value: string | null }[],
  present: Settings,
): Settings {
  const values = new Map<string, string | null>(Object.entries(present));
  for (const { name, operation, value } of changes) {
    const items = itemsOf(values.get(name) ?? definitionOf(name).default);
    const given = itemsOf(value);
    if (operation === OPERATION.set) values.set(name, value);
    else if (operation === OPERATION.delete) values.delete(name);
    else if (operation === OPERATION.append) values.set(name, [...new Set([...items, ...given])].join());
    else if (operation === OPERATION.subtract) values.set(name, items.filter((item) => !given.includes(item)).join());
    else throw new KafkaError('INVALID_REQUEST', `There is no operation ${operation} on a setting.`);
  }
  return checkSettings([...values].map(([name, value]) => ({ name, value })));
}

export const incrementalAlterConfigs = defineApi({
  key: 44,
  versions: [0, 0],
  request: {
    resources: list({
      type: int8,
      name: string,
      changes: list({ name: string, operation: int8, value: nullableString }),
    }),
    validateOnly: boolean,
  },
  response: alterResponse,
  handle: (request, { topics }) => alterResources(request, topics, applyChanges),
});
