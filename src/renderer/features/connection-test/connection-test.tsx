import { PlugZap } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ConnectionResult } from '../../../main/shared/contract/connection-test.ts';
import { messageOf } from '../../../main/shared/errors.ts';
import type { NodeDocument } from '../../../main/shared/pipeline/pipeline.ts';
import { call } from '../../api/bridge.ts';
import { onScreen } from '../../state/files.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { Button } from '../../ui/button.tsx';
import { localize } from '../../ui/localize.ts';
import { Note } from '../../ui/note.tsx';
import { ensureTrusted } from '../files/trust.tsx';
import { messages } from './messages.ts';

async function resultFor(path: string, node: string): Promise<ConnectionResult | undefined> {
  try {
    return (await ensureTrusted(path)) ? await call('node.testConnection', { ...onScreen(path), node }) : undefined;
  } catch (error) {
    return { ok: false, message: messageOf(error) };
  }
}

function TestButton({ path, node }: { path: string; node: string }): ReactNode {
  const [testing, setTesting] = useState(false);
  const [result, setResult] = useState<ConnectionResult>();
  async function test(): Promise<void> {
    setTesting(true);
    setResult(undefined);
    setResult(await resultFor(path, node));
    setTesting(false);
  }
  return (
    <>
      <div>
        <Button icon={PlugZap} disabled={testing} onClick={test}>
          {testing ? messages.testing : messages.test}
        </Button>
      </div>
      {result && (
        <Note tone={result.ok ? 'info' : 'error'} alert>
          {localize(result.message)}
        </Note>
      )}
    </>
  );
}

/** A result holds only for the settings that were tested, so editing the node clears it. */
export function ConnectionTest({ node }: { node: NodeDocument }): ReactNode {
  const path = useWorkspace((workspace) => workspace.path);
  return path ? <TestButton key={JSON.stringify(node)} path={path} node={node.id} /> : null;
}
