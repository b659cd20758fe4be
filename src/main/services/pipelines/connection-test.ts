import { dirname, join } from 'node:path';
import { catalog } from '../../catalog/index.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Connectable } from '../../contracts/node-spec.ts';
import type { AnySpec } from '../../contracts/plan.ts';
import { checkNodes } from '../../engine/plan/check-nodes.ts';
import type { ConnectionResult } from '../../shared/contract/connection-test.ts';
import { InputError, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/connection-test.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NodeDocument, Problem } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { capitalized, sentence, sentences } from '../../shared/text/sentences.ts';
import type { EmbeddedBroker } from '../topics/embedded-broker.ts';

const TIMEOUT = 20_000;

export interface ConnectionSubject {
  /** The pipeline's file, from which relative paths start. */
  path: string;
  pipeline: string;
  node: NodeDocument;
}

interface Options {
  env?: Record<string, string | undefined>;
  signal?: AbortSignal;
  timeout?: number;
}

interface Dependencies {
  home: string;
  broker: Pick<EmbeddedBroker, 'addressOf'>;
}

function testOf(spec: AnySpec | undefined): Connectable['testConnection'] {
  return spec && 'testConnection' in spec ? spec.testConnection : undefined;
}

export function hasConnectionTest({ type }: NodeDocument): boolean {
  return testOf(catalog.get(type)) !== undefined;
}

/** A connector's context without a run behind it: there is no saved data, no script and no receiver. */
function contextFor(subject: ConnectionSubject, { home, broker }: Dependencies, signal: AbortSignal): ConnectorContext {
  const ignore = (): void => undefined;
  const refuse = (): never => {
    throw new WeirError(messages.runsNothing);
  };
  return {
    pipeline: subject.pipeline,
    node: subject.node.id,
    home,
    dataDir: join(home, 'connection-test'),
    cores: 1,
    starved: false,
    syncToDisk: false,
    interval: 1000,
    signal,
    stopping: signal,
    embeddedBroker: () => broker.addressOf('kafka'),
    embeddedRegistry: () => broker.addressOf('registry'),
    callHost: refuse,
    startReceiver: refuse,
    notify: ignore,
    setStatus: ignore,
    print: ignore,
  };
}

function settingsOf({ path, node }: ConnectionSubject, env: NonNullable<Options['env']>): Record<string, unknown> {
  const problems: Problem[] = [];
  const [checked] = checkNodes(
    [node],
    catalog,
    { env, baseDir: dirname(path), unsetEnv: 'error', setup: '' },
    problems,
  );
  if (checked?.settings) return checked.settings;
  const { message, suggestion } = problems.find(({ severity }) => severity === 'error')!;
  throw new InputError(sentences(message, suggestion));
}

/** Tries one node's connection, whatever state the rest of its pipeline is in. It runs none of the pipeline's code. */
export async function testNodeConnection(
  subject: ConnectionSubject,
  dependencies: Dependencies,
  { env = process.env, signal, timeout = TIMEOUT }: Options = {},
): Promise<ConnectionResult> {
  const test = testOf(catalog.get(subject.node.type));
  if (!test) throw new InputError(messages.nothingToTest({ type: subject.node.type }));
  const ending = new AbortController();
  let giveUp!: (reason: Localizable) => void;
  const givenUp = new Promise<never>((_resolve, reject) => {
    giveUp = (reason) => reject(new WeirError(reason));
  });
  const timer = setTimeout(giveUp, timeout, messages.timedOut({ timeout: formatDuration(timeout) }));
  signal?.addEventListener('abort', () => giveUp(messages.stopped), { signal: ending.signal });
  try {
    const testing = test(settingsOf(subject, env), contextFor(subject, dependencies, ending.signal));
    return { ok: true, message: await Promise.race([testing, givenUp]) };
  } catch (error) {
    return { ok: false, message: capitalized(sentence(reasonOf(error))) };
  } finally {
    clearTimeout(timer);
    ending.abort();
  }
}
