import type { Point } from '../../../../main/shared/pipeline/pipeline.ts';

interface Placed {
  id: string;
  position: Point;
}

/** Distance to the side counts this many times as much as distance straight ahead. */
const SIDEWAYS_WEIGHT = 3;

/** The nearest item in a direction. Past either end of a row comes the next row, as in text. */
export function neighbour(items: Placed[], from: Placed, direction: Point): string | undefined {
  const offsets = items
    .filter(({ id }) => id !== from.id)
    .map(({ id, position }) => {
      const [x, y] = [position.x - from.position.x, position.y - from.position.y];
      return { id, ahead: x * direction.x + y * direction.y, aside: y * direction.x - x * direction.y };
    });
  const nearest = (among: typeof offsets): string | undefined =>
    among.toSorted(
      (a, b) => a.ahead + SIDEWAYS_WEIGHT * Math.abs(a.aside) - (b.ahead + SIDEWAYS_WEIGHT * Math.abs(b.aside)),
    )[0]?.id;
  const next = nearest(offsets.filter(({ ahead }) => ahead > 0));
  return next ?? (direction.x === 0 ? undefined : nearest(offsets.filter(({ aside }) => aside > 0)));
}
