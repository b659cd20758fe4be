import { randomInt } from 'node:crypto';
import type { Catalog } from '../../../contracts/plan.ts';
import { failureOf } from '../../../engine/failure.ts';
import { addToLog, emptyLog, isSnapshotDue } from '../../../engine/state/snapshot-schedule.ts';
import type { Task, Work } from '../../../engine/tasks/task.ts';
import { decodeValue } from '../../../formats/values/reader.ts';
import { encodeValue } from '../../../formats/values/writer.ts';
import { headsOf } from '../graph.ts';
import {
  type BatchDescription,
  type CallDriver,
  Destination,
  type OutputRecords,
  type ShuffleMessage,
  type StateMetadata,
  type TaskOutcome,
} from '../protocol.ts';
import { type AddressedBlock, packBlocks, shuffleBlocksOf } from './addressed-blocks.ts';
import { PipelineCopy } from './pipeline-copy.ts';
import type { TimedResult } from './slot.ts';
import { failed, type Slot } from './slot.ts';
import { TaskChannel } from './task-channel.ts';
import { Threads } from './threads.ts';

interface ExecutorSetup {
  /** Spark's id for the executor. */
  id: string;
  /** A folder of its own. */
  folder: string;
  catalog: Catalog;
  callDriver: CallDriver;
  hadoop(parts: Uint8Array[]): Promise<Uint8Array[]>;
}

/** One of Spark's tasks, once the driver has said what it is part of. */
interface Job {
  channel: TaskChannel;
  batch: BatchDescription;
  copy: PipelineCopy;
}

type TaskPlace = Pick<Task, 'head' | 'partition' | 'batchId' | 'elapsed'>;

/** Runs the tasks that Spark gives one executor. The runner's `ExecutorSide.java` makes the calls. */
export class Executor {
  private readonly setup: ExecutorSetup;
  private readonly threads: Threads;
  private readonly channels = new Map<string, TaskChannel>();
  private deployed: { number: number; copy: Promise<PipelineCopy> } | undefined;

  constructor(setup: ExecutorSetup) {
    this.setup = setup;
    this.threads = new Threads(setup.callDriver, setup.hadoop);
  }

