import type { ConnectorContext } from '../../contracts/connector.ts';
import type { NarrowSteps, OperatorContext, SideInput } from '../../contracts/operator.ts';
import type { Catalog } from '../../contracts/plan.ts';
import type { PartitionWriter, SinkSpec, SinkWriter } from '../../contracts/sink.ts';
import type { SourceSpec, SplitReader } from '../../contracts/source.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { recordsOf } from '../../formats/values/records.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import { connectorContext } from '../connector-context.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import { lineShortcut } from '../fast-paths/line-shortcut.ts';
import { type Reader, Topology } from '../plan/topology.ts';
import { UserCode } from '../user-code.ts';
import { SourceNode } from './source-node.ts';
import { StageLoop } from './stage-loop.ts';
import type { CoreSetup, EngineHost, Failure, Task, TaskResult } from './task.ts';
import { WideNode } from './wide-node.ts';

/** Where records leave the fused loop during one task: a shuffle, an output, or a node that takes a whole partition. */
interface End {
  node: number;
  finish(result: TaskResult): void | Promise<void>;
  discard?(): void;
}

/** One pipeline on one core. It runs one task at a time. */
export class TaskRunner {
  private readonly setup: CoreSetup;
  private readonly host: EngineHost;
  private readonly topology: Topology;
  private readonly settings: Record<string, unknown>[];
  private readonly steps: (NarrowSteps[keyof NarrowSteps] | undefined)[] = [];
  private readonly sources = new Map<number, SourceNode>();
  private readonly wides = new Map<number, WideNode>();
  private readonly readers = new Map<number, SplitReader>();
  private readonly writers = new Map<number, SinkWriter>();
  private readonly sides = new Map<number, { version: string; data: unknown }>();
  private readonly closing = new AbortController();
  private readonly loop: StageLoop;
  private batchTime = 0;

  /** Runs the pipeline's `setup`, if any operator has code. Throws a `NodeFailure`. */
  constructor(setup: CoreSetup, catalog: Catalog, host: EngineHost) {
    this.setup = setup;
    this.host = host;
    this.topology = new Topology(setup.plan, catalog);
    const code = new UserCode(setup.plan, host.log);
    this.settings = setup.plan.nodes.map((node, index) => code.settingsOf(node, this.topology.specs[index]!.settings));
    try {
      this.topology.specs.forEach((spec, node) => {
        setup.activeNode[0] = node;
        const settings = this.settings[node]!;
        const context = this.operatorContextOf(node);
        this.steps.push(
          spec.kind === 'narrow' ? spec.step(settings, () => this.sides.get(node)!.data, context) : undefined,
        );
        if (spec.kind !== 'wide') return;
        this.wides.set(node, new WideNode(node, spec, settings, setup, context));
      });
    } catch (error) {
      throw new NodeFailure(failureOf(this.currentNode(), error));
    } finally {
      setup.activeNode[0] = -1;
    }
    this.loop = new StageLoop(this.topology, this.steps, setup);
    this.topology.specs.forEach(({ kind }, node) => {
      if (kind !== 'source') return;
      const parts = {
        counts: setup.counts,
        steps: this.steps,
        emit: this.loop.emitter(node),
        collector: (wide: number) => this.wides.get(wide)!.collector!,
      };
      const shortcut = setup.observing ? undefined : lineShortcut(this.topology, node, parts);
      this.sources.set(node, new SourceNode(node, this.loop, () => this.readerOf(node), shortcut));
    });
  }

  restore(state: Map<number, Uint8Array[]>, partition: number): void {
    for (const [node, blocks] of state) this.wides.get(node)!.restore(blocks, partition);
  }

  async run(task: Task): Promise<TaskResult> {
    const { activeNode } = this.setup;
    const result: TaskResult = { tallies: new Map(), shuffled: [], staged: new Map(), maxEventTimes: new Map() };
    const ends: End[] = [];
    this.batchTime = task.batchId;
    try {
      for (const reader of this.fedBy(task)) {
        activeNode[0] = reader.node;
        const end = await this.openEnd(reader, task);
        if (end) ends.push(end);
      }
      activeNode[0] = task.head;
      await this.drive(task, result);
      // In the order of the nodes, since finishing one may send records to a later one.
      for (; ends.length > 0; ends.shift()) {
        activeNode[0] = ends[0]!.node;
        await ends[0]!.finish(result);
      }
    } catch (error) {
      result.failure = failureOf(this.currentNode(), error);
      for (const end of ends) end.discard?.();
    }
    activeNode[0] = -1;
    result.tallies = this.loop.takeTallies();
    return result;
  }

