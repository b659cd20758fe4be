export interface PathRequest {
  /** `save` names a file that need not exist. */
  kind: 'file' | 'folder' | 'save';
  title: string;
  /** Where to begin: a folder, or for `save` a file. */
  start?: string;
  /** The files to offer. The first is what the dialog starts with, and `*` stands for all. */
  filters?: { name: string; extensions: string[] }[];
}

export interface FolderListing {
  path: string;
  /** Absent at the top. */
  parent?: string;
  separator: string;
  /** Folders first. Hidden ones are left out. */
  entries: { name: string; folder: boolean }[];
  /** How many more there are. */
  more: number;
}

export const MENU_ROLES = [
  ...['about', 'services', 'hide', 'hideOthers', 'unhide', 'quit', 'close', 'minimize', 'zoom', 'front'],
  ...['cut', 'copy', 'paste', 'selectAll', 'resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen', 'toggleDevTools'],
] as const;

/** An entry of the native menu: a command of the page's, one of the system's, a submenu, or else a separator. */
export interface MenuEntry {
  label?: string;
  id?: string;
  role?: (typeof MENU_ROLES)[number];
  accelerator?: string;
  enabled?: boolean;
  checked?: boolean;
  submenu?: MenuEntry[];
}

export interface DesktopCalls {
  /** The system's dialog. Null when cancelled, and in a browser. */
  'paths.choose'(argument: PathRequest): string | null;
  /** For the chooser that a browser gets instead. `path` may be relative to `from`, which is the person's home by default. */
  'paths.list'(argument: { path: string; from?: string }): FolderListing;
  /** The absolute form of a typed path, and what is there. */
  'paths.find'(argument: { path: string; from: string }): { path: string; found: 'file' | 'folder' | 'nothing' };
  'window.setMenu'(argument: { menu: MenuEntry[] }): null;
  /** While there is unsaved work, closing the window only sends `window.closing`. */
  'window.setUnsaved'(argument: { unsaved: boolean }): null;
  'window.close'(argument: Record<string, never>): null;
}

export interface DesktopEvents {
  'menu.chosen': { id: string };
  'window.closing': null;
}
