import type { FormatContext } from '../../contracts/format.ts';
import { RegistryClient } from './registry-client.ts';
import type { SchemaSettings } from './settings.ts';

/** The registry that a node's settings name, or else the embedded one, which this starts. */
export async function registryOf(settings: SchemaSettings, context: FormatContext): Promise<RegistryClient> {
  const { registry, registryUser: user, registryPassword: password, registryCa: ca } = settings;
  return new RegistryClient(
    { address: registry ?? (await context.embeddedRegistry()), user, password, ca },
    context.signal,
  );
}
