import { create } from 'zustand';
import { openTopics } from '../../state/workspace.ts';

/** The saved connection that the view shows. Without one, it shows the embedded broker. */
export const useCluster = create<{ connection?: string }>(() => ({}));

/** Without a topic, the list of all of them. */
export function showTopics(connection: string | undefined, topic?: string): void {
  useCluster.setState({ connection });
  openTopics(topic);
}
