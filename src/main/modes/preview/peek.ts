import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Plan } from '../../contracts/plan.ts';
import type { SourceSpec } from '../../contracts/source.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';

const PEEKED_RECORDS = 50;

/** Reads a few records from the plan's only source without consuming them. A scratch folder stands in for the node's own. */
export async function peekAt(
  plan: Plan,
  spec: SourceSpec,
  settings: Record<string, unknown>,
  home: string,
  embeddedBroker: EngineHost['embeddedBroker'],
): Promise<unknown[]> {
  if (!spec.peek) {
    throw new InputError(messages.cannotPeek({ type: spec.type }));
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
