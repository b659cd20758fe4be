import { useCallback } from 'react';
import type { RegisteredSchemas, SchemaFormat, SchemaVersion } from '../../../main/shared/contract/topics.ts';
import { call } from '../../api/bridge.ts';
import { type Polled, usePolled } from './use-polled.ts';

const POLL_MS = 3000;

export const SCHEMA_TITLES: Record<SchemaVersion['schemaType'], string> = {
  AVRO: 'Avro',
  PROTOBUF: 'Protobuf',
  JSON: 'JSON Schema',
};

/** The embedded registry's schemas. A saved connection has none, since it names no registry. */
export function useSchemas(connection?: string): Polled<RegisteredSchemas | undefined> {
  const ask = useCallback(async () => (connection ? undefined : call('schemas.list', {})), [connection]);
  return usePolled(ask, POLL_MS);
}

/** The format of a subject's latest schema, or the empty text if it has none. */
export function registeredFormat(registry: RegisteredSchemas | undefined, subject: string): SchemaFormat | '' {
  const latest = registry?.versions.findLast((each) => each.subject === subject);
  return (latest?.schemaType.toLowerCase() ?? '') as SchemaFormat | '';
}
