import { visit } from 'jsonc-parser';
import { catalog } from '../../catalog/index.ts';
import type { RecordView } from '../../shared/history/history.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import type { NodeDocument, Problem } from '../../shared/pipeline/pipeline.ts';
import { isPlainObject, variableOf } from '../../shared/pipeline/settings.ts';
import { closest } from '../../shared/text/suggest.ts';

// Some settings read a missing field as blank, so a misspelt name would go unnoticed. This module looks for such fields
// in the samples that batches and previews keep anyway, which adds no work on the cores.

const MAX_LISTED = 20;

/** A field that a node names in a `lenient` setting. */
interface WantedField {
  node: string;
  setting: string;
  /** The stream that should have it. */
  input: string;
  path: string;
}

function wantedFields(nodes: NodeDocument[]): WantedField[] {
  return nodes.flatMap((node) =>
    Object.entries(catalog.get(node.type)?.settings ?? {}).flatMap(([setting, { info }]) => {
      const [written, input] = [node[setting], node.inputs?.[0]];
      if (!info.lenient || input === undefined || variableOf(written) !== undefined) return [];
      const names = isPlainObject(written) ? Object.values(written) : [written].flat();
      const isList = info.kind !== 'text' && !isPlainObject(written);
      return names
        .filter((name) => typeof name === 'string')
        .flatMap((name) => (isList ? name.split(/[,，]/).map((part) => part.trim()) : name))
        .filter((path) => path !== '')
        .map((path) => ({ node: node.id, setting, input, path }));
    }),
  );
}

/**
 * The paths of the fields in a sample's text. The parser is lenient, since the text may be cut or hold `undefined` or
 * `NaN`.
 */
function pathsIn(text: string, prefix: string[]): string[] {
  const paths: string[] = [];
  const onObjectProperty = (name: string, ...place: [number, number, number, number, () => unknown[]]): void =>
    void paths.push([...prefix, ...place[4](), name].join('.'));
  if (text.startsWith('{')) visit(text, { onObjectProperty });
  return paths;
}

function pathsOf({ text, pair, isText }: RecordView): string[] {
  if (!pair) return isText ? [] : pathsIn(text, []);
  return ['key', 'value', ...pathsIn(pair[0], ['key']), ...pathsIn(pair[1], ['value'])];
}

/**
 * The part of a path that can be checked. A list's items and length, and the halves of an inner pair, have no names in
 * a sample's text, so the path is cut before the first of them.
 */
function namedPart(path: string): string {
  const steps = path.split('.');
  const end = steps.findIndex(
    (step, at) => /^(\d+|length)$/.test(step) || (at > 0 && (step === 'key' || step === 'value')),
  );
  return end < 0 ? path : steps.slice(0, end).join('.');
}

/** Whether `fieldReader` would find `path` in a record that has these paths. */
function finds(path: string, paths: string[]): boolean {
  return paths.includes(path) || paths.filter((other) => other.toLowerCase() === path.toLowerCase()).length === 1;
}

/** Whether any of these records has the field, and a warning if surely none does. Undefined when that cannot be told. */
function checkField({ node, setting, path }: WantedField, records: RecordView[]): 'found' | Problem | undefined {
  const wanted = namedPart(path);
  if (records.length === 0 || wanted === '') return undefined;
  const pathsByRecord = records.map(pathsOf);
  if (pathsByRecord.some((paths) => finds(wanted, paths) || finds(path, paths))) return 'found';
  const seen = [...new Set(pathsByRecord.flat())];

  const near = closest(wanted, seen) ?? seen.find((other) => other.endsWith(`.${wanted}`));
  // The field may be in the part of a long record that was cut off.
  if (near === undefined && records.some(({ text, isText }) => !isText && /^[{(].*…$/s.test(text))) return undefined;
  const fallback = seen.length > 0 ? messages.fieldsSeen({ fields: seen.slice(0, MAX_LISTED) }) : messages.parseFirst;
  return {
    severity: 'warning',
    node,
    setting,
    message: messages.fieldAbsent({ field: path }),
    suggestion: near === undefined ? fallback : common.didYouMean({ word: near + path.slice(wanted.length) }),
  };
}

/**
 * Makes a checker for one version of a pipeline. Each field is checked until a batch shows it to be present or absent.
 */
export function absentFieldChecker(nodes: NodeDocument[]): (samplesOf: (stream: string) => RecordView[]) => Problem[] {
  const open = new Set(wantedFields(nodes));
  return (samplesOf) =>
    [...open].flatMap((field) => {
      const verdict = checkField(field, samplesOf(field.input));
      if (verdict !== undefined) open.delete(field);
      return typeof verdict === 'object' ? [verdict] : [];
    });
}
