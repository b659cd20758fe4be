import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { connect } from '../../base/rpc.ts';
import { type Endpoint, type Endpoints, findHost, lastAnnouncement } from '../../broker/presence.ts';
import { HOST, type PortChoice } from '../../broker/wire/listener.ts';
import type { EmbeddedServer } from '../../contracts/connector.ts';
import type { BrokerStatus, RegistryStatus } from '../../shared/contract/topics.ts';
import { InputError, reasonOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { type FileLock, tryLock } from '../../storage/file-lock.ts';
import type { BrokerThread } from '../../workers/broker.ts';

const KAFKA_PORT = 9092;
const REGISTRY_PORT = 8081;
const MAX_PORT = 65_535;
const PORTS_TO_TRY = 100;
const TAKEOVER_TIMEOUT_MS = 2000;
const RETRY_MS = 20;
const START_TIMEOUT_MS = 30_000;

/** A running broker, hosted here or by another process. */
interface BrokerHandle extends Endpoints {
  owned: boolean;
  gone: Promise<void>;
  leave(): Promise<void> | void;
}

/** The first choice of port for each server. 0 means any. */
type Wanted = Record<EmbeddedServer, number>;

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

/** `previous` is the port of a host that has just gone, and `last` is the one that was announced last. */
function choiceOf(wanted: number, previous: Endpoint | undefined, last: number | undefined): PortChoice {
  const ports = wanted === 0 ? [] : portsFrom(wanted);
  if (previous) return { ports: [previous.port, ...ports], portTimeoutMs: TAKEOVER_TIMEOUT_MS };
  // When any port will do, the last one is best: clients may still be trying it.
  return { ports: wanted === 0 && last ? [last] : ports };
}

const NOTES = {
  kafka: { moved: messages.portInUse, running: messages.alreadyRunning },
  registry: { moved: messages.registryPortInUse, running: messages.registryAlreadyRunning },
};

function endpointOf(server: EmbeddedServer, wanted: number, port: number): Endpoint {
  return wanted === 0 || port === wanted ? { port } : { port, note: NOTES[server].moved({ wanted, port }) };
}

/** The note for a caller that asked for a port, whether or not its call started the server. */
function noteFor(
  server: EmbeddedServer,
  wanted: number | undefined,
  { port, note }: Endpoint,
): Localizable | undefined {
  if (!wanted || wanted === port) return note;
  const isExplained = englishOf(note ?? '') === englishOf(NOTES[server].moved({ wanted, port }));
  return isExplained ? note : NOTES[server].running({ port, wanted });
}

/** Runs the broker on a thread. The lock is released only when that thread has ended. */
async function host(lock: FileLock, folder: string, wanted: Wanted, previous?: Endpoints): Promise<BrokerHandle> {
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
    const last = lastAnnouncement(folder);
    const port = await thread.call('start', { folder, ...choiceOf(wanted.kafka, previous, last?.port) });
    const choice = choiceOf(wanted.registry, previous?.registry, last?.registry?.port);
    const registry = endpointOf('registry', wanted.registry, await thread.call('startRegistry', folder, choice));
    const endpoints = { ...endpointOf('kafka', wanted.kafka, port), registry };
    await thread.call('announce', folder, endpoints);
    return { ...endpoints, owned: true, gone, leave };
  } catch (error) {
    await leave();
    throw error;
  }
}

/**
 * The broker of a data folder, with its schema registry. It belongs to whichever process holds the folder's lock. The
 * others use that one, and when it goes, one of them takes over on the same ports.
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

  /** Resolves when the broker accepts connections. The ports count only if this call starts it. */
  async ensure(options: { port?: number; registryPort?: number } = {}): Promise<BrokerStatus> {
    const kafka = wantedPort(options.port);
    this.#handle ??= this.#attach({ kafka, registry: options.registryPort ?? (kafka === 0 ? 0 : REGISTRY_PORT) });
    const handle = await this.#handle;
    const { status } = this;
    if (!status) throw new WeirError(messages.stopped);
    const note = noteFor('kafka', options.port, handle);
    return note === status.note ? status : { ...status, note };
  }

  /** Resolves when the schema registry accepts connections. `port` counts only if this call starts the broker. */
  async registry({ port }: { port?: number } = {}): Promise<RegistryStatus> {
    await this.ensure({ registryPort: port });
    const registry = (await this.#handle)?.registry;
    if (!registry) throw new WeirError(messages.hostHasNoRegistry({ folder: this.#folder }));
    const note = noteFor('registry', port, registry);
    return { address: `http://${HOST}:${registry.port}`, ...(note && { note }) };
  }

  /** Starts the broker if need be. */
  async addressOf(server: EmbeddedServer): Promise<string> {
    return (await (server === 'registry' ? this.registry() : this.ensure())).address;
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

  async #attach(wanted: Wanted, previous?: Endpoints): Promise<BrokerHandle> {
    const handle = await this.#hostOrFollow(wanted, previous).catch((error) => {
      this.#handle = undefined;
      this.status = null;
      if (error instanceof WeirError && !(error instanceof ThreadEndedError)) throw error;
      throw new WeirError(messages.cannotStart({ folder: this.#folder, reason: reasonOf(error) }));
    });
    const { port, owned, note, gone } = handle;
    void gone.then(() => {
      if (this.#closed) return;
      this.#handle = this.#attach(wanted, handle);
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
  async #hostOrFollow(wanted: Wanted, previous: Endpoints | undefined): Promise<BrokerHandle> {
    const folder = this.#folder;
    for (const deadline = performance.now() + START_TIMEOUT_MS; performance.now() < deadline; await delay(RETRY_MS)) {
      if (this.#closed) throw new WeirError(messages.stopped);
      const lock = tryLock(join(folder, 'lock'));
      if (lock) return host(lock, folder, wanted, previous);
      const other = await findHost(folder);
      if (other) return { ...other, owned: false };
    }
    throw new TransientError(messages.hostNotAnswering({ folder }));
  }
}
