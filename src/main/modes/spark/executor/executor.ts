import { randomInt } from 'node:crypto';
import type { Catalog } from '../../../contracts/plan.ts';
import { failureOf } from '../../../engine/failure.ts';
import { addToLog, emptyLog, isSnapshotDue } from '../../../engine/state/snapshot-schedule.ts';
import type { Task, Work } from '../../../engine/tasks/task.ts';
import { decodeValue } from '../../../formats/values/reader.ts';
import { encodeValue } from '../../../formats/values/writer.ts';
import { headsOf } from '../graph.ts';
import { type Ask, type Briefing, type Label, type Mail, type Parcel, type Report, To } from '../protocol.ts';
import { Exchange } from './exchange.ts';
import { type Letter, mailOf, sealLetters } from './letters.ts';
import { PipelineCopy } from './pipeline-copy.ts';
import { failed, type Slot } from './slot.ts';
import { Threads } from './threads.ts';

interface Surroundings {
  /** Spark's id for the executor. */
  id: string;
  /** A folder of its own. */
  folder: string;
  catalog: Catalog;
  ask: Ask;
  hadoop(parts: Uint8Array[]): Promise<Uint8Array[]>;
}

/** One of Spark's tasks, once the driver has said what it is part of. */
interface Job {
  exchange: Exchange;
  briefing: Briefing;
  copy: PipelineCopy;
}

type Place = Pick<Task, 'head' | 'partition' | 'batchId' | 'elapsed'>;

/** Runs the tasks that Spark gives one executor. The runner's `ExecutorSide.java` makes the calls. */
export class Executor {
  private readonly around: Surroundings;
  private readonly threads: Threads;
  private readonly exchanges = new Map<string, Exchange>();
  private deployed: { number: number; copy: Promise<PipelineCopy> } | undefined;

  constructor(surroundings: Surroundings) {
    this.around = surroundings;
    this.threads = new Threads(surroundings.catalog, surroundings.ask, surroundings.hadoop);
  }

