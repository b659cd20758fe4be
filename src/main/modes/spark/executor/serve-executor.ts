import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../../base/installation.ts';
import { within } from '../../../base/timeout.ts';
import type { Catalog } from '../../../contracts/plan.ts';
import { callingOver } from '../driver-endpoint.ts';
import { givenAddress, Link } from '../link.ts';
import { Executor } from './executor.ts';

/** How long users' connections get to close, once the executor has gone. */
const CLOSE_TIMEOUT = 5000;

/** Makes this process the Node half of the Spark executor that started it, for as long as that lives. */
export async function serveExecutor(id: string, catalog: Catalog): Promise<void> {
  const folder = join(packageRoot(), `data-${process.pid}`);
  const callDriver = callingOver(async (parts) => (await opening).call('ask', parts));
  const hadoop = async (parts: Uint8Array[]): Promise<Uint8Array[]> => (await opening).call('hadoop', parts);
  const executor = new Executor({ id, folder, catalog, callDriver, hadoop });
  const opening = Link.open(givenAddress()!, (method, parts) => executor.answer(method, parts));
  await (await opening).closed;
  await within(CLOSE_TIMEOUT, executor.close());
  rmSync(folder, { recursive: true, force: true });
  process.exit(0);
}
