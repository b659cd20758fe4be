import { randomUUID } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { NodeCheckpoint } from '../../contracts/store.ts';
import { type BatchPlan, Connectors } from '../../engine/batch/connectors.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { blaming } from '../../engine/failure.ts';
import { Topology } from '../../engine/plan/topology.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { Application } from './application.ts';
import { type About, assertSameGraph, CHECKPOINT_FORMAT, type Recalled, readRecalled } from './checkpoint.ts';
import { headsOf, stagesOf } from './graph.ts';
import { Answers } from './questions.ts';
import { type Given, Sources } from './sources.ts';

/** A source that Weir plans may give each partition this many records, and next to none while batches are waiting. */
const RECORDS_A_CORE = 1_000_000;
const MOST_WAITING = 2;

export interface StreamingSetup {
  plan: Plan;
  catalog: Catalog;
  host: EngineHost;
  home: string;
  /** The folder under which nodes keep files on the driver. */
  dataDir: string;
  /** Spark's folder for this pipeline. */
  checkpoint?: string;
  /** Forget that first. */
  fresh?: boolean;
  /** Batches follow each other without waiting. */
  manual: boolean;
  /** Makes it a test, with outputs muted. */
  given?: Given;
}

/** A batch whose turn has come. Spark waits until it is finished. */
export interface Due {
  batchId: number;
  elapsed: number;
  /** Whether its input was fixed before this run began. */
  old: boolean;
  /** By stage. */
  partitions: number[];
  plan: BatchPlan;
}

/** One pipeline as a StreamingContext in the application. The runner's `Streaming.java` is the other half. */
export class Streaming {
  readonly plan: Plan;
  readonly topology: Topology;
  readonly sources: Sources;
  /** The outputs and side inputs. */
  readonly connectors: Connectors;
  /** High marks after the last batch, by node id. */
  readonly marks: Map<string, number>;
  /** Whether it goes on from a checkpoint. */
  readonly resumed: boolean;
  answers!: Answers;
  /** Where the side inputs start. */
  sideStarts!: Map<string, NodeCheckpoint>;
  private readonly application: Application;
  private readonly setup: StreamingSetup;
  private readonly token: string;
  private readonly heads: string[];
  private readonly ending = new AbortController();
  private readonly turns = new EventEmitter();
  private readonly coming = on(this.turns, 'due', { close: ['stopped'] });
  private readonly waiting = new Set<number>();
  private turn: { resolve(): void; reject(error: Error): void } | undefined;
  private refusing = false;

  /** Goes on from the checkpoint, if there is one. Batches come from now on. */
  static async start(application: Application, setup: StreamingSetup): Promise<Streaming> {
    const where = [setup.checkpoint ?? '', String(setup.manual), String(setup.fresh)].map((text) => Buffer.from(text));
    const recalled = readRecalled(
      await application.call('recall', where).catch((error) => {
        const remedy = 'If another version of Spark wrote it, start over with --fresh.';
        throw new WeirError(
          `Spark's checkpoint in ${setup.checkpoint} cannot be read ${messageOf(error).replace(/\.?$/, '.')} ${remedy}`,
        );
      }),
    );
    const streaming = new Streaming(application, setup, recalled);
    try {
      await streaming.open(recalled);
      return streaming;
    } catch (error) {
      await streaming.close();
      throw error;
    }
  }

  private constructor(application: Application, setup: StreamingSetup, recalled: Recalled | undefined) {
    this.application = application;
    this.setup = setup;
    this.plan = { ...setup.plan, cores: recalled?.about.cores ?? application.parallelism, starved: undefined };
    this.token = recalled?.about.token ?? randomUUID();
    this.resumed = recalled !== undefined;
    this.marks = recalled?.marks ?? new Map();
    this.topology = new Topology(this.plan, setup.catalog);
    this.heads = headsOf(this.topology).map((head) => this.plan.nodes[head]!.id);
    this.sources = new Sources(this.topology, setup.host, setup.given);
    this.connectors = new Connectors(this.topology, setup.host);
  }

  /** Undefined once it has stopped. Throws what Spark's scheduler failed with. */
  async next(): Promise<Due | undefined> {
    if (this.setup.manual && !this.refusing) await this.application.call('tick');
    const { value } = await this.coming.next();
    return this.refusing ? undefined : value?.[0];
  }

  /** Runs the batch's job, and gives the tasks' reports in record order. */
  compute(): Promise<Buffer[]> {
    return new Promise((resolve, reject) => {
      // A scheduler that has failed writes no checkpoint, which the job would wait for.
      this.turns.once('error', reject);
      void this.application
        .call('compute')
        .then(resolve, reject)
        .finally(() => this.turns.off('error', reject));
    });
  }

