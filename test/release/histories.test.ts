// The histories that a release recorded or exported open whole, and replay.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RELEASES, upgradedFrom } from './releases.ts';

/** Replays the three batches of `states`, first as they ran, and then through an edit that shows what they gave. */
async function expectStatesToReplay(weir) {
  const same = await weir.json('replay states --trust --json');
  expect(same).toMatchObject({ batches: 3, differing: 0, missing: [], warnings: [] });

  const file = join(weir.project, 'states.weir.json');
  const pipeline = JSON.parse(readFileSync(file, 'utf8'));
  const nodeNamed = (name) => pipeline.nodes.find(({ id }) => id === name);
  nodeNamed('lookup').inputs = ['keys'];
  nodeNamed('updateStateByKey').fn =
    "(values, total = 0, key) => values.reduce((a, b) => a + b, total) + (key === 'a')";
  writeFileSync(file, JSON.stringify(pipeline));
  const third = same.steps[2].batchId;
  const { steps } = await weir.json(`replay states.weir.json --from ${third} --json`, { status: 1 });
  const rowsOf = (node) => steps[0].streams.find(({ stream }) => stream === node).rows;
  expect(rowsOf('lookup')).toMatchObject([{ key: 'c', recorded: '(8,{"k":"c","name":"Cy"})' }]);
  // Both versions start from the state that the first two batches left, in which a is 1005.
  expect(rowsOf('updateStateByKey')).toMatchObject([
    { key: 'a', recorded: '1005', edited: '1006' },
    { key: 'b', recorded: '2' },
    { key: 'c', recorded: '8' },
  ]);
}

describe.each(RELEASES)('the histories of %s', (release) => {
  it('are all there, with their input', async () => {
    const weir = upgradedFrom(release);
    const listed = await weir.json('history --json');
    expect(listed.map(({ name, runs, batches, records }) => [name, runs, batches, records]).sort()).toEqual([
      ['delivery', 5, 2, 10],
      ['failing', 2, 2, 5],
      ['folders', 1, 2, 2],
      ['states', 1, 3, 4],
      ['totals', 1, 1, 2],
    ]);
    const input = await weir.sql('delivery', "SELECT record FROM records WHERE node <> 'kafka' ORDER BY record");
    expect(input.map(({ record }) => record)).toEqual(
      ['generator', 'queue', 'receiver', 'socket'].flatMap((source) => [`${source} 1`, `${source} 2`]),
    );
    expect(await weir.json('history states --pipeline')).toEqual(
      JSON.parse(readFileSync(join(weir.project, 'states.weir.json'), 'utf8')),
    );
  });

  it('replay from their state, with the lookup table of that day', async () => {
    await expectStatesToReplay(upgradedFrom(release));
  });

  it.each(['delivery', 'folders'])('replay the input of %s with no source there', async (name) => {
    const weir = upgradedFrom(release);
    for (const path of [join(weir.home, 'broker'), join(weir.project, 'input'), join(weir.project, 'logs')])
      rmSync(path, { recursive: true });
    const report = await weir.json(`replay ${name} --json`, { env: { SOCKET_PORT: '1' } });
    expect(report).toMatchObject({ batches: 2, differing: 0, missing: [], warnings: [] });
  });

  it('come whole out of its exports', async () => {
    const [weir, elsewhere] = [upgradedFrom(release), upgradedFrom(release)];
    rmSync(elsewhere.home, { recursive: true });
    for (const [name, views] of Object.entries({ states: ['batches', 'samples'], failing: ['records', 'errors'] })) {
      await elsewhere.output(`import ${name}.weir-history`);
      for (const query of views.map((view) => `SELECT * FROM ${view} ORDER BY 1, 2, 3`)) {
        const [imported, recorded] = await Promise.all([elsewhere.sql(name, query), weir.sql(name, query)]);
        expect(recorded).not.toEqual([]);
        expect(imported).toEqual(recorded);
      }
    }
    await expectStatesToReplay(elsewhere);

    await elsewhere.output('import timings.weir-history --as timings');
    expect(await elsewhere.json('history timings --json')).toEqual(await weir.json('history failing --json'));
  });
});
