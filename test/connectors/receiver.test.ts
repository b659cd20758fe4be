import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Receiver } from '../../src/main/contracts/receiver.ts';
import { runHostReceiver } from '../../src/main/engine/receivers/supervisor.ts';
import { FIRST_LIMIT } from '../../src/main/modes/live/rate-control.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { spawnWeir } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';
import { gather, statusInChinese, statusOf, totalOf } from './receivers.ts';

/** `members` are those of a class. `say(text)` sets its status, which a test can wait for. */
function withCode(members, settings = {}, top = {}) {
  return {
    format: 1,
    name: 'own',
    batchInterval: '1h',
    master: 'local[2]',
    setup: `import * as fs from 'node:fs';
      class Base extends Receiver {
        constructor(options, instance) { super(); Object.assign(this, { options, instance }); }
        say(text) { this.setStatus({ state: 'ok', text }); }
      }`,
    nodes: chain(
      { id: 'in', type: 'receiver', class: `class extends Base {${members}}`, ...settings },
      { type: 'print' },
    ),
    ...top,
  };
}

const manual = (...parts) => startPipeline(withCode(...parts), { manual: true });

describe('storing', () => {
  test('records and blocks keep their order and their values, and all that was stored before a tick is in its batch', async () => {
    const pipeline = await manual(`onStart() {
      const changing = { n: 1 };
      this.store('text');
      this.store(changing);
      changing.n = 2;
      this.store([1, 2]);
      this.storeOne(['key', 3n]);
      this.store((function* () { yield new Set([4]); })());
      this.store([]);
      this.store('last');
      this.say('Done');
    }`);
    await statusOf(pipeline, 'in', /Done/);
    expect(await pipeline.nextRecords('in')).toEqual(['text', '{"n":1}', '1', '2', '(key,3)', '[4]', 'last']);
  });

  test('a block with a record that cannot be stored is refused whole', async () => {
    const pipeline = await manual(`async onStart() {
      try { await this.store(['fine', () => 1]); } catch (error) { this.store(error.message); }
    }`);
    expect(await gather(pipeline, 'in', 1)).toEqual([expect.stringMatching(/^a value of type function/)]);
  });

  test.each(['MEMORY_ONLY', 'MEMORY_AND_DISK_SER_2'])(
    'a block survives kill -9 once store has resolved: %s',
    async (storageLevel) => {
      const home = tempFolder();
      const dying = `async onStart() { this.store('one'); await this.store(['two', 'three']); process.kill(process.pid, 'SIGKILL'); }`;
      writeFileSync(
        join(home, 'own.weir.json'),
        JSON.stringify(withCode(dying, { storageLevel }, { batchInterval: '1000d' })),
      );
      expect(await spawnWeir(['run', 'own.weir.json'], { home }).ended).toMatchObject({ stdout: '' });

      const pipeline = await startPipeline(withCode('onStart() {}'), { home, manual: true, takeOver: true });
      expect(await pipeline.nextRecords('in')).toEqual(['one', 'two', 'three']);
      expect(await pipeline.nextRecords('in')).toEqual([]);
      await pipeline.stop();
      expect(readdirSync(home, { recursive: true }).filter((name) => name.endsWith('.wal'))).toEqual([]);
    },
  );

  test('a block larger than the limit is spread over batches', async () => {
    const pipeline = await manual(
      `async onStart() { await this.store(Array(${FIRST_LIMIT + 7}).keys()); this.say('Done'); }`,
    );
    await statusOf(pipeline, 'in', /Done/);
    const first = await pipeline.nextBatch();
    expect([first.inputSize, first.detail.nodes.in.lag, first.detail.tasks.length]).toEqual([FIRST_LIMIT, 7, 2]);
    expect(await pipeline.nextRecords('in')).toEqual(Array.from({ length: 7 }, (_, n) => String(FIRST_LIMIT + n)));
  });

  test.each([
    ['awaits each record', 'await this.store(text); stored++;'],
    ['awaits blocks', 'await this.store(Array(500).fill(text)); stored += 500;'],
    ['never yields', 'this.store(text); stored++;'],
  ])('a receiver that %s is held back, and a graceful stop processes all that it stored', async (_, round) => {
    const options = join(tempFolder(), 'stored');
    const flooding = `async onStart() {
      const text = 'x'.repeat(40);
      let stored = 0;
      while (!this.isStopped()) { ${round} if (stored === ${2 * FIRST_LIMIT}) this.say('Full'); }
      fs.writeFileSync(this.options, String(stored));
    }`;
    const pipeline = await startPipeline(
      withCode(flooding, { options, storageLevel: 'MEMORY_ONLY' }, { batchInterval: '1000d' }),
    );
    await statusOf(pipeline, 'in', /Full/);
    // Another pipeline's whole start is time enough to store millions more.
    await manual('onStart() {}');
    await pipeline.stop();
    const stored = Number(readFileSync(options, 'utf8'));
    expect(totalOf(pipeline, 'in')).toBe(stored);
    expect(stored).toBeLessThan(6 * FIRST_LIMIT);
  });

  test('a receiver of large records is held back at 256 MiB', async () => {
    const large = `async onStart() {
      const block = [Buffer.alloc(2 ** 24)];
      for (let n = 1; n <= 18; n++) { await this.store(block); this.say('Stored ' + n); }
    }`;
    const pipeline = await manual(large, { storageLevel: 'MEMORY_ONLY' });
    await statusOf(pipeline, 'in', /Stored 16/);
    // Another pipeline's whole start is time enough to store one more.
    await manual('onStart() {}');
    expect(pipeline.run.state.statuses.in.text).toBe('Stored 16');
  });

  test('a receiver that was held back goes on as batches make room', async () => {
    const pipeline = await manual('async onStart() { for (let n = 0; n < 600_000; n++) await this.store(n); }');
    while (totalOf(pipeline, 'in') < 600_000) {
      const before = totalOf(pipeline, 'in');
      expect([undefined, String(before)]).toContain((await pipeline.nextRecords('in'))[0]);
    }
    expect(totalOf(pipeline, 'in')).toBe(600_000);
  });

  test('instances have a thread each, and count as receivers', async () => {
    const members = `onStart() { this.store(this.instance + ':' + require('node:worker_threads').threadId); }`;
    const records = await gather(await manual(members, { instances: 3 }), 'in', 3);
    expect(records.map((record) => record[0]).sort()).toEqual(['0', '1', '2']);
    expect(new Set(records.map((record) => record.slice(2))).size).toBe(3);
    expect(check(withCode(members, { instances: 3 })).problems[0].message).toMatch(/^3 receivers need local\[4\]/);
  });
});