  /** Has Spark save the batch's state, and go on to the next. */
  async finish({ batchId }: Due): Promise<void> {
    await this.application.call('finish', [encodeValue(this.marks)]);
    this.waiting.delete(batchId);
    this.turn!.resolve();
  }

  /** Stops the receivers, if there are any. Batches keep coming until what they had is done. */
  drain(): void {
    if (![...this.sources.streams.values()].some(({ input }) => input.kind === 'socket')) return void this.halt();
    void this.application
      .call('drain')
      .catch(() => undefined)
      .then(() => this.halt());
  }

  /** No more batches are given. One that is not finished stays in the checkpoint. */
  halt(): void {
    this.refusing = true;
    this.turns.emit('stopped');
  }

  async close(): Promise<void> {
    this.halt();
    this.turn?.reject(new WeirError('the run has stopped.'));
    await this.application.call('stop').catch(() => undefined);
    this.ending.abort();
    await Promise.all([this.sources.close(), this.connectors.close()]);
  }

  private contextOf(node: string): ConnectorContext {
    const { home, dataDir, host } = this.setup;
    return connectorContext(
      { plan: this.plan, home, dataDir, spark: { token: this.token } },
      node,
      host,
      this.ending.signal,
    );
  }

  private async open(recalled: Recalled | undefined): Promise<void> {
    const { plan, topology, sources, token, application } = this;
    const { checkpoint, given, host } = this.setup;
    const contextOf = (id: string): ConnectorContext => this.contextOf(id);
    const code = new UserCode(plan, host.log);
    const stages = stagesOf(topology);
    // A position is of use only to the kind of source that left it.
    const fits = (id: string): boolean =>
      recalled?.about.stages.find((stage) => stage.id === id)?.layout ===
      stages.find((stage) => stage.id === id)?.layout;
    await sources.open(
      code,
      new Map([...(recalled?.positions ?? [])].filter(([id]) => fits(id))),
      contextOf,
      application.survey.ownReaders,
    );
    const read = stages.map((stage) => ({ ...stage, reads: sources.streams.get(stage.id)?.identity }));
    const about: About = { format: CHECKPOINT_FORMAT, token, interval: plan.interval, cores: plan.cores, stages: read };
    if (recalled) assertSameGraph(recalled.about, about, checkpoint!);

    this.sideStarts = await this.connectors.open(
      code,
      new Map(),
      contextOf,
      (_, { kind }) => kind === 'narrow' || (kind === 'sink' && !given),
    );
    const lent = new Map<string, unknown>();
    for (const [node, { id, settings }] of given ? [] : plan.nodes.entries()) {
      const spec = topology.specs[node]!;
      if ('lend' in spec && !sources.streams.has(id))
        lent.set(id, await blaming(id, () => spec.lend!(settings, contextOf(id))));
    }
    this.answers = new Answers(
      { plan, observing: given !== undefined, spark: { token, lent, fed: [...sources.streams.keys()] } },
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
    const described = [graph, about].map((each) => Buffer.from(JSON.stringify(each)));
    await application.call('start', [...described, ...this.heads.map((id) => sources.startOf(id))]);
    application.call('await').catch((error) => this.refusing || this.turns.emit('error', error));
  }

  private async answer(method: string, parts: Buffer[]): Promise<Uint8Array[]> {
    if (method === 'ask') return this.answers.reply(parts);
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
    else await this.takeTurn(parts);
    return [];
  }

  /** Spark numbers input streams in the order they were made, and the sources' stages come first. */
  private showReceiver(fault: string, stream: number): void {
    const id = this.heads[stream]!;
    const text = fault
      ? fault.replace(/^Restarting receiver with delay \d+ms: /, '')
      : `Receiving from ${this.sources.streams.get(id)?.identity}`;
    this.setup.host.setStatus(id, { state: fault ? 'waiting' : 'ok', text });
  }

  private takeTurn([facts, ...notes]: Buffer[]): Promise<void> {
    if (this.refusing) throw new WeirError('the run has stopped.');
    const sources = this.topology.waves[0]!.map((_, stage) => [this.heads[stage]!, notes[stage]!] as const);
    const due: Due = { ...JSON.parse(String(facts)), plan: this.sources.describe(new Map(sources)) };
    return new Promise((resolve, reject) => {
      this.turn = { resolve, reject };
      this.turns.emit('due', due);
    });
  }
}
