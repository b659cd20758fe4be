import type { FormatSpec } from '../../contracts/format.ts';
import { bytesFormat } from './bytes.ts';
import { jsonFormat } from './json.ts';
import { textFormat } from './text.ts';
import { avroFormat, protobufFormat } from './with-schema.ts';

/** The formats that a message can have. To add one, declare it with `defineFormat` and list it here. */
const FORMATS = [textFormat, jsonFormat, bytesFormat, avroFormat, protobufFormat] as const;

export type FormatName = (typeof FORMATS)[number]['name'];

export const FORMAT_NAMES: readonly FormatName[] = FORMATS.map(({ name }) => name);

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** The formats' own settings, for a node that offers the formats to add to its own. */
export const ownFormatSettings = Object.assign({}, ...FORMATS.map(({ settings }) => settings)) as AllOf<
  (typeof FORMATS)[number]['settings']
>;

export function formatNamed(name: FormatName): FormatSpec {
  return FORMATS.find((format) => format.name === name) as FormatSpec;
}
