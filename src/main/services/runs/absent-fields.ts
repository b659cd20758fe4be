import { visit } from 'jsonc-parser';
import { catalog } from '../../catalog/index.ts';
import type { RecordView } from '../../shared/history/history.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import type { NodeDocument, Problem } from '../../shared/pipeline/pipeline.ts';
import { isPlainObject, variableOf } from '../../shared/pipeline/settings.ts';
import { closest } from '../../shared/text/suggest.ts';

// Some settings read a missing field as blank, and so a misspelt one would pass in silence. It is looked for in the
// samples that batches and previews keep anyway, which costs the cores nothing.

const MOST_LISTED = 20;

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

/** A text is read as far as it goes, since it may be cut, and may hold `undefined` or `NaN`. */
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

/** A list's items and length, and the halves of an inner pair, have no names in a text, so a path is judged up to them. */
function namedPart(path: string): string {
  const steps = path.split('.');
  const end = steps.findIndex(
    (step, at) => /^(\d+|length)$/.test(step) || (at > 0 && (step === 'key' || step === 'value')),
  );
  return end < 0 ? path : steps.slice(0, end).join('.');
}

/** Whether any of these records has the field, and a warning if surely none does. Undefined when that cannot be told. */
function lookFor({ node, setting, path }: WantedField, records: RecordView[]): 'found' | Problem | undefined {
  const wanted = namedPart(path);
  if (records.length === 0 || wanted === '') return undefined;
  const seen = [...new Set(records.flatMap(pathsOf))];
  if (seen.includes(wanted) || seen.includes(path)) return 'found';

  const near = closest(wanted, seen) ?? seen.find((other) => other.endsWith(`.${wanted}`));
  // It may stand past the cut of a long record.
  if (near === undefined && records.some(({ text, isText }) => !isText && /^[{(].*…$/s.test(text))) return undefined;
  const fallback = seen.length > 0 ? messages.fieldsSeen({ fields: seen.slice(0, MOST_LISTED) }) : messages.parseFirst;
  return {
    severity: 'warning',
    node,
    setting,
    message: messages.fieldAbsent({ field: path }),
    suggestion: near === undefined ? fallback : common.didYouMean({ word: near + path.slice(wanted.length) }),
  };
}

/** Follows one version of a pipeline. A field is settled by the first batch that shows it to be there or not. */
export function fieldWatch(nodes: NodeDocument[]): (samplesOf: (stream: string) => RecordView[]) => Problem[] {
  const open = new Set(wantedFields(nodes));
  return (samplesOf) =>
    [...open].flatMap((field) => {
      const verdict = lookFor(field, samplesOf(field.input));
      if (verdict !== undefined) open.delete(field);
      return typeof verdict === 'object' ? [verdict] : [];
    });
}
