import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec } from '../../contracts/plan.ts';
import type { OnCore, Sink } from '../../contracts/sink.ts';
import type { Source } from '../../contracts/source.ts';
import type { Checkpoint, NodeCheckpoint } from '../../contracts/store.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { blaming } from '../failure.ts';
import type { Topology } from '../plan/topology.ts';
import type { EngineHost } from '../tasks/task.ts';
import type { UserCode } from '../user-code.ts';
import type { BatchPlan, Outputs } from './parts.ts';

/** A pipeline's open sources, side inputs and outputs on the driver's thread. An error from one names its node. */
export class Connectors implements Outputs {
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

  /** Whether sources are being told to stop taking in records. Each source limits how long that may take. */
  get draining(): boolean {
    return this.drains > 0;
  }

  /** Opens those that are not open yet, in the file's order, and gives the starting positions of the sources among them. */
  async open(
    code: UserCode,
    saved: ReadonlyMap<string, NodeCheckpoint>,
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

  /** Asks the sources what to read. A plan that was saved for this batch is used again, and a `limit` of 0 reads nothing. */
  async plan(
    batchId: number,
    { nodes, planned }: Pick<Checkpoint, 'nodes' | 'planned'>,
    limit: number,
  ): Promise<BatchPlan> {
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

  abort(batchId: number, picks: (node: number) => boolean): Promise<void> {
    const sinks = [...this.sinks].filter(([id]) => picks(this.topology.nodes.findIndex((node) => node.id === id)));
    return this.each(sinks, messages.abortFailed, (sink) => sink.abort?.(batchId));
  }

  acknowledge(plan: ReadonlyMap<string, { position?: unknown }>): Promise<void> {
    const sources = [...this.sources].filter(([id]) => plan.has(id));
    return this.each(sources, messages.acknowledgeFailed, (source, id) => source.acknowledge?.(plan.get(id)!.position));
  }

  /** Tells the sources to take in nothing more, and gives the ids of those that may still hold records. */
  async drain(picks: (id: string) => boolean = () => true): Promise<string[]> {
    const holding = [...this.sources].filter(([id, source]) => source.drain && picks(id));
    this.drains++;
    await this.each(holding, messages.drainFailed, (source) => source.drain!());
    this.drains--;
    return holding.map(([id]) => id);
  }

  async close(picks: (id: string) => boolean = () => true): Promise<void> {
    const connectors = [...this.sources, ...this.sinks].filter(([id]) => picks(id));
    for (const [id] of connectors) for (const open of [this.sources, this.sinks]) open.delete(id);
    await this.each<Source | Sink>(connectors, messages.closeFailed, (connector) => connector.close?.());
  }

  /** Runs a step on several connectors at once. A failure of such a step loses nothing, and is only a warning. */
  private async each<Connector>(
    connectors: [string, Connector][],
    describe: (values: { reason: Localizable }) => Localizable,
    action: (connector: Connector, id: string) => unknown,
  ): Promise<void> {
    await Promise.all(
      connectors.map(async ([id, connector]) => {
        try {
          await action(connector, id);
        } catch (error) {
          this.host.notify('warning', describe({ reason: reasonOf(error) }), id);
        }
      }),
    );
  }
}
