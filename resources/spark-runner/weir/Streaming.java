package weir;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.streaming.Duration;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.api.java.JavaDStream;
import org.apache.spark.streaming.api.java.JavaStreamingContext;
import org.apache.spark.util.ManualClock;

/** One pipeline's StreamingContext. src/main/modes/spark/streaming.ts is the other half. */
final class Streaming {
  private static final long CHECKPOINT_PATIENCE = 120000;
  /** There is one at a time. Streams that come from a checkpoint find it here. */
  static volatile Streaming current;

  private final JavaSparkContext spark;
  /** Null in a test, which saves nothing. */
  private final Path checkpoint;
  private final Map<Time, Batch> waiting = new ConcurrentHashMap<Time, Batch>();
  private JavaStreamingContext context;
  private Batches batches;
  private volatile Batch running;

  Streaming(JavaSparkContext spark, String checkpoint, boolean manual) {
    this.spark = spark;
    this.checkpoint = checkpoint.isEmpty() ? null : new Path(checkpoint);
    if (manual) spark.sc().conf().set("spark.streaming.clock", ManualClock.class.getName());
  }

  /** Nothing without a checkpoint. With one: what Weir said of the graph, its memo, and each stage's position. */
  byte[][] recall(boolean fresh) throws IOException {
    if (fresh) checkpoint.getFileSystem(spark.hadoopConfiguration()).delete(checkpoint, true);
    if (checkpoint == null || savedUntil() < 0) return new byte[0][];
    context = new JavaStreamingContext(checkpoint.toString(), spark.hadoopConfiguration());
    batches = (Batches) context.ssc().graph().getOutputStreams()[0].dependencies().head();
    List<byte[]> parts = new ArrayList<byte[]>();
    parts.add(batches.about);
    parts.add(batches.memo);
    for (Object stage : batches.stages) {
      Source source = ((Stage) stage).source;
      parts.add(source instanceof PlannedDStream.AsSource ? ((PlannedDStream) source.stream).position : new byte[0]);
    }
    return (byte[][]) parts.toArray(new byte[0][]);
  }

  /** `parts` are the graph, what to keep of it, and each stage's position. */
  void start(byte[][] parts) throws Exception {
    JsonNode graph = Runner.JSON.readTree(parts[0]);
    if (batches == null) {
      context = new JavaStreamingContext(spark, new Duration(graph.required("interval").asLong()));
      if (checkpoint != null) context.checkpoint(checkpoint.toString());
      batches = Graph.build(context, graph, parts[1], (byte[][]) Arrays.copyOfRange(parts, 2, parts.length));
      new JavaDStream(batches, WeirStream.ANY).foreachRDD(new HandOver());
    } else {
      for (Object each : batches.stages) {
        Stage stage = (Stage) each;
        if (stage.source != null) stage.source.renew(graph.required("stages").required(stage.number).required("input"));
      }
      batches.resumeAt(context.ssc().scheduler().clock().getTimeMillis());
    }
    context.addStreamingListener(Runner.WATCH);
    context.start();
  }

  /** Throws what Spark's scheduler fails with. */
  void await() throws InterruptedException {
    context.awaitTermination();
  }

  void tick() {
    ((ManualClock) context.ssc().scheduler().clock()).advance(batches.slideDuration().milliseconds());
  }

  void made(Batch batch) {
    waiting.put(batch.time, batch);
  }

  /**
   * Spark writes its checkpoints in the background. Outputs are committed only once those have the last batch as done,
   * and this one's input. So at most one batch comes again after a crash, and with the same records.
   */
  byte[][] compute() throws Exception {
    byte[][] reports = running.compute();
    awaitCheckpoint(running.time.milliseconds());
    return reports;
  }

  void finish(byte[] memo) {
    running.saveState();
    batches.done(running.time, memo);
  }

  /** Graceful, it runs what receivers still hold. Otherwise batches that are not done stay in the checkpoint. */
  void stop(boolean graceful) throws Exception {
    if (context == null) return;
    try {
      if (batches != null && !graceful) awaitCheckpoint(-1);
    } finally {
      context.stop(false, graceful);
    }
  }

  private void awaitCheckpoint(long time) throws Exception {
    if (checkpoint == null) return;
    long deadline = System.currentTimeMillis() + CHECKPOINT_PATIENCE + batches.slideDuration().milliseconds();
    while (!batches.isSaved() || savedUntil() < time) {
      if (System.currentTimeMillis() > deadline) {
        throw new IOException("Spark cannot write its checkpoint to " + checkpoint + ".");
      }
      Thread.sleep(10);
    }
  }

  /** The time of the newest checkpoint, or -1. */
  private long savedUntil() throws IOException {
    FileSystem system = checkpoint.getFileSystem(spark.hadoopConfiguration());
    long newest = -1;
    for (FileStatus file : system.exists(checkpoint) ? system.listStatus(checkpoint) : new FileStatus[0]) {
      String name = file.getPath().getName();
      if (name.matches("checkpoint-\\d+(\\.bk)?")) {
        newest = Math.max(newest, Long.parseLong(name.replaceAll("\\D", "")));
      }
    }
    return newest;
  }

  /** The output operation. It lasts until Weir's driver has finished the batch, and fails if that gives up. */
  static final class HandOver implements VoidFunction2 {
    private static final long serialVersionUID = 1L;

    public void call(Object reports, Object time) throws Exception {
      Streaming.current.run((JavaRDD) reports, (Time) time);
    }
  }

  void run(JavaRDD reports, Time time) throws Exception {
    running = (Batch) waiting.remove(time);
    running.reports = reports;
    running.properties = spark.sc().getLocalProperties();
    Runner.driver.call("batch", running.describe());
  }
}
