package weir;

import java.io.Serializable;

/**
 * An addressed block: bytes that a task gives out, which only Node decodes. src/main/modes/spark/protocol.ts has the
 * same destinations. Spark's checkpoints hold this class by its name and fields, so those cannot change.
 */
final class Letter implements Serializable, Comparable {
  private static final long serialVersionUID = 1L;

  static final int REPORT = -1;
  static final int OUTPUTS = -2;
  /** Describes the partition's state. */
  static final int LABEL = -3;
  /** Adds to the state. */
  static final int CHANGES = -4;
  /** Replaces it. */
  static final int SNAPSHOT = -5;

  /** A stage's number, or one of the above. */
  final int to;
  final int partition;
  /** The sender's stage and then its partition. Letters are read in this order, which keeps records in theirs. */
  final long from;
  final byte[] data;

  Letter(int to, int partition, long from, byte[] data) {
    this.to = to;
    this.partition = partition;
    this.from = from;
    this.data = data;
  }

  boolean isState() {
    return to <= LABEL;
  }

  public int compareTo(Object other) {
    return Long.compare(from, ((Letter) other).from);
  }
}
