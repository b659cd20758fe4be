import type { Cluster } from '../cluster.ts';
import type { Reply } from '../wire/connection.ts';
import { BadRequestError } from '../wire/errors.ts';
import { Reader } from '../wire/reader.ts';
import { int16, int32, nullableString } from '../wire/schema.ts';
import { Writer } from '../wire/writer.ts';
import { addOffsetsToTxn } from './add-offsets-to-txn.ts';
import { addPartitionsToTxn } from './add-partitions-to-txn.ts';
import { alterConfigs } from './alter-configs.ts';
import type { Api } from './api.ts';
import { apiVersionsOf } from './api-versions.ts';
import { createPartitions } from './create-partitions.ts';
import { createTopics } from './create-topics.ts';
import { deleteGroups } from './delete-groups.ts';
import { deleteRecords } from './delete-records.ts';
import { deleteTopics } from './delete-topics.ts';
import { describeConfigs } from './describe-configs.ts';
import { describeGroups } from './describe-groups.ts';
import { endTxn } from './end-txn.ts';
import { fetch } from './fetch.ts';
import { findCoordinator } from './find-coordinator.ts';
import { heartbeat } from './heartbeat.ts';
import { incrementalAlterConfigs } from './incremental-alter-configs.ts';
import { initProducerId } from './init-producer-id.ts';
import { joinGroup } from './join-group.ts';
import { leaveGroup } from './leave-group.ts';
import { listGroups } from './list-groups.ts';
import { listOffsets } from './list-offsets.ts';
import { metadata } from './metadata.ts';
import { offsetCommit } from './offset-commit.ts';
import { offsetDelete } from './offset-delete.ts';
import { offsetFetch } from './offset-fetch.ts';
import { produce } from './produce.ts';
import { syncGroup } from './sync-group.ts';
import { txnOffsetCommit } from './txn-offset-commit.ts';

const served = [
  produce,
  fetch,
  listOffsets,
  metadata,
  offsetCommit,
  offsetFetch,
  findCoordinator,
  joinGroup,
  heartbeat,
  leaveGroup,
  syncGroup,
  describeGroups,
  listGroups,
  createTopics,
  deleteTopics,
  deleteRecords,
  initProducerId,
  addPartitionsToTxn,
  addOffsetsToTxn,
  endTxn,
  txnOffsetCommit,
  describeConfigs,
  alterConfigs,
  createPartitions,
  deleteGroups,
  incrementalAlterConfigs,
  offsetDelete,
];
const apiVersions = apiVersionsOf(served);

export const APIS: ReadonlyMap<number, Api> = new Map([...served, apiVersions].map((api) => [api.key, api]));

/** Decodes one request, runs its handler and encodes the answer. Nothing is acted on until all of it has been read. */
export function answer(
  frame: Buffer,
  cluster: Cluster,
  port: number,
  disconnected: AbortSignal,
): Reply | Promise<Reply> {
  const reader = new Reader(frame);
  const key = int16.read(reader);
  const version = int16.read(reader);
  const correlationId = int32.read(reader);
  const clientId = nullableString.read(reader) ?? '';
  const api = APIS.get(key);
  const known = api && version >= api.versions[0] && version <= api.versions[1];
  if (!api || (!known && api !== apiVersions)) throw new BadRequestError(`API ${key} version ${version} is not served`);

  // A client can read the refusal of its ApiVersions only in version 0, and its header never has tagged fields.
  reader.version = known ? version : 0;
  reader.flexible = reader.version >= (api.flexibleFrom ?? Infinity);
  reader.skipTaggedFields();
  const request = api === apiVersions ? {} : api.request.read(reader);

  const encode = (response: unknown): Reply => {
    if (response === undefined) return [];
    const writer = new Writer(reader.version, reader.flexible);
    int32.write(writer, correlationId);
    if (api !== apiVersions) writer.noTaggedFields();
    api.response.write(writer, response);
    return writer.finish();
  };
  const response = api.handle(request, cluster, { clientId, port, version, disconnected });
  return response instanceof Promise ? response.then(encode) : encode(response);
}
