import type { NodeReport } from '../../shared/history/history.ts';
import { clipped, englishOf, type Localizable } from '../../shared/messages/message.ts';
import type { EngineHost } from '../tasks/task.ts';

type NodeCondition = Pick<NodeReport, 'status' | 'lastError' | 'panel'>;

const KEPT_LENGTH = 500;
const KEPT_LOG_LINES = 100;

/**
 * Remembers what nodes report during a run, so that each batch in the history can show it: every node's last status,
 * error and dashboard panel, and the first lines that user code logged during the batch.
 */
export class RunObserver {
  private readonly nodes = new Map<string, NodeCondition>();
  private readonly noticed = new Set<string>();
  private logged: string[] | undefined;

  /** Gives a host that passes everything on to `host`, and lets this observer see it. */
  observe(host: EngineHost): EngineHost {
    const keepError = (node: string, text: Localizable): void =>
      this.keep(node, { lastError: { time: Date.now(), text: clipped(text, KEPT_LENGTH) } });
    return {
      ...host,
      setStatus: (node, status) => {
        this.keep(node, { status: { state: status.state, text: clipped(status.text, KEPT_LENGTH) } });
        if (status.state === 'error') keepError(node, status.text);
        host.setStatus(node, status);
      },
      notify: (level, text, node, once) => {
        if (once && !this.isNew(`${node} ${englishOf(text)}`)) return;
        if (level === 'error' && node !== undefined) keepError(node, text);
        host.notify(level, text, node);
      },
      log: (text) => {
        const lines = this.logged ? text.replace(/\n$/, '').split('\n', KEPT_LOG_LINES - this.logged.length) : [];
        this.logged?.push(...lines.map((line) => line.slice(0, KEPT_LENGTH)));
        host.log(text);
      },
    };
  }

  private isNew(notice: string): boolean {
    return this.noticed.size < this.noticed.add(notice).size;
  }

  /** Gives the list to which logged lines are added until `stopLog`. */
  startLog(): string[] {
    this.logged = [];
    return this.logged;
  }

  stopLog(): void {
    this.logged = undefined;
  }

  keep(node: string, change: NodeCondition): void {
    this.nodes.set(node, { ...this.nodes.get(node), ...change });
  }

  conditionOf(node: string): NodeCondition | undefined {
    return this.nodes.get(node);
  }
}
