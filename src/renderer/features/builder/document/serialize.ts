import { type Node, parseTree } from 'jsonc-parser';
import { parseExactJson } from '../../../../main/shared/json/exact-json.ts';
import { LongInteger } from '../../../../main/shared/json/long-integer.ts';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';

const WIDTH = 120;

function isNested(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof LongInteger);
}

/** Each item with what stands before it: its name in an object, and nothing in a list. */
function itemsOf(value: object): [label: string, item: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  return Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([name, item]) => [`${JSON.stringify(name)}: `, item]);
}

function inLine(value: object, items: string[]): string {
  if (Array.isArray(value)) return `[${items.join(', ')}]`;
  return items.length === 0 ? '{}' : `{ ${items.join(', ')} }`;
}

export function oneLine(value: unknown): string {
  if (value instanceof LongInteger) return String(value);
  if (!isNested(value)) return JSON.stringify(value) ?? 'null';
  const items = itemsOf(value).map(([label, item]) => label + oneLine(item));
  return inLine(value, items);
}

/** How the text spells each value of its first levels, by depth and content. */
function spellings(text: string): Map<string, string> {
  const found = new Map<string, string>();
  function visit({ children = [] }: Node, depth: number): void {
    for (const child of children) {
      const node = child.type === 'property' ? child.children![1]! : child;
      const written = text.slice(node.offset, node.offset + node.length);
      found.set(depth + JSON.stringify(parseExactJson(written)), written);
      if (depth < 3) visit(node, depth + 1);
    }
  }
  const root = parseTree(text);
  if (root) visit(root, 1);
  return found;
}

/**
 * The text of a pipeline file: a line for each node, position and note that fits on one. Whatever `previous`, which is
 * valid JSON, already holds keeps its spelling, and so do its indent and line ends: a diff shows only what was edited.
 */
export function serialize(document: Partial<PipelineDocument>, previous = ''): string {
  const kept = spellings(previous);
  const indent = /^[ \t]+(?=")/m.exec(previous)?.[0] ?? '  ';
  const newline = previous.includes('\r\n') ? '\r\n' : '\n';

  function write(value: unknown, depth: number, label: string): string {
    const before = kept.get(depth + JSON.stringify(value));
    if (before !== undefined) return before;
    if (!isNested(value)) return oneLine(value);
    const items = itemsOf(value).map(([name, item]) => name + write(item, depth + 1, name));
    const line = inLine(value, items);
    const fits = depth > 1 && !line.includes('\n') && indent.length * depth + label.length + line.length < WIDTH;
    if (fits || items.length === 0) return line;
    const lines = items.map((item) => indent.repeat(depth + 1) + item);
    const [open, close] = Array.isArray(value) ? '[]' : '{}';
    return open + newline + lines.join(`,${newline}`) + newline + indent.repeat(depth) + close;
  }
  return write(document, 0, '') + newline;
}
