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
  /** What the check says of this very text. Absent while that is not known. */
  problems?: Problem[];
  /** The fields seen in the node's input. */
  fields?: FieldPath[];
  /** Takes the focus when it appears, with the cursor at the node named. */
  start?: { node?: string };
}
