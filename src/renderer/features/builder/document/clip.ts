import { parseExactJson } from '../../../../main/shared/json/exact-json.ts';
import type { PipelineDocument, Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { own } from '../../../state/own.ts';
import { withInputs } from './fields.ts';
import { freshId, idsOf, renamedStream } from './nodes.ts';
import { changeNotes, type Places, place, rounded, STEP, shifted } from './places.ts';
import { readValue } from './read-document.ts';

/** Some of a pipeline, in the form of its file, so that it can be pasted into a text editor and back. */
export type Clip = Pick<PipelineDocument, 'nodes' | 'layout' | 'notes'>;

export function copy(document: PipelineDocument, places: Places, ids: string[], notes: number[]): Clip {
  return {
    nodes: document.nodes.filter(({ id }) => ids.includes(id)),
    layout: Object.fromEntries(ids.map((id) => [id, rounded(places.get(id)!)])),
    notes: notes.length > 0 ? notes.map((at) => document.notes![at]!) : undefined,
  };
}

/** Takes a clip, a whole pipeline, or some lines of a file's `nodes`. */
export function readClip(text: string): Clip | undefined {
  let items: { nodes?: unknown }[];
  try {
    items = parseExactJson(`[${text.trim().replace(/,$/, '')}]`).flat();
  } catch {
    return undefined;
  }
  const clip = readValue(items[0]?.nodes ? items[0] : { nodes: items }).editable;
  return clip && clip.nodes.length + (clip.notes?.length ?? 0) > 0 ? clip : undefined;
}

/**
 * Adds the clip with its top left corner at `corner`. A node whose id is taken gets a new one. Connections within the
 * clip are kept, and so are inputs from nodes that the document has.
 */
export function paste(document: PipelineDocument, clip: Clip, corner: Point): PipelineDocument {
  const present = idsOf(document);
  const taken = new Set(present);
  const renamed = new Map<string, string>();
  for (const { id } of clip.nodes) {
    renamed.set(id, freshId(id, taken));
    taken.add(renamed.get(id)!);
  }
  const rename = (id: string): string | undefined => renamed.get(id) ?? (present.has(id) ? id : undefined);
  const nodes = clip.nodes.map((node) => {
    const inputs = (node.inputs ?? []).flatMap((input) => renamedStream(input, rename) ?? []);
    return withInputs({ ...node, id: renamed.get(node.id)! }, inputs);
  });

  const points = clip.nodes.map(({ id }, at) => own(clip.layout, id) ?? { x: at * STEP.x, y: 0 });
  const all = [...points, ...(clip.notes ?? [])];
  const by = { x: corner.x - Math.min(...all.map(({ x }) => x)), y: corner.y - Math.min(...all.map(({ y }) => y)) };
  const placed = place(
    { ...document, nodes: [...document.nodes, ...nodes] },
    nodes.map(({ id }, at) => [id, shifted(points[at]!, by)]),
  );
  return changeNotes(placed, (notes) => [
    ...notes,
    ...(clip.notes ?? []).map((note) => ({ ...note, ...shifted(note, by) })),
  ]);
}
