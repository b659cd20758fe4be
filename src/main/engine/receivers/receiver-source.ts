import type { ConnectorContext, ReceiverChannel, ReceiverHandle } from '../../contracts/connector.ts';
import type { PlanRequest, Source, SourcePlan } from '../../contracts/source.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { capitalized } from '../../shared/text/sentences.ts';
import { LogWriter } from './log-writer.ts';
import { LOG_START, type LogPosition, type LogRange, ReceiverLog } from './receiver-log.ts';
import { ReceiverTracker } from './tracker.ts';

/** Receivers are held back once this many full batches wait, which keeps a graceful stop short. */
const BATCHES_AHEAD = 2;
/** Stands in for the batch limit until the first plan. */
const FIRST_LIMIT = 100_000;
/** A low limit must not hold back a short burst, whose sender may be unable to wait. */
const LEAST_BACKLOG = 10_000;
const MOST_BYTES = 256 * 1024 * 1024;
const MOST_BLOCKS = 100_000;
const STATUS_INTERVAL = 500;
const GRAVITY: NodeStatus['state'][] = ['error', 'waiting', 'ok'];

export interface ReceiverSourceSetup {
  instances: number;
  /** Whether a stored block is flushed to the device before it counts as stored. */
  sync: boolean;
  startsBehind: boolean;
  seat(instance: number, line: ReceiverChannel): ReceiverHandle;
}

function openLog({ dataDir, notify }: ConnectorContext, from: LogPosition): ReceiverLog {
  try {
    return new ReceiverLog(dataDir, from, (text) => notify('warning', text));
  } catch (error) {
    throw new WeirError(
      `its write-ahead log cannot be opened (${messageOf(error)}). Check that the data folder is writable and has room.`,
    );
  }
}

/** The driver's half of any receiver node. It logs and plans sealed blocks, and never looks inside one. */
export class ReceiverSource implements Source<LogRange[], LogPosition> {
  readonly start: LogPosition;
  private readonly context: ConnectorContext;
  private readonly log: ReceiverLog;
  private readonly writer: LogWriter;
  private readonly trackers: ReceiverTracker[];
  private readonly statuses: NodeStatus[];
  private limit = FIRST_LIMIT;
  /** The records that no plan has taken. */
  private waiting: number;
  private trouble: string | undefined;
  private statusTimer: NodeJS.Timeout | undefined;

  constructor(setup: ReceiverSourceSetup, context: ConnectorContext, saved: LogPosition | undefined) {
    this.start = saved ?? LOG_START;
    this.context = context;
    this.log = openLog(context, this.start);
    this.waiting = this.log.recordsAfter(this.start);
    this.writer = new LogWriter(this.log, {
      written: (records) => {
        this.waiting += records;
        this.regulate();
        if (context.starved) this.statusTimer ??= setTimeout(() => this.showStatus(), STATUS_INTERVAL);
      },
      troubled: (trouble) => {
        if (trouble && !this.trouble) context.notify('error', trouble);
        this.trouble = trouble;
        this.regulate();
        this.showStatus();
      },
    });
    this.statuses = Array.from({ length: setup.instances }, () => ({ state: 'waiting', text: 'Starting' }));
    this.trackers = this.statuses.map(
      (_, instance) =>
        new ReceiverTracker({
          seat: (line) => setup.seat(instance, line),
          startsBehind: setup.startsBehind,
          killed: context.signal,
          // A saved plan must never name a block that a power cut can take.
          append: (blocks, sync) => this.writer.append(blocks, context.syncToDisk || (sync && setup.sync)),
          troubled: () => this.trouble !== undefined,
          notify: (level, text) => context.notify(level, this.naming(instance, text)),
          setStatus: (status) => {
            this.statuses[instance] = status;
            this.showStatus();
          },
        }),
    );
    this.regulate();
  }

  async open(): Promise<this> {
    const starts = this.trackers.map((tracker) => tracker.start());
    await Promise.allSettled(starts);
    try {
      await Promise.all(starts);
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async plan({ from, limit }: PlanRequest<LogPosition>): Promise<SourcePlan<LogRange[], LogPosition>> {
    // Asked first: a receiver that has caught up by now has also stored all that it had by now.
    const behind = this.trackers.some((tracker) => tracker.behind);
    await Promise.all(this.trackers.map((tracker) => tracker.settle()));
    const heldBack = this.isFull() && !this.trouble;
    const available = this.log.recordsAfter(from);
    const count = Math.min(available, limit);
    this.limit = limit;
    this.waiting = available - count;
    this.regulate();
    const caughtUp = this.waiting === 0 && !behind && !(heldBack && count > 0);
    return { ...this.log.take(from, count, this.context.cores), caughtUp, lag: this.waiting };
  }

  async acknowledge(position: LogPosition): Promise<void> {
    try {
      await this.log.acknowledge(position);
    } finally {
      this.waiting = this.log.recordsAfter(position);
      this.regulate();
    }
  }

  async drain(): Promise<void> {
    await Promise.all(this.trackers.map((tracker) => tracker.stop()));
    await this.writer.close();
  }

  async close(): Promise<void> {
    await this.drain();
    clearTimeout(this.statusTimer);
    await this.log.close();
  }

  private isFull(): boolean {
    const { log, waiting, limit, trouble } = this;
    if (trouble !== undefined || log.bytes >= MOST_BYTES || log.blockCount >= MOST_BLOCKS) return true;
    return waiting >= Math.max(limit * BATCHES_AHEAD, LEAST_BACKLOG);
  }

  private regulate(): void {
    const full = this.isFull();
    for (const tracker of this.trackers) tracker.setFull(full);
  }

  private naming(instance: number, text: string): string {
    return this.statuses.length > 1 ? `receiver ${instance + 1} of ${this.statuses.length}: ${text}` : text;
  }

  /** A node has one status, so that of several receivers is the gravest. */
  private showStatus(): void {
    clearTimeout(this.statusTimer);
    this.statusTimer = undefined;
    const instance = GRAVITY.map((grave) => this.statuses.findIndex(({ state }) => state === grave)).find(
      (at) => at >= 0,
    )!;
    let { state, text } = this.statuses[instance]!;
    text = this.naming(instance, englishOf(text));
    if (this.trouble) [state, text] = ['error', this.trouble];
    else if (this.context.starved && state === 'ok') {
      [state, text] = [
        'waiting',
        `${this.waiting.toLocaleString('en')} received, none processed: the receivers hold every core`,
      ];
    }
    this.context.setStatus({ state, text: capitalized(text) });
  }
}
