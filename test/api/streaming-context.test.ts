import { globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import {
  broadcast,
  KafkaUtils,
  Receiver,
  SparkConf,
  StateSpec,
  StreamingContext,
  seconds,
} from '../../src/main/api/index.ts';
import { History } from '../../src/main/services/history/history.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { check } from '../support/pipelines.ts';
import { sorted } from '../support/test-runner.ts';

let home = '';
let warnings = [];
beforeEach(() => {
  home = tempFolder();
  warnings = [];
  vi.stubEnv('WEIR_HOME', home);
  vi.stubEnv('WEIR_BROKER_PORT', '0');
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => warnings.push(String(text)) > 0);
});
afterEach(async () => {
  await StreamingContext.getActive()?.stop();
  vi.restoreAllMocks();
});

const newContext = (interval = 20) =>
  new StreamingContext(new SparkConf().setMaster('local[2]').setAppName('app'), interval);

/** Collects a stream's batches. `filled(n)` waits for the first n that have records. */
function watch(stream) {
  const batches = [];
  let changed = () => {};
  stream.foreachRDD((rdd) => {
    batches.push(rdd.collect());
    changed();
  });
  async function filled(count) {
    while (batches.filter(({ length }) => length > 0).length < count)
      await new Promise((resolve) => (changed = resolve));
    return batches
      .filter(({ length }) => length > 0)
      .slice(0, count)
      .map(sorted);
  }
  return { batches, filled };
}

