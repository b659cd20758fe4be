import type { AnySpec, Catalog, Plan, PlanNode } from '../../contracts/plan.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Guarantee } from '../../shared/pipeline/node-info.ts';
import {
  isLayout,
  isNoteList,
  PIPELINE_FORMAT,
  type PipelineDocument,
  type Problem,
  parseInput,
} from '../../shared/pipeline/pipeline.ts';
import { isPlainObject, PIPELINE_TYPE, quote, type SettingValues } from '../../shared/pipeline/settings.ts';
import { recognise } from '../fast-paths/idioms.ts';
import { checkGraph } from './check-graph.ts';
import { type CheckedNode, checkNodes } from './check-nodes.ts';
import { checkReceivers } from './check-receivers.ts';
import { checkSlides, type Slides } from './check-slides.ts';
import { checkTests } from './check-tests.ts';
import { pipelineSettings } from './pipeline-settings.ts';
import { readSettings } from './read-settings.ts';

export interface CheckOptions {
  baseDir: string;
  path?: string;
  /** Overrides the file's `master`. */
  master?: string;
  env?: Record<string, string | undefined>;
  /** Sources and outputs will not be opened, so the environment variables that they name need not be set. */
  offline?: boolean;
}

export interface CheckResult {
  /** As much of the pipeline as the canvas can draw. */
  document?: PipelineDocument;
  problems: Problem[];
  guarantees: Record<string, Guarantee>;
  /** Absent when there is an error. */
  plan?: Plan;
}

const OTHER_FIELDS = ['$schema', 'format', 'nodes', 'layout', 'notes', 'tests'];

export function refusal(message: Localizable, suggestion: Localizable): CheckResult {
  return { problems: [{ severity: 'error', message, suggestion }], guarantees: {} };
}

/** Only the canvas uses `layout` and `notes`, so an invalid one is dropped from `document` with a warning. */
function checkDrawing(document: PipelineDocument, problems: Problem[]): void {
  const parts = [
    ['layout', isLayout, '{ "words": { "x": 0, "y": 0 } }'],
    ['notes', isNoteList, '[{ "text": "A remark", "x": 0, "y": 0 }]'],
  ] as const;
  for (const [field, isValid, example] of parts) {
    if (document[field] === undefined || isValid(document[field])) continue;
    delete document[field];
    problems.push({
      severity: 'warning',
      message: messages.fieldIgnored({ field }),
      suggestion: messages.rewriteOrRemove({ example }),
    });
  }
}

function slidesOf(order: CheckedNode[], interval: number, problems: Problem[]): Map<string, Slides | undefined> {
  const known = new Map<string, Slides | undefined>();
  for (const { id, spec, settings, inputs } of order) {
    const parents = inputs.flatMap((name) => {
      const { node, errors } = parseInput(name);
      const slide = known.get(node)?.[errors ? 'inputSlide' : 'slide'];
      return slide === undefined ? [] : { name, slide };
    });
    const window = spec?.kind === 'wide' ? spec.window : undefined;
    if (spec?.kind === 'source') known.set(id, { inputSlide: interval, slide: interval });
    else if (spec && parents.length > 0 && parents.length === inputs.length && (settings || !window)) {
      known.set(id, checkSlides(id, parents, window?.(settings!), problems));
    }
  }
  return known;
}

function savedBy(spec: AnySpec, settings: Record<string, unknown>): PlanNode['saves'] {
  if (spec.kind === 'wide') return spec.window?.(settings) || spec.stateful?.(settings) ? 'state' : undefined;
  return spec.kind === 'source' || (spec.kind === 'narrow' && spec.side) ? 'position' : undefined;
}

function holdsCode(spec: AnySpec, settings: Record<string, unknown> = {}): boolean {
  return Object.keys(settings).some((name) => spec.settings[name]?.info.kind === 'code');
}

