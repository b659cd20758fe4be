import { formatDuration } from './duration.ts';

export function sentence(text: string): string {
  return /[.!?。！？]$/.test(text) ? text : `${text}.`;
}

/** For a message that was worded to follow the name of its node, where it stands alone. */
export function capitalized(text: string): string {
  return text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
}

export function tryingAgain(reason: string, wait: number): string {
  return `${sentence(reason)} Trying again in ${formatDuration(wait)}.`;
}
