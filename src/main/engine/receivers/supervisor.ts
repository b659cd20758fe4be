import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BackOff } from '../../base/back-off.ts';
import { systemClock } from '../../base/clock.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import type { ReceiverChannel } from '../../contracts/connector.ts';
import { LINK, type Receiver, type ReceiverLink } from '../../contracts/receiver.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { englishOf, isCatalogMessage, type Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import { sentence, sentences, tryingAgain } from '../../shared/text/sentences.ts';
import { shareInputEvents } from '../progress.ts';
import { ignorable, Outbox } from './outbox.ts';
import { Signal, type SupervisorApi, type TrackerApi } from './protocol.ts';

/** How long a loop in `onStart` has to notice the stop and finish its iteration, once `onStop` is done. */
const LOOP_TIMEOUT = 1000;
/** How long a restart waits for `onStop`. */
const RESTART_TIMEOUT = 10_000;
/** After a restart, a receiver that sets no status is shown as healthy once it has run for this long. */
const HEALTHY_AFTER = 1000;
const NOTICE_LIMIT = { count: 10, per: 10_000 };
const RECEIVING: NodeStatus = { state: 'ok', text: messages.receiving };

export interface SupervisorOptions {
  /** Whether the thread runs only this receiver, and so may be blocked for backpressure. */
  ownThread: boolean;
  /** Whether the receiver reports its healthy status itself. */
  ownStatus?: boolean;
  /** Describes an error from the receiver's code, with the line that threw it if that is known. */
  describe(error: unknown): Localizable;
}

/** The user's code may pass any value where text is expected. */
function asText(value: unknown): Localizable {
  return isCatalogMessage(value) ? value : String(value);
}

/** One attempt at receiving, which lasts from an `onStart` to its `onStop`. */
interface Attempt {
  ending: AbortController;
  hasStored: boolean;
  hasStatus: boolean;
  /** Settles when `onStart` returns or throws. */
  running?: Promise<void>;
  ended?: Promise<void>;
}

/**
 * Takes one receiver through its life cycle, on the thread where it runs. `onStart` is called at least once, however
 * early the run is stopped.
 */
export class ReceiverSupervisor implements ReceiverLink {
  private readonly receiver: Receiver;
  private readonly signals: Int32Array;
  private readonly options: SupervisorOptions;
  private readonly tracker: Channel<TrackerApi>;
  private readonly outbox: Outbox;
  private readonly backOff = new BackOff();
  /** Aborts when there is to be no further start. */
  private readonly stoppedForGood = new AbortController();
  private attempt: Attempt = {
    ending: new AbortController(),
    hasStored: false,
    hasStatus: false,
    ended: Promise.resolve(),
  };
  private readonly firstStart: Promise<void>;
  private closed = false;
  private lastReason: string | undefined;
  private notices = { since: Number.NEGATIVE_INFINITY, count: 0 };

  constructor(receiver: Receiver, { port, signals }: ReceiverChannel, options: SupervisorOptions) {
    this.receiver = receiver;
    this.signals = signals;
    this.options = options;
    const api: SupervisorApi = { sendBuffered: () => this.outbox.sendBuffered(), stop: () => this.finish() };
    this.tracker = connect<TrackerApi>(port, api);
    this.outbox = new Outbox(this.tracker, signals, options.ownThread);
    receiver[LINK] = this;
    // `onStart` may never return, so it waits a turn of the event loop, in which the driver is told that the receiver
    // exists.
    this.firstStart = nextTurn().then(() => this.start());
    port.once('close', () => {
      this.closed = true;
      this.tracker.close(new WeirError(messages.runEnded));
      void this.finish().catch(() => undefined);
    });
  }

  get signal(): AbortSignal {
    return this.attempt.ending.signal;
  }

  /** Signals the stop and sends the buffered records. It is synchronous, so a thread that is exiting can call it. */
  beginStop(): void {
    Atomics.store(this.signals, Signal.Stopping, 1);
    this.outbox.stopReceived();
    this.outbox.sendBuffered();
  }

  isStopped(): boolean {
    return this.attempt.ended !== undefined || Atomics.load(this.signals, Signal.Stopping) === 1;
  }

  storeOne(record: unknown): Promise<void> {
    return this.beforeStore() ?? this.outbox.addValue(record);
  }

  storeBlock(records: Iterable<unknown>): Promise<void> {
    return this.beforeStore() ?? this.outbox.addBlock(records);
  }

  storeEncoded(bytes: Uint8Array, count: number, format: string): Promise<void> {
    return this.beforeStore() ?? this.outbox.addEncoded(bytes, count, format);
  }

  reject(record: unknown, error: unknown): Promise<void> {
    return this.beforeStore() ?? this.outbox.addRejected(record, this.options.describe(error));
  }

  flush(): Promise<void> {
    return this.outbox.flush(true);
  }

