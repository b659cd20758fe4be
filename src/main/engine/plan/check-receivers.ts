import type { Plan } from '../../contracts/plan.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';
import type { CheckedNode } from './check-nodes.ts';

/** Spark gives each receiver a core for good. Warns when that would leave none, and gives the cores that compute. */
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
  const need = `${receivers === 1 ? '1 receiver needs' : `${receivers} receivers need`} ${needed} on Spark`;
  const remedy = `Set "master" to "${needed}"`;
  if (!receiversTakeCores) {
    const message = `${need}, where local[${cores}] would receive records and never process them.`;
    problems.push({
      severity: 'warning',
      setting: 'master',
      message,
      suggestion: `It runs here as it is. ${remedy} to suit both.`,
    });
    return { cores };
  }
  const message = `${need}. With "receiversTakeCores", local[${cores}] has no core left, so no batch is processed.`;
  const suggestion = `${remedy}, or turn "receiversTakeCores" off.`;
  problems.push({ severity: 'warning', setting: 'master', message, suggestion });
  return { cores: 1, starved: `${message} ${suggestion}` };
}
