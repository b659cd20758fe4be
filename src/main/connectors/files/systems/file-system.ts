import { englishOf, type Localizable } from '../../../shared/messages/message.ts';

export interface FileInfo {
  kind: 'file' | 'folder' | 'other';
  size: number;
  /** The modification time. It orders files, and never decides whether one is read. */
  modified: number;
  /** When the file or its metadata last changed (ctime). Unlike `modified`, copying a file cannot preserve it. */
  changed: number;
  /** Stays through a rename, and may be given to another file once this one is deleted. */
  inode: string;
  /** The creation time, which tells apart the files that have had the same inode. */
  born: number;
}

export interface OpenFile {
  /** As it was when opened. */
  info: FileInfo;
  /** Gives fewer bytes only at the file's end. */
  read(position: number, length: number): Promise<Buffer>;
  /** Reads synchronously into the caller's buffer, which makes a local file fast to scan. */
  readInto?(bytes: Buffer, position: number): number;
  close(): Promise<void>;
}

export interface NewFile {
  write(text: string): void;
  /** With `sync`, its content is then on the device. */
  finish(sync: boolean): Promise<void>;
  discard(): void;
}

/**
 * All that `files` and `toFiles` ask of a place that holds files. Paths are divided by `/` on every system, and errors
 * carry the `code` that Node's would. A remote one throws `WeirError`s, which explain themselves.
 */
export interface FileSystem {
  /** Whether a file can only be replaced, and never renamed or added to. */
  immutableFiles?: boolean;
  /** Undefined when nothing is there. Links are followed. */
  stat(path: string): Promise<FileInfo | undefined>;
  /** The names in a folder. Those that do not begin with `start` may be left out. */
  names(folder: string, start: string): Promise<string[]>;
  /** A name has no info when it could not be looked at, as when it was renamed in the meantime. */
  list(folder: string): Promise<Map<string, FileInfo | undefined>>;
  /** `listed` is what a listing said of it. */
  open(path: string, listed?: FileInfo): Promise<OpenFile>;
  /** Calls `changed` when the folder may have changed, but can miss changes. Returns a function that ends the watch. */
  watch?(folder: string, depth: number, changed: () => void): Promise<() => Promise<void>>;

  /** Fails as writing in the folder would, and writes nothing. */
  checkWritable?(folder: string): Promise<void>;
  /** Creates the folder and any missing parents. */
  makeFolder(path: string): Promise<void>;
  create(path: string): NewFile;
  /** Makes a folder appear whole under its final name. */
  publish(staged: string, final: string): Promise<void>;
  /**
   * Whether a staged folder gets Hadoop's empty `_SUCCESS` file, which other jobs wait for. Set it only if `publish` is
   * atomic.
   */
  readonly writesSuccessFile?: boolean;
  /** Makes a folder's entries survive a power cut. With `parents`, it syncs the folders above it too. */
  syncFolder?(folder: string, parents: boolean): void;
  /** Removes a staged folder and its content, if it exists. An interrupted `publish` of it is finished first. */
  remove(folder: string): Promise<void>;
}

/**
 * `publish` was refused without a cause. This is no `WeirError`, because the caller must handle it like one of Node's
 * errors: check whether the final name is taken, and otherwise explain the failure.
 */
export class RenameRefused extends Error {
  readonly reason: Localizable;

  constructor(reason: Localizable) {
    super(englishOf(reason));
    this.reason = reason;
  }
}

/** The scheme of a local path is empty. */
export function splitAddress(address: string): { scheme: string; authority: string; path: string } {
  const [, scheme = '', authority = '', path = address] = /^([a-z][a-z\d+.-]+):\/\/([^/]*)(.*)$/is.exec(address) ?? [];
  return { scheme: scheme.toLowerCase(), authority, path: path || '/' };
}

export function childOf(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

/** A path's folder, which keeps its last slash, and its name. */
export function partsOf(path: string): [folder: string, name: string] {
  const start = path.lastIndexOf('/') + 1;
  return [path.slice(0, start), path.slice(start)];
}
