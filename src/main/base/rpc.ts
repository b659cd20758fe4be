import type { Transferable } from 'node:worker_threads';
import { codeOf, InputError, reasonOf, TransientError, WeirError } from '../shared/errors.ts';
import { packLongIntegers, unpackLongIntegers } from '../shared/json/packing.ts';
import { englishOf, type Localizable } from '../shared/messages/message.ts';

/** A `Worker`, `parentPort` or `MessagePort`. */
export interface Port {
  postMessage(message: unknown, transfer?: readonly Transferable[]): void;
  on(event: 'message', listener: (message: Message) => void): unknown;
}

type Methods<Api> = { [Name in keyof Api]: (...parameters: never[]) => unknown };

export interface Channel<Remote extends Methods<Remote>> {
  call<Name extends keyof Remote>(
    method: Name,
    ...parameters: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>>>;
  /** A call whose result nobody waits for. */
  send<Name extends keyof Remote>(method: Name, ...parameters: Parameters<Remote[Name]>): void;
  /** Fails the calls that are waiting, and all later ones. */
  close(reason: Error): void;
}

interface SentError {
  name: string;
  reason: Localizable;
  stack?: string;
  code?: string;
}

type Message =
  | { id?: number; method: string; parameters: unknown[] }
  | { id: number; method?: undefined; result?: unknown; error?: SentError };

const KNOWN_ERRORS = [WeirError, InputError, TransientError];
const moved = new WeakMap<object, Transferable[]>();

/** Marks buffers inside an argument or result to be moved to the other thread, not copied. */
export function moving<Value extends object>(value: Value, buffers: Transferable[]): Value {
  moved.set(value, buffers);
  return value;
}

function buffersOf(value: unknown): Transferable[] {
  return (typeof value === 'object' && value !== null && moved.get(value)) || [];
}

function packError(error: unknown): SentError {
  const { name = 'Error', stack } = error instanceof Error ? error : {};
  const known = KNOWN_ERRORS.findLast((kind) => error instanceof kind);
  return { name: known ? new known().name : name, reason: reasonOf(error), stack, code: codeOf(error) };
}

function unpackError({ reason, ...sent }: SentError): Error {
  const Kind = KNOWN_ERRORS.find((kind) => new kind().name === sent.name);
  return Object.assign(Kind ? new Kind(reason) : new Error(englishOf(reason)), sent);
}

/** Typed calls in both directions between two threads. Weir's own error classes and long integers arrive as themselves. */
export function connect<Remote extends Methods<Remote>>(port: Port, local: object = {}): Channel<Remote> {
  const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  let nextId = 0;
  let closed: Error | undefined;

  function post(message: object, buffers?: Transferable[]): void {
    port.postMessage(packLongIntegers(message), buffers);
  }

  async function answer(id: number | undefined, method: string, parameters: unknown[]): Promise<void> {
    try {
      const result = await (local as Record<string, (...parameters: unknown[]) => unknown>)[method]!(...parameters);
      if (id !== undefined) post({ id, result }, buffersOf(result));
    } catch (error) {
      if (id === undefined) throw error;
      post({ id, error: packError(error) });
    }
  }

  port.on('message', (sent: Message) => {
    const message = unpackLongIntegers<Message>(sent);
    if (message.method !== undefined) return void answer(message.id, message.method, message.parameters);
    const caller = waiting.get(message.id);
    waiting.delete(message.id);
    if (message.error) caller?.reject(unpackError(message.error));
    else caller?.resolve(message.result as never);
  });

  return {
    call: (method, ...parameters) =>
      new Promise((resolve, reject) => {
        if (closed) throw closed;
        const id = nextId++;
        post({ id, method, parameters }, parameters.flatMap(buffersOf));
        waiting.set(id, { resolve, reject });
      }),
    send(method, ...parameters) {
      if (!closed) post({ method, parameters }, parameters.flatMap(buffersOf));
    },
    close(reason) {
      closed ??= reason;
      for (const caller of waiting.values()) caller.reject(reason);
      waiting.clear();
    },
  };
}
