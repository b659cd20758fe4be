import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuEntry } from '../../shared/contract/desktop.ts';

/** The page describes the menu, since it has the commands and the language. */
export function installMenu(menu: MenuEntry[], chosen: (id: string) => void): void {
  function itemOf({ submenu, ...entry }: MenuEntry): MenuItemConstructorOptions {
    const { id, label, checked } = entry;
    if (submenu) return { ...entry, submenu: submenu.map(itemOf) };
    if (label === undefined) return { type: 'separator' };
    if (id === undefined) return entry;
    const type = checked === undefined ? 'normal' : 'checkbox';
    // The page takes the keys itself, so that a console keeps those that it needs.
    return { ...entry, type, registerAccelerator: false, click: () => chosen(id) };
  }
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu.map(itemOf)));
}
