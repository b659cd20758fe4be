import { type ReactNode, useEffect, useState } from 'react';
import { call } from '../../api/bridge.ts';
import { openPipeline } from '../../state/files.ts';
import { attempt, showResult } from '../../state/workspace.ts';
import { messages } from './messages.ts';
import './files.css';

const LARGEST_COPY = 16 * 2 ** 20;

export function base64Of(file: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ''));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

async function openDropped(files: File[]): Promise<void> {
  for (const file of files) {
    const path = window.weir?.pathOf?.(file);
    if (!path && file.size > LARGEST_COPY) throw new Error(messages.dropTooLarge(file.name));
    await openPipeline(path || (await call('pipelines.create', { copyOf: await base64Of(file) })));
    if (!path) showResult(messages.droppedCopy(file.name));
  }
}

/** Opens files that are dropped anywhere on the window, except while a dialog is open, which may handle them itself. */
export function DropZone(): ReactNode {
  const [over, setOver] = useState(false);
  useEffect(() => {
    const ending = new AbortController();
    // Capturing gets the event before an editor or the canvas can treat the file as content.
    const options = { signal: ending.signal, capture: true };
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files') || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      event.stopPropagation();
      setOver(event.type === 'dragover');
      const files = [...event.dataTransfer.files];
      if (event.type === 'drop') void attempt(() => openDropped(files));
    }
    addEventListener('dragover', onDrag, options);
    addEventListener('drop', onDrag, options);
    addEventListener('dragleave', ({ relatedTarget }) => relatedTarget === null && setOver(false), options);
    return () => ending.abort();
  }, []);
  return over && <div className="drop-zone">{messages.dropHere}</div>;
}
