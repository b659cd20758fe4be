import { parseExactJson } from '../../../../main/shared/json/exact-json.ts';
import type { SettingKind } from '../../../../main/shared/pipeline/settings.ts';
import { oneLine } from '../document/serialize.ts';

/** `undefined` when the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return undefined;
  }
}

/** What the file holds for what was typed. Text that is no value of its kind stays text, for the check to explain. */
export function valueFor(kind: SettingKind, text: string): unknown {
  if (text === '') return undefined;
  if (kind === 'number') return /^\s*-?\d{1,15}\s*$/.test(text) ? Number(text) : text;
  if (kind === 'json') return parseJson(text) ?? text;
  if (kind !== 'list') return text;
  const names = text.split(/[,，]/).map((name) => name.trim());
  return names.some(Boolean) ? names.filter(Boolean) : undefined;
}

export function textFor(kind: SettingKind, value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'string') return kind === 'json' && valueFor(kind, value) !== value ? oneLine(value) : value;
  const names = kind === 'list' && Array.isArray(value) && value.every((name) => typeof name === 'string');
  return names ? value.join(', ') : oneLine(value);
}

/** `batchInterval` suggests `BATCH_INTERVAL`. */
export function variableFor(setting: string): string {
  return setting.replace(/[A-Z]/g, '_$&').toUpperCase();
}

/** A path within the pipeline's own folder is written relative to it, so that the two can move together. */
export function portablePath(chosen: string, pipeline: string): string {
  const folder = pipeline.replace(/[^\\/]*$/, '');
  if (chosen === folder.slice(0, -1)) return '.';
  return chosen.startsWith(folder) ? chosen.slice(folder.length).replaceAll('\\', '/') || '.' : chosen;
}
