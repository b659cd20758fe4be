// A program that was written against a release keeps working.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RELEASES, releasedFacts, upgradedFrom } from './releases.ts';
import { SURFACES, serveFailing } from './surface.ts';

describe.each(RELEASES)('programs written for %s', (release) => {
  it.each(Object.keys(SURFACES))('find nothing gone from the %s', async (part) => {
    const released = releasedFacts(release, part);
    const today = new Set(await SURFACES[part](upgradedFrom(release)));
    expect(released.length).toBeGreaterThan(100);
    expect(released.filter((fact) => !today.has(fact))).toEqual([]);
  });

  it('are not asked for a setting that the release did not have', async () => {
    const released = new Set(releasedFacts(release, 'settings'));
    const today = new Set(await SURFACES.settings(upgradedFrom(release)));
    const isReleased = (owner) => ['pipeline', 'node'].includes(owner) || released.has(`node.type takes "${owner}"`);
    const required = [...today].filter((fact) => /^\w+\.\w+$/.test(fact) && !today.has(`${fact} is optional`));
    expect(required).toContain('map.fn');
    expect(required.filter((setting) => isReleased(setting.split('.')[0]) && !released.has(setting))).toEqual([]);
  });

  it('get statuses and errors as the same plain strings', async () => {
    const weir = upgradedFrom(release);
    expect(await weir.json('history failing --json')).toMatchObject([{ status: 'COMPLETED' }, { status: 'FAILED' }]);
    expect(await weir.sql('failing', 'SELECT node, message, record FROM errors ORDER BY batch_id')).toEqual([
      { node: 'pairs', message: 'no number', record: '"bad"' },
      { node: 'checked', message: 'a fatal record', record: '(fatal,8)' },
    ]);

    const { get } = await serveFailing(weir);
    const answer = async (path) => (await get(`/api/pipelines${path}`)).json();
    expect(await answer('')).toMatchObject([
      {
        name: 'failing',
        phase: 'paused',
        failure: { node: 'checked', message: 'a fatal record', record: '(fatal,8)' },
        statuses: { quiet: { state: 'ok', text: expect.any(String) } },
      },
    ]);
    expect(await answer('/failing/results/rejected')).toMatchObject({
      columns: ['node', 'error', 'line', 'record'],
      rows: [['pairs', 'no number', 1, 'bad']],
    });
    expect(await answer('/failing/state/totals?key=b')).toMatchObject({ exists: true, state: 2 });
    expect(await answer('/unknown/results')).toEqual({ error: expect.stringContaining('unknown') });
  });

  it("pass the tests in the release's example pipelines", async () => {
    const weir = upgradedFrom(release);
    const files = readdirSync(join(weir.project, 'examples'))
      .filter((name) => name.endsWith('.weir.json'))
      .map((name) => join('examples', name));
    expect(await weir.run(['check', ...files])).toMatchObject({ status: 0 });
    expect(await weir.output(['test', ...files])).toMatch(/^[2-9]\d passed, 0 failed$/m);
  });

  it('run a script with a receiver, an error stream and a listener', async () => {
    const { stdout } = await upgradedFrom(release).node(['scripts/receiver.cjs']).ended;
    const timings = ['batchTime', 'schedulingDelay', 'processingDelay', 'totalDelay'];
    const message = expect.stringContaining('SyntaxError');
    expect(JSON.parse(stdout)).toMatchObject({
      sum: 3,
      rejected: { node: 'map', error: message, line: 1, record: 'three' },
      batches: [
        {
          ...Object.fromEntries(timings.map((name) => [name, expect.any(Number)])),
          status: 'COMPLETED',
          numRecords: 3,
          nodes: { map: { input: 3, output: 2, rejected: 1, errors: [{ message, record: '"three"' }] } },
        },
        { status: 'FAILED', numRecords: 1 },
      ],
      failure: expect.stringContaining('enough'),
      state: 'STOPPED',
    });
  });

  it('run a script that the release exported', async () => {
    const { ended } = upgradedFrom(release).node(['scripts/exported.mts', '--test']);
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed, 0 failed') });
  });

  it("compile against the library's types", async () => {
    const weir = upgradedFrom(release);
    const packages = join(weir.checkout, 'node_modules');
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', '--typeRoots'];
    const tsc = [join(packages, 'typescript', 'bin', 'tsc'), ...flags, join(packages, '@types')];
    expect(await weir.node([...tsc, 'scripts/types.mts']).ended).toMatchObject({ status: 0, stdout: '' });
  });
});
