import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Plan } from '../../contracts/plan.ts';
import type { SourceSpec } from '../../contracts/source.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { InputError } from '../../shared/errors.ts';

const PEEKED_RECORDS = 50;

/** Has the plan's one source peek, with a scratch folder in place of the pipeline's own. */
export async function peekAt(
  plan: Plan,
  spec: SourceSpec,
  settings: Record<string, unknown>,
  home: string,
  embeddedBroker: EngineHost['embeddedBroker'],
): Promise<unknown[]> {
  if (!spec.peek) {
    throw new InputError(
      `${spec.type} cannot be read without taking its records away. Paste lines, or use recent batches.`,
    );
  }
  const ignore = (): void => undefined;
  const host = {
    embeddedBroker,
    callHost: async () => {},
    notify: ignore,
    setStatus: ignore,
    print: ignore,
    log: ignore,
  };
  const dataDir = mkdtempSync(join(tmpdir(), 'weir-peek-'));
  const ending = new AbortController();
  const records: unknown[] = [];
  let refusal: unknown;
  try {
    const context = connectorContext({ plan, home, dataDir }, plan.nodes[0]!.id, host, ending.signal);
    await spec.peek(settings, context, PEEKED_RECORDS, {
      emit: (record) => void (records.length < PEEKED_RECORDS && records.push(record)),
      reject(_record, error) {
        refusal ??= error;
      },
    });
  } finally {
    ending.abort();
    rmSync(dataDir, { recursive: true, force: true });
  }
  if (records.length === 0 && refusal) throw refusal;
  return records;
}
