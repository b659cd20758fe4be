import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { forecastCluster } from '../../src/main/modes/spark/forecast.ts';
import { assertReachable, readTarget } from '../../src/main/modes/spark/master.ts';
import { findSpark, missingJava, packagesFor } from '../../src/main/modes/spark/submit/spark-tools.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { describeRemark } from '../../src/main/shared/runs/cluster.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, planOf } from '../support/pipelines.ts';

const forecast = (document, master, conf = []) =>
  forecastCluster(planOf(document), catalog, { master, conf }).map(
    (remark) => `${remark.kind}: ${englishOf(describeRemark(remark))}`,
  );

function withPipeline(...nodes) {
  const weir = commandLine();
  const document = { format: 1, name: 'p', batchInterval: '1s', nodes: chain(...nodes) };
  writeFileSync(join(weir.home, 'p.weir.json'), JSON.stringify(document));
  return weir;
}

describe('a master', () => {
  it('is taken as people paste it', () => {
    const masters = [' spark://a.example:7077/ ', 'spark://a:1,[::1]:2', 'yarn', 'k8s://https://k.example:443'];
    expect(masters.map((master) => readTarget(master).master)).toEqual(['spark://a.example:7077', ...masters.slice(1)]);
  });

  it.each(['spark://host', 'spark://host:0', 'spark:host:7077', 'spark://', 'spark://a:1 --x'])(
    'is not %s',
    (master) => {
      expect(() => readTarget(master)).toThrow('Write it as spark://HOST:7077');
    },
  );

  it('takes only Spark properties, and repeats none', () => {
    expect(() => readTarget('yarn', ['spark.a=1', 'hunter2'])).toThrow(
      /^Spark property 2 is not spark.KEY=VALUE. \D+8\.$/,
    );
  });

  it('must answer, or one of its stand-bys', async () => {
    const [up, down] = [0, 1].map(() => createServer((socket) => socket.destroy()).listen(0, '127.0.0.1'));
    await Promise.all([once(up, 'listening'), once(down, 'listening')]);
    onTestFinished(() => void up.close());
    const [open, closed] = [up, down].map((server) => `127.0.0.1:${server.address().port}`);
    await once(down.close(), 'close');
    await expect(assertReachable(`spark://${closed},${open}`)).resolves.toBeUndefined();
    await expect(assertReachable(`spark://${closed}`)).rejects.toThrow(
      /nothing listens on port \d+ of 127.0.0.1. Start it/,
    );
  });
});

describe('before submitting', () => {
  const relay = { nodes: chain({ type: 'kafka', topics: ['a'] }, { type: 'toKafka', topic: 'b' }) };

  it('the embedded broker is refused only where executors are apart from it', () => {
    expect(forecast(relay, 'spark://127.0.0.1:7077')).toEqual([
      'guarantee: node "toKafka" writes at least once, from the executors. A task that Spark runs again writes its records again.',
    ]);
    expect(forecast(relay, 'yarn')).toEqual(
      ['kafka', 'toKafka'].map((id) => expect.stringMatching(`^refusal: node "${id}" .*embedded broker.*"brokers"`)),
    );
  });

  it('what executors must have is named', () => {
    const nodes = chain({ type: 'queue' }, { type: 'toFiles', prefix: 'out/counts' });
    const setup = "import { join } from 'node:path'; import { x } from './helper.js'; join(x);";
    expect(forecast({ nodes, setup }, 'yarn')).toEqual([
      expect.stringMatching(/^caution: node "toFiles" needs .*counts on a drive that every executor has mounted/),
      'guarantee: node "toFiles" writes exactly once.',
      expect.stringMatching(/^caution: The code imports \.\/helper\.js, which/),
    ]);
  });

  it.each([
    [{ type: 'socket', port: 9999 }, /127.0.0.1 is its own machine/],
    [{ type: 'socket', port: 9999, listen: true }, /only connects/],
    [{ type: 'socket', host: 'feed.example', port: 9999, encoding: 'gbk' }, /only UTF-8/],
    [{ type: 'kafkaReceiver', topics: ['a'], groupId: 'g' }, /receivers run only on this machine. Use "kafka"/],
  ])('%o cannot run there', (source, cause) => {
    const [refusal] = forecast({ nodes: chain(source, { type: 'print' }) }, 'yarn');
    expect(refusal).toMatch(new RegExp(`^refusal: node "${source.type}" cannot run there: .*${cause.source}`));
  });

  it("an output's errors cannot be read there", () => {
    const nodes = [
      ...chain({ type: 'queue' }, { type: 'toFiles', prefix: 's3://b/a', onError: 'route' }),
      { id: 'bad', type: 'print', inputs: ['toFiles.errors'] },
    ];
    expect(forecast({ nodes }, 'yarn')[0]).toMatch(/^refusal: node "toFiles" .*no node can read their errors/);
  });

  it('receivers must leave a core', () => {
    const document = { nodes: chain({ type: 'socket', host: 'feed.example', port: 9999 }, { type: 'print' }) };
    const refusals = (cores) =>
      forecast(document, 'yarn', [`spark.cores.max=${cores}`]).filter((text) => text.startsWith('refusal'));
    expect(refusals(1)).toEqual([
      expect.stringMatching(/1 receiver holds a core, and the application has 1.*Give it 2 or more/),
    ]);
    expect(refusals(2)).toEqual([]);
  });

  it('what only a local run can do is refused', async () => {
    const { status, stderr } = await withPipeline(...relay.nodes).run('run p.weir.json --master yarn --watch');
    expect([status, stderr]).toEqual([2, expect.stringContaining('--watch is for a run on this machine')]);
  });

  it('a refused node ends the command', async () => {
    const { status, stderr } = await withPipeline(...relay.nodes).run('run p.weir.json --master yarn --dry-run');
    expect([status, stderr]).toEqual([2, expect.stringContaining('p.weir.json: node "kafka" cannot run there')]);
  });

  it('properties without a cluster are refused', async () => {
    const { status, stderr } = await withPipeline(...relay.nodes).run('run p.weir.json --conf spark.a=1');
    expect([status, stderr]).toEqual([2, expect.stringContaining('--conf is for a Spark cluster')]);
  });

  it('a path that a jar would leave behind is refused', async () => {
    const weir = withPipeline({ type: 'files', path: 'inbox' }, { type: 'print' });
    const { status, stderr } = await weir.run('package p.weir.json');
    expect([status, stderr]).toEqual([2, expect.stringContaining('node "files" cannot be packaged: "path"')]);
  });
});

