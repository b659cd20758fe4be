export { hasVectors, LARGEST_BLOCK } from './assembly.ts';
export { LineFinder } from './line-finder.ts';
export { PieceCounter } from './piece-counter.ts';
