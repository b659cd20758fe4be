import { ChevronLeft, ChevronRight, RefreshCw } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { InTopic, Message, MessagePage } from '../../../main/shared/contract/topics.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { Check, Failure, optionsOf, Select } from './form.tsx';
import { anHourAgo, partitionOptions, readInteger, readTime } from './inputs.ts';
import { MessageDetail } from './message-detail.tsx';
import { idOf, MessageTable } from './message-table.tsx';
import { messages } from './messages.ts';
import { type PageQuery, useMessages } from './use-messages.ts';

type Side = 'older' | 'newer';

/** The toolbar's values. Each change makes a new object, and so a new query. */
interface Choices {
  start: keyof typeof messages.starts;
  /** The offset or the time, as typed. */
  amount: string;
  partition: string;
  search: string;
  /** Set by Older and Newer, and dropped by any other change. */
  paging?: Pick<PageQuery, 'from' | 'direction'>;
}

/** Undefined while the offset or the time is not filled in. */
function originOf({ start, amount }: Choices): Choices['paging'] {
  if (start === 'latest' || start === 'earliest')
    return { from: start, direction: start === 'latest' ? 'older' : 'newer' };
  const number = start === 'time' ? readTime(amount) : readInteger(amount);
  if (number === undefined) return undefined;
  return { from: start === 'time' ? { time: number } : { offset: Math.max(number, 0) }, direction: 'newer' };
}

function summaryOf({ messages: shown, remaining, scanned }: MessagePage, searched: boolean): string {
  const beyond = optionsOf(messages.sides).filter(([side]) => remaining[side] > 0);
  const count = searched ? messages.found(shown.length, scanned) : messages.shown(shown.length);
  return [count, ...beyond.map(([side, word]) => messages.beyond(remaining[side], word))].join(' · ');
}

function Nothing({ page, searched }: { page: MessagePage; searched: boolean }): ReactNode {
  if (page.remaining.older + page.remaining.newer > 0) {
    return <Empty title={messages.noneHere}>{!searched && messages.noneHereHint}</Empty>;
  }
  if (searched) return <Empty title={messages.noneFound} />;
  return <Empty title={messages.noMessages}>{messages.noMessagesHint}</Empty>;
}

interface BrowserProps extends InTopic {
  partitions: number;
  /** How many times the user has sent messages. When it changes, the page is read again. */
  sendCount: number;
  /** It keeps its place while another tab shows, and stops following. */
  hidden: boolean;
}

export function MessageBrowser({ connection, topic, partitions, sendCount, hidden }: BrowserProps): ReactNode {
  const [choices, setChoices] = useState<Choices>({ start: 'latest', amount: '', partition: '', search: '' });
  const [follow, setFollow] = useState(true);
  const [chosen, setChosen] = useState<Message>();
  const { start, amount, partition, search } = choices;
  // biome-ignore lint/correctness/useExhaustiveDependencies: sending a message must make a new query
  const query = useMemo((): PageQuery | undefined => {
    const origin = choices.paging ?? originOf(choices);
    return (
      origin && { connection, topic, ...origin, partition: readInteger(choices.partition), search: choices.search }
    );
  }, [connection, topic, choices, sendCount]);
  const { page, busy, error, stop } = useMessages(query, follow && !hidden);
  const newestFirst = start === 'latest';
  const searched = search !== '';
  const change = (changes: Partial<Choices>): void => setChoices({ ...choices, paging: undefined, ...changes });

  function startAt(place: Choices['start']): void {
    if (place !== 'latest') setFollow(false);
    change({ start: place, amount: place === 'time' ? anHourAgo() : '0' });
  }

  function toggleFollow(on: boolean): void {
    setFollow(on);
    if (on) startAt('latest');
  }

  function pageButton(side: Side, at: number): ReactNode {
    const paging = (): void => {
      setFollow(false);
      change({ paging: { from: page![side], direction: side } });
    };
    return (
      <Button key={side} disabled={busy || !page?.remaining[side]} onClick={paging}>
        {at === 0 && <ChevronLeft size={14} />}
        {messages[side]}
        {at === 1 && <ChevronRight size={14} />}
      </Button>
    );
  }

  return (
    <div className="message-browser" hidden={hidden}>
      <div className="topics-bar">
        <Select aria-label={messages.from} value={start} options={optionsOf(messages.starts)} onChoose={startAt} />
        {(start === 'offset' || start === 'time') && (
          <input
            className="field"
            aria-label={messages.columns[start]}
            {...(start === 'time' ? { type: 'datetime-local', step: 1 } : { type: 'number', min: 0 })}
            value={amount}
            onChange={({ target }) => change({ amount: target.value })}
          />
        )}
        <Select
          aria-label={messages.columns.partition}
          value={partition}
          options={partitionOptions(partitions, messages.allPartitions)}
          onChoose={(value) => change({ partition: value })}
        />
        <input
          type="search"
          className="field topics-search"
          aria-label={messages.search}
          placeholder={messages.search}
          maxLength={4096}
          value={search}
          onChange={({ target }) => change({ search: target.value })}
        />
        <span className="spacer" />
        <Check label={messages.follow} checked={follow} onToggle={toggleFollow} />
        <IconButton icon={RefreshCw} label={messages.refresh} onClick={() => change({})} />
      </div>
      <Failure text={error} />
      <div className="message-panes">
        {page?.messages[0] ? (
          <MessageTable
            key={JSON.stringify([query, busy])}
            rows={newestFirst ? page.messages.toReversed() : page.messages}
            search={search}
            chosen={chosen}
            onChoose={setChosen}
          />
        ) : busy ? (
          <Empty title={messages.loading} />
        ) : (
          page && <Nothing page={page} searched={searched} />
        )}
        {chosen && (
          <MessageDetail
            key={idOf(chosen)}
            connection={connection}
            topic={topic}
            preview={chosen}
            onClose={() => setChosen(undefined)}
          />
        )}
      </div>
      <footer className="topics-bar">
        <span className="muted clip" role="status" aria-live={follow ? 'off' : undefined}>
          {page && (busy && searched ? messages.searching(page.scanned) : summaryOf(page, searched))}
        </span>
        {busy && searched && (
          <button type="button" className="link" onClick={stop}>
            {messages.stop}
          </button>
        )}
        <span className="spacer" />
        {(newestFirst ? (['newer', 'older'] as const) : (['older', 'newer'] as const)).map(pageButton)}
      </footer>
    </div>
  );
}
