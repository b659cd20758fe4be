import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { inEnglish, type Localizable } from '../shared/messages/message.ts';
import { readJson } from './files.ts';
import { HOST, type Listener, listen } from './wire/listener.ts';

/** The port of a server, and why it is not the one that was asked for. */
export interface Endpoint {
  port: number;
  note?: Localizable;
}

export interface Endpoints extends Endpoint {
  /** Older versions of Weir have no schema registry. */
  registry?: Endpoint;
}

/** The contents of `host.json`, by which other processes find the broker. The file stays after its host has ended. */
interface Announcement {
  port: number;
  /** In English, which is the only form that older versions of Weir write and read. */
  note?: string;
  localizableNote?: Localizable;
  registry?: Endpoint;
  /** Whoever connects here is sent the token, and stays connected for as long as the broker runs. */
  presencePort: number;
  token: string;
}

export interface Host extends Endpoints {
  /** Resolves when the broker stops or its process is killed, and after `leave`. Waiting costs nothing. */
  gone: Promise<void>;
  leave(): void;
}

const GREETING_TIMEOUT_MS = 2000;

function fileIn(folder: string): string {
  return join(folder, 'host.json');
}

export function lastAnnouncement(folder: string): Announcement | undefined {
  return readJson<Announcement>(fileIn(folder));
}

export async function announce(folder: string, { port, note, registry }: Endpoints): Promise<Listener> {
  const token = randomUUID();
  const presence = (await listen(0, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.resume().write(token);
  }))!;
  const announcement: Announcement = {
    port,
    note: inEnglish(note),
    localizableNote: note,
    registry,
    presencePort: presence.port,
    token,
  };
  // The file is written in place, since Windows cannot rename over a file that another process is reading. A partly
  // written file is not valid JSON, so readers ignore it.
  writeFileSync(fileIn(folder), JSON.stringify(announcement));
  return presence;
}

/**
 * Finds the broker that is running on a folder. The token rules out another program on the port of a stale `host.json`.
 */
export async function findHost(folder: string): Promise<Host | undefined> {
  const announcement = lastAnnouncement(folder);
  if (!announcement?.presencePort) return undefined;
  const { port, note, localizableNote, registry, presencePort, token } = announcement;
  const socket = connect({ port: presencePort, host: HOST, timeout: GREETING_TIMEOUT_MS });
  const leave = (): void => void socket.destroy();
  const gone = new Promise<void>((resolve) => socket.on('close', () => resolve()));
  const greeting = new Promise<Buffer>((resolve) => socket.on('data', resolve));
  socket.on('error', leave).on('timeout', leave);
  if ((await Promise.race([greeting, gone]))?.toString() !== token) return void leave();
  socket.setTimeout(0);
  return { port, note: localizableNote ?? note, registry, gone, leave };
}
