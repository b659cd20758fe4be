import { type ReactNode, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { Note } from '../../ui/note.tsx';
import { words } from './explorer-messages.ts';

interface Work {
  busy: boolean;
  /** `action` may give something to say once it is done. */
  begin(action: () => Promise<string | undefined>): void;
  /** What is under way, what failed, or what came of it. */
  status: ReactNode;
}

function cancel(): void {
  call('history.cancel', { kind: 'inquiry' }).catch(() => {});
}

/** One piece of long work on a history at a time. It ends with its component. */
export function useWork(): Work {
  const [state, setState] = useState<{ busy?: boolean; fault?: string; news?: string }>({});
  const latest = useRef(0);
  useEffect(() => cancel, []);
  const { busy = false, fault, news } = state;

  function begin(action: () => Promise<string | undefined>): void {
    const own = ++latest.current;
    setState({ busy: true });
    action().then(
      (news) => own === latest.current && setState({ news }),
      (error) => own === latest.current && setState({ fault: messageOf(error) }),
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
      {(fault ?? news) && (
        <Note tone={fault ? 'error' : 'info'} alert>
          {showControls(fault ?? news!)}
        </Note>
      )}
    </>
  );
  return { busy, begin, status };
}
