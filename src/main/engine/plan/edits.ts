import { readFileSync, realpathSync } from 'node:fs';
import type { Plan, PlanNode } from '../../contracts/plan.ts';
import type { Checkpoint, LastRun } from '../../contracts/store.ts';
import { decodeText } from '../../formats/lines/unicode.ts';
import { toJson } from '../../formats/values/json.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { InputError } from '../../shared/errors.ts';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Consent, EditForecast, NodeOutcome } from '../../shared/pipeline/edits.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { lines } from '../../shared/text/sentences.ts';

const NOT_COMPUTED = ['$schema', 'description', 'master', 'layout', 'notes', 'tests'];

function computationKey(document: PipelineDocument): string {
  const stored: PipelineDocument = parseExactJson(toJson(document));
  return canonicalKey(Object.fromEntries(Object.entries(stored).filter(([field]) => !NOT_COMPUTED.includes(field))));
}

/** The path of the file that ran last under this name, if that is a different file and it still uses the name. */
function otherOwnerOf({ name, path }: Plan, last: LastRun): string | undefined {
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

function outcomeOf({ id: node, layout, saves }: PlanNode, saved: string | undefined): NodeOutcome[] {
  if (!saves) return [];
  const isState = saves === 'state';
  if (saved === layout) return [{ node, fate: 'kept', text: isState ? messages.keepsState : messages.keepsPosition }];
  if (saved === undefined)
    return [{ node, fate: 'new', text: isState ? messages.startsWithoutState : messages.startsAsFirstRun }];
  return [{ node, fate: 'reset', text: messages.needsReset({ before: saved, after: layout }) }];
}

export function forecastEdit(plan: Plan, saved: Checkpoint['nodes'], last: LastRun | undefined): EditForecast {
  if (!last) return { edited: false, nodes: [] };
  const edited = computationKey(plan.document) !== computationKey(last.document);
  const used = plan.nodes.flatMap((node) => outcomeOf(node, saved.get(node.id)?.layout));
  const unused = last.document.nodes
    .filter(({ id }) => saved.has(id) && !used.some(({ node }) => node === id))
    .map(({ id }): NodeOutcome => ({ node: id, fate: 'unused', text: messages.checkpointUnused }));
  // An identical copy of the pipeline may use its checkpoint without taking it over.
  const owner = edited ? otherOwnerOf(plan, last) : undefined;
  return { edited, nodes: [...used, ...unused], ...(owner !== undefined && { owner }) };
}

export function assertOwnership({ name }: Plan, { owner }: EditForecast, { takeOver }: Consent): void {
  if (owner === undefined || takeOver) return;
  throw new InputError(messages.nameTaken({ name, owner }));
}

export function assertResetsAllowed(plan: Plan, { nodes }: EditForecast, { reset = [] }: Consent): void {
  const unknown = reset.find((id) => !plan.nodes.some((node) => node.id === id && node.saves));
  if (unknown !== undefined) throw new InputError(messages.nothingToReset({ node: unknown }));
  const needed = nodes.filter(({ fate }) => fate === 'reset');
  if (needed.every(({ node }) => reset.includes(node))) return;
  const outcomes = lines(...nodes.map(({ node, text }) => messages.nodeOutcome({ node, outcome: text })));
  const flags = needed.map(({ node }) => `--reset ${/^[\w-]+$/.test(node) ? node : JSON.stringify(node)}`).join(' ');
  throw new InputError(messages.editNeedsReset({ outcomes, flags }));
}
