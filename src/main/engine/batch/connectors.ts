import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec } from '../../contracts/plan.ts';
import type { OnCore, Sink } from '../../contracts/sink.ts';
import type { Source, SourcePlan } from '../../contracts/source.ts';
import type { Checkpoint, NodeCheckpoint } from '../../contracts/store.ts';
import { messageOf } from '../../shared/errors.ts';
import { blaming } from '../failure.ts';
import type { Topology } from '../plan/topology.ts';
import type { EngineHost } from '../tasks/task.ts';
import type { UserCode } from '../user-code.ts';

export type BatchPlan = Map<string, SourcePlan<unknown, unknown>>;

/** The driver's halves of a pipeline's sources, side inputs and outputs. Whatever one throws is blamed on its node. */
export class Connectors {
  /** The id of the output that is committing. */
  committing: string | undefined;
  private drains = 0;
  private topology: Topology;
  private readonly host: EngineHost;
  /** By node id. */
  private readonly sources = new Map<string, Source>();
  private readonly sinks = new Map<string, Sink>();

  constructor(topology: Topology, host: EngineHost) {
    this.topology = topology;
    this.host = host;
  }

  /** Whether sources are being told to take in nothing more. They set their own limits to that. */
  get draining(): boolean {
    return this.drains > 0;
  }

  /** Opens those that are not open yet, in the file's order, and gives the starting positions of the sources among them. */
  async open(
    code: UserCode,
    saved: Checkpoint['nodes'],
    contextOf: (node: string) => ConnectorContext,
    wanted: (node: string, spec: AnySpec) => boolean = () => true,
  ): Promise<Map<string, NodeCheckpoint>> {
    const starts = new Map<string, NodeCheckpoint>();
    for (const [index, node] of this.topology.nodes.entries()) {
      const { id, layout } = node;
      const spec = this.topology.specs[index]!;
      if (!wanted(id, spec) || this.sources.has(id) || this.sinks.has(id)) continue;
      const settings = code.settingsOf(node, spec.settings);
      await blaming(id, async () => {
        if (spec.kind === 'sink') this.sinks.set(id, await spec.open(settings, contextOf(id)));
        const opener = spec.kind === 'source' ? spec : spec.kind === 'narrow' && spec.side;
        if (!opener) return;
        const source = await opener.open(settings, contextOf(id), saved.get(id)?.position);
        this.sources.set(id, source);
        starts.set(id, { layout, position: source.start });
      });
    }
    return starts;
  }

  /** For an edit: closes those that have `changed`. A receiver first puts what it holds into its log. */
  async retarget(topology: Topology, changed: (id: string) => boolean): Promise<void> {
    await this.drain(changed);
    await this.close(changed);
    this.topology = topology;
  }

  /** A source that the pending batch already has a plan for is not asked again, nor is any when `limit` is 0. */
  async plan(batchId: number, { nodes, planned }: Checkpoint, limit: number): Promise<BatchPlan> {
    const plans = this.topology.nodes.flatMap(({ id }, node) => {
      const source = this.sources.get(id);
      if (!source) return [];
      const from = nodes.get(id)!.position;
      const isIdle = limit === 0 && this.topology.specs[node]!.kind === 'source';
      const fixed = planned?.sources.get(id) ?? (isIdle ? { splits: [], position: undefined } : undefined);
      const plan = blaming(id, () =>
        fixed ? { ...fixed, position: fixed.position ?? from, caughtUp: false } : source.plan({ batchId, from, limit }),
      );
      return plan.then((each) => [id, each] as const);
    });
    // Wait for them all, so that a retry never asks a source that is still answering.
    await Promise.allSettled(plans);
    return new Map(await Promise.all(plans));
  }

  /** Tickets for the outputs that fire, in the file's order. */
  async begin(batchId: number, elapsed: number, plan: BatchPlan): Promise<Map<number, unknown>> {
    const { topology } = this;
    const tickets = new Map<number, unknown>();
    for (const [node, { id }] of topology.nodes.entries()) {
      const sink = this.sinks.get(id);
      if (!sink || !topology.fires(node, elapsed)) continue;
      const ranges = topology
        .sourcesOf(node)
        .flatMap((source) => plan.get(topology.nodes[source]!.id)?.offsetRanges ?? []);
      tickets.set(node, await blaming(id, () => sink.begin?.(batchId, ranges)));
    }
    return tickets;
  }

  commit(node: number, batchId: number, staged: unknown[], onCore: OnCore): Promise<void> {
    const { id } = this.topology.nodes[node]!;
    this.committing = id;
    return blaming(id, () => this.sinks.get(id)!.commit(batchId, staged, onCore)).finally(() => {
      this.committing = undefined;
    });
  }

  /** Aborts the batch in the outputs that `begun` picks. */
  abort(batchId: number, begun: (node: number) => boolean): Promise<void> {
    const sinks = [...this.sinks].filter(([id]) => begun(this.topology.nodes.findIndex((node) => node.id === id)));
    return this.each(sinks, 'discard the batch', (sink) => sink.abort?.(batchId));
  }

  acknowledge(plan: ReadonlyMap<string, { position: unknown }>): Promise<void> {
    const sources = [...this.sources].filter(([id]) => plan.has(id));
    return this.each(sources, 'acknowledge the batch', (source, id) => source.acknowledge?.(plan.get(id)!.position));
  }

  /** Tells the sources to take in nothing more, and gives the ids of those that may still hold records. */
  async drain(picks: (id: string) => boolean = () => true): Promise<string[]> {
    const holding = [...this.sources].filter(([id, source]) => source.drain && picks(id));
    this.drains++;
    await this.each(holding, 'stop receiving', (source) => source.drain!());
    this.drains--;
    return holding.map(([id]) => id);
  }

  async close(picks: (id: string) => boolean = () => true): Promise<void> {
    const halves = [...this.sources, ...this.sinks].filter(([id]) => picks(id));
    for (const [id] of halves) for (const open of [this.sources, this.sinks]) open.delete(id);
    await this.each<Source | Sink>(halves, 'close', (half) => half.close?.());
  }

  /** For steps whose failure loses nothing, and is only reported. */
  private async each<Half>(
    halves: [string, Half][],
    step: string,
    action: (half: Half, id: string) => unknown,
  ): Promise<void> {
    await Promise.all(
      halves.map(async ([id, half]) => {
        try {
          await action(half, id);
        } catch (error) {
          this.host.notify('warning', `could not ${step}: ${messageOf(error)}`, id);
        }
      }),
    );
  }
}
