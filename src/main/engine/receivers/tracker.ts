import { EventEmitter, once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { BackOff } from '../../base/back-off.ts';
import { systemClock } from '../../base/clock.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import type { ReceiverChannel, ReceiverHandle } from '../../contracts/connector.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import { sentence, tryingAgain } from '../../shared/text/sentences.ts';
import { watchForStall } from '../progress.ts';
import type { Block } from './blocks.ts';
import { Signal, type SupervisorApi, type TrackerApi } from './protocol.ts';

/** How long a tick waits for records that were stored before it, from a receiver whose code does not yield. */
const TICK_TIMEOUT = 2000;
/** How long a stop waits for a receiver that is still making progress. */
const STOP_TIMEOUT = 5000;
/** How long a stop waits for a receiver that is making no progress. */
const HANG_TIMEOUT = 1200;
/** How long `onStop` may take when the run is told to stop at once. */
const KILL_GRACE_PERIOD = 500;

export interface TrackerOptions {
  launch(channel: ReceiverChannel): ReceiverHandle;
  startsBehind: boolean;
  /** Aborts when the run is told to stop at once. */
  killed: AbortSignal;
  append(blocks: Block[], sync: boolean): Promise<void>;
  /** Whether the log cannot be written just now. */
  isLogFailing(): boolean;
  setStatus(status: NodeStatus): void;
  notify(level: NoticeLevel, text: Localizable): void;
}

/** One launch of the receiver, which lasts until its thread ends. */
interface Session {
  handle: ReceiverHandle;
  port: MessagePort;
  signals: Int32Array;
  supervisor: Channel<SupervisorApi>;
  /** Resolves when its port has closed, after the last message. */
  closed: Promise<unknown>;
  /** How many of the receiver's blocks are in the log. The count wraps at 32 bits, as `Signal.Begun` does. */
  logged: number;
  /** Whether a tick timed out waiting for the receiver's blocks, and none has arrived since. */
  unresponsive: boolean;
}

/**
 * Manages one receiver from the driver: it launches the receiver, launches it again if its thread dies, and stops it.
 */
export class ReceiverTracker {
  private readonly options: TrackerOptions;
  private readonly backOff = new BackOff();
  private readonly stopping = new AbortController();
  private readonly progress = new EventEmitter();
  private session: Session | undefined;
  private full = false;
  private stopped: Promise<void> | undefined;

  constructor(options: TrackerOptions) {
    this.options = options;
  }

  /** Whether the receiver knows of records that are waiting upstream. */
  get behind(): boolean {
    const { session } = this;
    if (!session || this.stopping.signal.aborted) return false;
    return Atomics.load(session.signals, Signal.Behind) === 1;
  }

  /** Rejects if the receiver cannot be made. */
  async start(): Promise<void> {
    const session = this.launch();
    await session.handle.ready;
    void this.relaunchOnExit(session);
  }

  setFull(full: boolean): void {
    if (full === this.full) return;
    this.full = full;
    if (this.session) Atomics.store(this.session.signals, Signal.Full, Number(full));
    if (!full) this.session?.supervisor.send('sendBuffered');
    this.progress.emit('progress');
  }

  /**
   * Waits until everything that the receiver has stored so far is in the log. It does not wait while the backlog is
   * full, since the next batch then has enough records.
   */
  async awaitLogged(): Promise<void> {
    const { session } = this;
    if (!session || session.unresponsive) return;
    const begun = Atomics.load(session.signals, Signal.Begun);
    const waiting = (): boolean => ((begun - session.logged) | 0) > 0 && !this.full && this.session === session;
    if (waiting()) session.supervisor.send('sendBuffered');
    while (waiting() && !session.unresponsive) {
      session.unresponsive = !(await within(TICK_TIMEOUT, once(this.progress, 'progress'), this.options.killed));
    }
  }

  /** When this resolves, everything that the receiver stored is in the log, unless its code hangs. */
  stop(): Promise<void> {
    this.stopped ??= this.shutDown();
    return this.stopped;
  }

  private launch(): Session {
    const { port1: port, port2 } = new MessageChannel();
    const signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Signal).length));
    signals[Signal.Full] = Number(this.full);
    signals[Signal.Behind] = Number(this.options.startsBehind);
    const api: TrackerApi = {
      setStatus: this.options.setStatus,
      notify: this.options.notify,
      append: async (blocks, sync) => {
        await this.options.append(blocks, sync);
        for (const { length } of blocks) Atomics.sub(signals, Signal.InFlight, length);
        session.logged = (session.logged + blocks.length) | 0;
        session.unresponsive = false;
        this.progress.emit('progress');
      },
    };
    const supervisor = connect<SupervisorApi>(port, api);
    const closed = once(port, 'close').then(() => supervisor.close(new WeirError(messages.disconnected)));
    const handle = this.options.launch({ port: port2, signals });
    const session: Session = { handle, port, signals, supervisor, closed, logged: 0, unresponsive: false };
    this.session = session;
    return session;
  }

  private async relaunchOnExit(first: Session): Promise<void> {
    const { signal } = this.stopping;
    let lastReason: string | undefined;
    for (let session = first; ; session = this.launch()) {
      const failure = await session.handle.ready.then(() => session.closed.then(() => undefined), reasonOf);
      if (signal.aborted) return;
      const cause = await session.handle.end();
      session.port.close();
      this.session = undefined;
      this.progress.emit('progress');

      const reason = sentence(failure ?? cause ?? messages.endedUnexpectedly);
      const wait = this.backOff.next();
      if (englishOf(reason) !== lastReason) this.options.notify('warning', reason);
      lastReason = englishOf(reason);
      this.options.setStatus({ state: 'error', text: tryingAgain(reason, wait) });
      await systemClock.sleep(wait, signal);
      if (signal.aborted) return;
    }
  }

  /** Waits for `work` while the receiver makes progress, up to `STOP_TIMEOUT`. Returns whether `work` settled. */
  private async waitUnlessHung(session: Session, work: Promise<void>): Promise<boolean> {
    const { signals } = session;
    const isWriting = (): boolean => Atomics.load(signals, Signal.InFlight) > 0 && !this.options.isLogFailing();
    const progressMarker = (): string | undefined =>
      isWriting() ? undefined : `${session.logged} ${Atomics.load(signals, Signal.Events)}`;
    let watch: NodeJS.Timeout | undefined;
    let hung = false;
    const hang = new Promise<void>((resolve) => {
      watch = watchForStall(HANG_TIMEOUT, progressMarker, () => {
        hung = true;
        resolve();
      });
    });
    const settled = await within(STOP_TIMEOUT, Promise.race([work, hang]), this.options.killed);
    clearInterval(watch);
    return settled && !hung;
  }

  private async shutDown(): Promise<void> {
    this.stopping.abort();
    const { session } = this;
    if (!session) return;
    const { killed, notify, isLogFailing } = this.options;
    Atomics.store(session.signals, Signal.Stopping, 1);
    const stopCall = session.handle.ready.then(() => session.supervisor.call('stop'));
    const answered =
      (await this.waitUnlessHung(session, stopCall)) || (killed.aborted && (await within(KILL_GRACE_PERIOD, stopCall)));
    if (!answered && !killed.aborted) {
      notify('warning', isLogFailing() ? messages.recordsNotLogged : messages.didNotStop);
    }
    await within(KILL_GRACE_PERIOD, session.handle.end());
    session.port.close();
    this.session = undefined;
  }
}
