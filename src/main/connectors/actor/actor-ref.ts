import { cloneValue } from '../../formats/values/clone.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/actor.ts';
import type { Localizable } from '../../shared/messages/message.ts';

const MAX_MESSAGES_PER_REQUEST = 1000;

/** The result of handling one message. */
export interface Outcome {
  reply?: unknown;
  error?: Localizable;
}

/** What an `actor` node asks of its script. */
export type ActorRequest = { kind: 'actor'; node: string } & (
  | {
      /**
       * The outcomes of the messages from the previous request. The script answers with the next messages once there
       * are any, or with undefined after `closing`.
       */
      outcomes: Outcome[];
    }
  | { closing: true }
);

interface QueuedMessage {
  message: unknown;
  settle?(outcome: Outcome): void;
}

/**
 * A script's handle to an `actor` node. Messages are handled in order and at most once, and wait for the run to start.
 */
export class ActorRef<Message = unknown, Reply = unknown> {
  private readonly waiting: QueuedMessage[] = [];
  private inFlight: QueuedMessage[] = [];
  private wake: (() => void) | undefined;
  /** Numbers the requests, so that an old one, from a thread that has since died, is given no messages. */
  private requestNumber = 0;
  /** How many of the messages that were waiting when the actor began to stop are still to be handed over. */
  private leftAtClose: number | undefined;
  private closed = false;

  tell(message: Message): void {
    this.post({ message: cloneValue(message) });
  }

  /** Resolves to the actor's first `reply`, once it has handled the message and what it stored is on disk. */
  ask(message: Message): Promise<Reply> {
    return new Promise((resolve, reject) =>
      this.post({
        message: cloneValue(message),
        settle: ({ reply, error }) => (error === undefined ? resolve(reply as Reply) : reject(new WeirError(error))),
      }),
    );
  }

  /** The script's answer to an `ActorRequest`. */
  async answer(request: ActorRequest): Promise<unknown[] | undefined> {
    if ('closing' in request) {
      this.leftAtClose = this.waiting.length;
      this.wake?.();
      return undefined;
    }
    const requestNumber = ++this.requestNumber;
    this.settle(request.outcomes, messages.threadEndedBeforeReply);
    if (this.waiting.length === 0 && this.leftAtClose === undefined) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    if (requestNumber !== this.requestNumber) return undefined;
    this.inFlight = this.waiting.splice(
      0,
      Math.min(MAX_MESSAGES_PER_REQUEST, this.leftAtClose ?? MAX_MESSAGES_PER_REQUEST),
    );
    if (this.leftAtClose !== undefined) this.leftAtClose -= this.inFlight.length;
    if (this.inFlight.length > 0) return this.inFlight.map(({ message }) => message);
    this.leftAtClose = undefined;
    return undefined;
  }

  /** Called when the run ends. Each `ask` that has no reply yet is rejected. */
  close(): void {
    this.closed = true;
    this.inFlight = this.inFlight.concat(this.waiting.splice(0));
    this.settle([], messages.runEndedBeforeReply);
  }

  private post(queued: QueuedMessage): void {
    if (this.closed) throw new WeirError(messages.runEnded);
    this.waiting.push(queued);
    this.wake?.();
  }

  private settle(outcomes: Outcome[], otherwise: Localizable): void {
    for (const [index, { settle }] of this.inFlight.splice(0).entries())
      settle?.(outcomes[index] ?? { error: otherwise });
  }
}
