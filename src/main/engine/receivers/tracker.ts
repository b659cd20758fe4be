import { EventEmitter, once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { BackOff } from '../../base/back-off.ts';
import { systemClock } from '../../base/clock.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import type { ReceiverChannel, ReceiverHandle } from '../../contracts/connector.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { NodeStatus } from '../../shared/history/history.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import { sentence, tryingAgain } from '../../shared/text/sentences.ts';
import { watchForStandstill } from '../standstill.ts';
import type { Block } from './blocks.ts';
import { Signal, type SupervisorApi, type TrackerApi } from './protocol.ts';

/** How long a tick waits for records that were stored before it, from a receiver whose code does not yield. */
const TICK_TIMEOUT = 2000;
/** How long a stop waits for a receiver that is still at work, and for one that shows no sign of it. */
const STOP_TIMEOUT = 5000;
const STANDSTILL = 1200;
/** For `onStop`, when the run is told to stop at once. */
const LAST_CHANCE = 500;

export interface TrackerSetup {
  seat(line: ReceiverChannel): ReceiverHandle;
  startsBehind: boolean;
  /** Aborts when the run is told to stop at once. */
  killed: AbortSignal;
  append(blocks: Block[], sync: boolean): Promise<void>;
  /** Whether the log cannot be written just now. */
  troubled(): boolean;
  setStatus(status: NodeStatus): void;
  notify(level: NoticeLevel, text: string): void;
}

/** One seating of the receiver. */
interface Session {
  seat: ReceiverHandle;
  port: MessagePort;
  signals: Int32Array;
  supervisor: Channel<SupervisorApi>;
  /** Resolves when its port has closed, after the last message. */
  gone: Promise<unknown>;
  /** How many of its blocks are in the log. It wraps as `Signal.Begun` does. */
  logged: number;
  /** It let a tick wait in vain, and has sent nothing since. */
  stuck: boolean;
}

/** The driver's hold on one receiver: it seats it, seats it again when its thread dies, and stops it. */
export class ReceiverTracker {
  private readonly setup: TrackerSetup;
  private readonly backOff = new BackOff();
  private readonly retired = new AbortController();
  private readonly progress = new EventEmitter();
  private session: Session | undefined;
  private full = false;
  private stopped: Promise<void> | undefined;

  constructor(setup: TrackerSetup) {
    this.setup = setup;
  }

  /** Whether more is known to be on its way. */
  get behind(): boolean {
    const { session } = this;
    if (!session || this.retired.signal.aborted) return false;
    return Atomics.load(session.signals, Signal.Behind) === 1;
  }

  /** Rejects if the receiver cannot be made. */
  async start(): Promise<void> {
    const session = this.seat();
    await session.seat.ready;
    void this.watch(session);
  }

  setFull(full: boolean): void {
    if (full === this.full) return;
    this.full = full;
    if (this.session) Atomics.store(this.session.signals, Signal.Full, Number(full));
    if (!full) this.session?.supervisor.send('nudge');
    this.progress.emit('made');
  }

  /** Waits until what the receiver has stored by now is in the log. A full backlog is batch enough without it. */
  async settle(): Promise<void> {
    const { session } = this;
    if (!session || session.stuck) return;
    const begun = Atomics.load(session.signals, Signal.Begun);
    const waiting = (): boolean => ((begun - session.logged) | 0) > 0 && !this.full && this.session === session;
    if (waiting()) session.supervisor.send('nudge');
    while (waiting() && !session.stuck) {
      session.stuck = !(await within(TICK_TIMEOUT, once(this.progress, 'made'), this.setup.killed));
    }
  }

  /** All that the receiver stored is then in the log, unless its code hangs. */
  stop(): Promise<void> {
    this.stopped ??= this.retire();
    return this.stopped;
  }

  private seat(): Session {
    const { port1: port, port2 } = new MessageChannel();
    const signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Signal).length));
    signals[Signal.Full] = Number(this.full);
    signals[Signal.Behind] = Number(this.setup.startsBehind);
    const api: TrackerApi = {
      setStatus: this.setup.setStatus,
      notify: this.setup.notify,
      append: async (blocks, sync) => {
        await this.setup.append(blocks, sync);
        for (const { length } of blocks) Atomics.sub(signals, Signal.InFlight, length);
        session.logged = (session.logged + blocks.length) | 0;
        session.stuck = false;
        this.progress.emit('made');
      },
    };
    const supervisor = connect<SupervisorApi>(port, api);
    const gone = once(port, 'close').then(() => supervisor.close(new WeirError('the receiver is gone.')));
    const seat = this.setup.seat({ port: port2, signals });
    const session: Session = { seat, port, signals, supervisor, gone, logged: 0, stuck: false };
    this.session = session;
    return session;
  }

  private async watch(first: Session): Promise<void> {
    const { signal } = this.retired;
    let lastReason: string | undefined;
    for (let session = first; ; session = this.seat()) {
      const failure = await session.seat.ready.then(() => session.gone.then(() => undefined), messageOf);
      if (signal.aborted) return;
      const cause = await session.seat.end();
      session.port.close();
      this.session = undefined;
      this.progress.emit('made');

      const reason = englishOf(sentence(failure ?? cause ?? 'the receiver went away'));
      const wait = this.backOff.next();
      if (reason !== lastReason) this.setup.notify('warning', reason);
      lastReason = reason;
      this.setup.setStatus({ state: 'error', text: tryingAgain(reason, wait) });
      await systemClock.sleep(wait, signal);
      if (signal.aborted) return;
    }
  }

  /** Says whether `work` settled. */
  private async whileMoving(session: Session, work: Promise<void>): Promise<boolean> {
    const { signals } = session;
    const isWriting = (): boolean => Atomics.load(signals, Signal.InFlight) > 0 && !this.setup.troubled();
    const sign = (): string | undefined =>
      isWriting() ? undefined : `${session.logged} ${Atomics.load(signals, Signal.Events)}`;
    let watch: NodeJS.Timeout | undefined;
    let hung = false;
    const standstill = new Promise<void>((resolve) => {
      watch = watchForStandstill(STANDSTILL, sign, () => {
        hung = true;
        resolve();
      });
    });
    const settled = await within(STOP_TIMEOUT, Promise.race([work, standstill]), this.setup.killed);
    clearInterval(watch);
    return settled && !hung;
  }

  private async retire(): Promise<void> {
    this.retired.abort();
    const { session } = this;
    if (!session) return;
    const { killed, notify, troubled } = this.setup;
    Atomics.store(session.signals, Signal.Stopping, 1);
    const stopping = session.seat.ready.then(() => session.supervisor.call('stop'));
    const answered =
      (await this.whileMoving(session, stopping)) || (killed.aborted && (await within(LAST_CHANCE, stopping)));
    if (!answered && !killed.aborted) {
      const text = troubled()
        ? 'the records that it could not write to its log were not stored, and not acknowledged.'
        : 'the receiver did not stop, and was cut off. Let onStop() finish, and end loops once isStopped().';
      notify('warning', text);
    }
    await within(LAST_CHANCE, session.seat.end());
    session.port.close();
    this.session = undefined;
  }
}
