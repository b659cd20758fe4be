import { protocol, session } from 'electron';
import { pageFolder, readPageFile } from '../page-files.ts';

const SCHEME = 'weir';
/** A scheme of its own gives the page an origin and a content policy, and none of the reach of `file://`. */
export const PAGE_URL = `${SCHEME}://app/`;
/** The page may copy and show notifications. A paste event carries its text, so the page never reads the clipboard. */
const PERMISSIONS = ['clipboard-sanitized-write', 'notifications'];

/** Electron accepts this only before it is ready. */
export function declarePageScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function servePage(): void {
  const folder = pageFolder();
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(PAGE_URL) && (await readPageFile(folder, new URL(url).pathname));
    return file
      ? new Response(new Uint8Array(file.body), { headers: file.headers })
      : new Response(null, { status: 404 });
  });
  const allowed = (permission: string): boolean => PERMISSIONS.includes(permission);
  session.defaultSession.setPermissionRequestHandler((_page, permission, answer) => answer(allowed(permission)));
  session.defaultSession.setPermissionCheckHandler((_page, permission) => allowed(permission));
}
