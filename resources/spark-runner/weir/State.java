package weir;

import java.util.Collections;
import java.util.TreeSet;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.streaming.Time;
import scala.Option;

/**
 * A stage's state after each batch. Every batch's goes to Spark's checkpoint, so that no restart needs old input, and
 * edited code never computes an old batch again.
 */
final class State extends WeirStream {
  private static final long serialVersionUID = 1L;

  /** Of the batches still remembered. After a time without a driver, they are more than a slide apart. */
  private final TreeSet<Long> times = new TreeSet<Long>();

  State(Stage stage, boolean checkpointed) {
    super(stage.context(), stage.slideDuration(), Collections.singletonList(stage));
    if (checkpointed) checkpoint(slideDuration());
    persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Null before the first batch. */
  JavaRDD before(Time time) {
    Long last = (Long) times.lower(Long.valueOf(time.milliseconds()));
    return last == null ? null : WeirStream.at(this, new Time(last.longValue()));
  }

  public Option compute(Time time) {
    RDD letters = WeirStream.at((Stage) parents.get(0), time).filter(new Kept()).rdd();
    times.add(Long.valueOf(time.milliseconds()));
    return Option.apply(checkpointDuration() == null ? letters.localCheckpoint() : letters);
  }

  /** The latest stays, however old it is. */
  public void clearMetadata(Time time) {
    Long latest = (Long) times.floor(Long.valueOf(time.milliseconds()));
    if (latest == null) return;
    times.headSet(latest).clear();
    super.clearMetadata(new Time(latest.longValue()));
  }

  static final class Kept implements Function {
    private static final long serialVersionUID = 1L;

    public Object call(Object letter) {
      return Boolean.valueOf(((Letter) letter).isState());
    }
  }
}
