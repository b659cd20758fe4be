import { readFileSync, realpathSync } from 'node:fs';
import type { Plan, PlanNode } from '../../contracts/plan.ts';
import type { Checkpoint, LastRun } from '../../contracts/store.ts';
import { decodeText } from '../../formats/lines/unicode.ts';
import { toJson } from '../../formats/values/json.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { InputError } from '../../shared/errors.ts';
import type { Consent, EditForecast, NodeFate } from '../../shared/pipeline/edits.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';

const NOT_COMPUTED = ['$schema', 'description', 'master', 'layout', 'notes', 'tests'];

function essenceOf(document: PipelineDocument): string {
  const stored: PipelineDocument = JSON.parse(toJson(document));
  return canonicalKey(Object.fromEntries(Object.entries(stored).filter(([field]) => !NOT_COMPUTED.includes(field))));
}

/** The file that ran last, if it is another one and still has this name. One that was moved or renamed has no claim. */
function rivalOf({ name, path }: Plan, last: LastRun): string | undefined {
  if (last.path === undefined || last.path === path) return undefined;
  let owner: string;
  try {
    if (JSON.parse(decodeText(readFileSync(last.path))).name !== name) return undefined;
    owner = realpathSync.native(last.path);
  } catch {
    return undefined;
  }
  try {
    return path !== undefined && realpathSync.native(path) === owner ? undefined : last.path;
  } catch {
    // This pipeline has not been saved yet.
    return last.path;
  }
}

function fateOf({ id: node, layout, saves }: PlanNode, saved: string | undefined): NodeFate[] {
  if (!saves) return [];
  if (saved === layout) return [{ node, fate: 'kept', text: `keeps its ${saves}.` }];
  if (saved === undefined)
    return [{ node, fate: 'new', text: saves === 'state' ? 'starts with no state.' : 'starts as in a first run.' }];
  return [
    {
      node,
      fate: 'reset',
      text: `must be reset: it was "${saved}" and is now "${layout}", which cannot use that checkpoint.`,
    },
  ];
}

export function forecastEdit(plan: Plan, saved: Checkpoint['nodes'], last: LastRun | undefined): EditForecast {
  if (!last) return { edited: false, nodes: [] };
  const edited = essenceOf(plan.document) !== essenceOf(last.document);
  const used = plan.nodes.flatMap((node) => fateOf(node, saved.get(node.id)?.layout));
  const unused = last.document.nodes
    .filter(({ id }) => saved.has(id) && !used.some(({ node }) => node === id))
    .map(
      ({ id }): NodeFate => ({ node: id, fate: 'unused', text: 'no longer uses its checkpoint, which stays on disk.' }),
    );
  // A copy that is the same in every way may go on in its place.
  const owner = edited ? rivalOf(plan, last) : undefined;
  return { edited, nodes: [...used, ...unused], ...(owner !== undefined && { owner }) };
}

export function assertOwnership({ name }: Plan, { owner }: EditForecast, { takeOver }: Consent): void {
  if (owner === undefined || takeOver) return;
  throw new InputError(
    `The name "${name}" belongs to ${owner}, whose history and checkpoint were left untouched. Give this pipeline another name, or, if it replaces that one, take them over with --take-over.`,
  );
}

export function assertResetsAllowed(plan: Plan, { nodes }: EditForecast, { reset = [] }: Consent): void {
  const stranger = reset.find((id) => !plan.nodes.some((node) => node.id === id && node.saves));
  if (stranger !== undefined) throw new InputError(`There is no node "${stranger}" with a position or state to reset.`);
  const needed = nodes.filter(({ fate }) => fate === 'reset');
  if (needed.every(({ node }) => reset.includes(node))) return;
  const lines = nodes.map(({ node, text }) => `  node "${node}" ${text}`);
  const flags = needed.map(({ node }) => `--reset ${/^[\w-]+$/.test(node) ? node : JSON.stringify(node)}`).join(' ');
  throw new InputError(
    ['This edit needs a reset, so nothing was changed.', ...lines, `To agree, run it with ${flags}.`].join('\n'),
  );
}
