import type { NodeInfo } from '../../../main/shared/pipeline/node-info.ts';
import { MAX_NODES, type PipelineDocument, type Point, parseInput } from '../../../main/shared/pipeline/pipeline.ts';
import { redoDraft, undoDraft } from '../../state/drafts.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { itemsOf, nodeKey, noteKey } from './canvas/item-keys.ts';
import { type Clip, copy, paste } from './document/clip.ts';
import { nodeOf } from './document/fields.ts';
import { addNode, freshId, idsOf, removeNodes } from './document/nodes.ts';
import { CARD, changeNotes, freePlace, place, placeBetween, STEP, shifted, tidy } from './document/places.ts';
import { connect, disconnect, isLoose, splice, type Types, type Wire, wireRefusal } from './document/wiring.ts';
import { words } from './edit-messages.ts';
import {
  edit,
  editedPath,
  focusCanvas,
  openPicker,
  type PickerRequest,
  select,
  selection,
  showNotice,
  shownDraft,
  useEditing,
} from './editing.ts';

const { getState: editing, setState: setEditing } = useEditing;

function types(): Types {
  return useWorkspace.getState().catalog;
}

function cornerFor(middle: Point): Point {
  return shifted(middle, { x: -CARD.width / 2, y: -CARD.height / 2 });
}

/** The top left corners of all that is on the canvas. */
function taken(document: PipelineDocument): Point[] {
  return [...editing().places.values(), ...(document.notes ?? [])];
}

function underAll(document: PipelineDocument): Point {
  const all = taken(document);
  if (all.length === 0) return { x: 0, y: 0 };
  return { x: Math.min(...all.map(({ x }) => x)), y: Math.max(...all.map(({ y }) => y)) + STEP.y };
}

function hasRoom(document: PipelineDocument, more: number): boolean {
  const fits = document.nodes.length + more <= MAX_NODES;
  if (!fits) showNotice(words.tooMany(MAX_NODES));
  return fits;
}

export function refusalOf(wire: Wire): string | undefined {
  return wireRefusal(shownDraft()!.document!, wire, types());
}

export function connectOrRefuse(wire: Wire): void {
  const refusal = refusalOf(wire);
  showNotice(refusal);
  if (!refusal) edit((document) => connect(document, wire, types()));
}

/** Whether a node of that type can be connected as the request asks. */
export function fitsRequest(
  { role, scriptOnly }: NodeInfo,
  { stream, to, orSource, role: wanted = role }: PickerRequest,
): boolean {
  if (scriptOnly || role !== wanted) return false;
  return (stream === undefined || orSource || role !== 'source') && (to === undefined || role !== 'output');
}

function spliced(document: PipelineDocument, wire: Wire, id: string): PipelineDocument {
  const { places, automatic } = editing();
  const wired = splice(document, wire, id);
  return automatic ? wired : placeBetween(wired, places, wire, id);
}

/** Nodes are laid out automatically until the user places one. From then on, the file holds the positions of all. */
function placed(document: PipelineDocument, id: string, { stream, to, at }: PickerRequest): PipelineDocument {
  const { places, automatic } = editing();
  if (automatic && !at) return document;
  const neighbour = places.get(stream === undefined ? (to ?? '') : parseInput(stream).node);
  const beside = neighbour && shifted(neighbour, { x: stream === undefined ? -STEP.x : STEP.x, y: 0 });
  const corner = at ? cornerFor(at) : freePlace(beside ?? underAll(document), taken(document));
  return place(document, [...places, [id, corner]]);
}

export function add(info: NodeInfo, given: PickerRequest): void {
  const request = info.role === 'source' ? { ...given, stream: undefined } : given;
  const before = shownDraft()?.editable;
  if (!before || !hasRoom(before, 1)) return;
  const { stream, to, at } = request;
  const id = freshId(info.type, idsOf(before));
  const added = addNode(before, { id, type: info.type, ...info.example }, to);
  if (stream !== undefined && to !== undefined) edit(() => spliced(added, { stream, to }, id));
  else {
    const wire = stream === undefined ? to !== undefined && { stream: id, to } : { stream, to: id };
    const refusal = wire ? wireRefusal(added, wire, types()) : undefined;
    showNotice(refusal);
    if (at) setEditing({ manualView: true });
    edit(() => placed(wire && !refusal ? connect(added, wire, types()) : added, id, request));
  }
  select([nodeKey(id)], nodeKey(id));
}

