import { defineFormat } from '../../contracts/format.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/formats.ts';
import { parseJson } from '../json/parse-json.ts';
import { toJson } from '../values/json.ts';
import { utf8Text } from '../values/short-text.ts';
import { FRAME_SIZE, framedSchemaId } from './frame.ts';

function parseText(text: string): unknown {
  return parseJson(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
}

/** No JSON begins with a zero byte, so a message that does can only be in a registry's frame. */
function decode(bytes: Buffer, start: number, end: number): unknown {
  const id = framedSchemaId(bytes, start, end);
  if (id === undefined) return parseText(utf8Text(bytes, start, end));
  try {
    return parseText(utf8Text(bytes, start + FRAME_SIZE, end));
  } catch (error) {
    throw error instanceof SyntaxError ? new WeirError(messages.framedNotJson({ id: String(id) })) : error;
  }
}

export const jsonFormat = defineFormat({
  name: 'json',
  title: 'JSON',
  settings: {},
  binary: false,
  fromLine: parseJson,
  decoder: () => ({ decode }),
  encoder: () => ({ encode: (value) => toJson(value) }),
});
