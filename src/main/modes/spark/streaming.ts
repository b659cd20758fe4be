import { randomUUID } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { NodeCheckpoint } from '../../contracts/store.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import type { BatchPlan, BatchRequest } from '../../engine/batch/parts.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { blaming } from '../../engine/failure.ts';
import { Topology } from '../../engine/plan/topology.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import { sentence } from '../../shared/text/sentences.ts';
import type { GivenRecords } from '../test/test-runner.ts';
import { adapterOf, streamFor } from './adapters.ts';
import type { Application } from './application.ts';
import {
  assertSameGraph,
  CHECKPOINT_FORMAT,
  type CheckpointMetadata,
  readCheckpoint,
  type SavedCheckpoint,
} from './checkpoint.ts';
import { DriverEndpoint } from './driver-endpoint.ts';
import { headsOf, stagesOf } from './graph.ts';
import { Sources } from './sources.ts';

/** A source that Weir plans may give each core this many records, and only one while earlier batches are waiting. */
const RECORDS_A_CORE = 1_000_000;
const MOST_WAITING = 2;

export interface StreamingSetup {
  plan: Plan;
  catalog: Catalog;
  home: string;
  /** The folder under which nodes keep files on the driver. */
  dataDir: string;
  /** Spark's folder for this pipeline. */
  checkpoint?: string;
  /** Whether to forget the checkpoint first. */
  fresh?: boolean;
  /** Batches follow each other without waiting. */
  manual: boolean;
  /** Present for a test, whose outputs are not opened. */
  given?: GivenRecords;
}

/** The batch that Spark wants run next. Spark's scheduler waits until `finish` is called for it. */
export interface ScheduledBatch extends BatchRequest {
  /** Whether its input was fixed by an earlier run, and comes from the checkpoint. */
  isRecovered: boolean;
  /** How many partitions each stage has. */
  partitions: number[];
  /** What each source reads. */
  sources: BatchPlan;
}

/** One pipeline as a StreamingContext in the application. The Java runner's `Streaming.java` is the other half. */
export class Streaming {
  readonly plan: Plan;
  readonly host: EngineHost;
  readonly topology: Topology;
  readonly sources: Sources;
  /** The outputs and side inputs. */
  readonly connectors: Connectors;
  /** The greatest event times after the last batch, by node id. */
  readonly maxEventTimes: Map<string, number>;
  /** Whether it goes on from a checkpoint. */
  readonly resumed: boolean;
  endpoint!: DriverEndpoint;
  /** Where the side inputs start. */
  sideStarts!: Map<string, NodeCheckpoint>;
  private readonly application: Application;
  private readonly setup: StreamingSetup;
  private readonly token: string;
  private readonly heads: string[];
  private readonly ending = new AbortController();
  private readonly scheduler = new EventEmitter();
  private readonly scheduled = on(this.scheduler, 'scheduled', { close: ['stopped'] });
  private readonly waiting = new Set<number>();
  private unfinished: { resolve(): void; reject(error: Error): void } | undefined;
  private halted = false;

  /** Goes on from the checkpoint, if there is one. Batches come from now on. */
  static async start(application: Application, setup: StreamingSetup): Promise<Streaming> {
    const where = [setup.checkpoint ?? '', String(setup.manual), String(setup.fresh)].map((text) => Buffer.from(text));
    const saved = readCheckpoint(
      await application.call('recall', where).catch((error) => {
        throw new WeirError(
          messages.unreadableCheckpoint({ folder: setup.checkpoint!, reason: sentence(reasonOf(error)) }),
        );
      }),
    );
    const streaming = new Streaming(application, setup, saved);
    try {
      await streaming.open(saved);
      return streaming;
    } catch (error) {
      await streaming.close();
      throw error;
    }
  }

  private constructor(application: Application, setup: StreamingSetup, saved: SavedCheckpoint | undefined) {
    this.application = application;
    this.host = application.host;
    this.setup = setup;
    this.plan = {
      ...setup.plan,
      nodes: [...setup.plan.nodes],
      cores: saved?.metadata.cores ?? application.parallelism,
      starved: undefined,
    };
    this.token = saved?.metadata.token ?? randomUUID();
    this.resumed = saved !== undefined;
    this.maxEventTimes = saved?.maxEventTimes ?? new Map();
    this.topology = new Topology(this.plan, setup.catalog);
    this.heads = headsOf(this.topology).map((head) => this.plan.nodes[head]!.id);
    this.sources = new Sources(this.topology, this.host, setup.given);
    this.connectors = new Connectors(this.topology, this.host);
  }

  /** Undefined once it has stopped. Throws what Spark's scheduler failed with. */
  async next(): Promise<ScheduledBatch | undefined> {
    if (this.setup.manual && !this.halted) await this.application.call('tick');
    const { value } = await this.scheduled.next();
    return this.halted ? undefined : value?.[0];
  }

  /** Runs the batch's job, and gives the tasks' outcomes in record order. */
  compute(): Promise<Buffer[]> {
    return new Promise((resolve, reject) => {
      // A scheduler that has failed writes no checkpoint, which the job would wait for.
      this.scheduler.once('error', reject);
      void this.application
        .call('compute')
        .then(resolve, reject)
        .finally(() => this.scheduler.off('error', reject));
    });
  }

  /** Has Spark save the batch's state, and go on to the next. */
  async finish(batchId: number): Promise<void> {
    await this.application.call('finish', [encodeValue(this.maxEventTimes)]);
    this.waiting.delete(batchId);
    this.unfinished!.resolve();
  }