describe('the life cycle', () => {
  test('restart calls onStop and then onStart; reportError only tells; stop is for good', async () => {
    const pipeline = await manual(`starts = 0;
      onStart() {
        this.store('start ' + ++this.starts + ' ' + this.isStopped());
        this.reportError('odd', new RangeError('very'));
        if (this.starts === 1) this.restart('once more', undefined, 5);
        else this.stop('that was all');
        this.store('asked ' + this.isStopped());
      }
      onStop() { this.store('stop ' + this.signal.aborted); }`);
    expect(await gather(pipeline, 'in', 6)).toEqual([
      'start 1 false',
      'asked true',
      'stop true',
      'start 2 false',
      'asked true',
      'stop true',
    ]);
    await statusOf(pipeline, 'in', /^Once more\. Trying again in 5ms\.$/);
    expect(inEnglish(pipeline.run.state.statuses.in)).toEqual({ state: 'ok', text: 'Stopped: that was all.' });
    const odd = 'odd: RangeError: very (class line 4).';
    expect(pipeline.notices()).toEqual([odd, 'once more.', odd, 'stopped receiving: that was all.']);
  });

  test('any value may be given as a message or a status', async () => {
    const pipeline = await manual(`onStart() {
      this.setStatus({ state: 'ok', text: 7 });
      this.reportError(42, { message: 'odd' });
      this.reportError(null, 'only an error');
      this.reportError({}, '');
      this.stop();
    }`);
    await statusOf(pipeline, 'in', /^7$/);
    await statusOf(pipeline, 'in', /^Stopped/);
    expect(pipeline.notices()).toEqual([
      '42: odd.',
      'only an error.',
      '[object Object].',
      'stopped receiving: no reason was given.',
    ]);
  });

  test("a stop is shown in Chinese, around the words of the receiver's code", async () => {
    const pipeline = await manual(`onStart() { this.stop('gave up', new Error('no luck')); }`);
    await statusInChinese(pipeline, 'in', /^已停止：gave up：no luck，位于 class 第 1 行。$/);
  });

  test('an error in onStart names the node and the line, and the waits grow', async () => {
    const pipeline = await manual(
      `tries = 0;\nasync onStart() {\nif (++this.tries < 3) null.go();\nthis.store('well'); }`,
    );
    expect(await gather(pipeline, 'in', 1)).toEqual(['well']);
    const text = "TypeError: Cannot read properties of null (reading 'go') (class line 3).";
    for (const wait of [250, 500]) {
      expect(await statusOf(pipeline, 'in', RegExp(`${wait}ms`))).toEqual({
        state: 'error',
        text: `${text} Trying again in ${wait}ms.`,
      });
    }
    expect(pipeline.events.filter(({ type }) => type === 'noticed')).toMatchObject([{ node: 'in', text }]);
    expect(inEnglish(pipeline.run.state.statuses.in)).toEqual({ state: 'ok', text: 'Receiving' });
  });

  test.each([
    ["throw new Error('from a timer')", /^From a timer \(class line 4\)\. Trying again/],
    ["Promise.reject(new Error('never awaited'))", /^Never awaited \(class line 4\)/],
    ['process.exit(3)', /called process\.exit\(3\)/],
  ])('a thread that dies of %s is replaced, and what it had stored is kept', async (death, reason) => {
    const members = `onStart() {
      if (fs.existsSync(this.options)) return this.store('again');
      fs.writeFileSync(this.options, '');
      setTimeout(() => { this.store('a'); this.store('b'); ${death}; });
    }`;
    const pipeline = await manual(members, { options: join(tempFolder(), 'died') });
    await statusOf(pipeline, 'in', reason);
    expect(await gather(pipeline, 'in', 3)).toEqual(['a', 'b', 'again']);
  });

  test.each([
    [
      'class extends Receiver {\nconstructor() { super(); oops; } onStart() {} }',
      'node "in", class line 2: ReferenceError: oops is not defined',
    ],
    ['class extends Receiver { constructor() { super(); this.store(1); } onStart() {} }', 'Do its work in onStart()'],
    ['class { onStart() {} }', 'node "in": "class" must extend Receiver'],
  ])('a class that cannot be made fails the start: %s', async (source, message) => {
    await expect(manual('', { class: source })).rejects.toThrow(message);
  });

  const HANG = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';

  test('batches go on beside a receiver that hangs, and stopping at once ends it', async () => {
    const pipeline = await manual(`onStart() { this.store('before'); ${HANG}; }`);
    expect(await gather(pipeline, 'in', 1)).toEqual(['before']);
    expect(await pipeline.nextRecords('in')).toEqual([]);
    expect(await pipeline.stop('now')).toMatchObject({ phase: 'stopped', failure: undefined });
  });

  test('a graceful stop cuts off an onStop that hangs, says so, and processes what was stored', async () => {
    const members = `onStart() { this.store(['a']).then(() => this.say('Done')); } onStop() { ${HANG}; }`;
    const pipeline = await startPipeline(withCode(members, {}, { batchInterval: '1000d' }));
    await statusOf(pipeline, 'in', /Done/);
    await pipeline.stop();
    expect([totalOf(pipeline, 'in'), pipeline.notices()]).toEqual([1, [expect.stringContaining('was cut off')]]);
  });

  test('--until-idle waits for a receiver that says it is behind', async () => {
    const options = join(tempFolder(), 'go');
    const members = `onStart() {
      this.setCaughtUp(false);
      this.say('Behind');
      const timer = setInterval(() => { if (fs.existsSync(this.options)) { clearInterval(timer); this.store('late'); this.setCaughtUp(true); } }, 5);
    }`;
    const pipeline = await startPipeline(withCode(members, { options }), { manual: true, untilIdle: true });
    await statusOf(pipeline, 'in', /Behind/);
    for (let batch = 0; batch < 2; batch++) expect(await pipeline.nextRecords('in')).toEqual([]);
    writeFileSync(options, '');
    expect(await gather(pipeline, 'in', 1)).toEqual(['late']);
    pipeline.run.resume();
    expect(await pipeline.run.ended).toMatchObject({ failure: undefined });
  });
});

