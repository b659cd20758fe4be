import type { Cluster } from '../cluster.ts';
import { type Fields, int32, type Shape, struct, type Type, unused } from '../wire/schema.ts';

export const NODE_ID = 1;

export interface Caller {
  clientId: string;
  /** The port that the client reached, which is the one to advertise. */
  port: number;
  version: number;
  disconnected: AbortSignal;
}

interface Declaration {
  key: number;
  versions: [min: number, max: number];
  /** The first version with varint lengths and tagged fields, if one is served. */
  flexibleFrom?: number;
}

/** Undefined when the client wants no answer. */
type Answer<Response> = Response | Promise<Response> | undefined;

export interface Api extends Declaration {
  request: Type<unknown>;
  response: Type<unknown>;
  handle(request: unknown, cluster: Cluster, caller: Caller): Answer<unknown>;
}

export function defineApi<Request extends Fields, Response extends Fields>(
  api: Declaration & {
    request: Request;
    response: Response;
    handle(request: Shape<Request>, cluster: Cluster, caller: Caller): Answer<NoInfer<Shape<Response>>>;
  },
): Api {
  return { ...api, request: struct(api.request), response: struct(api.response) };
}

/** No client is ever throttled. */
export function throttleTime(firstVersion = 0): Type<undefined> {
  return unused(int32, 0, firstVersion);
}

/** There is no access control, so no operations are listed. */
export function authorizedOperations(firstVersion: number): Type<undefined> {
  return unused(int32, -(2 ** 31), firstVersion);
}

/** Answers each partition of each topic of a request, in the same order. */
export function eachPartition<Asked, Answered>(
  topics: { name: string; partitions: Asked[] }[],
  answer: (topic: string, asked: Asked) => Answered,
): { name: string; partitions: Answered[] }[] {
  return topics.map(({ name, partitions }) => ({ name, partitions: partitions.map((asked) => answer(name, asked)) }));
}
