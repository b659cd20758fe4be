import { FoldVertical, UnfoldVertical } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import { useBatches } from '../../state/batches.ts';
import { IconButton } from '../../ui/button.tsx';
import { useCommands } from '../commands/registry.ts';
import { messages } from './messages.ts';

/** Whether the monitor has the room of the canvas and the consoles too. */
export const useEnlarged = create<boolean>(() => false);

export function EnlargeButton(): ReactNode {
  const enlarged = useEnlarged();
  const name = useBatches(({ scope }) => scope?.name);
  const label = enlarged ? messages.shrink : messages.enlarge;
  const toggle = (): void => useEnlarged.setState(!enlarged, true);
  useCommands([{ id: 'enlarge-monitor', title: label, menu: 'view', run: toggle }]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: another pipeline opens with its canvas in view
  useEffect(() => () => useEnlarged.setState(false, true), [name]);
  return <IconButton icon={enlarged ? FoldVertical : UnfoldVertical} label={label} onClick={toggle} />;
}
