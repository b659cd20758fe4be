import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packageRoot } from '../base/installation.ts';
import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/app.ts';

const INDEX = 'index.html';
/** The names that the build gives its files. No part starts with a dot, so none leads out of the folder. */
const BUILT_FILE = /^(?:\/[\w-][\w.-]*)+$/;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export interface PageFile {
  body: Buffer;
  headers: Record<string, string>;
}

/** The folder of the built interface. */
export function pageFolder(): string {
  const folder = join(packageRoot(), 'out', 'renderer');
  if (existsSync(join(folder, INDEX))) return folder;
  throw new WeirError(messages.notBuilt({ folder: packageRoot() }));
}

export function isIndex(pathname: string): boolean {
  return pathname === '/' || extname(pathname) === '.html';
}

/** xterm writes style elements, so styles may be inline. Scripts never may. */
function contentPolicy(socket: string | undefined): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src 'self' data:",
    `connect-src ${socket ?? "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** One file of the interface, the same for the window and for a browser. The page may connect to `socket` alone. */
export async function readPageFile(folder: string, pathname: string, socket?: string): Promise<PageFile | undefined> {
  const path = pathname === '/' ? `/${INDEX}` : pathname;
  const type = TYPES[extname(path)];
  const body = type && BUILT_FILE.test(path) && (await readFile(join(folder, path)).catch(() => undefined));
  if (!type || !body) return undefined;
  return {
    body,
    headers: {
      'Content-Type': type,
      'Content-Security-Policy': contentPolicy(socket),
      'Cache-Control': 'no-store',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'Referrer-Policy': 'no-referrer',
      'X-Content-Type-Options': 'nosniff',
    },
  };
}
