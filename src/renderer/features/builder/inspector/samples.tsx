import { Fragment, type ReactNode } from 'react';
import type { RecordView } from '../../../../main/shared/history/history.ts';
import { showControls } from '../../../../main/shared/text/safe-text.ts';
import { messages } from '../messages.ts';

interface SamplesProps {
  samples: RecordView[];
  /** How many records they were taken from. */
  total: number;
  filter: string;
}

/** JSON has no spaces to wrap at, so it may wrap after a comma or a colon, and keeps its words whole. */
function Wrapping({ text }: { text: string }): ReactNode {
  return showControls(text)
    .split(/(?<=,|":)/)
    .map((part, at) => (
      // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a text have only their places
      <Fragment key={at}>
        {part}
        <wbr />
      </Fragment>
    ));
}

export function Samples({ samples, total, filter }: SamplesProps): ReactNode {
  if (samples.length === 0) return <p className="muted">{total > 0 ? messages.noSamples : messages.noRecords}</p>;
  const shown = [...samples.entries()].filter(([, { text }]) => text.toLowerCase().includes(filter.toLowerCase()));
  if (shown.length === 0) return <p className="muted">{messages.noMatch}</p>;
  const pairs = samples.every(({ pair }) => pair);

  return (
    <>
      <table className="table samples mono">
        {pairs && (
          <thead>
            <tr>
              <th>{messages.key}</th>
              <th>{messages.value}</th>
            </tr>
          </thead>
        )}
        <tbody>
          {shown.map(([at, { text, pair }]) => (
            <tr key={at}>
              <td>
                <Wrapping text={pairs ? pair![0] : text} />
              </td>
              {pairs && (
                <td>
                  <Wrapping text={pair![1]} />
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {total > samples.length && <p className="muted">{messages.firstOf(samples.length, total)}</p>}
    </>
  );
}
