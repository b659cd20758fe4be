import type { ConnectorContext } from '../../core/connector.ts';
import type { AnySpec } from '../../core/plan.ts';
import type { Sink } from '../../core/sink.ts';
import type { Source, SourcePlan } from '../../core/source.ts';
import type { Checkpoint, NodeCheckpoint } from '../../core/store.ts';
import { messageOf } from '../../shared/errors.ts';
import { blaming } from '../failure.ts';
import type { EngineHost } from '../task.ts';
import type { Topology } from '../topology.ts';
import type { UserCode } from '../user-code.ts';

export type BatchPlan = Map<string, SourcePlan<unknown, unknown>>;

/** The driver's halves of a pipeline's sources, side inputs and outputs. Whatever one throws is blamed on its node. */
export class Connectors {
  private readonly topology: Topology;
  private readonly host: EngineHost;
  private readonly sources = new Map<number, Source>();
  private readonly sinks = new Map<number, Sink>();

  constructor(topology: Topology, host: EngineHost) {
    this.topology = topology;
    this.host = host;
  }

  /** Opens them in the file's order, and gives each source's starting position. */
  async open(
    code: UserCode,
    saved: Checkpoint['nodes'],
    contextOf: (node: string) => ConnectorContext,
    wanted: (node: string, spec: AnySpec) => boolean = () => true,
  ): Promise<Map<string, NodeCheckpoint>> {
    const starts = new Map<string, NodeCheckpoint>();
    for (const [index, node] of this.topology.nodes.entries()) {
      const spec = this.topology.specs[index]!;
      if (!wanted(node.id, spec)) continue;
      const settings = code.settingsOf(node, spec.settings);
      await blaming(node.id, async () => {
        if (spec.kind === 'sink') this.sinks.set(index, await spec.open(settings, contextOf(node.id)));
        const opener = spec.kind === 'source' ? spec : spec.kind === 'narrow' && spec.side;
        if (!opener) return;
        const source = await opener.open(settings, contextOf(node.id), saved.get(node.id)?.position);
        this.sources.set(index, source);
        starts.set(node.id, { layout: node.layout, position: source.start });
      });
    }
    return starts;
  }

  /** A source that `earlier` already planned for is not asked again. */
  async plan(batchId: number, { nodes, planned: earlier }: Checkpoint, limit: number): Promise<BatchPlan> {
    const plans = [...this.sources].map(async ([node, source]) => {
      const id = this.idOf(node);
      const stored = earlier?.sources.get(id);
      const from = nodes.get(id)!.position;
      const plan = stored
        ? { ...stored, caughtUp: false }
        : await blaming(id, () => source.plan({ batchId, from, limit }));
      return [id, plan] as const;
    });
    // Wait for them all, so that a retry never asks a source that is still answering.
    await Promise.allSettled(plans);
    return new Map(await Promise.all(plans));
  }

  /** Tickets for the outputs that fire. */
  async begin(batchId: number, elapsed: number, plan: BatchPlan): Promise<Map<number, unknown>> {
    const tickets = new Map<number, unknown>();
    for (const [node, sink] of this.sinks) {
      if (!this.topology.fires(node, elapsed)) continue;
      const ranges = this.topology.sourcesOf(node).flatMap((source) => plan.get(this.idOf(source))?.offsetRanges ?? []);
      tickets.set(node, await blaming(this.idOf(node), () => sink.begin?.(batchId, ranges)));
    }
    return tickets;
  }

  commit(node: number, batchId: number, staged: unknown[]): Promise<void> {
    return blaming(this.idOf(node), () => this.sinks.get(node)!.commit(batchId, staged));
  }

  /** Aborts the batch in the outputs that `begun` picks. */
  abort(batchId: number, begun: (node: number) => boolean): Promise<void> {
    const sinks = [...this.sinks].filter(([node]) => begun(node));
    return this.each(sinks, 'discard the batch', (sink) => sink.abort?.(batchId));
  }

  acknowledge(plan: BatchPlan): Promise<void> {
    return this.each([...this.sources], 'acknowledge the batch', (source, id) =>
      source.acknowledge?.(plan.get(id)!.position),
    );
  }

  /** Tells the sources to take in nothing more, and gives the ids of those that may still hold records. */
  async drain(): Promise<string[]> {
    const holding = [...this.sources].filter(([, source]) => source.drain);
    await this.each(holding, 'stop receiving', (source) => source.drain!());
    return holding.map(([node]) => this.idOf(node));
  }

  close(): Promise<void> {
    return this.each<Source | Sink>([...this.sources, ...this.sinks], 'close', (half) => half.close?.());
  }

  private idOf(node: number): string {
    return this.topology.nodes[node]!.id;
  }

  /** For steps whose failure loses nothing, and is only reported. */
  private async each<Half>(
    halves: [number, Half][],
    step: string,
    action: (half: Half, id: string) => unknown,
  ): Promise<void> {
    await Promise.all(
      halves.map(async ([node, half]) => {
        try {
          await action(half, this.idOf(node));
        } catch (error) {
          this.host.notify('warning', `could not ${step}: ${messageOf(error)}`, this.idOf(node));
        }
      }),
    );
  }
}
