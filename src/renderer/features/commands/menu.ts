import type { MenuEntry } from '../../../main/shared/contract/desktop.ts';
import { call, isDesktop } from '../../api/bridge.ts';
import { isMac } from './keys.ts';
import { messages } from './messages.ts';
import { allCommands, type Command, useRegistry } from './registry.ts';

const SEPARATOR: MenuEntry = {};
/** The system's own menu entries handle these keys, and the page gets clipboard and selection events. */
const SYSTEM_KEYS = ['Mod+X', 'Mod+C', 'Mod+V', 'Mod+A'];

function roles(...names: NonNullable<MenuEntry['role']>[]): MenuEntry[] {
  return names.map((role) => ({ role, label: messages.roles[role] }));
}

function entryOf({ id, title, keys, enabled, checked }: Command): MenuEntry {
  // On a Mac the menu would take a plain key away from every field.
  const accelerator = keys && /^(Mod\+|F\d)/.test(keys) ? keys.replace('Mod', 'CmdOrCtrl') : undefined;
  return { id, label: title.replaceAll('&', '&&'), accelerator, enabled, checked };
}

/** The native menu, as each system lays it out. */
export function menuOf(commands: Command[], mac: boolean): MenuEntry[] {
  const isUndo = ({ id }: Command): boolean => id === 'undo' || id === 'redo';
  const within = (menu: Command['menu']): MenuEntry[] =>
    commands
      .filter((command) => command.menu === menu && !isUndo(command) && !SYSTEM_KEYS.includes(command.keys ?? ''))
      .map(entryOf);
  const { menus } = messages;
  const [file, recent] = [within('file'), within('recent')];
  const own: MenuEntry[] = [
    {
      label: menus.file,
      submenu: [
        ...file.slice(0, 2),
        { label: menus.recent, enabled: recent.length > 0, submenu: recent },
        SEPARATOR,
        ...file.slice(2),
        SEPARATOR,
        ...roles(mac ? 'close' : 'quit'),
      ],
    },
    {
      label: menus.edit,
      submenu: [
        // Always there, since they serve text fields too.
        { id: 'undo', label: messages.undo, accelerator: 'CmdOrCtrl+Z' },
        { id: 'redo', label: messages.redo, accelerator: 'CmdOrCtrl+Shift+Z' },
        SEPARATOR,
        ...roles('cut', 'copy', 'paste', 'selectAll'),
        SEPARATOR,
        ...within('edit'),
      ],
    },
    {
      label: menus.view,
      submenu: [
        ...within('view'),
        { label: menus.language, submenu: within('language') },
        SEPARATOR,
        ...roles('resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen', 'toggleDevTools'),
      ],
    },
    { label: menus.run, submenu: within('run') },
  ];
  // Elsewhere a Window menu would take Ctrl-W, which deletes a word in a console.
  if (!mac) return own;
  const application = [...roles('about'), SEPARATOR, ...roles('services', 'hide', 'hideOthers', 'unhide'), SEPARATOR];
  return [
    { label: 'Weir', submenu: [...application, ...roles('quit')] },
    ...own,
    { label: menus.window, submenu: roles('minimize', 'zoom', 'front') },
  ];
}

export function followMenu(): void {
  if (!isDesktop()) return;
  let shown = '';
  useRegistry.subscribe(() =>
    // Several components change their commands in one render.
    queueMicrotask(() => {
      const menu = JSON.stringify(menuOf(allCommands(), isMac));
      if (menu !== shown) call('window.setMenu', { menu: JSON.parse(menu) }).catch(() => {});
      shown = menu;
    }),
  );
}
