import type { Problem } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';

export interface Slides {
  inputSlide: number;
  slide: number;
}

/**
 * How often a node takes input and fires, from how often its inputs do. Undefined when that cannot be known, so that
 * one fault is not reported again at each later node.
 */
export function checkSlides(
  node: string,
  inputs: { name: string; slide: number }[],
  window: { length: number; slide: number | undefined } | undefined,
  problems: Problem[],
): Slides | undefined {
  const inputSlide = inputs[0]!.slide;
  if (inputs.some(({ slide }) => slide !== inputSlide)) {
    const each = inputs.map(({ name, slide }) => `"${name}" every ${formatDuration(slide)}`).join(', ');
    problems.push({
      severity: 'error',
      node,
      message: `its inputs fire at different intervals: ${each}.`,
      suggestion: 'Give them windows with the same slide.',
    });
    return undefined;
  }
  for (const [setting, span] of Object.entries(window ?? {})) {
    if (span === undefined || span % inputSlide === 0) continue;
    const below = span - (span % inputSlide);
    const nearest = [below, below + inputSlide].filter((fit) => fit > 0).map(formatDuration);
    problems.push({
      severity: 'error',
      node,
      setting,
      message: `${setting} ${formatDuration(span)} is not a multiple of its input's interval, ${formatDuration(inputSlide)}.`,
      suggestion: `Use ${nearest.join(' or ')}.`,
    });
  }
  const slide = window?.slide ?? inputSlide;
  return slide % inputSlide === 0 ? { inputSlide, slide } : undefined;
}
