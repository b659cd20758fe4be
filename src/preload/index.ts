import { contextBridge, type IpcRendererEvent, ipcRenderer, webUtils } from 'electron';
import type { EventMessage } from '../main/shared/contract/index.ts';
import type { Bridge } from '../main/shared/contract/wire.ts';
import { CALL_CHANNEL, EVENT_CHANNEL } from '../main/shared/contract/wire.ts';

/** All that the page can reach. The backend refuses any name that is not in the contract. */
const bridge: Bridge = {
  call: (name, argument) => ipcRenderer.invoke(CALL_CHANNEL, name, argument),
  // Before Electron 29, the file itself has the path.
  pathOf: (file) => webUtils?.getPathForFile(file as File) ?? (file as { path: string }).path,
  subscribe(listener) {
    const deliver = (_event: IpcRendererEvent, message: EventMessage): void => listener(message);
    ipcRenderer.on(EVENT_CHANNEL, deliver);
    return () => void ipcRenderer.removeListener(EVENT_CHANNEL, deliver);
  },
};

contextBridge.exposeInMainWorld('weir', bridge);
