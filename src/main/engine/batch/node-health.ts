import type { NodeReport } from '../../shared/history/history.ts';
import { clipped, type Localizable } from '../../shared/messages/message.ts';
import type { EngineHost } from '../tasks/task.ts';

type Health = Pick<NodeReport, 'status' | 'lastError' | 'panel'>;

const KEPT_LENGTH = 500;

/** What outlasts a batch of each node's reports, so that every batch in the history can say how things then stood. */
export class NodeHealth {
  private readonly nodes = new Map<string, Health>();

  /** The same host, overheard. */
  overhear(host: EngineHost): EngineHost {
    const erred = (node: string, text: Localizable): void =>
      this.keep(node, { lastError: { time: Date.now(), text: clipped(text, KEPT_LENGTH) } });
    return {
      ...host,
      setStatus: (node, status) => {
        this.keep(node, { status: { state: status.state, text: clipped(status.text, KEPT_LENGTH) } });
        if (status.state === 'error') erred(node, status.text);
        host.setStatus(node, status);
      },
      notify: (level, text, node) => {
        if (level === 'error' && node !== undefined) erred(node, text);
        host.notify(level, text, node);
      },
    };
  }

  keep(node: string, change: Health): void {
    this.nodes.set(node, { ...this.nodes.get(node), ...change });
  }

  of(node: string): Health | undefined {
    return this.nodes.get(node);
  }
}
