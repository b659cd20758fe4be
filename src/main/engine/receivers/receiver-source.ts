import type { ConnectorContext, ReceiverChannel, ReceiverHandle } from '../../contracts/connector.ts';
import type { PlanRequest, Source, SourcePlan } from '../../contracts/source.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { capitalized } from '../../shared/text/sentences.ts';
import { LogWriter } from './log-writer.ts';
import { LOG_START, type LogPosition, type LogRange, ReceiverLog } from './receiver-log.ts';
import { ReceiverTracker } from './tracker.ts';

/** Receivers are held back once this many full batches wait, which keeps a graceful stop short. */
const BATCHES_AHEAD = 2;
/** Stands in for the batch limit until the first plan. */
const FIRST_LIMIT = 100_000;
/** A low limit must not hold back a short burst, whose sender may be unable to wait. */
const MIN_BACKLOG = 10_000;
const MAX_LOG_BYTES = 256 * 1024 * 1024;
const MAX_LOG_BLOCKS = 100_000;
const STATUS_INTERVAL = 500;
const BY_SEVERITY: NodeStatus['state'][] = ['error', 'waiting', 'ok'];

export interface ReceiverSourceOptions {
  instances: number;
  /** Whether a stored block is flushed to the device before it counts as stored. */
  sync: boolean;
  startsBehind: boolean;
  launch(instance: number, channel: ReceiverChannel): ReceiverHandle;
}

function openLog({ dataDir, notify }: ConnectorContext, from: LogPosition): ReceiverLog {
  try {
    return new ReceiverLog(dataDir, from, (text) => notify('warning', text));
  } catch (error) {
    throw new WeirError(messages.logCannotOpen({ reason: reasonOf(error) }));
  }
}

/**
 * The driver's side of any receiver node. It writes blocks to the log and plans batches from them, without decoding
 * them.
 */
export class ReceiverSource implements Source<LogRange[], LogPosition> {
  readonly start: LogPosition;
  private readonly context: ConnectorContext;
  private readonly log: ReceiverLog;
  private readonly writer: LogWriter;
  private readonly trackers: ReceiverTracker[];
  private readonly statuses: NodeStatus[];
  private limit = FIRST_LIMIT;
  /** How many records in the log are not yet in any batch. */
  private waiting: number;
  private logFailure: Localizable | undefined;
  private statusTimer: NodeJS.Timeout | undefined;

  constructor(options: ReceiverSourceOptions, context: ConnectorContext, saved: LogPosition | undefined) {
    this.start = saved ?? LOG_START;
    this.context = context;
    this.log = openLog(context, this.start);
    this.waiting = this.log.recordsAfter(this.start);
    this.writer = new LogWriter(this.log, {
      written: (records) => {
        this.waiting += records;
        this.updateBackpressure();
        if (context.starved) this.statusTimer ??= setTimeout(() => this.showStatus(), STATUS_INTERVAL);
      },
      failureChanged: (logFailure) => {
        if (logFailure && !this.logFailure) context.notify('error', logFailure);
        this.logFailure = logFailure;
        this.updateBackpressure();
        this.showStatus();
      },
    });
    this.statuses = Array.from({ length: options.instances }, () => ({ state: 'waiting', text: messages.starting }));
    this.trackers = this.statuses.map(
      (_, instance) =>
        new ReceiverTracker({
          launch: (channel) => options.launch(instance, channel),
          startsBehind: options.startsBehind,
          killed: context.signal,
          // With `syncToDisk`, every write is synced, so that a checkpoint never refers to a block that a power cut
          // could lose.
          append: (blocks, sync) => this.writer.append(blocks, context.syncToDisk || (sync && options.sync)),
          isLogFailing: () => this.logFailure !== undefined,
          notify: (level, text) => context.notify(level, this.withInstance(instance, text)),
          setStatus: (status) => {
            this.statuses[instance] = status;
            this.showStatus();
          },
        }),
    );
    this.updateBackpressure();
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
    // This is read before waiting for the log. A receiver that has caught up has already stored all its records, so the
    // wait below covers them.
    const behind = this.trackers.some((tracker) => tracker.behind);
    await Promise.all(this.trackers.map((tracker) => tracker.awaitLogged()));
    const heldBack = this.isFull() && !this.logFailure;
    const available = this.log.recordsAfter(from);
    const count = Math.min(available, limit);
    this.limit = limit;
    this.waiting = available - count;
    this.updateBackpressure();
    const caughtUp = this.waiting === 0 && !behind && !(heldBack && count > 0);
    return { ...this.log.take(from, count, this.context.cores), caughtUp, lag: this.waiting };
  }

  async acknowledge(position: LogPosition): Promise<void> {
    try {
      await this.log.acknowledge(position);
    } finally {
      this.waiting = this.log.recordsAfter(position);
      this.updateBackpressure();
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
    const { log, waiting, limit, logFailure } = this;
    if (logFailure !== undefined || log.bytes >= MAX_LOG_BYTES || log.blockCount >= MAX_LOG_BLOCKS) return true;
    return waiting >= Math.max(limit * BATCHES_AHEAD, MIN_BACKLOG);
  }

  private updateBackpressure(): void {
    const full = this.isFull();
    for (const tracker of this.trackers) tracker.setFull(full);
  }

  private withInstance(instance: number, text: Localizable): Localizable {
    const count = this.statuses.length;
    return count > 1 ? messages.oneOfSeveral({ number: instance + 1, count, text }) : text;
  }

  /** A node has one status, so with several receivers it shows the most severe. */
  private showStatus(): void {
    clearTimeout(this.statusTimer);
    this.statusTimer = undefined;
    const instance = BY_SEVERITY.map((severity) => this.statuses.findIndex(({ state }) => state === severity)).find(
      (at) => at >= 0,
    )!;
    let { state, text } = this.statuses[instance]!;
    text = this.withInstance(instance, text);
    if (this.logFailure) [state, text] = ['error', this.logFailure];
    else if (this.context.starved && state === 'ok') {
      [state, text] = ['waiting', messages.noCoreLeft({ count: this.waiting })];
    }
    this.context.setStatus({ state, text: capitalized(text) });
  }
}
