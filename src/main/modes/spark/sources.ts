import type { SparkStream } from '../../connectors/support/spark-adapter.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Source, SourcePlan, SourceSpec } from '../../contracts/source.ts';
import type { BatchPlan } from '../../engine/batch/parts.ts';
import { blaming, failureOf, NodeFailure } from '../../engine/failure.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import type { EngineHost, Failure, Work } from '../../engine/tasks/task.ts';
import type { UserCode } from '../../engine/user-code.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { messageOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages as engineMessages } from '../../shared/messages/catalogs/engine.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import { sentence, sentences } from '../../shared/text/sentences.ts';
import { givenPartitions } from '../test/local-tests.ts';
import { type GivenRecords, isOpenedInTest } from '../test/test-runner.ts';
import { streamFor } from './adapters.ts';

const NOTHING = new Uint8Array();

type Note = Pick<SourcePlan<unknown, unknown>, 'caughtUp' | 'read' | 'lag' | 'offsetRanges'> & { position?: unknown };

/** A pipeline's sources on the driver. Each is either read by one of Spark's own streams, or planned by Weir. */
export class Sources {
  /** Why a source could not plan. Its batch stays empty, and the run fails at the next chance. */
  failure: Failure | undefined;
  readonly streams = new Map<string, SparkStream>();
  private readonly planners = new Map<string, { source: Source; position: unknown; lastWarning?: string }>();
  private readonly topology: Topology;
  private readonly host: EngineHost;
  private readonly given: GivenRecords | undefined;

  constructor(topology: Topology, host: EngineHost, given: GivenRecords | undefined) {
    this.topology = topology;
    this.host = host;
    this.given = given;
  }

  async open(
    code: UserCode,
    positions: Map<string, unknown>,
    contextOf: (id: string) => ConnectorContext,
    ownReaders: boolean,
  ): Promise<void> {
    for (const [index, node] of this.topology.nodes.entries()) {
      const { id } = node;
      const spec = this.topology.specs[index] as SourceSpec;
      if (spec.kind !== 'source' || (this.given && !isOpenedInTest(this.given, id, spec))) continue;
      const settings = code.settingsOf(node, spec.settings);
      await blaming(id, async () => {
        const stream = streamFor(spec, ownReaders);
        if (stream) return void this.streams.set(id, await stream.open(settings, contextOf(id)));
        const source = await spec.open(settings, contextOf(id), positions.get(id));
        this.planners.set(id, { source, position: source.start });
      });
    }
  }

  /** Where a new checkpoint starts. */
  startOf(id: string): Uint8Array {
    return this.planners.has(id) ? encodeValue(this.planners.get(id)!.position) : NOTHING;
  }

  /** For the runner's `PlannedDStream.java`: the new position unless it has not moved, a note, and the splits. */
  async plan(id: string, batchId: number, limit: number): Promise<Uint8Array[]> {
    const reply = (position: Uint8Array, note: Note, works: Work[]): Uint8Array[] => [
      position,
      ...[note, ...works].map((each) => encodeValue(each)),
    ];
    const planner = this.planners.get(id);
    if (!planner) return reply(NOTHING, { caughtUp: true }, this.givenIn(id, batchId));
    try {
      const from = planner.position;
      const { splits, position, ...note } = await planner.source.plan({ batchId, from, limit });
      Object.assign(planner, { position, lastWarning: undefined });
      const works = splits.map((split): Work => ({ kind: 'split', split }));
      const toAcknowledge = planner.source.acknowledge && position;
      return reply(position === from ? NOTHING : encodeValue(position), { ...note, position: toAcknowledge }, works);
    } catch (error) {
      const failure = failureOf(id, error);
      const { message, reason } = new NodeFailure(failure);
      if (!failure.transient) this.failure ??= failure;
      else if (planner.lastWarning !== message) this.host.notify('warning', messages.retriesEachBatch({ reason }));
      planner.lastWarning = message;
      return reply(NOTHING, { caughtUp: false }, []);
    }
  }

  /** What a batch reads, from the runner's notes by node id. */
  describe(notes: Map<string, Buffer>): BatchPlan {
    const empty = { splits: [], position: undefined, caughtUp: true };
    return new Map(
      [...notes].map(([id, note]) => {
        const stream = this.streams.get(id);
        return [id, { ...empty, ...(stream ? stream.planOf?.(String(note)) : (decodeValue(note) as Note)) }];
      }),
    );
  }

  async acknowledge(plan: BatchPlan): Promise<void> {
    for (const [id, { position }] of plan) {
      if (position === undefined) continue;
      try {
        await (this.streams.get(id) ?? this.planners.get(id)!.source).acknowledge?.(position);
      } catch (error) {
        this.host.notify('warning', engineMessages.acknowledgeFailed({ reason: reasonOf(error) }), id);
      }
    }
  }

  /** Turns an error of Spark's into a failure. If a source's stream knows the remedy, the failure names that source. */
  blame(error: unknown): Failure {
    const message = messageOf(error);
    for (const [id, stream] of this.streams) {
      const remedy = stream.remedyFor?.(message);
      if (remedy) return failureOf(id, new WeirError(sentences(sentence(reasonOf(error)), remedy)));
    }
    return failureOf(undefined, error);
  }

  async close(): Promise<void> {
    const halves = [...this.streams.values(), ...[...this.planners.values()].map(({ source }) => source)];
    await Promise.allSettled(halves.map(async (half) => half.close?.()));
  }

  /** A test's clock starts at 0. */
  private givenIn(id: string, batchId: number): Work[] {
    if (!this.given || !Object.hasOwn(this.given, id)) return [];
    const { nodes, cores, specs } = this.topology;
    const index = nodes.findIndex((node) => node.id === id);
    return givenPartitions(this.given[id]![batchId / nodes[index]!.slide - 1], cores, specs[index]);
  }
}
