import { catalog } from '../catalog/index.ts';
import type { Plan } from '../contracts/plan.ts';
import { type CheckOptions, checkPipeline } from '../engine/plan/check-pipeline.ts';
import { InputError, WeirError } from '../shared/errors.ts';
import {
  errorStreamOf,
  formatProblem,
  type NodeDocument,
  PIPELINE_FORMAT,
  type PipelineDocument,
  type PipelineTest,
  type Problem,
} from '../shared/pipeline/pipeline.ts';
import { formatDuration } from '../shared/text/duration.ts';
import { Shipper } from './capture/shipper.ts';

export interface DraftNode {
  id: string;
  type: string;
  inputs: Outlet[];
  settings: Record<string, unknown>;
  /** For a node that runs in the script: answers what the driver asks of it. */
  host?: (request: never) => unknown;
}

/** One of a node's two streams. */
export interface Outlet {
  node: DraftNode;
  errors: boolean;
}

export type PipelineHead = Pick<PipelineDocument, 'name' | 'batchInterval' | 'master' | 'receiversTakeCores'>;

const PROBE = 'probe for checking';

function isOutput({ type }: DraftNode): boolean {
  return catalog.get(type)?.kind === 'sink';
}

/** Gathers a script's calls into the same document that a pipeline file holds, and checks each as it comes. */
export class PipelineBuilder {
  readonly head: PipelineHead;
  private readonly baseDir: string;
  readonly shipper = new Shipper();
  private readonly nodes: DraftNode[] = [];
  private sealed = false;

  constructor(head: PipelineHead, baseDir: string) {
    this.head = head;
    this.baseDir = baseDir;
    this.checkWith({ id: 'queue', type: 'queue', inputs: [], settings: {} });
  }

  /** Functions among the settings become their text. */
  add(type: string, inputs: Outlet[], settings: object = {}, host?: DraftNode['host']): DraftNode {
    this.refuseIfSealed();
    if (inputs.some(({ node }) => !this.nodes.includes(node))) {
      throw new InputError(`${type}: its streams belong to different StreamingContexts.`);
    }
    const written = Object.entries(settings)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => {
        if (typeof value === 'function') return [name, this.shipper.ship(value, type)];
        const isDuration = typeof value === 'number' && catalog.get(type)?.settings[name]?.info.kind === 'duration';
        return [name, isDuration ? formatDuration(value) : value];
      });
    let id = type;
    for (let number = 2; this.nodes.some((node) => node.id === id); number++) id = `${type}${number}`;
    const node = { id, type, inputs, settings: Object.fromEntries(written), host };
    this.checkWith(node);
    this.nodes.push(node);
    return node;
  }

  /** Changes a node, unless that makes it wrong. */
  revise(node: DraftNode, change: Partial<Pick<DraftNode, 'id' | 'settings'>>): void {
    this.refuseIfSealed();
    if (this.nodes.some((other) => other !== node && other.id === change.id)) {
      throw new InputError(`Another stream is already named "${change.id}".`);
    }
    this.checkWith({ ...node, ...change });
    Object.assign(node, change);
  }

  /** From here on, nothing may be added. */
  seal(): void {
    this.sealed = true;
  }

  hostOf(id: string): DraftNode['host'] {
    return this.nodes.find((node) => node.id === id)?.host;
  }

  /** As in Spark, a stream that leads to no output is not computed. */
  document(): PipelineDocument {
    return this.documentOf(this.nodes.filter(isOutput));
  }

  plan(): { plan: Plan; warnings: Problem[] } {
    if (!this.nodes.some(isOutput)) {
      throw new InputError(
        'No output operations are registered, so there is nothing to run. Call print(), foreachRDD() or another output on a stream.',
      );
    }
    const { plan, problems } = this.check(this.document(), {});
    return { plan: plan!, warnings: problems };
  }

  /** A test may name any stream, also one that leads to no output. */
  testPlan(tests: readonly PipelineTest[]): Plan {
    const probes = this.nodes
      .slice(0, 1)
      .map((node) => ({ id: PROBE, type: 'print', inputs: [{ node, errors: false }], settings: {} }));
    return this.check({ ...this.documentOf([...this.nodes, ...probes]), tests: [...tests] }, { offline: true }).plan!;
  }

  private refuseIfSealed(): void {
    if (this.sealed)
      throw new WeirError(
        'Streams and outputs cannot be added or changed once the context has been started or stopped.',
      );
  }

  private checkWith(node: DraftNode): void {
    const probe = { id: PROBE, type: 'print', inputs: [{ node, errors: false }], settings: {} };
    this.check(this.documentOf([isOutput(node) ? node : probe]), { offline: true });
  }

  private check(document: PipelineDocument, options: Partial<CheckOptions>): ReturnType<typeof checkPipeline> {
    const result = checkPipeline(document, catalog, { baseDir: this.baseDir, ...options });
    const errors = result.problems.filter(({ severity }) => severity === 'error');
    if (errors.length > 0)
      throw new InputError(errors.map((problem) => formatProblem(this.head.name, problem)).join('\n'));
    return result;
  }

  private documentOf(outputs: DraftNode[]): PipelineDocument {
    const used = new Map<DraftNode, NodeDocument>();
    const visit = (node: DraftNode): void => {
      if (used.has(node)) return;
      for (const input of node.inputs) visit(input.node);
      const inputs = node.inputs.map((input) => (input.errors ? errorStreamOf(input.node.id) : input.node.id));
      used.set(node, { id: node.id, type: node.type, ...(inputs.length > 0 && { inputs }), ...node.settings });
    };
    outputs.forEach(visit);
    const { setup } = this.shipper;
    return { format: PIPELINE_FORMAT, ...this.head, ...(setup && { setup }), nodes: [...used.values()] };
  }
}