  async answer(method: string, [task, ...parts]: Buffer[]): Promise<Uint8Array[]> {
    const key = String(task);
    if (method === 'feed') return this.exchanges.get(key)!.feed(parts[0]);
    if (method === 'drop') {
      this.exchanges.get(key)?.drop();
      return [];
    }
    const exchange = new Exchange();
    this.exchanges.set(key, exchange);
    return exchange.start(() => this.perform(method, exchange, parts).finally(() => this.exchanges.delete(key)));
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async perform(method: string, exchange: Exchange, [head, ...parts]: Buffer[]): Promise<Uint8Array[]> {
    const briefing = await this.around.ask('briefing');
    const job = { exchange, briefing, copy: await this.copyOf(briefing.deployment) };
    if (method === 'write') return [encodeValue(await this.write(job, decodeValue(head!) as Parcel))];
    const [stage, partition, batchId, elapsed] = JSON.parse(String(head));
    const { topology } = job.copy;
    const place = { head: headsOf(topology)[stage]!, partition, batchId, elapsed };
    const [report, state] =
      method === 'source' ? [await this.read(job, place), []] : await this.reduce(job, place, parts);
    const { result } = report;
    const kept = {
      ...result,
      shuffled: [],
      staged: new Map(),
      state: result.state && { ...result.state, changes: undefined },
    };
    const letters: Letter[] = [
      ...mailOf(topology, result),
      ...state,
      [To.Report, 0, encodeValue({ ...report, result: kept })],
    ];
    if (result.staged.size > 0 && !job.copy.setup.observing) {
      letters.push([To.Outputs, 0, encodeValue({ stage, partition, records: result.staged })]);
    }
    return sealLetters(letters);
  }

  private async read(job: Job, place: Place): Promise<Report> {
    const { topology, setup } = job.copy;
    const isFed = setup.spark!.fed!.includes(topology.nodes[place.head]!.id);
    const work = isFed ? { kind: 'split', split: null } : decodeValue((await job.exchange.nextBlock())!);
    return this.threads.use(undefined, (slot) => this.runOn(slot, job, place, () => work as Work));
  }

  private reduce(job: Job, place: Place, [sealed, ...letters]: Buffer[]): Promise<[Report, Letter[]]> {
    const { head, partition, batchId } = place;
    const stateful = job.copy.topology.nodes[head]!.saves === 'state';
    const label = sealed!.length > 0 ? (decodeValue(sealed!) as Label) : undefined;
    const mail = letters.map((letter) => decodeValue(letter) as Mail);
    const marks = [job.briefing.marks.get(head), ...mail.map(({ mark }) => mark)].filter((mark) => mark !== undefined);
    const snapshot = label !== undefined && isSnapshotDue(label);
    const blocks = mail.flatMap((each) => each.blocks);
    const work: Work = {
      kind: 'reduce',
      blocks,
      first: !label,
      snapshot,
      mark: marks.length > 0 ? Math.max(...marks) : undefined,
    };

    return this.threads.use(stateful ? { ...place, label } : undefined, async (slot) => {
      const report = await this.runOn(slot, job, place, async () => {
        const isHeld = label !== undefined && slot.held.get(head)?.stamp === label.stamp;
        slot.held.delete(head);
        return !stateful || isHeld ? work : { ...work, state: await allBlocks(job.exchange) };
      });
      if (!stateful) return [report, []];
      const next: Label = { ...(label && !snapshot ? label : emptyLog()), stamp: randomInt(2 ** 48 - 1), batchId };
      const data = report.result.state?.changes;
      if (data) addToLog(next, { snapshot, data });
      slot.held.set(head, { stamp: next.stamp, partition, batchId });
      const changes: Letter[] = data ? [[snapshot ? To.Snapshot : To.Changes, 0, data]] : [];
      return [report, [...changes, [To.Label, 0, encodeValue(next)]]];
    });
  }

  private async write(job: Job, { stage, partition, records }: Parcel): Promise<Report[]> {
    const { batchId, elapsed, outputs } = job.briefing;
    const reports: Report[] = [];
    for (const [head, part] of records) {
      if (!outputs.has(head)) continue;
      const { ticket, firsts } = outputs.get(head)!;
      const place = {
        head,
        partition,
        batchId,
        elapsed,
        outputs: new Map([[head, { ticket, index: firsts.get(stage)! + partition }]]),
      };
      const report = await this.threads.use(undefined, (slot) =>
        this.runOn(slot, job, place, () => ({ kind: 'output', records: part })),
      );
      // The stage has counted them.
      for (const tally of report.result.tallies.values()) tally.output = 0;
      reports.push(report);
    }
    return reports;
  }

  /** Throws when the task fails, so that Spark keeps nothing of it. */
  private async runOn(slot: Slot, job: Job, place: Place, workOf: () => Work | Promise<Work>): Promise<Report> {
    const { exchange, briefing, copy } = job;
    const { sides, marks } = briefing;
    const startedAt = Date.now();
    let outcome: Awaited<ReturnType<Slot['run']>>;
    try {
      await Promise.all([slot.ready(copy.setup), copy.fetchSides(sides)]);
      outcome = await slot.run({ outputs: new Map(), ...place, work: await workOf(), sides, marks }, exchange);
    } catch (error) {
      outcome = { result: failed(failureOf(undefined, error)), duration: 0, nodeTimes: new Map() };
    }
    const where = { executor: this.around.id, thread: this.threads.slots.indexOf(slot) };
    const report = { ...outcome, ...where, head: place.head, startedAt, remarks: slot.takeRemarks() };
    const { failure } = outcome.result;
    if (!failure) return report;
    if (!exchange.isDropped)
      await this.around.ask('failed', { ...report, result: { ...failed(failure), tallies: outcome.result.tallies } });
    // Spark's UI shows this, so it holds no message that might quote a setting or a record.
    throw new Error(
      `${failure.error.node === undefined ? 'the task' : `node "${failure.error.node}"`} failed. Weir says why.`,
    );
  }

  private copyOf(number: number): Promise<PipelineCopy> {
    if (this.deployed?.number === number) return this.deployed.copy;
    const { ask, folder, catalog } = this.around;
    const copy = ask('deployment', number).then((deployed) => new PipelineCopy(deployed, catalog, folder, ask));
    this.threads.forgetState();
    this.deployed = { number, copy };
    copy.catch(() => {
      if (this.deployed?.copy === copy) this.deployed = undefined;
    });
    return copy;
  }
}

async function allBlocks(exchange: Exchange): Promise<Uint8Array[]> {
  const blocks: Uint8Array[] = [];
  for (let block = await exchange.nextBlock(); block; block = await exchange.nextBlock()) blocks.push(block);
  return blocks;
}
