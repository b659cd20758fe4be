import { join } from 'node:path';

export const KEYS = { accessKeyId: 'dummy-access-key', secretAccessKey: 'dummy-secret-key' };

/** Gives this process and what it starts dummy keys, and keeps the SDK from this machine's AWS files and metadata. */
export function useDummyAws() {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
  Object.assign(process.env, {
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: join(import.meta.dirname, 'no-such-file'),
    AWS_SHARED_CREDENTIALS_FILE: join(import.meta.dirname, 'no-such-file'),
    AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey,
  });
}
