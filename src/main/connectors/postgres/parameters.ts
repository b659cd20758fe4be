import { toJson } from '../../formats/values/json.ts';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import type { Cell } from '../sql/rows.ts';

/** A cell as Postgres is to parse it. The client library writes an array as an array literal. */
export type Parameter = string | Buffer | unknown[] | null;

/** Any escape, so that an escaped backslash is stepped over. `JSON.stringify` escapes only lone surrogates. */
const JSON_ESCAPE = /\\(?:(u0000|ud[89a-f]..)|.)/g;

/** Postgres cannot hold NUL in text, or a lone surrogate in JSON. Each becomes U+FFFD, and `replaced` is called. */
export function parameterFor(cell: Cell, type: string, replaced: () => void): Parameter {
  if (cell === null) return null;
  if (Array.isArray(cell) || type === 'jsonb' || type === 'json') {
    const json = (Array.isArray(cell) ? cell[0] : toJson(cell)).replace(JSON_ESCAPE, (escaped, refused) => {
      if (!refused) return escaped;
      replaced();
      return '\ufffd';
    });
    return type.endsWith('[]') && json.startsWith('[') ? parseExactJson(json) : json;
  }
  if (cell instanceof Uint8Array)
    return type === 'bytea' ? Buffer.from(cell) : `\\x${Buffer.from(cell).toString('hex')}`;
  if (cell instanceof Date) return cell.toISOString();
  const text = String(cell);
  if (type === 'bytea') return Buffer.from(text);
  if (!text.includes('\0')) return text;
  replaced();
  return text.replaceAll('\0', '\ufffd');
}
