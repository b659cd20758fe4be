import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import type { Plugin } from 'vite';

// The oldest runtime that the tests start the app on is Electron 25.
const NODE = 'node18';
const CHROMIUM = 'chrome114';

/** Paths below `src/main`. Each is built to the same path below `out/main`, where `threadEntry` looks for it. */
const entries = [
  'index',
  'command',
  'app/backend/thread',
  'api/index',
  'api/engine/entry',
  ...readdirSync('src/main/workers').map((file) => `workers/${basename(file, '.ts')}`),
].filter((entry) => existsSync(`src/main/${entry}.ts`));

/** The notices of the packages that are bundled. */
const license = { fileName: 'licenses.md' };

const commonJs = {
  format: 'cjs',
  strict: true,
  entryFileNames: '[name].cjs',
  chunkFileNames: 'chunks/[name]-[hash].cjs',
} as const;

/** Writes the library's declarations to `out/types`. */
const libraryTypes: Plugin = {
  name: 'library-types',
  closeBundle() {
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
      stdio: 'inherit',
    });
  },
};

export default defineConfig({
  main: {
    plugins: [libraryTypes],
    build: {
      target: NODE,
      // `dependencies` stay outside. Packages that are only ES modules, which `require` cannot load everywhere, are
      // `devDependencies`, and so are bundled.
      externalizeDeps: true,
      license,
      rolldownOptions: {
        input: Object.fromEntries(entries.map((entry) => [entry, `src/main/${entry}.ts`])),
        output: commonJs,
      },
    },
  },
  preload: {
    build: {
      target: NODE,
      externalizeDeps: false,
      rolldownOptions: { input: { index: 'src/preload/index.ts' }, output: commonJs },
    },
  },
  renderer: {
    plugins: [react()],
    build: { target: CHROMIUM, cssTarget: CHROMIUM, minify: true, license, chunkSizeWarningLimit: 2000 },
  },
});
