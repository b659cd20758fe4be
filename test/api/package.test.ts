import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { runWeir } from '../support/commands.ts';
import { inProject } from '../support/project.ts';
import { testServer } from '../support/sockets.ts';

describe('the package', () => {
  it("runs the tutorials' word count from a socket", async () => {
    const server = await testServer();
    const script = inProject(
      'count.mjs',
      `import { StreamingContext, seconds } from 'weir';
      const ssc = new StreamingContext('local[2]', seconds(0.1));
      ssc.socketTextStream('localhost', ${server.port}).flatMap(l => l.split(' ')).map(w => [w, 1]).reduceByKey((a, b) => a + b).print();
      await ssc.start(); await ssc.awaitTermination();`,
    );
    await (await server.nextClient()).send('this is this\n');
    expect(await script.waitFor('(this,2)\n')).toMatch(/^-{43}\nTime: \d+00 ms\n-{43}\n/);
  });

  it.each([process.versions.napi, '9'])('runs host nodes and exits by itself with Node-API %s', async (version) => {
    const { ended } = inProject(
      'host.cjs',
      `Object.defineProperty(process.versions, 'napi', { value: '${version}' });
      const { Receiver, StreamingContext } = require('weir');
      class Once extends Receiver { onStart() { return this.store([1, 2]); } onStop() { return this.store(4); } }
      const ssc = new StreamingContext('local[2]', 20);
      let sum = 0;
      ssc.receiverStream(new Once()).union(ssc.queueStream([[8]])).map((n) => require('node:util').format('%d', n) * 1).foreachRDD((rdd) => {
        rdd.foreach((n) => { sum += n; });
        if (sum === 11) ssc.stop({ graceful: true });
      });
      ssc.start().then(() => ssc.awaitTermination()).then(() => console.log(sum));`,
    );
    expect(await ended).toMatchObject({ status: 0, stdout: '15\n' });
  });

  it('exits with 1 on a failure that nobody waits for', async () => {
    const { ended } = inProject(
      'fail.mjs',
      `import { StreamingContext } from 'weir';
      const ssc = new StreamingContext('local', 20);
      ssc.queueStream([[null]]).map((r) => r.x).print();
      await ssc.start();`,
    );
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('fail: node "map", fn line 1: TypeError'),
    });
  });

  it('is typed, so that keyed operations exist only on pairs', async () => {
    const tsc = join(packageRoot(), 'node_modules', 'typescript', 'bin', 'tsc');
    const types = ['--typeRoots', join(packageRoot(), 'node_modules', '@types'), '--types', 'node'];
    const { ended } = inProject(
      'typed.mts',
      `import { type DStream, type PairDStream, StreamingContext, seconds } from 'weir';
      const ssc = new StreamingContext('local[2]', seconds(1));
      const words: DStream<string> = ssc.socketTextStream('localhost', 9999).flatMap((line) => line.split(' '));
      const counts: PairDStream<string, number> = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
      const joined: PairDStream<string, [number, number | null]> = counts.leftOuterJoin(words.countByValue());
      joined.filter(([, [n]]) => n > 1).mapValues(([n]) => n).updateStateByKey((ns, total = 0) => total + ns.length).print();
      words.foreachRDD((rdd) => rdd.map((word) => [word, 1]).reduceByKey((a, b) => a + b).first()[1].toFixed());
      ssc.kafkaStream({ topics: ['t'], groupId: { env: 'G' } }).map((message) => message.value.length).top({ limit: 3 });
      words.reduceByKey((a: number, b: number) => a + b);
      words.map((word) => word.split('')).groupByKey();
      counts.mapValues((n) => n.toUpperCase());
      words.top({ order: 'tallest' });
      ssc.socketTextStream('localhost', 9999, { lissen: true });`,
      [tsc, '--noEmit', '--strict', '--module', 'nodenext', '--pretty', 'false', ...types, 'typed.mts'],
    );
    const { stdout } = await ended;
    const places = stdout.match(/^\S+?\(\d+/gm).map((place) => place.replace('(', ':'));
    expect([...new Set(places)], stdout).toEqual([9, 10, 11, 12, 13].map((line) => `typed.mts:${line}`));
  });
});

describe('weir shell', () => {
  it('has sc and the library, waits for await, and stops gracefully at the end of its input', async () => {
    const input = `const ssc = new StreamingContext(sc, seconds(0.05)), weight = sc.broadcast(3)
      var loose = 1
      const stream = ssc.queueStream([sc.makeRDD(['a', 'a'])])
      stream.map((word) => word + loose)
      stream.map((word) => {
        return [word, weight.value];
      }).reduceByKey((a, b) => a + b).print()
      await ssc.start()
      ssc.getState() + ' as ' + sc.appName + ' on ' + sc.master\n`;
    const { status, stdout } = await runWeir(['shell', '--master', 'local[3]'], { input });
    expect(stdout).toContain('uses "loose" from outside itself');
    expect(stdout).toContain("'ACTIVE as weir-shell on local[3]'");
    expect([status, stdout]).toEqual([0, expect.stringContaining('(a,6)')]);
  });
});
