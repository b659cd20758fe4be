import type { NodeError, RecordView } from '../history/history.ts';
import type { Localizable } from '../messages/message.ts';
import type { PipelineTest, Problem } from '../pipeline/pipeline.ts';
import type { PipelineOnScreen } from './pipelines.ts';

/** What stands in for a source. A source without one gives nothing, unless its records follow from its settings. */
export type Sample =
  /** A blank line starts the next batch. Each line is what the source would read, or with `json` a whole record. */
  | { kind: 'lines'; text: string; json: boolean }
  /** Records that `preview.take` read. They stay with the services, since not all of them survive JSON. */
  | { kind: 'taken'; id: number };

export interface PreviewRequest extends PipelineOnScreen {
  /** By source id. */
  samples: [source: string, sample: Sample][];
}

/** A field seen in a stream's records, such as `user.name` or `1.count`. */
export interface SeenField {
  path: string[];
  type: string;
}

export interface StreamPreview {
  /** Null where it did not fire. Only the first records are shown. */
  batches: ({ total: number; records: RecordView[] } | null)[];
  /** The type of the first record. */
  type?: string;
  fields: SeenField[];
}

export interface Preview {
  /** By stream name. A node that cannot run has no stream, and neither has any node downstream of it. */
  streams: [name: string, stream: StreamPreview][];
  /** `fatal` ones would fail the batch of a real run. */
  errors: (NodeError & { fatal: boolean })[];
  /** What the code wrote to `console`. */
  log: string;
  /** Fields that a node names, and that no record of the sample has. */
  warnings?: Problem[];
}

export interface TestResult {
  name: string;
  /** Empty if the test passed. */
  differences: Localizable[];
}

/** All of these may run the pipeline's code, and so fail until it is trusted. None writes to an output or moves an offset. */
export interface PreviewCalls {
  /** Null when a later request of this page has taken its place. */
  'preview.run'(argument: PreviewRequest): Preview | null;
  /** Reads a sample: what the source holds now, or what it gave in its last batches with input. */
  'preview.take'(argument: PipelineOnScreen & { source: string; from: 'peek' | 'recent' }): {
    id: number;
    records: number;
  };
  /** Makes a test whose input is the sample, and which expects what this node and the outputs make of it. */
  'preview.asTest'(argument: PreviewRequest & { node: string }): Omit<PipelineTest, 'name'>;
  'tests.run'(argument: PipelineOnScreen): TestResult[];
}
