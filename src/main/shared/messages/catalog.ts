import { type CatalogMessage, type MessageValue, makeMessage } from './message.ts';
import type { Placeholders } from './template.ts';

export type Templates = readonly [english: string, chinese: string];

/** A message without values is ready to use. One with values is a function of them. */
type Declared<Template extends string> = [Placeholders<Template>] extends [never]
  ? CatalogMessage
  : (values: Record<Placeholders<Template> & string, MessageValue>) => CatalogMessage;

/** The key under which a catalogue keeps its templates by message id, for the window to translate from. */
export const TEMPLATES: unique symbol = Symbol('templates');

export interface MessageCatalog {
  [TEMPLATES]: ReadonlyMap<string, Templates>;
}

/**
 * Declares one feature's messages, each in English and in Simplified Chinese. `template.ts` describes the placeholders.
 * A catalogue is a file in `catalogs/`, named after its feature, that exports the result as `messages`.
 */
export function defineMessages<const Table extends Record<string, Templates>>(
  feature: string,
  table: Table,
): { [Name in keyof Table]: Declared<Table[Name][0]> } & MessageCatalog {
  // Every thread loads most catalogues and uses few of their messages, so each is made only when it is asked for.
  return new Proxy(table, {
    get(_, name) {
      if (name === TEMPLATES) return new Map(Object.entries(table).map(([each, both]) => [`${feature}.${each}`, both]));
      if (typeof name !== 'string' || !Object.hasOwn(table, name)) return undefined;
      const [id, english] = [`${feature}.${name}`, table[name]![0]];
      const make = (values: CatalogMessage['values']): CatalogMessage => makeMessage(id, english, values);
      return /\{[a-z]/.test(english) ? make : make({});
    },
  }) as never;
}
