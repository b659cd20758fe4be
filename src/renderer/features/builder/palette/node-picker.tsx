import type { ReactNode } from 'react';
import {
  errorStreamOf,
  type PipelineDocument,
  type Point,
  parseInput,
} from '../../../../main/shared/pipeline/pipeline.ts';
import { useWorkspace } from '../../../state/workspace.ts';
import { add, connectOrRefuse, fitsRequest } from '../actions.ts';
import { idsOf } from '../document/nodes.ts';
import { type Types, wireRefusal } from '../document/wiring.ts';
import { words } from '../edit-messages.ts';
import { type PickerRequest, useEditing } from '../editing.ts';
import { type Choice, Picker } from './picker.tsx';

/** The drag-and-drop data format for a node type that is dragged from the palette. */
export const TYPE_FORMAT = 'application/x-weir-node-type';

function typeTitle({ stream, to, role }: PickerRequest): string {
  if (stream !== undefined) return to === undefined ? words.addAfter(stream) : words.addBetween(stream, to);
  if (to !== undefined) return words.addBefore(to);
  return role === 'source' ? words.addSource : words.addNode;
}

function typeChoices(request: PickerRequest, types: Types): Choice[] {
  const order = request.orSource ? ['transformation', 'output', 'source'] : ['source', 'transformation', 'output'];
  return [...types.values()]
    .filter((info) => fitsRequest(info, request))
    .sort((one, other) => order.indexOf(one.role) - order.indexOf(other.role))
    .map((info) => ({
      name: info.type,
      text: info.summary,
      role: info.role,
      group: words.groups[info.role],
      take: () => add(info, request),
      startDrag: ({ dataTransfer }) => dataTransfer.setData(TYPE_FORMAT, info.type),
    }));
}

/** Connections that cannot be made come last, each with its reason. */
function connectionChoices({ stream, to }: PickerRequest, pipeline: PipelineDocument, types: Types): Choice[] {
  const others = pipeline.nodes.filter(({ id }) => id !== (stream ?? to));
  const ends = others.map((node) => ({ name: node.id, node }));
  if (stream === undefined) ends.push(...others.map((node) => ({ name: errorStreamOf(node.id), node })));
  return ends
    .map(({ name, node }) => {
      const wire = { stream: stream ?? name, to: to ?? name };
      const refusal = wireRefusal(pipeline, wire, types);
      const role = types.get(node.type)?.role;
      return { name, role, text: refusal ?? node.type, refused: Boolean(refusal), take: () => connectOrRefuse(wire) };
    })
    .sort((one, other) => Number(one.refused) - Number(other.refused));
}

function underToolbar(): Point {
  const { left = 0, bottom = 0 } = document.querySelector('.canvas-toolbar')?.getBoundingClientRect() ?? {};
  return { x: left, y: bottom + 4 };
}

export function NodePicker({ document: pipeline }: { document: PipelineDocument }): ReactNode {
  const picker = useEditing((editing) => editing.picker);
  const types = useWorkspace(({ catalog }) => catalog);
  if (!picker) return null;
  const { request, anchor = underToolbar() } = picker;
  const { kind, stream, to } = request;
  const ids = idsOf(pipeline);
  // The file may change on disk while the picker is open.
  if ((stream !== undefined && !ids.has(parseInput(stream).node)) || (to !== undefined && !ids.has(to))) return null;
  const contents =
    kind === 'type'
      ? {
          title: typeTitle(request),
          placeholder: words.searchTypes,
          hint: words.addHint,
          choices: typeChoices(request, types),
        }
      : {
          title: stream === undefined ? words.connectTo(to!) : words.connectFrom(stream),
          placeholder: words.searchNodes,
          hint: words.connectHint,
          choices: connectionChoices(request, pipeline, types),
        };
  return <Picker {...contents} anchor={anchor} onClose={() => useEditing.setState({ picker: undefined })} />;
}
