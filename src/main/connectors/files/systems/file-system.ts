export interface FileInfo {
  kind: 'file' | 'folder' | 'other';
  size: number;
  /** As the file says. It orders files, and never decides whether one is read. */
  modified: number;
  /** When anything about it last changed here, which a copy cannot carry along. */
  changed: number;
  /** Stays through a rename, and may be given to another file once this one is deleted. */
  inode: string;
  /** Tells apart the files that have had one inode. */
  born: number;
}

export interface OpenFile {
  /** As it was when opened. */
  info: FileInfo;
  /** Gives fewer bytes only at the file's end. */
  read(position: number, length: number): Promise<Buffer>;
  /** The same on the caller's own thread and into its buffer, which is what makes a local file fast to scan. */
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
  replacesWhole?: boolean;
  /** Undefined when nothing is there. Links are followed. */
  stat(path: string): Promise<FileInfo | undefined>;
  /** It may leave out those that do not begin with `start`. */
  names(folder: string, start: string): Promise<string[]>;
  /** A name has no info when it could not be looked at, as when it was renamed in the meantime. */
  list(folder: string): Promise<Map<string, FileInfo | undefined>>;
  /** `listed` is what a listing said of it. */
  open(path: string, listed?: FileInfo): Promise<OpenFile>;
  /** A hint that it is time to look again, which may never come. Gives a function that ends the watch. */
  watch?(folder: string, depth: number, changed: () => void): Promise<() => Promise<void>>;

  /** Fails as writing in the folder would, and writes nothing. */
  checkWritable?(folder: string): Promise<void>;
  /** With its parents. */
  makeFolder(path: string): Promise<void>;
  create(path: string): NewFile;
  /** Makes a folder appear whole under its final name. */
  publish(staged: string, final: string): Promise<void>;
  /** Whether a staged folder is given Hadoop's empty `_SUCCESS`, which other jobs wait for. Only if `publish` is one step. */
  readonly marksSuccess?: boolean;
  /** Makes the names in a folder survive a power cut, and with `parents` the way to it. */
  syncNames?(folder: string, parents: boolean): void;
  /** A staged folder and all that is in it, if it is there. If `publish` was cut short, it is finished first. */
  remove(folder: string): Promise<void>;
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