/** Opens the palette for a node that follows the selected one, or goes into the selected connection. */
export function pickType(anchor?: Point): void {
  const keys = selection();
  const { nodes, wires } = itemsOf(keys.length === 1 ? keys : []);
  const node = shownDraft()?.document?.nodes.find(({ id }) => id === nodes[0]);
  const gives = node && types().get(node.type)?.role !== 'output';
  openPicker({ kind: 'type', ...(gives ? { stream: node.id, orSource: true } : wires[0]) }, anchor);
}

export function canGoBetween(id: string): boolean {
  const document = shownDraft()!.document!;
  return types().get(nodeOf(document, id)!.type)?.role === 'transformation' && isLoose(document, id);
}

/** `moved` holds the new top left corners, by key. One loose node may be dropped `into` a connection. */
export function move(moved: ReadonlyMap<string, Point>, into?: Wire, field?: string): void {
  const { nodes, notes } = itemsOf([...moved.keys()]);
  setEditing({ manualView: true });
  edit((document) => {
    if (into) return spliced(document, into, nodes[0]!);
    const places = [...editing().places, ...nodes.map((id) => [id, moved.get(nodeKey(id))!] as const)];
    const next = nodes.length > 0 ? place(document, places) : document;
    if (notes.length === 0) return next;
    return changeNotes(next, (all) => all.map((note, at) => ({ ...note, ...moved.get(noteKey(at)) })));
  }, field);
}

export function addNote(): void {
  const document = shownDraft()?.editable;
  if (!document) return;
  const key = noteKey(document.notes?.length ?? 0);
  const node = editing().places.get(itemsOf(selection()).nodes[0] ?? '');
  const corner = node ? freePlace(node, taken(document)) : underAll(document);
  edit(() => changeNotes(document, (notes) => [...notes, { text: '', ...corner }]));
  select([key], key);
  setEditing({ writing: key });
}

export function removeSelected(): void {
  const before = shownDraft()?.editable;
  if (!before) return;
  const { nodes, notes, wires } = itemsOf(selection());
  const unwired = removeNodes(wires.reduce(disconnect, before), new Set(nodes));
  const after = changeNotes(unwired, (all) => all.filter((_, at) => !notes.includes(at)));
  edit(() => after);
  const lost = Array.isArray(before.tests) ? before.tests.length - (after.tests?.length ?? 0) : 0;
  showNotice(lost > 0 ? words.testsRemoved(lost) : undefined);
  const feeders = nodes.flatMap((id) => nodeOf(before, id)?.inputs ?? []).map((input) => parseInput(input).node);
  const next = feeders.find((id) => nodeOf(after, id)) ?? wires[0]?.to;
  document.querySelector<HTMLElement>('.flow')?.focus();
  select([], next === undefined ? undefined : nodeKey(next));
}

export function copySelected(document: PipelineDocument): Clip | undefined {
  const { nodes, notes } = itemsOf(selection());
  return nodes.length + notes.length > 0 ? copy(document, editing().places, nodes, notes) : undefined;
}

export function pasteClip(clip: Clip | undefined): void {
  const before = shownDraft()?.editable;
  if (!before || !clip || !hasRoom(before, clip.nodes.length)) return;
  const points = [...Object.values(clip.layout ?? {}), ...(clip.notes ?? [])];
  const corner = points.length === 1 ? freePlace(points[0]!, taken(before)) : underAll(before);
  const after = paste(place(before, editing().places), clip, corner);
  edit(() => after);
  const keys = [
    ...after.nodes.slice(before.nodes.length).map(({ id }) => nodeKey(id)),
    ...(clip.notes ?? []).map((_, at) => noteKey((before.notes?.length ?? 0) + at)),
  ];
  select(keys, keys[0]);
}

export function duplicateSelected(): void {
  const document = shownDraft()?.editable;
  if (document) pasteClip(copySelected(document));
}

export function tidyLayout(): void {
  edit(tidy);
  setEditing({ manualView: false });
}

export function toggleJson(): void {
  setEditing(({ json }) => ({ json: !json, picker: undefined }));
}

export function toggleEnlarged(): void {
  setEditing(({ enlarged }) => ({ enlarged: !enlarged }));
}

export function toggleWide(): void {
  setEditing(({ wide }) => ({ wide: !wide }));
}

/** Undoes or redoes. When that takes away what has the focus, the canvas gets it. */
export function step(direction: 'undo' | 'redo'): void {
  const focused = document.activeElement;
  (direction === 'undo' ? undoDraft : redoDraft)(editedPath() ?? '');
  showNotice(undefined);
  requestAnimationFrame(() => focused?.isConnected || document.activeElement !== document.body || focusCanvas());
}
