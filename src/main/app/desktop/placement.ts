import { readFileSync, writeFileSync } from 'node:fs';

interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Placement extends Area {
  maximized: boolean;
}

const FIRST_SIZE = { width: 1440, height: 900 };

function overlap(a: Area, b: Area): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

/** The window's saved position, moved fully onto a screen that is still connected. The first screen is the main one. */
export function fitPlacement(saved: Placement | undefined, screens: Area[]): Placement {
  const [room] = saved ? [...screens].sort((a, b) => overlap(saved, b) - overlap(saved, a)) : screens;
  const { x, y, width: roomWidth, height: roomHeight } = room!;
  const width = Math.min((saved ?? FIRST_SIZE).width, roomWidth);
  const height = Math.min((saved ?? FIRST_SIZE).height, roomHeight);
  const within = (wanted: number | undefined, start: number, slack: number): number =>
    wanted === undefined ? start + Math.floor(slack / 2) : Math.min(Math.max(wanted, start), start + slack);
  return {
    x: within(saved?.x, x, roomWidth - width),
    y: within(saved?.y, y, roomHeight - height),
    width,
    height,
    maximized: saved?.maximized === true,
  };
}

export function readPlacement(file: string): Placement | undefined {
  try {
    const saved = JSON.parse(readFileSync(file, 'utf8'));
    return [saved.x, saved.y, saved.width, saved.height].every(Number.isInteger) ? saved : undefined;
  } catch {
    return undefined;
  }
}

export function writePlacement(file: string, placement: Placement): void {
  try {
    writeFileSync(file, JSON.stringify(placement));
  } catch {
    // A window that opens at its first size is no reason to keep Weir from closing.
  }
}
