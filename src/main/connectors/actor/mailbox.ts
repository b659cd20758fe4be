import type { Receiver } from '../../contracts/receiver.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/actor.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { Outcome } from './actor-ref.ts';

export const POLICIES = ['restart', 'resume', 'stop'] as const;

/** What `receive` is given beside the message. */
export interface ActorContext<Item = unknown> extends Pick<Receiver<Item>, 'store' | 'storeOne'> {
  /** The actor's own memory. A restart empties it, and it is not checkpointed. */
  state: Record<string, unknown>;
  /** The address of a TCP client, `script` or `self`. */
  sender: string;
  reply(value: unknown): void;
  /** Puts a message in this actor's own mailbox. */
  tell(message: unknown): void;
}

export interface Behaviour {
  receive(message: unknown, context: ActorContext): unknown;
  supervision: (typeof POLICIES)[number];
  maxRestarts: number;
  within: number;
}

export type Sender = Pick<ActorContext, 'sender' | 'reply'>;

const SELF: Sender = { sender: 'self', reply: () => undefined };

/** Hands an actor its messages one at a time, and applies its supervision policy to what it throws. */
export class Mailbox {
  private readonly behaviour: Behaviour;
  private readonly receiver: Receiver;
  private last: Promise<unknown> = Promise.resolve();
  private state: ActorContext['state'] = {};
  private restarts: number[] = [];
  private stopped = false;

  constructor(behaviour: Behaviour, receiver: Receiver) {
    this.behaviour = behaviour;
    this.receiver = receiver;
  }

  /** Resolves once the message has been handled and there is room for more. A message that fails is rejected. */
  post(message: unknown, from: Sender): Promise<Outcome> {
    const handled = this.last.then(() => this.handle(message, from));
    this.last = handled;
    return handled;
  }

  async emptied(): Promise<void> {
    for (let seen: unknown; seen !== this.last; await seen) seen = this.last;
  }

  private async handle(message: unknown, from: Sender): Promise<Outcome> {
    const { receiver } = this;
    if (this.stopped) return this.setAside(message, messages.stopped);
    let stored: Promise<void> | undefined;
    const context: ActorContext = {
      ...from,
      state: this.state,
      store: (records) => (stored = receiver.store(records)),
      storeOne: (record) => (stored = receiver.storeOne(record)),
      // The message is posted on a later turn, so that an actor that keeps messaging itself neither starves its sockets
      // nor runs on after a stop.
      tell: (next) => void setImmediate(() => receiver.isStopped() || this.post(next, SELF)),
    };
    try {
      await this.behaviour.receive(message, context);
      this.state = context.state;
      await stored;
      return {};
    } catch (error) {
      const outcome = await this.setAside(message, error);
      this.supervise(error);
      return outcome;
    }
  }

  private async setAside(message: unknown, error: unknown): Promise<Outcome> {
    await this.receiver.reject(message, error).catch(() => undefined);
    return { error: reasonOf(error) };
  }

  private supervise(error: unknown): void {
    const { supervision, maxRestarts, within } = this.behaviour;
    if (supervision === 'resume') return;
    const now = performance.now();
    this.restarts = [...this.restarts.filter((time) => now - time < within), now];
    this.state = {};
    this.stopped = supervision === 'stop' || this.restarts.length > maxRestarts;
    if (!this.stopped) this.receiver.reportError(messages.restarted, error);
    else if (supervision === 'stop') this.receiver.stop(messages.failed, error);
    else this.receiver.stop(messages.failedTooOften({ count: maxRestarts, within: formatDuration(within) }), error);
  }
}
