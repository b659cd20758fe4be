import { useEffect, useEffectEvent } from 'react';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { copySelected, pasteClip, removeSelected } from '../actions.ts';
import { readClip } from '../document/clip.ts';
import { serialize } from '../document/serialize.ts';
import { words } from '../edit-messages.ts';
import { showNotice } from '../editing.ts';

const EVENTS = ['copy', 'cut', 'paste'] as const;

/** Nodes go through the system's clipboard as JSON, so they travel between pipelines, windows and text editors. */
export function useClipboard(pipeline: PipelineDocument): void {
  const onClipboard = useEffectEvent((event: ClipboardEvent) => {
    if (!document.activeElement?.matches('.flow, .flow button')) return;
    event.preventDefault();
    if (event.type === 'paste') {
      const clip = readClip(event.clipboardData?.getData('text/plain') ?? '');
      showNotice(clip ? undefined : words.nothingToPaste);
      pasteClip(clip);
      return;
    }
    const clip = copySelected(pipeline);
    if (!clip) return;
    event.clipboardData?.setData('text/plain', serialize(clip));
    if (event.type === 'cut') removeSelected();
  });
  useEffect(() => {
    const listener = (event: ClipboardEvent): void => onClipboard(event);
    for (const name of EVENTS) document.addEventListener(name, listener);
    return () => {
      for (const name of EVENTS) document.removeEventListener(name, listener);
    };
  }, []);
}