describe('the tools', () => {
  it('are found by SPARK_HOME or on the path', () => {
    const home = tempFolder();
    const bin = join(home, 'bin');
    expect(() => findSpark({ PATH: bin })).toThrow(/^Spark was not found.*SPARK_HOME/);
    expect(() => findSpark({ SPARK_HOME: home })).toThrow(`SPARK_HOME is ${home}, which has no bin/spark-submit`);
    mkdirSync(bin);
    for (const name of ['spark-submit', 'spark-submit.cmd']) writeFileSync(join(bin, name), '');
    expect([findSpark({ PATH: bin }).bin, findSpark({ SPARK_HOME: home }).bin]).toEqual([bin, bin]);
    expect(englishOf(missingJava({ bin, env: { PATH: bin } }))).toMatch(/^Java was not found/);
    expect(englishOf(missingJava({ bin, env: { JAVA_HOME: home } }))).toContain(
      `JAVA_HOME is ${home}, which has no bin/java`,
    );
  });

  it("fetch Spark's Kafka package in Spark's version, unless it is there", async () => {
    const [home, kafka] = [tempFolder(), 'spark-streaming-kafka-0-10'];
    const packages = (...conf) => packagesFor({ bin: join(home, 'bin'), env: {} }, [kafka], conf);
    const add = (jar) => writeFileSync(join(home, 'jars', jar), '');
    mkdirSync(join(home, 'jars'));
    for (const jar of ['hadoop-client-api-3.3.4.jar', 'spark-streaming_2.12-3.5.1.jar']) add(jar);
    expect(await packages('spark.jars.packages=a:b:1')).toEqual([
      `spark.jars.packages=a:b:1,org.apache.spark:${kafka}_2.12:3.5.1`,
    ]);
    expect(await packages(`spark.jars=/lib/${kafka}.jar`)).toEqual([]);
    add(`${kafka}_2.12-3.5.1.jar`);
    expect(await packages()).toEqual([]);
  });

  it('when missing, leave the pipeline free to run here', async () => {
    const weir = withPipeline({ type: 'queue', batches: [['a']] }, { type: 'print' });
    vi.stubEnv('SPARK_HOME', weir.home);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { status, stderr } = await weir.run('run p.weir.json --master spark://127.0.0.1:7077');
    expect([status, stderr]).toEqual([1, expect.stringContaining("Set it to Spark's own folder.")]);
    expect((await weir.run('run p.weir.json --batches 1')).stdout).toContain('\na\n');
  });
});
