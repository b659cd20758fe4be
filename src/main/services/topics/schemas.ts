import type { RegisteredSchemas, SchemaVersion } from '../../shared/contract/topics.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import type { EmbeddedBroker } from './embedded-broker.ts';

/** Lists every version in the embedded registry, which this starts. */
export async function listSchemas(broker: Pick<EmbeddedBroker, 'registry'>): Promise<RegisteredSchemas> {
  const status = await broker.registry();
  const response = await fetch(`${status.address}/schemas`);
  const answer = await response.json();
  if (response.ok) return { ...status, versions: answer as SchemaVersion[] };
  throw new WeirError(messages.schemasNotListed({ reason: (answer as { message: string }).message }));
}
