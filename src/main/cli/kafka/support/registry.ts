import { resolve } from 'node:path';
import { RegistryClient } from '../../../formats/schemas/registry-client.ts';
import type { SchemaSettings } from '../../../formats/schemas/settings.ts';
import { InputError } from '../../../shared/errors.ts';
import type { CommandContext } from '../../command.ts';
import type { Properties } from './options.ts';

export type RegistrySettings = Pick<SchemaSettings, 'registry' | 'registryUser' | 'registryPassword' | 'registryCa'>;

/** Reads the properties by which Confluent's console tools name a schema registry. */
export function readRegistry(properties: Properties, cwd: string): RegistrySettings {
  const registry = properties.text('schema.registry.url')?.trim();
  if (registry !== undefined && !/^https?:\/\/[^\s,@]+$/i.test(registry)) {
    throw new InputError('schema.registry.url must be one address with no login, such as http://localhost:8081.');
  }
  const [registryUser, ...password] = properties.text('basic.auth.user.info')?.split(':') ?? [];
  const ca = properties.text('schema.registry.ssl.truststore.location');
  return { registry, registryUser, registryPassword: password.join(':'), registryCa: ca && resolve(cwd, ca) };
}

/** The embedded registry knows only the embedded broker's messages. */
export function requireRegistry({ registry }: RegistrySettings, embedded: boolean): void {
  if (registry !== undefined || embedded) return;
  throw new InputError("Name this cluster's schema registry, with --property schema.registry.url=ADDRESS.");
}

export async function openRegistry(settings: RegistrySettings, { services }: CommandContext): Promise<RegistryClient> {
  const { registry, registryUser: user, registryPassword: password, registryCa: ca } = settings;
  const address = registry ?? (await (await services('broker')).broker.registry()).address;
  return new RegistryClient({ address, user, password, ca });
}
