import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../../src/main/base/installation.ts';
import { numbered } from '../../connectors/kafka/nodes.ts';
import { commandLine, runWeir, spawnWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { kcat } from '../peers/kafka.ts';

const LINES = 100_000;
const relay = join(packageRoot(), 'resources', 'examples', 'kafka-relay.weir.json');

/** Lines of the installed packages' manuals, licences and declarations. kcat leaves out empty ones. */
function realText() {
  const cwd = join(packageRoot(), 'node_modules');
  const lines = [];
  for (const pattern of ['**/*.md', '**/LICENSE*', '**/*.d.ts']) {
    for (const file of globSync(pattern, { cwd, withFileTypes: true }).filter((entry) => entry.isFile())) {
      for (const line of readFileSync(join(file.parentPath, file.name), 'utf8').split('\n')) {
        if (line !== '' && lines.push(line) === LINES) return lines;
      }
    }
  }
  return lines;
}

test('100,000 lines of real text that kcat writes to topic1 come out of topic2, each exactly once', async () => {
  const lines = realText();
  expect(lines).toHaveLength(LINES);
  expect(lines.some((line) => /\P{ASCII}/u.test(line))).toBe(true);
  const weir = commandLine();
  const { address } = await (await weir.services.get('broker')).ensure();
  await weir.run('kafka-topics --create --topic topic1 --partitions 2');

  // In two runs, so that the second has to go on from the first one's offsets.
  for (const part of [lines.slice(0, 60_000), lines.slice(60_000)]) {
    await kcat(['-P', '-b', address, '-t', 'topic1'], { input: `${part.join('\n')}\n` });
    const { status, stderr } = await runWeir(['run', relay, '--until-idle'], { home: weir.home });
    expect(stderr).not.toMatch(/warning|error/i);
    expect(status).toBe(0);
  }
  const relayed = await kcat(['-C', '-b', address, '-t', 'topic2', '-e', '-q', '-X', 'check.crcs=true']);
  expect(relayed.split('\n').slice(0, -1).sort()).toEqual(lines.map((line) => `null =====> : ${line}`).sort());
});

test('a relay takes the embedded broker over from a killed owner, and doubles nothing', async () => {
  const home = tempFolder();
  const owner = spawnWeir(['broker'], { home });
  const addressIn = () => /127\.0\.0\.1:\d+/.exec(owner.text.stdout)?.[0];
  await expect.poll(addressIn, { timeout: 60_000 }).toBeDefined();
  const lines = numbered(20_000);
  await kcat(['-P', '-b', addressIn(), '-t', 'in'], { input: `${lines.join('\n')}\n` });
  const nodes = chain(
    { type: 'kafka', topics: 'in', startAt: 'earliest', maxRatePerPartition: 10_000 },
    { type: 'toKafka', topic: 'out', partitions: 2 },
    { type: 'toKafka', id: 'exact', inputs: ['kafka'], topic: 'exact', partitions: 2, transactional: true },
  );
  const pipeline = await startPipeline({ batchInterval: '10ms', nodes }, { home, untilIdle: true, onFailure: 'stop' });
  await pipeline.until(() => pipeline.batches().length >= 10);
  owner.child.kill('SIGKILL');
  await owner.ended;
  expect((await pipeline.run.ended).failure).toBeUndefined();
  const { address, owned } = await pipeline.services.broker.ensure();
  expect(owned).toBe(true);
  for (const topic of ['out', 'exact']) {
    const copied = await kcat(['-C', '-b', address, '-t', topic, '-e', '-q']);
    expect(copied.split('\n').slice(0, -1).sort()).toEqual([...lines].sort());
  }
});
