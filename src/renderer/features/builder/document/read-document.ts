import { parseExactJson } from '../../../../main/shared/json/exact-json.ts';
import {
  isLayout,
  isNoteList,
  MAX_NODES,
  type NodeDocument,
  PIPELINE_FORMAT,
  type PipelineDocument,
} from '../../../../main/shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../../../main/shared/pipeline/settings.ts';

export interface ReadDocument {
  /** As much of the pipeline as the canvas can draw. Absent when the text is no pipeline at all. */
  document?: PipelineDocument;
  /** Exactly what the text says. Absent when some of it cannot be drawn, since an edit would then lose that part. */
  editable?: PipelineDocument;
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

/** Returns the same object if the node is well formed, and otherwise a repaired copy. */
function drawable(node: Record<string, unknown>): NodeDocument {
  const { type, inputs = [] } = node;
  if (isText(type) && Array.isArray(inputs) && inputs.every(isText)) return node as NodeDocument;
  return { ...node, type: isText(type) ? type : '', inputs: [inputs].flat().filter(isText) } as NodeDocument;
}

export function readValue(value: unknown): ReadDocument {
  if (!isPlainObject(value) || Number(value.format) > PIPELINE_FORMAT) return {};
  const { name, description, nodes: written, layout, notes } = value;
  if (!Array.isArray(written) || written.length > MAX_NODES) return {};
  const byId = new Map<string, NodeDocument>();
  for (const node of written) {
    if (isPlainObject(node) && isText(node.id) && !byId.has(node.id)) byId.set(node.id, drawable(node));
  }
  const nodes = [...byId.values()];
  const document = {
    ...value,
    name: isText(name) ? name : '',
    description: isText(description) ? description : undefined,
    nodes,
    layout: isLayout(layout) ? layout : undefined,
    notes: isNoteList(notes) ? notes : undefined,
  } as PipelineDocument;
  const isComplete =
    written.every((node, at) => node === nodes[at]) && document.layout === layout && document.notes === notes;
  return { document, editable: isComplete ? (value as unknown as PipelineDocument) : undefined };
}

export function readDocument(text: string): ReadDocument {
  try {
    return readValue(parseExactJson(text));
  } catch {
    return {};
  }
}