describe('a script', () => {
  it('reports a line that its source set aside, by file and number', async () => {
    const ssc = newContext();
    writeFileSync(join(home, 'orders.jsonl'), '1\n{\n3\n');
    const orders = watch(ssc.fileStream(join(home, 'orders.jsonl'), { format: 'jsonl', existing: true, settle: 10 }));
    await ssc.start();
    expect(await orders.filled(1)).toEqual([[1, 3]]);
    await ssc.stop({ graceful: true });
    expect(warnings.join('')).toMatch(/set aside 1 record, the first for: "orders.jsonl" line 2 is not JSON/);
  });

  it('counts words from a queue that grows after the start, and shows in the history as a pipeline', async () => {
    const ssc = newContext();
    const queue = [ssc.sparkContext.parallelize(['a b', 'a'], 3)];
    const counts = watch(
      ssc
        .queueStream(queue)
        .flatMap((line) => line.split(' '))
        .map((word) => [word, 1])
        .reduceByKey((a, b) => a + b),
    );
    await ssc.start();
    await counts.filled(1);
    queue.push(['c'], ['c c']);
    expect(await counts.filled(3)).toEqual([
      [
        ['a', 2],
        ['b', 1],
      ],
      [['c', 1]],
      [['c', 2]],
    ]);
    await ssc.stop();

    const history = new History(home);
    expect(history.pipelines()).toMatchObject([{ name: 'app', runs: 1, records: 4 }]);
    const document = history.document('app', 1);
    expect(document.nodes.map(({ type }) => type)).toEqual([
      'scriptQueue',
      'flatMap',
      'map',
      'reduceByKey',
      'foreachRDD',
    ]);
    expect([document, check(document).problems]).toEqual([ssc.toJSON(), []]);
  });

  it('takes a whole queue at once, and a default when it is empty', async () => {
    const ssc = newContext();
    const all = watch(ssc.queueStream([[1], [2], [3]], false, [0]));
    await ssc.start();
    expect(await all.filled(2)).toEqual([[1, 2, 3], [0]]);
  });

  it("has Spark's windows, joins and state", async () => {
    const ssc = newContext();
    const pairs = ssc.queueStream([[['a', 1]], [['a', 2]], [['b', 4]]]);
    const spec = StateSpec.function((key, n, state) => {
      state.update((state.getOption() ?? 0) + n);
      return `${key}${state.get()}`;
    }).initialState(new Map([['a', 10]]));
    const stateful = pairs.mapWithState(spec);
    const watched = [
      pairs.reduceByKeyAndWindow(
        (a, b) => a + b,
        (a, b) => a - b,
        40,
        20,
        ([, n]) => n > 0,
      ),
      pairs.map(([, n]) => n).reduceByWindow(Math.max, '40ms'),
      pairs.leftOuterJoin(pairs.filter(([key]) => key === 'a')),
      pairs.window(60).transform((rdd) => rdd.sortBy(([, n]) => n, false).take(1)),
      stateful,
      stateful.stateSnapshots(),
    ].map(watch);
    await ssc.start();
    expect(await Promise.all(watched.map(({ filled }) => filled(3)))).toEqual([
      [
        [['a', 1]],
        [['a', 3]],
        [
          ['a', 2],
          ['b', 4],
        ],
      ],
      [[1], [2], [4]],
      [[['a', [1, 1]]], [['a', [2, 2]]], [['b', [4, null]]]],
      [[['a', 1]], [['a', 2]], [['b', 4]]],
      [['a11'], ['a13'], ['b4']],
      [
        [['a', 11]],
        [['a', 13]],
        [
          ['a', 13],
          ['b', 4],
        ],
      ],
    ]);
  });

  it('is refused a window that does not fit where it defines it', () => {
    const lines = newContext(seconds(2)).queueStream([]);
    expect(() => lines.window(seconds(5))).toThrow(
      "length 5s is not a multiple of its input's interval, 2s. Use 4s or 6s.",
    );
    expect(() => lines.union(newContext().queueStream([]))).toThrow('different StreamingContexts');
    expect(() => new StreamingContext('yarn', 1000)).toThrow('must be local');
  });

  it('reads an error stream', async () => {
    const ssc = newContext();
    const parsed = ssc
      .queueStream([['1', '{']])
      .map(JSON.parse)
      .setName('parsed');
    const [good, bad] = [parsed, parsed.errors().map(({ node, record }) => [node, record])].map(watch);
    await ssc.start();
    expect([await good.filled(1), await bad.filled(1)]).toEqual([[[1]], [[['parsed', '{']]]]);
  });

  it('runs a Receiver in its own thread', async () => {
    const calls = [];
    class Counter extends Receiver {
      async onStart() {
        calls.push('start');
        await this.store([1, 2, 3]);
      }
      onStop() {
        calls.push('stop');
        return this.store(4);
      }
    }
    const ssc = newContext();
    const numbers = watch(ssc.receiverStream(new Counter()));
    await ssc.start();
    await numbers.filled(1);
    await ssc.stop({ graceful: true });
    expect([numbers.batches.flat(), calls]).toEqual([
      [1, 2, 3, 4],
      ['start', 'stop'],
    ]);
  });

  it('talks to an actor', async () => {
    const ssc = newContext();
    const stream = ssc.actorStream((message, { store, reply }) => {
      store(message.toUpperCase());
      reply(message.length);
    });
    const shouts = watch(stream);
    stream.actor.tell('early');
    await ssc.start();
    expect(await stream.actor.ask('hey')).toBe(3);
    await ssc.stop({ graceful: true });
    expect(shouts.batches.flat()).toEqual(['EARLY', 'HEY']);
    expect(() => stream.actor.tell('late')).toThrow('the run has ended');
  });

  it('reads folders and a generator, and saves text files', async () => {
    mkdirSync(join(home, 'in'));
    writeFileSync(join(home, 'in', 'a.txt'), 'abcd');
    const ssc = newContext();
    const settings = { existing: true, settle: 0 };
    const lines = ssc.textFileStream(join(home, 'in'), settings);
    lines.saveAsTextFiles(join(home, 'out', 'lines'), 'txt');
    const watched = [
      lines,
      ssc.binaryRecordsStream(join(home, 'in'), 2, settings).map((bytes) => bytes[0]),
      ssc.fileStream(join(home, 'in'), { ...settings, parser: (file) => [file.name] }),
      ssc.generatorStream({ rate: 50, fn: () => 7 }).distinct(),
    ].map(watch);
    await ssc.start();
    expect(await Promise.all(watched.map(({ filled }) => filled(1)))).toEqual([
      [['abcd']],
      [[97, 99]],
      [['a.txt']],
      [[7]],
    ]);
    await ssc.stop({ graceful: true });
    const parts = globSync('lines-*.txt/part-*', { cwd: join(home, 'out') });
    expect(parts.map((part) => readFileSync(join(home, 'out', part), 'utf8')).join('')).toBe('abcd\n');
  });

  it("sees each batch's Kafka offset ranges", async () => {
    const weir = commandLine({ home });
    await weir.run('kafka-console-producer --topic t', { input: ['a', 'b'] });
    const ssc = newContext();
    const seen = new Promise((resolve) => {
      KafkaUtils.createDirectStream(ssc, ['t'], {
        'auto.offset.reset': 'earliest',
        'enable.auto.commit': false,
      }).foreachRDD((rdd) => resolve([rdd.map(({ value }) => value).collect(), rdd.offsetRanges]));
    });
    await ssc.start();
    expect(await seen).toEqual([['a', 'b'], [{ topic: 't', partition: 0, fromOffset: 0, untilOffset: 2 }]]);
  });
});

