import type { NodeInfo } from '../../../../main/shared/pipeline/node-info.ts';
import { NODE_FIELDS, type NodeDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { variableOf } from '../../../../main/shared/pipeline/settings.ts';
import { showControls } from '../../../../main/shared/text/safe-text.ts';
import { own } from '../../../state/own.ts';
import { messages } from '../messages.ts';

const LONGEST = 2000;

function writtenSettings(node: NodeDocument): string[] {
  return Object.keys(node).filter((name) => !NODE_FIELDS.includes(name));
}

function settingText(value: unknown): string {
  if (typeof value === 'string' && value.trim() !== '') return showControls(value.replaceAll('\r\n', '\n'));
  const variable = variableOf(value);
  if (variable !== undefined) return messages.fromEnvironment(variable);
  const names = Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'string');
  const text = names ? value.join(', ') : JSON.stringify(value);
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

/**
 * Whether the id is the type with an optional number, as for a new node. The type need not be shown beside such an id.
 */
export function namedAfterType({ id, type }: NodeDocument): boolean {
  return id.replace(/\d+$/, '') === type;
}

/** As in `amount > 100`. */
function comparison({ field, operator = '=', value }: NodeDocument): string {
  const parts = [field, operator, value].filter((part) => part !== undefined);
  return parts.map(settingText).join(' ').replace(/\s+/g, ' ');
}

/** What best tells this node from another of its type: a window's length, the settings it needs, or else its first. */
export function mainSetting(node: NodeDocument, info: NodeInfo | undefined): string {
  const written = writtenSettings(node).filter((name) => !own(info?.settings, name)?.secret);
  if (node.type === 'where' && written.length > 0) return comparison(node);
  const needed = written.filter((name) => own(info?.settings, name)?.required);
  const shown = [['length', 'slide'], needed, ['topics', 'pattern'], written.slice(0, 1)]
    .map((names) => names.filter((name) => written.includes(name)))
    .find((names) => names.length > 0);
  return (shown ?? [])
    .map((name) => {
      const text = settingText(node[name]).replace(/\s+/g, ' ');
      const kind = own(info?.settings, name)?.kind;
      if (name === 'length') return text;
      return kind && ['text', 'list', 'path', 'code', 'json'].includes(kind) ? text : `${name} ${text}`;
    })
    .join(' · ');
}
