import { cloneValue } from '../../formats/values/clone.ts';
import { WeirError } from '../../shared/errors.ts';

const MOST_PER_TAKE = 1000;

/** What became of one message. */
export interface Outcome {
  reply?: unknown;
  error?: string;
}

/** What an `actor` node asks of its script. */
export type ActorRequest = { kind: 'actor'; node: string } & (
  | {
      /** Of the messages taken last. The answer is the next ones, once there are any, or nothing after `closing`. */
      outcomes: Outcome[];
    }
  | { closing: true }
);

interface Letter {
  message: unknown;
  settle?(outcome: Outcome): void;
}

/** A script's way to an `actor` node. Messages are handled in order, at most once, and wait for the run to start. */
export class ActorRef<Message = unknown, Reply = unknown> {
  private readonly waiting: Letter[] = [];
  private taken: Letter[] = [];
  private wake: (() => void) | undefined;
  /** Counts the requests, so that one from a thread that has since died takes nothing. */
  private turn = 0;
  /** How many messages were waiting when the actor began to stop. */
  private lastMessages: number | undefined;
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
      this.lastMessages = this.waiting.length;
      this.wake?.();
      return undefined;
    }
    const turn = ++this.turn;
    this.settle(request.outcomes, "the actor's thread ended before it had answered.");
    if (this.waiting.length === 0 && this.lastMessages === undefined) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    if (turn !== this.turn) return undefined;
    this.taken = this.waiting.splice(0, Math.min(MOST_PER_TAKE, this.lastMessages ?? MOST_PER_TAKE));
    if (this.lastMessages !== undefined) this.lastMessages -= this.taken.length;
    if (this.taken.length > 0) return this.taken.map(({ message }) => message);
    this.lastMessages = undefined;
    return undefined;
  }

  /** For the end of the run. Questions that are still open fail. */
  close(): void {
    this.closed = true;
    this.taken = this.taken.concat(this.waiting.splice(0));
    this.settle([], 'the run ended before the actor had answered.');
  }

  private post(letter: Letter): void {
    if (this.closed) throw new WeirError('the run has ended, and its actor takes no more messages.');
    this.waiting.push(letter);
    this.wake?.();
  }

  private settle(outcomes: Outcome[], otherwise: string): void {
    for (const [index, { settle }] of this.taken.splice(0).entries()) settle?.(outcomes[index] ?? { error: otherwise });
  }
}
