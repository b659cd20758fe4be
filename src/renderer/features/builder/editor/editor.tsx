import { lazy, type ReactNode, Suspense } from 'react';
import type { Problem } from '../../../../main/shared/pipeline.ts';
import type { FieldPath } from './input-fields.ts';
import './editor.css';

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

const CodeMirror = lazy(async () => ({ default: (await import('./code-mirror.tsx')).CodeMirror }));

/** CodeMirror is loaded when it is first shown. Until then the text holds its place. */
export function Editor(props: EditorProps): ReactNode {
  return (
    <div className="editor" data-language={props.language}>
      <Suspense fallback={<pre>{props.value || ' '}</pre>}>
        <CodeMirror {...props} />
      </Suspense>
    </div>
  );
}
