import { type Alert, AlertWatch } from '../../../../main/shared/runs/alerts.ts';
import { on } from '../../../api/bridge.ts';
import { openPipeline } from '../../../state/files.ts';
import { shownRun, useWorkspace } from '../../../state/workspace.ts';
import { formatSpan } from '../../../ui/format.ts';
import { localize } from '../../../ui/localize.ts';
import { messages } from './messages.ts';
import { readRules } from './rules.ts';

const CHECK_INTERVAL_MS = 2000;

function notify(alert: Alert): void {
  const { name, kind } = alert;
  const watching = document.hasFocus() && shownRun(useWorkspace.getState())?.name === name;
  if (watching || globalThis.Notification?.permission !== 'granted') return;
  const body =
    alert.kind === 'failure'
      ? localize(alert.text).split('\n')[0]
      : messages[kind === 'delay' ? 'late' : 'silent'](formatSpan(alert.span));
  // The tag makes one notification of the same alert from several tabs.
  new Notification(messages[kind](name), { body, tag: `${kind} ${name}` }).onclick = () => {
    const path = useWorkspace.getState().runs.get(name)?.path;
    window.focus();
    if (path !== undefined) void openPipeline(path);
  };
}

export function followAlerts(): void {
  const watch = new AlertWatch();
  // `performance.now()` stands still while a laptop sleeps, so sleeping does not count as delay.
  const checkAlerts = (): void => watch.poll(readRules(), performance.now()).forEach(notify);
  useWorkspace.subscribe(({ runs }, before) => {
    if (runs === before.runs) return;
    for (const run of runs.values()) watch.runChanged(run, performance.now());
    checkAlerts();
  });
  on('run.batches', ({ name, batches }) => {
    watch.batchesEnded(name, batches, performance.now());
    checkAlerts();
  });
  setInterval(checkAlerts, CHECK_INTERVAL_MS);
}
