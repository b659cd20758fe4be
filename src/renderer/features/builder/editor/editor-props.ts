import type { Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import type { FieldPath } from './input-fields.ts';

export interface EditorProps {
  value: string;
  onChange(value: string): void;
  /** A `function` is one expression, and a `pipeline` is a whole file. */
  language: 'function' | 'script' | 'json' | 'pipeline';
  label: string;
  describedBy?: string;
  placeholder?: string;
  /** The checker's problems for the current text. Absent until that text has been checked. */
  problems?: Problem[];
  /** The fields seen in the node's input. */
  fields?: FieldPath[];
  /** Takes the focus when it appears, with the cursor at the node named. */
  start?: { node?: string };
}
