import { create } from 'zustand';
import { openTopics } from '../../state/workspace.ts';

/** The saved connection that the view shows. Without one, it shows the embedded broker, or that broker's schemas. */
export const useCluster = create<{ connection?: string; schemas?: boolean }>(() => ({}));

/** Without a topic, the list of all of them. */
export function showTopics(connection: string | undefined, topic?: string): void {
  useCluster.setState({ connection, schemas: false });
  openTopics(topic);
}

export function showSchemas(): void {
  useCluster.setState({ connection: undefined, schemas: true });
  openTopics();
}