  restart(message: Localizable, error: unknown, delay: number | undefined): void {
    if (this.isStopped()) return;
    const reason = this.explain(message, error);
    if (this.attempt.hasStored) this.backOff.reset();
    const wait = delay ?? this.backOff.next();
    if (englishOf(reason) !== this.lastReason) this.notify('warning', reason);
    this.lastReason = englishOf(reason);
    this.tracker.send('setStatus', {
      state: error === undefined ? 'waiting' : 'error',
      text: tryingAgain(reason, wait),
    });
    void within(RESTART_TIMEOUT, this.endAttempt())
      .then(() => systemClock.sleep(wait, this.stoppedForGood.signal))
      .then(() => Atomics.load(this.signals, Signal.Stopping) || this.start());
  }

  stop(message: Localizable, error: unknown): void {
    if (this.stoppedForGood.signal.aborted) return;
    const reason = this.explain(message, error);
    this.notify(error === undefined ? 'info' : 'error', messages.stoppedReceiving({ reason }));
    this.tracker.send('setStatus', { state: error === undefined ? 'ok' : 'error', text: messages.stopped({ reason }) });
    this.setCaughtUp(true);
    this.stoppedForGood.abort();
    void this.endAttempt();
  }

  reportError(message: Localizable, error: unknown): void {
    this.notify('error', this.explain(message, error));
  }

  setStatus(status: NodeStatus): void {
    if (this.isStopped()) return;
    this.attempt.hasStatus = true;
    this.tracker.send('setStatus', { state: status.state, text: asText(status.text) });
  }

  setCaughtUp(caughtUp: boolean): void {
    Atomics.store(this.signals, Signal.Behind, caughtUp ? 0 : 1);
  }

  private start(): void {
    if (this.stoppedForGood.signal.aborted) return;
    const attempt: Attempt = { ending: new AbortController(), hasStored: false, hasStatus: false };
    setMaxListeners(0, attempt.ending.signal);
    this.attempt = attempt;
    if (this.lastReason === undefined) this.showDefaultStatus();
    else setTimeout(() => this.attempt === attempt && this.showDefaultStatus(), HEALTHY_AFTER).unref();
    attempt.running = this.run(attempt);
  }

  private async run(attempt: Attempt): Promise<void> {
    try {
      await this.receiver.onStart();
    } catch (error) {
      // A loop usually throws when the receiver is stopped. `restart` ignores that, and an earlier attempt's error is
      // ignored here.
      if (this.attempt === attempt) this.restart('', error ?? new Error(String(error)), undefined);
    }
  }

  private showDefaultStatus(): void {
    if (!this.attempt.hasStatus && !this.options.ownStatus) this.setStatus(RECEIVING);
  }

  /**
   * Notes that the receiver is storing records. Returns a rejected promise if the run has ended, and otherwise
   * undefined.
   */
  private beforeStore(): Promise<void> | undefined {
    if (this.closed) return ignorable(Promise.reject(new WeirError(messages.runEnded)));
    if (!this.attempt.hasStored) this.showDefaultStatus();
    this.attempt.hasStored = true;
    return undefined;
  }

  private explain(message: unknown, error: unknown): Localizable {
    const label = asText(message ?? '');
    const text = error === undefined ? '' : this.options.describe(error);
    return sentence(label && text ? common.labelled({ label, text }) : label || text || messages.noReason);
  }

  private notify(level: NoticeLevel, text: Localizable): void {
    const now = performance.now();
    if (now - this.notices.since > NOTICE_LIMIT.per) this.notices = { since: now, count: 0 };
    if (++this.notices.count > NOTICE_LIMIT.count) return;
    const last = this.notices.count === NOTICE_LIMIT.count;
    this.tracker.send('notify', level, last ? sentences(text, messages.noticesLimited) : text);
  }

  /** As in Spark, `onStop` is never called from inside the call that asked for it. */
  private endAttempt(): Promise<void> {
    const { attempt } = this;
    attempt.ended ??= Promise.resolve().then(async () => {
      attempt.ending.abort();
      try {
        await this.receiver.onStop();
      } catch (error) {
        this.reportError(messages.onStopFailed, error);
      }
      await within(LOOP_TIMEOUT, attempt.running);
    });
    return attempt.ended;
  }

  private async finish(): Promise<void> {
    this.beginStop();
    const sharing = shareInputEvents(this.signals, Signal.Events);
    await this.firstStart;
    this.stoppedForGood.abort();
    await this.endAttempt();
    clearInterval(sharing);
    const written = this.outbox.flush(false);
    this.closed = true;
    await written;
  }
}

/** Runs a script's own receiver on the script's thread, until the run ends in whatever way. */
export function runHostReceiver(receiver: Receiver, { channel }: { channel: ReceiverChannel }): void {
  new ReceiverSupervisor(receiver, channel, { ownThread: false, describe: reasonOf });
}
