import { Braces, MessageSquareText, PanelBottomClose, Plus, Redo2, Undo2, WandSparkles } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import type { Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { Button, IconButton } from '../../../ui/button.tsx';
import { useCommands } from '../../commands/registry.ts';
import { addNote, pickType, step, tidyLayout, toggleEnlarged, toggleJson, toggleWide } from '../actions.ts';
import { words } from '../edit-messages.ts';
import { useEditing, useShownDraft } from '../editing.ts';

export function below({ currentTarget }: MouseEvent): Point {
  const { left, bottom } = currentTarget.getBoundingClientRect();
  return { x: left, y: bottom + 4 };
}

export function Toolbar(): ReactNode {
  const json = useEditing((editing) => editing.json);
  const enlarged = useEditing((editing) => editing.enlarged);
  const wide = useEditing((editing) => editing.wide);
  const drawing = useShownDraft((draft) => draft?.editable !== undefined) && !json;
  const canUndo = useShownDraft((draft) => Boolean(draft?.past.length));
  const canRedo = useShownDraft((draft) => Boolean(draft?.future.length));
  useCommands([
    { id: 'undo', title: words.undo, keys: 'Mod+Z', menu: 'edit', enabled: canUndo, run: () => step('undo') },
    { id: 'redo', title: words.redo, keys: 'Mod+Shift+Z', menu: 'edit', enabled: canRedo, run: () => step('redo') },
    { id: 'add-node', title: words.addNode, menu: 'edit', enabled: drawing, run: () => pickType() },
    { id: 'add-note', title: words.addNote, menu: 'edit', enabled: drawing, run: addNote },
    { id: 'tidy', title: words.tidy, menu: 'edit', enabled: drawing, run: tidyLayout },
    { id: 'json', title: words.json, keys: 'Mod+J', menu: 'view', run: toggleJson },
    { id: 'enlarge', title: words.enlarge, keys: 'Mod+Shift+E', menu: 'view', checked: enlarged, run: toggleEnlarged },
    { id: 'widen', title: words.widen, keys: 'Mod+E', menu: 'view', checked: wide, run: toggleWide },
  ]);

  return (
    <div className="canvas-toolbar" data-enlarged={enlarged}>
      <Button icon={Plus} disabled={!drawing} aria-keyshortcuts="A" onClick={(event) => pickType(below(event))}>
        {words.addNode}
      </Button>
      <div className="flow-tools">
        <IconButton icon={Undo2} label={words.undo} disabled={!canUndo} onClick={() => step('undo')} />
        <IconButton icon={Redo2} label={words.redo} disabled={!canRedo} onClick={() => step('redo')} />
        <IconButton icon={MessageSquareText} label={words.addNote} disabled={!drawing} onClick={addNote} />
        <IconButton icon={WandSparkles} label={words.tidy} disabled={!drawing} onClick={tidyLayout} />
        <IconButton icon={Braces} label={words.json} aria-pressed={json} onClick={toggleJson} />
        <IconButton icon={PanelBottomClose} label={words.enlarge} aria-pressed={enlarged} onClick={toggleEnlarged} />
      </div>
    </div>
  );
}
