import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';

export interface Slides {
  inputSlide: number;
  slide: number;
}

/**
 * Works out how often a node takes input and how often it fires, from how often its inputs fire. Returns undefined
 * when they conflict, so that the same problem is not reported again at each node downstream.
 */
export function checkSlides(
  node: string,
  inputs: { name: string; slide: number }[],
  window: { length: number; slide: number | undefined } | undefined,
  problems: Problem[],
): Slides | undefined {
  const inputSlide = inputs[0]!.slide;
  if (inputs.some(({ slide }) => slide !== inputSlide)) {
    const each = inputs.map(({ name, slide }) => messages.inputSlide({ input: name, slide: formatDuration(slide) }));
    problems.push({
      severity: 'error',
      node,
      message: messages.slidesDiffer({ inputs: each }),
      suggestion: messages.matchSlides,
    });
    return undefined;
  }
  for (const [setting, span] of Object.entries(window ?? {})) {
    if (span === undefined || span % inputSlide === 0) continue;
    const below = span - (span % inputSlide);
    const above = formatDuration(below + inputSlide);
    problems.push({
      severity: 'error',
      node,
      setting,
      message: messages.notMultiple({ setting, duration: formatDuration(span), interval: formatDuration(inputSlide) }),
      suggestion:
        below > 0
          ? messages.nearestMultiples({ below: formatDuration(below), above })
          : messages.nearestMultiple({ above }),
    });
  }
  const slide = window?.slide ?? inputSlide;
  return slide % inputSlide === 0 ? { inputSlide, slide } : undefined;
}
