/** A bundled example: `resources/examples/NAME.example.json`, beside `NAME.weir.json`. */
export interface Example {
  name: string;
  title: string;
  /** A few lines on what to try. */
  about: string;
  /** An outside system that the example needs, worded to follow "needs". `weir demo` then only says how to run it. */
  needs?: string;
  /** Console commands that run to their end before anything else, such as creating topics. */
  prepare?: string[];
  /** The consoles that open with it. */
  consoles?: ExampleConsole[];
  /** Console commands that `weir demo` runs once the pipeline has started. */
  feed?: string[];
  /**
   * The files that `feed` writes, which `weir demo` removes first. An example that has any runs from a copy in the data
   * folder, since the installation is no place to write.
   */
  writes?: string[];
  /** How many batches `weir demo` runs. Without it, the demo stops once the pipeline is idle. */
  batches?: number;
}

export interface ExampleConsole {
  title: string;
  command: string;
  side: 'left' | 'right';
  /** Lines that `weir demo` types into it. */
  type?: string[];
  /** A text that `weir demo` waits to see in it before stopping. */
  await?: string;
}
