import type { HttpSettings } from './settings.ts';

/** Packs records, each already JSON, into request bodies. The result does not depend on how they were partitioned. */
export function packBodies(records: string[], { format, maxRecords, maxBytes }: HttpSettings): string[] {
  if (format === 'record') return records;
  const groups: string[][] = [];
  let size = 0;
  for (const record of records) {
    // Each record needs one more byte, for a comma, a closing bracket or a line ending. A JSON array also needs its
    // opening bracket.
    const bytes = Buffer.byteLength(record) + 1;
    const last = groups.at(-1);
    if (last && last.length < maxRecords && size + bytes <= maxBytes) {
      last.push(record);
      size += bytes;
    } else {
      groups.push([record]);
      size = bytes + (format === 'json' ? 1 : 0);
    }
  }
  return groups.map((group) => (format === 'json' ? `[${group.join(',')}]` : `${group.join('\n')}\n`));
}
