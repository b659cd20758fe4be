import { globSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { root } from '../../resources/launcher/runtime.js';
import { expect, test } from './support/fixture.ts';
import { packApp } from './support/packed-app.ts';
import { openRelay, writePipeline } from './support/window.ts';

// Outside the checkout, where nothing that the app lacks can be found in a folder above it.
let folder: string;
let packed: Awaited<ReturnType<typeof packApp>>;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  folder = mkdtempSync(join(tmpdir(), 'weir packed 应用-'));
  packed = await packApp(folder);
});
test.afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

test('the packed app has its fuses set, and holds only what it runs', async () => {
  const wire = await getCurrentFuseWire(packed.program);
  const fuses = (...names) => names.map((name) => String.fromCharCode(wire[FuseV1Options[name]])).join('');
  expect(fuses('RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments')).toBe('000');
  expect(fuses('OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation')).toBe('11');

  const paths = listPackage(join(packed.resources, 'app.asar'), { isPack: false }).map((path) =>
    path.replaceAll('\\', '/'),
  );
  const top = new Set(paths.map((path) => path.split('/')[1]));
  expect([...top].sort()).toEqual(['LICENSE', 'node_modules', 'out', 'package.json', 'resources']);
  expect(paths.filter((path) => /^\/node_modules\/(node|electron|typescript)\/|^\/out\/types/.test(path))).toEqual([]);
  const shipped = readdirSync(join(root, 'resources')).filter((name) => name !== 'installers' && name !== 'launcher');
  expect(readdirSync(join(packed.resources, 'app.asar.unpacked', 'resources')).sort()).toEqual(shipped.sort());
  const own = expect.stringContaining(`${process.platform}-${process.arch}`);
  expect(globSync('app.asar.unpacked/**/*.node', { cwd: packed.resources })).toEqual([own, own, own, own]);
});

test('the packed app runs the demo, its native modules and its queries', async ({ weir }) => {
  const window = await openRelay(weir.openPacked(packed.program));
  await window.button('Run').click();
  await expect(window.phase).toHaveText('Running');
  await window.left.enter('I LOVE YOU!');
  await expect(window.right.text).toContainText('null =====> : I LOVE YOU!');

  for (const codec of ['snappy', 'lz4']) {
    await window.left.input.press('Control+c');
    await expect(window.left.lastRow).not.toHaveText('>');
    await window.left.enter(`kafka-console-producer --topic topic1 --compression-codec ${codec}`);
    await expect(window.left.lastRow).toHaveText('>');
    await window.left.enter(`packed with ${codec}`);
    await expect(window.right.text).toContainText(`null =====> : packed with ${codec}`);
  }

  await window.right.input.press('Control+c');
  await expect(window.right.text).toContainText('Processed a total of 3 messages');
  await window.right.enter(`history kafka-relay --sql "SELECT (6 * 7) || ' found' AS answer"`);
  await expect(window.right.text).toContainText('42 found');
  // The query returns its first rows, and after that only killing its process can stop SQLite.
  const endless = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT -i FROM n WHERE i <= 1000';
  await window.right.enter(`history kafka-relay --sql "${endless}" --csv`);
  await expect(window.right.text).toContainText('-1000');
  await window.right.input.press('Control+c');
  await expect(window.right.text).toContainText('The query was stopped.');

  // Connectors load their packages only when used, so here a core thread loads them all.
  const manifest = JSON.stringify(join(packed.resources, 'app.asar', 'package.json'));
  const fn = `() => {
    const load = require('node:module').createRequire(${manifest});
    const names = Object.keys(load(${manifest}).dependencies).filter((name) => name !== 'node');
    return names.map((name) => load(name)).length > 10 && 'every package loads';
  }`;
  const file = writePipeline(weir.folder, 'packages', [
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'load', type: 'map', fn },
    { id: 'out', type: 'print' },
  ]);
  await window.right.enter(`run '${file}' --batches 1`);
  await expect(window.right.text).toContainText('every package loads');
});
