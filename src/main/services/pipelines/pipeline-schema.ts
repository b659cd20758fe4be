import { describeCatalog } from '../../catalog/index.ts';
import { pipelineSettings } from '../../engine/plan/pipeline-settings.ts';
import type { NodeInfo } from '../../shared/pipeline/node-info.ts';
import { ERROR_POLICIES, MAX_NODES, NODE_FIELDS, PIPELINE_FORMAT } from '../../shared/pipeline/pipeline.ts';
import type { SettingInfo, SettingKind } from '../../shared/pipeline/settings.ts';
import { DURATION_PATTERN } from '../../shared/text/duration.ts';

type Schema = Record<string, unknown>;

const TEXT = { type: 'string' };
const NUMBER = { type: 'number' };

function refer(name: string): Schema {
  return { $ref: `#/definitions/${name}` };
}

function object(properties: Schema, required: string[] = Object.keys(properties)): Schema {
  return { type: 'object', properties, required, additionalProperties: false };
}

const KINDS: Record<SettingKind, (info: SettingInfo) => Schema[]> = {
  text: () => [TEXT],
  path: () => [TEXT],
  code: () => [TEXT],
  number: ({ min, max }) => [{ type: 'integer', minimum: min, maximum: max }, refer('digits')],
  flag: () => [{ enum: [true, false, 'true', 'false'] }],
  duration: () => [refer('duration')],
  choice: ({ choices, aliases }) => [{ enum: choices }, ...(aliases ? [{ enum: Object.keys(aliases) }] : [])],
  list: () => [refer('names')],
  json: () => [{}],
};

function settingSchema(info: SettingInfo): Schema {
  return {
    description: info.help,
    default: info.default,
    examples: info.example === undefined ? undefined : [info.example],
    anyOf: [...(info.secret ? [] : KINDS[info.kind](info)), refer('variable')],
  };
}

/** An object of those settings, beside `fields`. */
function withSettings(settings: [string, SettingInfo][], fields: Schema, required: string[]): Schema {
  return object({ ...fields, ...Object.fromEntries(settings.map(([name, info]) => [name, settingSchema(info)])) }, [
    ...required,
    ...settings.filter(([, info]) => info.required).map(([name]) => name),
  ]);
}

function typeSchema({ type, settings, inputs }: NodeInfo): Schema {
  const fields = {
    ...Object.fromEntries(NODE_FIELDS.map((name) => [name, true])),
    inputs: { type: 'array', minItems: inputs.min, maxItems: inputs.max },
  };
  return {
    if: { properties: { type: { const: type } }, required: ['type'] },
    // biome-ignore lint/suspicious/noThenProperty: JSON Schema's keyword
    then: withSettings(Object.entries(settings), fields, inputs.min > 0 ? ['inputs'] : []),
  };
}

// Not a message: descriptions in a JSON Schema, which an editor reads.
function nodeSchema(types: NodeInfo[]): Schema {
  return {
    type: 'object',
    required: ['id', 'type'],
    properties: {
      id: { description: "The node's name.", ...TEXT, pattern: '^[^.\\s]([^.]*[^.\\s])?$', maxLength: 80 },
      type: { enum: types.map(({ type }) => type), enumDescriptions: types.map(({ summary }) => summary) },
      inputs: { description: "Node ids, or ID.errors for a node's error stream.", type: 'array', items: TEXT },
      onError: { description: 'What happens to a record that makes this node throw.', enum: ERROR_POLICIES },
    },
    allOf: types.map(typeSchema),
  };
}

function batchesByNode(batch: string | string[]): Schema {
  return { type: 'object', additionalProperties: { type: 'array', items: { type: batch } } };
}

/** A JSON Schema of the pipeline file, in draft 7, which editors know best. It leaves wiring and code to the check. */
// Not a message: descriptions in a JSON Schema, which an editor reads.
export function pipelineSchema(): string {
  const point = { x: NUMBER, y: NUMBER };
  const test = object({ name: TEXT, given: batchesByNode('array'), expect: batchesByNode(['array', 'null']) });
  const fields = {
    $schema: TEXT,
    format: { const: PIPELINE_FORMAT },
    nodes: { type: 'array', minItems: 1, maxItems: MAX_NODES, items: refer('node') },
    layout: { description: "Each node's place on the canvas.", type: 'object', additionalProperties: object(point) },
    notes: { description: 'Remarks on the canvas.', type: 'array', items: object({ text: TEXT, ...point }) },
    tests: { description: 'Batches in, and the batches expected out.', type: 'array', items: test },
  };
  const settings = Object.entries(pipelineSettings).map(([name, { info }]): [string, SettingInfo] => [name, info]);
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Weir pipeline',
    ...withSettings(settings, fields, ['nodes']),
    definitions: {
      variable: object({ env: { description: 'The environment variable that holds the value.', ...TEXT } }),
      digits: { ...TEXT, pattern: '^\\s*-?\\d+\\s*$' },
      duration: {
        type: ['string', 'integer'],
        minimum: 0,
        pattern: DURATION_PATTERN,
      },
      names: { type: ['array', 'string'], items: TEXT, minItems: 1 },
      node: nodeSchema(describeCatalog()),
    },
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}
