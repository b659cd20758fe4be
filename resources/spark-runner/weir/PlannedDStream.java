package weir;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.streaming.StreamingContext;
import org.apache.spark.streaming.Time;
import org.apache.spark.streaming.dstream.InputDStream;
import scala.Option;

/**
 * The splits that one of Weir's own sources plans, one to a partition. Spark's file stream goes by modification times
 * and so misses files, and its queue stream cannot be checkpointed.
 */
final class PlannedDStream extends InputDStream {
  private static final long serialVersionUID = 1L;

  /** Where the last plan ends. */
  byte[] position;
  private final int stage;
  /** Of each batch that is not yet done: a note, and then the splits. */
  private final TreeMap<Long, byte[][]> plans = new TreeMap<Long, byte[][]>();

  PlannedDStream(StreamingContext context, int stage, byte[] position) {
    super(context, WeirStream.ANY);
    this.stage = stage;
    this.position = position;
  }

  public void start() {}

  public void stop() {}

  public Option compute(Time time) {
    byte[][] plan = planOf(time);
    List splits = Arrays.asList((Object[]) plan).subList(1, plan.length);
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(context().sparkContext());
    JavaRDD parts = splits.isEmpty() ? spark.emptyRDD() : spark.parallelize(splits, splits.size());
    return Option.apply(parts.rdd());
  }

  public void clearMetadata(Time time) {
    plans.headMap(Long.valueOf(time.milliseconds())).clear();
    super.clearMetadata(time);
  }

  byte[][] planOf(Time time) {
    Long key = Long.valueOf(time.milliseconds());
    if (!plans.containsKey(key)) {
      byte[][] reply = Runner.demand("plan", new byte[][] {Link.bytes("[" + stage + "," + key + "]")});
      if (reply[0].length > 0) position = reply[0];
      plans.put(key, (byte[][]) Arrays.copyOfRange(reply, 1, reply.length));
    }
    return (byte[][]) plans.get(key);
  }

  static final class AsSource extends Source {
    private static final long serialVersionUID = 1L;

    AsSource(PlannedDStream stream) {
      super(stream);
    }

    byte[] noteOn(Time time) {
      return ((PlannedDStream) stream).planOf(time)[0];
    }
  }
}
