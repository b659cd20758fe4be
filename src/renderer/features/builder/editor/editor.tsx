import { lazy, type ReactNode, Suspense } from 'react';
import type { EditorProps } from './editor-props.ts';
import './editor.css';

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
