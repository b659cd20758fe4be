import { messages } from '../../shared/messages/catalogs/flume.ts';
import { defineProtocol } from './avro/protocol.ts';

export interface FlumeEvent<Body = Buffer> {
  headers: Record<string, string>;
  body: Body;
}

const EVENT_FIELDS = [
  { name: 'headers', type: { type: 'map', values: 'string' } },
  { name: 'body', type: 'bytes' },
];
const BY_SEQUENCE = { request: [{ name: 'sequenceNumber', type: 'string' }], response: 'null' };

/** The protocol of an agent's Avro sink. */
export const PUSH = defineProtocol(
  {
    protocol: 'AvroSourceProtocol',
    namespace: 'org.apache.flume.source.avro',
    types: [
      { type: 'enum', name: 'Status', symbols: ['OK', 'FAILED', 'UNKNOWN'] },
      { type: 'record', name: 'AvroFlumeEvent', fields: EVENT_FIELDS },
    ],
    messages: {
      append: { request: [{ name: 'event', type: 'AvroFlumeEvent' }], response: 'Status' },
      appendBatch: {
        request: [{ name: 'events', type: { type: 'array', items: 'AvroFlumeEvent' } }],
        response: 'Status',
      },
    },
  },
  messages.pushProtocolAdvice,
);

/** The protocol of Spark's sink. */
export const PULL = defineProtocol(
  {
    protocol: 'SparkFlumeProtocol',
    namespace: 'org.apache.spark.streaming.flume.sink',
    types: [
      { type: 'record', name: 'SparkSinkEvent', fields: EVENT_FIELDS },
      {
        type: 'record',
        name: 'EventBatch',
        fields: [
          { name: 'errorMsg', type: 'string', default: '' },
          { name: 'sequenceNumber', type: 'string' },
          { name: 'events', type: { type: 'array', items: 'SparkSinkEvent' } },
        ],
      },
    ],
    messages: {
      getEventBatch: { request: [{ name: 'n', type: 'int' }], response: 'EventBatch' },
      ack: BY_SEQUENCE,
      nack: BY_SEQUENCE,
    },
  },
  messages.pullProtocolAdvice,
);