  async serve(node: number, request: unknown): Promise<Failure | undefined> {
    this.setup.activeNode[0] = node;
    try {
      await (await this.writerOf(node)).serve!(request);
      return undefined;
    } catch (error) {
      return failureOf(this.currentNode(), error);
    } finally {
      this.setup.activeNode[0] = -1;
    }
  }

  async close(): Promise<void> {
    for (const [node, half] of [...this.readers, ...this.writers]) {
      this.setup.activeNode[0] = node;
      try {
        await half.close?.();
      } catch (error) {
        const { id } = this.topology.nodes[node]!;
        this.host.notify('warning', messages.closeFailed({ reason: failureOf(id, error).error.message }), id);
      }
    }
    this.setup.activeNode[0] = -1;
    this.closing.abort();
  }

  private currentNode(): string | undefined {
    return this.topology.nodes[this.setup.activeNode[0]!]?.id;
  }

  private contextOf(node: number): ConnectorContext {
    return connectorContext(this.setup, this.topology.nodes[node]!.id, this.host, this.closing.signal);
  }

  private operatorContextOf(node: number): OperatorContext {
    const { id, onError } = this.topology.nodes[node]!;
    return {
      batchTime: () => this.batchTime,
      warn: (message) => this.host.notify('warning', message, id),
      setAside: (record, reason) => this.loop.setAside(node, record, reason, onError === 'route'),
    };
  }

  private fedBy({ head, work, elapsed }: Task): Reader[] {
    return work.kind === 'copy' ? [] : this.topology.stage(head, elapsed);
  }

  private async drive(task: Task, result: TaskResult): Promise<void> {
    const { head, work, elapsed } = task;
    if (work.kind === 'reduce') {
      Object.assign(result, this.wides.get(head)!.reduce(task, work, this.topology.fires(head, elapsed), this.loop));
      return;
    }
    try {
      result.input = await this.sources.get(head)!.read(work, task.recordLimit);
    } finally {
      if ('split' in work) result.split = this.readers.get(head)?.forHistory?.(work.split);
    }
  }

  private async readerOf(node: number): Promise<SplitReader> {
    const spec = this.topology.specs[node] as SourceSpec;
    if (!this.readers.has(node)) this.readers.set(node, await spec.reader(this.settings[node]!, this.contextOf(node)));
    return this.readers.get(node)!;
  }

  private async openEnd({ node, side }: Reader, task: Task): Promise<End | undefined> {
    const spec = this.topology.specs[node]!;
    const ends = this.loop.ends[node]!;
    if (spec.kind === 'wide') {
      const { add, flush } = this.wides.get(node)!.collect(side, task, this.loop);
      ends[side] = add;
      return { node, finish: flush };
    }
    if (spec.kind === 'sink') {
      const writer = await this.openWriter(node, task);
      ends[side] = (record) => writer.write(record);
      const finish = async ({ staged }: TaskResult): Promise<void> => void staged.set(node, await writer.finish());
      return { node, finish, discard: () => writer.discard?.() };
    }
    if (spec.kind === 'narrow' && spec.side) await this.loadSide(node, spec.side, task.sides.get(node));
    if (spec.kind !== 'narrow' || spec.form !== 'partition') return undefined;
    const records: unknown[] = [];
    ends[side] = (record) => void records.push(record);
    return { node, finish: () => this.runPartition(node, records) };
  }

  private async loadSide(node: number, side: SideInput, wanted: unknown): Promise<void> {
    const version = canonicalKey(wanted);
    if (this.sides.get(node)?.version === version) return;
    this.sides.set(node, { version, data: await side.load(this.settings[node]!, this.contextOf(node), wanted) });
  }

  private async writerOf(node: number): Promise<SinkWriter> {
    const spec = this.topology.specs[node] as SinkSpec;
    if (!this.writers.has(node)) this.writers.set(node, await spec.writer(this.settings[node]!, this.contextOf(node)));
    return this.writers.get(node)!;
  }

  private async openWriter(node: number, { batchId, outputs }: Task): Promise<PartitionWriter> {
    if (this.setup.observing) return { write: () => undefined, finish: () => undefined };
    return (await this.writerOf(node)).open({ batchId, ...outputs.get(node)! });
  }

  private runPartition(node: number, records: unknown[]): void {
    let results: unknown[] = [];
    try {
      results = recordsOf(this.steps[node]!(records));
    } catch (error) {
      this.loop.reject(node, records, error);
    }
    const emit = this.loop.emitter(node);
    for (const record of results) emit(record);
  }
}
