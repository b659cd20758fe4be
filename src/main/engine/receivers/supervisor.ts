import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BackOff } from '../../base/back-off.ts';
import { systemClock } from '../../base/clock.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import type { ReceiverChannel } from '../../contracts/connector.ts';
import { LINK, type Receiver, type ReceiverLink } from '../../contracts/receiver.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { englishOf, isCatalogMessage } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import { sentence, tryingAgain } from '../../shared/text/sentences.ts';
import { shareInputEvents } from '../standstill.ts';
import { ignorable, Outbox } from './outbox.ts';
import { Signal, type SupervisorApi, type TrackerApi } from './protocol.ts';

/** How long a loop in `onStart` has to notice the stop and finish its round, once `onStop` is done. */
const LOOP_TIMEOUT = 1000;
/** How long a restart waits for `onStop`. */
const RESTART_TIMEOUT = 10_000;
/** After a restart, a receiver that says nothing of itself counts as well once it has lasted this long. */
const SETTLING = 1000;
const NOTICES = { most: 10, per: 10_000 };
const RECEIVING: NodeStatus = { state: 'ok', text: 'Receiving' };
const ENDED = 'the run has ended, and nothing more can be stored.';

export interface Supervision {
  /** Whether the thread is the receiver's alone, and so may be held still. */
  ownThread: boolean;
  /** Whether the receiver says itself when it is well. */
  ownStatus?: boolean;
  /** An error from the receiver's code, with its place. */
  describe(error: unknown): string;
}

/** From one `onStart` to its `onStop`. */
interface Life {
  ending: AbortController;
  /** Whether it has stored anything, and whether its status has been set. */
  stored: boolean;
  announced: boolean;
  /** Settles when `onStart` has. */
  running?: Promise<void>;
  ended?: Promise<void>;
}

/** Takes one receiver through its life cycle, on the thread where it runs. However early the stop, it starts once. */
export class ReceiverSupervisor implements ReceiverLink {
  private readonly receiver: Receiver;
  private readonly signals: Int32Array;
  private readonly supervision: Supervision;
  private readonly tracker: Channel<TrackerApi>;
  private readonly outbox: Outbox;
  private readonly backOff = new BackOff();
  /** Aborts when there is to be no further start. */
  private readonly retired = new AbortController();
  private life: Life = { ending: new AbortController(), stored: false, announced: false, ended: Promise.resolve() };
  private readonly begun: Promise<void>;
  private closed = false;
  private lastReason: string | undefined;
  private notices = { since: Number.NEGATIVE_INFINITY, count: 0 };

  constructor(receiver: Receiver, { port, signals }: ReceiverChannel, supervision: Supervision) {
    this.receiver = receiver;
    this.signals = signals;
    this.supervision = supervision;
    const api: SupervisorApi = { nudge: () => this.outbox.nudge(), stop: () => this.finish() };
    this.tracker = connect<TrackerApi>(port, api);
    this.outbox = new Outbox(this.tracker, signals, supervision.ownThread);
    receiver[LINK] = this;
    // Whoever seated it is answered first, since `onStart` need never return.
    this.begun = nextTurn().then(() => this.start());
    port.once('close', () => {
      this.closed = true;
      this.tracker.close(new WeirError(ENDED));
      void this.finish().catch(() => undefined);
    });
  }

  get signal(): AbortSignal {
    return this.life.ending.signal;
  }

  /** Sends what is buffered, for a thread that is about to die. */
  salvage(): void {
    Atomics.store(this.signals, Signal.Stopping, 1);
    this.outbox.stopHeard();
    this.outbox.nudge();
  }

  isStopped(): boolean {
    return this.life.ended !== undefined || Atomics.load(this.signals, Signal.Stopping) === 1;
  }

  storeOne(record: unknown): Promise<void> {
    return this.refusal() ?? this.outbox.addValue(record);
  }

  storeBlock(records: Iterable<unknown>): Promise<void> {
    return this.refusal() ?? this.outbox.addBlock(records);
  }

  storeEncoded(bytes: Uint8Array, count: number, format: string): Promise<void> {
    return this.refusal() ?? this.outbox.addEncoded(bytes, count, format);
  }

  reject(record: unknown, error: unknown): Promise<void> {
    return this.refusal() ?? this.outbox.addRejected(record, this.supervision.describe(error));
  }

  flush(): Promise<void> {
    return this.outbox.flush(true);
  }

