import type { Plan } from '../../contracts/plan.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';
import { sentences } from '../../shared/text/sentences.ts';
import type { CheckedNode } from './check-nodes.ts';

/** Spark gives each receiver a core of its own. Warns if that would leave none, and returns how many cores compute. */
export function checkReceivers(
  nodes: CheckedNode[],
  { master: cores, receiversTakeCores }: { master: number; receiversTakeCores: boolean },
  problems: Problem[],
): Pick<Plan, 'cores' | 'starved'> {
  const receivers = nodes.reduce(
    (total, { spec, settings }) => total + ((spec?.kind === 'source' && settings && spec.receivers?.(settings)) || 0),
    0,
  );
  if (!(receivers >= cores)) return { cores: receiversTakeCores ? cores - receivers : cores };

  const needed = `local[${receivers + 1}]`;
  const [message, suggestion] = receiversTakeCores
    ? [messages.noCoreLeft({ receivers, needed, cores }), messages.addCores({ needed })]
    : [messages.tooFewCoresOnSpark({ receivers, needed, cores }), messages.addCoresForSpark({ needed })];
  problems.push({ severity: 'warning', setting: 'master', message, suggestion });
  return receiversTakeCores ? { cores: 1, starved: sentences(message, suggestion) } : { cores };
}
