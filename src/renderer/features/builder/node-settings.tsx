import type { ReactNode } from 'react';
import type { NodeInfo } from '../../../main/shared/node-info.ts';
import type { NodeDocument } from '../../../main/shared/pipeline.ts';
import { own } from '../../state/own.ts';
import { messages } from './messages.ts';
import { settingText, writtenSettings } from './setting-text.ts';

const LONGEST_INLINE = 24;

interface Row {
  name: string;
  value: unknown;
  help?: string;
}

function Rows({ rows }: { rows: Row[] }): ReactNode {
  return (
    <dl className="settings">
      {rows.map(({ name, value, help }) => {
        const text = settingText(value);
        const block = text.length > LONGEST_INLINE || text.includes('\n');
        return (
          <div key={name} className={block ? 'setting-block' : 'setting-inline'} title={help}>
            <dt className="muted">{name}</dt>
            <dd>
              <pre className={block ? 'code-block' : undefined}>{text}</pre>
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

export function NodeSettings({ node, info }: { node: NodeDocument; info?: NodeInfo }): ReactNode {
  const onError = { name: 'onError', value: node.onError ?? info?.defaultOnError, help: messages.onError };
  const written: Row[] = writtenSettings(node).map((name) => ({
    name,
    value: node[name],
    help: own(info?.settings, name)?.help,
  }));
  const defaults: Row[] = Object.entries(info?.settings ?? {})
    .filter(([name, setting]) => !Object.hasOwn(node, name) && setting.default !== undefined)
    .map(([name, setting]) => ({ name, value: setting.default, help: setting.help }));
  if (onError.value !== undefined) (node.onError ? written : defaults).push(onError);

  return (
    <section className="stack" aria-label={messages.settings}>
      {written.length > 0 && <Rows rows={written} />}
      {defaults.length > 0 && (
        <details className="defaults">
          <summary className="muted">{messages.defaults(defaults.length)}</summary>
          <Rows rows={defaults} />
        </details>
      )}
    </section>
  );
}
