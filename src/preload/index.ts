import { contextBridge, type IpcRendererEvent, ipcRenderer, webUtils } from 'electron';
import type { Bridge, EventMessage } from '../main/shared/contract/index.ts';
import { CALL_CHANNEL, EVENT_CHANNEL, type Reply } from '../main/shared/contract/wire.ts';

/** All that the page can reach. The backend refuses any name that is not in the contract. */
const bridge: Bridge = {
  async call(name, argument) {
    // An error travels as data, since Electron would put its own words before the message of a thrown one.
    const reply: Reply = await ipcRenderer.invoke(CALL_CHANNEL, name, argument);
    if ('error' in reply) throw new Error(reply.error);
    return reply.result as never;
  },
  // Before Electron 29, the file itself has the path.
  pathOf: (file) => webUtils?.getPathForFile(file as File) ?? (file as { path: string }).path,
  subscribe(listener) {
    const deliver = (_event: IpcRendererEvent, message: EventMessage): void => listener(message);
    ipcRenderer.on(EVENT_CHANNEL, deliver);
    return () => void ipcRenderer.removeListener(EVENT_CHANNEL, deliver);
  },
};

contextBridge.exposeInMainWorld('weir', bridge);
