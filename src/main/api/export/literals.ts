import { tokenizer } from 'acorn';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';

const WIDTH = 100;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** Source text that is written as it stands. */
export class Code {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function hasTextOverLines(code: string): boolean {
  try {
    return [...tokenizer(code, { ecmaVersion: 'latest' })].some(({ start, end }) =>
      code.slice(start, end).includes('\n'),
    );
  } catch {
    return true;
  }
}

/** Lines inside a template literal or a continued string would change with their indentation, so those stay. */
export function indent(text: string): string {
  return hasTextOverLines(text) ? text : text.replace(/\n(?=.)/g, '\n  ');
}

function quoted(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (match) => ({ "'": "\\'", '\\"': '"' })[match] ?? match)}'`;
}

function listed(open: string, items: string[], close: string): string {
  const line = `${open}${items.join(', ')}${close}`;
  if (line.length <= WIDTH && !line.includes('\n')) return line;
  const rows: string[] = [];
  for (const item of items) {
    // Short values fill their lines, so that a hundred numbers do not take a hundred lines.
    const fills = item.length < 12 && rows.length > 0 && rows.at(-1)!.length + item.length < WIDTH - 10;
    if (fills && open === '[') rows[rows.length - 1] += ` ${item},`;
    else rows.push(`${indent(item)},`);
  }
  return `${open.trim()}\n${rows.map((row) => `  ${row}\n`).join('')}${close.trim()}`;
}

/** JSON data as a person would write it in a script. */
export function literal(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (typeof value === 'string') return quoted(value);
  if (value instanceof LongInteger) return `LongInteger.of('${value}')`;
  if (Array.isArray(value)) return listed('[', value.map(literal), ']');
  if (!isPlainObject(value)) return Object.is(value, -0) ? '-0' : String(value);
  const fields = Object.entries(value).map(([name, item]) => {
    // Written plainly, this one would set the object's prototype.
    const key = name === '__proto__' ? `[${quoted(name)}]` : IDENTIFIER.test(name) ? name : quoted(name);
    return `${key}: ${literal(item)}`;
  });
  return fields.length === 0 ? '{}' : listed('{ ', fields, ' }');
}

const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/);

/** A variable's name for a node's id. It is added to `taken`. */
export function variableFor(id: string, taken: Set<string>): string {
  const camel = id.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) =>
    IDENTIFIER.test(`a${next}`) ? next.toUpperCase() : '',
  );
  const base = IDENTIFIER.test(camel) ? camel : `stream${camel}`;
  let name = RESERVED.includes(base) ? `${base}Stream` : base;
  for (let number = 2; taken.has(name); number++) name = `${base}${number}`;
  taken.add(name);
  return name;
}