  restart(message: string, error: unknown, delay: number | undefined): void {
    if (this.isStopped()) return;
    const reason = this.explain(message, error);
    if (this.life.stored) this.backOff.reset();
    const wait = delay ?? this.backOff.next();
    if (reason !== this.lastReason) this.notify('warning', reason);
    this.lastReason = reason;
    this.tracker.send('setStatus', {
      state: error === undefined ? 'waiting' : 'error',
      text: tryingAgain(reason, wait),
    });
    void within(RESTART_TIMEOUT, this.endLife())
      .then(() => systemClock.sleep(wait, this.retired.signal))
      .then(() => Atomics.load(this.signals, Signal.Stopping) || this.start());
  }

  stop(message: string, error: unknown): void {
    if (this.retired.signal.aborted) return;
    const reason = this.explain(message, error);
    this.notify(error === undefined ? 'info' : 'error', `stopped receiving: ${reason}`);
    this.tracker.send('setStatus', { state: error === undefined ? 'ok' : 'error', text: `Stopped: ${reason}` });
    this.setCaughtUp(true);
    this.retired.abort();
    void this.endLife();
  }

  reportError(message: string, error: unknown): void {
    this.notify('error', this.explain(message, error));
  }

  setStatus(status: NodeStatus): void {
    if (this.isStopped()) return;
    this.life.announced = true;
    this.tracker.send('setStatus', {
      state: status.state,
      text: isCatalogMessage(status.text) ? status.text : String(status.text),
    });
  }

  setCaughtUp(caughtUp: boolean): void {
    Atomics.store(this.signals, Signal.Behind, caughtUp ? 0 : 1);
  }

  private start(): void {
    if (this.retired.signal.aborted) return;
    const life: Life = { ending: new AbortController(), stored: false, announced: false };
    setMaxListeners(0, life.ending.signal);
    this.life = life;
    if (this.lastReason === undefined) this.announce();
    else setTimeout(() => this.life === life && this.announce(), SETTLING).unref();
    life.running = this.run(life);
  }

  private async run(life: Life): Promise<void> {
    try {
      await this.receiver.onStart();
    } catch (error) {
      // A loop that is cut short by its own stop usually throws.
      if (this.life === life) this.restart('', error ?? new Error(String(error)), undefined);
    }
  }

  private announce(): void {
    if (!this.life.announced && !this.supervision.ownStatus) this.setStatus(RECEIVING);
  }

  /** Notes that something is being stored, unless it is too late for that. */
  private refusal(): Promise<void> | undefined {
    if (this.closed) return ignorable(Promise.reject(new WeirError(ENDED)));
    if (!this.life.stored) this.announce();
    this.life.stored = true;
    return undefined;
  }

  private explain(message: string, error: unknown): string {
    const parts = [String(message ?? ''), error === undefined ? '' : this.supervision.describe(error)];
    return englishOf(sentence(parts.filter((part) => part !== '').join(': ') || 'no reason was given'));
  }

  private notify(level: NoticeLevel, text: string): void {
    const now = performance.now();
    if (now - this.notices.since > NOTICES.per) this.notices = { since: now, count: 0 };
    if (++this.notices.count > NOTICES.most) return;
    const last = this.notices.count === NOTICES.most;
    this.tracker.send('notify', level, last ? `${text} Further messages are left out for a few seconds.` : text);
  }

  /** As in Spark, `onStop` is never called from inside the call that asked for it. */
  private endLife(): Promise<void> {
    const { life } = this;
    life.ended ??= Promise.resolve().then(async () => {
      life.ending.abort();
      try {
        await this.receiver.onStop();
      } catch (error) {
        this.reportError('onStop failed', error);
      }
      await within(LOOP_TIMEOUT, life.running);
    });
    return life.ended;
  }

  private async finish(): Promise<void> {
    this.salvage();
    const sharing = shareInputEvents(this.signals, Signal.Events);
    await this.begun;
    this.retired.abort();
    await this.endLife();
    clearInterval(sharing);
    const written = this.outbox.flush(false);
    this.closed = true;
    await written;
  }
}

/** Runs a script's own receiver on the script's thread, until the run ends in whatever way. */
export function runHostReceiver(receiver: Receiver, { line }: { line: ReceiverChannel }): void {
  new ReceiverSupervisor(receiver, line, { ownThread: false, describe: messageOf });
}
