import { Check, CircleMinus, CirclePlus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Consent, EditForecast } from '../../../main/shared/pipeline/edits.ts';
import { localize } from '../../ui/localize.ts';
import { confirm } from '../../ui/modals.tsx';
import { Note } from '../../ui/note.tsx';
import type { Change } from './changes.ts';
import { messages } from './messages.ts';
import './edits.css';

const OUTCOME_ICONS = {
  kept: [Check, 'good'],
  new: [CirclePlus, 'muted'],
  reset: [TriangleAlert, 'warning'],
  unused: [CircleMinus, 'muted'],
} as const;

function resetsOf({ nodes }: EditForecast): string[] {
  return nodes.filter(({ fate }) => fate === 'reset').map(({ node }) => node);
}

export function needsConsent(forecast: EditForecast): boolean {
  return forecast.owner !== undefined || resetsOf(forecast).length > 0;
}

/** A checkbox that must be ticked before the form can be submitted. */
function Agreement({ children }: { children: string }): ReactNode {
  return (
    <label className="check agreement">
      <input type="checkbox" required />
      {children}
    </label>
  );
}

function Changes({ changes }: { changes: Change[] }): ReactNode {
  return (
    <section className="stack">
      <h3 className="caption">{messages.changes}</h3>
      <ul className="forecast">
        {changes.map((change) => (
          <li key={JSON.stringify(change)}>
            <strong className="clip">{change.node ?? messages.pipeline}</strong>
            <span className="muted">
              {change.kind === 'changed' ? change.settings.join(', ') : messages.kinds[change.kind]}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Outcomes({ forecast }: { forecast: EditForecast }): ReactNode {
  return (
    <section className="stack">
      <h3 className="caption">{messages.checkpoint}</h3>
      <ul className="forecast">
        {forecast.nodes.map(({ node, fate, text }) => {
          const [Icon, tone] = OUTCOME_ICONS[fate];
          const explanation = `${node} ${localize(text)}`;
          return (
            <li key={node} title={explanation}>
              <strong className="clip">{node}</strong>
              <span className={`with-icon ${tone}`}>
                <Icon size={13} />
                {messages.outcomes[fate]}
              </span>
              {fate === 'reset' && <p className="muted">{explanation}</p>}
            </li>
          );
        })}
        {forecast.nodes.length === 0 && <li className="muted">{messages.nothingSaved}</li>}
      </ul>
    </section>
  );
}

/** Shows what going ahead would keep and reset, and gives what the user agreed to. Undefined when they did not. */
export async function askConsent(
  name: string,
  forecast: EditForecast,
  action: keyof typeof messages.actions,
  changes: Change[] = [],
): Promise<Consent | undefined> {
  const { owner } = forecast;
  const reset = resetsOf(forecast);
  const body = (
    <>
      {action !== 'run' && <p className="muted">{action === 'resume' ? messages.retries : messages.atBoundary}</p>}
      {owner !== undefined && <Note tone="warning">{messages.owner(name, owner)}</Note>}
      {changes.length > 0 && <Changes changes={changes} />}
      {(action !== 'run' || forecast.nodes.length > 0) && <Outcomes forecast={forecast} />}
      {owner !== undefined && <Agreement>{messages.agreeToTakeOver}</Agreement>}
      {reset.length > 0 && <Agreement>{messages.agreeToReset(reset)}</Agreement>}
    </>
  );
  const title = action === 'run' ? messages.runTitle(name) : messages.applyTitle(name);
  return (await confirm(title, messages.actions[action], body)) ? { reset, takeOver: owner !== undefined } : undefined;
}
