import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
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

function manifestOf(folder: string): { type?: string; dependencies: Record<string, string> } {
  return JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
}

/** `require` cannot load these everywhere, so they are bundled. The others, native ones among them, stay outside. */
const modulePackages = Object.keys(manifestOf('.').dependencies).filter(
  (name) => manifestOf(`node_modules/${name}`).type === 'module',
);

const commonJs = { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'chunks/[name]-[hash].cjs' } as const;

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
      externalizeDeps: { exclude: modulePackages },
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
    build: { target: CHROMIUM, cssTarget: CHROMIUM, minify: true, chunkSizeWarningLimit: 2000 },
  },
});
