import type { ReactNode } from 'react';
import type { NodeError } from '../../main/shared/history/history.ts';
import { showControls } from '../../main/shared/text/safe-text.ts';
import { localize } from './localize.ts';
import { messages } from './messages.ts';

/** `named` says which node it was in. */
export function NodeErrorText({ error, named }: { error: NodeError; named?: boolean }): ReactNode {
  const { node, setting, line, message, record } = error;
  const place = [named && node && messages.node(node), setting && line && messages.line(setting, line)].filter(Boolean);
  return (
    <>
      {place.length > 0 && place.join(messages.comma) + messages.colon}
      {showControls(localize(message))}
      {record !== undefined && <pre className="muted">{messages.record(showControls(record))}</pre>}
    </>
  );
}
