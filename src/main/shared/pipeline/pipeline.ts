import { messages as common } from '../messages/catalogs/common.ts';
import { messages } from '../messages/catalogs/plan.ts';
import { englishOf, type Localizable } from '../messages/message.ts';
import { isPlainObject } from './settings.ts';

/** The newest version of the pipeline file that this Weir reads. */
export const PIPELINE_FORMAT = 1;

export const ERROR_POLICIES = ['fail', 'skip', 'route'] as const;
export type ErrorPolicy = (typeof ERROR_POLICIES)[number];

/** A `NAME.weir.json` file. */
export interface PipelineDocument {
  format: number;
  name: string;
  description?: string;
  batchInterval: string | number;
  master?: string;
  receiversTakeCores?: boolean;
  syncToDisk?: boolean;
  stallTimeout?: string | number;
  coreMemoryMiB?: number;
  keepBatches?: number;
  keepFor?: string | number;
  keepMiB?: number;
  keepInputMiB?: number;
  /** Helpers and imports that every function can use. */
  setup?: string;
  nodes: NodeDocument[];
  layout?: Record<string, Point>;
  notes?: CanvasNote[];
  tests?: PipelineTest[];
}

export interface Point {
  x: number;
  y: number;
}

/** A remark on the canvas. It has no effect on a run. */
export interface CanvasNote extends Point {
  text: string;
}

/** A node's settings are properties of the node itself, beside the four that every node has. */
export interface NodeDocument {
  id: string;
  type: string;
  /** Node ids, or `ID.errors` for a node's error stream. */
  inputs?: string[];
  onError?: ErrorPolicy;
  [setting: string]: unknown;
}

export interface PipelineTest {
  name: string;
  /** Each source's records, batch by batch. */
  given: Record<string, unknown[][]>;
  /** A stream's records for each batch in any order, or null where it does not fire. */
  expect: Record<string, (unknown[] | null)[]>;
}

export interface Problem {
  severity: 'error' | 'warning';
  node?: string;
  setting?: string;
  /** What is wrong, as a sentence that starts with a small letter. */
  message: Localizable;
  /** How to fix it, as a sentence. */
  suggestion: Localizable;
}

export const MAX_NODES = 1000;
/** The fields of a node that are not settings of its type. */
export const NODE_FIELDS = ['id', 'type', 'inputs', 'onError'];
export const NODE_ID = /^[^\p{Cc}.\s](?:[^\p{Cc}.]{0,78}[^\p{Cc}.\s])?$/u;

function isPoint(point: unknown): point is Record<string, unknown> {
  return isPlainObject(point) && [point.x, point.y].every(Number.isFinite);
}

export function isLayout(layout: unknown): layout is Record<string, Point> {
  return isPlainObject(layout) && Object.values(layout).every(isPoint);
}

export function isNoteList(notes: unknown): notes is CanvasNote[] {
  return Array.isArray(notes) && notes.every((note) => isPoint(note) && typeof note.text === 'string');
}

const ERROR_STREAM = '.errors';

export function errorStreamOf(node: string): string {
  return node + ERROR_STREAM;
}

/** Splits an entry of `inputs` into the node it names and which of that node's two streams it reads. */
export function parseInput(input: string): { node: string; errors: boolean } {
  const errors = input.endsWith(ERROR_STREAM);
  return { node: errors ? input.slice(0, -ERROR_STREAM.length) : input, errors };
}

/** A problem on one line, with its file, its node and its suggestion. */
export function describeProblem(file: string, { severity, node, message, suggestion }: Problem): Localizable {
  const both = common.twoSentences({ first: message, second: suggestion });
  const text = node === undefined ? both : common.labelled({ label: common.node({ node }), text: both });
  return severity === 'warning' ? messages.warning({ file, text }) : messages.problem({ file, text });
}

/** The same in English, for a terminal. */
export function formatProblem(file: string, problem: Problem): string {
  return englishOf(describeProblem(file, problem));
}
