import type { Batch } from './batch.ts';
import { BatchBuilder } from './batch-builder.ts';
import { RecordCursor } from './record-cursor.ts';

/** In the order of their numbers in a control record's key. */
const MARKERS = ['abort', 'commit'] as const;
export type Marker = (typeof MARKERS)[number];

/** How a control batch ends its producer's transaction. Undefined for data, and once compaction has emptied it. */
export function markerOf(batch: Batch): Marker | undefined {
  if (!batch.control) return undefined;
  const cursor = new RecordCursor(batch);
  return cursor.next() && cursor.keyLength >= 4 ? MARKERS[cursor.bytes.readInt16BE(cursor.keyStart + 2)] : undefined;
}

export function markerBatch(marker: Marker, producerId: number, producerEpoch: number, timestamp: number): Buffer {
  const builder = new BatchBuilder(128);
  // The key is a version and the marker; the value is a version and the coordinator's epoch.
  builder.append(Uint8Array.of(0, 0, 0, MARKERS.indexOf(marker)), new Uint8Array(6), timestamp);
  const producer = { producerId, producerEpoch, baseSequence: -1, transactional: true };
  return builder.finish({ producer, control: true });
}
