import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build, DIR_TARGET, Platform } from 'electron-builder';
import installers from '../../../resources/installers/config.js';
import { root } from '../../../resources/launcher/runtime.js';
import { forStandBy } from '../old-electron/pack.ts';

/** Packs the app for this machine as the installers hold it, and gives its program and its folder of resources. */
export async function packApp(output: string) {
  const standBy = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const isStandBy = standBy && existsSync(join(standBy, 'bin', 'core-js.js'));
  const config = isStandBy ? forStandBy(installers, standBy, output) : installers;
  let folder = '';
  await build({
    projectDir: root,
    targets: Platform.current().createTarget(DIR_TARGET),
    publish: 'never',
    config: {
      ...config,
      directories: { ...config.directories, output },
      afterExtract({ appOutDir }) {
        folder = appOutDir;
      },
    },
  });
  const [program, resources] = {
    linux: [config.linux.executableName, 'resources'],
    win32: ['Weir.exe', 'resources'],
    darwin: ['Weir.app/Contents/MacOS/Weir', 'Weir.app/Contents/Resources'],
  }[process.platform].map((path) => join(folder, path));
  return { program, resources };
}