describe("a receiver in the script's thread", () => {
  class Recording extends Receiver {
    calls = [];
    started = Promise.withResolvers();
    stopped = Promise.withResolvers();
    onStart() {
      this.calls.push('start');
      this.started.resolve();
    }
    onStop() {
      this.calls.push('stop');
      this.store('goodbye');
      this.stopped.resolve();
    }
  }
  const document = { batchInterval: '1000d', nodes: chain({ id: 'in', type: 'hostReceiver' }, { type: 'print' }) };

  async function hosting(options = {}) {
    const receiver = new Recording();
    const pipeline = await startPipeline(options.manual ? { ...document, batchInterval: '1h' } : document, {
      host: (request) => runHostReceiver(receiver, request),
      ...options,
    });
    await receiver.started.promise;
    return { receiver, pipeline };
  }

  test('has the same life cycle, and stores nothing once the run has ended', async () => {
    const { receiver, pipeline } = await hosting();
    receiver.store('one');
    await receiver.store(['two']);
    await pipeline.stop();
    expect(pipeline.printed()).toContain('\none\ntwo\ngoodbye\n');
    expect([receiver.calls, receiver.isStopped()]).toEqual([['start', 'stop'], true]);
    await expect(receiver.store(['late'])).rejects.toThrow('the run has ended');
  });

  test('has the same log, so that a later run processes what it stored', async () => {
    const home = tempFolder();
    const { receiver, pipeline } = await hosting({ home });
    await receiver.store(['kept']);
    await pipeline.stop('now');
    await receiver.stopped.promise;
    expect(await (await hosting({ home, manual: true })).pipeline.nextRecords('in')).toContain('kept');
  });

  test('cannot be run without its script', async () => {
    await expect(startPipeline(document)).rejects.toThrow('node "in": this node runs inside the script');
  });
});
