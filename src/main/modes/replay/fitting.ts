import { isDeepStrictEqual } from 'node:util';
import type { AnySpec, Catalog, Plan } from '../../contracts/plan.ts';
import type { RecordedRun } from '../../contracts/recording.ts';
import { checkPipeline } from '../../engine/plan/check-pipeline.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NodeDocument, PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { sentences } from '../../shared/text/sentences.ts';

/** Why a version of a pipeline cannot replay a run. */
export interface Unfit {
  unfit: Localizable;
}

/** How an edited pipeline takes one run's input. */
export interface Fit {
  plan: Plan;
  /** For each of its sources, the recorded one whose input it gets. */
  sources: Map<string, string>;
  /** Side inputs that now read other data than was recorded, and so must read it live. */
  live: string[];
  notes: Localizable[];
}

/**
 * Plans a document at a run's interval and on its number of cores, so that batches and partitions are cut as they were.
 * Gives its first error if it has one.
 */
export function planForRun(
  document: PipelineDocument,
  { interval, cores }: RecordedRun,
  catalog: Catalog,
  baseDir: string,
): Plan | Unfit {
  const then = { ...document, batchInterval: interval, master: `local[${cores}]`, receiversTakeCores: false };
  const { plan, problems } = checkPipeline(then, catalog, { baseDir, offline: true });
  if (plan) return plan;
  const { node, message, suggestion } = problems.find(({ severity }) => severity === 'error') ?? problems[0]!;
  const problem = sentences(message, suggestion);
  const text = node === undefined ? problem : common.labelled({ label: common.node({ node }), text: problem });
  return { unfit: common.labelled({ label: document.name, text }) };
}

function nodesOfKind({ nodes }: PipelineDocument, catalog: Catalog, kind: AnySpec['kind']): NodeDocument[] {
  return nodes.filter(({ type }) => catalog.get(type)?.kind === kind);
}

function fitSources(edited: PipelineDocument, recorded: PipelineDocument, catalog: Catalog, fit: Fit): void {
  const [now, then] = [nodesOfKind(edited, catalog, 'source'), nodesOfKind(recorded, catalog, 'source')];
  const added = now.filter(({ id }) => !then.some((node) => node.id === id));
  const gone = then.filter(({ id }) => !now.some((node) => node.id === id));
  for (const source of now) {
    const { id } = source;
    const earlier = then.find((node) => node.id === id) ?? (added.length === 1 && gone.length === 1 && gone[0]);
    if (earlier) fit.sources.set(id, earlier.id);
    if (!earlier) fit.notes.push(messages.sourceNotRecorded({ id }));
    else if (earlier.id !== id) fit.notes.push(messages.sourceRenamed({ id, earlier: earlier.id }));
    else if (!isDeepStrictEqual({ ...source, onError: 0 }, { ...earlier, onError: 0 }))
      fit.notes.push(messages.sourceEdited({ id }));
  }
}

/** Matches an edited pipeline's sources and side inputs with those of a recorded run. */
export function fitToRun(edited: Plan, run: RecordedRun, catalog: Catalog): Fit | Unfit {
  const plan = planForRun(edited.document, run, catalog, edited.baseDir);
  const interval = formatDuration(run.interval);
  if ('unfit' in plan) return { unfit: messages.intervalUnfit({ interval, problem: plan.unfit }) };
  const fit: Fit = { plan, sources: new Map(), live: [], notes: [] };
  if (edited.interval !== run.interval) fit.notes.push(messages.intervalKept({ interval }));
  fitSources(edited.document, run.document, catalog, fit);

  for (const node of nodesOfKind(edited.document, catalog, 'narrow')) {
    const spec = catalog.get(node.type)!;
    if (spec.kind !== 'narrow' || !spec.side) continue;
    const earlier = run.document.nodes.find(({ id, type }) => id === node.id && type === node.type);
    if (earlier && spec.side.readsBy.every((name) => isDeepStrictEqual(earlier[name], node[name]))) continue;
    fit.live.push(node.id);
    fit.notes.push(messages.readsLiveData({ node: node.id }));
  }
  return fit;
}

/** The code that a replay with muted outputs would run, each piece with the name of its node and setting. */
export function computingCode({ setup, nodes }: Plan, catalog: Catalog): [place: string, code: string][] {
  const functions = nodes.flatMap(({ id, type, settings }) => {
    const spec = catalog.get(type)!;
    if (spec.kind === 'source' || spec.kind === 'sink') return [];
    const names = Object.keys(settings).filter((name) => spec.settings[name]!.info.kind === 'code');
    return names.map((name): [string, string] => [`${id}.${name}`, String(settings[name])]);
  });
  return setup.trim() ? [['setup', setup], ...functions] : functions;
}
