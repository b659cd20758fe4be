package weir;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.streaming.Duration;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.ReceiverInputDStream;
import scala.Option;

/** The end of the graph: for each batch, one job that runs every stage and writes the outputs. */
final class Batches extends WeirStream {
  private static final long serialVersionUID = 1L;

  /** Weir's description of the pipeline that made this graph. */
  final byte[] about;
  final List stages;
  /** What Weir's driver carries from one batch to the next. */
  volatile byte[] memo = new byte[0];
  /** Made and not yet done. It is replaced and never changed, since a checkpoint may be reading it. */
  private volatile TreeSet<Long> open = new TreeSet<Long>();
  private long latest;
  /** In a resumed run: the last batch before it, and its own start. */
  private transient long downFrom;
  private transient long downUntil;
  /** The last batch that this run has done, and the last that its checkpoint has as done. */
  private transient volatile long lastDone;
  private transient volatile long lastSaved;

  /** `streams` are the stages and their states. */
  Batches(StreamingContext context, Duration interval, List streams, List stages, byte[] about) {
    super(context, interval, streams);
    this.stages = new ArrayList(stages);
    this.about = about;
  }

  void resumeAt(long now) {
    downFrom = latest;
    downUntil = now;
  }

  /** Whether the batch's input was fixed before this run began. */
  boolean isOld(Time time) {
    return time.milliseconds() <= Math.max(downFrom, downUntil);
  }

  public Option compute(Time time) {
    if (!isWanted(time)) return Option.apply(null);
    Batch batch = new Batch(time, elapsed(time), isOld(time));
    List parts = new ArrayList();
    for (Object each : stages) {
      Stage stage = (Stage) each;
      JavaRDD letters = WeirStream.at(stage, time);
      batch.add(stage, letters);
      if (letters != null) parts.add(letters.mapPartitionsWithIndex(new OutputTask(), false));
    }
    Streaming.current.made(batch);
    latest = Math.max(latest, time.milliseconds());
    mark(time, true);
    return Option.apply(union(parts).rdd());
  }

  void done(Time time, byte[] next) {
    memo = next;
    mark(time, false);
    lastDone = time.milliseconds();
  }

  /** Whether the checkpoint knows of every batch that is done. */
  boolean isSaved() {
    return lastSaved >= lastDone;
  }

  /** Spark calls this once it has written the checkpoint that follows a batch. */
  public void clearCheckpointData(Time time) {
    lastSaved = Math.max(lastSaved, time.milliseconds());
    super.clearCheckpointData(time);
  }

  synchronized void mark(Time time, boolean isOpen) {
    TreeSet<Long> times = new TreeSet<Long>(open);
    if (isOpen) times.add(Long.valueOf(time.milliseconds()));
    else times.remove(Long.valueOf(time.milliseconds()));
    open = times;
  }

  /**
   * After a restart Spark offers the last batch again, and then one for every interval that passed. Of those, only the
   * next slide of each stage is run, and any for which a receiver has blocks.
   */
  private boolean isWanted(Time time) {
    long at = time.milliseconds();
    if (at <= latest) return open.contains(Long.valueOf(at));
    if (at > downUntil) return true;
    for (Object each : stages) {
      Stage stage = (Stage) each;
      if (stage.firesFirstAt(time, downFrom)) return true;
      if (stage.source == null || !(stage.source.stream instanceof ReceiverInputDStream)) continue;
      int id = ((ReceiverInputDStream) stage.source.stream).id();
      if (!context().scheduler().receiverTracker().getBlocksOfBatchAndStream(time, id).isEmpty()) return true;
    }
    return false;
  }
}
