import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { connect } from '../../base/rpc.ts';
import type { BrokerOptions } from '../../broker/broker.ts';
import { findHost, lastAnnouncement } from '../../broker/presence.ts';
import { HOST } from '../../broker/wire/listener.ts';
import type { BrokerStatus } from '../../shared/contract/topics.ts';
import { InputError, reasonOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { type FileLock, tryLock } from '../../storage/file-lock.ts';
import type { BrokerThread } from '../../workers/broker.ts';

const KAFKA_PORT = 9092;
const MAX_PORT = 65_535;
const PORTS_TO_TRY = 100;
const TAKEOVER_TIMEOUT_MS = 2000;
const RETRY_MS = 20;
const START_TIMEOUT_MS = 30_000;

/** A running broker, hosted here or by another process. */
interface BrokerHandle {
  port: number;
  owned: boolean;
  note?: Localizable;
  gone: Promise<void>;
  leave(): Promise<void> | void;
}

/** Unlike other errors of Weir's, it does not say what failed, so `#attach` adds that. */
class ThreadEndedError extends WeirError {}

function wantedPort(given: number | undefined): number {
  const text = String(given ?? (process.env.WEIR_BROKER_PORT?.trim() || KAFKA_PORT));
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  const values = { text, max: MAX_PORT };
  throw new InputError(given === undefined ? messages.badPortVariable(values) : messages.badPort(values));
}

function portsFrom(first: number): number[] {
  return Array.from({ length: Math.min(PORTS_TO_TRY, MAX_PORT + 1 - first) }, (_, step) => first + step);
}

/** Runs the broker on a thread. The lock is released only when that thread has ended. */
async function host(lock: FileLock, options: BrokerOptions, wanted: number): Promise<BrokerHandle> {
  // A small young generation is collected often, which frees the buffers of past requests early.
  const worker = new Worker(threadEntry('workers/broker'), { resourceLimits: { maxYoungGenerationSizeMb: 4 } });
  const thread = connect<BrokerThread>(worker);
  worker.on('error', (error: Error) => thread.close(error));
  const gone = new Promise<void>((resolve) => {
    worker.on('exit', () => {
      thread.close(new ThreadEndedError(messages.threadEnded));
      lock.release();
      resolve();
    });
  });

  async function leave(): Promise<void> {
    // Nothing acknowledged depends on a clean stop.
    await thread.call('stop').catch(() => {});
    await worker.terminate();
    await gone;
  }

  try {
    const port = await thread.call('start', options);
    const moved = wanted !== 0 && port !== wanted;
    const note = moved ? messages.portInUse({ wanted, port }) : undefined;
    await thread.call('announce', options.folder, port, note);
    return { port, owned: true, note, gone, leave };
  } catch (error) {
    await leave();
    throw error;
  }
}

/**
 * The broker of a data folder. It belongs to whichever process holds the folder's lock. The others use that one, and
 * when it goes, one of them takes over on the same port.
 */
export class EmbeddedBroker {
  /** Null until it is first needed, and after `close`. */
  status: BrokerStatus | null = null;

  readonly #folder: string;
  readonly #listeners = new Set<(status: BrokerStatus) => void>();
  #handle?: Promise<BrokerHandle>;
  #closed = false;

  constructor(home: string) {
    this.#folder = join(home, 'broker');
  }

  /** Resolves when the broker accepts connections. `port` counts only if this call starts it. */
  async ensure(options: { port?: number } = {}): Promise<BrokerStatus> {
    const wanted = wantedPort(options.port);
    this.#handle ??= this.#attach(wanted);
    const { port } = await this.#handle;
    const { status } = this;
    if (!status) throw new WeirError(messages.stopped);
    const isExplained = englishOf(status.note ?? '') === englishOf(messages.portInUse({ wanted, port }));
    if (!options.port || options.port === port || isExplained) return status;
    return {
      ...status,
      note: messages.alreadyRunning({ port, wanted }),
    };
  }

  /** Called when the broker starts, and when another process or this one takes it over. */
  onChange(listener: (status: BrokerStatus) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const handle = await this.#handle?.catch(() => undefined);
    this.status = null;
    await handle?.leave();
  }

  async #attach(wanted: number, previousPort?: number): Promise<BrokerHandle> {
    const handle = await this.#hostOrFollow(wanted, previousPort).catch((error) => {
      this.#handle = undefined;
      this.status = null;
      if (error instanceof WeirError && !(error instanceof ThreadEndedError)) throw error;
      throw new WeirError(messages.cannotStart({ folder: this.#folder, reason: reasonOf(error) }));
    });
    const { port, owned, note, gone } = handle;
    void gone.then(() => {
      if (this.#closed) return;
      this.#handle = this.#attach(wanted, port);
      // The next `ensure` tries again, and reports why if that fails too.
      this.#handle.catch(() => {});
    });
    const status = { address: `${HOST}:${port}`, owned, ...(note && { note }) };
    this.status = status;
    for (const listener of this.#listeners) listener(status);
    return handle;
  }

  /**
   * Hosts the broker, or connects to the process that does. It polls only while that process has the lock and its
   * broker is not yet answering.
   */
  async #hostOrFollow(wanted: number, previousPort: number | undefined): Promise<BrokerHandle> {
    const folder = this.#folder;
    for (const deadline = performance.now() + START_TIMEOUT_MS; performance.now() < deadline; await delay(RETRY_MS)) {
      if (this.#closed) throw new WeirError(messages.stopped);
      const options = this.#optionsFor(wanted, previousPort);
      const lock = tryLock(join(folder, 'lock'));
      if (lock) return host(lock, options, wanted);
      const other = await findHost(folder);
      if (other) return { ...other, owned: false };
    }
    throw new TransientError(messages.hostNotAnswering({ folder }));
  }

  #optionsFor(wanted: number, previousPort: number | undefined): BrokerOptions {
    const folder = this.#folder;
    const ports = wanted === 0 ? [] : portsFrom(wanted);
    if (previousPort) return { folder, ports: [previousPort, ...ports], portTimeoutMs: TAKEOVER_TIMEOUT_MS };
    // When any port will do, the last one is best: clients may still be trying it.
    const last = wanted === 0 && lastAnnouncement(folder)?.port;
    return { folder, ports: last ? [last] : ports };
  }
}
