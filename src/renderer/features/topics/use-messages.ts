import { useEffect, useRef, useState } from 'react';
import type { MessagePage, MessageQuery } from '../../../main/shared/contract/topics.ts';
import { messageOf } from '../../../main/shared/errors.ts';
import { call } from '../../api/bridge.ts';
import { joinPages, keepNewest } from './pages.ts';

const PAGE_SIZE = 100;
const TYPING_PAUSE_MS = 200;
const FOLLOW_INTERVAL_MS = 200;
const RETRY_MS = 2000;

export type PageQuery = Omit<MessageQuery, 'limit' | 'follow'>;

interface Messages {
  page?: MessagePage;
  /** The page is still being filled. */
  busy: boolean;
  error?: string;
}

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Each call scans a limited number of bytes, so a search makes as many calls as it needs to fill a page. */
async function fill(query: PageQuery, shouldContinue: (page: MessagePage) => boolean): Promise<MessagePage> {
  const { direction } = query;
  let page = await call('topics.read', { ...query, limit: PAGE_SIZE });
  while (page.messages.length < PAGE_SIZE && page.remaining[direction] > 0 && shouldContinue(page)) {
    const limit = PAGE_SIZE - page.messages.length;
    page = joinPages(page, await call('topics.read', { ...query, from: page[direction], limit }), direction);
  }
  return page;
}

/** More than a page of new messages would only flash by, so it then skips to the newest. */
async function catchUp(query: PageQuery, page: MessagePage): Promise<MessagePage> {
  const request = { ...query, limit: PAGE_SIZE };
  const fresh = await call('topics.read', { ...request, from: page.newer, direction: 'newer', follow: true });
  const isFarBehind = fresh.remaining.newer > 0 && fresh.messages.length === PAGE_SIZE;
  const wasRecreated = fresh.newer.some((edge) =>
    page.newer.some((old) => old.partition === edge.partition && old.offset > edge.offset),
  );
  if (isFarBehind || wasRecreated) return call('topics.read', { ...request, from: 'latest', direction: 'older' });
  return fresh.scanned === 0 ? page : keepNewest(joinPages(page, fresh, 'newer'), PAGE_SIZE);
}

/**
 * The page that `query` asks for, read again whenever that is a new object. With `follow`, new messages push the
 * oldest out. `stop` ends a search with what it has found.
 */
export function useMessages(query: PageQuery | undefined, follow: boolean): Messages & { stop(): void } {
  const [state, setState] = useState<Messages & { settled?: PageQuery }>({ busy: true });
  const stopped = useRef(false);
  const latest = useRef<MessagePage>(undefined);

  useEffect(() => {
    if (!query) return;
    let wanted = true;
    stopped.current = false;
    setState(({ page }) => ({ page, busy: true }));
    const progress = (page: MessagePage): boolean => {
      if (wanted) setState({ page, busy: true });
      return wanted && !stopped.current;
    };
    async function load(asked: PageQuery): Promise<void> {
      await sleep(asked.search ? TYPING_PAUSE_MS : 0);
      while (wanted) {
        try {
          const page = await fill(asked, progress);
          if (!wanted) return;
          latest.current = page;
          return setState({ page, busy: false, settled: asked });
        } catch (error) {
          if (wanted) setState({ busy: false, error: messageOf(error) });
          await sleep(RETRY_MS);
        }
      }
    }
    void load(query);
    return () => {
      wanted = false;
    };
  }, [query]);

  const following = follow && state.settled === query ? query : undefined;
  useEffect(() => {
    if (!following) return;
    let wanted = true;
    async function keepUp(asked: PageQuery): Promise<void> {
      for (; wanted; await sleep(FOLLOW_INTERVAL_MS)) {
        if (document.hidden) continue;
        try {
          const page = await catchUp(asked, latest.current!);
          if (!wanted) return;
          latest.current = page;
          setState((old) => (old.page === page && !old.error ? old : { page, busy: false, settled: asked }));
        } catch (error) {
          if (wanted) setState((old) => ({ ...old, error: messageOf(error) }));
          await sleep(RETRY_MS);
        }
      }
    }
    void keepUp(following);
    return () => {
      wanted = false;
    };
  }, [following]);

  const stop = (): void => {
    stopped.current = true;
  };
  return { page: state.page, busy: state.busy, error: state.error, stop };
}