describe('a function for the cores', () => {
  const numbers = () => newContext().queueStream([]);

  it('is refused when it captures a variable, with its name and the way to pass it', () => {
    const threshold = Math.random();
    const helper = (n) => n;
    const crypto = { shadows: 'the global' };
    expect(() => numbers().filter((n) => n > threshold)).toThrow(
      /filter: the function uses "threshold".*broadcast\(threshold\)/,
    );
    expect(() => numbers().map((n) => [n].map((m) => helper(m)))).toThrow('uses "helper"');
    expect(() => numbers().map(() => crypto.shadows)).toThrow('uses "crypto"');
    expect(() => numbers().map(helper.bind(null))).toThrow('no source text');
    expect(() => numbers().map(async (n) => n)).toThrow('async function');
    const job = {
      define() {
        numbers().map((n) => n * this.factor);
      },
    };
    expect(() => job.define()).toThrow('uses "this"');
  });

  it('may use globals, its own variables of any name, and broadcasts', async () => {
    const ssc = newContext();
    const stop = ssc.sparkContext.broadcast(new Set(['the']));
    const weights = broadcast(new Map([['cat', { n: 2n }]]));
    const weigh = broadcast((word) => Number(weights.value.get(word)?.n ?? Math.sign(word.length)));
    const scaled = (stream, stop) => stream.map(([home, n]) => ({ home, n: n * stop.value }));
    const words = ssc.queueStream([['the', 'cat', 'sat']]).filter((word) => !stop.value.has(word));
    const result = watch(
      scaled(
        words.map((word) => [word, weigh.value(word)]),
        broadcast(10),
      ),
    );
    await ssc.start();
    expect(await result.filled(1)).toEqual([
      [
        { home: 'cat', n: 20 },
        { home: 'sat', n: 10 },
      ],
    ]);
  });

  it('is refused a broadcast that cannot be copied', () => {
    const connection = broadcast({ send() {} });
    expect(() => numbers().map(() => connection.value)).toThrow('the broadcast value "connection" cannot be copied');
  });
});

describe('the life cycle', () => {
  it('refuses what Spark refuses, and warns where Spark warns', async () => {
    const empty = newContext();
    await expect(empty.start()).rejects.toThrow('No output operations');
    expect(empty.getState()).toBe('STOPPED');

    const ssc = newContext();
    const stream = ssc.queueStream([]);
    watch(stream);
    expect(ssc.getState()).toBe('INITIALIZED');
    await ssc.start();
    expect([ssc.getState(), StreamingContext.getActive()]).toEqual(['ACTIVE', ssc]);
    expect(() => stream.count()).toThrow('once the context has been started');
    await expect(newContext().start()).rejects.toThrow('Only one StreamingContext');
    await ssc.start();
    expect(await ssc.awaitTerminationOrTimeout(1)).toBe(false);
    await ssc.stop();
    await ssc.stop();
    expect([ssc.getState(), await ssc.awaitTerminationOrTimeout(1)]).toEqual(['STOPPED', true]);
    await expect(ssc.start()).rejects.toThrow('has been stopped');
    expect(warnings).toEqual([
      expect.stringContaining('already been started'),
      expect.stringContaining('already been stopped'),
    ]);
  });

  it.each([
    [true, [1, 2, 3]],
    [false, []],
  ])('finishes what is queued on a stop only if graceful is %s', async (graceful, records) => {
    // The first tick is years away, so only the stop can bring a batch on.
    const ssc = newContext('3650d');
    const { batches } = watch(ssc.queueStream([[1], [2], [3]]));
    await ssc.start();
    await ssc.stop(true, graceful);
    expect(batches.flat()).toEqual(records);
  });

  it('may be stopped from inside foreachRDD, and tells listeners of each batch', async () => {
    const ssc = newContext();
    const heard = [];
    ssc.queueStream([[1, 2]]).foreachRDD(() => ssc.stop({ graceful: true }));
    ssc.addStreamingListener({
      onStreamingStarted: () => heard.push('started'),
      onBatchStarted: ({ batchInfo }) => heard.push(batchInfo.batchTime % 20),
      onBatchCompleted: ({ batchInfo }) => heard.push([batchInfo.status, batchInfo.numRecords]),
      onBatchSubmitted() {
        throw new Error('careless');
      },
    });
    await ssc.start();
    await ssc.awaitTermination();
    expect(heard.slice(0, 3)).toEqual(['started', 0, ['COMPLETED', 2]]);
    expect(warnings).toContain('warning: a listener threw: careless\n');
  });

  it('rethrows a failure from awaitTermination, also of an action that nobody awaited', async () => {
    const ssc = newContext();
    const cause = new RangeError('database down');
    ssc.queueStream([[1]]).foreachRDD((rdd) => void rdd.foreach(() => Promise.reject(cause)));
    await ssc.start();
    await expect(ssc.awaitTermination()).rejects.toMatchObject({
      message: 'node "foreachRDD": RangeError: database down',
      cause,
    });
  });

  it('starts fresh unless it calls checkpoint, and again once the folder is deleted', async () => {
    const folder = join(home, 'checkpoint');
    async function total(prepare) {
      const ssc = newContext();
      prepare?.(ssc);
      const totals = watch(ssc.queueStream([[['a', 1]]]).updateStateByKey((values, n = 0) => n + values.length));
      await ssc.start();
      const [[[, count]]] = await totals.filled(1);
      await ssc.stop({ graceful: true });
      return count;
    }
    const resuming = (ssc) => ssc.checkpoint(folder);
    expect([await total(), await total(), await total(resuming), await total(resuming)]).toEqual([1, 1, 1, 2]);
    expect(await total((ssc) => ssc.checkpoint())).toBe(3);
    rmSync(folder, { recursive: true });
    expect(await total(resuming)).toBe(1);
  });
});