function planNodes(order: CheckedNode[], slides: Map<string, Slides | undefined>): PlanNode[] {
  const indexes = new Map(order.map(({ id }, index) => [id, index]));
  return order.map(({ id, spec, inputs, settings, onError }) => ({
    id,
    type: spec!.type,
    inputs: inputs.map(parseInput).map(({ node, errors }) => ({ node: indexes.get(node)!, errors })),
    settings: settings ?? {},
    onError,
    ...slides.get(id)!,
    shortcut: settings && spec!.shortcut?.(settings, recognise),
    saves: savedBy(spec!, settings ?? {}),
    hasCode: holdsCode(spec!, settings),
    mayRunAway: holdsCode(spec!, settings) || (spec!.kind === 'narrow' && !spec!.side),
    layout: [spec!.type, settings && spec!.stateLayout?.(settings)].filter(Boolean).join(' '),
  }));
}

/** Finds every problem in a parsed pipeline file, and plans it if there is no error. It runs none of its code. */
export function checkPipeline(value: unknown, catalog: Catalog, options: CheckOptions): CheckResult {
  if (!isPlainObject(value)) {
    return refusal(messages.notPipeline, messages.pipelineShape);
  }
  if (typeof value.format === 'number' && value.format > PIPELINE_FORMAT) {
    return refusal(messages.formatTooNew({ format: value.format, newest: PIPELINE_FORMAT }), messages.updateWeir);
  }
  const problems: Problem[] = [];
  if (value.format !== undefined && value.format !== PIPELINE_FORMAT) {
    const suggestion = messages.writeFormat({ format: PIPELINE_FORMAT });
    problems.push({ severity: 'error', message: messages.unknownFormat({ format: quote(value.format) }), suggestion });
  }

  const { baseDir, path, env = process.env } = options;
  const context = { env, baseDir, unsetEnv: options.offline ? 'warning' : 'error', setup: '' } as const;
  const written: Record<string, unknown> = options.master === undefined ? value : { ...value, master: options.master };
  const top = readSettings(pipelineSettings, written, { name: PIPELINE_TYPE, otherFields: OTHER_FIELDS }, context);
  const settings = top.values as SettingValues<typeof pipelineSettings>;
  problems.push(...top.problems);

  const setup = settings.setup ?? String(value.setup);
  const nodes = checkNodes(value.nodes, catalog, { ...context, setup }, problems);
  const graph = checkGraph(nodes);
  if (nodes.length > 0) problems.push(...graph.problems, ...checkTests(value.tests, nodes));
  const slides = slidesOf(settings.batchInterval ? graph.order : [], settings.batchInterval, problems);
  const computing = checkReceivers(nodes, settings, problems);

  const document = {
    format: PIPELINE_FORMAT,
    ...written,
    name: settings.name ?? '',
    nodes: nodes.map((node) => node.document),
  } as PipelineDocument;
  checkDrawing(document, problems);
  const guarantees = Object.fromEntries(
    nodes.flatMap(({ id, spec, settings }) =>
      spec?.kind === 'sink' && settings ? [[id, spec.guarantee(settings)]] : [],
    ),
  );

  const computes = ({ spec }: CheckedNode): boolean => spec?.kind === 'narrow' || spec?.kind === 'wide';
  const ready = top.complete && nodes.filter(computes).every((node) => node.settings);
  if (!ready || problems.some(({ severity }) => severity === 'error')) return { document, problems, guarantees };

  const {
    name,
    batchInterval: interval,
    receiversTakeCores,
    syncToDisk,
    stallTimeout,
    coreMemoryMiB: coreMemory,
  } = settings;
  const retention = {
    batches: settings.keepBatches,
    age: settings.keepFor,
    bytes: settings.keepMiB * 2 ** 20,
    inputBytes: settings.keepInputMiB * 2 ** 20,
  };
  const plan = {
    name,
    path,
    baseDir,
    interval,
    ...computing,
    receiversTakeCores,
    syncToDisk,
    stallTimeout,
    coreMemory,
    retention,
    setup,
    document,
  };
  return { document, problems, guarantees, plan: { ...plan, nodes: planNodes(graph.order, slides) } };
}
