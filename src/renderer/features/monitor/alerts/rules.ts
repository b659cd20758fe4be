import { type AlertRules, DEFAULT_RULES } from '../../../../main/shared/runs/alerts.ts';

const KEY = 'weir.alerts';

export function readRules(): AlertRules {
  try {
    return { ...DEFAULT_RULES, ...JSON.parse(localStorage.getItem(KEY) ?? '{}') };
  } catch {
    return DEFAULT_RULES;
  }
}

export function writeRules(rules: AlertRules): void {
  localStorage.setItem(KEY, JSON.stringify(rules));
}
