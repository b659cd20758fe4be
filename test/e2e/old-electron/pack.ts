import { copyFileSync, globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../../resources/launcher/runtime.js';

const ENTRIES = '{index.cjs,app/backend/thread.cjs,workers/*.cjs}';

/**
 * The installers' settings, changed only as far as the stand-by needs. A packed app ignores NODE_OPTIONS, so each entry
 * loads the newer built-ins itself, and the SQLite binding for this runtime takes the place of the packed one.
 */
export function forStandBy(config, standBy: string, scratch: string) {
  const bin = join(standBy, 'bin');
  const load = (file: string): string => `require(${JSON.stringify(join(bin, file))});`;
  const polyfills = `${load('core-js.js')} process.getBuiltinModule ??= require;`;
  const [built, patched] = [join(root, 'out', 'main'), join(scratch, 'entries')];
  for (const entry of globSync(ENTRIES, { cwd: built })) {
    mkdirSync(dirname(join(patched, entry)), { recursive: true });
    const code = readFileSync(join(built, entry), 'utf8');
    const forPage = entry === 'index.cjs' ? load('page-polyfills.cjs') : '';
    writeFileSync(join(patched, entry), code.replace(/^("use strict";)?/, `$1${polyfills}${forPage}`));
  }
  const { grantFileProtocolExtraPrivileges: _newerFuse, ...electronFuses } = config.electronFuses;
  const files = [...config.linux.files, `!out/main/${ENTRIES}`, { from: patched, to: 'out/main' }];
  return {
    ...config,
    electronDist: bin,
    electronVersion: '25.1.1',
    electronFuses,
    linux: { ...config.linux, files },
    afterPack({ appOutDir }) {
      const [binding] = globSync(join(appOutDir, 'resources/app.asar.unpacked/**/better-sqlite3/prebuilds/*.node'));
      copyFileSync(join(bin, 'better_sqlite3.node'), binding);
    },
  };
}
