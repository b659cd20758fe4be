import { CircleX, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NoticeLevel } from '../../main/shared/runs/run.ts';
import { messages } from './messages.ts';

export const TONE_ICONS = { info: Info, warning: TriangleAlert, error: CircleX };

interface NoteProps {
  tone: NoticeLevel;
  /** Makes a screen reader announce the note when it appears. */
  alert?: boolean;
  action?: ReactNode;
  children: ReactNode;
}

export function Note({ tone, alert, action, children }: NoteProps): ReactNode {
  const Icon = TONE_ICONS[tone];
  return (
    <div className="note" data-tone={tone} role={alert ? 'alert' : undefined}>
      <Icon size={15} role="img" aria-label={messages.tones[tone]} />
      <div className="note-body">{children}</div>
      {action}
    </div>
  );
}
