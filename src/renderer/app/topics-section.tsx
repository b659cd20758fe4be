import { List } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { TopicSummary } from '../../main/shared/contract/topics.ts';
import { call } from '../api/bridge.ts';
import { usePoll } from '../api/use-poll.ts';
import { useCommands } from '../features/commands/registry.ts';
import { showTopics, useCluster } from '../features/topics/place.ts';
import { useWorkspace } from '../state/workspace.ts';
import { IconButton } from '../ui/button.tsx';
import { formatCompact } from '../ui/format.ts';
import { SideRow, SideSection } from '../ui/side-section.tsx';
import { messages } from './messages.ts';

const REFRESH_DELAY_MS = 1500;

export function TopicsSection(): ReactNode {
  const hasBroker = useWorkspace(({ broker }) => broker !== null);
  const [topics, setTopics] = useState<TopicSummary[]>();
  const refresh = useCallback(async () => setTopics(await call('topics.list', {})), []);
  // Listing topics would start the broker, so polling begins only once something else has started it.
  usePoll(hasBroker ? refresh : undefined, REFRESH_DELAY_MS);
  const hint = hasBroker ? (topics?.length === 0 ? messages.noTopics : undefined) : messages.noBroker;
  const shown = useWorkspace((workspace) => workspace.topics?.topic);
  const { connection } = useCluster();
  const open = (): void => showTopics(connection);
  useCommands([{ id: 'topics', title: messages.browseTopics, menu: 'view', run: open }]);
  const browse = <IconButton icon={List} label={messages.browseTopics} onClick={open} />;

  return (
    <SideSection title={messages.topics} hint={hint} action={browse}>
      {topics?.map(({ name, partitions, records }) => (
        <SideRow
          key={name}
          label={name}
          detail={formatCompact(records)}
          tooltip={messages.topic(partitions, records)}
          current={connection === undefined && name === shown}
          onSelect={() => showTopics(undefined, name)}
        />
      ))}
    </SideSection>
  );
}
