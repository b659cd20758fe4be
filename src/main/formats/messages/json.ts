import { type Decoder, defineFormat } from '../../contracts/format.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/formats.ts';
import { parseMessage } from '../json/message-json.ts';
import { parseJson } from '../json/parse-json.ts';
import { decodeText, escapeByte } from '../values/escaped-text.ts';
import { toJson } from '../values/json.ts';
import { FRAME_SIZE, framedSchemaId } from './frame.ts';
import { notUtf8Warning } from './warnings.ts';
import { withSchema } from './with-schema.ts';

/** No JSON begins with a zero byte, so a message that does can only be in a registry's frame. */
function jsonDecoder(onEscape: () => void): Decoder {
  function original(bytes: Buffer, start: number, end: number): string {
    if (framedSchemaId(bytes, start, end) === undefined) return decodeText(bytes, start, end, onEscape);
    let frame = '';
    for (let at = start; at < start + FRAME_SIZE; at++) frame += escapeByte(bytes[at]!);
    return frame + decodeText(bytes, start + FRAME_SIZE, end, onEscape);
  }

  function decode(bytes: Buffer, start: number, end: number): unknown {
    try {
      return parseMessage(original(bytes, start, end));
    } catch (error) {
      const id = framedSchemaId(bytes, start, end);
      if (id === undefined || !(error instanceof SyntaxError)) throw error;
      throw new WeirError(messages.framedNotJson({ id: String(id) }));
    }
  }

  return { decode, original };
}

const checked = withSchema('json', 'JSON');

/** JSON is read with no schema unless a file has one. It is written with one if a file or a registry is named. */
export const jsonFormat = defineFormat({
  name: 'json',
  title: 'JSON',
  settings: checked.settings,
  binary: false,
  fromLine: parseJson,
  decoder: (settings, use, context) =>
    settings[`${use.part}Schema`]
      ? checked.decoder(settings, use, context)
      : jsonDecoder(notUtf8Warning(context, use.setting)),
  encoder: (settings, use, context) =>
    settings[`${use.part}Schema`] || (settings.registry && settings.framed)
      ? checked.encoder(settings, use, context)
      : { encode: (value) => toJson(value), keepsOriginals: true },
});
