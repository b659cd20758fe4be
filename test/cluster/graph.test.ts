import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { javaParameters } from '../../src/main/connectors/kafka/source/spark-stream.ts';
import { Topology } from '../../src/main/engine/plan/topology.ts';
import { assertSameGraph, CHECKPOINT_FORMAT, readCheckpoint } from '../../src/main/modes/spark/checkpoint.ts';
import { stagesOf } from '../../src/main/modes/spark/graph.ts';
import { chain, planOf } from '../support/pipelines.ts';

function aboutOf(nodes, batchInterval = '1s') {
  const plan = planOf({ nodes, batchInterval, master: 'local[3]' });
  const about = {
    format: CHECKPOINT_FORMAT,
    token: 't',
    interval: plan.interval,
    cores: 3,
    stages: stagesOf(new Topology(plan, catalog)),
  };
  return JSON.parse(JSON.stringify(about));
}

const counting = (window, ...before) =>
  chain(
    { type: 'queue' },
    ...before,
    { id: 'counts', type: 'countByValueAndWindow', length: '4s', ...window },
    { type: 'print' },
  );

describe('the graph', () => {
  it('has a stage for each source and each shuffle', () => {
    const nodes = [
      { id: 'a', type: 'queue' },
      { id: 'b', type: 'queue' },
      { id: 'pairs', type: 'map', inputs: ['b'], fn: 'x => [x, 1]' },
      { id: 'join', type: 'join', inputs: ['a', 'pairs'] },
      { id: 'window', type: 'countByValueAndWindow', inputs: ['join'], length: '4s', slide: '2s' },
      { id: 'count', type: 'count', inputs: ['window'] },
      { id: 'out', type: 'print', inputs: ['count'] },
    ];
    expect(aboutOf(nodes).stages).toMatchObject([
      { id: 'a', senders: [], stateful: false },
      { id: 'b', senders: [], stateful: false },
      { id: 'join', senders: [0, 1], partitions: 3, stateful: false },
      { id: 'window', senders: [2], partitions: 3, stateful: true, inputSlide: 1000, slide: 2000 },
      { id: 'count', senders: [3], partitions: 1, inputSlide: 2000 },
    ]);
  });

  it('fits its checkpoint after an edit of the code', () => {
    expect(aboutOf(counting({}, { type: 'map', fn: 'x => x + 1' }))).toEqual(aboutOf(counting({})));
  });

  it.each([
    [aboutOf(counting({}), '2s'), '"batchInterval" has changed'],
    [aboutOf(counting({ slide: '2s' })), 'node "counts" has changed'],
    [aboutOf(counting({}, { type: 'distinct' })), 'node "distinct" is new'],
    [aboutOf(chain({ type: 'queue' }, { type: 'print' })), 'node "counts" is gone'],
  ])('names what does not fit: %#', (edited, cause) => {
    expect(() => assertSameGraph(aboutOf(counting({})), edited, 'hdfs:///c')).toThrow(
      new RegExp(`in hdfs:///c .*${cause}.*--fresh`),
    );
  });

  it('is not read from a newer Weir', () => {
    const newer = Buffer.from(JSON.stringify({ format: CHECKPOINT_FORMAT + 1 }));
    expect(() => readCheckpoint([newer])).toThrow('from a newer Weir');
  });
});

it("a saved connection becomes the settings of Kafka's Java client", () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const key = privateKey.export({ type: 'sec1', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'open' });
  const sasl = { mechanism: 'SCRAM-SHA-256', username: 'me', password: 'a"b\\c' };
  expect(javaParameters({ brokers: ['a:1', 'b:2'], sasl, tls: { key, cert: 'C', passphrase: 'open' } })).toEqual({
    'bootstrap.servers': 'a:1,b:2',
    'security.protocol': 'SASL_SSL',
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.certificate.chain': 'C',
    'ssl.keystore.key': privateKey.export({ type: 'pkcs8', format: 'pem' }),
    'sasl.mechanism': 'SCRAM-SHA-256',
    'sasl.jaas.config':
      'org.apache.kafka.common.security.scram.ScramLoginModule required username="me" password="a\\"b\\\\c";',
  });
});
