import { fork } from 'node:child_process';
import type { Port } from '../../base/rpc.ts';
import { messageOf } from '../../shared/errors.ts';

/** A process that runs one of Weir's entries, for work that only a kill can stop. */
export interface Child {
  port: Port;
  /** Resolves when the process has ended, with the cause if it could not be started or reached. */
  ended: Promise<string | undefined>;
  kill(): void;
}

export type StartChild = (entry: string) => Child;

/** Starts a child under plain Node. The desktop app cannot act as Node, so it uses Electron's utility processes. */
export const forkChild: StartChild = (entry) => {
  const child = fork(entry, { execArgv: [], serialization: 'advanced', stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
  return {
    port: {
      postMessage: (message) => void child.send(message as object),
      on: (event, listener) => child.on(event, listener),
    },
    ended: new Promise((resolve) => {
      child.on('error', (error) => resolve(messageOf(error))).on('exit', () => resolve(undefined));
    }),
    kill: () => void child.kill('SIGKILL'),
  };
};