  /** Stops the receivers, if there are any. Batches keep coming until their records are processed. */
  drain(): void {
    if (![...this.sources.streams.values()].some(({ input }) => input.kind === 'socket')) return void this.halt();
    void this.application
      .call('drain')
      .catch(() => undefined)
      .then(() => this.halt());
  }

  /** No more batches are given. One that is not finished stays in the checkpoint. */
  halt(): void {
    this.halted = true;
    this.scheduler.emit('stopped');
  }

  async close(): Promise<void> {
    this.halt();
    this.unfinished?.reject(new WeirError(messages.runHasStopped));
    await this.application.call('stop').catch(() => undefined);
    this.ending.abort();
    await Promise.all([this.sources.close(), this.connectors.close()]);
  }

  private contextOf(node: string): ConnectorContext {
    const { home, dataDir } = this.setup;
    const context = connectorContext({ plan: this.plan, home, dataDir }, node, this.host, this.ending.signal);
    return { ...context, checkpointId: this.token };
  }

  private async open(saved: SavedCheckpoint | undefined): Promise<void> {
    const { plan, topology, sources, token, application, host } = this;
    const { checkpoint, given } = this.setup;
    const contextOf = (id: string): ConnectorContext => this.contextOf(id);
    await this.adaptSettings();
    const code = new UserCode(plan, host.log);
    const stages = stagesOf(topology);
    // A position is of use only to the kind of source that left it.
    const fits = (id: string): boolean =>
      saved?.metadata.stages.find((stage) => stage.id === id)?.layout ===
      stages.find((stage) => stage.id === id)?.layout;
    await sources.open(
      code,
      new Map([...(saved?.positions ?? [])].filter(([id]) => fits(id))),
      contextOf,
      application.info.ownReaders,
    );
    const read = stages.map((stage) => ({ ...stage, reads: sources.streams.get(stage.id)?.identity }));
    const metadata: CheckpointMetadata = {
      format: CHECKPOINT_FORMAT,
      token,
      interval: plan.interval,
      cores: plan.cores,
      stages: read,
    };
    if (saved) assertSameGraph(saved.metadata, metadata, checkpoint!);

    this.sideStarts = await this.connectors.open(
      code,
      new Map(),
      contextOf,
      (_, { kind }) => kind === 'narrow' || (kind === 'sink' && !given),
    );
    this.endpoint = new DriverEndpoint(
      { plan, observing: given !== undefined, streams: [...sources.streams.keys()] },
      topology,
      contextOf,
    );
    application.answer = (method, parts) => this.answer(method, parts);

    const inputOf = (id: string): unknown => sources.streams.get(id)?.input ?? { kind: 'planned' };
    const graph = {
      interval: plan.interval,
      checkpoint,
      stages: stages.map((stage) => ({ ...stage, input: stage.partitions === 0 ? inputOf(stage.id) : undefined })),
    };
    const described = [graph, metadata].map((each) => Buffer.from(JSON.stringify(each)));
    await application.call('start', [...described, ...this.heads.map((id) => sources.startOf(id))]);
    application.call('await').catch((error) => this.halted || this.scheduler.emit('error', error));
  }

  /** Lets each adapter change its node's settings. Spark's own streams, and the connectors of a test, need none of that. */
  private async adaptSettings(): Promise<void> {
    const { nodes } = this.plan;
    for (const [index, node] of this.setup.given ? [] : [...nodes.entries()]) {
      if (streamFor(this.topology.specs[index]!, this.application.info.ownReaders)) continue;
      const added = await blaming(node.id, () => adapterOf(node).settings?.(node.settings, this.contextOf(node.id)));
      nodes[index] = { ...node, settings: { ...node.settings, ...added } };
    }
  }

  private async answer(method: string, parts: Buffer[]): Promise<Uint8Array[]> {
    if (method === 'ask') return this.endpoint.reply(parts);
    if (method === 'plan') {
      const [stage, batchId] = JSON.parse(String(parts[0]));
      const earlier = this.waiting.add(batchId).size - 1;
      return this.sources.plan(
        this.heads[stage]!,
        batchId,
        earlier < MOST_WAITING ? RECORDS_A_CORE * this.plan.cores : 1,
      );
    }
    if (method === 'receiver') this.showReceiver(String(parts[0]), Number(parts[1]));
    else await this.schedule(parts);
    return [];
  }

  /** Spark numbers input streams in the order they were made, and the sources' stages come first. */
  private showReceiver(fault: string, stream: number): void {
    const id = this.heads[stream]!;
    const text = fault
      ? fault.replace(/^Restarting receiver with delay \d+ms: /, '')
      : messages.receivingFrom({ address: String(this.sources.streams.get(id)?.identity) });
    this.host.setStatus(id, { state: fault ? 'waiting' : 'ok', text });
  }

  /** Hands a batch that Spark has scheduled to `next`, and keeps Spark waiting until it is finished. */
  private schedule([facts, ...notes]: Buffer[]): Promise<void> {
    if (this.halted) throw new WeirError(messages.runHasStopped);
    const sources = this.topology.waves[0]!.map((_, stage) => [this.heads[stage]!, notes[stage]!] as const);
    const { batchId, elapsed, old, partitions } = JSON.parse(String(facts));
    const planned = this.sources.describe(new Map(sources));
    const batch: ScheduledBatch = {
      batchId,
      origin: batchId - elapsed,
      isRecovered: old,
      partitions,
      sources: planned,
    };
    return new Promise((resolve, reject) => {
      this.unfinished = { resolve, reject };
      this.scheduler.emit('scheduled', batch);
    });
  }
}
