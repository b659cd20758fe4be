import { z } from 'zod';
import { type DesktopCalls, MENU_ROLES, type MenuEntry } from '../../shared/contract/desktop.ts';
import type { Desktop } from '../backend/api.ts';
import { findPath, listFolder } from '../backend/folders.ts';
import { effect, type Handlers, nothing, text } from './handler.ts';

const menuEntry: z.ZodType<MenuEntry> = z.strictObject({
  label: text.optional(),
  id: text.optional(),
  role: z.enum(MENU_ROLES).optional(),
  accelerator: text.optional(),
  enabled: z.boolean().optional(),
  checked: z.boolean().optional(),
  submenu: z.lazy(() => z.array(menuEntry)).optional(),
});

const pathRequest = z.strictObject({
  kind: z.enum(['file', 'folder', 'save']),
  title: text,
  start: text.optional(),
  filters: z.array(z.strictObject({ name: text, extensions: z.array(text) })).optional(),
});

export function desktopHandlers(desktop: Desktop): Handlers<DesktopCalls> {
  return {
    'paths.choose': { argument: pathRequest, run: (request) => desktop.choosePath(request) },
    'paths.list': {
      argument: z.strictObject({ path: text, from: text.optional() }),
      run: ({ path, from }) => listFolder(path, from),
    },
    'paths.find': {
      argument: z.strictObject({ path: text, from: text }),
      run: ({ path, from }) => findPath(path, from),
    },
    'window.setMenu': effect(z.strictObject({ menu: z.array(menuEntry) }), ({ menu }) => desktop.setMenu(menu)),
    'window.setUnsaved': effect(z.strictObject({ unsaved: z.boolean() }), ({ unsaved }) => desktop.setUnsaved(unsaved)),
    'window.close': effect(nothing, () => desktop.closeWindow()),
  };
}
