import { type ReactNode, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { Note } from '../../ui/note.tsx';
import { words } from './explorer-messages.ts';

interface Work {
  busy: boolean;
  /** `action` may return a message to show when it is done. */
  begin(action: () => Promise<string | undefined>): void;
  /** What is under way, what failed, or what came of it. */
  status: ReactNode;
}

function cancel(): void {
  call('history.cancel', { kind: 'inquiry' }).catch(() => {});
}

/** Runs one long operation on a history at a time, and cancels it when the component unmounts. */
export function useWork(): Work {
  const [state, setState] = useState<{ busy?: boolean; fault?: string; result?: string }>({});
  const latest = useRef(0);
  useEffect(() => cancel, []);
  const { busy = false, fault, result } = state;

  function begin(action: () => Promise<string | undefined>): void {
    const request = ++latest.current;
    setState({ busy: true });
    action().then(
      (result) => request === latest.current && setState({ result }),
      (error) => request === latest.current && setState({ fault: messageOf(error) }),
    );
  }

  const status = (
    <>
      {busy && (
        <div className="row">
          <progress aria-label={words.working} />
          <Button onClick={cancel}>{words.stop}</Button>
        </div>
      )}
      {(fault ?? result) && (
        <Note tone={fault ? 'error' : 'info'} alert>
          {showControls(fault ?? result!)}
        </Note>
      )}
    </>
  );
  return { busy, begin, status };
}
