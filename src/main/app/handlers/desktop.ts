import { z } from 'zod';
import { type DesktopCalls, MENU_ROLES, type MenuEntry } from '../../shared/contract/desktop.ts';
import { findPath, listFolder } from '../backend/folders.ts';
import { effect, type Handlers, handler, nothing, text } from './handler.ts';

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

export const desktopHandlers: Handlers<DesktopCalls> = {
  'paths.choose': handler(pathRequest, ['desktop'], (request, { desktop }) => desktop.choosePath(request)),
  'paths.list': handler(z.strictObject({ path: text, from: text.optional() }), [], ({ path, from }) =>
    listFolder(path, from),
  ),
  'paths.find': handler(z.strictObject({ path: text, from: text }), [], ({ path, from }) => findPath(path, from)),
  'window.setMenu': effect(z.strictObject({ menu: z.array(menuEntry) }), ['desktop'], ({ menu }, { desktop }) =>
    desktop.setMenu(menu),
  ),
  'window.setUnsaved': effect(z.strictObject({ unsaved: z.boolean() }), ['desktop'], ({ unsaved }, { desktop }) =>
    desktop.setUnsaved(unsaved),
  ),
  'window.close': effect(nothing, ['desktop'], (_, { desktop }) => desktop.closeWindow()),
};
