import type { Task, TaskResult } from '../../engine/task.ts';
import type { Letter, Order, TaskRange } from '../protocol.ts';

function numbersIn({ first, count }: TaskRange = { first: 0, count: 0 }): number[] {
  return Array.from({ length: count }, (_, at) => first + at);
}

/** Gives a `reduce` task what the earlier waves sent it. */
export function deliver({ work }: Task, letters: Letter[]): void {
  if (work.kind !== 'reduce') return;
  work.blocks = letters.flatMap(({ blocks }) => blocks);
  for (const { mark } of letters) if (mark !== undefined) work.mark = Math.max(mark, work.mark ?? mark);
}

/** What a task sends on, by addressee. Without a result, or after a failure, that is only the word to halt. */
export function lettersOf({ heads, nextWave }: Order, result?: TaskResult): Map<number, Letter> {
  if (!result || result.failure) return new Map(numbersIn(nextWave).map((to) => [to, { blocks: [], halt: true }]));
  const letters = new Map<number, Letter>();
  const letterTo = (number: number): Letter => {
    if (!letters.has(number)) letters.set(number, { blocks: [] });
    return letters.get(number)!;
  };
  for (const block of result.shuffled) letterTo(heads.get(block.node)!.first + block.target).blocks.push(block);
  for (const [node, mark] of result.marks) for (const to of numbersIn(heads.get(node))) letterTo(to).mark = mark;
  return letters;
}