  async answer(method: string, [task, ...parts]: Buffer[]): Promise<Uint8Array[]> {
    const key = String(task);
    if (method === 'feed') return this.channels.get(key)!.feed(parts[0]);
    if (method === 'drop') {
      this.channels.get(key)?.drop();
      return [];
    }
    const channel = new TaskChannel();
    this.channels.set(key, channel);
    return channel.start(() => this.perform(method, channel, parts).finally(() => this.channels.delete(key)));
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async perform(method: string, channel: TaskChannel, [head, ...parts]: Buffer[]): Promise<Uint8Array[]> {
    const batch = await this.setup.callDriver('currentBatch');
    const job = { channel, batch, copy: await this.copyOf(batch.deployment) };
    if (method === 'write') return [encodeValue(await this.write(job, decodeValue(head!) as OutputRecords))];
    const [stage, partition, batchId, elapsed] = JSON.parse(String(head));
    const { topology } = job.copy;
    const place = { head: headsOf(topology)[stage]!, partition, batchId, elapsed };
    const [outcome, state] =
      method === 'source' ? [await this.read(job, place), []] : await this.reduce(job, place, parts);
    const { result } = outcome;
    const kept = {
      ...result,
      shuffled: [],
      staged: new Map(),
      state: result.state && { ...result.state, changes: undefined },
    };
    const addressed: AddressedBlock[] = [
      ...shuffleBlocksOf(topology, result),
      ...state,
      [Destination.Driver, 0, encodeValue({ ...outcome, result: kept })],
    ];
    if (result.staged.size > 0 && !job.copy.setup.observing) {
      addressed.push([Destination.Outputs, 0, encodeValue({ stage, partition, records: result.staged })]);
    }
    return packBlocks(addressed);
  }

  private async read(job: Job, place: TaskPlace): Promise<TaskOutcome> {
    const { topology, streams } = job.copy;
    const isSparks = streams.includes(topology.nodes[place.head]!.id);
    const work = (isSparks ? { kind: 'split', split: null } : decodeValue((await job.channel.nextBlock())!)) as Work;
    return this.threads.use(undefined, (slot) =>
      this.runOn(slot, job, place.head, () => slot.run({ ...taskOf(job, place), work }, job.channel)),
    );
  }

  private reduce(job: Job, place: TaskPlace, [saved, ...sent]: Buffer[]): Promise<[TaskOutcome, AddressedBlock[]]> {
    const { head, partition, batchId } = place;
    const stateful = job.copy.topology.nodes[head]!.saves === 'state';
    const metadata = saved!.length > 0 ? (decodeValue(saved!) as StateMetadata) : undefined;
    const incoming = sent.map((block) => decodeValue(block) as ShuffleMessage);
    const times = [job.batch.maxEventTimes.get(head), ...incoming.map(({ maxEventTime }) => maxEventTime)].filter(
      (time) => time !== undefined,
    );
    const snapshot = metadata !== undefined && isSnapshotDue(metadata);
    const work: Work = {
      kind: 'reduce',
      blocks: incoming.flatMap(({ blocks }) => blocks),
      first: !metadata,
      snapshot,
      maxEventTime: times.length > 0 ? Math.max(...times) : undefined,
    };

    return this.threads.use(stateful ? { ...place, metadata } : undefined, async (slot) => {
      const outcome = await this.runOn(slot, job, head, async () => {
        const isHeld = metadata !== undefined && slot.held.get(head)?.stamp === metadata.stamp;
        slot.held.delete(head);
        if (stateful && !isHeld) await slot.restore(head, partition, await allBlocks(job.channel));
        return slot.run({ ...taskOf(job, place), work }, job.channel);
      });
      if (!stateful) return [outcome, []];
      const log = metadata && !snapshot ? metadata : emptyLog();
      const next: StateMetadata = { ...log, stamp: randomInt(2 ** 48 - 1), batchId };
      const data = outcome.result.state?.changes;
      if (data) addToLog(next, { snapshot, data });
      slot.held.set(head, { stamp: next.stamp, partition, batchId });
      const destination = snapshot ? Destination.StateSnapshot : Destination.StateChanges;
      const changes: AddressedBlock[] = data ? [[destination, 0, data]] : [];
      return [outcome, [...changes, [Destination.StateMetadata, 0, encodeValue(next)]]];
    });
  }

  private async write(job: Job, { stage, partition, records }: OutputRecords): Promise<TaskOutcome[]> {
    const { batchId, elapsed, outputs } = job.batch;
    const outcomes: TaskOutcome[] = [];
    for (const [head, split] of records) {
      if (!outputs.has(head)) continue;
      const { ticket, firstIndexes } = outputs.get(head)!;
      const task: Task = { ...taskOf(job, { head, partition, batchId, elapsed }), work: { kind: 'split', split } };
      const staging = { ticket, index: firstIndexes.get(stage)! + partition };
      outcomes.push(
        await this.threads.use(undefined, (slot) => this.runOn(slot, job, head, () => slot.write(head, task, staging))),
      );
    }
    return outcomes;
  }

  /** Throws when the task fails, so that Spark keeps nothing of it. */
  private async runOn(slot: Slot, job: Job, head: number, run: () => Promise<TimedResult>): Promise<TaskOutcome> {
    const { channel, batch, copy } = job;
    const startedAt = Date.now();
    let timed: TimedResult;
    try {
      await Promise.all([slot.load(copy), copy.fetchSides(batch.sides)]);
      timed = await run();
    } catch (error) {
      timed = { result: failed(failureOf(undefined, error)), duration: 0, nodeTimes: new Map() };
    }
    const where = { executor: this.setup.id, thread: this.threads.slots.indexOf(slot) };
    const outcome = { ...timed, ...where, head, startedAt, hostCalls: slot.takeHostCalls() };
    const { failure, tallies } = timed.result;
    if (!failure) return outcome;
    if (!channel.isDropped)
      await this.setup.callDriver('failed', { ...outcome, result: { ...failed(failure), tallies } });
    // Not a message: this is for Spark's own pages, and must not quote a setting or a record.
    throw new Error(
      `${failure.error.node === undefined ? 'the task' : `node "${failure.error.node}"`} failed. Weir says why.`,
    );
  }

  private copyOf(number: number): Promise<PipelineCopy> {
    if (this.deployed?.number === number) return this.deployed.copy;
    const { callDriver, folder, catalog } = this.setup;
    const copy = callDriver('deployment', number).then(
      (deployed) => new PipelineCopy(deployed, catalog, folder, callDriver),
    );
    this.threads.forgetState();
    this.deployed = { number, copy };
    copy.catch(() => {
      if (this.deployed?.copy === copy) this.deployed = undefined;
    });
    return copy;
  }
}

function taskOf({ batch }: Job, place: TaskPlace): Omit<Task, 'work'> {
  return { ...place, outputs: new Map(), sides: batch.sides, maxEventTimes: batch.maxEventTimes };
}

async function allBlocks(channel: TaskChannel): Promise<Uint8Array[]> {
  const blocks: Uint8Array[] = [];
  for (let block = await channel.nextBlock(); block; block = await channel.nextBlock()) blocks.push(block);
  return blocks;
}
